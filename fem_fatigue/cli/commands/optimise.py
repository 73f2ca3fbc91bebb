"""fem-fatigue optimise: the fillet with the least Kt in a given space."""

import textwrap
from pathlib import Path
from typing import Annotated

import typer

from fem_fatigue.cli import arguments as shared
from fem_fatigue.cli import unit_options as loads
from fem_fatigue.cli.analysis_options import material_from
from fem_fatigue.cli.arguments import option
from fem_fatigue.cli.output import JsonFlag, PlotOption, print_json, print_table
from fem_fatigue.cli.unit_options import with_unit
from fem_fatigue.errors import InputError, choice
from fem_fatigue.fatigue.materials import FAMILIES
from fem_fatigue.notch.result import loads_named
from fem_fatigue.study.fillets.export import outline_type
from fem_fatigue.study.fillets.optimise import optimise
from fem_fatigue.study.fillets.results import KINDS, fillet_table, fillets_record
from fem_fatigue.study.fillets.shoulder import Shoulder


def command(
    shoulder: Annotated[str, typer.Argument(metavar="SHAPE", help="round-fillet or flat-fillet.")],
    length: Annotated[float, with_unit("length", "The space along the axis, from the face.")],
    height: Annotated[float, with_unit("length", "The space up the shoulder's face.")],
    dimensions: Annotated[
        list[str] | None,
        typer.Argument(metavar="NAME=VALUE...", help="D and d, and a flat bar's thickness."),
    ] = None,
    load: shared.LoadOption = "tension",
    tension: loads.Tension = None,
    tension_mean: loads.TensionMean = None,
    bending: loads.Bending = None,
    bending_mean: loads.BendingMean = None,
    torsion: loads.Torsion = None,
    torsion_mean: loads.TorsionMean = None,
    rotating: loads.Rotating = True,
    material: Annotated[
        str | None, option("As for life. The gain is then its own.", "NAME")
    ] = None,
    family: Annotated[str | None, option(f"{', '.join(FAMILIES)}.")] = None,
    tensile_strength: Annotated[float | None, with_unit("stress", "Rm.")] = None,
    nu: Annotated[
        float | None, option("Poisson's ratio.  [default: the material's, or 0.3]")
    ] = None,
    tol: Annotated[float, with_unit("number", "Relative error allowed in each Kt.")] = 1e-4,
    plane_strain: shared.PlaneStrainFlag = False,
    criterion: shared.CriterionOption = "principal",
    outline: Annotated[
        list[Path] | None, option("Write the outline as .geo, .csv or .dxf. May repeat.", "FILE")
    ] = None,
    kind: Annotated[
        str | None, option(f"Which to write: {', '.join(KINDS)}.  [default: spline]")
    ] = None,
    plot: PlotOption = None,
    json: JsonFlag = False,
) -> None:
    """Find the fillet with the least Kt that fits: a circle, ellipse, pair of radii or spline."""
    for path in outline or ():
        outline_type(path)
    written = choice("kind of outline", kind or "spline", KINDS)
    if kind and not outline:
        raise InputError("--kind says which outline to write. Give --outline FILE too.")
    properties = {"family": family, "tensile_strength": tensile_strength}
    found = optimise(
        shoulder,
        length=length,
        height=height,
        load=load,
        material=material_from(material, None, None, properties),
        nu=nu,
        tol=tol,
        plane_strain=plane_strain,
        criterion=criterion,
        rotating=rotating,
        tension=tension,
        tension_mean=tension_mean,
        bending=bending,
        bending_mean=bending_mean,
        torsion=torsion,
        torsion_mean=torsion_mean,
        **Shoulder.of(shoulder, shared.dimensions_of(shoulder, dimensions)).dimensions,
    )
    for path in outline or ():
        found.write(path, written)
    if plot is not None:
        from fem_fatigue.report.figure import offscreen_pair, save
        from fem_fatigue.report.fillet_plots import plot_fillets

        save(plot_fillets(found, axes=offscreen_pair())[0], plot)
    if json:
        print_json(fillets_record(found))
        return
    header, *rows = fillet_table(found)
    sizes = " ".join(f"{name}={value:g}" for name, value in found.dimensions.items())
    acting = loads_named(found.outlines["circle"].result)
    title = f"{shoulder} {sizes} within {length:g} × {height:g} mm, in {acting}"
    print_table(rows, title=title, header=list(map(str, header)))
    print(textwrap.fill(found.gain_basis, 100))
    if outline:
        print(f"Wrote the {written} to {', '.join(map(str, outline))}.")
