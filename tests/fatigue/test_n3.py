import math

import numpy as np
import pytest
from scipy import stats

from fem_fatigue.curves.curve import BasquinCurve
from fem_fatigue.errors import InputError, ResultWarning
from fem_fatigue.fatigue.n3 import fit_n3, n3_crossing
from fem_fatigue.fatigue.n3_data import N3_ALUMINIUM, N3_MIXTURE
from fem_fatigue.verification.cases import n3, sakin

VALUES = np.array([value.cycles for value in N3_ALUMINIUM])


@pytest.mark.parametrize("case", [n3, sakin])
def test_published_numbers_hold(case):
    assert [check for check in case.checks() if not check.holds] == []


@pytest.mark.parametrize(
    ("model", "expected"),
    [("weibull", [0.417, 0.534]), ("lognormal", [-2.074, 3.028]), ("gamma", [0.310, 3.685])],
)
def test_table_4_to_three_decimals(model, expected):
    assert (len(VALUES), (VALUES < 1.01).sum()) == (37, 16)
    found = fit_n3(VALUES, model=model, censor=False).distribution.parameters
    assert list(found.values()) == pytest.approx(expected, abs=5e-4)


@pytest.mark.parametrize(
    ("model", "family"), [("weibull", stats.weibull_min), ("gamma", stats.gamma)]
)
def test_left_censoring_matches_scipy(model, family):
    data = stats.CensoredData.left_censored(np.log10(np.maximum(VALUES, 1.01)), VALUES < 1.01)
    shape, _, scale = family.fit(data, 0.3, floc=0)
    found = fit_n3(VALUES, model=model).distribution.parameters
    assert (found["shape"], found["scale"]) == pytest.approx((shape, scale), rel=1e-3)


def test_chi_square_on_given_classes():
    fit = fit_n3(VALUES, model="gamma", censor=False, edges=[2, 10, 100, 1000])
    law = stats.gamma(fit.distribution.parameters["shape"], 0, fit.distribution.parameters["scale"])
    expected = 37 * np.diff(law.cdf([0, math.log10(2), 1, 2, 3, np.inf]))
    reference = stats.chisquare(np.histogram(VALUES, [0, 2, 10, 100, 1000, 1e9])[0], expected, 2)
    assert (fit.chi_square.statistic, fit.chi_square.p_value) == pytest.approx(tuple(reference))


def test_a_simulated_mixture_is_recovered():
    random = np.random.default_rng(0)
    x = np.concatenate([0.2 * random.weibull(0.7, 900), 2.7 * random.weibull(4, 600)])
    found = fit_n3(10**x).distribution.parameters
    assert list(found.values()) == pytest.approx([0.6, 0.7, 0.2, 4, 2.7], rel=0.12)


def test_the_published_values_do_not_fix_the_first_component():
    with pytest.warns(ResultWarning, match="do not fix"):
        assert "scale1" in fit_n3(VALUES).at_bound
    with pytest.raises(InputError, match="no maximum"):
        fit_n3(VALUES, censor=False)


def test_equation_8():
    cdf = 1 - 0.59 * math.exp(-((1 / 0.12) ** 0.39)) - 0.41 * math.exp(-((1 / 2.66) ** 2.43))
    assert N3_MIXTURE.cdf(1.0) == pytest.approx(cdf)
    assert N3_MIXTURE.quantile(cdf) == pytest.approx(1.0)


def test_crossing():
    smooth, notched = BasquinCurve(-8, 23), BasquinCurve(-4, 13)  # both pass 10^2.5 MPa at 10^3
    assert n3_crossing(smooth, notched) == pytest.approx(1000)
    for wrong in ((notched, smooth), (smooth, BasquinCurve(-8, 22))):
        with pytest.raises(InputError, match="parallel, or given in the wrong order"):
            n3_crossing(*wrong)
