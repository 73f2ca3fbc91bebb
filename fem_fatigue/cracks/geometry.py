"""Cracked bodies: the stress intensity K = Y·σ·√(πa), in MPa√m for a in mm."""

import math
from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass
from typing import Any, overload

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from fem_fatigue.arrays import Floats
from fem_fatigue.cracks.weight_functions import SURFACE_FACTOR, edge_crack, quadrature
from fem_fatigue.curves.samples import sample
from fem_fatigue.errors import InputError, positive

MM = 1e-3  # in metres


class Crack(ABC):
    """A body with a crack whose length is free to grow."""

    @property
    @abstractmethod
    def description(self) -> str:
        """The crack's shape and what it lies in."""

    @property
    @abstractmethod
    def length_range(self) -> tuple[float, float]:
        """The crack lengths that the solution covers, in mm."""

    @property
    @abstractmethod
    def error(self) -> float:
        """How far K may be off within that range, relative."""

    @property
    def _plain_factor(self) -> float:
        """Y of such a crack when it is tiny and the stress is uniform."""
        return SURFACE_FACTOR

    @abstractmethod
    def _factor(self, a: Floats) -> Floats:
        """Return Y for a flat array of lengths in range."""

    def _error_at(self, a: Floats) -> Floats:
        """Return how far K may be off at each of these lengths."""
        return np.full_like(a, self.error)

    @overload
    def intensity(self, length: float, stress: float) -> float: ...
    @overload
    def intensity(self, length: Floats | list[float], stress: float) -> Floats: ...
    def intensity(self, length: Any, stress: float) -> float | Floats:
        """Return K in MPa√m at one crack length in mm, or at many, for a nominal stress in MPa."""
        a = sample("length", np.atleast_1d(length))
        self._check_covers(float(a.min()))
        self._check_covers(float(a.max()))
        k: Floats = self._factor(a) * positive("stress", stress) * np.sqrt(np.pi * a * MM)
        return k if np.ndim(length) else float(k[0])

    def _check_covers(self, length: float) -> None:
        low, high = self.length_range
        if not low * (1 - 1e-9) <= length <= high * (1 + 1e-9):
            raise InputError(
                f"A crack of {length:g} mm is outside {low:g} to {high:g} mm, which is what the "
                f"solution for {self.description} covers. Stay within it, or check the dimensions."
            )


def intensity_error(crack: Crack, lengths: Floats) -> Floats:
    """Return how far K may be off at each length, relative."""
    return crack._error_at(lengths)


@dataclass(frozen=True)
class SmallCrack(Crack):
    """A crack so small against the part that Y is constant: 0.73 for a semicircular one."""

    Y: float

    def __post_init__(self) -> None:
        positive("Y", self.Y)

    @property
    def description(self) -> str:
        """The crack's shape and what it lies in."""
        return f"a crack with Y = {self.Y:g}"

    length_range = (0.0, math.inf)
    error = 0.0

    @property
    def _plain_factor(self) -> float:
        return self.Y

    def _factor(self, a: Floats) -> Floats:
        return np.full_like(a, self.Y)


@dataclass(frozen=True)
class _Plate(Crack):
    width: float

    def __post_init__(self) -> None:
        if not 1e-9 <= positive("width", self.width) <= 1e9:
            raise InputError(f"width = {self.width:g} mm is outside 1e-9 to 1e9. Check its unit.")


@dataclass(frozen=True)
class CentreCrack(_Plate):
    """The M(T) specimen of ASTM E647, under gross stress. The length is half the crack's."""

    error = 0.01
    _plain_factor = 1.0

    @property
    def description(self) -> str:
        """The crack's shape and what it lies in."""
        return f"a centre crack in a plate {self.width:g} mm wide"

    @property
    def length_range(self) -> tuple[float, float]:
        """The half-lengths that the solution covers, in mm."""
        return 0.0, 0.45 * self.width

    def _factor(self, a: Floats) -> Floats:
        factor: Floats = 1 / np.sqrt(np.cos(np.pi * a / self.width))
        return factor


@dataclass(frozen=True)
class CompactCrack(_Plate):
    """The C(T) specimen of ASTM E647. The stress is force / (thickness · width).

    The width and the crack's length are measured from the load line.
    """

    error = 0.005

    @property
    def description(self) -> str:
        """The crack's shape and what it lies in."""
        return f"a compact specimen {self.width:g} mm wide"

    @property
    def length_range(self) -> tuple[float, float]:
        """The crack lengths that the solution covers, in mm."""
        return 0.2 * self.width, 0.95 * self.width

    def _factor(self, a: Floats) -> Floats:
        x = a / self.width
        series: Floats = polyval(x, [0.886, 4.64, -13.32, 14.72, -5.6])
        factor: Floats = (2 + x) / (1 - x) ** 1.5 * series / np.sqrt(np.pi * x)
        return factor


@dataclass(frozen=True)
class EdgeCrack(_Plate):
    """A through crack from one edge of a strip whose ends are free to turn.

    The gross stress is uniform, unless `profile` gives depths from 0 in mm, and at each the
    stress across the crack's plane in the uncracked strip, per unit of nominal stress.
    """

    _: KW_ONLY
    profile: tuple[ArrayLike, ArrayLike] | None = None

    error = 0.02

    def __post_init__(self) -> None:
        super().__post_init__()
        depth, stress = self._profile
        if len(depth) != len(stress) or len(depth) < 2:
            raise InputError("profile needs at least two depths, and one stress for each.")
        if depth[0] != 0 or (np.diff(depth) <= 0).any():
            raise InputError("The profile's depths must rise from 0, the edge. Sort or extend it.")

    @property
    def description(self) -> str:
        """The crack's shape and what it lies in."""
        return f"an edge crack in a strip {self.width:g} mm wide"

    @property
    def length_range(self) -> tuple[float, float]:
        """The crack lengths that the solution and the profile cover, in mm."""
        return 0.0, min(0.7 * self.width, float(self._profile[0][-1]))

    @property
    def _profile(self) -> tuple[Floats, Floats]:
        depth, stress = ([0, self.width], [1, 1]) if self.profile is None else self.profile
        return sample("depths", depth, positive=False), sample("stresses", stress, positive=False)

    def _factor(self, a: Floats) -> Floats:
        column = a[:, None]
        s, weights = quadrature(column)
        loads = np.interp(column - s, *self._profile) * weights
        k = (loads * edge_crack(s, column, self.width)).sum(axis=1)
        factor: Floats = k / np.sqrt(np.pi * a)
        return factor
