"""fem-fatigue kt: one specimen's stress concentration, by finite elements and by formula."""

from pathlib import Path
from typing import Annotated

import typer

from fem_fatigue.cli import arguments as shared
from fem_fatigue.cli import unit_options as loads
from fem_fatigue.cli.output import JsonFlag, PlotOption, print_json
from fem_fatigue.cli.result_tables import print_kt
from fem_fatigue.cli.unit_options import with_unit
from fem_fatigue.errors import fraction


def command(
    shape: shared.ShapeArgument,
    dimensions: shared.DimensionsArgument = None,
    hold: shared.HoldOption = None,
    load_face: shared.LoadFaceOption = None,
    bending_side: shared.BendingSideOption = None,
    load: shared.LoadOption = "tension",
    nominal_stress: Annotated[
        float | None, with_unit("stress", "The load as a stress on the net section.")
    ] = None,
    force: shared.ForceOption = None,
    moment: shared.MomentOption = None,
    tension: loads.Tension = None,
    tension_mean: loads.TensionMean = None,
    bending: loads.Bending = None,
    bending_mean: loads.BendingMean = None,
    torsion: loads.Torsion = None,
    torsion_mean: loads.TorsionMean = None,
    rotating: loads.Rotating = True,
    nu: shared.NuOption = 0.3,
    tol: shared.TolOption = None,
    solid: shared.SolidFlag = False,
    plane_strain: shared.PlaneStrainFlag = False,
    criterion: shared.CriterionOption = "principal",
    cross_check: Annotated[
        bool, typer.Option("--cross-check", help="Solve a 2-D model again with scikit-fem.")
    ] = False,
    level: shared.LevelOption = 0.95,
    vtu: Annotated[Path | None, typer.Option(metavar="FILE", help="Export the field.")] = None,
    plot: PlotOption = None,
    view: shared.ViewOption = None,
    json: JsonFlag = False,
) -> None:
    """Find Kt with its error, and the highly stressed volume and area."""
    from fem_fatigue.notch.solve import solve
    from fem_fatigue.study.records import field_record, kt_record

    fraction("level", level)
    result = solve(
        shared.specimen_from(
            shape, dimensions, hold=hold, load_face=load_face, bending_side=bending_side
        ),
        load,
        nu=nu,
        tol=tol,
        solid=solid,
        plane_strain=plane_strain,
        criterion=criterion,
        nominal_stress=nominal_stress,
        force=force,
        moment=moment,
        tension=tension,
        tension_mean=tension_mean,
        bending=bending,
        bending_mean=bending_mean,
        torsion=torsion,
        torsion_mean=torsion_mean,
        rotating=rotating,
        cross_check=cross_check,
    )
    record = kt_record(result) | field_record(result, level)
    if vtu is not None:
        result.write_vtu(vtu)
    if plot is not None:
        from fem_fatigue.report.field_plots import save_overview

        save_overview(result, level, plot)
    (print_json if json else print_kt)(record)
    shared.show_view(result, level, view)
