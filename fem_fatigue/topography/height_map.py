"""A measured surface on a regular grid: its regions, levelling and material ratio curve."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.legendre import legvander
from numpy.typing import ArrayLike

from fem_fatigue.arrays import Floats
from fem_fatigue.errors import InputError, choice, finite, positive, warn
from fem_fatigue.topography.surface_parameters import SurfaceParameters, height_at, measure

FORM_DEGREES = {"mean": 0, "plane": 1, "quadratic": 2}
SPARSE = 0.25  # the share of missing points above which a region's parameters are doubtful
_FEW = 100
_ROUNDING = 1e-12  # levelling leaves this share of the heights behind on a perfect plane

Pair = tuple[float, float]


@dataclass(frozen=True, eq=False, init=False)
class HeightMap:
    """Heights in µm, NaN where none was measured. x runs along a row and y down the rows.

    `spacing` is the distance between points in µm, one number or (x, y); only regions need it.
    `origin` is the position of the first point.
    """

    heights: Floats
    spacing: Pair | None
    origin: Pair

    def __init__(
        self, heights: ArrayLike, *, spacing: float | Pair | None = None, origin: Pair = (0, 0)
    ) -> None:
        if spacing is not None:
            spacing = _pair("spacing", (spacing, spacing) if np.ndim(spacing) == 0 else spacing)
            positive("spacing", min(spacing))
        object.__setattr__(self, "heights", _grid(heights))
        object.__setattr__(self, "spacing", spacing)
        object.__setattr__(self, "origin", _pair("origin", origin))

    def __repr__(self) -> str:
        rows, columns = self.heights.shape
        return f"HeightMap({columns} × {rows} points, spacing={self.spacing})"

    def circle(self, diameter: float, *, centre: Pair | None = None) -> "HeightMap":
        """Return the part inside a circle, by default about the middle of the map. In µm."""
        radius = positive("diameter", diameter) / 2
        return self._region((radius, radius), centre, disc=True)

    def rectangle(self, width: float, height: float, *, centre: Pair | None = None) -> "HeightMap":
        """Return the part inside a rectangle, by default about the middle of the map. In µm."""
        half = positive("width", width) / 2, positive("height", height) / 2
        return self._region(half, centre, disc=False)

    def levelled(self, form: str = "plane") -> "HeightMap":
        """Return the map less its least-squares form: "mean", "plane" or "quadratic"."""
        return replace(self, heights=_without_form(self.heights, form))

    def parameters(
        self, *, form: str = "plane", peak_ratio: float = 0.1, valley_ratio: float = 0.8
    ) -> SurfaceParameters:
        """Level the map and return its ISO 25178 parameters, from the measured points only.

        The two material ratios part the peaks from the core, and the core from the valleys.
        """
        return measure(self._sorted(form), peak_ratio, valley_ratio)

    def abbott_firestone(self, *, form: str = "plane") -> tuple[Floats, Floats]:
        """Level the map and return material ratios from 0 to 1, and the height at each."""
        ratios = np.linspace(0, 1, 1001)
        return ratios, height_at(self._sorted(form), ratios)

    def _sorted(self, form: str) -> Floats:
        """Return the measured heights, levelled and in rising order."""
        heights = _without_form(self.heights, form).ravel(order="K")
        heights.sort()  # which puts NaN last
        return heights[: np.searchsorted(heights, np.nan)]

    def _region(self, half: Pair, centre: Pair | None, *, disc: bool) -> "HeightMap":
        if self.spacing is None:
            raise InputError(
                "A region needs the distance between points, which this map does not state. "
                "Give spacing (--spacing), or xy_unit (--xy-unit) for an XYZ file."
            )
        rows, columns = self.heights.shape
        x = self.origin[0] + self.spacing[0] * np.arange(columns)
        y = self.origin[1] + self.spacing[1] * np.arange(rows)
        cx, cy = (x.mean(), y.mean()) if centre is None else _pair("centre", centre)
        size = f"{2 * half[0]:g}" if disc else f"{2 * half[0]:g} × {2 * half[1]:g}"
        name = f"{size} µm {'circle' if disc else 'rectangle'} at ({cx:g}, {cy:g})"
        extent = f"The map covers x from {x[0]:g} to {x[-1]:g} and y from {y[0]:g} to {y[-1]:g} µm"

        u, v = (x - cx) / half[0], (y - cy) / half[1]
        edge = 1 + 1e-9
        across, down = np.flatnonzero(abs(u) <= edge), np.flatnonzero(abs(v) <= edge)
        heights = self.heights[np.ix_(down, across)]
        inside = heights.size
        if disc:
            outside = u[across] ** 2 > edge - v[down, None] ** 2
            heights[outside] = np.nan
            inside -= int(np.count_nonzero(outside))
        measured = heights.size - np.count_nonzero(np.isnan(heights))
        if measured < 4 or min(heights.shape) < 2:
            raise InputError(
                f"The {name} is empty or too small: it holds {measured} measured points. "
                f"{extent}, with points {self.spacing[0]:g} µm apart. Move or enlarge the region."
            )
        overhang = (
            (half[0] - min(cx - x[0], x[-1] - cx)) / self.spacing[0],
            (half[1] - min(cy - y[0], y[-1] - cy)) / self.spacing[1],
        )
        if max(overhang) > edge:
            warn(f"The {name} reaches beyond the map, and only the part on it is used. {extent}.")
        if measured < _FEW:
            warn(f"The {name} holds only {measured} points, too few for steady parameters.")
        if measured < (1 - SPARSE) * inside:
            warn(f"{1 - measured / inside:.0%} of the points in the {name} were not measured.")
        return replace(self, heights=heights, origin=(x[across[0]], y[down[0]]))


def _pair(name: str, value: object) -> Pair:
    if not isinstance(value, tuple | list | np.ndarray) or len(value) != 2:
        raise InputError(f"{name} must be two numbers (x, y) in µm, not {value!r}.")
    return finite(name, value[0]), finite(name, value[1])


def _grid(heights: ArrayLike) -> Floats:
    """Return a read-only view of the heights, with masked points as NaN."""
    try:
        grid: Floats = np.ma.filled(np.ma.asarray(heights, dtype=float), np.nan).view()
    except (TypeError, ValueError) as error:
        raise InputError("heights must be numbers, in rows of equal length.") from error
    if grid.ndim != 2 or min(grid.shape) < 2:
        raise InputError(
            f"heights must be a grid of at least 2 × 2 points, not of shape {grid.shape}."
        )
    if np.isinf(grid).any():
        raise InputError("Some heights are infinite. Mark points that were not measured as NaN.")
    if np.isnan(grid).all():
        raise InputError("The map is empty: every point is missing. Check the measurement.")
    grid.flags.writeable = False
    return grid


def _without_form(heights: Floats, form: str) -> Floats:
    """Subtract the least-squares polynomial in x and y.

    Its terms are products of one factor in x and one in y, so the normal equations come from
    matrix products on the grid, and no design matrix with a row per point is needed.
    """
    degree = FORM_DEGREES[choice("form", form, FORM_DEGREES)]
    measured = ~np.isnan(heights)
    i, j = np.array([(i, j) for i in range(degree + 1) for j in range(degree + 1 - i)]).T
    rows, columns = heights.shape
    down = legvander(np.linspace(-1, 1, rows), degree)[:, i]
    across = legvander(np.linspace(-1, 1, columns), degree)[:, j]

    per_row = measured.astype(float) @ (across[:, :, None] * across[:, None]).reshape(columns, -1)
    normal = np.einsum("ra,rb,rab->ab", down, down, per_row.reshape(rows, i.size, i.size))
    moments = ((np.where(measured, heights, 0) @ across) * down).sum(axis=0)
    coefficients, _, rank, _ = np.linalg.lstsq(normal, moments, rcond=1e-14)
    if rank < i.size or np.count_nonzero(measured) <= i.size:
        raise InputError(
            f"The {np.count_nonzero(measured)} measured points are too few, or too nearly in one "
            "line, to level. Use a larger region or a simpler form."
        )
    fitted: Floats = (down * coefficients) @ across.T
    residue = np.subtract(heights, fitted, out=fitted)
    if _largest(residue) <= _ROUNDING * _largest(heights):
        residue[measured] = 0
    return residue


def _largest(heights: Floats) -> float:
    return float(max(np.nanmax(heights), -np.nanmin(heights)))
