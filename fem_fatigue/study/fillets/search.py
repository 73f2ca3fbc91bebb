"""The least peak stress of one kind of outline, by a sequence of linear programs."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog

from fem_fatigue.arrays import Floats
from fem_fatigue.study.fillets.outlines import Outline
from fem_fatigue.study.fillets.trials import Problem, Trial

MAX_STEPS = 40
GAIN = 1e-4  # in Kt, relative: a step that promises less is not taken
_NUDGE = 1e-6
DEBUG = False


@dataclass(frozen=True)
class Space:
    """Outlines by the logarithms of their length and height, and then their own parameters.

    These keep within `low` and `high`, and `rows` times them stays at or below `limits`.
    """

    draw: Callable[..., Outline]
    low: Floats
    high: Floats
    rows: Floats
    limits: Floats

    def outline(self, x: Floats) -> Outline:
        """Return the outline of these parameters."""
        return self.draw(math.exp(x[0]), math.exp(x[1]), *x[2:].tolist())


def search(problem: Problem, space: Space, x: Floats) -> tuple[Trial, bool]:
    """Return the best trial from this start, and whether no step promises more.

    Each step lowers the highest of the linearised stresses, within a region that grows while the
    promises are kept and shrinks when they are not.
    """
    best = now = Trial(problem, space.outline(x))
    reach, last = np.full(len(x), 0.15), np.zeros(len(x))
    for _ in range(MAX_STEPS):
        peak, least = now.stress.max(), best.stress.max()
        near = now.stress > 0.5 * peak
        nudged = [now.nudged(space.outline(x + step)) for step in _NUDGE * np.eye(len(x))]
        slopes = np.log(np.array(nudged)[:, near] / now.stress[near]).T / _NUDGE
        bounds = np.column_stack([np.maximum(space.low - x, -reach), np.minimum(space.high - x, reach)])
        program = linprog(
            np.eye(len(x) + 1)[-1],
            np.block([[slopes, -np.ones((len(slopes), 1))], [space.rows, 0 * space.rows[:, :1]]]),
            np.concatenate([np.log(least / now.stress[near]), space.limits - space.rows @ x]),
            bounds=[*bounds, (None, None)],
        )
        step, promise = program.x[:-1], -program.x[-1]
        if DEBUG: print(f"   {peak:.5f} prom {promise:.1e} cells {len(now.mesh.cells)} d{len(now.mesh.distorted())}", x.round(2), reach[:3].round(3))
        if promise < GAIN and math.log(peak / least) + promise < 3 * GAIN:
            return best, True
        x = (x + step).clip(space.low, space.high)
        now = Trial(problem, space.outline(x))
        best = min(best, now, key=lambda trial: trial.stress.max())
        reach *= np.where(step * last < 0, 0.4, np.where(np.abs(step) > 0.99 * reach, 1.3, 1))
        last = step
    return best, False
