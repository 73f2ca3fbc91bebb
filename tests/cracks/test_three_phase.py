import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad

from fem_fatigue.cracks.grains import grain_size
from fem_fatigue.cracks.path import CrackPath
from fem_fatigue.cracks.three_phase import ThreePhaseLaw, fit_three_phase
from fem_fatigue.errors import InputError, ResultWarning
from fem_fatigue.verification.cases import assi

AA2219 = ThreePhaseLaw.published()


def simulated(stress):
    """Return the path of da/dN = 1e-12 Δσ³ times √(0.2 − a), 2a and a², solved by hand."""
    k = 1e-12 * stress**3
    first, second, third = (np.linspace(*ends, 200) for ends in ((0, 0.2), (0.2, 1), (1, 4)))
    n1 = 2 * (math.sqrt(0.2) - np.sqrt(0.2 - first)) / k
    n2 = n1[-1] + np.log(second / 0.2) / 2 / k
    n3 = n2[-1] + (1 - 1 / third) / k
    lengths = np.r_[first, second[1:], third[1:]]
    return CrackPath(np.r_[n1, n2[1:], n3[1:]], lengths, stress_range=stress)


@pytest.mark.parametrize("check", list(assi.checks()), ids=lambda check: check.name)
def test_the_paper(check):
    assert check.holds, check


@given(st.floats(0, 6.7), st.floats(320, 400))
def test_life_from_any_crack_is_the_integral_of_the_printed_laws(initial, stress):
    laws = (
        (0, 0.2, lambda a: (0.2 - a) ** 2.3 / (5.6e-46 * stress**15.1)),
        (0.2, 1, lambda a: 1 / (1.24e-41 * stress**14.54 * a)),
        (1, 6.74, lambda a: 1 / (2e-42 * stress**15 * a**0.76)),
    )
    expected = [quad(f, max(lo, initial), hi)[0] if initial < hi else 0 for lo, hi, f in laws]
    life = AA2219.life(stress, initial=initial)
    found = life.microstructurally_short, life.physically_short, life.long
    assert found == approx(expected, rel=1e-6, abs=1e-6)
    assert (life.lengths[0], life.elapsed[-1]) == approx((initial, sum(expected)), rel=1e-6)
    assert (np.diff(life.elapsed) >= 0).all()


def test_the_curve_takes_amplitudes():
    assert AA2219.curve().cycles(180) == approx(21013, rel=0.005)
    assert AA2219.curve(initial=1).strength(5473) == approx(180, rel=1e-4)


def test_the_fit_recovers_a_known_law():
    paths = [simulated(stress) for stress in (200, 300)]
    law = fit_three_phase(paths, grain_size=0.2)
    assert law.microstructurally_short == approx((1e-12, 3, 0.5), rel=0.05, abs=0)
    assert law.physically_short == approx((2e-12, 3, 1), rel=1e-3, abs=0)
    assert law.long == approx((1e-12, 3, 2), rel=1e-3, abs=0)
    assert law.life(250).cycles == approx(simulated(250).cycles[-1], rel=0.01)


def test_one_stress_gives_a_law_for_that_stress_only():
    path = simulated(200)
    law = fit_three_phase([path], grain_size=0.2)
    assert law.life(200).cycles == approx(path.cycles[-1], rel=0.01)
    with pytest.raises(InputError, match="200 MPa only"):
        law.life(210)


def test_doubtful_lives_say_so():
    with pytest.warns(ResultWarning, match="outside 320 to 400"):
        AA2219.life(280)
    with pytest.warns(ResultWarning, match="extrapolated to 9 mm"):
        AA2219.life(400, final=9)
    with pytest.warns(ResultWarning, match="never leaves the first grain"):
        assert replace(AA2219, microstructurally_short=(1e-12, 3, 1)).life(400).cycles == math.inf


def test_grain_size_is_line_length_over_count_and_magnification():
    assert grain_size([4, 5.5, 5.5], line_length=100, magnification=100) == approx(0.2)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: AA2219.life(400, initial=7), "below 6.74"),
        (lambda: AA2219.life(0), "greater than 0"),
        (lambda: AA2219.curve().cycles(180, 0.9), "no scatter"),
        (lambda: ThreePhaseLaw.published("AA2024"), "Choose from: AA2219"),
        (lambda: fit_three_phase([simulated(200)], grain_size=200), "not µm"),
        (lambda: fit_three_phase([simulated(200)], grain_size=1e-3), "at least 3 growth rates"),
        (lambda: fit_three_phase([CrackPath([0, 1], [0, 2])], grain_size=0.2), "no stress range"),
        (lambda: fit_three_phase([], grain_size=0.2), "no crack paths"),
    ],
)
def test_bad_input(action, message):
    with pytest.raises(InputError, match=message):
        action()
