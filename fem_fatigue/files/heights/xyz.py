"""Lists of x, y, z points, put back on the grid on which they were measured."""

from dataclasses import dataclass

import numpy as np

from fem_fatigue.arrays import Floats, Ints
from fem_fatigue.errors import InputError

_MAX_GAPS = 20  # grid points per listed point; beyond it the points are a cloud, not a grid


@dataclass(frozen=True)
class Gridded:
    """Heights with their spacing and first position, all in the units of the points."""

    heights: Floats
    spacing: tuple[float, float]
    origin: tuple[float, float]


def to_grid(points: Floats, source: str) -> Gridded | None:
    """Return the grid that points in any order lie on, or None if there is none."""
    placed = np.isfinite(points[:, :2]).all(axis=1)
    lost = np.flatnonzero(~placed & ~np.isnan(points[:, 2]))
    points = points[placed]
    across, down = _axis(points[:, 0]), _axis(points[:, 1])
    if across is None or down is None:
        return None
    (column, x0, dx), (row, y0, dy) = across, down
    shape = int(row.max()) + 1, int(column.max()) + 1
    if shape[0] * shape[1] > _MAX_GAPS * len(points) or len(points) <= max(shape):
        return None
    if lost.size:
        raise InputError(f"{source}: point {lost[0] + 1} has no x or no y. Correct or remove it.")
    cell = row * shape[1] + column
    counts = np.bincount(cell)
    if counts.max() > 1:
        x, y = points[np.argmax(cell == counts.argmax()), :2]
        raise InputError(f"{source} lists the point x = {x:g}, y = {y:g} twice. Keep one height.")
    heights = np.full(shape, np.nan)
    heights.flat[cell] = points[:, 2]
    return Gridded(heights, (dx, dy), (x0, y0))


def _axis(values: Floats) -> tuple[Ints, float, float] | None:
    """Return each value's index, the first value and the step, allowing for rounded digits."""
    distinct = np.unique(values)
    gaps = np.diff(distinct)
    if not gaps.size:
        return None
    gaps = gaps[gaps > 1e-6 * gaps.max()]
    span = float(distinct[-1] - distinct[0])
    step = span / float(np.rint(gaps / np.quantile(gaps, 0.5, method="lower")).sum())
    position = (values - distinct[0]) / step
    index = np.rint(position)
    if np.abs(position - index).max() > 0.2:
        return None
    return index.astype(np.int64), float(distinct[0]), step
