"""Integrals of the equivalent stress over a volume or a surface, taken inside the elements."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from fem_fatigue.arrays import Bools, Floats, Ints
from fem_fatigue.field.blocks import in_blocks
from fem_fatigue.field.simplex import (
    Simplex,
    barycentric,
    cofactors,
    gauss_rule,
    jacobians,
    simplex,
)
from fem_fatigue.field.stress_field import StressField, facet_vectors, on_facets

_DEEPEST = {1: 14, 2: 9, 3: 5}  # halvings
_EVEN = {1: 0.005, 2: 0.01, 3: 0.03}  # how much the size may vary over a patch that is cut
_MOST = 150_000  # patches that one halving may make


@dataclass(frozen=True)
class Patches:
    """Simplices that carry the equivalent stress, and their share of the whole specimen.

    A patch's volume or area is the mean of its `size` polynomial. With `bent`, each patch is a
    ring around which the stress varies as cos θ.
    """

    shape: Simplex
    stress: Floats  # (patch, node)
    size: Floats  # (patch, node)
    bent: bool = False

    def total(self) -> float:
        """Return the whole volume or area."""
        return float((self.size @ self.shape.averaging).sum())

    def above(self, limit: float, peak: float) -> float:
        """Return the volume or area at or above a stress.

        Patches that the contour crosses are halved until the stress on them is linear, to 1 %
        of the span from the limit to the peak, and are then cut exactly.
        """
        shape, patches, found = self.shape, self, 0.0
        linear = barycentric(shape.nodes).T
        share = _share_of_turn if self.bent else _share_above

        def bulge(stress: Floats) -> Floats:
            return stress - stress[:, : shape.dim + 1] @ linear

        def part(stress: Floats, done: Bools) -> Floats:
            stress, parts = stress[done], np.zeros(len(done))
            corners = stress[:, : shape.dim + 1] + (bulge(stress) @ shape.averaging)[:, None]
            parts[done] = share(np.sort(corners, axis=1), limit)
            return parts

        for depth in range(_DEEPEST[shape.dim] + 1):
            stress, size = patches.stress, patches.size @ shape.averaging
            slack = in_blocks(lambda s: np.abs(bulge(s)).max(axis=1), stress)
            reached = stress.max(axis=1) + slack / 2 >= limit
            crossed = reached & (self.bent | (stress.min(axis=1) - slack / 2 < limit))
            rough = (slack > 0.01 * (peak - limit)) | (
                np.ptp(patches.size, axis=1) > _EVEN[shape.dim] * size
            )
            again = self._affordable(crossed & rough, depth)
            found += float(size @ in_blocks(part, stress, reached & ~again))
            if not again.any():
                break
            patches = patches._halved(again)
        return found

    def weibull(self, exponent: float, peak: float) -> float:
        """Return the integral of (stress / peak) to this power."""
        points, weights = gauss_rule(self.shape.dim, 4)
        sample = self.shape.values(points).T
        patches, found = self, 0.0

        def part(stress: Floats, size: Floats) -> Floats:
            ratio = np.maximum(stress @ sample, 0) / peak
            return (ratio**exponent * (size @ sample)) @ weights

        for depth in range(_DEEPEST[self.shape.dim] + 1):
            parts = in_blocks(part, patches.stress, patches.size)
            top = patches.stress.max(axis=1) / peak
            steep = exponent * np.ptp(patches.stress, axis=1) > 3 * top * peak
            matters = top**exponent * patches.size.max(axis=1) > 1e-5 * (found + parts.sum())
            again = self._affordable(steep & matters, depth)
            found += float(parts[~again].sum())
            if not again.any():
                break
            patches = patches._halved(again)
        if self.bent:  # the mean of |cos θ| to this power
            half = exponent / 2
            found *= math.exp(math.lgamma(half + 0.5) - math.lgamma(half + 1)) / math.sqrt(math.pi)
        return found

    def _affordable(self, wanted: Bools, depth: int) -> Bools:
        dim = self.shape.dim
        return wanted & (depth < _DEEPEST[dim] and wanted.sum() * 2**dim <= _MOST)

    def _halved(self, which: Bools) -> Self:
        children = self.shape.children
        nodes = children.shape[1]
        split = children.reshape(-1, nodes).T
        stress, size = ((v[which] @ split).reshape(-1, nodes) for v in (self.stress, self.size))
        return type(self)(self.shape, stress, size / len(children), self.bent)


def _share_above(corners: Floats, limit: float | Floats) -> Floats:
    """Return the share of each simplex in which a linear function reaches the limit.

    It is the integral of a B-spline whose knots are the sorted corner values.
    """
    level = np.asarray(limit)[..., None]
    share = (corners >= level).astype(float)
    for span in range(1, corners.shape[-1]):
        low, high = corners[..., :-span], corners[..., span:]
        weight = np.clip(high - level, 0, high - low) / np.where(high > low, high - low, 1)
        share = weight * share[..., 1:] + (1 - weight) * share[..., :-1]
    return share[..., 0]


def _share_of_turn(corners: Floats, limit: float) -> Floats:
    """Return the same share averaged over θ, for a function that varies as |cos θ|."""
    whole, last = np.arccos(limit / np.maximum(corners[:, [0, -1]], limit)).T
    points, weights = gauss_rule(1, 8)
    partly = weights @ _share_above(corners, limit / np.cos(whole + points * (last - whole)))
    return np.asarray((whole + partly * (last - whole)) / (np.pi / 2))


def volume_patches(field: StressField, depth: float) -> Patches:
    """Return a field's cells. `depth` is the extent of a flat body out of its plane."""

    def size(points: Floats) -> Floats:
        determinant = cofactors(jacobians(field.shape.derivatives, points))[0]
        return np.abs(determinant) * _girth(field, points, depth) / math.factorial(field.dim)

    bent = field.body == "round-bending"
    return Patches(field.shape, field.equivalent, in_blocks(size, field.points), bent)


def facet_patches(field: StressField, facets: Ints, depth: float) -> Patches:
    """Return some of a field's boundary facets."""
    shape = simplex(field.dim - 1, field.order)

    def size(some: Ints) -> Floats:
        jacobian = np.linalg.norm(facet_vectors(field.points, field.shape, some), axis=2)
        girth = _girth(field, on_facets(field.points, field.shape, some), depth)
        return np.asarray(jacobian * girth / shape.dim)

    stress = on_facets(field.equivalent, field.shape, facets)
    return Patches(shape, stress, in_blocks(size, facets), field.body == "round-bending")


def _girth(field: StressField, points: Floats, depth: float) -> Floats | float:
    copies = 2.0 ** len(field.mirrors)
    if field.body.startswith("round"):
        return copies * 2 * np.pi * points[..., 0]
    return copies * depth
