"""A median S-N curve through given points."""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fem_fatigue.curves.curve import Curve, median_only, power_of_ten
from fem_fatigue.curves.samples import sample
from fem_fatigue.errors import InputError


@dataclass(frozen=True, init=False)
class TabulatedCurve(Curve):
    """A median curve through points, straight in logarithms between them and beyond both ends.

    Two equal amplitudes at the end are a fatigue limit. `points` holds (cycles, amplitude).
    """

    points: tuple[tuple[float, float], ...]

    def __init__(
        self, *, cycles: ArrayLike, amplitudes: ArrayLike, stress_ratio: float | None = None
    ) -> None:
        lives, stresses = sample("cycles", cycles), sample("amplitudes", amplitudes)
        if len(lives) != len(stresses) or len(lives) < 2:
            raise InputError(
                f"There are {len(stresses)} amplitudes for {len(lives)} lives. Give two or more "
                "points, with one of each."
            )
        order = np.argsort(lives)
        lives, stresses = lives[order], stresses[order]
        wrong = (np.diff(lives) == 0) | (np.diff(stresses) > 0)
        if wrong.any() or stresses[0] == stresses[-1]:
            k = int(wrong.argmax())
            raise InputError(
                f"The amplitude must fall as life rises, but it is {stresses[k]:g} MPa at "
                f"{lives[k]:g} cycles and {stresses[k + 1]:g} at {lives[k + 1]:g}. For single "
                "tests, use fit_curve."
            )
        points = tuple(zip(lives.tolist(), stresses.tolist(), strict=True))
        object.__setattr__(self, "points", points)
        (first, top), (last, bottom) = points[0], points[-1]
        super().__init__(
            tested_amplitudes=(bottom, top), tested_cycles=(first, last), stress_ratio=stress_ratio
        )

    def cycles(self, amplitude: float, reliability: float = 0.5) -> float:
        """Return the median life, which is infinite below a fatigue limit."""
        median_only(reliability)
        return life_on(*self._logs(), self._log_amplitude(amplitude))

    def strength(self, cycles: float, reliability: float = 0.5) -> float:
        """Return the amplitude whose median life is this many cycles."""
        median_only(reliability)
        return power_of_ten(along(*self._logs(), self._log_cycles(cycles)))

    def _logs(self) -> tuple[list[float], list[float]]:
        return [math.log10(n) for n, _ in self.points], [math.log10(s) for _, s in self.points]


def along(xs: Sequence[float], ys: Sequence[float], x: float) -> float:
    """Return y on the broken line through points, carried on straight. The first of equals wins."""
    k = min(max(bisect.bisect_left(xs, x), 1), len(xs) - 1)
    if xs[k] == xs[k - 1]:
        return ys[k - 1] if x == xs[k] else math.copysign(math.inf, x - xs[k])
    return ys[k - 1] + (ys[k] - ys[k - 1]) * (x - xs[k - 1]) / (xs[k] - xs[k - 1])


def life_on(lives: Sequence[float], strengths: Sequence[float], amplitude: float) -> float:
    """Return the life at which a broken line first falls to an amplitude. All three are log10."""
    return power_of_ten(along([-strength for strength in strengths], lives, -amplitude))
