"""The options for a spectrum or a history, which life, sweep and design all take."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from fem_fatigue.cli.arguments import option
from fem_fatigue.errors import InputError
from fem_fatigue.study.analysis import Analysis
from fem_fatigue.study.service import RULES, service_load


def in_service(
    analysis: Analysis,
    spectrum: Annotated[
        Path | None, option("Blocks: a count, an amplitude or range, and any mean.", "FILE")
    ] = None,
    history: Annotated[Path | None, option("A signal that repeats, for rainflow.", "FILE")] = None,
    miner: Annotated[str | None, option(f"{' or '.join(RULES)}.  [default: original]")] = None,
    allowed_damage: Annotated[float | None, option("Miner's sum.  [default: 1]", "D")] = None,
    stress_column: Annotated[str | None, option("Of that file: a name or a number.")] = None,
    stress_kind: Annotated[str | None, option("amplitude, range or maximum.")] = None,
    stress_unit: Annotated[str | None, option("Such as MPa, ksi, kN or Nm.")] = None,
    sheet: Annotated[str | None, option("The sheet of a workbook.")] = None,
    encoding: Annotated[str | None, option("The file's encoding, such as cp1250.")] = None,
    decimal: Annotated[str | None, option("Its decimal mark: point or comma.")] = None,
) -> Analysis:
    """Return the analysis with the service load that these options describe."""
    reading = {"stress_column": stress_column, "stress_kind": stress_kind}
    reading |= {"stress_unit": stress_unit}
    if any(reading.values()) and not (spectrum or history):
        raise InputError("--stress-column, -kind and -unit are for a --spectrum or a --history.")
    reading |= {"sheet": sheet, "encoding": encoding, "decimal": decimal}
    given = {key: value for key, value in reading.items() if value is not None}
    blocks, signal = (path and {"file": path, **given} for path in (spectrum, history))
    found = service_load(blocks, signal, miner, allowed_damage, analysis.stress_ratio)
    return replace(analysis, spectrum=found)
