"""`sweep`: many cases, on all cores or a cluster, each stored as it finishes."""

from __future__ import annotations

import dataclasses
import hashlib
import json
import numbers
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fem_fatigue.errors import InputError, choice, collect_warnings, positive, warn
from fem_fatigue.files.geo import mounted
from fem_fatigue.files.sweep_store import SweepStore, journal_path, read_journal
from fem_fatigue.files.text import read_bytes
from fem_fatigue.loads.cycle import Size
from fem_fatigue.loads.named import LOAD_COLUMNS
from fem_fatigue.specimens.cad import FACE_KEYS, CadPart
from fem_fatigue.specimens.shapes import SHAPES
from fem_fatigue.study import service
from fem_fatigue.study.analysis import Analysis, split_options
from fem_fatigue.study.family import Family, ShapeLike
from fem_fatigue.study.life_records import material_record
from fem_fatigue.study.records import specimen_record
from fem_fatigue.study.sweeps.cases import ALL_SETTINGS, Row, crossed, table_rows, warn_of_label
from fem_fatigue.study.sweeps.outputs import Job, analysis_of, output_columns
from fem_fatigue.study.sweeps.progress import progress_bar
from fem_fatigue.study.sweeps.runners import run_here, run_on_dask

if TYPE_CHECKING:
    import pandas as pd

TIMEOUT = 300.0  # seconds for one case
_SOLVER_OPTIONS = ("tol", "solid", "plane_strain", "criterion", "level")
_LIFE_OPTIONS = (
    "material",
    "method",
    "methods",
    "correction",
    "tensile_strength",
    "fatigue_strength",
    *service.KEYWORDS,
)
_TEXT_COLUMNS = ("shape", "load", "method", "status", "warnings")


@dataclass(frozen=True)
class Plan:
    """A checked sweep. `cases` holds what the solver gets, and `labels` what passes through."""

    job: Job
    cases: list[Row]
    labels: list[Row]

    @property
    def columns(self) -> list[str]:
        """The table's columns."""
        return [*self.labels[0], *self.cases[0], *self.job.outputs, "status", "warnings", "case"]

    def inputs(self) -> Row:
        """Return all that the results depend on. Defaults are left out, so new options can come."""
        analysis, family = self.job.analysis, self.job.family
        options = {k: v for k, v in vars(analysis).items() if v != getattr(Analysis(), k)}
        if not analysis.recommends and analysis.correction == "goodman":
            del options["correction"]
        for name in options.keys() & analysis.loads.keys():  # the same load in any unit
            size = Size.of(name, options[name])
            options[name] = f"{size.value:.12g}{size.unit(name)}"
        if analysis.material:
            options["material"] = material_record(analysis.material)
        if analysis.spectrum:
            options["spectrum"] = analysis.spectrum.fingerprint
        shape = family and (
            family.shape if isinstance(family.shape, str) else specimen_record(family.shape)
        )
        rows = [label | case for label, case in zip(self.labels, self.cases, strict=True)]
        digest = hashlib.sha256(json.dumps(rows, sort_keys=True).encode()).hexdigest()
        return {"shape": shape, "cases": digest, "outputs": self.job.outputs, **options}


def sweep(
    shape: ShapeLike | None = None,
    cases: Any = None,
    *,
    outputs: Sequence[str] | str = (),
    out: str | Path | None = None,
    jobs: int | None = None,
    client: Any = None,
    timeout: float = TIMEOUT,
    progress: bool = True,
    **given: Any,
) -> pd.DataFrame:
    """Solve every combination of the dimensions, for every row of `cases`, and return the table.

    A dimension is a number, a sequence, or text such as "0.1:2:20:log". Other keywords are load,
    nu, tol, solid, plane_strain, criterion and level; and for a life material, amplitude, force,
    moment, mean, stress_ratio, correction, roughness, reliability, methods, constants, spectrum,
    history, miner and allowed_damage. The combined loads of `solve` may have several values too:
    bending="5Nm:20Nm:4". With `out`, a CSV file, the same call resumes. `client` is a Dask client
    or a scheduler's address. `timeout` is per case.
    """
    part = mounted(shape, {key: given.pop(key, None) for key in FACE_KEYS})
    analysis, dimensions = split_options(given)
    plan = plan_sweep(part, cases, dimensions, analysis, outputs)
    return as_frame(run_sweep(plan, out, jobs, client, timeout, progress), plan.columns)


def load_sweep(path: str | Path) -> pd.DataFrame:
    """Return the cases that a sweep has stored so far under this CSV file's name."""
    journal = journal_path(Path(path))
    header, rows = read_journal(read_bytes(journal, 2**32), journal)
    return as_frame([row for _, row in sorted(rows.items())], header["columns"])


def as_frame(rows: Sequence[Row], columns: Sequence[str]) -> pd.DataFrame:
    """Return rows as a DataFrame, in which a number that is missing is NaN."""
    import pandas as pd

    frame = pd.DataFrame(list(rows), columns=list(columns))
    empty = [name for name in columns if name not in _TEXT_COLUMNS and frame[name].isna().all()]
    return frame.astype(dict.fromkeys(empty, float))


def plan_sweep(
    shape: ShapeLike | None,
    cases: Any,
    dimensions: Mapping[str, Any],
    analysis: Analysis,
    outputs: Sequence[str] | str,
    **reading: str | None,
) -> Plan:
    """Refuse what is wrong with every case, before any is run."""
    family = None if shape is None else Family.of(shape)
    names = (
        family.names
        if family
        else list(dict.fromkeys(n for s in SHAPES for n in Family.of(s).names))
    )
    if not family and cases is not None:  # these columns are labels, unless a shape has them
        cases = list(cases) if isinstance(cases, Iterator) else cases
        older = [name for name in names if name not in ("width", "depth", "keys")]
        with collect_warnings():
            shapes = {row.get("shape") for row in table_rows(cases, older, "", **reading)}
        names = [*older, *(n for s in SHAPES if s in shapes for n in Family.of(s).names)]
        names = list(dict.fromkeys(names))
    called = family.name if family else ""
    listed = None if cases is None else table_rows(cases, names, called, **reading)
    rows = crossed(listed, dimensions, called)
    if family:
        if any((row.pop("shape", None) or family.name) != family.name for row in rows):
            raise InputError(f"The table has shapes other than {family.name}. Leave the shape out.")
        rows = [{**family.known, **row} for row in rows]
        used = [key for key in rows[0] if key in names or key in dimensions]
        loads = [analysis.load] * ("load" not in rows[0])
        family.check([k for k in used if k not in ALL_SETTINGS], *loads)
    elif "shape" not in rows[0]:
        raise InputError("Give a shape, or a table of cases with a column called shape.")
    for key in dimensions if not family else ():
        choice("dimension", key, [*names, *ALL_SETTINGS, *analysis.loads])
    solved = [key for key in rows[0] if key in (*names, *ALL_SETTINGS)]
    combined = any(analysis.loads.values()) or LOAD_COLUMNS.keys() & solved or not analysis.rotating
    sample = _first_possible(family, rows, solved, analysis) if combined else analysis
    columns = output_columns(outputs, analysis)
    if family and isinstance(family.shape, CadPart):  # it has no Kt
        columns = tuple(dict.fromkeys(["peak_stress", *columns[1:]]))
    if "cycles" in columns:
        sized: Row = {key: 1.0 for key in ("amplitude", "force", "moment") if key in rows[0]}
        (sample if combined else dataclasses.replace(analysis, **sized)).check_life()
    for key in rows[0]:
        option = key.strip().lower()
        if key not in names and option in (
            *_SOLVER_OPTIONS,
            *_LIFE_OPTIONS * ("cycles" in columns),
        ):
            raise InputError(
                f"{key} cannot differ from case to case, so that column would be ignored. "
                "Give it as an option, and remove or rename the column."
            )
    taken = {*columns, "status", "warnings", "case"}
    if clash := taken.intersection(solved):
        raise InputError(f"A parameter cannot be called {clash.pop()}, as a column is. Rename it.")
    labels = {key: key for key in rows[0] if key not in solved}
    for key in labels:
        warn_of_label(key, rows, names)
    for key in taken.intersection(labels):
        while labels[key] in taken or labels[key] in rows[0]:
            labels[key] += "_given"
    return Plan(
        Job(family, analysis, columns),
        [{key: row[key] for key in solved} for row in rows],
        [{new: row[key] for key, new in labels.items()} for row in rows],
    )


def _first_possible(
    family: Family | None, rows: Sequence[Row], solved: Sequence[str], shared: Analysis
) -> Analysis:
    """Return the analysis of a case whose combined loads go with all else, or say why none do."""
    settings, errors = [key for key in solved if key in ALL_SETTINGS], []
    for values in dict.fromkeys(tuple(row[key] for key in settings) for row in rows):
        try:
            analysis = analysis_of(dict(zip(settings, values, strict=True)), shared)
            kinds = analysis.kinds()
            if family:
                family.check([key for key in solved if key not in settings], *kinds)
            return analysis
        except InputError as error:
            errors.append(error)
    raise errors[0]


def run_sweep(
    plan: Plan,
    out: str | Path | None,
    jobs: int | None = None,
    client: Any = None,
    timeout: float = TIMEOUT,
    progress: bool = True,
) -> list[Row]:
    """Run the cases that `out` does not hold yet, and return all rows in order."""
    positive("timeout", timeout)
    if jobs is not None and not (isinstance(jobs, numbers.Integral) and 1 <= jobs <= 1024):
        raise InputError(
            f"jobs must be a whole number from 1 to 1024, not {jobs}. Omit it for all cores."
        )
    marked = not json.dumps(plan.labels, ensure_ascii=False).isascii()
    if out and "cycles_low" in plan.columns:
        _set_aside_shortest_lives(Path(out))
    store = SweepStore(Path(out), plan.inputs(), plan.columns, marked=marked) if out else None
    with store or nullcontext():
        rows = dict(store.rows) if store else {}
        left = {number: case for number, case in enumerate(plan.cases) if number not in rows}
        if client is None or not left:
            runner = run_here(plan.job, left, timeout, jobs or _cores())
        else:
            runner = run_on_dask(plan.job, left, timeout, client)
        with closing(runner), progress_bar(len(rows), len(plan.cases), progress) as advance:
            for number, outputs in runner:
                rows[number] = {**plan.labels[number], **left[number], **outputs, "case": number}
                if store:
                    store.add(rows[number])
                advance()
    ordered = [rows[number] for number in range(len(plan.cases))]
    _summarise(ordered)
    return ordered


def _set_aside_shortest_lives(table: Path) -> None:
    """Keep a stored sweep that has the shortest of all lives apart from the recommended ones."""
    if not (journal := journal_path(table)).is_file() or not journal.stat().st_size:
        return
    header = read_journal(read_bytes(journal, 2**32), journal)[0]
    columns, kept = header.get("columns", ()), table.with_stem(f"{table.stem}-shortest")
    if "method" in columns and "cycles_low" not in columns and "methods" not in header["inputs"]:
        if kept.exists() or journal_path(kept).exists():
            return  # so the store refuses to mix them
        journal.rename(journal_path(kept))
        if table.exists():
            table.rename(kept)
        warn(f"{table} held the shortest of all methods' lives. It is kept as {kept.name}.")


def _cores() -> int:
    allowed: Callable[[int], set[int]] | None = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def _summarise(rows: Sequence[Row]) -> None:
    if failed := [row["status"] for row in rows if row["status"] != "ok"]:
        warn(
            f"{len(failed):,} of {len(rows):,} cases are not ok; see status. The first is "
            f"{failed[0]}"
        )
    if flagged := [row["warnings"] for row in rows if row.get("warnings")]:
        warn(f"{len(flagged):,} of {len(rows):,} cases have warnings. The first: {flagged[0]}")
