"""What a drawing's tolerances do to Kt and life."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from fem_fatigue.errors import InputError, mapping, pair, positive, warn
from fem_fatigue.specimens.base import blueprint
from fem_fatigue.study.analysis import Analysis
from fem_fatigue.study.designs.trials import Trial

Tolerances = Mapping[str, float | Sequence[float]]
Deviations = dict[str, tuple[float, float]]
_MOST = 6


@dataclass(frozen=True)
class WorstCase:
    """The highest Kt and the shortest life at the corners of the tolerances, and where they are."""

    kt: float
    kt_dimensions: dict[str, float]
    cycles: float | None
    cycles_dimensions: dict[str, float] | None


@dataclass(frozen=True)
class Sensitivity:
    """The change of Kt, and of the natural logarithm of life, per mm or degree of a dimension."""

    kt: float
    log_cycles: float | None


def deviations(tolerances: Tolerances, names: Sequence[str]) -> Deviations:
    """Return each dimension's lower and upper deviation, from ± a number or from that pair."""
    if len(mapping("tolerances", tolerances)) > _MOST:
        raise InputError(f"Give at most {_MOST} tolerances, since every corner is solved.")
    found = {}
    for name, given in tolerances.items():
        if name not in names:
            raise InputError(
                f"{name} has a tolerance but no value. Give its value too, or choose from: "
                f"{', '.join(names)}."
            )
        what = f"The tolerance of {name}"
        found[name] = pair(
            what, given if isinstance(given, Iterable) else (-positive(what, given), given)
        )
    return found


def worst_case(design: Trial, allowed: Deviations, analysis: Analysis) -> WorstCase:
    """Solve every corner. The design itself counts too, in case it is worse than all of them."""
    specimen, trials = design.result.specimen, [design]
    for corner in itertools.product(*allowed.values()):
        sizes = {k: specimen.dimensions[k] + step for k, step in zip(allowed, corner, strict=True)}
        if "angle" in sizes:
            sizes["angle"] = max(sizes["angle"], 0)
        try:
            trials.append(Trial.of(specimen.replace(**sizes), analysis))
        except InputError as error:
            raise InputError(
                f"The tolerances allow a part that cannot be solved: {error}"
            ) from None
    highest = max(trials, key=lambda trial: trial.result.kt)
    weakest = min(trials, key=lambda trial: trial.cycles or 0) if design.lives else None
    told = {*design.result.warnings, *(m for life in design.lives.values() for m in life.warnings)}
    governing = weakest.lives[weakest.method].warnings if weakest and weakest.method else ()
    for message in (*highest.result.warnings, *governing):
        if message not in told:
            warn(f"In the worst case: {message}")
    where = weakest.result.specimen.dimensions if weakest else None
    return WorstCase(
        highest.result.kt,
        highest.result.specimen.dimensions,
        weakest.cycles if weakest else None,
        where,
    )


def sensitivities(design: Trial, analysis: Analysis) -> dict[str, Sensitivity]:
    """Return central differences for each dimension, one-sided at the edge of what is possible."""
    specimen, found = design.result.specimen, {}
    sizes = specimen.dimensions
    gaps = {} if blueprint(specimen).is_own else {"D": "d", "d": "D", "bore": "d"}
    for name, value in sizes.items():
        gap = abs(value - sizes.get(gaps.get(name, ""), 0))
        step = 2.0 if name == "angle" else 0.03 * (min(abs(value), gap) or 1)
        ends = []
        for shift in (-step, step):
            try:
                ends.append((shift, Trial.of(specimen.replace(**{name: value + shift}), analysis)))
            except InputError:
                ends.append((0.0, design))
        (below, first), (above, second) = ends
        if width := above - below:
            ratio = (second.cycles or math.nan) / (first.cycles or math.nan)
            life = math.log(ratio) / width if 0 < ratio < math.inf else None
            found[name] = Sensitivity((second.result.kt - first.result.kt) / width, life)
    return found
