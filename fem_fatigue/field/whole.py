"""The whole specimen in space, from the part or section that was solved."""

from dataclasses import dataclass

import numpy as np

from fem_fatigue.arrays import Floats, Ints
from fem_fatigue.field.nodal import MIRRORED, NodalMesh, nodal_mesh
from fem_fatigue.field.stress_field import Mirror, StressField, in_space
from fem_fatigue.field.tensors import PAIRS, equivalent, turned, turned_about_y

_SECTORS = 36


@dataclass(frozen=True)
class WholeBody:
    """Quadratic tetrahedra or wedges in VTK's order; for a flat part of no thickness, triangles."""

    points: Floats
    cells: Ints
    stress: Floats
    equivalent: Floats


def whole_body(field: StressField) -> WholeBody:
    """Mirror, revolve and extrude a field. In rotary bending, `equivalent` is a turn's peak."""
    mesh = nodal_mesh(field, 1 if field.dim == 3 and field.order > 2 else None)
    for mirror in field.mirrors:
        mesh = _mirrored(mesh, mirror)
    points, cells, stress = in_space(mesh.points), mesh.cells, mesh.stress
    values = None
    if field.body == "flat" and field.thickness:
        heights = np.array([-0.5, 0, 0.5]) * field.thickness
        cells = _wedges(cells, len(points), 1, 3)
        points, stress = (
            np.vstack([points + np.array([0, 0, z]) for z in heights]),
            np.tile(stress, (3, 1)),
        )
    elif field.body.startswith("round"):
        angle = np.linspace(0, 2 * np.pi, 2 * _SECTORS, endpoint=False)[:, None]
        cells, (x, y, _) = _wedges(cells, len(points), _SECTORS, len(angle)), points.T
        points = np.dstack(np.broadcast_arrays(x * np.cos(angle), y, x * np.sin(angle))).reshape(
            -1, 3
        )
        if field.body == "round-rotating":
            values = np.tile(equivalent(field.in_section(stress), field.criterion), len(angle))
        harmonic = np.dstack([np.cos(angle)] * 4 + [np.sin(angle)] * 2)
        stress = turned_about_y(stress * (harmonic if field.body != "round" else 1), angle).reshape(
            -1, 6
        )
    values = equivalent(stress, field.criterion) if values is None else values
    used, renumbered = np.unique(cells, return_inverse=True)
    points, stress = field.frame.outward(points[used]), stress[used]
    stress = turned(stress, np.transpose(field.frame.axes))
    return WholeBody(points, renumbered.reshape(cells.shape), stress, values[used])


def _mirrored(mesh: NodalMesh, mirror: Mirror) -> NodalMesh:
    k = mirror.axis
    off = np.abs(mesh.points[:, k] - mirror.position) > 1e-9 * np.ptp(mesh.points, axis=0).max()
    image = mesh.points[off]
    image[:, k] = 2 * mirror.position - image[:, k]
    signs = [mirror.sign * (-1) ** pair.count(k) for pair in PAIRS]
    number = np.where(off, len(off) + off.cumsum() - 1, np.arange(len(off)))
    return NodalMesh(
        np.vstack([mesh.points, image]),
        np.vstack([mesh.cells, number[mesh.cells][:, MIRRORED[mesh.points.shape[1]]]]),
        np.vstack([mesh.stress, mesh.stress[off] * signs]),
        np.append(mesh.on_free_surface, mesh.on_free_surface[off]),
    )


def _wedges(triangles: Ints, count: int, layers: int, planes: int) -> Ints:
    """Join six-node triangles on every second plane of `count` points into 15-node wedges."""
    plane = np.array([0, 0, 0, 2, 2, 2, 0, 0, 0, 2, 2, 2, 1, 1, 1])
    nodes = triangles[:, [0, 1, 2, 0, 1, 2, 3, 4, 5, 3, 4, 5, 0, 1, 2]]
    return np.vstack([nodes + (2 * layer + plane) % planes * count for layer in range(layers)])
