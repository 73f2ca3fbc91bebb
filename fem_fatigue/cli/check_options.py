"""The options of the standards, which check and design both take."""

from typing import Annotated, Any

import typer

from fem_fatigue.cli.arguments import option, with_options
from fem_fatigue.cli.unit_options import load_option, with_unit
from fem_fatigue.fatigue.steels import GROUPS
from fem_fatigue.standards.din743 import OVERLOADS
from fem_fatigue.standards.shigley import CRITERIA, FINISHES

_Peak = Annotated[str | None, load_option("Its rare peak, for the proof against yield.")]
_Kt = Annotated[float | None, option("Shigley: your own Kt, from a chart.", "KT")]


def _proof(
    standard: Annotated[str | None, option("din743 or shigley.  [default: din743]")] = None,
    notch_factors: Annotated[
        str | None, option("From the solver, or the standard.  [default: solver]")
    ] = None,
    tension_max: _Peak = None,
    bending_max: _Peak = None,
    torsion_max: _Peak = None,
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
    edition: Annotated[int | None, option("Shigley: 10 or 11.  [default: 10]")] = None,
    failure_criterion: Annotated[
        str | None, option(f"Shigley: {', '.join(CRITERIA)}.  [default: goodman]")
    ] = None,
    kt_tension: _Kt = None,
    kt_bending: _Kt = None,
    kt_torsion: _Kt = None,
) -> dict[str, Any]:
    return {name: value for name, value in locals().items() if value is not None}


with_proof = with_options("proof", _proof)
