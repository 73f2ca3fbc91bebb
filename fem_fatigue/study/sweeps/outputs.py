"""What one case of a sweep computes. This runs in the worker processes."""

import dataclasses
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fem_fatigue.errors import InputError, choice, collect_warnings, warn
from fem_fatigue.fatigue.life import answer
from fem_fatigue.formulas.compare import compare_formulas
from fem_fatigue.loads.cycle import KEYWORDS, refuse_beside
from fem_fatigue.notch.result import Result, flag_scale
from fem_fatigue.study.analysis import Analysis
from fem_fatigue.study.family import Family
from fem_fatigue.study.sweeps.cases import ALL_SETTINGS
from fem_fatigue.study.sweeps.load_columns import as_option

_Output = Callable[[Result, Analysis], float | None]


def _formula(name: str) -> _Output:
    def value(result: Result, _: Analysis) -> float | None:
        found = compare_formulas(result.specimen, result.load, result.nu, result.kt).get(name)
        if found is None or found.out_of_range:
            warn(found.out_of_range or "" if found else f"{name} has no formula for this case.")
        return found.kt if found else None

    return value


def _attribute(name: str) -> _Output:
    def value(result: Result, _: Analysis) -> float | None:
        if math.isnan(found := float(getattr(result, name))):
            warn(f"Combined loads have no {name}.")
            return None
        return found

    return value


_ALWAYS = ("kt", "kt_error")
_PLAIN = (*_ALWAYS, "kt_gross", "nominal_stress", "peak_stress", "gradient")
_OUTPUTS: dict[str, _Output] = {
    **{name: _attribute(name) for name in _PLAIN},
    "stressed_volume": lambda result, analysis: result.stressed_volume(analysis.level),
    "stressed_area": lambda result, analysis: result.stressed_area(analysis.level),
    **{f"{name}_kt": _formula(name) for name in ("noda", "peterson", "neuber")},
}
_EFFECTIVE = re.compile(r"(effective_(?:volume|area))_(\d+(?:\.\d+)?)")
OUTPUTS = (*_OUTPUTS, "effective_volume_20", "effective_area_20", "cycles")


@dataclass(frozen=True)
class Job:
    """What every case of a sweep shares."""

    family: Family | None  # None if each case names its shape
    analysis: Analysis
    outputs: tuple[str, ...]


def output_columns(outputs: Sequence[str] | str, analysis: Analysis) -> tuple[str, ...]:
    """Return the columns of these outputs. A material adds the life, by each named method too."""
    asked = [name.strip() for name in (outputs.split(",") if isinstance(outputs, str) else outputs)]
    asked = ["cycles" if name == "life" else name for name in asked if name]
    for name in asked:
        if not _EFFECTIVE.fullmatch(name):
            choice("output", name, OUTPUTS)
    columns = [*_ALWAYS, *(name for name in asked if name != "cycles")]
    if "cycles" in asked or analysis.material:
        each = analysis.methods if len(analysis.methods) > 1 else ()
        band = ["cycles_low", "cycles_high"] * analysis.recommends
        band += ["damage", "repeats"] * bool(analysis.spectrum)
        columns += ["cycles", *band, "method", *(f"cycles_{method}" for method in each)]
    return tuple(dict.fromkeys(columns))


def analysis_of(case: Mapping[str, Any], shared: Analysis) -> Analysis:
    """Return the shared analysis with a case's own settings."""
    keys = [key for key in ALL_SETTINGS if key != "shape" and case.get(key) is not None]
    own = dict(as_option(key, case[key]) for key in keys)
    if "load" in own:
        refuse_beside(shared.loads | {k: v for k, v in own.items() if k in KEYWORDS}, ["load"])
    return dataclasses.replace(shared, **own) if own else shared


def evaluate(job: Job, case: Mapping[str, Any]) -> dict[str, Any]:
    """Return a case's outputs, `status` and `warnings`. Whatever goes wrong becomes the status."""
    row: dict[str, Any] = {}
    with collect_warnings() as warnings:
        try:
            status = _fill(
                row, job, {key: value for key, value in case.items() if value is not None}
            )
        except InputError as error:
            status = f"invalid: {error}"
        except Exception as error:
            status = f"failed: {type(error).__name__}: {error}"
    return row | {"status": " ".join(status.split()), "warnings": " | ".join(warnings)}


def _fill(row: dict[str, Any], job: Job, case: dict[str, Any]) -> str:
    family = job.family or Family.of(str(case.pop("shape", "")))
    analysis = analysis_of(case, job.analysis)
    result = analysis.solve(family.make({k: v for k, v in case.items() if k not in ALL_SETTINGS}))
    flag_scale(result)
    for name in job.outputs:
        if name in _OUTPUTS:
            row[name] = _OUTPUTS[name](result, analysis)
        elif found := _EFFECTIVE.fullmatch(name):
            row[name] = getattr(result, found[1])(float(found[2]))
    if "cycles" in job.outputs:
        lives = analysis.lives(result)
        method = answer(lives)
        keys = {"cycles", "cycles_low", "cycles_high", "damage", "repeats"}.intersection(
            job.outputs
        )
        row |= {key: getattr(lives[method], key) for key in keys} | {"method": method}
        row |= {k: life.cycles for m, life in lives.items() if (k := f"cycles_{m}") in job.outputs}
    return "ok" if result.converged else f"not converged: kt_error is above tol = {result.tol:g}"
