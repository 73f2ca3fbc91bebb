"""The checks of a study: which of its tables give their options."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from fem_fatigue.errors import InputError, choice, warn
from fem_fatigue.fatigue.materials import Material
from fem_fatigue.loads.cycle import KEYWORDS
from fem_fatigue.specimens.base import Specimen
from fem_fatigue.specimens.cad import FACE_KEYS
from fem_fatigue.standards.verdict import STANDARD_OF, CheckOptions
from fem_fatigue.study import schema
from fem_fatigue.study.analysis import Analysis
from fem_fatigue.study.designs.design import Design, Goal
from fem_fatigue.study.family import Family
from fem_fatigue.study.life_records import check_record
from fem_fatigue.study.records import Record

_SHARED = (*KEYWORDS, "rotating", "tol")  # of [load] and [solver]


@dataclass(frozen=True)
class Check:
    """A part of a study that is to be proved by a standard."""

    specimen: Specimen
    steel: Material
    options: CheckOptions

    def record(self) -> Record:
        """Prove it, and return what `check --json` prints."""
        with _keys_for_flags():
            return check_record(self.options.check(self.specimen, self.steel))


def read_check(
    file: schema.StudyFile, section: schema.CheckedSection, family: Family, steel: Material | None
) -> Check:
    """Return one of the [[checks]]."""
    for key in section.model_extra or ():
        choice("key", key, (*family.names, *schema.CheckSection.model_fields))
    if steel is None:
        raise InputError('A check needs the steel. Add [material], with name = "42CrMo4", say.')
    with _keys_for_flags():
        options = CheckOptions.of(**_inherited(file, section.given("name", "shape", *FACE_KEYS)))
    return Check(family.make(section.dimensions), steel, options)


def read_goal(
    file: schema.StudyFile, section: schema.DesignSection, analysis: Analysis
) -> tuple[Analysis, Goal]:
    """Return what one of the [[designs]] asks. For a safety factor, it has a check's options."""
    proof = {k: v for k, v in section.given().items() if k in schema.CheckSection.model_fields}
    if "required" in proof:
        raise InputError("A design's required factor is its safety_factor. Leave required out.")
    if section.safety_factor is not None:
        proof = _inherited(file, proof)
        with _keys_for_flags():
            CheckOptions.of(**proof)
        solved = {key: proof[key] for key in (*KEYWORDS, "tol") if key in proof}
        analysis = Analysis(material=analysis.material, load=section.load or "tension", **solved)
    bounds = (section.bounds[0], section.bounds[1]) if section.bounds else None
    cycles = analysis.target_cycles(section.cycles, section.repeats)
    targets = section.kt, cycles, section.safety_factor
    return analysis, Goal(
        section.vary, *targets, bounds, section.tolerances, section.preferred, proof
    )


def worst_check(found: Design, steel: Material, goal: Goal) -> Check:
    """Return the check of a design's worst corner: as drawn, or else at the value found."""
    worst = found.drawn or found.worst_case
    specimen = found.result.specimen.replace(**(worst and worst.safety_factor_dimensions) or {})
    return Check(specimen, steel, CheckOptions.of(**{**goal.proof, "required": goal.safety_factor}))


def _inherited(file: schema.StudyFile, own: Mapping[str, Any]) -> dict[str, Any]:
    """Return a part's own options, over those of [check], over those of [load] and [solver]."""
    tables = file.load.given() | file.solver.given()
    inherited = {key: tables[key] for key in _SHARED if key in tables} | file.check.given()
    shared = file.check.standard or "din743"
    standard = own.get("standard", shared)
    # An option of the other standard is a mistake, unless it is there for other parts.
    meant = file.check.given() if standard == shared else {}
    given = {
        key: value
        for key, value in inherited.items()
        if STANDARD_OF.get(key, standard) == standard or key in meant
    }
    return given | dict(own)


def is_analysed(file: schema.StudyFile) -> bool:
    """Return whether a study asks for more than safety factors."""
    designs = any(design.safety_factor is None for design in file.designs)
    return bool(file.specimens or file.sweeps or designs)


def flag_unused(file: schema.StudyFile) -> None:
    """Speak up where a key looks as if it counted in a check, and does not."""
    if not file.checks and all(design.safety_factor is None for design in file.designs):
        if file.check.given():
            raise InputError("[check] is for [[checks]], or designs for a safety_factor. Add one.")
        return
    alone = not is_analysed(file)
    for name in ("load", "solver", "life") if alone else ("load",):
        if keys := getattr(file, name).given(*_SHARED):
            text = f"A check does not use {', '.join(keys)} of [{name}]."
            if alone:
                raise InputError(
                    f'{text} Give its options in [check], and its loads like bending = "120Nm".'
                )
            warn(f"{text} It has only the loads tension, bending and torsion.")


@contextmanager
def _keys_for_flags() -> Iterator[None]:
    """Make an error name the key of the file, where it would name the flag of the command."""
    try:
        yield
    except InputError as error:
        keys = re.sub(r"(?<!\S)--([a-z-]+)", lambda flag: flag[1].replace("-", "_"), str(error))
        raise InputError(keys) from None
