"""Profile-likelihood intervals, for the models that need a numerical search."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from operator import itemgetter

import numpy as np
from scipy.special import stdtrit

from fem_fatigue.arrays import Floats
from fem_fatigue.curves.curve import Curve
from fem_fatigue.curves.fitting.results import Estimate, Interval
from fem_fatigue.curves.fitting.search import OVERSHOOT, Maximum, Quantity
from fem_fatigue.errors import warn

_ENDLESS = 1e15  # cycles
_FEW_FAILURES = 100


class Region:
    """The values of θ that the tests cannot rule out. An interval is a quantity's range in it.

    The region's depth is the one that makes intervals exact in linear regression. It tends to the
    usual χ²/2 as the tests grow in number.
    """

    def __init__(self, maximum: Maximum, confidence: float) -> None:
        self.maximum = maximum
        count, size = maximum.likelihood.count, len(maximum.theta)
        dof = max(count - size + 1, 1)
        self._depth = count / 2 * math.log1p(stdtrit(dof, (1 + confidence) / 2) ** 2 / dof)
        # The region may be bent, so later searches start from the best of its outermost points.
        found = [
            self._climb(itemgetter(index), sign, maximum.theta)[0]
            for index in range(size)
            for sign in (-1, 1)
        ]
        self._corners = [maximum.theta, *found]

    def estimates(self, quantities: Mapping[str, Quantity]) -> dict[str, Estimate]:
        """Return each quantity with its interval, and warn where the intervals are doubtful."""
        found = {name: self.estimate(quantity) for name, quantity in quantities.items()}
        if missing := [name for name, one in found.items() if math.isnan(one.low + one.high)]:
            warn(f"The interval of {', '.join(missing)} was not found: the data hardly fix it.")
        if self.maximum.likelihood.count < _FEW_FAILURES:
            warn(
                f"With fewer than {_FEW_FAILURES} failures this model's intervals are too narrow, "
                "and lives at high reliability may be overstated. Compare with the weibull model."
            )
        return found

    def estimate(self, quantity: Quantity) -> Estimate:
        """Return a quantity with the least and the most that it can be."""
        ends = (self.extreme(quantity, sign) for sign in (-1, 1))
        low, high = (math.nan if theta is None else quantity(theta) for theta in ends)
        return Estimate(quantity(self.maximum.theta), low, high)

    def extreme(self, quantity: Quantity, sign: int, start: Floats | None = None) -> Floats | None:
        """Return the θ with the highest sign · quantity, or None if the search does not settle."""
        starts = self._corners if start is None else [start, *self._corners]
        theta, settled = self._climb(quantity, sign, max(starts, key=lambda t: sign * quantity(t)))
        return theta if settled else None

    def _climb(self, quantity: Quantity, sign: int, start: Floats) -> tuple[Floats, bool]:
        maximum, base = self.maximum, quantity(start)
        moved = (
            maximum.clip(start + step * e) for e in np.eye(len(start)) for step in (-0.01, 0.01)
        )
        if all(sign * (quantity(theta) - base) <= 1e-9 * abs(base) for theta in moved):
            return start, True  # the bounds let it go no further
        slopes = [quantity(maximum.clip(start + 1e-5 * axis)) - base for axis in maximum.axes.T]
        size = math.hypot(*slopes) * 1e5 or 1.0
        best = (0.0, start)  # the best point inside the region that any search has passed

        def loss(theta: Floats) -> float:
            return -sign * (quantity(maximum.clip(theta, OVERSHOOT)) - base) / size

        def room(theta: Floats) -> float:  # the root keeps it near linear far from the maximum
            nonlocal best
            left = math.sqrt(1 + self._depth) - math.sqrt(max(1 + maximum.loss(theta), 1e-12))
            inside = left > -1e-4 and np.allclose(theta, maximum.clip(theta), 0, 1e-5)
            if inside and (maximum.likelihood.margins(theta) > -1e-5).all():
                best = min(best, (loss(theta), theta), key=itemgetter(0))
            return left

        for damping in (1.0, 0.2, 0.2, 0.03, 0.03):  # shorter steps follow a bent ridge better
            before = best[0]
            theta, success = maximum.solve(loss, best[1], damping * maximum.axes, 1e-6, room)
            if success and room(theta) > -1e-4 and loss(theta) < best[0] + 1e-4:
                return theta, True
            if damping < 0.1 and before - best[0] < 1e-3 and best[1] is not maximum.theta:
                return maximum.clip(best[1]), True
        return maximum.clip(best[1]), False


@dataclass(frozen=True)
class ProfileIntervals:
    """The extremes of life and strength over the curves that the tests cannot rule out."""

    region: Region
    curve: Callable[[Floats], Curve]

    def life(self, amplitude: float, reliability: float) -> Interval:
        """Return the interval of the life at a reliability."""

        def log_life(theta: Floats) -> float:
            return _log(min(self.curve(theta).cycles(amplitude, reliability), _ENDLESS))

        def end(sign: int) -> float:
            # An endless life has no gradient, so first go to the extreme of the strength.
            endless = log_life(self.region.maximum.theta) >= math.log(_ENDLESS)
            theta = self._extreme_strength(_ENDLESS, reliability, sign) if endless else None
            if theta is None or log_life(theta) < math.log(_ENDLESS):
                theta = self.region.extreme(log_life, sign, theta)
            if theta is None:
                return math.nan
            life = self.curve(theta).cycles(amplitude, reliability)
            return life if life < _ENDLESS else math.inf

        return end(-1), end(1)

    def strength(self, cycles: float, reliability: float) -> Interval:
        """Return the interval of the strength at a reliability."""
        ends = (self._extreme_strength(cycles, reliability, sign) for sign in (-1, 1))
        low, high = (
            math.nan if theta is None else self.curve(theta).strength(cycles, reliability)
            for theta in ends
        )
        return low, high

    def _extreme_strength(self, cycles: float, reliability: float, sign: int) -> Floats | None:
        def log_strength(theta: Floats) -> float:
            return _log(self.curve(theta).strength(cycles, reliability))

        return self.region.extreme(log_strength, sign)


def _log(value: float) -> float:
    return math.log(min(max(value, 1e-300), 1e300))
