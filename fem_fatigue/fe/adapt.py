"""Error control: solve, estimate, and remesh finer where it matters until `tol` is met."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from fem_fatigue.arrays import Floats, Ints
from fem_fatigue.errors import InputError, positive
from fem_fatigue.fe.curving import curved_mesh
from fem_fatigue.fe.gmsh_session import RawMesh, generate
from fem_fatigue.fe.mesh import Mesh
from fem_fatigue.fe.sizes import Sizes
from fem_fatigue.fe.solid.scouting import SCOUT_ORDER, scouted
from fem_fatigue.fe.solids import revolve
from fem_fatigue.fe.stage import Stage, Task
from fem_fatigue.field.stress_field import in_space

# What no comparison of two orders on one mesh can see: the bar's finite length and the sampling.
ERROR_FLOOR = 5e-6
MAX_PASSES = 9
MAX_MODES = 26
# Entries in all element matrices together. It holds the factorisation to about 2 GB.
MAX_ENTRIES = 5e7
AIM = {2: 0.6, 3: 0.6}
ORDER = {2: 5, 3: 4}


@dataclass(frozen=True)
class Pass:
    """One step of the convergence history."""

    unknowns: int
    peak: float
    below: float
    error: float

    @classmethod
    def of(cls, stage: Stage) -> "Pass":
        """Return what a stage found."""
        surface = stage.surface
        return cls(stage.unknowns, surface.peak.stress, surface.below, surface.error + ERROR_FLOOR)


@dataclass(frozen=True)
class Solved:
    """The best pass, every pass, and the variables that the script defined."""

    stage: Stage
    error: float
    history: tuple[Pass, ...]
    variables: dict[str, float]


def solve_tasks(tasks: Sequence[Task], tol: float) -> list[Solved]:
    """Refine one mesh until every load's error meets `tol`, or the passes or the memory run out.

    The tasks differ in their load alone.
    """
    with _thread_pools().limit(limits=1):  # threads only slow matrices this small
        return _refine(tasks, tol)


@cache
def _thread_pools() -> Any:
    return ThreadpoolController()


def _refine(tasks: Sequence[Task], tol: float) -> list[Solved]:
    task = tasks[0]
    raw, mesh = _valid_mesh(task, None, 0)
    if task.script.text is not None:
        from fem_fatigue.fe.checks import check_geometry

        for one in tasks:
            check_geometry(mesh, raw, task.model, one.load)
    thickness = _thickness(task, raw.variables)
    modes = _first_modes(raw.sizes, thickness, tol) if task.solid and thickness else 0
    while modes > 8 and not _fits_in_memory(mesh, modes):
        modes -= 1
    if not _fits_in_memory(mesh, modes):
        raise InputError(
            f"The first mesh already has {len(mesh.cells):,} cells, too many to solve. Use "
            "symmetry, leave out small features far from the notch, or solve it in 2-D."
        )
    if task.model == "solid":
        scouts = Stage.of_solid(tasks, mesh, SCOUT_ORDER, 1e-2)
        raw, mesh = _valid_mesh(task, scouted(mesh, [s.surface for s in scouts], raw.sizes, tol), 0)
    history: list[list[Pass]] = []
    best: list[Stage] = []
    least = math.inf
    while _fits_in_memory(mesh, modes):
        if mesh.dim == 3:
            stages = Stage.of_solid(tasks, mesh, mesh.order, tol / 5)
        else:
            stages = [Stage(one, mesh, thickness, modes) for one in tasks]
        if not all(stage.surface.peak.stress > 1e-9 for stage in stages):
            raise InputError('The group "notch" carries no stress. Check the load and supports.')
        history.append([Pass.of(stage) for stage in stages])
        if (error := max(step.error for step in history[-1])) < least or not best:
            best, least = stages, error
        if error <= max(tol, 1.5 * ERROR_FLOOR) or len(history) >= MAX_PASSES:
            break
        aim = max(tol - ERROR_FLOOR, ERROR_FLOOR / 2)
        sizes = raw.sizes.refined(np.vstack([_finer(stage, raw.sizes, aim) for stage in stages]))
        raw, mesh = _valid_mesh(task, sizes, len(history))
        modes = min(modes + math.ceil(modes / 6), MAX_MODES)
    return [
        Solved(stage, Pass.of(stage).error, passes, raw.variables)
        for stage, passes in zip(best, zip(*history, strict=True), strict=True)
    ]


def _fits_in_memory(mesh: Mesh, modes: int) -> bool:
    if mesh.dim == 3:
        return len(mesh.cells) < 60000
    rows = 3 * mesh.points.shape[1] * max(0.33 * modes, 1)  # a slab stores far less for each
    return bool(len(mesh.cells) * rows**2 <= MAX_ENTRIES)


def _thickness(task: Task, variables: dict[str, float]) -> float | None:
    """Return a flat part's thickness in the script's units, if it is known."""
    thickness = task.thickness or variables.get("thickness")
    if task.model != "plane":
        return None
    if task.solid and not thickness:
        raise InputError("A solid needs the part's thickness. Give thickness, in mm.")
    return positive("thickness", thickness) / task.script.unit if thickness else None


def _first_modes(sizes: Sizes, thickness: float, tol: float) -> int:
    """Return enough modes to follow the layer under each face, which is about a radius deep."""
    slenderness = math.sqrt(thickness / sizes.focus[0, 3])
    digits = max(math.log10(5e-3 / tol), 0)
    return min(round(2.6 + 0.55 * slenderness + min(slenderness, 4) * digits), MAX_MODES - 4)


def _valid_mesh(task: Task, sizes: Sizes | None, step: int) -> tuple[RawMesh, Mesh]:
    """Mesh, and remesh finer around any cell that curving has folded over."""
    dim = 3 if task.model == "solid" else 2
    revolved = task.solid and task.model == "axisymmetric"
    order = ORDER[3 if revolved else dim]
    for attempt in range(1, 10):
        raw = generate(task.script, dim, order, sizes, seed=attempt)
        mesh = curved_mesh(raw, order, is_round=task.model == "axisymmetric")
        centres, size = _centres_and_sizes(mesh, raw.sizes, mesh.distorted())
        if not len(centres):
            return raw, revolve(mesh, 3 + step // 2) if revolved else mesh
        growth = raw.sizes.growth * (0.9 if dim == 2 or attempt > 2 else 1)
        sizes = replace(raw.sizes, growth=growth).refined(np.column_stack([centres, 0.55 * size]))
    place = ", ".join(f"{x * task.script.unit:.4g}" for x in centres[0, :dim])
    raise InputError(
        f"The mesh of {task.script.path.name} failed: curved cells keep folding over near "
        f"({place}). Look there for a cusp, a sliver or curves that cross."
    )


def _centres_and_sizes(mesh: Mesh, sizes: Sizes, cells: Ints | slice) -> tuple[Floats, Floats]:
    corners = mesh.points[cells, : mesh.dim + 1]
    centres = in_space(corners.mean(axis=1))
    edges = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2)
    return centres, np.minimum(edges.mean(axis=1), sizes.at(centres))


def _finer(stage: Stage, sizes: Sizes, tol: float) -> Floats:
    """Return focus points on the doubtful facets, and in the cells whose error reaches the peak."""
    mesh, surface = stage.mesh, stage.surface
    centres, size = _centres_and_sizes(mesh, sizes, slice(None))
    distance = np.linalg.norm(centres - surface.peak.point, axis=1)
    # A cell's error is a self-balanced load, whose stress dies away as distance^-dim.
    reach = 0.3 * stage.differences() * (size / (size + distance)) ** mesh.dim
    points = np.vstack([centres, surface.worst])
    if stage.task.model == "axisymmetric":
        points = in_space(np.column_stack([np.hypot(points[:, 0], points[:, 2]), points[:, 1]]))
    size = np.concatenate([size, size[mesh.groups["notch"][:, 0]]])
    # Remeshing tetrahedra reshuffles their errors, so they aim well below the tolerance.
    ratio = np.concatenate([reach, surface.excess]) / (AIM[mesh.dim] * tol)
    doubtful = ratio > 1
    size = np.minimum(size, sizes.at(points))[doubtful]
    shrink = np.clip(ratio[doubtful] ** (-1 / (mesh.order - 1.5)), 0.25, 0.7)
    return np.column_stack([points[doubtful], size * shrink])
