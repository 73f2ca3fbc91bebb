import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from fem_fatigue.curves.experiments import FatigueTests
from fem_fatigue.curves.fitting import search
from fem_fatigue.curves.fitting.median_rank import median_ranks
from fem_fatigue.curves.fitting.models import MODELS, fit_curve
from fem_fatigue.errors import InputError, ResultWarning, collect_warnings
from fem_fatigue.files.tables.experiments import read_tests

LEVELS = [200.0, 230.0, 260.0, 300.0, 350.0]


def simulate(seed, per_level=6, limit=1.5e6, location=0.0, shape=2.5):
    """Weibull lives with log10 scale = 25 − 8 log10 S, and a location that is a share of it."""
    stress = np.repeat(LEVELS, per_level)
    lives = 1e25 * stress**-8 * (location + np.random.default_rng(seed).weibull(shape, len(stress)))
    return FatigueTests(amplitudes=stress, cycles=np.minimum(lives, limit), runouts=lives > limit)


def quietly(tests, **options):
    with collect_warnings():
        return fit_curve(tests, **options)


def scipy_log_likelihood(tests, law, *parameters):
    """That of ln N, from one of SciPy's distributions."""
    density = law.logpdf(tests.cycles, *parameters) + np.log(tests.cycles)
    return np.where(tests.runouts, law.logsf(tests.cycles, *parameters), density).sum()


def simplex(function, start):
    options = {"xatol": 1e-7, "fatol": 1e-9, "maxfev": 4000}
    return optimize.minimize(lambda p: -function(p), start, method="Nelder-Mead", options=options)


@pytest.mark.parametrize("model", ["weibull", "lognormal"])
def test_field_matches_an_independent_maximum_likelihood_fit(model):
    tests = simulate(0)
    law, factor = (stats.weibull_min, 1) if model == "weibull" else (stats.lognorm, math.log(10))
    x = np.log10(tests.amplitudes) - 2.4
    found = simplex(
        lambda p: scipy_log_likelihood(tests, law, factor * p[2], 0, 10 ** (p[1] + p[0] * x)),
        [-7, 6, 1],
    )
    slope, height, width = found.x
    fit = fit_curve(tests, model=model)
    ours = [estimate.value for estimate in fit.parameters.values()]
    assert ours == pytest.approx([slope, height - 2.4 * slope, width], rel=1e-6)
    assert fit.log_likelihood == pytest.approx(-found.fun)
    assert fit.converged and fit.runouts > 0


def test_intervals_cover_the_truth_with_runouts():
    truth = {"slope": -8, "intercept": 25, "shape": 2.5}
    truth["life"] = 1e25 * 260.0**-8 * (-math.log(0.99)) ** 0.4
    hits = []
    for seed in range(200):
        fit = quietly(simulate(seed, per_level=4))
        found = {**fit.parameters, "life": fit.cycles(260, 0.99)}
        hits.append([found[name].low <= true <= found[name].high for name, true in truth.items()])
    assert np.mean(hits, axis=0) == pytest.approx(0.9, abs=0.055)  # 2.6 standard errors


def test_lognormal_intervals_match_the_exact_ones_without_runouts():
    tests = simulate(1, per_level=2, limit=np.inf)
    likelihood, exact = quietly(tests, model="lognormal"), quietly(tests, model="basquin")
    for pick in (
        lambda fit: fit.parameters["slope"],
        lambda fit: fit.parameters["sigma"],
        lambda fit: fit.cycles(210, 0.99),
        lambda fit: fit.strength(1e6, 0.9),
    ):
        ours, theirs = pick(likelihood), pick(exact)
        width = theirs.high - theirs.low
        assert (ours.low, ours.high) == pytest.approx((theirs.low, theirs.high), abs=0.03 * width)


def test_many_tests_get_the_textbook_interval():
    tests = simulate(0, per_level=1200, limit=np.inf)
    ours = quietly(tests, model="lognormal").parameters["slope"]
    line = stats.linregress(np.log(tests.amplitudes), np.log(tests.cycles))
    assert ours.high - ours.value == pytest.approx(1.645 * line.stderr, rel=1e-3)


def test_basquin_matches_scipy_in_both_directions():
    tests = simulate(2, limit=np.inf)
    x, y = np.log10(tests.amplitudes), np.log10(tests.cycles)
    fit, line, t = quietly(tests, model="basquin"), stats.linregress(x, y), stats.t(28).ppf(0.95)
    slope, intercept = fit.parameters["slope"], fit.parameters["intercept"]
    assert (slope.value, slope.high) == pytest.approx((line.slope, line.slope + t * line.stderr))
    assert intercept.low == pytest.approx(line.intercept - t * line.intercept_stderr)
    # At the mean log stress the band's half width is √(2F) s / √n.
    band, s = fit.confidence_band(10 ** x.mean()), line.stderr * x.std() * math.sqrt(30)
    half = math.sqrt(2 * stats.f(2, 28).ppf(0.9) / 30) * s
    assert math.log10(band.high / band.value) == pytest.approx(half)
    other, line = (
        quietly(tests, model="basquin", direction="stress-on-life"),
        stats.linregress(y, x),
    )
    assert other.parameters["b"].value == pytest.approx(line.slope)
    assert other.curve.strength(1e6) == pytest.approx(10 ** (line.intercept + 6 * line.slope))
    assert other.strength(other.cycles(260, 0.9).low, 0.9).low == pytest.approx(260)
    assert "log S on log N" in other.method


@pytest.mark.parametrize("model", ["basquin", "weibull"])
def test_bent_data_warn(model):
    straight = simulate(0, limit=np.inf, shape=8)
    lives = straight.cycles * np.where(straight.amplitudes == 200, 10, 1)
    with pytest.warns(ResultWarning, match="straight"):
        fit_curve(FatigueTests(amplitudes=straight.amplitudes, cycles=lives), model=model)


def test_three_parameter_field_is_the_maximum_with_its_profile_interval():
    tests = simulate(0, per_level=40, limit=1e7, location=1.0)
    x = np.log10(tests.amplitudes) - 2.4

    def likelihood(slope, height, location_slope, location, shape):
        lines = 10 ** (location + location_slope * x), 10 ** (height + slope * x)
        return scipy_log_likelihood(tests, stats.weibull_min, shape, *lines)

    found = simplex(lambda p: likelihood(*p), [-8, 5.8, -8, 5.7, 2.5])
    with pytest.warns(ResultWarning, match="location too high even in large series"):
        fit = fit_curve(tests, model="weibull3")
    curve = fit.curve
    assert (curve.slope, curve.location_slope, curve.shape) == pytest.approx(found.x[::2], rel=1e-3)
    assert fit.log_likelihood == pytest.approx(-found.fun, abs=1e-5)
    profile = simplex(lambda p: likelihood(*p, fit.parameters["shape"].high), found.x[:4])
    assert 2 * (profile.fun - found.fun) == pytest.approx(stats.chi2(1).ppf(0.9), rel=0.04)
    life = fit.cycles(260, 0.99)
    assert life.low < life.value < life.high
    assert fit.strength(life.low, 0.99).low == pytest.approx(260, rel=1e-4)


def test_a_bound_and_a_failed_search_are_flagged(monkeypatch):
    with pytest.warns(ResultWarning) as raised:
        fit = fit_curve(simulate(0, location=0.5, shape=0.7), model="weibull3")
    assert "shape" in fit.at_bound
    assert any("ended on a bound" in str(warning.message) for warning in raised)

    def one_step(*arguments, options, **rest):
        return optimize.minimize(*arguments, options={"maxiter": 1}, **rest)

    monkeypatch.setattr(search, "minimize", one_step)
    fit = quietly(simulate(0, location=1.0), model="weibull3")
    assert not fit.converged
    assert any("did not converge" in message for message in fit.warnings)


def test_random_limit_recovers_a_simulated_limit():
    random, stress = np.random.default_rng(0), np.repeat([205.0, 220, 260, 340], 8)
    excess = np.maximum(stress - random.lognormal(math.log(200), 0.03, 32), 1e-9)
    lives = math.exp(20) * excess**-2 * random.lognormal(0, 0.3, 32)
    tests = FatigueTests(amplitudes=stress, cycles=np.minimum(lives, 1e7), runouts=lives > 1e7)
    fit = quietly(tests, model="random-limit")
    assert fit.converged
    assert fit.parameters["mu"].low < math.log(200) < fit.parameters["mu"].high
    assert math.exp(fit.curve.mu) == pytest.approx(200, rel=0.04)


def test_random_limit_of_pascual_and_meeker(public_data):
    fit = fit_curve(read_tests(public_data("LaminatePanel.csv")), model="random-limit")
    curve = fit.curve
    ours = (curve.b0 - math.log(1000), curve.b1, curve.sigma, curve.mu, curve.sigma_gamma)
    assert ours == pytest.approx((30.272, -5.100, 0.289, 5.366, 0.031), abs=1e-3)
    assert fit.log_likelihood == pytest.approx(-86.22, abs=0.005)
    assert (fit.failures, fit.runouts, fit.converged, fit.at_bound) == (115, 10, True, ())


def test_a_runout_raises_the_later_ranks():
    # After the run-out, each step is (n + 1 − 1) / (1 + 2 specimens left) = 4/3.
    lives, failed = median_ranks(np.array([4.0, 2, 1, 3]), np.array([False, True, False, False]))
    assert lives.tolist() == [1, 3, 4]
    assert failed * 4.4 + 0.3 == pytest.approx([1, 7 / 3, 11 / 3])


def test_median_rank_line_is_the_regression_through_the_levels():
    fit = fit_curve(simulate(0, limit=np.inf), model="median-rank")
    laws = [stats.weibull_min(level.shape, scale=level.scale) for level in fit.levels]
    line = stats.linregress(np.log10([law.isf(0.9) for law in laws]), np.log10(LEVELS[::-1]))
    assert fit.curve.coefficients(0.9) == pytest.approx((10**line.intercept, line.slope))
    assert (fit.levels[0].mean, fit.levels[0].std) == pytest.approx((laws[0].mean(), laws[0].std()))


@pytest.mark.parametrize("model", MODELS)
def test_data_that_cannot_be_fitted(model):
    tests = simulate(0, limit=np.inf)
    stress, lives = tests.amplitudes, tests.cycles
    for options, message in (
        ({"amplitudes": [300] * 30, "cycles": lives}, "one stress level"),
        ({"amplitudes": stress, "cycles": lives, "runouts": stress < 350}, "one stress level"),
        ({"amplitudes": stress, "cycles": lives, "runouts": [True] * 30}, "All 30 tests are run"),
        ({"amplitudes": stress[::-1], "cycles": lives}, "not fall"),
        ({"amplitudes": stress, "cycles": [1e5] * 30}, "not fall"),
        ({"amplitudes": stress, "cycles": 0 * lives}, "greater than 0"),
        ({"amplitudes": -stress, "cycles": lives}, "greater than 0"),
        ({"amplitudes": [300, 200], "cycles": [1e4, 1e5]}, "needs"),
        ({"amplitudes": stress[1:], "cycles": lives}, "29 amplitudes for 30"),
        ({"cycles": lives}, "no stresses"),
    ):
        with pytest.raises(InputError, match=message):
            fit_curve(FatigueTests(**options), model=model)


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.floats(1e-3, 1e3), st.floats(1e-3, 1e3))
def test_units_do_not_change_a_field(seed, stress_factor, life_factor):
    tests = simulate(seed, per_level=2)
    scaled = FatigueTests(
        amplitudes=tests.amplitudes * stress_factor,
        cycles=tests.cycles * life_factor,
        runouts=tests.runouts,
    )
    first = quietly(tests).cycles(260, 0.9)
    second = quietly(scaled).cycles(260 * stress_factor, 0.9)
    assert second.low == pytest.approx(first.low * life_factor, rel=1e-5)
    assert first.low < first.value < first.high
