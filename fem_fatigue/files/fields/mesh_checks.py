"""What must hold of another solver's cells before their field is believed."""

import numpy as np
from scipy.spatial import KDTree

from fem_fatigue.arrays import Bools, Ints
from fem_fatigue.errors import InputError, warn
from fem_fatigue.field.cells import Cells, alike, fill_midsides, folded
from fem_fatigue.field.nodal import coincident
from fem_fatigue.field.stress_field import StressField, on_facets

# What a cell with 8 or 4 corners is if these equal those, with its corners and mid-side nodes.
_COLLAPSED = {
    8: [
        ([2, 4, 4, 4], [3, 5, 6, 7], "tetra", [0, 1, 2, 4], [8, 9, 11, 16, 17, 18]),
        ([4, 4, 4], [5, 6, 7], "pyramid", [0, 1, 2, 3, 4], [8, 9, 10, 11, 16, 17, 18, 19]),
        ([2, 6], [3, 7], "wedge", [0, 1, 2, 4, 5, 6], [8, 9, 11, 12, 13, 15, 16, 17, 18]),
    ],
    4: [([2], [3], "triangle", [0, 1, 2], [4, 5, 7])],
}


def check_values(blocks: list[Cells], name: str) -> None:
    """Fill in mid-side values that are not real, and refuse a corner that has no stress."""
    for cells in blocks:
        corners, middles = np.split(cells.stress, [cells.corners], axis=1)
        if middles.size:
            filler = (middles == middles[:, :1]).all(axis=(1, 2))
            if (np.abs(corners[filler] - middles[filler, :1]) > 0.01 * np.abs(corners).max()).any():
                middles[filler] = np.nan
                warn(
                    f"The midside nodes hold no real {name}, as in results of MAPDL, so it was "
                    "interpolated between the corners."
                )
        fill_midsides(cells.kind, cells.stress)
    bad = [c.nodes[~(np.isfinite(c.stress).all(2) & np.isfinite(c.places).all(2))] for c in blocks]
    if count := len(np.unique(np.concatenate(bad))):
        raise InputError(
            f"{count:,} nodes have no finite {name} or coordinates. Write the stress at all "
            "nodes, or export only the solved part."
        )
    if any(cells.stress.any() for cells in blocks) and (count := sum(map(_holes, blocks))):
        warn(
            f"{count:,} nodes have exactly no stress, amid others that have. If it was written "
            "for some nodes only, the peak and the volumes may be too low."
        )


def _holes(cells: Cells) -> int:
    """Count the nodes of cells without a stress, or else inner ones far below those around."""
    empty = np.asarray(~cells.stress.any(axis=2))
    if (whole := empty.all(axis=1)).any():
        return len(np.unique(cells.nodes[whole]))
    low, high = cells.places.min(axis=(0, 1)), cells.places.max(axis=(0, 1))
    inner = empty & ((low < cells.places) & (cells.places < high) | (low == high)).all(axis=2)
    if not inner.any():
        return 0
    first, which = alike(cells.places[inner])
    around = np.zeros((len(first), 6))
    np.add.at(around, which, cells.stress[inner.nonzero()[0]].mean(axis=1))
    mean = np.abs(around).max(axis=1) / np.bincount(which)
    return int(np.sum(mean > 0.2 * np.abs(cells.stress).max()))


def uncollapsed(cells: Cells) -> list[Cells]:
    """Return bricks and quadrilaterals that repeat a node, as in MAPDL, as what they stand for."""
    if cells.kind not in ("hexahedron", "hexahedron20", "quad", "quad8"):
        return [cells]
    found, left = [], np.ones(len(cells.nodes), dtype=bool)
    for these, those, kind, corners, middles in _COLLAPSED[cells.corners]:
        own = left & (cells.nodes[:, these] == cells.nodes[:, those]).all(axis=1)
        if cells.nodes.shape[1] > cells.corners:
            kind, corners = f"{kind}{len(corners + middles)}", corners + middles
        found += [cells.only(np.ix_(own, corners), kind)] if own.any() else []
        left &= ~own
    return [cells.only(left)] * bool(left.any()) + found if found else [cells]


def check_node_order(blocks: list[Cells]) -> None:
    """Refuse cells whose nodes are in another program's order. A sample of them tells."""
    for cells in blocks:
        sample = cells.places[:: len(cells.places) // 1000 + 1]
        ends = sample[:, : cells.corners]  # a cell that repeats a corner is folded a little anyway
        whole = (ends[:, :, None] == ends[:, None]).all(axis=3).sum(axis=(1, 2)) == cells.corners
        if (share := np.mean(folded(cells.kind, sample) & whole)) > 0.2:
            problem = f"{share:.0%} of its {cells.kind} cells are folded"
            if len(sample) >= 20 or len(blocks) == 1:
                raise InputError(
                    f"{problem}, so their nodes are not in the order that the format prescribes. "
                    "Convert the file again."
                )
            warn(f"{problem}, so their volumes are wrong. Check the mesh and its node order.")


def joined(blocks: list[Cells]) -> tuple[list[Cells], list[Ints]]:
    """Return each cell once, and its corners numbered so that those in one place are one."""
    ids = np.concatenate([c.nodes[:, : c.corners].ravel() for c in blocks])
    points = np.zeros((ids.max() + 1, 3))
    for cells in blocks:
        points[cells.nodes[:, : cells.corners]] = cells.places[:, : cells.corners]
    used = np.flatnonzero(uses := np.bincount(ids))
    first, same = alike(points[used])
    edges = np.concatenate([np.abs(c.places[:, 1] - c.places[:, 0]).max(axis=1) for c in blocks])
    # Single precision, or six digits, may round the copies of a node differently.
    slack = min(1e-5 * np.abs(points).max(), 0.01 * edges[edges > 0].min(initial=np.inf))
    count, place = coincident(points[used][first], slack)
    number = np.zeros(len(points), dtype=np.int32)
    number[used] = place[same]
    if count < len(used) and uses.max() > 1:
        _check_seams(blocks, number, np.bincount(number[used]) > 1)
    blocks = [_once(cells, number) for cells in blocks]
    return blocks, [number[cells.nodes[:, : cells.corners]] for cells in blocks]


def _check_seams(blocks: list[Cells], number: Ints, doubled: Bools) -> None:
    """Warn if parts touch that differ in their stress there: they may not be one body."""
    seams = [(c, number[c.nodes[:, : c.corners]]) for c in blocks]
    place = np.concatenate([at[doubled[at]] for _, at in seams])
    stress = np.concatenate([c.stress[:, : c.corners][doubled[at]] for c, at in seams])
    first, which = alike(place[:, None])
    jump = np.abs(stress - stress[first][which]).max()
    if jump > 0.01 * max(cells.stress.max(initial=-cells.stress.min()) for cells in blocks):
        warn(
            f"Parts touch at {doubled.sum():,} places without sharing nodes, and were taken as "
            "joined. If that is a crack or a contact, its faces are missing from the areas."
        )


def _once(cells: Cells, number: Ints) -> Cells:
    first, which = alike(np.sort(number[cells.nodes[:, : cells.corners]], axis=1))
    if not len(again := np.setdiff1d(np.arange(len(which)), first)):
        return cells
    one, other = (np.sort(cells.stress[rows], axis=1) for rows in (again, first[which[again]]))
    if np.abs(one - other).max() > 1e-3 * np.abs(cells.stress).max():
        raise InputError(
            f"{len(again):,} cells are listed more than once, with different stresses, as if it "
            "held several steps or load cases. Export one of them."
        )
    return cells.only(np.sort(first))


def check_surface(field: StressField) -> None:
    """Warn if the most stressed facets lie on others, as where unlike meshes are tied together."""
    if len(field.free) < 2:
        return
    corners = field.points[
        field.free[:, :1], field.shape.facet_nodes[field.free[:, 1], : field.dim]
    ]
    edges, middles = corners[:, 1:] - corners[:, :1], corners.mean(axis=1)
    own = np.argsort(-on_facets(field.equivalent, field.shape, field.free).max(axis=1))[:5000]
    other = KDTree(middles).query(middles[own], min(8, len(middles)))[1]
    # Each middle in the coordinates of the facets near it, and how far it is off their planes.
    offset = (middles[own, None] - corners[other, 0])[:, :, None]
    local = offset @ np.linalg.pinv(edges[other], 1e-6)
    off = np.abs(offset - local @ edges[other]).max(axis=(2, 3))
    sides = np.linalg.svd(edges[other], compute_uv=False)  # a collapsed brick has flat facets
    within = (
        (sides[..., -1] > 1e-6 * sides[..., 0])
        & (local.min(axis=(2, 3)) > 1e-3)
        & (local.sum(axis=(2, 3)) < 1 - 1e-3)
    )
    apart = field.free[other, 0] != field.free[own, None, 0]
    if (within & apart & (off < 1e-4 * np.abs(edges[other]).max(axis=(2, 3)))).any():
        warn(
            "Some cells touch face to face without matching nodes, as at a tie or a contact. "
            "Those inner faces count as surface, so areas may be too large."
        )


def check_units(peak: float, size: float, least: float) -> None:
    """Warn of a peak in MPa, or a length in mm, that no part has. `least` is a length."""
    odd = [f"a peak of {peak:.3g} MPa"] * (0 < peak < 0.01 or peak > 2e4)
    odd += [f"a length of about {size:.2g} mm"] * (not least <= size < 2e4)
    if odd:
        warn(
            f"A part with {' and '.join(odd)} suggests other units. Give the right --stress-unit "
            "and --length-unit."
        )
