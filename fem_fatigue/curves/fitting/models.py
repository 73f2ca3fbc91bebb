"""The one way in to every S-N model."""

from dataclasses import replace

from fem_fatigue.curves.experiments import FatigueTests
from fem_fatigue.curves.fitting import checks
from fem_fatigue.curves.fitting.fields import fit_field
from fem_fatigue.curves.fitting.least_squares import DIRECTIONS, fit_basquin
from fem_fatigue.curves.fitting.median_rank import fit_median_rank
from fem_fatigue.curves.fitting.random_limit import fit_random_limit
from fem_fatigue.curves.fitting.results import CurveFit
from fem_fatigue.curves.fitting.weibull3 import fit_weibull3
from fem_fatigue.errors import InputError, choice, collect_warnings

MODELS = ("weibull", "lognormal", "basquin", "weibull3", "random-limit", "median-rank")


def fit_curve(
    tests: FatigueTests,
    *,
    model: str = "weibull",
    confidence: float = 0.9,
    direction: str | None = None,
) -> CurveFit:
    """Fit an S-N curve: weibull, lognormal, basquin, weibull3, random-limit or median-rank.

    `confidence` is that of all the fit's two-sided intervals. `direction` is for basquin only:
    "life-on-stress", the default and ASTM E739's, or "stress-on-life".
    """
    choice("model", model, MODELS)
    checks.confidence_level(confidence)
    if direction is not None and model != "basquin":
        raise InputError(f"Only the basquin model has a choice of direction, not {model}. Omit it.")
    with collect_warnings(pass_on=True) as raised:
        if model == "basquin":
            direction = choice("direction", direction or DIRECTIONS[0], DIRECTIONS)
            fit = fit_basquin(tests, confidence, direction)
        elif model == "weibull3":
            fit = fit_weibull3(tests, confidence)
        elif model == "random-limit":
            fit = fit_random_limit(tests, confidence)
        elif model == "median-rank":
            fit = fit_median_rank(tests, confidence)
        else:
            fit = fit_field(tests, confidence, weibull=model == "weibull")
        checks.one_ratio(tests)
    curve = replace(fit.curve, stress_ratio=tests.stress_ratio)
    return replace(fit, curve=curve, model=model, warnings=tuple(raised))
