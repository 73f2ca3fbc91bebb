"""The stress on a solid's surface, without the ripple that each tetrahedron adds to it."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import splu

from fem_fatigue.arrays import Floats, Ints
from fem_fatigue.fe.element import element
from fem_fatigue.fe.mesh import Mesh
from fem_fatigue.field.simplex import gauss_rule


def smoothed(mesh: Mesh, facets: Ints, values: Floats, degree: int) -> Floats:
    """Return the nearest continuous field of this degree, to values by (..., facet, node)."""
    basis, (cells, sides) = element(3, mesh.order), facets.T
    own = np.array([np.flatnonzero(on & (basis.degree <= degree)) for on in basis.on_facet])
    at_nodes = basis.at_nodes[basis.shape.facet_nodes[..., None], own[:, None]]
    points, weights = gauss_rule(2, mesh.order + 1)
    sample = element(2, mesh.order).shape.values(points)
    moments = at_nodes.swapaxes(1, 2) @ (sample.T * weights @ sample)
    functions = mesh.topology.functions[cells[:, None], own[sides]]
    rows = np.unique(functions.ravel(), return_inverse=True)[1].reshape(functions.shape)

    def assembled(parts: Floats, columns: Ints) -> coo_array:
        i, j = np.broadcast_arrays(rows[:, :, None], columns[:, None])
        return coo_array((parts[sides].ravel(), (i.ravel(), j.ravel())))

    nodes = np.arange(values.shape[-2] * values.shape[-1]).reshape(values.shape[-2:])
    loads = assembled(moments, nodes) @ values.reshape(-1, nodes.size).T
    found = splu(assembled(moments @ at_nodes, rows).tocsc()).solve(loads)
    return np.moveaxis(at_nodes[sides] @ found[rows], 2, 0).reshape(values.shape)
