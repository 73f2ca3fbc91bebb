"""Log-log lines with scatter about them: the Weibull and the lognormal S-N field."""

import math
from dataclasses import dataclass
from functools import lru_cache
from statistics import NormalDist

from fem_fatigue.curves.curve import Curve, check_line, power_of_ten
from fem_fatigue.errors import InputError, finite, fraction, positive


@dataclass(frozen=True)
class LognormalCurve(Curve):
    """log10 N is normal about intercept + slope · log10 S, with standard deviation `sigma`."""

    slope: float
    intercept: float
    sigma: float

    def __post_init__(self) -> None:
        super().__post_init__()
        check_line(self.slope, self.intercept)
        if finite("sigma", self.sigma) < 0:
            raise InputError(f"sigma must not be negative, but it is {self.sigma:g}.")

    def cycles(self, amplitude: float, reliability: float = 0.5) -> float:
        """Return the life that this share of parts reaches."""
        height = self._intercept(reliability)
        return power_of_ten(height + self.slope * self._log_amplitude(amplitude))

    def strength(self, cycles: float, reliability: float = 0.5) -> float:
        """Return the amplitude that this share of parts survives for this many cycles."""
        height = self._intercept(reliability)
        return power_of_ten((self._log_cycles(cycles) - height) / self.slope)

    def _intercept(self, reliability: float) -> float:
        deviate = NormalDist().inv_cdf(fraction("reliability", reliability))
        return self.intercept - self.sigma * deviate


@dataclass(frozen=True)
class WeibullCurve(Curve):
    """Reliability is exp(−((N − location) / scale)^shape), where `shape` is that of life.

    log10 scale = intercept + slope · log10 S. The location, a life that every part reaches, is
    zero unless given in the same way by `location_slope` and `location_intercept`.
    """

    slope: float
    intercept: float
    shape: float
    location_slope: float | None = None
    location_intercept: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_line(self.slope, self.intercept)
        positive("shape", self.shape)
        if (self.location_slope is None) != (self.location_intercept is None):
            raise InputError("Give both location_slope and location_intercept, or neither.")
        if self.location_slope is not None:
            finite("location_intercept", self.location_intercept)
            if finite("location_slope", self.location_slope) > 0:
                raise InputError(
                    f"location_slope must not be positive, but it is {self.location_slope:g}: "
                    "life falls with stress."
                )

    def cycles(self, amplitude: float, reliability: float = 0.5) -> float:
        """Return the life that this share of parts reaches."""
        height, x = self._intercept(reliability), self._log_amplitude(amplitude)
        return self._location(x) + power_of_ten(height + self.slope * x)

    def strength(self, cycles: float, reliability: float = 0.5) -> float:
        """Return the amplitude that this share of parts survives for this many cycles."""
        height = self._intercept(reliability)
        x = (self._log_cycles(cycles) - height) / self.slope
        if self.location_slope is None:
            return power_of_ten(x)
        return _located_strength(self, cycles, height, x)

    def _intercept(self, reliability: float) -> float:
        hazard = -math.log(fraction("reliability", reliability))
        return self.intercept + math.log10(hazard) / self.shape

    def _location(self, log_amplitude: float) -> float:
        if self.location_slope is None or self.location_intercept is None:
            return 0.0
        return power_of_ten(self.location_intercept + self.location_slope * log_amplitude)


@lru_cache(maxsize=2048)  # a sweep asks every case for the same lives
def _located_strength(curve: WeibullCurve, cycles: float, height: float, x: float) -> float:
    low, high = x, x + 300  # the location only adds life, so the strength is above x
    if curve._location(high) >= cycles:
        return math.inf
    for _ in range(62):
        x = (low + high) / 2
        life = curve._location(x) + power_of_ten(height + curve.slope * x)
        low, high = (x, high) if life > cycles else (low, x)
    return power_of_ten(x)


def failed_share(curve: WeibullCurve, amplitude: float, cycles: float) -> float:
    """Return one less the reliability, without losing the digits of a tiny share."""
    x = curve._log_amplitude(amplitude)
    beyond = positive("cycles", cycles) - curve._location(x)
    if beyond <= 0:
        return 0.0
    log_hazard = curve.shape * (math.log10(beyond) - curve.intercept - curve.slope * x)
    return -math.expm1(-(10 ** min(log_hazard, 3)))
