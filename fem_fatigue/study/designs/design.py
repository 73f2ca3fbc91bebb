"""`design`: the value of one dimension that meets a target, and the size to draw."""

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from fem_fatigue.display import Rows, Shown
from fem_fatigue.errors import InputError, collect_warnings, gist, positive, warn
from fem_fatigue.notch.result import Result
from fem_fatigue.notch.solve import check_tol
from fem_fatigue.specimens.base import blueprint
from fem_fatigue.standards.verdict import OPTIONS, CheckOptions
from fem_fatigue.study.analysis import Analysis, split_options
from fem_fatigue.study.designs import tolerances as drawing
from fem_fatigue.study.designs import wording
from fem_fatigue.study.designs.preferred import (
    least_from,
    nearest_passing,
    preferred_sizes,
    round_sizes,
)
from fem_fatigue.study.designs.ranges import allowed_range, axis_and_start
from fem_fatigue.study.designs.search import Search
from fem_fatigue.study.designs.trials import Target, Trial, Trials
from fem_fatigue.study.family import Family, ShapeLike
from fem_fatigue.study.records import Record, kt_record


@dataclass(frozen=True, repr=False)
class Design(Shown):
    """The size `to_draw`, and the exact `value`, or with `reached` false the nearest to it.

    `to_draw` is the least of the `preferred` sizes that passes in every corner of the tolerances,
    or None. `drawn` is its worst corner, and `per_tolerance` what each tolerance costs, in per
    cent. All else is of the exact value. `steps` holds the search's values, Kts and lives.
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
    target_safety_factor: float | None = None
    safety_factor: float | None = None
    preferred: tuple[float, ...] = ()
    to_draw: float | None = None
    drawn: drawing.WorstCase | None = None
    per_tolerance: dict[str, dict[str, float | None]] = field(default_factory=dict)
    passes: bool = False
    step_safety_factors: tuple[float, ...] = ()
    damage: float | None = None
    repeats: float | None = None
    blocks: tuple[dict[str, float], ...] = ()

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

    def _headline(self) -> str:
        return wording.headline(design_record(self))

    def _rows(self) -> Rows:
        record = design_record(self)
        return [*wording.rows(record), *wording.tolerance_rows(record)]


def design(
    shape: ShapeLike,
    *,
    vary: str = "r",
    kt: float | None = None,
    cycles: float | None = None,
    repeats: float | None = None,
    safety_factor: float | None = None,
    bounds: tuple[float, float] | None = None,
    tolerances: drawing.Tolerances | None = None,
    preferred: Iterable[float] | None = None,
    **given: Any,
) -> Design:
    """Find the `vary` that gives this `kt`, life in `cycles` or `safety_factor`, and what to draw.

    The other keywords are the dimensions, and the options that `sweep` takes, or for a safety
    factor those of `check`. The recommended life counts, or else the shortest of the named methods.
    Each of the `tolerances` is ± a number, or a pair of deviations (lower, upper). `preferred`
    lists the sizes that may be drawn: by default the usual radii.
    Under a spectrum or a history, the life may be given in `repeats` of it.
    """
    own = [key for key in given if key in OPTIONS and key not in Analysis.__dataclass_fields__]
    proof = {key: given.pop(key) for key in own}
    analysis, dimensions = split_options(given)
    cycles = analysis.target_cycles(cycles, repeats)
    goal = Goal(vary, kt, cycles, safety_factor, bounds, tolerances, preferred, proof)
    return find_design(Family.to_vary(shape), dimensions, analysis, goal)


@dataclass(frozen=True)
class Goal:
    """The arguments of `design`. `proof` holds those of `check` that an analysis does not."""

    vary: str
    kt: float | None
    cycles: float | None
    safety_factor: float | None
    bounds: tuple[float, float] | None
    tolerances: drawing.Tolerances | None
    preferred: Iterable[float] | None
    proof: Mapping[str, Any]

    def __post_init__(self) -> None:
        targets = [key for key in ("kt", "cycles", "safety_factor") if vars(self)[key] is not None]
        if len(targets) != 1:
            raise InputError("Give one target: kt, a life in cycles, or a safety factor.")
        positive(targets[0], vars(self)[targets[0]])
        if self.proof and not self.safety_factor:
            raise InputError(f"{min(self.proof)} is for a safety factor as the target. Give one.")


def find_design(
    family: Family, dimensions: Mapping[str, float], analysis: Analysis, goal: Goal
) -> Design:
    """Do the work of `design`."""
    vary, fixed = goal.vary, {**family.known, **dimensions}
    if goal.cycles or (analysis.material and goal.kt):
        analysis.check_life()
    family.check([*dimensions, vary], analysis.load)
    ends = allowed_range(family, fixed, vary, goal.bounds)
    sample = family.make({**fixed, vary: ends[0]})
    allowed = drawing.deviations(goal.tolerances or {}, list(sample.dimensions))
    listed = preferred_sizes(vary, goal.preferred)
    solid = analysis.solid or blueprint(sample).model == "solid"
    tol = check_tol(analysis.tol, solid)
    target = Target(goal.kt, goal.cycles, goal.safety_factor, analysis.reliability, tol)
    if goal.safety_factor:
        proof = {**analysis.for_check(), **goal.proof, "required": goal.safety_factor}
        trials = Trials(analysis, CheckOptions.of(**proof))
    else:  # each solution must be well inside the tolerance, and life magnifies an error in Kt
        finer = max(tol / (2 if goal.kt or solid else 10), 2e-5)
        trials = Trials(dataclasses.replace(analysis, tol=finer), None)
    part = drawing.Drawing(lambda x: family.make({**fixed, vary: x}), allowed, trials, target)

    axis, start = axis_and_start(family, fixed, vary, ends, analysis, target)
    search = Search(axis, target, lambda x: trials.on_the_way(part.make(x)))
    monotonic = axis.guided and goal.kt is not None
    found = search.run(start, monotonic=monotonic)
    if found.overload:
        raise InputError(
            f"At {vary} = {found.dimensions[vary]:.4g}, the nearest to the target, the mean load "
            "alone breaks the part. Lower that, widen the bounds, or design for a safety factor."
        )
    value, reached = found.dimensions[vary], target.is_met(found)
    alike = (steps for name, steps in allowed.items() if (name == "angle") == (vary == "angle"))
    play = sum(max(map(abs, steps)) for steps in alike)
    sizes = [
        size
        for size in listed or round_sizes(value, play) * (reached or target.is_passed(found))
        if ends[0] * (1 - 1e-9) <= size <= ends[1] * (1 + 1e-9)
    ]
    if (flaw := part.flaw(value)) and all(map(part.flaw, sizes)):
        raise InputError(f"The tolerances allow a part that cannot be solved: {flaw}")
    to_draw = nearest_passing(sizes, value, part.passes, monotonic=monotonic)
    if listed and to_draw is not None:
        to_draw = least_from(to_draw, sizes, part.passes)
    drawn, exact = part.solved(to_draw), part.solved(value)
    worst = (drawn or exact or [found])[0]
    passes = bool(drawn or (reached and exact and target.is_met(worst)))
    with collect_warnings(pass_on=True) as warnings:
        _flag(worst if drawn and not reached else found, worst)  # else `found` is just a bound
        if not (reached or (drawn and goal.safety_factor)):
            spare = " Every value tried is better than the target." * (
                max(search.excess.values()) < 0
            )
            warn(
                f"The target is NOT REACHED for {vary} from {ends[0]:.4g} to {ends[1]:.4g}. "
                f"The nearest is {target.text(found)}, at {vary} = {value:.5g}.{spare}"
            )
        elif not passes:
            warn(
                f"The target is MISSED at the tolerances: no preferred {vary} from {ends[0]:.4g} "
                f"to {ends[1]:.4g} passes in every corner. Tighten those, or widen the bounds."
            )
    steps, life = search.trials.values(), found.life
    return Design(
        vary=vary,
        value=value,
        reached=reached,
        result=found.result,
        cycles=found.cycles,
        method=found.method,
        target_kt=goal.kt,
        target_cycles=goal.cycles,
        bounds=ends,
        steps=tuple((step.dimensions[vary], step.result.kt, step.cycles) for step in steps),
        worst_case=drawing.worst_case(exact) if exact and allowed else None,
        sensitivities=drawing.sensitivities(found, trials) if allowed else {},
        warnings=tuple(warnings),
        cycles_low=life.cycles_low if life else None,
        cycles_high=life.cycles_high if life else None,
        notes=life.notes if life else (),
        target_safety_factor=goal.safety_factor,
        safety_factor=found.safety_factor,
        preferred=tuple(sizes),
        to_draw=to_draw,
        drawn=drawing.worst_case(drawn) if drawn else None,
        per_tolerance=part.effects(value if to_draw is None else to_draw) if drawn or exact else {},
        passes=passes,
        step_safety_factors=tuple(s.safety_factor for s in steps if s.safety_factor is not None),
        damage=life.damage if life else None,
        repeats=life.repeats if life else None,
        blocks=life.blocks if life else (),
    )


def _flag(found: Trial, worst: Trial) -> None:
    """Give the exact value's warnings, and those of the worst corner that say something else."""
    for message in found.warnings:
        warn(message)
    told = {gist(message) for message in found.warnings}
    for message in worst.warnings:
        if gist(message) not in told:
            warn(f"In the worst case: {message}")


def succeeded(record: Record) -> bool:
    """Return whether a design's command exits with 0. A safety factor need only be exceeded."""
    return bool(record["passes"] and (record["reached"] or record["target_safety_factor"]))


def design_record(found: Design) -> Record:
    """Return a design for JSON."""
    plain = dataclasses.replace(found, result=None)  # type: ignore[arg-type]
    own = {key: value for key, value in dataclasses.asdict(plain).items() if key != "result"}
    return kt_record(found.result) | own | {"solves": found.solves}
