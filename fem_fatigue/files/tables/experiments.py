"""Fatigue test results from a table."""

import re
from pathlib import Path

from fem_fatigue.arrays import Bools, Floats
from fem_fatigue.curves.experiments import FatigueTests
from fem_fatigue.errors import InputError, choice, finite, positive, warn
from fem_fatigue.files.tables import runouts, units
from fem_fatigue.files.tables.numerals import is_number, parse
from fem_fatigue.files.tables.table import Column, Table, read_table

STRESS_KINDS = ("amplitude", "range", "maximum")

_KIND_PATTERNS = {
    "amplitude": r"\b(ampl?|\w*amplitude|alternating|(s|σ|sig|sigma|stress) ?a(lt|mp)?)\b",
    "range": r"\b(range|\w*schwingbreite|(δ|delta|d) ?(s|σ|sigma)|(δ|delta) ?stress|sr)\b",
    "maximum": r"\b(max|maximum|peak|upper|oberspannung|(s|σ|sigma) ?max)\b",
}
_STRESS = [
    *("stress amplitude", "amplitude", "alternating stress", "sa", "σa", "sigma a", "s amp"),
    *("stress amp", "spannungsamplitude", "stress range", "δσ", "δs", "delta sigma", "delta s"),
    *("range", "schwingbreite", "stress", "spannung", "sigma", "max stress", "maximum stress"),
    *("smax", "σmax", "sigma max", "oberspannung", "s", "σ", "mpa", "ksi"),
]
_NOT_STRESS = {
    *("mean", "min", "minimum", "ratio", "yield", "ultimate", "tensile", "residual", "strain"),
    *("concentration", "intensity", "force", "load", "displacement", "deflection", "temperature"),
}
_CYCLES = [
    *("cycles to failure", "cycles", "number of cycles", "fatigue life", "life", "nf", "lives"),
    *("lifetime", "cycle", "kilocycles", "kcycles", "megacycles", "mcycles", "reversals", "2nf"),
    *("lastspiele", "lastspielzahl", "schwingspiele", "schwingspielzahl", "zyklen", "n"),
]
_NOT_CYCLES = {"predicted", "calculated", "estimated", "limit", "per", "ratio", "frequency", "log"}
_CONDITIONS = {"material", "alloy", "series", "kt", "r", "r ratio", "stress ratio", "temperature"}
_USUAL_STOPS = (1e6, 2e6, 3e6, 5e6, 1e7, 2e7, 5e7, 1e8, 1e9)


def read_tests(
    path: str | Path,
    *,
    stress_column: str | int | None = None,
    cycles_column: str | int | None = None,
    status_column: str | int | None = None,
    stress_kind: str | None = None,
    stress_ratio: float | None = None,
    stress_unit: str | None = None,
    cycles_unit: str | None = None,
    runout_value: str | None = None,
    runout_limit: float | None = None,
    sample: bool = False,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> FatigueTests:
    """Read amplitudes, lives and run-outs from a CSV, TSV, text or xlsx file.

    The options settle what a file leaves open, and an error says which one is needed. A column is
    given by name or by number from 1. `stress_kind` is amplitude, range or maximum; a maximum
    needs the `stress_ratio` R, which the tests remember. Lives of `runout_limit` cycles or more are
    run-outs. A `sample` needs no stress column, and a single column of numbers is one anyway.
    """
    table = read_table(path, sheet=sheet, encoding=encoding, decimal=decimal)
    numeric = [c for c in table.columns if any(map(is_number, c.cells[:50].tolist()))]
    stress = table.find(
        "stress", _STRESS, chosen=stress_column, option="--stress-column", avoid=_NOT_STRESS
    )
    lone = stress is None and len(numeric) == 1
    life = table.find(
        "cycles", _CYCLES, chosen=cycles_column, option="--cycles-column", avoid=_NOT_CYCLES
    )
    if life is None:
        life = numeric[0] if lone else _require(table, "cycles", "--cycles-column")
    if stress is None and not (sample or lone):
        stress = _require(table, "stress", "--stress-column (for lives at one stress, --sample)")
    if stress is life:
        raise InputError(f"{life.label} cannot be both the stress and the life. Choose another.")
    notes = []
    amplitudes = None
    if stress is not None:
        factor, note = _to_amplitude(table, stress, stress_kind, stress_ratio)
        amplitudes = factor * table.numbers(stress, "stress", unit=stress_unit, positive=True)
        notes.append(note)
    bare, stopped = runouts.split_marks(life)
    cycles = table.numbers(bare, "cycles", unit=cycles_unit, positive=True)
    others = [column for column in table.columns if column not in (stress, life)]
    sources = [f"marks in {life.label}"] if stopped.any() else []
    status = runouts.from_columns(
        table, others, status_column, None if runout_value is None else str(runout_value)
    )
    if status is not None:
        stopped |= status[0]
        sources.append(status[1].label)
    if runout_limit is not None:
        beyond = cycles >= positive("runout_limit", runout_limit) * (1 - 1e-12)
        if sources and (overruled := int((beyond & ~stopped).sum())):
            warn(f"The run-out limit turns {overruled} of the file's failures into run-outs.")
        stopped |= beyond
        sources.append(f"the limit of {runout_limit:g} cycles")
    if not sources:
        _warn_of_unmarked_runouts(table, others, cycles)
    _warn_of_oddities(table, others, amplitudes, stopped)
    notes.append(
        f"Run-outs: {stopped.sum()}, from {' and '.join(sources)}." if sources else "No run-outs."
    )
    return FatigueTests(
        amplitudes=amplitudes,
        cycles=cycles,
        runouts=stopped,
        stress_ratio=stress_ratio,
        description=" ".join([table.describe(), *notes]),
    )


def _require(table: Table, what: str, option: str) -> Column:
    avoid = _NOT_STRESS | _NOT_CYCLES
    return table.column(what, [what], option=option, avoid=avoid)


def _to_amplitude(
    table: Table, column: Column, kind: str | None, ratio: float | None
) -> tuple[float, str]:
    """Return the factor from the column's stress to an amplitude, and a note that says so."""
    header = " ".join(units.words(column.header))
    stated = [name for name, pattern in _KIND_PATTERNS.items() if re.search(pattern, header)]
    if "peak to peak" in header or "double amplitude" in header:
        stated = ["range"]
    where = f"{table.source}: {column.label}"
    if kind is not None:
        choice("stress kind", kind, STRESS_KINDS)
        if stated and kind not in stated:
            warn(f"{where} was read as the {kind}, against its header.")
    elif len(stated) > 1:
        raise InputError(f"{where} could be the {' or the '.join(stated)}. Give --stress-kind.")
    elif stated:
        kind = stated[0]
    elif re.search(r"stress ranges?|δσ|max(imum|\.)? stress", " ".join(table.preamble).lower()):
        raise InputError(
            f"{where} could be an amplitude, but the text above the table speaks of a range or a "
            "maximum. Give --stress-kind amplitude, range or maximum."
        )
    if kind == "maximum":
        if ratio is None:
            raise InputError(
                f"{where} is a maximum stress, whose amplitude depends on R = minimum / maximum. "
                "Give --stress-ratio, which is -1 for a fully reversed load."
            )
        if finite("stress_ratio", ratio) >= 1:
            raise InputError(f"stress_ratio must be below 1, not {ratio:g}.")
        return (
            1 - ratio
        ) / 2, f"The stress is a maximum, turned into an amplitude at R = {ratio:g}."
    if ratio not in (None, -1) and kind is None:
        warn(
            f"{where} was taken as an amplitude, though tests at R = {ratio:g} are often listed by "
            "their maximum. Settle it with --stress-kind amplitude or maximum."
        )
    if kind == "range":
        return 0.5, "The stress is a range, halved to an amplitude."
    return 1.0, "The stress is an amplitude." if kind else "The stress is taken as an amplitude."


def _warn_of_unmarked_runouts(table: Table, others: list[Column], cycles: Floats) -> None:
    top = float(cycles.max())
    tied = int((cycles == top).sum())
    stop = next((usual for usual in _USUAL_STOPS if usual <= top < 1.01 * usual), None)
    if stop is not None:
        top, tied = stop, int((cycles >= stop).sum())
    if tied > 1 or top == cycles.max() == stop:
        lives = f"the {tied} longest lives are tied" if tied > 1 else "the longest life is"
        warn(
            f"{table.source} marks no run-outs, but {lives} at {top:,.0f} cycles. All count as "
            f"failures. If tests were stopped there, give --runout-limit {top:.10g}."
        )
    for column in filter(runouts.looks_like_flags, others):
        runouts.warn_unused(table, column)


def _warn_of_oddities(
    table: Table, others: list[Column], amplitudes: Floats | None, stopped: Bools
) -> None:
    if amplitudes is not None and amplitudes.max() > 5000:
        warn(
            f"{table.source}: an amplitude of {amplitudes.max():g} MPa is beyond any metal. "
            "Check the column, and give --stress-unit if it is not in MPa."
        )
    for column in others:
        if column.name not in _CONDITIONS | {"mean stress"}:
            continue
        values = set(column.cells.tolist()) - {""}
        numbers = {parse(text.replace(",", "."), ".") for text in values if is_number(text)}
        reversed_load = {"mean stress": 0, "r": -1, "r ratio": -1, "stress ratio": -1}
        if column.name != "mean stress" and len(numbers or values) > 1:
            warn(
                f"{table.source}: {column.label} has {len(numbers or values)} different values, "
                f"but all {len(stopped)} tests are taken as one series. Split the file if needed."
            )
        elif column.name in reversed_load and numbers - {reversed_load[column.name]}:
            warn(
                f"{table.source}: by {column.label} the load was not fully reversed, so a curve "
                "fitted to these tests holds only for their mean stress."
            )
