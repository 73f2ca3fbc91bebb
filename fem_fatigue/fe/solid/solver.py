"""Every load on one mesh: order 2 by Cholesky, and each order above by conjugate gradients.

An order starts from the one below, whose residual is taken in double precision. Single precision
is then enough, since only a small correction is left to find.
"""

import logging
from collections.abc import Sequence

import numpy as np

from fem_fatigue.arrays import Bools, Floats
from fem_fatigue.fe.linear import Cholesky, Equations
from fem_fatigue.fe.solid.batches import Vectors
from fem_fatigue.fe.solid.blocks import Blocks
from fem_fatigue.fe.solid.space import Space
from fem_fatigue.fe.system import Problem, Solution

_LOG = logging.getLogger(__name__)
_LEAF = 1500  # rows in the smallest parts of the dissection
_MOST_STEPS = 1500


def solve_solid(problems: Sequence[Problem], order: int, tol: float) -> list[list[Solution]]:
    """Return each problem's solutions, from this order down to 2.

    Loads that are held alike share their factorisation, and are solved as one block.
    """
    first = problems[0]
    spaces = [Space(first.mesh, p, first.kinematics.nu) for p in range(2, order + 1)]
    meshes = [space.geometry() for space in spaces]
    alike: dict[bytes, list[int]] = {}
    for k, problem in enumerate(problems):
        alike.setdefault(problem.held.tobytes(), []).append(k)
    found: list[list[Solution]] = [[] for _ in problems]
    for members in alike.values():
        held = problems[members[0]].held[spaces[-1].own].T
        forces = np.array([problems[k].force[spaces[-1].own].T * ~held for k in members])
        direct = _factorised(spaces[0], held, first.places)
        u = direct.solve(forces[..., : len(spaces[0].own)].T).T
        direct.round_off()
        for space, mesh in zip(spaces, meshes, strict=True):
            count = len(space.own)
            unknowns = int(np.count_nonzero(~held[:, :count]))
            if space.order > 2:
                u = _raised(space, held[:, :count], direct, forces[..., :count], u, tol * 3 ** (order - space.order))
            for k, vector in zip(members, u, strict=True):
                found[k].insert(0, Solution(mesh, space.by_cell(vector), unknowns))
    return found


def _factorised(space: Space, held: Bools, places: Floats) -> Cholesky:
    held = held[:, : len(space.own)].T
    factor = Cholesky(Equations(space.matrices, space.functions, 0, held, places), _LEAF)
    factor.factorise()
    return factor


def _raised(
    space: Space, held: Bools, direct: Cholesky, forces: Floats, lower: Floats, tol: float
) -> Floats:
    """Return the solutions in a space by conjugate gradients, from those of the order below."""
    blocks, low, free = Blocks(space, held), len(direct.equations.held), (~held).astype(np.float32)

    def precondition(residual: Vectors) -> Vectors:
        found = blocks(residual)
        found[..., :low] += direct.solve(residual[..., :low].T).T
        return found

    start = space.extended(lower) * free
    residual = (forces - space.forces(start)) * free
    size = np.abs(residual).max(axis=(1, 2), keepdims=True).clip(1e-300)
    residual = np.ascontiguousarray(residual / size, np.float32)
    u, direction = np.zeros_like(residual), precondition(residual)
    first = energy = _dot(residual, direction)
    for step in range(_MOST_STEPS):
        force = space.forces(direction) * free
        length = energy / _dot(direction, force)
        u += length * direction
        residual -= length * force
        z = precondition(residual)
        before, energy = energy, _dot(residual, z)
        if (energy <= tol**2 * first).all():
            break
        direction *= energy / before
        direction += z
    return np.asarray(start + size * u)


def _dot(a: Vectors, b: Vectors) -> Vectors:
    return np.asarray(a.reshape(len(a), 1, -1) @ b.reshape(len(a), -1, 1)).clip(1e-30)
