"""How well predictions meet experiments."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fem_fatigue.curves.samples import sample
from fem_fatigue.errors import InputError, finite


@dataclass(frozen=True)
class Score:
    """Statistics of the log error, log10(observed / predicted), which is negative when unsafe.

    `within_band` is the share of points within a factor `band`, and `unsafe` the share predicted
    too high by more than that. `q` is −½ ln(1 − ρ²) for the correlation ρ of the logarithms; it
    is blind to bias. The residuals are observed − predicted in the unit of the data, and
    `residual_cv` is their deviation over the mean observation. What is undefined is NaN.
    """

    count: int
    mean_log_error: float
    std_log_error: float
    variance_log_error: float
    min_log_error: float
    max_log_error: float
    band: float
    within_band: float
    unsafe: float
    q: float
    residual_std: float
    residual_variance: float
    residual_cv: float


def score(
    observed: ArrayLike, predicted: ArrayLike, *, band: float = 3.0, fitted_parameters: int = 0
) -> Score:
    """Compare predicted lives or strengths with observed ones. Leave run-outs out.

    `fitted_parameters` is the number that were fitted to these same observations. Each takes one
    degree of freedom from the residual variance.
    """
    seen, expected = sample("observed", observed), sample("predicted", predicted)
    if len(seen) != len(expected):
        raise InputError(
            f"There are {len(seen)} observed and {len(expected)} predicted values. Give pairs."
        )
    if finite("band", band) <= 1:
        raise InputError(f"band is a factor and must be greater than 1, not {band:g}.")
    if not 0 <= finite("fitted_parameters", fitted_parameters) < len(seen):
        raise InputError(
            f"fitted_parameters must lie from 0 to {len(seen) - 1}, not {fitted_parameters}."
        )
    x, y = np.log10(seen), np.log10(expected)
    error = x - y
    edge = math.log10(band) + 1e-12  # a point on the band is inside it
    variance = float(error.var(ddof=1)) if len(error) > 1 else math.nan
    residual = math.hypot(*(seen - expected)) / math.sqrt(len(seen) - fitted_parameters)
    correlated = len(x) > 2 and np.ptp(x) > 0 and np.ptp(y) > 0
    unexplained = 1 - float(np.corrcoef(x, y)[0, 1]) ** 2 if correlated else math.nan
    return Score(
        count=len(error),
        mean_log_error=float(error.mean()),
        std_log_error=math.sqrt(variance),
        variance_log_error=variance,
        min_log_error=float(error.min()),
        max_log_error=float(error.max()),
        band=float(band),
        within_band=float(np.mean(np.abs(error) <= edge)),
        unsafe=float(np.mean(error < -edge)),
        q=math.inf if unexplained < 1e-14 else -0.5 * math.log(unexplained),
        residual_std=residual,
        residual_variance=residual * residual,
        residual_cv=residual / float(seen.mean()),
    )
