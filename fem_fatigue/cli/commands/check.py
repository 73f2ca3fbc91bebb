"""fem-fatigue check: a shaft's safety factors by a standard, and a pass or a fail."""

from typing import Annotated

import typer

from fem_fatigue.cli import arguments as shared
from fem_fatigue.cli import unit_options as loads
from fem_fatigue.cli.arguments import option
from fem_fatigue.cli.output import JsonFlag, print_json
from fem_fatigue.cli.result_tables import print_check
from fem_fatigue.cli.unit_options import load_option, with_unit
from fem_fatigue.errors import InputError
from fem_fatigue.fatigue.materials import described
from fem_fatigue.fatigue.steels import GROUPS, STEELS
from fem_fatigue.report.wording import describe
from fem_fatigue.specimens.cad import FACE_KEYS
from fem_fatigue.standards.din743 import OVERLOADS
from fem_fatigue.standards.shigley import CRITERIA, FINISHES
from fem_fatigue.standards.verdict import check
from fem_fatigue.study.records import check_record

_PROPERTIES = ("family", "tensile_strength", "yield_strength")
_Peak = Annotated[str | None, load_option("Its rare peak, for the proof against yield.")]
_Kt = Annotated[float | None, option("Shigley: your own Kt, from a chart.", "KT")]


def command(
    context: typer.Context,
    shape: shared.ShapeArgument,
    dimensions: shared.DimensionsArgument = None,
    hold: shared.HoldOption = None,
    load_face: shared.LoadFaceOption = None,
    bending_side: shared.BendingSideOption = None,
    tension: loads.Tension = None,
    tension_mean: loads.TensionMean = None,
    tension_max: _Peak = None,
    bending: loads.Bending = None,
    bending_mean: loads.BendingMean = None,
    bending_max: _Peak = None,
    torsion: loads.Torsion = None,
    torsion_mean: loads.TorsionMean = None,
    torsion_max: _Peak = None,
    material: Annotated[str | None, option(", ".join(s.name for s in STEELS) + ".", "NAME")] = None,
    family: Annotated[str | None, option("steel, for one that is not built in.")] = None,
    tensile_strength: Annotated[float | None, with_unit("stress", "Rm.")] = None,
    yield_strength: Annotated[float | None, with_unit("stress", "Rp0.2.")] = None,
    standard: Annotated[str, option("din743 or shigley.")] = "din743",
    required: Annotated[float, option("The safety factor that passes.")] = 1.2,
    notch_factors: Annotated[str, option("From the solver, or the standard.")] = "solver",
    roughness: Annotated[float | None, with_unit("roughness", "DIN: Rz at the notch.")] = None,
    overload: Annotated[
        str | None, option(f"DIN: {' or '.join(OVERLOADS)}.  [default: {OVERLOADS[0]}]")
    ] = None,
    steel_group: Annotated[str | None, option(f"DIN: {', '.join(GROUPS)}.")] = None,
    heat_treatment_diameter: Annotated[
        float | None, with_unit("length", "DIN: deff.  [default: D]")
    ] = None,
    surface_hardening: Annotated[float | None, option("DIN: KV.  [default: 1]", "KV")] = None,
    hard_case: Annotated[
        bool | None, typer.Option("--hard-case", help="DIN: the surface is hardened.")
    ] = None,
    finish: Annotated[str | None, option(f"Shigley: {', '.join(FINISHES)}.")] = None,
    reliability: Annotated[
        float | None, with_unit("number", "Shigley: the share that survives.  [default: 0.5]")
    ] = None,
    edition: Annotated[int | None, option("Shigley: 10 or 11.  [default: 10]")] = None,
    failure_criterion: Annotated[
        str | None, option(f"Shigley: {', '.join(CRITERIA)}.  [default: goodman]")
    ] = None,
    rotating: Annotated[
        bool | None, option("Shigley: whether the shaft turns.  [default: rotating]")
    ] = None,
    kt_tension: _Kt = None,
    kt_bending: _Kt = None,
    kt_torsion: _Kt = None,
    tol: shared.TolOption = None,
    json: JsonFlag = False,
) -> None:
    """Prove a shaft against fatigue and yield, by DIN 743 or Shigley. Exits with 1 if it fails.

    The equations are at second hand. This is no certified implementation.
    """
    own = ("shape", "dimensions", "material", "json", *FACE_KEYS)
    given = {k: v for k, v in context.params.items() if v is not None and k not in own}
    properties = {key: given.pop(key) for key in _PROPERTIES if key in given}
    specimen = shared.specimen_from(
        shape, dimensions, hold=hold, load_face=load_face, bending_side=bending_side
    )
    if material is None and not properties:
        raise InputError("Give the steel: --material 42CrMo4, say, or its strengths.")
    steel = described(material, properties)
    record = check_record(check(specimen, steel, **given))
    if json:
        print_json(record)
    else:
        print_check(record, f"{describe(record)} in {steel.name}")
    raise typer.Exit(0 if record["passes"] else 1)
