import numpy as np
import pytest

from fem_fatigue.curves.experiments import FatigueTests
from fem_fatigue.curves.fitting.models import MODELS, fit_curve
from fem_fatigue.errors import InputError, ResultWarning

STRESS = np.repeat([200.0, 250, 300], 4)
LIVES = 1e25 * STRESS**-8 * np.tile([0.6, 0.9, 1.1, 1.5], 3)


def series(**given):
    return FatigueTests(amplitudes=STRESS, cycles=LIVES, **given)


@pytest.mark.parametrize(("ratio", "share"), [(-1, 0), (0, 1), (0.5, 3), (-3, -0.5), (3, -2)])
def test_ratio_and_means_follow_from_each_other(ratio, share):
    assert series(stress_ratio=ratio).means == pytest.approx(share * STRESS)
    assert series(means=share * STRESS).stress_ratio == ratio


def test_unstated_rounded_and_impossible_ratios():
    assert (series().stress_ratio, series().means) == (None, None)
    assert series(means=np.round(STRESS * 11 / 9)).stress_ratio == pytest.approx(0.1, abs=0.002)
    assert series(means=-STRESS).stress_ratio is None  # from zero into compression
    assert FatigueTests(cycles=LIVES, stress_ratio=0).stress_ratio == 0


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"stress_ratio": 1}, "steady load"),
        ({"means": [0]}, "1 means for 12 lives"),
        ({"stress_ratio": -1, "means": STRESS}, "only one of the two"),
    ],
)
def test_refusals(given, message):
    with pytest.raises(InputError, match=message):
        series(**given)


@pytest.mark.parametrize("model", MODELS)
def test_every_model_hands_the_ratio_to_its_curve(model, quiet):
    assert fit_curve(series(stress_ratio=0.1), model=model).curve.stress_ratio == 0.1


@pytest.mark.parametrize("means", [np.full(12, 80.0), STRESS * np.tile([0, 1], 6)])
def test_means_without_one_ratio_warn(means):
    with pytest.warns(ResultWarning, match="will be taken as fully reversed"):
        fit = fit_curve(series(means=means))
    assert fit.curve.stress_ratio is None and fit.warnings
