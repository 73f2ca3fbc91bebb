"""Height maps from text grids, XYZ lists, NumPy files and instruments, converted to µm."""

import zipfile
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from fem_fatigue.arrays import Floats
from fem_fatigue.errors import InputError, choice, finite, warn
from fem_fatigue.files.heights.columns import MAX_COLUMNS, axes_of, flag_unnamed, take_names
from fem_fatigue.files.heights.header import Header, micrometres
from fem_fatigue.files.heights.instruments import is_instrument_file, read_instrument_file
from fem_fatigue.files.heights.number_grid import NumberGrid, parse_grid
from fem_fatigue.files.heights.xyz import to_grid
from fem_fatigue.files.text import read_text
from fem_fatigue.topography.height_map import HeightMap, Pair

MAX_TEXT_BYTES = 1_000_000_000


@dataclass(frozen=True)
class _Raw:
    """A map in the file's numbers. The scales are µm per unit, where the file states them."""

    heights: Floats
    z_scale: float | None = None
    spacing: Pair | None = None
    x_scale: float | None = None
    y_scale: float | None = None
    origin: Pair = (0.0, 0.0)
    header: Header = field(default_factory=lambda: Header([]))


def read_height_map(
    path: str | Path,
    *,
    unit: str | None = None,
    xy_unit: str | None = None,
    spacing: float | Pair | None = None,
    missing: float | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> HeightMap:
    """Read a height map. A unit that the file does not state must be given.

    `unit` is that of the heights and `xy_unit` that of an XYZ file's positions. `spacing` is in
    µm. `missing` is a number, such as -9999, that stands for a point that was not measured.
    """
    file = Path(path)
    if not file.is_file():
        raise InputError(f"There is no file {path}. Check the path.")
    if file.suffix.lower() in (".npy", ".npz"):
        raw = _from_numbers(_numpy_array(file), file)
    elif is_instrument_file(file):
        raw = _from_instrument(file, unit)
    else:
        marks = {"point": ".", "comma": ","}
        mark = None if decimal is None else marks[choice("decimal mark", decimal, marks)]
        grid = parse_grid(read_text(file, encoding, limit=MAX_TEXT_BYTES), str(path), mark)
        raw = _from_numbers(grid, file)

    stated, lines = raw.header.unit()
    z_scale = _settled(raw.z_scale or stated, unit, f"{path}: the heights")
    if z_scale is None:
        said = "".join(f" {line!r} does not settle it." for line in lines)
        raise InputError(
            f"{path} does not state the unit of its heights.{said} Give it, as in --unit um "
            "(unit='um' in Python). Known units are nm, um, mm, m and in."
        )
    overruled = raw.z_scale not in (None, stated) if stated else not raw.z_scale
    for line in (*(lines if overruled else ()), *raw.header.doubts(raw.heights, z_scale)):
        warn(
            f"{path}: the line {line[:80]!r} was not applied, and each number was read as a height "
            f"in units of {z_scale:g} µm. If that is right, remove the line."
        )
    heights = raw.heights * z_scale
    for marker in (raw.header.gap(), missing):
        if marker is not None:
            heights[np.isclose(raw.heights, finite("missing", marker), rtol=1e-6, atol=0)] = np.nan
    origin = (0.0, 0.0)
    x, y = (_settled(s, xy_unit, f"{path}: the positions") for s in (raw.x_scale, raw.y_scale))
    if spacing is None and raw.spacing and x and y:
        spacing = raw.spacing[0] * x, raw.spacing[1] * y
        origin = raw.origin[0] * x, raw.origin[1] * y
    surface = HeightMap(heights, spacing=spacing, origin=origin)
    _flag_placeholder(surface.heights, z_scale, file)
    return surface


def _settled(stated: float | None, given: str | None, what: str) -> float | None:
    if given is None:
        return stated
    if stated is not None and not np.isclose(stated, micrometres(given), atol=0):
        warn(f"{what} were read in {given}, although the file states another unit.")
    return micrometres(given)


def _from_instrument(file: Path, unit: str | None) -> _Raw:
    heights, spacing = read_instrument_file(file)
    if file.suffix.lower() == ".tmd":
        if unit is None:
            warn(
                f"{file}: a TMD file names no unit. It was read in µm, but many hold mm. "
                "Confirm that with --unit um, or give --unit mm."
            )
        scale = micrometres(unit or "um")
        return _Raw(heights, scale, spacing, scale, scale)
    if unit is not None:
        raise InputError(f"{file} states its own units. Leave out --unit {unit}.")
    return _Raw(heights, 1.0, spacing, 1.0, 1.0)


def _numpy_array(file: Path) -> NumberGrid:
    try:
        with file.open("rb") as stream:
            stored = np.load(stream, allow_pickle=False)
            arrays = {"z": stored} if isinstance(stored, np.ndarray) else dict(stored)
    except (ValueError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(f"{file} is not a NumPy array. Save it with numpy.save.") from error
    grids = {k: a for k, a in arrays.items() if np.ndim(a) == 2 and a.dtype.kind in "fiu"}
    found = [name for name in grids if name.lower() in ("z", "height", "heights")] or list(grids)
    if len(found) != 1:
        raise InputError(
            f"{file} holds {len(found)} two-dimensional arrays of real numbers. "
            "Save one, or name the right one 'heights'."
        )
    remarks = [f"{name}: {value}" for name, value in arrays.items() if np.ndim(value) == 0]
    return NumberGrid([f"Channel: {found[0]}", *remarks], np.asarray(grids[found[0]], dtype=float))


def _from_numbers(grid: NumberGrid, file: Path) -> _Raw:
    """Tell a list of points from a grid of heights, and read the spacing in the header."""
    header = Header(grid.header)
    raw = _from_list(grid.values, header, file)
    if raw is None:
        _flag_spacer_rows(grid.values, file)
        raw = _Raw(_without_axes(grid.values, file), header=header)
        if len(grid.blocks) > 1 and len(set(grid.blocks)) == 1:
            warn(
                f"{file} has {len(grid.blocks)} blocks of {grid.blocks[0]} rows, which were read "
                "as one map. If they are separate maps or channels, keep only one."
            )
        for line in header.other_shapes(raw.heights.shape):
            rows, columns = raw.heights.shape
            warn(
                f"{file} states {line!r}, but has {rows} rows of {columns}. Check that it is whole."
            )
    if not (raw.x_scale and raw.y_scale) and (spacing := header.spacing(*raw.heights.shape)):
        return _Raw(raw.heights, raw.z_scale, spacing, 1.0, 1.0, header=header)
    return raw


def _from_list(values: Floats, header: Header, file: Path) -> _Raw | None:
    """Return the map that the rows are the points of, or None if they are rows of heights."""
    rows, columns = values.shape
    names = take_names(header.lines, values) if columns >= 3 else []
    tall = rows > 3 * columns and not header.length("width")
    must_be_list = names or (columns <= MAX_COLUMNS and (tall or file.suffix.lower() == ".xyz"))
    axes = axes_of(names, values, str(file)) if names else []
    grid = None
    if columns >= 3 and (must_be_list or (columns == 3 and rows > 3)):
        grid = to_grid(values[:, [axis.index for axis in axes] or [0, 1, 2]], str(file))
    elif columns >= 3 and tall:  # so many columns are a list only if the first two fill a grid
        with suppress(InputError):
            grid = to_grid(values[:, :3], str(file))
        grid = grid if grid and rows > 0.7 * grid.heights.size else None
    if grid:
        if not names:
            flag_unnamed(header.lines, values, str(file))
        x, y, z = [axis.scale for axis in axes] or [None] * 3
        return _Raw(grid.heights, z, grid.spacing, x, y, grid.origin, header)
    if must_be_list:
        raise InputError(
            f"{file} has {columns} columns and {rows:,} rows, but they are not x, y and z on a "
            "regular grid. Resample a point cloud to a grid first; a single profile has no "
            "areal parameters."
        )
    return None


def _without_axes(values: Floats, file: Path) -> Floats:
    """Drop a first row and column of positions, which an empty corner gives away."""
    if min(values.shape) < 5:
        return values
    row, column = _counts_up(values[0, 1:]), _counts_up(values[1:, 0])
    if row and column and np.isnan(values[0, 0]):
        return values[1:, 1:]
    for name, first, second in (("row", row, values[1, 1:]), ("column", column, values[1:, 1])):
        if first and not _counts_up(second):
            warn(
                f"{file}: the first {name} rises in equal steps, as positions do, but was read as "
                "heights. If it holds positions, remove it."
            )
    return values


def _flag_spacer_rows(values: Floats, file: Path) -> None:
    """Warn if whole rows are the only gaps, as when a spreadsheet has empty rows for looks."""
    gaps = np.count_nonzero(np.isnan(values), axis=1)
    empty = np.count_nonzero(gaps == values.shape[1])
    if 0 < empty == np.count_nonzero(gaps) < len(values):
        warn(
            f"{file}: {empty} rows have no values, and were kept as lines that were not measured. "
            "If they are only spacers, remove them."
        )


def _counts_up(values: Floats) -> bool:
    steps = np.diff(values)
    return bool(steps.mean() != 0 and np.ptp(steps) < 0.05 * abs(steps.mean()))


def _flag_placeholder(heights: Floats, scale: float, file: Path) -> None:
    """Warn if the lowest or highest value stands so far apart that it must mark gaps."""
    if heights.size < 100:
        return
    low, high = float(np.nanmin(heights)), float(np.nanmax(heights))
    between = (heights > low) & (heights < high)
    next_low = heights.min(where=between, initial=np.inf)
    next_high = heights.max(where=between, initial=-np.inf)
    spread = next_high - next_low
    suspects = [(low, next_low - low > spread > 0), (high, high - next_high > spread > 0)]
    zeros = np.count_nonzero(heights == 0)
    if zeros > heights.size / 50:  # quantised heights repeat too, but then so do their neighbours
        nearest = np.abs(heights).min(where=(heights != 0) & ~np.isnan(heights), initial=np.inf)
        suspects.append((0.0, zeros > 20 * np.count_nonzero(np.abs(heights) == nearest) > 0))
    for value in {value for value, suspect in suspects if suspect}:
        warn(
            f"{file}: the value {value / scale:.7g}, at {np.count_nonzero(heights == value):,} "
            "points, stands apart from the rest but was read as a height. If it marks points "
            f"that were not measured, give --missing {value / scale:.7g}."
        )
