"""The usual finite-element cells, in VTK's node order, cut into the simplices of a stress field."""

import itertools
import re
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from fem_fatigue.arrays import Floats, Ints
from fem_fatigue.field.simplex import FACETS, barycentric, simplex


@dataclass(frozen=True)
class CellMesh:
    """Another solver's mesh. Cell data come block by block; `facts` are StressField keywords."""

    points: Floats
    blocks: list[tuple[str, Any]]
    point_data: dict[str, Floats]
    cell_data: dict[str, list[Floats]]
    facts: dict[str, Any] = field(default_factory=dict)
    stated_peak: float = 0.0


@dataclass(frozen=True)
class _Form:
    corners: str  # reference coordinates
    edges: str  # the corners on either side of each mid-side node
    faces: str
    pieces: str  # the simplices that fill it


_TRIANGLE = _Form("00 10 01", "01 12 20", "01 12 20", "012")
_QUAD = _Form("00 10 11 01", "01 12 23 30", "01 12 23 30", "012 023")
_TETRA = _Form("000 100 010 001", "01 12 20 03 13 23", "012 013 023 123", "0123")
_WEDGE = _Form(
    "000 100 010 001 101 011",
    "01 12 20 34 45 53 03 14 25",
    "012 345 0143 1254 2035",
    "0125 0145 0345",
)
_PYRAMID = _Form(
    "000 200 220 020 112", "01 12 23 30 04 14 24 34", "0123 014 124 234 304", "0124 0234"
)
_BRICK = _Form(
    "000 100 110 010 001 101 111 011",
    "01 12 23 30 45 56 67 74 04 15 26 37",
    "0374 1265 0154 3267 0123 4567",
    "0126 0236 0376 0746 0456 0516",
)
# Each cell's form, and which monomials its shape functions span, as a test on their powers.
_CELLS: dict[str, tuple[_Form, int, Any]] = {
    "triangle": (_TRIANGLE, 3, lambda p: sum(p) <= 1),
    "triangle6": (_TRIANGLE, 6, lambda p: sum(p) <= 2),
    "quad": (_QUAD, 4, lambda p: max(p) <= 1),
    "quad8": (_QUAD, 8, lambda p: p.count(2) <= 1),
    "quad9": (_QUAD, 9, lambda p: True),
    "tetra": (_TETRA, 4, lambda p: sum(p) <= 1),
    "tetra10": (_TETRA, 10, lambda p: sum(p) <= 2),
    "pyramid": (_PYRAMID, 5, lambda p: sum(p) <= 1 or p == (1, 1, 0)),
    "pyramid13": (_PYRAMID, 13, lambda p: sum(p) <= 2 or (sum(p) == 3 and p[0] * p[1] > 0)),
    "wedge": (_WEDGE, 6, lambda p: p[0] + p[1] <= 1 and p[2] <= 1),
    "wedge15": (_WEDGE, 15, lambda p: p[0] + p[1] <= 2 and sum(p) <= 3),
    "hexahedron": (_BRICK, 8, lambda p: max(p) <= 1),
    "hexahedron20": (_BRICK, 20, lambda p: p.count(2) <= 1),
    "hexahedron27": (_BRICK, 27, lambda p: True),
}
SUPPORTED = tuple(_CELLS)
_VTK_TYPES = (5, 22, 9, 23, 28, 10, 24, 14, 27, 13, 26, 12, 25, 29)
VTK_KINDS = {(k, _CELLS[kind][1]): kind for k, kind in zip(_VTK_TYPES, _CELLS, strict=True)}


def dimension(kind: str) -> int:
    """Return whether a cell of any name is a point, a line, a surface or a volume."""
    names = ("vertex|empty", r"line\b|_edge|curve", "triangle|quad(?!ratic)|polygon|pixel", "")
    return next(dim for dim, name in enumerate(names) if re.search(name, kind))


def _digits(text: str) -> list[list[int]]:
    return [[int(digit) for digit in word] for word in text.split()]


@cache
def _sampling(kind: str, order: int) -> Floats:
    """Return the cell's shape functions at the nodes of its simplices: (piece, node, cell node)."""
    form, count, spans = _CELLS[kind]
    corners = np.array(_digits(form.corners), dtype=float)
    dim = corners.shape[1]
    faces = _digits(form.faces) if dim == 3 else []
    means = [
        corners[group].mean(axis=0)
        for group in (*_digits(form.edges), *faces, list(range(len(corners))))
    ]
    nodes = np.vstack([corners, means])[:count]
    powers = np.array([p for p in itertools.product(range(3), repeat=dim) if spans(p)])

    def monomials(points: Floats) -> Floats:
        return np.asarray((points[..., None, :] ** powers).prod(axis=-1))

    places = barycentric(simplex(dim, order).nodes) @ corners[_digits(form.pieces)]
    return monomials(places) @ np.linalg.inv(monomials(nodes))


def as_simplices(kind: str, values: Floats, order: int) -> Floats:
    """Return (simplex, node, ...) from values given as (cell, cell node, ...)."""
    sampled = _sampling(kind, order) @ values[:, None]
    return sampled.reshape(-1, *sampled.shape[2:])


def outer_facets(blocks: list[tuple[str, Ints]]) -> Ints:
    """Return the simplex and side of each facet that lies in a face which only one cell has."""
    keys, facets, start = [], [], 0
    for kind, cells in blocks:
        form = _CELLS[kind][0]
        pieces = _digits(form.pieces)
        for face in _digits(form.faces):
            # A collapsed cell repeats a node. Its face must still match its neighbour's.
            nodes = np.sort(cells[:, face], axis=1)
            nodes[:, 1:][np.diff(nodes) == 0] = -1
            keys.append(
                np.sort(np.pad(nodes, ((0, 0), (4 - len(face), 0)), constant_values=-1), axis=1)
            )
            sides = [
                (k, side)
                for k, piece in enumerate(pieces)
                for side, corners in enumerate(FACETS[len(piece) - 1])
                if {piece[corner] for corner in corners} <= set(face)
            ]
            facets.append(
                np.array(sides)
                + np.outer(start + np.arange(len(cells)) * len(pieces), [1, 0])[:, None]
            )
        start += len(cells) * len(pieces)
    every = np.vstack(keys)
    _, which, counts = np.unique(every, axis=0, return_inverse=True, return_counts=True)
    alone = (counts[which.ravel()] == 1) & ((every >= 0).sum(axis=1) >= dimension(blocks[0][0]))
    parts = np.split(alone, np.cumsum([len(key) for key in keys])[:-1])
    return np.vstack(
        [found[keep].reshape(-1, 2) for found, keep in zip(facets, parts, strict=True)]
    )


def simplex_order(kinds: list[str]) -> int:
    """Return the order of simplices that follows these cells' shape functions closely enough."""
    return 1 if set(kinds) <= {"triangle", "tetra"} else 2


def with_midsides(kind: str, values: Floats) -> Floats:
    """Fill in mid-side values that are NaN, as ANSYS leaves them, from the corners beside them."""
    form = _CELLS[kind][0]
    first, edges = len(_digits(form.corners)), _digits(form.edges)
    middles = values[:, first : first + len(edges)]
    if middles.size and np.isnan(middles).any():
        np.copyto(middles, values[:, edges].mean(axis=2), where=np.isnan(middles))
    return values
