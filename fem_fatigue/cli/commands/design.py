"""fem-fatigue design: the size to draw for a target Kt, life or safety factor."""

from typing import Annotated, Any

import typer

from fem_fatigue.cli import arguments as shared
from fem_fatigue.cli.analysis_options import with_analysis
from fem_fatigue.cli.check_options import with_proof
from fem_fatigue.cli.output import JsonFlag, PlotOption, print_json
from fem_fatigue.cli.result_tables import print_design
from fem_fatigue.errors import InputError
from fem_fatigue.loads.named import flag_lone_unit, kinds_of, named
from fem_fatigue.study.analysis import Analysis
from fem_fatigue.study.designs.design import Goal, design_record, find_design, succeeded
from fem_fatigue.study.family import Family


@with_proof
@with_analysis
def command(
    analysis: Analysis,
    proof: dict[str, Any],
    shape: shared.ShapeArgument,
    dimensions: shared.DimensionsArgument = None,
    vary: Annotated[str, typer.Option(metavar="NAME", help="The dimension to find.")] = "r",
    kt: Annotated[float | None, typer.Option(help="The target Kt.")] = None,
    cycles: Annotated[float | None, typer.Option(metavar="N", help="The target life.")] = None,
    repeats: Annotated[
        float | None, typer.Option(metavar="N", help="Or that, in passes of a spectrum or history.")
    ] = None,
    safety_factor: Annotated[
        float | None, typer.Option(help="The target against fatigue and yield, as check finds it.")
    ] = None,
    bounds: Annotated[
        str | None, typer.Option(metavar="LOW:HIGH", help="Where the dimension may lie.")
    ] = None,
    tolerance: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=T", help="From the drawing: r=0.1, or d=-0.05:0. May repeat."),
    ] = None,
    preferred: Annotated[
        str | None,
        typer.Option(metavar="A,B,...", help="Sizes to draw.  [default: usual radii]"),
    ] = None,
    plot: PlotOption = None,
    json: JsonFlag = False,
) -> None:
    """Find the radius, or another dimension, to draw for a target. Exits with 1 if none meets it.

    The size to draw is the least preferred one that passes in every corner of the tolerances.
    """
    tolerances = {
        name: _pair(name, text, shape) if ":" in text else named(name, text, shape)
        for name, text in shared.assignments(tolerance).items()
    }
    ends = None if bounds is None else _pair(vary, bounds, shape)
    given = shared.dimensions_of(shape, dimensions)
    sizes = None if preferred is None else _sizes(vary, preferred.split(","), shape)
    cycles = analysis.target_cycles(cycles, repeats)
    goal = Goal(vary, kt, cycles, safety_factor, ends, tolerances, sizes, proof)
    found = find_design(Family.to_vary(shape), given, analysis, goal)
    if plot is not None:
        from fem_fatigue.report.figure import offscreen_axes, save
        from fem_fatigue.report.study_plots import plot_design

        save(plot_design(found, ax=offscreen_axes()), plot)
    record = design_record(found)
    (print_json if json else print_design)(record)
    raise typer.Exit(0 if succeeded(record) else 1)


def _pair(name: str, text: str, shape: str) -> tuple[float, float]:
    if text.count(":") != 1:
        raise InputError(f"Cannot read {text} for {name}. Write LOW:HIGH, as in 0.5:4.")
    low, high = _sizes(name, text.split(":"), shape)
    return low, high


def _sizes(name: str, texts: list[str], shape: str) -> list[float]:
    flag_lone_unit(name, texts, *kinds_of(name, shape))
    return [named(name, text, shape) for text in texts]
