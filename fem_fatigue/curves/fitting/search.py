"""Maximum likelihood within bounds, by a numerical search."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from scipy.optimize import minimize

from fem_fatigue.arrays import Floats

Quantity = Callable[[Floats], float]

# Finite differences step slightly past a bound, so a likelihood must hold this far beyond it.
OVERSHOOT = 1e-3


@dataclass(frozen=True)
class Bound:
    """The name that a user knows a searched value by, and the limits of the search."""

    name: str
    low: float
    high: float


class Likelihood(Protocol):
    """A model whose searched values θ are all of order one."""

    bounds: list[Bound]
    count: int

    def __call__(self, theta: Floats) -> float:
        """Return the log-likelihood."""

    def margins(self, theta: Floats) -> Floats:
        """Return what must not be negative, besides the distances from the bounds."""


@dataclass(frozen=True, eq=False)
class Maximum:
    """The best θ that was found."""

    likelihood: Likelihood
    theta: Floats
    value: float
    converged: bool

    @cached_property
    def at_bound(self) -> tuple[str, ...]:
        """The names of the values that are on a bound, or that could be at no cost."""
        names = []
        for index, bound in enumerate(self.likelihood.bounds):
            for end in (bound.low, bound.high):
                moved = np.where(np.arange(len(self.theta)) == index, end, self.theta)
                if abs(self.theta[index] - end) < 1e-5 or abs(self.loss(moved)) < 1e-5:
                    names.append(bound.name)
        if (self.likelihood.margins(self.theta) < 1e-5).any():
            names.append("location")
        return tuple(dict.fromkeys(names))

    def polished(self) -> "Maximum":
        """Search again along the likelihood's own axes, until that gains nothing."""
        best = self
        for _ in range(4):
            theta, success = best.solve(best.loss, best.theta, best.axes, 1e-10)
            gain = -best.loss(theta) if (self.likelihood.margins(theta) > -1e-7).all() else -1.0
            if gain <= 0:
                return Maximum(self.likelihood, best.theta, best.value, success or best.converged)
            best = Maximum(self.likelihood, theta, best.value + gain, success and gain < 1e-4)
            if best.converged:
                break
        return best

    @cached_property
    def axes(self) -> Floats:
        """Directions in θ, each about one standard error long, and no longer than 1."""
        h = 1e-4
        steps, size = h * np.eye(len(self.theta)), len(self.theta)
        hessian = np.zeros((size, size))
        for i in range(size):
            for j in range(i + 1):
                corners = (
                    a * b * self.loss(self.theta + a * steps[i] + b * steps[j])
                    for a in (1, -1)
                    for b in (1, -1)
                )
                hessian[i, j] = sum(corners) / (4 * h * h)
        curvatures, directions = np.linalg.eigh(hessian)
        axes: Floats = directions / np.sqrt(np.clip(np.abs(curvatures), 1, 1e8))
        return axes

    def solve(
        self, loss: Quantity, origin: Floats, axes: Floats, tolerance: float, *limits: Quantity
    ) -> tuple[Floats, bool]:
        """Minimise within the bounds, keeping `limits` above zero. Return θ and the success."""
        low, high = _ends(self.likelihood)

        def slack(u: Floats) -> Floats:
            theta = origin + axes @ u
            margins = self.likelihood.margins(self.clip(theta, OVERSHOOT))
            return np.concatenate([theta - low, high - theta, margins, [f(theta) for f in limits]])

        found = minimize(
            lambda u: loss(origin + axes @ u),
            np.zeros(len(origin)),
            method="SLSQP",
            constraints={"type": "ineq", "fun": slack},
            options={"ftol": tolerance, "maxiter": 50, "eps": 1e-6},
        )
        return self.clip(origin + axes @ np.nan_to_num(found.x)), bool(found.success)

    def loss(self, theta: Floats) -> float:
        """Return how far the log-likelihood at θ lies below the maximum."""
        return self.value - _guarded(self.likelihood, self.clip(theta, OVERSHOOT))

    def clip(self, theta: Floats, beyond: float = 0.0) -> Floats:
        """Return the nearest θ that is no further than this outside the bounds."""
        low, high = _ends(self.likelihood)
        return np.clip(np.nan_to_num(theta), low - beyond, high + beyond)


def maximise(
    likelihood: Likelihood, starts: Iterable[Sequence[float]], *, prefer_inside: bool = False
) -> Maximum:
    """Search from each start and return the best result.

    With `prefer_inside`, a maximum within the bounds beats any on them. That is the usual
    estimate where the likelihood grows without limit toward some degenerate edge.
    """
    low, high = _ends(likelihood)
    found = []
    for start in starts:
        result: Any = minimize(
            lambda theta: -_guarded(likelihood, np.clip(theta, low, high)) / likelihood.count,
            np.clip(start, low, high),
            method="SLSQP",
            bounds=list(zip(low, high, strict=True)),
            constraints={"type": "ineq", "fun": lambda t: np.append(likelihood.margins(t), 1.0)},
            options={"ftol": 1e-10, "maxiter": 200},
        )
        theta = np.clip(result.x, low, high)
        if not (likelihood.margins(theta) > -1e-7).all():
            theta, result.success = np.clip(start, low, high), False
        found.append(Maximum(likelihood, theta, _guarded(likelihood, theta), bool(result.success)))
    inside = [one for one in found if prefer_inside and one.converged and not one.at_bound]
    return max(inside or found, key=lambda one: one.value).polished()


def _ends(likelihood: Likelihood) -> tuple[Floats, Floats]:
    low, high = np.array([(bound.low, bound.high) for bound in likelihood.bounds]).T
    return low, high


def _guarded(likelihood: Likelihood, theta: Floats) -> float:
    with np.errstate(all="ignore"):
        value = likelihood(theta)
    return value if value > -1e100 else -1e100
