"""The least peak stress of each kind of outline, by a sequence of linear programs."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog

from fem_fatigue.arrays import Floats
from fem_fatigue.study.fillets.outlines import Outline, ellipse, pair, spline, turns_like
from fem_fatigue.study.fillets.trials import Problem, Trial

MAX_STEPS = 60
GAIN = 1e-4  # in Kt, relative: a step that promises less is not taken
# Where the stress is even, a life needs the peak at the gentle end, whose gradient supports it
# least. So the stress counts for this much more at the far end.
_TILT = 3e-3
_NUDGE = 1e-6
import os
DEBUG = os.environ.get("DBG")


@dataclass(frozen=True)
class Found:
    """The best outline of a kind, and whether no step promised a better one."""

    trial: Trial
    settled: bool

    @property
    def peak(self) -> float:
        """What the search makes least."""
        return float(_weighted(self.trial).max())


@dataclass(frozen=True)
class _Space:
    """Outlines by the logarithms of their length and height, `turn`, and their own parameters.

    These keep within `low` and `high`, and `rows` times them stays at or below `limits`.
    """

    draw: Callable[..., Outline]
    low: Floats
    high: Floats
    rows: Floats
    limits: Floats

    def outline(self, x: Floats) -> Outline:
        return self.draw(math.exp(x[0]), math.exp(x[1]), *x[2:].tolist())


def best_outlines(problem: Problem, length: float, height: float) -> dict[str, Found]:
    """Return the best ellipse, pair of radii and spline. The last starts from the best before it."""
    step = problem.shoulder.step
    whole = length > height >= step
    room = np.log([length, min(height, 0.999 * step)])  # a thinner face would only spoil the mesh

    def best(draw: Callable[..., Outline], like: Outline | None, *own: float) -> Found:
        found = []
        if whole and not (like and like.height < 0.9999 * step):
            start = [room[0], math.log(step), *own]
            found.append(_descend(problem, _space(draw, start, start[:2], runs_out=True), start))
        if not found or (not like and found[0].trial.outline.meets_face):
            sizes = np.log([like.length, like.height]) if like else _usual(room)
            start = [*sizes, 1, *own[1:]]
            found.append(_descend(problem, _space(draw, start, room, runs_out=False), start))
        return min(found, key=lambda one: one.peak)

    found = {"ellipse": best(ellipse, None, 0.9), "pair": best(pair, None, 0.9, 0.0)}
    like = min(found.values(), key=lambda one: one.peak).trial.outline
    return found | {"spline": best(spline, like, *turns_like(like))}


def _usual(room: Floats) -> Floats:
    """Return sizes whose ratio is from 1.7 to 4, as that of most good fillets is."""
    return np.asarray(np.minimum(room, room[::-1] + np.log([4, 0.6])))


def _space(
    draw: Callable[..., Outline], x: Sequence[float], room: Sequence[float] | Floats, runs_out: bool
) -> _Space:
    unit, own = np.eye(len(x)), len(x) - 3
    least, most = (-6, 4) if draw is pair else (0, 1)
    low = [room[0] - 12, room[1] - 12 * (not runs_out), 0.1 if runs_out else 1, *[least] * own]
    rows, limits = [unit[1] - unit[0]], [0 if runs_out else -0.01]  # it is longer than high
    if draw is spline:  # it turns one way
        rows += list(unit[3:] - unit[[*range(4, len(x)), 2]])
        limits += [0] * own
    return _Space(draw, *map(np.array, (low, [*room, 1, *[most] * own], rows, limits)))


def _weighted(trial: Trial) -> Floats:
    return np.asarray(trial.stress * (1 + _TILT * trial.along.clip(0, 1)))


def _descend(problem: Problem, space: _Space, start: Sequence[float]) -> Found:
    """Lower the highest of the linearised stresses, step by step.

    Each parameter's reach shrinks when it turns back, and grows while it is used up.
    """
    x = np.clip(start, space.low, space.high)
    free = np.eye(len(x))[space.low < space.high]
    best = now = Trial(problem, space.outline(x))
    reach, last = np.full(len(x), 0.15), np.zeros(len(x))
    for _ in range(MAX_STEPS):
        stress, least = _weighted(now), _weighted(best).max()
        near = stress > 0.3 * stress.max()
        nudged = np.array([now.nudged(space.outline(x + step)) for step in _NUDGE * free])
        slopes = np.log(nudged[:, near] / now.stress[near]).T / _NUDGE @ free
        low, high = np.maximum(space.low - x, -reach), np.minimum(space.high - x, reach)
        program = linprog(
            np.eye(len(x) + 1)[-1],
            np.block([[slopes, -np.ones((len(slopes), 1))], [space.rows, 0 * space.rows[:, :1]]]),
            np.concatenate([np.log(least / stress[near]), space.limits - space.rows @ x]),
            bounds=[*zip(low, high, strict=True), (None, None)],
        )
        if not program.success:
            break
        step, promise = program.x[:-1], -program.x[-1]
        if DEBUG: print(f"   {stress.max():.5f} prom {promise:.1e} cells {len(now.mesh.cells)} d{len(now.mesh.distorted())}", x.round(2), reach[:3].round(3))
        if promise < GAIN and math.log(stress.max() / least) + promise < 3 * GAIN:
            return Found(best, settled=True)
        x = (x + step).clip(space.low, space.high)
        now = Trial(problem, space.outline(x))
        best = min(best, now, key=lambda trial: _weighted(trial).max())
        reach *= np.where(step * last < 0, 0.4, np.where(np.abs(step) > 0.99 * reach, 1.3, 1))
        last = step
    return Found(best, settled=False)
