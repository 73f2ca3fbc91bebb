"""Faults of a user's geometry that would otherwise give a plausible wrong number."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from fem_fatigue.arrays import Floats, Ints
from fem_fatigue.errors import InputError, warn
from fem_fatigue.fe.curving import curved_mesh
from fem_fatigue.fe.gmsh_session import RawMesh
from fem_fatigue.fe.groups import SUPPORTS
from fem_fatigue.fe.mesh import Mesh
from fem_fatigue.fe.net_section import check_net_section
from fem_fatigue.field.simplex import FACETS, simplex
from fem_fatigue.loads.kinds import Load

_SLACK = {2: np.radians(1), 3: np.radians(4)}  # what curved facets may be out of line by


def check_geometry(mesh: Mesh, raw: RawMesh, model: str, load: Load) -> None:
    """Refuse a model that is in pieces or has no finite peak, and flag what is misstated."""
    for message in raw.doubts:
        warn(message)
    if model == "axisymmetric" and mesh.dim == 3:  # the script drew only the section
        mesh = curved_mesh(raw, mesh.order, is_round=True)
    if model == "axisymmetric" and "symmetry_x" in mesh.groups:
        raise InputError('An axisymmetric model has no "symmetry_x". Use "fix_x" to hold a radius.')
    for name, facets in mesh.groups.items():
        if not np.isin(facets @ [4, 1], mesh.boundary @ [4, 1]).all():
            raise InputError(
                f'Part of the group "{name}" lies inside the body, not on its boundary.'
            )
    _check_connected(mesh)
    _check_corners(mesh)
    check_net_section(mesh, raw.variables, model, load)


def _check_connected(mesh: Mesh) -> None:
    facets = mesh.topology.facets
    cells = np.arange(len(facets)).repeat(facets.shape[1])
    touches = csr_array((np.ones(facets.size), (cells, facets.ravel())))
    pieces = connected_components(touches @ touches.T, directed=False)[0]
    if pieces > 1:
        raise InputError(
            f"The geometry is in {pieces} separate pieces. Join them with BooleanUnion or "
            "BooleanFragments, or delete those that are not the part."
        )


def _check_corners(mesh: Mesh) -> None:
    """Find where the material turns through more than 180°, counting its mirror image."""
    keys, angles, points = _ridges(mesh)

    def touching(facets: Ints) -> Ints:
        vertices = mesh.facet_vertices(facets)
        if mesh.dim == 3:
            vertices = vertices[:, [0, 1, 0]] * len(mesh.vertices) + vertices[:, [1, 2, 2]]
        return np.isin(keys, vertices).astype(int)

    held = [f for name, f in mesh.groups.items() if name in (*SUPPORTS, "axis")]
    unheld = touching(np.vstack([mesh.free, mesh.groups["load"]]))
    mirrored = unheld * (touching(np.vstack(held)) if held else 0)
    sharp = (unheld > 0) & (angles > np.pi / (1 + mirrored) + _SLACK[mesh.dim])
    in_notch = sharp & (touching(mesh.groups["notch"]) > 0)
    for found in np.flatnonzero(in_notch if in_notch.any() else sharp)[:1]:
        place = ", ".join(f"{x:.4g}" for x in points[found].round(9) + 0.0)
        corner = f"a sharp re-entrant corner, or the edge of a support, at ({place})"
        if in_notch.any():
            raise InputError(
                f'The group "notch" has {corner}. The stress there is unbounded, so Kt would '
                "never converge. Give the corner its real radius, or leave it out of the group. "
                "A spline must meet its neighbour along their tangent, and a mirror at 90°."
            )
        warn(f'Outside the group "notch" there is {corner}. Its stress is unbounded and not in Kt.')


def _ridges(mesh: Mesh) -> tuple[Ints, Floats, Floats]:
    """Return each vertex (in 3-D, edge) as a key, the material's angle around it, and its place."""
    keys, angles, points = [], [], []
    shape = simplex(mesh.dim, mesh.order)
    inverse = mesh.inverse_jacobians[1]
    for i, first in enumerate(FACETS[mesh.dim]):
        for j, second in enumerate(FACETS[mesh.dim][:i]):
            shared = sorted(set(first) & set(second))
            (node,) = shape.node_at(shape.vertices[shared].mean(axis=0, keepdims=True))
            a, b = np.einsum("fi,ijc->fcj", shape.facet_normals[[i, j]], inverse[..., node])
            cosine = (a * b).sum(axis=1) / np.linalg.norm(a, axis=1) / np.linalg.norm(b, axis=1)
            angles.append(np.arccos(np.clip(-cosine, -1, 1)))
            keys.append(mesh.cells[:, shared] @ [len(mesh.vertices), 1][-len(shared) :])
            points.append(mesh.points[:, node])
    unique, first_seen, which = np.unique(np.concatenate(keys), True, True)
    total = np.asarray(np.bincount(which, np.concatenate(angles)), float)
    return unique, total, np.vstack(points)[first_seen]
