"""Tables of broken specimens, from which a line of life against P is fitted."""

from dataclasses import replace
from pathlib import Path

from fem_fatigue.errors import InputError
from fem_fatigue.files.tables import units
from fem_fatigue.files.tables.table import Column, Table, read_table
from fem_fatigue.topography.life_line import TopographyLine, fit_topography_line


def line_from_table(path: str | Path, *, decimal: str | None = None) -> TopographyLine:
    """Fit the line to the columns cycles and P, or to cycles, Sq, Vv and amplitude."""
    table = read_table(path, decimal=decimal)
    for column in table.columns:
        for index, text in enumerate(column.texts):
            if text.lower().rstrip(":") in ("total", "sum", "mean", "average"):
                raise table.error(index, column, f"{text!r} is no specimen. Remove the row.")
    lives = table.column("life", ("cycles", "cycles to failure", "life", "Nf", "N", "kilocycles"))
    cycles = table.numbers(lives, "cycles", positive=True)
    given = table.find("factor P", ("P", "factor"))
    names = ("amplitude", "stress amplitude", "σa")
    stresses = table.find("amplitude", names) if given else table.column("amplitude", names)
    amplitudes = table.numbers(stresses, "stress", positive=True) if stresses else None
    if given:
        factors = table.numbers(given, "stress", positive=True)
    else:
        sq, vv = table.column("Sq", ["Sq"]), table.column("Vv", ["Vv"])
        _check_same_unit(table, sq, vv)
        ratios = table.numbers(sq, positive=True) / table.numbers(vv, positive=True)
        factors = ratios * (1 if amplitudes is None else amplitudes)
    line = replace(fit_topography_line(factors, cycles), source=f"the specimens in {path}")
    if amplitudes is None:
        return line
    return replace(line, amplitude_range=(float(amplitudes.min()), float(amplitudes.max())))


def _check_same_unit(table: Table, sq: Column, vv: Column) -> None:
    """Refuse mixed units, such as µm beside mm³/mm², which put P out by a factor of 1000."""
    height = units.find_unit("length", sq.header)
    area = units.find_unit("area", vv.header)
    depth = units.find_unit("length", vv.header)
    per_area = area.factor**0.5 if area else depth.factor if depth else None
    if "ml" in units.words(vv.header):
        per_area = 1e-3  # ml/m² is µm
    if height and per_area and abs(per_area / height.factor - 1) > 1e-6:
        raise InputError(
            f"{table.source}: {sq.label} and {vv.label} are in different units. "
            "Give Sq in µm and Vv in µm³/µm²."
        )
