"""fem-fatigue life: a notched part's life, and the other methods beside it."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from fem_fatigue.cli import arguments as shared
from fem_fatigue.cli.analysis_options import with_analysis
from fem_fatigue.cli.output import JsonFlag, PlotOption, print_json, print_table
from fem_fatigue.cli.result_tables import print_answer, print_kt, print_lives
from fem_fatigue.errors import InputError, positive
from fem_fatigue.fatigue.materials import Material, need
from fem_fatigue.fatigue.mean_stress import MeanStress
from fem_fatigue.fatigue.notched.factors import calibrate_critical_distance
from fem_fatigue.files.curves import load_curve
from fem_fatigue.loads.kinds import LOADS
from fem_fatigue.specimens.base import Specimen
from fem_fatigue.study.analysis import Analysis
from fem_fatigue.study.life_records import life_record, material_record
from fem_fatigue.study.records import hot_spot_records, kt_record


@with_analysis
def command(
    analysis: Analysis,
    shape: shared.ShapeArgument,
    dimensions: shared.DimensionsArgument = None,
    hold: shared.HoldOption = None,
    load_face: shared.LoadFaceOption = None,
    bending_side: shared.BendingSideOption = None,
    cycles: Annotated[
        float | None, typer.Option(metavar="N", help="Give the strength at this life too.")
    ] = None,
    calibrate: Annotated[
        Path | None,
        typer.Option(
            metavar="CURVE", help="Find the critical distance from this specimen's curve."
        ),
    ] = None,
    plot: PlotOption = None,
    json: JsonFlag = False,
) -> None:
    """Estimate a notched part's fatigue life, with the band to trust it within."""
    specimen = shared.specimen_from(
        shape, dimensions, hold=hold, load_face=load_face, bending_side=bending_side
    )
    if cycles is not None:
        positive("cycles", cycles)
    if calibrate is not None:
        _calibrate(analysis, specimen, calibrate, cycles or 2e6, json)
        return
    material = analysis.check_life()
    result = analysis.solve(specimen)
    lives = analysis.lives(result, compare=True)
    record = kt_record(result) | life_record(lives, analysis.reliability, cycles)
    record["hot_spots"] = hot_spot_records(result)
    if plot is not None:
        from fem_fatigue.report.figure import offscreen_axes, save
        from fem_fatigue.report.life_plots import plot_lives

        save(plot_lives(lives, reliability=analysis.reliability, ax=offscreen_axes()), plot)
    if json:
        print_json(record | {"material": material_record(material)})
    else:
        print_answer(record)
        print_kt(record)
        print_lives(record, cycles)


def _calibrate(
    analysis: Analysis, specimen: Specimen, curve: Path, cycles: float, json: bool
) -> None:
    material = analysis.material or Material()
    rule = MeanStress(material, analysis.correction or "goodman", LOADS[material.tested_load])
    smooth = rule.curve(*need(material, "curve"))
    kind, *others = analysis.kinds()
    if others:
        raise InputError("--calibrate takes a curve tested under one load. Give only that.")
    notched = replace(rule, load=LOADS[kind]).curve(load_curve(curve))
    result = analysis.solve(specimen)
    found = {
        name: calibrate_critical_distance(
            result,
            smooth=smooth,
            notched=notched,
            cycles=cycles,
            rule=name,
            tested_load=material.tested_load,
        )
        for name in ("point", "line")
    }
    if json:
        print_json(kt_record(result) | {"critical_distance": found})
    else:
        print_kt(kt_record(result))
        rows = [(f"critical-{rule}", distance) for rule, distance in found.items()]
        print_table(rows, header=("method", f"critical distance in mm, at {cycles:,.0f} cycles"))
