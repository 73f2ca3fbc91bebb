"""cracked_specimens.csv is from NGSolve, by benchmarks/crack_reference.py. Its K is in MPa √mm."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from fem_fatigue.cracks.growth_laws import ParisLaw
from fem_fatigue.cracks.notch_crack import NotchCrack
from fem_fatigue.cracks.propagation import grow_crack
from fem_fatigue.errors import InputError, ResultWarning
from fem_fatigue.notch.solve import solve
from fem_fatigue.specimens.shapes import EdgeNotch, FlatBar, RoundNotch, make_shape
from fem_fatigue.verification.cases import weight_function

REFERENCE = pd.read_csv(Path(__file__).with_name("cracked_specimens.csv"))
CASES = list(REFERENCE.groupby(["shape", "D", "d", "r", "angle", "load"], sort=False))


def test_closed_forms_and_handbook_solutions():
    assert [check for check in weight_function.checks() if not check.holds] == []


@pytest.mark.parametrize(("case", "rows"), CASES[::2], ids=[str(case) for case, _ in CASES[::2]])
def test_the_stated_error_covers_finite_elements_with_the_crack_in_the_mesh(case, rows):
    shape, gross, net, r, angle, load = case
    dimensions = {"D": gross, "r": r} | ({} if shape == "plate-hole" else {"d": net})
    dimensions |= {"angle": angle} if angle else {}
    crack = NotchCrack(solve(make_shape(shape, dimensions), load=load))
    depths = np.minimum(rows["depth"].to_numpy(), crack.length_range[1])
    difference = crack.intensity(depths, 1) * math.sqrt(1000) / rows["K"].to_numpy() - 1
    assert (abs(difference) < crack._error_at(depths)).all()
    assert difference.min() > -0.045
    assert abs(difference[0]) < 0.03


def test_a_smooth_bar_has_the_shallow_edge_crack():
    crack = NotchCrack(solve(FlatBar(d=10, length=30), load="tension"))
    assert crack.intensity(0.01, 100) == approx(112.15 * math.sqrt(math.pi * 1e-5), rel=0.01)


def test_the_solved_stress_and_turning_make_no_difference():
    bar = RoundNotch(D=12, d=8, r=0.5)
    plain = NotchCrack(solve(bar, load="bending"))
    turning = NotchCrack(solve(bar, load="rotary-bending", nominal_stress=80))
    assert turning.intensity([0.01, 1], 100) == approx(plain.intensity([0.01, 1], 100), rel=1e-3)


def test_a_blunt_notch_has_the_fatigue_limit_over_kt():
    result = solve(RoundNotch(D=120, d=80, r=30), load="tension")
    growth = grow_crack(
        ParisLaw(1e-8, 3),
        NotchCrack(result),
        stress_range=100,
        initial=0,
        threshold=6,
        fatigue_limit_range=400,
    )
    assert growth.threshold_range == approx(400 / result.kt, rel=0.01)


def test_a_sharp_notch_has_the_threshold_of_a_crack_as_deep():
    """Benthem and Koiter's ring crack, as deep as notch and crack, meets El Haddad's threshold."""
    crack = NotchCrack(solve(RoundNotch(D=120, d=80, r=0.02), load="tension"))
    options = {"initial": 0, "threshold": 6, "fatigue_limit_range": 400}
    growth = grow_crack(ParisLaw(1e-8, 3), crack, stress_range=30, **options)
    a = np.geomspace(0.1, 10, 200)
    net = (40 - a) / 60
    series = 1 + net / 2 + 3 / 8 * net**2 - 0.363 * net**3 + 0.731 * net**4
    k = np.sqrt(1 - net) / 2 * series * (40 / (40 - a)) ** 2 * np.sqrt(np.pi * (40 - a) / 1000)
    short = np.sqrt(a / (a + 1000 * (6 / 1.1215 / 400) ** 2 / np.pi))
    assert growth.threshold_range == approx((6 * short / k).max(), rel=0.04)


def test_what_is_not_covered_is_refused_or_flagged():
    bar = RoundNotch(D=12, d=8, r=0.5)
    with pytest.raises(InputError, match="outside 0 to 2 mm"):
        NotchCrack(solve(bar, load="tension")).intensity(2.1, 100)
    with pytest.raises(InputError, match="torsion"):
        NotchCrack(solve(bar, load="torsion"))
    with pytest.raises(InputError, match="No weight function covers"):
        NotchCrack(solve(EdgeNotch(D=12, d=8, r=0.5), load="tension"))
    with pytest.raises(InputError, match="result of solve"):
        NotchCrack(bar)
    with pytest.warns(ResultWarning, match=r"below 0\.15"):
        NotchCrack(solve(bar.replace(d=1), load="tension"))
