"""fem-fatigue check: a shaft's safety factors by a standard, and a pass or a fail."""

from typing import Annotated, Any

import typer

from fem_fatigue.cli import arguments as shared
from fem_fatigue.cli import unit_options as loads
from fem_fatigue.cli.arguments import option
from fem_fatigue.cli.check_options import with_proof
from fem_fatigue.cli.output import JsonFlag, print_json
from fem_fatigue.cli.result_tables import print_check
from fem_fatigue.cli.unit_options import with_unit
from fem_fatigue.errors import InputError
from fem_fatigue.fatigue.materials import described
from fem_fatigue.fatigue.steels import STEELS
from fem_fatigue.report.wording import describe
from fem_fatigue.specimens.cad import FACE_KEYS
from fem_fatigue.standards.verdict import check
from fem_fatigue.study.life_records import check_record

_PROPERTIES = ("family", "tensile_strength", "yield_strength")


@with_proof
def command(
    proof: dict[str, Any],
    context: typer.Context,
    shape: shared.ShapeArgument,
    dimensions: shared.DimensionsArgument = None,
    hold: shared.HoldOption = None,
    load_face: shared.LoadFaceOption = None,
    bending_side: shared.BendingSideOption = None,
    tension: loads.Tension = None,
    tension_mean: loads.TensionMean = None,
    bending: loads.Bending = None,
    bending_mean: loads.BendingMean = None,
    torsion: loads.Torsion = None,
    torsion_mean: loads.TorsionMean = None,
    material: Annotated[str | None, option(", ".join(s.name for s in STEELS) + ".", "NAME")] = None,
    family: Annotated[str | None, option("steel, for one that is not built in.")] = None,
    tensile_strength: Annotated[float | None, with_unit("stress", "Rm.")] = None,
    yield_strength: Annotated[float | None, with_unit("stress", "Rp0.2.")] = None,
    required: Annotated[float, option("The safety factor that passes.")] = 1.2,
    roughness: Annotated[float | None, with_unit("roughness", "DIN: Rz at the notch.")] = None,
    reliability: Annotated[
        float | None, with_unit("number", "Shigley: the share that survives.  [default: 0.5]")
    ] = None,
    rotating: Annotated[
        bool | None, option("Shigley: whether the shaft turns.  [default: rotating]")
    ] = None,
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
    record = check_record(check(specimen, steel, **given | proof))
    if json:
        print_json(record)
    else:
        print_check(record, f"{describe(record)} in {steel.name}")
    raise typer.Exit(0 if record["passes"] else 1)
