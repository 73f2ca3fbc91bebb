"""Results as plain dictionaries, under the keys that JSON output and `results.json` promise."""

import dataclasses
import hashlib
import math
from collections.abc import Mapping
from typing import Any

from fem_fatigue.curves.curve import Curve
from fem_fatigue.fatigue.life import Life, shortest
from fem_fatigue.fatigue.materials import Material
from fem_fatigue.formulas.compare import compare_formulas
from fem_fatigue.notch.result import Result, spot_of
from fem_fatigue.specimens.base import Specimen, blueprint

Record = dict[str, Any]

_FIELDS = (
    *("load", "model", "criterion", "nu", "tol", "kt", "kt_error", "converged", "kt_gross"),
    *("nominal_stress", "nominal_section", "force", "moment", "peak_stress", "peak_location"),
)


def specimen_record(specimen: Specimen) -> Record:
    """Return a specimen's shape and dimensions, and a fingerprint of a user's own script."""
    text = blueprint(specimen).script.text
    script = {"script_sha256": hashlib.sha256(text.encode()).hexdigest()} if text else {}
    return {"shape": specimen.name, "dimensions": specimen.dimensions, **script}


def kt_record(result: Result) -> Record:
    """Return Kt, its error and what it was solved for."""
    return specimen_record(result.specimen) | {name: getattr(result, name) for name in _FIELDS}


def field_record(result: Result, level: float) -> Record:
    """Return everything else that `kt` reports. Volume and area are None without a thickness."""
    comparable = result.criterion == "principal"
    formulas = compare_formulas(result.specimen, result.load, result.nu, result.kt)
    return {
        "level": level,
        "stressed_volume": result.stressed_volume(level) if spot_of(result).has_size else None,
        "stressed_area": result.stressed_area(level) if spot_of(result).has_size else None,
        "gradient": result.gradient,
        "formulas": {k: dataclasses.asdict(v) for k, v in formulas.items() if comparable},
        "cross_check": dataclasses.asdict(result.cross_check) if result.cross_check else None,
        "history": [dataclasses.asdict(step) for step in result.history],
        "kt_through_thickness": result.kt_through_thickness,
    }


def life_record(lives: Mapping[str, Life], reliability: float, cycles: float | None) -> Record:
    """Return the shortest life and every method's, with its strength at `cycles` if given."""
    methods = {}
    for name, life in lives.items():
        strength = life.strength(cycles, reliability) if cycles else None
        methods[name] = {
            "cycles": life.cycles,
            "infinite_life": life.cycles == math.inf,
            "strength": strength,
            "constants": dict(life.curve.constants) if life.curve else {},
            "warnings": life.warnings,
            "unavailable": life.unavailable,
        }
    method = shortest(lives)
    return {
        "cycles": lives[method].cycles,
        "infinite_life": lives[method].cycles == math.inf,
        "method": method,
        "reliability": reliability,
        "equivalent_amplitude": lives[method].amplitude,
        "methods": methods,
    }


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
