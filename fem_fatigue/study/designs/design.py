"""`design`: the value of one dimension that meets a target Kt or life."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fem_fatigue.errors import InputError, collect_warnings, positive, warn
from fem_fatigue.notch.result import Result
from fem_fatigue.notch.solve import check_tol
from fem_fatigue.specimens.base import blueprint
from fem_fatigue.study.analysis import Analysis, split_options
from fem_fatigue.study.designs import tolerances as drawing
from fem_fatigue.study.designs.ranges import allowed_range, axis_and_start
from fem_fatigue.study.designs.search import Search
from fem_fatigue.study.designs.trials import Target, Trial
from fem_fatigue.study.family import Family, ShapeLike
from fem_fatigue.study.records import Record, kt_record


@dataclass(frozen=True)
class Design:
    """The answer, or with `reached` false the nearest that the bounds allow.

    `solves` counts the search's solutions, and `steps` holds their value, Kt and life.
    """

    vary: str
    value: float
    reached: bool
    result: Result
    cycles: float | None
    method: str | None
    target_kt: float | None
    target_cycles: float | None
    bounds: tuple[float, float]
    steps: tuple[tuple[float, float, float | None], ...]
    worst_case: drawing.WorstCase | None
    sensitivities: dict[str, drawing.Sensitivity]
    warnings: tuple[str, ...]
    cycles_low: float | None = None
    cycles_high: float | None = None
    notes: tuple[str, ...] = ()

    @property
    def kt(self) -> float:
        """The finite-element Kt of the answer."""
        return self.result.kt

    @property
    def dimensions(self) -> dict[str, float]:
        """All dimensions of the answer."""
        return self.result.specimen.dimensions

    @property
    def solves(self) -> int:
        """The number of finite-element solutions that the search took."""
        return len(self.steps)


def design(
    shape: ShapeLike,
    *,
    vary: str = "r",
    kt: float | None = None,
    cycles: float | None = None,
    bounds: tuple[float, float] | None = None,
    tolerances: drawing.Tolerances | None = None,
    **given: Any,
) -> Design:
    """Find the value of `vary` that gives this `kt`, or this life in `cycles`, within `tol`.

    The other keywords are the dimensions, and the options that `sweep` takes. The recommended
    life counts, or else the shortest of the named methods. Each of the `tolerances` is ± a number,
    or a pair of deviations (lower, upper); they add the worst case and the sensitivities.
    """
    analysis, dimensions = split_options(given)
    return find_design(Family.of(shape), dimensions, analysis, vary, kt, cycles, bounds, tolerances)


def find_design(
    family: Family,
    dimensions: Mapping[str, float],
    analysis: Analysis,
    vary: str,
    kt: float | None,
    cycles: float | None,
    bounds: tuple[float, float] | None,
    tolerances: drawing.Tolerances | None,
) -> Design:
    """Do the work of `design`."""
    if (kt is None) == (cycles is None):
        raise InputError("Give one target: kt, or a life in cycles.")
    positive(*(("cycles", cycles) if kt is None else ("kt", kt)))
    if cycles or analysis.material:
        analysis.check_life()
    family.check([*dimensions, vary], analysis.load)
    fixed = {**family.known, **dimensions}
    ends = allowed_range(family, fixed, vary, bounds)
    sample = family.make({**fixed, vary: ends[0]})
    allowed = drawing.deviations(tolerances or {}, list(sample.dimensions))
    solid = analysis.solid or blueprint(sample).model == "solid"
    target = Target(kt, cycles, analysis.reliability, check_tol(analysis.tol, solid))
    # Each solution must be well inside the tolerance, and life magnifies an error in Kt.
    precise = dataclasses.replace(analysis, tol=max(target.tol / (2 if kt or solid else 10), 2e-5))

    axis, start = axis_and_start(family, fixed, vary, ends, analysis, target)
    search = Search(axis, target, lambda x: Trial.of(family.make({**fixed, vary: x}), precise))
    found = search.run(start, monotonic=axis.guided and kt is not None)
    value, reached = found.result.specimen.dimensions[vary], target.is_met(found)
    with collect_warnings(pass_on=True) as warnings:
        for message in found.warnings:
            warn(message)
        if not reached:
            best = f"Kt = {found.result.kt:.5g}" if kt else f"{found.cycles:.4g} cycles"
            spare = " Every value tried is better than the target." * (
                max(search.excess.values()) < 0
            )
            warn(
                f"The target is NOT REACHED for {vary} from {ends[0]:.4g} to {ends[1]:.4g}. "
                f"The nearest is {best}, at {vary} = {value:.5g}.{spare}"
            )
        worst = drawing.worst_case(found, allowed, precise) if allowed else None
        slopes = drawing.sensitivities(found, precise) if allowed else {}
    trials, life = search.trials.values(), found.lives.get(found.method or "")
    return Design(
        vary=vary,
        value=value,
        reached=reached,
        result=found.result,
        cycles=found.cycles,
        method=found.method,
        target_kt=kt,
        target_cycles=cycles,
        bounds=ends,
        steps=tuple((t.result.specimen.dimensions[vary], t.result.kt, t.cycles) for t in trials),
        worst_case=worst,
        sensitivities=slopes,
        warnings=tuple(warnings),
        cycles_low=life.cycles_low if life else None,
        cycles_high=life.cycles_high if life else None,
        notes=life.notes if life else (),
    )


def design_record(found: Design) -> Record:
    """Return a design for JSON."""
    own = dataclasses.asdict(dataclasses.replace(found, result=None))  # type: ignore[arg-type]
    del own["result"]
    return kt_record(found.result) | own | {"solves": found.solves}
