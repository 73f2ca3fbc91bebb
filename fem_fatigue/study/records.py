"""Results as plain dictionaries, under the keys that JSON output and `results.json` promise."""

import dataclasses
import hashlib
import math
from collections.abc import Mapping
from typing import Any

from fem_fatigue.curves.curve import Curve
from fem_fatigue.errors import collect_warnings
from fem_fatigue.fatigue.life import Life, answer, deciding, strength_band
from fem_fatigue.fatigue.materials import Material
from fem_fatigue.fatigue.notched.methods import RECOMMENDED
from fem_fatigue.formulas.compare import compare_formulas
from fem_fatigue.notch.hot_spots import hot_spots
from fem_fatigue.notch.result import Result, acting_on, flag_scale, spot_of
from fem_fatigue.specimens.base import Specimen, blueprint
from fem_fatigue.specimens.cad import CadPart, mounting
from fem_fatigue.standards.verdict import NOTICE, Verdict

Record = dict[str, Any]

_FIELDS = (
    *("load", "model", "criterion", "nu", "tol", "kt", "kt_error", "converged", "kt_gross"),
    *("nominal_stress", "nominal_section", "force", "moment", "peak_stress", "peak_location"),
    "sharp_corners",
)
_OF_EACH_LOAD = ("load", "kt", "kt_error", "converged", "nominal_stress", "peak_stress")
_LIFE_FIELDS = (
    *("cycles", "cycles_low", "cycles_high", "notes", "location", "local_stress", "local_strain"),
    *("damage", "repeats", "blocks"),
)
_LONG_LIFE = 1e7


def specimen_record(specimen: Specimen) -> Record:
    """Return a specimen's shape and dimensions, and a fingerprint of a user's own script."""
    text = blueprint(specimen).script.text
    script = {"script_sha256": hashlib.sha256(text.encode()).hexdigest()} if text else {}
    faces = mounting(specimen) if isinstance(specimen, CadPart) else {}
    return {"shape": specimen.name, "dimensions": specimen.dimensions, **script, **faces}


def kt_record(result: Result) -> Record:
    """Return Kt, its error and what it was solved for."""
    record = specimen_record(result.specimen) | {name: getattr(result, name) for name in _FIELDS}
    if not result.loads:
        return record
    acting, loads = acting_on(result), {}
    for name, one in result.loads.items():
        second = dataclasses.asdict(one.cross_check) if one.cross_check else None
        loads[name] = dict[str, Any](zip(("amplitude", "mean"), acting.sizes[name], strict=True))
        loads[name] |= {key: getattr(one, key) for key in _OF_EACH_LOAD} | {"cross_check": second}
    highest = acting.highest * result.peak_stress / result.nominal_stress
    return record | {"loads": loads, "highest_stress": highest * spot_of(result).shear_excess}


def field_record(result: Result, level: float) -> Record:
    """Return everything else that `kt` reports. Volume and area are None if they are unknown."""
    flag_scale(result)
    sized = spot_of(result).has_size and not spot_of(result).is_bound
    comparable = result.criterion == "principal"
    formulas = compare_formulas(result.specimen, result.load, result.nu, result.kt)
    return {
        "level": level,
        "stressed_volume": result.stressed_volume(level) if sized else None,
        "stressed_area": result.stressed_area(level) if sized else None,
        "gradient": result.gradient,
        "formulas": {k: dataclasses.asdict(v) for k, v in formulas.items() if comparable},
        "cross_check": dataclasses.asdict(result.cross_check) if result.cross_check else None,
        "hot_spots": hot_spot_records(result),
        "history": [dataclasses.asdict(step) for step in result.history],
        "kt_through_thickness": result.kt_through_thickness,
    }


def hot_spot_records(result: Result) -> list[Record]:
    """Return every local peak, the highest first. The radius of a flat surface is infinite."""
    keys = ("kt", "kt_error", "peak_stress", "root_radius", "gradient")
    return [
        {"location": spot.peak_location} | {key: getattr(spot, key) for key in keys}
        for spot in hot_spots(result)
    ]


def life_record(lives: Mapping[str, Life], reliability: float, cycles: float | None) -> Record:
    """Return the answer and every method's life, with the strength at `cycles` if that is given.

    An answer beyond a million cycles, where a life means little, has a strength in any case,
    unless it is that of a spectrum.
    """
    method = answer(lives)
    life, methods = lives[method], {}
    for name, one in lives.items():
        methods[name] = {
            "cycles": one.cycles,
            "infinite_life": one.cycles == math.inf,
            "equivalent_amplitude": one.amplitude if one.curve else None,
            "constants": dict(one.curve.constants) if one.curve else {},
            "warnings": one.warnings,
            "unavailable": one.unavailable,
        }
        with collect_warnings(pass_on=name == method or RECOMMENDED not in deciding(lives)):
            methods[name]["strength"] = one.strength(cycles, reliability) if cycles else None
    at = cycles or (_LONG_LIFE if (life.cycles or 0) > 1e6 and not life.blocks else None)
    strength, low, high = [None] * 3
    if at:
        strength, (low, high) = life.strength(at, reliability), strength_band(life, at, reliability)
    return {
        "method": method,
        **{key: getattr(life, key) for key in _LIFE_FIELDS},
        "infinite_life": life.cycles == math.inf,
        "reliability": reliability,
        "equivalent_amplitude": life.amplitude,
        "strength": at and {"cycles": at, "amplitude": strength, "low": low, "high": high},
        "methods": methods,
    }


def requirement_record(life: Record, required: float) -> Record:
    """Return whether a life is proved to reach the required one. An unconverged Kt proves none."""
    passes = life["converged"] and life["cycles"] >= required
    return {"required_cycles": required, "passes": bool(passes)}


def check_record(verdict: Verdict) -> Record:
    """Return a check's part, its safety factors and their chain."""
    own = {key: value for key, value in vars(verdict).items() if key != "specimen"}
    chain = [dataclasses.asdict(factor) for factor in verdict.chain]
    return specimen_record(verdict.specimen) | own | {"chain": chain, "notice": NOTICE}


def material_record(material: Material) -> Record:
    """Return the properties that are known."""
    record: Record = {}
    for field in dataclasses.fields(material):
        value = getattr(material, field.name)
        if isinstance(value, Curve):
            record[field.name] = {"kind": type(value).__name__, **dataclasses.asdict(value)}
            if value.stress_ratio in (None, -1):  # a stored sweep resumes only with the same record
                del record[field.name]["stress_ratio"]
        elif isinstance(value, Specimen):
            record[field.name] = specimen_record(value)
        elif value is not None:
            record[field.name] = value
    return record
