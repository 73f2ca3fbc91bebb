"""Tables of crack length against cycles, one row per reading."""

from pathlib import Path

import numpy as np

from fem_fatigue.arrays import Floats, Ints
from fem_fatigue.cracks.path import CrackPath, first_fault
from fem_fatigue.errors import InputError
from fem_fatigue.files.tables import units
from fem_fatigue.files.tables.table import Column, Table, read_table

_CYCLES = ("cycles", "cycle", "N", "kilocycles", "kcycles", "cycle count", "load cycles")
_LENGTH = ("crack length", "length", "crack depth", "depth", "crack size", "a", "crack", "2a", "2c")
_SPECIMEN = ("specimen", "sample", "specimen id", "test", "id", "path", "replicate", "name")
_RANGE = ("stress range", "Δσ", "ΔS", "delta sigma", "delta s", "dS")
_AMPLITUDE = ("stress amplitude", "amplitude", "σa", "Sa")
_NOT_A_READING = ("failure", "rate", "range", "average", "mean")


def read_crack_paths(
    path: str | Path,
    *,
    stress_range: float | None = None,
    stress_ratio: float | None = None,
    cycles_column: str | int | None = None,
    length_column: str | int | None = None,
    specimen_column: str | int | None = None,
    stress_column: str | int | None = None,
    cycles_unit: str | None = None,
    length_unit: str | None = None,
    stress_unit: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> list[CrackPath]:
    """Read each specimen's crack path. Columns are found by name, or chosen by name or number.

    `stress_range` and `stress_ratio` stand in where the table has no such column.
    """
    return crack_paths(
        read_table(path, sheet=sheet, encoding=encoding, decimal=decimal),
        stress_range=stress_range,
        stress_ratio=stress_ratio,
        columns=(cycles_column, length_column, specimen_column, stress_column),
        given_units=(cycles_unit, length_unit, stress_unit),
    )


def crack_paths(
    table: Table,
    *,
    stress_range: float | None,
    stress_ratio: float | None,
    columns: tuple[str | int | None, ...],
    given_units: tuple[str | None, ...],
) -> list[CrackPath]:
    """Split a table into specimens. The tuples go cycles, length, (specimen,) stress."""
    read = {
        "cycles": table.column(
            "cycles", _CYCLES, chosen=columns[0], option="--cycles-column", avoid=_NOT_A_READING
        ),
        "length": _length_column(table, columns[1]),
    }
    cycles = table.numbers(read["cycles"], "cycles", unit=given_units[0])
    length = table.numbers(read["length"], "length", unit=given_units[1])
    specimen = table.find("specimen", _SPECIMEN, chosen=columns[2], option="--specimen-column")
    stress_column, to_range = _stress_column(table, columns[3])
    ratio_column = table.find("stress ratio", ("stress ratio", "load ratio", "R", "R ratio"))
    stresses = ratios = None
    if stress_column is not None:
        stresses = to_range * table.numbers(
            stress_column, "stress", unit=given_units[2], positive=True, allow_empty=True
        )
    if ratio_column is not None:
        ratios = table.numbers(ratio_column, allow_empty=True)

    paths = []
    for name, rows in _specimens(table, specimen, stresses).items():
        if fault := first_fault(cycles[rows], length[rows]):
            raise table.error(rows[fault[0]], read[fault[1]], fault[2])
        paths.append(
            CrackPath(
                cycles[rows],
                length[rows],
                stress_range=_constant(table, stress_column, stresses, rows, stress_range),
                stress_ratio=_constant(table, ratio_column, ratios, rows, stress_ratio),
                name=name,
            )
        )
    return paths


def _length_column(table: Table, chosen: str | int | None) -> Column:
    column = table.column(
        "crack length", _LENGTH, chosen=chosen, option="--length-column", avoid=_NOT_A_READING
    )
    if chosen is None and {"2a", "2c"} & set(units.words(column.header)):
        raise InputError(
            f"{table.source}: {column.label} runs from tip to tip, but a centre crack's length is "
            f"half of that. Halve it, or give --length-column {column.position} to use it as it is."
        )
    return column


def _stress_column(table: Table, chosen: str | int | None) -> tuple[Column | None, float]:
    """Return the column of stresses, and the factor that makes ranges of them."""
    option = "--stress-column"
    if chosen is None and (found := table.find("stress range", _RANGE, option=option)):
        return found, 1.0
    amplitudes = table.find("stress amplitude", _AMPLITUDE, option=option)
    if chosen is not None:
        found = table.column("stress range", _RANGE, chosen=chosen)
        return found, 2.0 if found is amplitudes else 1.0
    unclear = table.find("stress", ("stress", "σ", "sigma", "S"), avoid=("ratio", "intensity"))
    if unclear and not amplitudes:
        raise InputError(
            f"{table.source}: {unclear.label} may hold ranges, amplitudes or maxima. Head it "
            f"'stress range' or 'stress amplitude', or give {option} {unclear.position} for ranges."
        )
    return amplitudes, 2.0


def _specimens(table: Table, column: Column | None, stresses: Floats | None) -> dict[str, Ints]:
    """Group the rows by specimen, or else by stress. An empty cell continues the one above."""
    if column is not None:
        labels = column.texts
    elif stresses is not None:
        labels = ["" if np.isnan(stress) else f"at {stress:g} MPa" for stress in stresses]
    else:
        labels = [""] * len(table)
    groups: dict[str, list[int]] = {}
    current = ""
    for index, label in enumerate(labels):
        current = label or current
        groups.setdefault(current, []).append(index)
    return {name: np.array(rows) for name, rows in groups.items()}


def _constant(
    table: Table, column: Column | None, values: Floats | None, rows: Ints, default: float | None
) -> float | None:
    """Return the one value that a specimen has in a column, where one row is enough to give it."""
    if column is None or values is None:
        return default
    filled = rows[~np.isnan(values[rows])]
    if not filled.size:
        raise table.error(rows[0], column, "this specimen has no value here. Fill one in.")
    if (other := filled[values[filled] != values[filled[0]]]).size:
        problem = "the load changes within one specimen. Give each stage a name of its own."
        raise table.error(other[0], column, problem)
    return float(values[filled[0]])
