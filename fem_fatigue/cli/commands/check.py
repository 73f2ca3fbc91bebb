"""fem-fatigue check: a shaft's safety factors by a standard, and a pass or a fail."""

import itertools
import math
from typing import Annotated

import typer

from fem_fatigue.cli import arguments as shared
from fem_fatigue.cli import unit_options as loads
from fem_fatigue.cli.arguments import option
from fem_fatigue.cli.output import JsonFlag, print_json, print_table
from fem_fatigue.cli.unit_options import load_option, with_unit
from fem_fatigue.errors import InputError
from fem_fatigue.fatigue.materials import described
from fem_fatigue.fatigue.steels import GROUPS, STEELS
from fem_fatigue.report.wording import describe
from fem_fatigue.standards.din743 import OVERLOADS
from fem_fatigue.standards.shigley import CRITERIA, FINISHES
from fem_fatigue.standards.verdict import NOTICE, Verdict, check
from fem_fatigue.study.records import specimen_record

_PROPERTIES = ("family", "tensile_strength", "yield_strength")
_Peak = Annotated[str | None, load_option("Its rare peak, for the proof against yield.")]
_Kt = Annotated[float | None, option("Shigley: your own Kt, from a chart.", "KT")]


def command(
    context: typer.Context,
    shape: shared.ShapeArgument,
    dimensions: shared.DimensionsArgument = None,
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
    own = ("shape", "dimensions", "material", "json")
    given = {k: v for k, v in context.params.items() if v is not None and k not in own}
    properties = {key: given.pop(key) for key in _PROPERTIES if key in given}
    specimen = shared.specimen_from(shape, dimensions)
    if material is None and not properties:
        raise InputError("Give the steel: --material 42CrMo4, say, or its strengths.")
    steel = described(material, properties)
    verdict = check(specimen, steel, **given)
    part = specimen_record(specimen)
    if json:
        record = {key: value for key, value in vars(verdict).items() if key != "specimen"}
        print_json(part | record | {"notice": NOTICE})
    else:
        print_verdict(verdict, f"{describe(part)} in {steel.name}")
    raise typer.Exit(0 if verdict.passes else 1)


def print_verdict(verdict: Verdict, title: str) -> None:
    """Print the chain of factors, and under it what follows from them."""
    heading = f"{title}\n{verdict.basis}"
    for names, factors in itertools.groupby(verdict.chain, lambda factor: tuple(factor.loads)):
        rows = [
            (
                *(f.symbol, *map(_digits, f.loads.values() or [f.value]), f.unit),
                f.meaning + (":\n" if "\n" in f.equation else ": " * bool(f.equation)) + f.equation,
            )
            for f in factors
        ]
        print_table(rows, title=heading, header=("symbol", *(names or ["value"]), "unit", ""))
        heading = ""
    fatigue, static = (  # rounded down, so that a fail never reads as the required factor
        _digits(factor) if math.isinf(factor) else f"{math.floor(1000 * factor) / 1000:.3f}"
        for factor in (verdict.safety_factor, verdict.yield_safety_factor)
    )
    print(
        f"{'PASS' if verdict.passes else 'FAIL'}: the safety factor is {fatigue} against fatigue "
        f"and {static} against yield, and {verdict.required:g} is required.\n{NOTICE}"
    )


def _digits(value: float | None) -> str:
    if value is None:
        return "-"
    return "infinite" if math.isinf(value) else f"{value:.0f}" if value > 1e3 else f"{value:.4g}"
