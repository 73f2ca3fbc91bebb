"""A solid's stress field, mended where its cells' own values are known to be poor."""

import numpy as np

from fem_fatigue.arrays import Floats
from fem_fatigue.fe.mesh import Mesh
from fem_fatigue.fe.zones import Zones
from fem_fatigue.field.simplex import barycentric, gauss_rule
from fem_fatigue.field.stress_field import on_facets


def recovered(mesh: Mesh, stress: Floats, on_notch: Floats, zones: Zones | None) -> Floats:
    """Return the stress by cell and node, with the smoothed one on the notch's facets.

    A cell at an edge where the stress is unbounded keeps only its linear part. The rest depends
    on the mesh, and could outweigh a small notch in a stressed volume.
    """
    if zones:
        cells = np.isin(mesh.cells, zones.ridges.ends(zones.sharp | zones.ends)).any(axis=1)
        points, weights = gauss_rule(3, mesh.order)
        root = np.sqrt(weights)[:, None]
        fit = np.linalg.pinv(root * barycentric(points)) @ (root * mesh.shape.values(points))
        stress[cells] = barycentric(mesh.shape.nodes) @ fit @ stress[cells]
    nodes = on_facets(mesh.nodes, mesh.shape, mesh.groups["notch"]).ravel()
    total = np.zeros((mesh.nodes.max() + 1, 6))
    np.add.at(total, nodes, on_notch.reshape(-1, 6))
    count = np.bincount(nodes, minlength=len(total))
    shared = count[mesh.nodes] > 0
    stress[shared] = (total / count.clip(1)[:, None])[mesh.nodes[shared]]
    return stress
