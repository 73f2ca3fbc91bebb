"""The options for load, solver, material and methods, which life, sweep and design all take."""

import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

from fem_fatigue.cli import arguments as shared
from fem_fatigue.cli import unit_options as loads
from fem_fatigue.cli.arguments import option
from fem_fatigue.cli.service_options import in_service
from fem_fatigue.cli.unit_options import with_unit
from fem_fatigue.errors import InputError
from fem_fatigue.fatigue.materials import FAMILIES, MATERIALS, Material, described
from fem_fatigue.fatigue.mean_stress import CORRECTIONS
from fem_fatigue.fatigue.notched.methods import METHODS
from fem_fatigue.files.curves import load_curve
from fem_fatigue.loads import named
from fem_fatigue.specimens.base import Specimen
from fem_fatigue.study.analysis import Analysis

_MATERIAL = (
    f"{', '.join(MATERIALS)}; a steel of DIN 743, such as 42CrMo4; a saved CURVE.json; or the "
    "material of a STUDY.toml."
)
_CORRECTION = f"For the mean: {', '.join(CORRECTIONS)}.  [default: fkm; with other methods goodman]"


def _analysis(
    load: shared.LoadOption = "tension",
    amplitude: Annotated[float | None, with_unit("stress", "Nominal stress amplitude.")] = None,
    force: shared.ForceOption = None,
    moment: shared.MomentOption = None,
    tension: loads.Tension = None,
    tension_mean: loads.TensionMean = None,
    bending: loads.Bending = None,
    bending_mean: loads.BendingMean = None,
    torsion: loads.Torsion = None,
    torsion_mean: loads.TorsionMean = None,
    rotating: loads.Rotating = True,
    mean: Annotated[float, with_unit("stress", "Nominal mean stress.")] = 0.0,
    stress_ratio: Annotated[float | None, option("Lowest over highest stress.", "R")] = None,
    correction: Annotated[str | None, option(_CORRECTION)] = None,
    roughness: Annotated[float | None, with_unit("roughness", "The surface's Rz, in µm.")] = None,
    reliability: Annotated[
        float, with_unit("number", "The share of parts that must survive.")
    ] = 0.5,
    method: Annotated[list[str] | None, option(f"{', '.join(METHODS)}. May repeat.")] = None,
    constant: Annotated[
        list[str] | None, option("Set a method's constant: kotyk.n3=500.", "METHOD.NAME=VALUE")
    ] = None,
    material: Annotated[str | None, option(_MATERIAL, "NAME")] = None,
    family: Annotated[str | None, option(f"{', '.join(FAMILIES)}.")] = None,
    tensile_strength: Annotated[float | None, with_unit("stress", "Rm.")] = None,
    yield_strength: Annotated[float | None, with_unit("stress", "Rp0.2.")] = None,
    fatigue_strength: Annotated[float | None, with_unit("stress", "Smooth, at 2e6 cycles.")] = None,
    curve: Annotated[Path | None, option("The smooth curve, from fit --save.", "FILE")] = None,
    tested_specimen: Annotated[
        str | None, option("The curve's specimen: 'round-bar d=5 length=20'.", "TEXT")
    ] = None,
    tested_load: Annotated[str | None, option("The curve's load.  [default: tension]")] = None,
    notched_specimen: Annotated[
        str | None, option("Of a notched series: 'round-notch D=12 d=8 r=0.2'.", "TEXT")
    ] = None,
    notched_curve: Annotated[Path | None, option("That series' curve.", "FILE")] = None,
    critical_distance: Annotated[
        float | None, with_unit("length", "The material's length L.")
    ] = None,
    walker_gamma: Annotated[float | None, option("Walker's exponent.")] = None,
    nu: Annotated[
        float | None, option("Poisson's ratio.  [default: the material's, or 0.3]")
    ] = None,
    tol: shared.TolOption = None,
    solid: shared.SolidFlag = False,
    plane_strain: shared.PlaneStrainFlag = False,
    criterion: shared.CriterionOption = "principal",
) -> Analysis:
    properties = {
        "family": family,
        "tensile_strength": tensile_strength,
        "yield_strength": yield_strength,
        "fatigue_strength": fatigue_strength,
        "tested_load": tested_load,
        "critical_distance": critical_distance,
        "walker_gamma": walker_gamma,
        "notched_specimen": notched_specimen and _specimen(notched_specimen),
        "notched_curve": notched_curve and load_curve(notched_curve),
    }
    methods = tuple(name.strip() for words in method or () for name in words.split(","))
    return Analysis(
        load=load,
        nu=nu,
        tol=tol,
        solid=solid,
        plane_strain=plane_strain,
        criterion=criterion,
        amplitude=amplitude,
        force=force,
        moment=moment,
        tension=tension,
        tension_mean=tension_mean,
        bending=bending,
        bending_mean=bending_mean,
        torsion=torsion,
        torsion_mean=torsion_mean,
        rotating=rotating,
        material=material_from(material, curve, tested_specimen, properties),
        methods=methods,
        constants=_constants(constant, methods),
        mean=mean,
        stress_ratio=stress_ratio,
        correction=correction,
        roughness=roughness,
        reliability=reliability,
    )


with_analysis = shared.with_options("analysis", _analysis, in_service)


def material_from(
    name: str | None, curve: Path | None, tested: str | None, properties: dict[str, Any]
) -> Material | None:
    """Return the material that a name or file and the options for single properties describe."""
    given = {key: value for key, value in properties.items() if value is not None}
    if name is not None and name.lower().endswith(".json"):
        if curve is not None:
            raise InputError(f"--material {name} is a curve already. Leave out --curve.")
        name, curve = Path(name).name, Path(name)
    if curve is not None:
        given["curve"] = load_curve(curve)
    if tested is not None:
        given["tested_specimen"] = _specimen(tested)
    if name is not None and name.lower().endswith(".toml"):
        from fem_fatigue.study.study_file import read_material

        return read_material(Path(name)).replace(**given)
    return described(name, given) if name or given else None


def _specimen(text: str) -> Specimen:
    shape, *dimensions = shlex.split(text.replace("\\", "/")) or [""]
    return shared.specimen_from(shape, dimensions)


def _constants(
    words: Sequence[str] | None, methods: Sequence[str]
) -> dict[str, dict[str, float | str]]:
    constants: dict[str, dict[str, float | str]] = {}
    for key, text in shared.assignments(words).items():
        method, _, name = key.rpartition(".")
        if not method and len(methods) != 1:
            raise InputError(f"Say which method {key} belongs to, as in kotyk.n3=500.")
        constants.setdefault(method or methods[0], {})[name] = named.constant(name, text)
    return constants
