import numpy as np
import pytest
from scipy import optimize, stats

from fem_fatigue.curves.comparisons import compare_slopes, mann_whitney, slope_percentile
from fem_fatigue.curves.experiments import FatigueTests


def test_equal_slopes_is_students_t_without_runouts():
    random, stress = np.random.default_rng(0), np.repeat([100.0, 150, 200], 4)
    lives = [1e20 * stress**slope * random.lognormal(0, 0.3, 12) for slope in (-6, -6.5)]
    first, second = (stats.linregress(np.log(stress), np.log(n)) for n in lives)
    t = (first.slope - second.slope) / np.hypot(first.stderr, second.stderr)
    found = compare_slopes(*(FatigueTests(amplitudes=stress, cycles=n) for n in lives))
    assert (found.statistic, found.degrees_of_freedom) == (pytest.approx(t), 20)
    assert found.p_value == pytest.approx(2 * stats.t(20).sf(abs(t)))


def test_mann_whitney_of_separate_samples():
    # Two of the 20 ways to choose three ranks from six are this extreme.
    found = mann_whitney([-1, -2, -3], [-4, -5, -6])
    assert (found.statistic, found.p_value) == (9, pytest.approx(0.1))


@pytest.mark.parametrize(("load", "sample_median"), [("tension", 12.15), ("bending", 11.8)])
def test_slope_distribution_has_about_the_published_median(load, sample_median):
    median = optimize.brentq(lambda m: slope_percentile(-m, load=load) - 0.5, 1, 30)
    assert median == pytest.approx(sample_median, rel=0.03)
