"""Reading a study file, and checking all of it before anything is solved."""

import dataclasses
import hashlib
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from fem_fatigue.curves.experiments import FatigueTests, amplitudes_of
from fem_fatigue.curves.fitting.results import CurveFit
from fem_fatigue.curves.tabulated import TabulatedCurve
from fem_fatigue.errors import InputError, collect_warnings, positive, warn
from fem_fatigue.fatigue.materials import Material, described
from fem_fatigue.files.curves import load_curve
from fem_fatigue.files.geo import is_file_name, mounted
from fem_fatigue.files.tables.experiments import read_tests
from fem_fatigue.files.text import read_bytes, read_text
from fem_fatigue.loads.cycle import refuse_beside
from fem_fatigue.notch.cross_check import check_plane
from fem_fatigue.specimens.base import Specimen, blueprint
from fem_fatigue.specimens.cad import FACE_KEYS
from fem_fatigue.storage import check_version
from fem_fatigue.study import schema, service
from fem_fatigue.study.analysis import Analysis
from fem_fatigue.study.checks import Check, flag_unused, is_analysed, read_check, read_goal
from fem_fatigue.study.designs.design import Goal
from fem_fatigue.study.family import Family
from fem_fatigue.study.sweeps.cases import sampled
from fem_fatigue.study.sweeps.sweep import Plan, plan_sweep


@dataclass(frozen=True)
class Part:
    """A specimen of a study, with the tests that were run on it."""

    specimen: Specimen
    analysis: Analysis
    tests: FatigueTests | None
    cross_check: bool
    required_cycles: float | None


@dataclass(frozen=True)
class Study:
    """A checked study file. `files` has the SHA-256 of each file that it refers to."""

    title: str
    notes: str
    inputs: dict[str, Any]
    files: dict[str, str]
    analysis: Analysis
    cycles: float | None
    fit: CurveFit | None
    parts: dict[str, Part]
    sweeps: dict[str, Plan]
    designs: dict[str, tuple[Family, dict[str, float], Analysis, Goal]]
    checks: dict[str, Check]


@contextmanager
def within(place: str) -> Iterator[list[str]]:
    """Put the name of a place in front of the errors and warnings that arise in it."""
    try:
        with collect_warnings() as warnings:
            yield warnings
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    for message in warnings:
        warn(f"{place}: {message}")


def read_material(path: Path) -> Material:
    """Return the material of a study file."""
    section = _parse(path)[1].material
    if section is None:
        raise InputError(f"{path} has no [material] table. Add one.")
    return _Reader(path).material(section)[0]


def read_study(path: Path) -> Study:
    """Return a study with its material fitted, and all that it asks for checked."""
    inputs, file = _parse(path)
    analysed = is_analysed(file)
    if not (analysed or file.checks or file.designs):
        raise InputError(
            f"{path} has nothing to run. Add [[checks]], [[specimens]], [[sweeps]] or [[designs]]."
        )
    reader = _Reader(path)
    material, fit = reader.material(file.material) if file.material else (None, None)
    with within(path.name):
        flag_unused(file)
        if file.life.required_cycles is not None and not file.specimens:
            raise InputError("required_cycles is for [[specimens]]. Add one, or leave it out.")
        options = file.load.given("kind") | file.life.given("cycles", "required_cycles")
        options |= file.solver.given("cross_check")
        if file.solver.cross_check and not file.specimens:
            raise InputError("cross_check is for [[specimens]]. Add one, or leave it out.")
        options["methods"] = tuple(file.life.methods)
        varying = {key: options.pop(key, None) for key in service.KEYWORDS}
        varying |= {key: reader.located(varying[key]) for key in ("spectrum", "history")}
        options["spectrum"] = service.service_load(**varying, stress_ratio=file.load.stress_ratio)
        analysis = Analysis(load=file.load.kind, material=material, **options if analysed else {})
        if file.life.cycles is not None:
            positive("cycles", file.life.cycles)
        if analysed and (material or file.life.given()):
            analysis.check_life()

    def own(section: schema.Shaped) -> Analysis:
        refuse_beside(analysis.loads, ["load"] * bool(section.load))
        return dataclasses.replace(analysis, load=section.load or analysis.load)

    parts, sweeps, designs, checks = {}, {}, {}, {}
    for name, check in zip(_names(file.checks, "check"), file.checks, strict=True):
        with within(name):
            checks[name] = read_check(file, check, reader.family(check), material)
    for name, part in zip(_names(file.specimens, "specimen"), file.specimens, strict=True):
        with within(name):
            tests = reader.tests(part.tests) if part.tests else None
            specimen = reader.family(part).make(part.dimensions)
            for kind in (kinds := own(part).kinds()):
                blueprint(specimen).load(kind)
            if tests and len(kinds) > 1:
                raise InputError(
                    "A table of tests holds one load's amplitude, so it cannot score combined "
                    "loads. Leave out tests, or all loads but one."
                )
            if file.solver.cross_check:
                check_plane(specimen, analysis.solid)
            required = (file.life.given() | part.given()).get("required_cycles")
            if required is not None:
                positive("required_cycles", required)
                analysis.check_life()
            parts[name] = Part(specimen, own(part), tests, file.solver.cross_check, required)
    for name, sweep in zip(_names(file.sweeps, "sweep"), file.sweeps, strict=True):
        with within(name):
            if sweep.cases and sweep.samples:
                raise InputError("Give cases or samples, not both.")
            drawn, grid = sampled(sweep.model_extra or {}, sweep.samples, sweep.seed, sweep.shape)
            cases = reader.file(sweep.cases) if sweep.cases else drawn
            sweeps[name] = plan_sweep(
                reader.family(sweep).shape, cases, grid, own(sweep), sweep.outputs
            )
    for name, design in zip(_names(file.designs, "design"), file.designs, strict=True):
        with within(name):
            family = reader.family(design)
            asked, goal = read_goal(file, design, own(design))
            family.check([*design.dimensions, design.vary], *asked.kinds())
            designs[name] = family, design.dimensions, asked, goal
    title = file.title or path.stem
    return Study(
        title,
        file.notes,
        inputs,
        reader.files,
        analysis,
        file.life.cycles,
        fit,
        parts,
        sweeps,
        designs,
        checks,
    )


def _names(sections: Sequence[Any], kind: str) -> list[str]:
    names = [section.name or f"{kind} {number}" for number, section in enumerate(sections, 1)]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"Two {kind}s are called {twice[0]!r}. Give each its own name.")
    return names


def _parse(path: Path) -> tuple[dict[str, Any], schema.StudyFile]:
    try:
        inputs = tomllib.loads(read_text(path, limit=10_000_000))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Text needs plain quotes, numbers a decimal "
            "point, and paths forward slashes."
        ) from None
    stated = {"format": schema.FORMAT, "version": inputs.get("version", 1)}
    check_version(stated, schema.FORMAT, schema.VERSION, path)
    try:
        return inputs, schema.StudyFile.model_validate(inputs)
    except ValidationError as invalid:
        errors = invalid.errors()  # of a key that takes text or a table, the table says more
        first = next((e for e in errors[:2] if e["loc"][-1:] != ("str",)), errors[0])
        steps = [
            str(s + 1) if isinstance(s, int) else s
            for s in first["loc"]
            if s not in ("float", "str") and "[" not in str(s)
        ]
        place = f"{path}, {'.'.join(steps)}" if steps else str(path)
        problem = {
            "value_error": first["msg"].removeprefix("Value error, "),
            "missing": "This key is missing. Add it.",
            "model_type": f"This must be a table, not {first['input']!r}.",
            "list_type": f"This must be a list, as in [...] or [[{steps[-1:] and steps[-1]}]].",
        }.get(first["type"], f"{first['msg']}, not {first['input']!r}.")
        raise InputError(f"{place}: {problem}") from None


class _Reader:
    """Opens the files that a study refers to, which lie relative to it."""

    def __init__(self, path: Path) -> None:
        self.folder = path.parent
        self.files: dict[str, str] = {}

    def file(self, name: str) -> Path:
        path = self.folder / name.replace("\\", "/")
        self.files[name] = hashlib.sha256(read_bytes(path)).hexdigest()
        return path

    def located(self, load: Any) -> Any:
        """Return a spectrum or a history with the path of its file, if it names one."""
        if isinstance(load, dict) and "file" in load:
            return load | {"file": self.file(str(load["file"]))}
        return self.file(load) if isinstance(load, str) else load

    def family(self, section: schema.Shaped) -> Family:
        shape = self.file(section.shape) if is_file_name(section.shape) else section.shape
        return Family.of(mounted(shape, {key: getattr(section, key) for key in FACE_KEYS}))

    def tests(self, section: schema.Tests) -> FatigueTests:
        tests: FatigueTests = read_tests(self.file(section.file), **section.given("file"))
        amplitudes_of(tests)
        return tests

    def material(self, section: schema.MaterialSection) -> tuple[Material, CurveFit | None]:
        properties = section.given("name", "tests", "notched_tests", "model")
        with within("material"):
            if "model" in section.model_fields_set and not (section.tests or section.notched_tests):
                raise InputError("model says how tests are fitted. Give tests, or leave it out.")
            fit = self.curve(section, "", properties)
            self.curve(section, "notched_", properties)
            for key in ("tested_specimen", "notched_specimen"):
                if tested := getattr(section, key):
                    properties[key] = self.family(tested).make(tested.dimensions)
                    load = tested.load and properties.setdefault("tested_load", tested.load)
                    if load != tested.load:
                        raise InputError(f"tested_load differs from {key}'s load. Give one.")
            return described(section.name, properties), fit

    def curve(
        self, section: schema.MaterialSection, kind: str, into: dict[str, Any]
    ) -> CurveFit | None:
        """Put the plain or the notched curve among the properties, and return its fit, if any."""
        key, curve, tests = (
            f"{kind}curve",
            *(getattr(section, kind + k) for k in ("curve", "tests")),
        )
        if curve and tests:
            raise InputError(f"Give {key} or {kind}tests, not both.")
        if isinstance(curve, schema.Points):
            into[key] = TabulatedCurve(**curve.given())
        elif curve:
            into[key] = load_curve(self.file(curve))
        if not tests:
            return None
        from fem_fatigue.curves.fitting.models import fit_curve

        fit = fit_curve(self.tests(tests), model=section.model)
        into[key] = fit.curve
        return fit
