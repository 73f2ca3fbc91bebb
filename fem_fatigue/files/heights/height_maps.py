"""Height maps from text grids, XYZ lists, NumPy files and instruments, converted to µm."""

import re
import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fem_fatigue.arrays import Floats
from fem_fatigue.errors import InputError, choice, finite, warn
from fem_fatigue.files.heights.instruments import is_instrument_file, read_instrument_file
from fem_fatigue.files.heights.number_grid import parse_grid
from fem_fatigue.files.heights.xyz import to_grid
from fem_fatigue.files.tables import numerals, units
from fem_fatigue.files.text import read_text
from fem_fatigue.topography.height_map import HeightMap, Pair

MAX_TEXT_BYTES = 1_000_000_000
_MAX_XYZ_COLUMNS = 9  # x, y and z may be followed by an intensity, a colour or a normal

_HEIGHT_UNIT = re.compile(
    r"(?:(?:value|height|z|data)[ _-]?)?units?(?: of heights?)?\W+(\w+)\W*"
    r"|(?:heights?|z|values)(?: in | ?[(\[])(\w+)\W*",
    re.I,
)
_LENGTH = r"[\s:=,;\"]+([\d.,]*\d(?:e[+-]?\d+)?)[\s,;\"]*([^\W\d]+)\W*"
_AXIS = re.compile(r"(?<![^\W_])([xyz])(?![^\W_])(?:[ _/]*[(\[]?([^\W\d_xyz]+)[)\]]?)?", re.I)


@dataclass(frozen=True)
class _Raw:
    """A map in the file's numbers. The scales are µm per unit, where the file states them."""

    heights: Floats
    z_scale: float | None = None
    spacing: Pair | None = None
    xy_scale: float | None = None
    origin: Pair = (0.0, 0.0)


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
        raw = _from_numbers(_numpy_array(file), [], file)
    elif is_instrument_file(file):
        raw = _from_instrument(file, unit)
    else:
        marks = {"point": ".", "comma": ","}
        mark = None if decimal is None else marks[choice("decimal mark", decimal, marks)]
        grid = parse_grid(read_text(file, encoding, limit=MAX_TEXT_BYTES), str(path), mark)
        raw = _from_numbers(grid.values, grid.header, file)

    z_scale = _settled(raw.z_scale, unit, f"{path}: the heights")
    if z_scale is None:
        raise InputError(
            f"{path} does not state the unit of its heights. Give it, as in --unit um "
            "(unit='um' in Python). Known units are nm, um, mm, m and in."
        )
    heights = raw.heights * z_scale
    if missing is not None:
        heights[np.isclose(raw.heights, finite("missing", missing), rtol=1e-6, atol=0)] = np.nan
    origin = (0.0, 0.0)
    xy_scale = _settled(raw.xy_scale, xy_unit, f"{path}: the positions")
    if spacing is None and raw.spacing and xy_scale:
        spacing = raw.spacing[0] * xy_scale, raw.spacing[1] * xy_scale
        origin = raw.origin[0] * xy_scale, raw.origin[1] * xy_scale
    surface = HeightMap(heights, spacing=spacing, origin=origin)
    _flag_placeholder(surface.heights, z_scale, file)
    return surface


def micrometres(unit: str) -> float:
    """Return how many µm a unit of length is."""
    return 1e3 * units.named_unit("length", unit).factor


def _scale(word: str | None) -> float | None:
    """Return the µm in a unit that a header names, or None if the word is no unit of length."""
    try:
        return micrometres(word) if word else None
    except InputError:
        return None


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
                f"{file}: a TMD file names no unit. It was read in µm, as surfalize reads it. "
                "Confirm that with --unit um, or give --unit mm if your instrument writes mm."
            )
        scale = micrometres(unit or "um")
        return _Raw(heights, scale, spacing, scale)
    if unit is not None:
        raise InputError(f"{file} states its own units. Leave out --unit {unit}.")
    return _Raw(heights, 1.0, spacing, 1.0)


def _numpy_array(file: Path) -> Floats:
    try:
        with file.open("rb") as stream:
            stored = np.load(stream, allow_pickle=False)
            arrays = {"z": stored} if isinstance(stored, np.ndarray) else dict(stored)
    except (ValueError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(f"{file} is not a NumPy array. Save it with numpy.save.") from error
    grids = {k: a for k, a in arrays.items() if np.ndim(a) == 2 and a.dtype.kind in "fiu"}
    named = [a for name, a in grids.items() if name.lower() in ("z", "height", "heights")]
    found = named or list(grids.values())
    if len(found) != 1:
        raise InputError(
            f"{file} holds {len(found)} two-dimensional arrays of real numbers. "
            "Save one, or name the right one 'heights'."
        )
    return np.asarray(found[0], dtype=float)


def _from_numbers(values: Floats, header: list[str], file: Path) -> _Raw:
    """Tell a list of points from a grid of heights, and read the units in the header."""
    lines = [numerals.plain(line).lstrip('#%/!" \t') for line in header]
    stated = (match[1] or match[2] for line in lines if (match := _HEIGHT_UNIT.fullmatch(line)))
    z_scale = next(filter(None, map(_scale, stated)), None)
    width, height = _stated_length(lines, "width"), _stated_length(lines, "height")
    axes = _named_axes(lines)
    rows, columns = values.shape
    narrow = columns <= _MAX_XYZ_COLUMNS
    declared = narrow and (bool(axes) or file.suffix.lower() == ".xyz")
    must_be_list = declared or (narrow and rows > 3 * columns and not width)

    raw = None
    if columns >= 3 and (must_be_list or (columns == 3 and rows > 3)):
        order = [list(axes).index(name) for name in "xyz"] if axes else [0, 1, 2]
        if grid := to_grid(values[:, order], str(file)):
            xy_scale = axes["x"] if axes and axes["x"] == axes["y"] else None
            raw = _Raw(grid.heights, axes.get("z") or z_scale, grid.spacing, xy_scale, grid.origin)
    if raw is None and must_be_list:
        raise InputError(
            f"{file} has {columns} columns and {rows:,} rows, but they are not x, y and z on a "
            "regular grid. Resample a point cloud to a grid first; a single profile has no "
            "areal parameters."
        )
    if raw is None:
        _flag_spacer_rows(values, file)
        raw = _Raw(_without_axes(values, file), z_scale)
    if raw.xy_scale:
        return raw
    if width and height:
        rows, columns = raw.heights.shape
        return _Raw(raw.heights, raw.z_scale, (width / columns, height / rows), 1.0)
    if step := _stated_length(lines, "xy calibration|pixel size|spacing|step"):
        return _Raw(raw.heights, raw.z_scale, (step, step), 1.0)
    return raw


def _stated_length(lines: list[str], names: str) -> float | None:
    """Return, in µm, the length on a line such as "Width: 10.00 µm"."""
    for line in lines:
        match = re.fullmatch(f"(?:{names}){_LENGTH}", line, re.I)
        if match and (scale := _scale(match[2])):
            return numerals.parse(match[1], "." if "." in match[1] else ",") * scale
    return None


def _named_axes(lines: list[str]) -> dict[str, float | None]:
    """Return x, y and z in the order of the columns, each with the µm in its unit."""
    for line in reversed(lines):
        found = [(name.lower(), _scale(unit)) for name, unit in _AXIS.findall(line)]
        if sorted(name for name, _ in found) == ["x", "y", "z"]:
            return dict(found)
    return {}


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
