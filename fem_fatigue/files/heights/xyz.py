"""Lists of x, y, z points, put back on the grid on which they were measured."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from fem_fatigue.arrays import Floats, Ints
from fem_fatigue.errors import InputError

_MAX_GAPS = 20  # grid points per listed point; beyond it the points are a cloud, not a grid
_JITTER = 0.2  # how far a point may lie from its place, in steps


@dataclass(frozen=True)
class Gridded:
    """Heights with their spacing and first position, all in the units of the points."""

    heights: Floats
    spacing: tuple[float, float]
    origin: tuple[float, float]


@dataclass(frozen=True, order=True)
class _Axis:
    first: float
    step: float
    count: int

    def index(self, values: Floats) -> Ints:
        return np.asarray(np.rint((values - self.first) / self.step), np.int64)


def to_grid(points: Floats, source: str) -> Gridded | None:
    """Return the coarsest grid that points in any order lie on, or None if there is none."""
    placed = np.isfinite(points[:, :2]).all(axis=1)
    lost = np.flatnonzero(~placed & ~np.isnan(points[:, 2]))
    points = points[placed]
    grids = [
        (across, down)
        for across, down in product(_axes(points[:, 0]), _axes(points[:, 1]))
        if max(across.count, down.count) < len(points) >= across.count * down.count / _MAX_GAPS
    ]
    if not grids:
        return None
    if lost.size:
        raise InputError(f"{source}: point {lost[0] + 1} has no x or no y. Correct or remove it.")
    for across, down in sorted(grids, key=lambda pair: pair[0].count * pair[1].count):
        cell = down.index(points[:, 1]) * across.count + across.index(points[:, 0])
        counts = np.bincount(cell)
        if counts.max() == 1:
            heights = np.full((down.count, across.count), np.nan)
            heights.flat[cell] = points[:, 2]
            return Gridded(heights, (across.step, down.step), (across.first, down.first))
    x, y = points[np.argmax(cell == counts.argmax()), :2]
    raise InputError(f"{source} lists the point x = {x:g}, y = {y:g} twice. Keep one height.")


def _axes(values: Floats) -> list[_Axis]:
    """Return each row of equal steps that the values lie on, but for rounding or jitter."""
    distinct = np.unique(values)
    gaps = np.diff(distinct)
    found = set()
    for share in (0.4, 0.1, 0.03, 0.01, 1e-3, 1e-6) if gaps.size else ():
        starts = np.append(0, np.flatnonzero(gaps > share * gaps.max()) + 1)
        lines = np.add.reduceat(distinct, starts) / np.diff(starts, append=distinct.size)
        steps = np.diff(lines)
        count = int(np.rint(steps / np.quantile(steps, 0.5, method="lower")).sum())
        axis = _Axis(float(lines[0]), float(lines[-1] - lines[0]) / count, count + 1)
        off = (distinct - axis.first) / axis.step - axis.index(distinct)
        if np.abs(off).max() <= _JITTER:
            found.add(axis)
    return sorted(found)
