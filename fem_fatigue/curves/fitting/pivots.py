"""Confidence intervals from a score: how many standard deviations a trial value is off."""

import math
from collections.abc import Callable

from scipy.optimize import brentq
from scipy.special import ndtri

from fem_fatigue.curves.fitting.results import Interval


def normal_deviate(confidence: float) -> float:
    """Return the half width of a central interval of the standard normal distribution."""
    return float(ndtri((1 + confidence) / 2))


def invert(score: Callable[[float], float], centre: float, step: float, limit: float) -> Interval:
    """Return where a rising score is −limit and +limit. An end that is never met is infinite."""
    return _root(score, centre, step, -limit), _root(score, centre, step, limit)


def exponentials(interval: Interval, base: float = math.e) -> Interval:
    """Return the interval of a quantity from that of its logarithm."""
    low, high = (math.inf if end * math.log(base) > 700 else base**end for end in interval)
    return low, high


def _root(score: Callable[[float], float], start: float, step: float, target: float) -> float:
    direction = 1.0 if score(start) < target else -1.0
    near = start
    for doubling in range(16):
        far = start + direction * step * 2**doubling
        value = score(far)
        if math.isnan(value):
            return math.nan
        if direction * (value - target) >= 0:
            return float(brentq(lambda v: score(v) - target, near, far, xtol=step * 1e-7))
        near = far
    return direction * math.inf
