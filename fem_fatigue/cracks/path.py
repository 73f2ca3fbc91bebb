"""Crack length measured against cycles, and the growth rates that follow from it."""

import numbers
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from fem_fatigue.arrays import Floats
from fem_fatigue.curves.samples import sample
from fem_fatigue.errors import InputError, choice, finite, positive, warn

RATE_METHODS = ("secant", "polynomial")


@dataclass(frozen=True, eq=False)
class GrowthRates:
    """da/dN in mm per cycle, at crack lengths in mm and at these cycles."""

    cycles: Floats
    length: Floats
    rate: Floats


@dataclass(frozen=True, eq=False, init=False)
class CrackPath:
    """One specimen's crack lengths in mm, at a constant stress range in MPa and stress ratio."""

    cycles: Floats
    length: Floats
    stress_range: float | None
    stress_ratio: float | None
    name: str

    def __init__(
        self,
        cycles: ArrayLike,
        length: ArrayLike,
        *,
        stress_range: float | None = None,
        stress_ratio: float | None = None,
        name: str = "",
    ) -> None:
        n, a = sample("cycles", cycles, positive=False), sample("length", length, positive=False)
        object.__setattr__(self, "name", name)
        if len(n) != len(a) or len(n) < 2:
            raise InputError(
                f"{self._label} has {len(n)} cycle counts and {len(a)} lengths. "
                "Give at least two readings, each with both."
            )
        if fault := first_fault(n, a):
            raise InputError(f"{self._label}, reading {fault[0] + 1}: {fault[2]}")
        if stress_range is not None:
            stress_range = positive("stress_range", stress_range)
        n.flags.writeable = a.flags.writeable = False
        object.__setattr__(self, "cycles", n)
        object.__setattr__(self, "length", a)
        object.__setattr__(self, "stress_range", stress_range)
        object.__setattr__(
            self, "stress_ratio", None if stress_ratio is None else checked_ratio(stress_ratio)
        )

    def rates(self, method: str = "secant", *, points: int = 7) -> GrowthRates:
        """Return the growth rates by one of the two methods of ASTM E647.

        "secant" takes the slope between neighbours, at their mean length. "polynomial" fits a
        parabola to each run of `points` readings and takes its length and slope at the middle one.
        """
        n, a = self.cycles, self.length
        if choice("rate method", method, RATE_METHODS) == "secant":
            return GrowthRates((n[1:] + n[:-1]) / 2, (a[1:] + a[:-1]) / 2, np.diff(a) / np.diff(n))
        if not isinstance(points, numbers.Integral) or points not in (3, 5, 7, 9):
            raise InputError(f"points must be 3, 5, 7 or 9, not {points}.")
        if len(n) < points:
            raise InputError(
                f"{self._label} has {len(n)} readings, and the polynomial needs {points}. "
                "Use fewer points, or the secant method."
            )
        runs, lengths = sliding_window_view(n, points), sliding_window_view(a, points)
        middle, span = runs[:, points // 2], runs[:, -1] - runs[:, 0]
        powers = ((runs - middle[:, None]) / span[:, None])[:, :, None] ** np.arange(3)
        value, slope, _ = np.einsum("rij,rj->ir", np.linalg.pinv(powers), lengths)
        still = lengths[:, -1] == lengths[:, 0]
        return GrowthRates(middle, value, np.where(still, 0, slope / span))

    def cycles_at(self, length: float) -> float:
        """Return the cycles at which the crack first had this length, between its readings."""
        a = self.length
        if not a[0] <= finite("length", length) <= a[-1]:
            raise InputError(
                f"{self._label} was measured from {a[0]:g} to {a[-1]:g} mm, not at {length:g} mm."
            )
        after = int(np.searchsorted(a, length))
        around = slice(max(after - 1, 0), after + 1)
        return float(np.interp(length, a[around], self.cycles[around]))

    @property
    def _label(self) -> str:
        return f"Specimen {self.name}" if self.name else "The crack path"


@dataclass(frozen=True, eq=False)
class PooledRates:
    """The rates above zero of several specimens, each with its stress range and ratio (or NaN)."""

    length: Floats
    rate: Floats
    stress_range: Floats
    stress_ratio: Floats


def pool(paths: list[CrackPath], method: str, points: int) -> PooledRates:
    """Gather the rates for a fit in logarithms, which cannot take a crack that stood still."""
    if not paths:
        raise InputError("There are no crack paths to fit. Give at least one.")
    rows = []
    for path in paths:
        if path.stress_range is None:
            raise InputError(
                f"{path._label} has no stress range. Give stress_range (--stress-range), "
                "or a 'stress range' column."
            )
        rates = path.rates(method, points=points)
        stress_ratio = np.nan if path.stress_ratio is None else path.stress_ratio
        rows.append(np.broadcast_arrays(rates.length, rates.rate, path.stress_range, stress_ratio))
    table = np.hstack(rows)
    growing = (table[1] > 0) & (table[0] > 0)
    if not growing.all():
        warn(
            f"{np.count_nonzero(~growing)} of {growing.size} growth rates are zero or less and "
            "were left out of the fit, so the law ignores the cycles in which a crack stood still."
        )
    return PooledRates(*table[:, growing])


def first_fault(cycles: Floats, length: Floats) -> tuple[int, str, str] | None:
    """Return the first impossible reading: its index, "cycles" or "length", and what is wrong."""
    for name, values in (("cycles", cycles), ("length", length)):
        if (values < 0).any():
            index = int(np.argmax(values < 0))
            return index, name, f"{values[index]:g} is negative. Correct or remove the reading."
    if (back := np.flatnonzero(np.diff(cycles) <= 0)).size:
        i = int(back[0])
        problem = f"the cycles are out of order, as {cycles[i + 1]:,.10g} follows {cycles[i]:,.10g}"
        remedy = "Sort the readings, remove a repeat, or mark each specimen's readings as its own."
        return i + 1, "cycles", f"{problem}. {remedy}"
    if (back := np.flatnonzero(np.diff(length) < 0)).size:
        i = int(back[0])
        problem = f"the crack shrinks from {length[i]:g} to {length[i + 1]:g} mm"
        return i + 1, "length", f"{problem}. Correct or remove one of the two readings."
    return None


def checked_ratio(stress_ratio: float) -> float:
    """Return R, the least stress over the greatest, if a crack can grow under it."""
    if finite("stress_ratio", stress_ratio) >= 1:
        raise InputError(
            f"stress_ratio, the least stress over the greatest, must be below 1, not "
            f"{stress_ratio:g}."
        )
    return float(stress_ratio)
