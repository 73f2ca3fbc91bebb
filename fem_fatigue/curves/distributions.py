"""Distributions of one positive quantity, such as the life at one stress."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fem_fatigue.arrays import Floats
from fem_fatigue.errors import choice, fraction

_FAMILIES = ("weibull", "lognormal", "gamma", "mixed-weibull")


@dataclass(frozen=True)
class Distribution:
    """A fitted or published distribution. Its parameters depend on its family.

    weibull: shape, scale and optionally location. lognormal: mu and sigma of the natural
    logarithm. gamma: shape and scale. mixed-weibull: weight (of the first component), shape1,
    scale1, shape2 and scale2.
    """

    family: str
    parameters: Mapping[str, float]

    def __post_init__(self) -> None:
        choice("distribution", self.family, _FAMILIES)

    @property
    def mean(self) -> float:
        """The expected value."""
        return float(sum(weight * part.mean() for weight, part in self._parts()))

    @property
    def std(self) -> float:
        """The standard deviation."""
        mean = self.mean
        return math.sqrt(sum(w * (p.var() + (p.mean() - mean) ** 2) for w, p in self._parts()))

    def cdf(self, values: ArrayLike) -> Floats:
        """Return the probability of a result at or below each value."""
        with np.errstate(over="ignore"):
            total: Floats = np.sum([w * part.cdf(values) for w, part in self._parts()], axis=0)
        return total

    def pdf(self, values: ArrayLike) -> Floats:
        """Return the probability density at each value."""
        total: Floats = np.sum([w * part.pdf(values) for w, part in self._parts()], axis=0)
        return total

    def quantile(self, probability: float) -> float:
        """Return the value that this share of results stays below."""
        from scipy.optimize import brentq

        fraction("probability", probability)
        ends = sorted(float(part.ppf(probability)) for _, part in self._parts())
        if math.isclose(ends[0], ends[-1]):
            return ends[0]
        low, high = ends[0] / 2, ends[-1] * 2
        return float(brentq(lambda x: self.cdf(x) - probability, low, high, xtol=1e-15))

    def _parts(self) -> list[tuple[float, Any]]:
        """Return the weight and SciPy's distribution of each component."""
        from scipy import stats  # slow to load, and a curve fit does without it

        p = self.parameters
        if self.family == "weibull":
            return [(1.0, stats.weibull_min(p["shape"], p.get("location", 0.0), p["scale"]))]
        if self.family == "lognormal":
            return [(1.0, stats.lognorm(p["sigma"], scale=math.exp(p["mu"])))]
        if self.family == "gamma":
            return [(1.0, stats.gamma(p["shape"], scale=p["scale"]))]
        return [
            (p["weight"], stats.weibull_min(p["shape1"], scale=p["scale1"])),
            (1 - p["weight"], stats.weibull_min(p["shape2"], scale=p["scale2"])),
        ]
