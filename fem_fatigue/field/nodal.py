"""A stress field as an ordinary mesh: quadratic cells that share their nodes."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from fem_fatigue.arrays import Bools, Floats, Ints
from fem_fatigue.field.simplex import FACETS, barycentric, simplex
from fem_fatigue.field.stress_field import StressField

FREE_SURFACE = "free_surface"  # the name of the array that marks it in an export
# The vertices between which VTK's mid-side nodes lie.
VTK_EDGES = {2: [(0, 1), (1, 2), (0, 2)], 3: [(0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3)]}
MIRRORED = {2: [0, 2, 1, 5, 4, 3], 3: [0, 2, 1, 3, 6, 5, 4, 7, 9, 8]}


@dataclass(frozen=True)
class NodalMesh:
    """Six-node triangles or ten-node tetrahedra in VTK's order, with averaged stresses."""

    points: Floats
    cells: Ints
    stress: Floats
    on_free_surface: Bools


def vtk_nodes(dim: int) -> Floats:
    """Return the reference coordinates of a quadratic simplex's nodes, in VTK's order."""
    vertices = simplex(dim, 1).vertices
    return np.vstack([vertices, vertices[np.array(VTK_EDGES[dim])].mean(axis=1)])


def coincident(points: Floats, distance: float) -> tuple[int, Ints]:
    """Return how many different places the points have, and the number of each point's place."""
    pairs = KDTree(points).query_pairs(distance, output_type="ndarray")
    links = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(points),) * 2)
    count, number = connected_components(links, directed=False)
    return count, number


def nodal_mesh(field: StressField, halvings: int | None = None) -> NodalMesh:
    """Sample a field on quadratic cells. By default they are small enough to keep its accuracy."""
    dim = field.dim
    if halvings is None:
        halvings = 0 if field.order <= 2 else 2 if len(field.points) * 4**dim < 100_000 else 1
    corners = simplex(dim, 1).vertices[None]
    for _ in range(halvings):
        corners = (simplex(dim, 1).children[:, None] @ corners).reshape(-1, dim + 1, dim)
    local = (barycentric(vtk_nodes(dim)) @ corners).reshape(-1, dim)
    local, repeat = np.unique(local, axis=0, return_inverse=True)
    weights = field.shape.values(local)
    points, stress = (weights @ field.points).reshape(-1, dim), weights @ field.stress

    count, number = coincident(points, 1e-10 * np.ptp(points, axis=0).max())
    merged, total = np.empty((count, dim)), np.zeros((count, 6))
    merged[number] = points
    np.add.at(total, number, stress.reshape(-1, 6))
    by_cell = number.reshape(len(field.points), -1)

    on_side = np.array([barycentric(local)[:, side].sum(axis=1) > 1 - 1e-9 for side in FACETS[dim]])
    free = np.zeros(count, dtype=bool)
    free[by_cell[field.free[:, 0]][on_side[field.free[:, 1]]]] = True

    cells = by_cell[:, repeat.ravel()].reshape(-1, len(MIRRORED[dim]))
    flipped = np.linalg.det(merged[cells[:, 1 : dim + 1]] - merged[cells[:, :1]]) < 0
    cells[flipped] = cells[flipped][:, MIRRORED[dim]]
    return NodalMesh(merged, cells, total / np.bincount(number)[:, None], free)
