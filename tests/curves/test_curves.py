import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from fem_fatigue.curves.curve import BasquinCurve
from fem_fatigue.curves.limit_curve import RandomLimitCurve, log_density
from fem_fatigue.curves.rank_curve import MedianRankCurve
from fem_fatigue.curves.scatter_curves import LognormalCurve, WeibullCurve
from fem_fatigue.curves.service import rank_materials, service_period
from fem_fatigue.errors import InputError, ResultWarning

CURVES = [
    LognormalCurve(-8, 25, 0.2),
    WeibullCurve(-8, 25, 2.5),
    WeibullCurve(-9.82, 31.24, 2.87, -0.64, 3.88),
    RandomLimitCurve(37.18, -5.1, 0.289, 5.366, 0.031),
    MedianRankCurve((400, 300, 250), (5, 4, 3), (2e4, 2e5, 1e6)),
]


@given(st.sampled_from(CURVES), st.floats(260, 400), st.floats(0.01, 0.999))
def test_life_strength_and_reliability_agree(curve, amplitude, reliability):
    life = curve.cycles(amplitude, reliability)
    assert curve.strength(life, reliability) == pytest.approx(amplitude, rel=1e-8)
    assert curve.reliability(amplitude, life) == pytest.approx(reliability, abs=1e-8)


def test_percentiles_match_scipy():
    assert CURVES[0].cycles(100, 0.99) == pytest.approx(10 ** stats.norm(9, 0.2).isf(0.99))
    curve = WeibullCurve(-4, 14, 2.0, -2, 9)
    assert curve.cycles(100, 0.99) == pytest.approx(stats.weibull_min(2, 1e5, 1e6).isf(0.99))
    assert curve.reliability(100, 9e4) == 1
    assert curve.reliability(100, 1e8) == 0


@pytest.mark.parametrize(
    ("b1", "sigma", "sigma_gamma"), [(-5.1, 0.29, 0.03), (-0.7, 0.8, 0.04), (-3, 0.02, 0.1)]
)
@pytest.mark.parametrize("amplitude", [205, 260])
def test_random_limit_matches_adaptive_quadrature(b1, sigma, sigma_gamma, amplitude):
    curve = RandomLimitCurve(25, b1, sigma, math.log(200), sigma_gamma)
    w = 25 + b1 * math.log(amplitude - 198)

    def average(function):
        def term(v):
            z = (w - 25 - b1 * math.log(amplitude - math.exp(v))) / sigma
            return function(z) * math.exp(-(((v - curve.mu) / sigma_gamma) ** 2) / 2)

        ends = curve.mu - 9 * sigma_gamma, math.log(amplitude)
        total = integrate.quad(term, *ends, points=math.log(198) + np.array([-0.02, 0, 0.02]))[0]
        return total / (sigma_gamma * math.sqrt(2 * math.pi))

    density = average(lambda z: math.exp(-z * z / 2) / (sigma * math.sqrt(2 * math.pi)))
    ours = log_density(curve, np.log([amplitude]), np.array([w]))[0]
    assert math.exp(ours) == pytest.approx(density, rel=1e-4)
    failed = average(lambda z: math.erfc(-z / math.sqrt(2)) / 2)
    assert curve.reliability(amplitude, math.exp(w)) == pytest.approx(1 - failed, abs=1e-5)


def test_life_is_endless_below_the_limit_of_that_reliability():
    limit = math.exp(stats.norm(5.366, 0.031).isf(0.9))
    assert CURVES[3].cycles(limit * 0.999, 0.9) == math.inf
    assert CURVES[3].cycles(limit * 1.001, 0.9) < math.inf


def test_use_outside_the_tests_warns_also_after_a_move():
    curve = WeibullCurve(-4, 14, 2, tested_amplitudes=(100, 200), tested_cycles=(1e4, 1e6))
    moved = replace(curve, intercept=15)
    assert moved.cycles(150) == pytest.approx(10 * curve.cycles(150))
    with pytest.warns(ResultWarning, match="90 MPa lies outside the tested 100 to 200"):
        moved.cycles(90)
    with pytest.warns(ResultWarning, match="cycles lies outside"):
        curve.strength(1e7)


def test_crossed_median_rank_lines_warn():
    with pytest.warns(ResultWarning, match="crossed the median"):
        MedianRankCurve((400, 300), (20, 2), (1e4, 1e6)).cycles(600, 0.99)


def test_a_plain_line_has_no_reliability():
    with pytest.raises(InputError, match="no scatter"):
        BasquinCurve(-4, 14).reliability(100, 1e6)
    with pytest.raises(InputError, match="plain: This curve has no scatter"):
        rank_materials({"plain": BasquinCurve(-4, 14)}, cycles=1e6)


def test_the_ranking_depends_on_the_reliability():
    curves = {"wide": LognormalCurve(-4, 14.1, 0.3), "narrow": LognormalCurve(-4, 14, 0.05)}
    at_median = rank_materials(curves, cycles=1e6, reliability=0.5)
    assert list(at_median.items()) == [("wide", pytest.approx(10**2.025)), ("narrow", 100)]
    assert list(rank_materials(curves, cycles=1e6, reliability=0.99)) == ["narrow", "wide"]


def test_service_period():
    assert service_period(491_774, cycles_per_day=250).years == pytest.approx(5.39, abs=0.005)
    assert service_period(math.inf, cycles_per_day=1).days == math.inf
    with pytest.raises(InputError, match="cycles_per_day"):
        service_period(1e6, cycles_per_day=0)
