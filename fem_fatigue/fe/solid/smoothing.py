"""The stress on a solid's surface, without the ripple that each tetrahedron adds to it.

Each facet gets the cubic that best fits the stress in a window round it. The window ends at a
sharp edge, and where the curvature jumps as at a fillet's end, since the stress has a kink there.
"""

from functools import lru_cache

import numpy as np
from scipy.spatial import KDTree
from skfem.quadrature import get_quadrature
from skfem.refdom import RefTri

from fem_fatigue.arrays import Floats, Ints
from fem_fatigue.fe.mesh import Mesh
from fem_fatigue.field.simplex import lattice, simplex
from fem_fatigue.field.stress_field import facet_vectors, on_facets

_WIDTH = 2.0  # a window's radius, in facets
_WIDEST = 0.5  # and in radii of the surface
_NEIGHBOURS = 24  # facets, which is about what a window holds
_JUMP = 0.15  # in curvature, times the window's radius
_NODES = 0.1  # the weight of a facet's own nodes, which fix the fit where it has few neighbours
_BLOCK = 300  # facets that are fitted at once


@lru_cache(maxsize=1)
def smoothing_of(mesh: Mesh) -> "Smoothing":
    """Return the smoothing on the group "notch", which all loads share."""
    return Smoothing(mesh)


class Smoothing:
    """Weighted least squares, in the plane that touches each facet."""

    def __init__(self, mesh: Mesh) -> None:
        facets, shape = mesh.groups["notch"], simplex(2, mesh.order)
        places, weights = get_quadrature(RefTri, 4)
        self._sample = shape.values(places.T)
        self._mean, self._weights = shape.averaging, 2 * weights
        nodes, vectors = mesh.facet_points(facets), facet_vectors(mesh.points, mesh.shape, facets)
        jacobian = np.linalg.norm(vectors, axis=2)
        areas, normals = jacobian @ self._sample.T * weights, vectors / jacobian[..., None]
        centres, normal = shape.averaging @ nodes, _unit(shape.averaging @ normals)
        along, turn = (shape.averaging @ shape.derivatives @ one for one in (nodes, normals))
        across = along.swapaxes(1, 2)
        bends = np.linalg.eigvals(np.linalg.solve(along @ across, turn @ across)).real
        mean, most = bends.sum(axis=1), np.abs(bends).max(axis=1)

        count = range(1, min(_NEIGHBOURS, len(facets)) + 1)
        apart, near = KDTree(centres).query(centres, count)
        size = np.sqrt(2 * areas.sum(axis=1))[near[:, :6]].mean(axis=1)
        radius = np.min([_WIDTH * size, _WIDEST / most.clip(1e-300), apart[:, -1]], axis=0)
        own = np.linalg.norm(nodes[:, :3] - centres[:, None], axis=2).max(axis=1)
        radius = np.maximum(radius, 1.15 * own)
        turned = np.linalg.norm(normal[near] - normal[:, None], axis=2)
        alike = turned <= 1.5 * most[:, None] * apart + 0.1
        alike &= np.abs(mean[near] - mean[:, None]) * radius[:, None] < _JUMP

        self._coarseness = (size * most).clip(0.15, 1)
        self._nodes = _by_side(on_facets(mesh.nodes, mesh.shape, facets), normals)
        trust = np.broadcast_to(1 / areas.sum(axis=1, keepdims=True), self._nodes.shape)
        self._shares = trust / np.bincount(self._nodes.ravel(), trust.ravel())[self._nodes]
        self._dense = shape.values(lattice(2, 8)).T
        self.kinks = _kinks(self._nodes, nodes, mean, most)

        first = _unit(along[:, 0])
        axes = np.stack([first, np.cross(normal, first)], axis=1).astype(np.float32)
        samples, parts = self._sample @ nodes, []
        for start in range(0, len(facets), _BLOCK):
            k = slice(start, start + _BLOCK)
            window = np.hstack([nodes[k], samples[near[k]].reshape(len(near[k]), -1, 3)])
            terms, square = _cubic((window - centres[k, None]) / radius[k, None, None], axes[k])
            at_nodes = terms[..., : nodes.shape[1]]
            around = (areas[near[k]] * alike[k, :, None]).reshape(len(terms), -1)
            around *= np.maximum(1 - square[:, nodes.shape[1] :], 0) ** 2
            own = np.outer(areas[k].mean(axis=1), np.full(nodes.shape[1], _NODES))
            weight = np.hstack([own, around])
            root = np.sqrt(weight / weight.sum(axis=1, keepdims=True))[:, None]
            terms = terms * root
            gram = terms @ terms.swapaxes(1, 2) + 1e-7 * np.eye(len(_POWERS))
            whiten = np.linalg.inv(np.linalg.cholesky(gram))
            each = root, whiten @ terms, (whiten @ at_nodes).swapaxes(1, 2)
            parts.append([one.astype(np.float32) for one in each])
        self._roots, self._modes, self._at_nodes = map(np.concatenate, zip(*parts, strict=True))
        self._near = near

    def __call__(self, values: Floats) -> tuple[Floats, Floats]:
        """Return the fit to values by (..., facet, node), and their scatter about each fit."""
        fits, scatters = np.empty(values.shape), np.empty(values.shape[:-1])
        for index in np.ndindex(values.shape[:-2]):
            raw = values[index]
            samples, level = raw @ self._sample.T, raw.mean(axis=1, keepdims=True)
            window = np.hstack([raw, samples[self._near].reshape(len(raw), -1)]) - level
            window = window.astype(np.float32) * self._roots[:, 0]
            modes = self._modes @ window[..., None]
            rest = window - (modes.swapaxes(1, 2) @ self._modes)[:, 0]
            scatters[index] = np.linalg.norm(rest, axis=1)
            change = level + (self._at_nodes @ modes)[..., 0] - raw
            # A cubic overshoots where the stress is steep, so no facet's top may rise.
            rise = ((raw + change) @ self._dense).max(axis=1) - (raw @ self._dense).max(axis=1)
            kept = 1 - rise / np.maximum((change @ self._dense).max(axis=1), 1e-300)
            fit = raw + change * kept.clip(0, 1)[:, None]
            fits[index] = np.bincount(self._nodes.ravel(), (fit * self._shares).ravel())[
                self._nodes
            ]
        return fits, scatters

    def doubt(self, change: Floats, scatter: Floats, traction: Floats) -> Floats:
        """Return the error of each facet's fit, from three signs of it.

        They are the change from the order below, the scatter about the fit, and the traction
        that is left on the free surface. Cells that are too coarse for either order show only the
        last, so it counts the more, the larger they are against the surface's radius.
        """
        broad = (change @ self._mean)[..., self._near].mean(axis=-1)
        local = np.sqrt(
            ((change @ self._sample.T) ** 2 @ self._weights)[..., self._near[:, :6]].mean(-1)
        )
        left = traction[..., self._near[:, :6]].mean(axis=-1) * self._coarseness
        self.parts = getattr(self, "parts", []) + [
            (scatter, local, np.abs(broad), self._coarseness)
        ]
        return np.asarray(
            np.linalg.norm([0.8 * scatter, 0.2 * local, 0.5 * broad, 0.55 * left], axis=0)
        )


_POWERS = [(total - j, j) for total in range(4) for j in range(total + 1)]


def _by_side(numbers: Ints, normals: Floats) -> Ints:
    """Return the nodes' numbers, with others for them on the far side of a sharp edge."""
    one = np.empty((numbers.max() + 1, 3))
    one[numbers] = normals
    return np.asarray(2 * numbers + ((one[numbers] * normals).sum(axis=2) < 0.99))


def _kinks(numbers: Ints, nodes: Floats, mean: Floats, most: Floats) -> Floats:
    """Return the nodes at which facets of different curvature meet along their tangent."""
    points = nodes.reshape(-1, 3)
    order = np.argsort(numbers.ravel())
    same = np.diff(numbers.ravel()[order]) == 0
    i, j = order[:-1][same], order[1:][same]
    a, b = i // nodes.shape[1], j // nodes.shape[1]
    jumps = np.abs(mean[a] - mean[b]) > 0.5 * np.maximum(most[a], most[b]) + 1 / np.ptp(points)
    return np.asarray(points[np.unique(i[jumps])])


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def _cubic(offsets: Floats, axes: Floats) -> tuple[Floats, Floats]:
    """Return the terms by (facet, term, point), on the unrolled surface; and the distance squared."""
    steps = np.ascontiguousarray(offsets.swapaxes(1, 2), np.float32)
    flat, square = axes @ steps, (steps * steps).sum(axis=1)
    u, v = flat.swapaxes(0, 1) * np.sqrt(square / (flat * flat).sum(axis=1).clip(1e-30))
    us, vs = ([np.ones_like(x), x, x * x, x * x * x] for x in (u, v))
    return np.stack([us[i] * vs[j] for i, j in _POWERS], axis=1), square
