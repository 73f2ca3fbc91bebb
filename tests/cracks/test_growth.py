import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from fem_fatigue.cracks.geometry import CentreCrack, CompactCrack, EdgeCrack, SmallCrack
from fem_fatigue.cracks.growth_laws import FormanLaw, ParisLaw, fit_forman, fit_paris
from fem_fatigue.cracks.path import CrackPath
from fem_fatigue.cracks.propagation import grow_crack
from fem_fatigue.errors import InputError, ResultWarning, collect_warnings

PARIS, FORMAN, GRIFFITH = ParisLaw(1e-8, 3), FormanLaw(5e-7, 3, 60), SmallCrack(1)


def paris_cycles(c, m, stress, a0, a):
    """Integrate da/dN = c (Δσ √(π a / 1000))^m in closed form."""
    unit = stress * math.sqrt(math.pi / 1000)
    return (a ** (1 - m / 2) - a0 ** (1 - m / 2)) / (1 - m / 2) / (c * unit**m)


def forman_cycles(stress, ratio, a0, a):
    first = (1 - ratio) * 60 * paris_cycles(5e-7, 3, stress, a0, a)
    return first - np.log(a / a0) / (5e-7 * stress**2 * math.pi / 1000)


def grow(law=PARIS, crack=GRIFFITH, **options):
    return grow_crack(law, crack, **{"stress_range": 100, "initial": 1, **options})


@given(st.floats(2.1, 8), st.floats(1e-4, 1), st.floats(1.01, 1e3))
def test_paris_life_meets_its_closed_form(m, initial, growth):
    found = grow(ParisLaw(1e-8, m), initial=initial, final=initial * growth)
    assert found.outcome == "reached"
    assert found.cycles == approx(paris_cycles(1e-8, m, 100, initial, initial * growth), rel=1e-8)


def test_forman_life_ends_at_fracture():
    critical = 1000 * (0.8 * 60 / 100) ** 2 / math.pi
    found = grow(FORMAN, stress_ratio=0.2)
    assert (found.outcome, found.length) == ("fractured", approx(critical))
    assert found.cycles == approx(forman_cycles(100, 0.2, 1, critical), rel=1e-8)


def test_a_crack_beyond_the_critical_length_has_no_life():
    with pytest.warns(ResultWarning, match="first cycle"):
        assert grow(toughness=5, stress_ratio=0).cycles == 0


@pytest.mark.parametrize("initial", [0, 0.01, 5])
def test_el_haddad_follows_the_kitagawa_diagram(initial):
    a0 = 1000 * (6 / 0.73 / 400) ** 2 / math.pi
    limit = 400 * math.sqrt(a0 / (initial + a0))
    options = {"initial": initial, "final": 9, "threshold": 6, "fatigue_limit_range": 400}
    below = grow(PARIS, SmallCrack(0.73), stress_range=0.99 * limit, **options)
    above = grow(PARIS, SmallCrack(0.73), stress_range=1.01 * limit, **options)
    assert (below.outcome, below.length, below.cycles) == ("arrested", initial, math.inf)
    assert (below.threshold_range, below.intrinsic_length) == approx((limit, a0))
    assert above.cycles == approx(paris_cycles(1e-8, 3, 0.73 * 1.01 * limit, initial + a0, 9 + a0))


def test_a_crack_that_outruns_its_load_is_arrested():
    """Far behind a force P at its mouth, an edge crack has K = 2.6 P / √(πa)."""
    crack = EdgeCrack(1e5, profile=([0, 0.2, 50], [1, 0, 0]))
    found = grow(PARIS, crack, stress_range=2000, threshold=3)
    assert found.outcome == "arrested"
    assert found.length == approx((2.6 * 200 / 3) ** 2 / math.pi / 1000, rel=0.01)


def test_doubtful_results_say_so():
    with pytest.warns(ResultWarning, match="counts only to 45 mm"):
        assert grow(PARIS, CentreCrack(100)).outcome == "limit"
    with pytest.warns(ResultWarning, match="so short a crack"):
        grow(initial=0.01, final=5, threshold=6)
    with pytest.warns(ResultWarning, match="arrest is doubtful"):
        grow(PARIS, EdgeCrack(1e4), initial=2, threshold=9)
    with pytest.warns(ResultWarning, match="fitted from 8 to 12"):
        grow(ParisLaw(1e-8, 3, intensity_range=(8, 12)), final=10)


def test_test_pieces_meet_tabulated_factors():
    """ASTM E399 tabulates f(0.5) = 9.66, and Isida's centre crack has 1.1867 at 2a/W = 0.5."""
    assert CompactCrack(50).intensity(25, 1) == approx(9.66 * math.sqrt(0.05), rel=1e-3)
    assert CentreCrack(4000).intensity(1000, 1) == approx(1.1867 * math.sqrt(math.pi), rel=0.005)


@pytest.mark.parametrize("method", ["secant", "polynomial"])
def test_the_paris_fit_recovers_a_known_law(method):
    a = np.geomspace(2, 20, 120)
    paths = [CrackPath(paris_cycles(1e-8, 3, s, 2, a), a, stress_range=s) for s in (80, 120)]
    law = fit_paris(paths, GRIFFITH, method=method)
    assert (law.C, law.m) == approx((1e-8, 3), rel=0.005, abs=0)


@pytest.mark.parametrize("toughness", [60, None])
def test_the_forman_fit_recovers_a_known_law(toughness):
    a = np.geomspace(2, 25, 200)
    paths = [
        CrackPath(forman_cycles(100, r, 2, a), a, stress_range=100, stress_ratio=r)
        for r in (0, 0.5)
    ]
    law = fit_forman(paths, GRIFFITH, toughness=toughness)
    assert (law.C, law.m, law.toughness) == approx((5e-7, 3, 60), rel=0.005, abs=0)
    with pytest.warns(ResultWarning, match="Paris law ignores"):
        fit_paris(paths, GRIFFITH)


def test_rates_with_no_upturn_do_not_settle_a_toughness():
    a = np.geomspace(2, 20, 30)
    path = CrackPath(paris_cycles(1e-8, 3, 100, 2, a), a, stress_range=100, stress_ratio=0)
    with collect_warnings() as warnings:
        fit_forman([path], GRIFFITH)
    assert "do not settle the toughness" in warnings[0]


SLOWING = CrackPath([0, 1, 3, 9, 30], [1, 2, 3, 4, 5], stress_range=100)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: grow(), "Nothing ends"),
        (lambda: grow(initial=0, final=1), "only with a threshold"),
        (lambda: grow(final=0.5), "less than the final"),
        (lambda: grow(PARIS, EdgeCrack(10), final=8), "outside 0 to 7 mm"),
        (lambda: grow(PARIS, CompactCrack(50), final=30), "outside 10 to 47.5 mm"),
        (lambda: grow(toughness=50), "stress ratio is needed"),
        (lambda: grow(final=2, fatigue_limit_range=400), "needs the threshold"),
        (lambda: ParisLaw(-1, 3), "C must be greater than 0"),
        (lambda: EdgeCrack(10, profile=([1, 2], [1, 1])), "rise from 0"),
        (lambda: fit_paris([SLOWING], GRIFFITH), "does not rise"),
        (lambda: fit_forman([SLOWING], GRIFFITH), "stress ratio"),
        (lambda: fit_paris([CrackPath([0, 1], [1, 2], stress_range=9)], GRIFFITH), "at least 3"),
    ],
)
def test_bad_input(action, message):
    with pytest.raises(InputError, match=message):
        action()
