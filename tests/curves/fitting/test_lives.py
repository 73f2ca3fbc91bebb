import math

import numpy as np
import pytest
from scipy import stats

from fem_fatigue.curves.experiments import FatigueTests
from fem_fatigue.curves.fitting.lives import fit_lives
from fem_fatigue.errors import InputError, collect_warnings
from fem_fatigue.files.tables.experiments import read_tests

LIVES = 500 + 1000 * np.random.default_rng(0).weibull(2.5, 80)
TESTS = FatigueTests(cycles=np.minimum(LIVES, 1800), runouts=LIVES > 1800)
CENSORED = stats.CensoredData.right_censored(TESTS.cycles, TESTS.runouts)


def test_censored_weibull_matches_scipy():
    shape, _, scale = stats.weibull_min.fit(CENSORED, 3, floc=0, scale=1500)
    fit = fit_lives(TESTS)
    assert fit.distribution.parameters == pytest.approx({"shape": shape, "scale": scale}, rel=1e-4)
    assert fit.reliability(scale) == pytest.approx(math.exp(-1), rel=1e-4)


def test_censored_three_parameter_weibull_matches_scipy():
    shape, location, scale = stats.weibull_min.fit(CENSORED, 2.5, loc=400, scale=1000)
    with collect_warnings():
        fit = fit_lives(TESTS, model="weibull3")
    assert any("location is above zero" in message for message in fit.warnings)
    assert any("location too high" in message for message in fit.warnings)
    expected = {"shape": shape, "scale": scale, "location": location}
    assert fit.distribution.parameters == pytest.approx(expected, rel=1e-3)
    life = fit.cycles(0.99)
    assert life.low < life.value < life.high


def test_lognormal_lower_limit_is_the_normal_tolerance_limit():
    # The one-sided factor for 10 values, 99 % content and 95 % confidence is 3.981.
    logs = np.log(LIVES[:10])
    low = fit_lives(FatigueTests(cycles=LIVES[:10]), model="lognormal").cycles(0.99).low
    assert (logs.mean() - math.log(low)) / logs.std(ddof=1) == pytest.approx(3.981, rel=0.01)


def test_birnbaum_and_saunders(public_data):
    with collect_warnings():
        tests = read_tests(public_data("BIRNSAUN.DAT"), cycles_unit="kilocycles")
        found = fit_lives(tests, model="weibull3").distribution.parameters
    assert found == pytest.approx({"location": 181e3, "shape": 3.43, "scale": 1357e3}, rel=1e-3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cycles": [5]}, "at least 2 failures"),
        ({"cycles": [5, 5, 5]}, "no scatter"),
        ({"cycles": [5, 6], "runouts": [1, 1]}, "run-outs"),
        ({"cycles": [5, 6], "amplitudes": [100, 200]}, "one stress"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        fit_lives(FatigueTests(**options))
