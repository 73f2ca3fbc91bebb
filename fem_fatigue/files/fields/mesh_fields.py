"""From another solver's cells and arrays to a stress field."""

import dataclasses
from typing import Any

import numpy as np

from fem_fatigue.arrays import Bools, Floats
from fem_fatigue.errors import InputError, warn
from fem_fatigue.field import cells as forms
from fem_fatigue.field.nodal import FREE_SURFACE
from fem_fatigue.field.stress_field import Peak, StressField, facet_vectors, in_space, on_facets
from fem_fatigue.field.tensors import equivalent
from fem_fatigue.files.fields.stress_arrays import stress_on_cells

MAX_NODES = 12_000_000  # counted cell by cell: 1.2 million quadratic tetrahedra


def field_from_mesh(
    mesh: forms.CellMesh,
    array: str | None,
    components: str | None,
    facts: dict[str, Any],
    mm: float,
    mpa: float,
) -> tuple[StressField, Peak, str]:
    """Return the field in mm and MPa, its peak, and what was read. `facts` describe its body."""
    dim, used = _cells_to_use(mesh)
    blocks = [mesh.blocks[k] for k in used]
    stresses, name = stress_on_cells(mesh, used, array, components)
    stresses = [
        forms.with_midsides(kind, s) * mpa for (kind, _), s in zip(blocks, stresses, strict=True)
    ]
    places = [mesh.points[cells] * mm for _, cells in blocks]
    if not all(np.isfinite(values).all() for values in (*stresses, *places)):
        raise InputError(
            f"Some nodes have no finite {name} or coordinates. Export only the solved part."
        )
    _check_body(dim, places, facts)
    order = forms.simplex_order([kind for kind, _ in blocks])
    points, stress = (
        np.concatenate(
            [
                forms.as_simplices(kind, v, order)
                for (kind, _), v in zip(blocks, values, strict=True)
            ]
        )
        for values in (places, stresses)
    )
    marks = None
    if FREE_SURFACE in mesh.point_data and not mesh.facts:
        warn(
            "This looks like our export, but its symmetry and load were lost when it was saved "
            "again. Read the original .vtu file, or give --symmetry."
        )
    if mesh.facts and FREE_SURFACE in mesh.point_data:
        flags = mesh.point_data[FREE_SURFACE]
        marks = np.concatenate(
            [forms.as_simplices(kind, flags[cells], order) for kind, cells in blocks]
        )
    free = forms.outer_facets(blocks)
    field = StressField(points[..., :dim], stress, order, free, free[:0], **facts)
    field = dataclasses.replace(field, free=free[_is_free(field, marks)])
    peak = _peak(
        field,
        np.vstack([p.reshape(-1, 3) for p in places]),
        np.vstack([s.reshape(-1, 6) for s in stresses]),
    )
    # Our export states the peak that the surface strains gave, which is better than any node's.
    same = name == "stress" and field.criterion == mesh.facts.get("criterion")
    if same and abs(mesh.stated_peak * mpa - peak.stress) < 0.01 * peak.stress:
        peak = dataclasses.replace(peak, stress=mesh.stated_peak * mpa)
    return field, peak, f"{sum(len(cells) for _, cells in blocks):,} cells, array {name!r}"


def _cells_to_use(mesh: forms.CellMesh) -> tuple[int, list[int]]:
    """Return the highest dimension, and the blocks of cells that have it."""
    dims = [forms.dimension(kind) for kind, _ in mesh.blocks]
    dim = max(dims, default=0)
    if dim < 2:
        raise InputError("It has no surface or volume cells. Export the mesh with the result.")
    used = [k for k, own in enumerate(dims) if own == dim]
    for kind, cells in (mesh.blocks[k] for k in used):
        if kind not in forms.SUPPORTED:
            raise InputError(
                f"Cells of type {kind} are not supported. Convert them to one of: "
                f"{', '.join(forms.SUPPORTED)}."
            )
        if cells.min() < 0 or cells.max() >= len(mesh.points):
            raise InputError(
                f"Some {kind} cells refer to points that it does not have. Export it again."
            )
    if sum(mesh.blocks[k][1].size for k in used) > MAX_NODES:
        raise InputError(
            f"Its cells have more than {MAX_NODES:,} nodes. Export the part near the notch."
        )
    if others := [block for block, own in zip(mesh.blocks, dims, strict=True) if own < dim]:
        kinds = ", ".join(dict.fromkeys(kind for kind, _ in others))
        warn(
            f"{sum(len(cells) for _, cells in others):,} cells of lower dimension were left "
            f"out: {kinds}."
        )
    return dim, used


def _check_body(dim: int, places: list[Floats], facts: dict[str, Any]) -> None:
    body = facts.get("body", "solid")
    low = np.min([p.min(axis=(0, 1)) for p in places], axis=0)
    high = np.max([p.max(axis=(0, 1)) for p in places], axis=0)
    slack = 1e-5 * (high - low).max()
    if dim == 3 and body != "solid":
        raise InputError("It is a solid mesh. Leave out model and thickness.")
    if dim == 2 and high[2] - low[2] > slack:
        raise InputError("Shells are not supported: a 2-D mesh must lie in a plane of constant z.")
    if dim == 2 and body == "solid":
        raise InputError(
            "It is a 2-D mesh. Give --thickness for a flat part, or --model axisymmetric."
        )
    is_round = body.startswith("round")
    if is_round and low[0] < -slack:
        raise InputError("An axisymmetric section must lie at x ≥ 0, as it turns about y.")
    for mirror in facts.get("mirrors", ()):
        k, name = mirror.axis, "xyz"[mirror.axis]
        if k >= dim or (is_round and k == 0):
            raise InputError(f"This model has no plane of symmetry in {name}. Leave it out.")
        if min(abs(low[k] - mirror.position), abs(high[k] - mirror.position)) > slack:
            raise InputError(
                f"The plane {name} = {mirror.position:g} mm does not bound the mesh, which "
                "runs from "
                f"{low[k]:g} to {high[k]:g} mm."
            )


def _is_free(field: StressField, marks: Floats | None) -> Bools:
    """Tell which outer facets are surface: those marked so, or else on no mirror or axis."""
    if marks is not None:
        return np.asarray(on_facets(marks, field.shape, field.free).min(axis=(1, 2)) > 0.5)
    points = on_facets(field.points, field.shape, field.free)
    planes = [(m.axis, m.position) for m in field.mirrors] + [(0, 0.0)] * field.body.startswith(
        "round"
    )
    free = np.ones(len(points), dtype=bool)
    for axis, position in planes:
        free &= (
            np.abs(points[..., axis] - position).max(axis=1)
            > 1e-5 * np.ptp(points, axis=(0, 1)).max()
        )
    return free


def _peak(field: StressField, nodes: Floats, stress: Floats) -> Peak:
    """Return the solver's highest nodal value, with the surface's mean normal there."""
    stress = field.in_section(stress)
    values = equivalent(stress, field.criterion)
    top, normal = int(values.argmax()), np.zeros(3)
    offsets = on_facets(field.points, field.shape, field.free) - nodes[top, : field.dim]
    here = np.abs(offsets).max(axis=2) <= 1e-9 * np.ptp(nodes, axis=0).max()
    if here.any():
        touching = here.any(axis=1)
        vectors = in_space(facet_vectors(field.points, field.shape, field.free[touching]))[
            here[touching]
        ]
        normal = (vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-300)).sum(
            axis=0
        )
        for mirror in field.mirrors:
            if abs(nodes[top, mirror.axis] - mirror.position) <= 1e-5 * np.ptp(nodes, axis=0).max():
                normal[mirror.axis] = 0
    return Peak(float(values[top]), nodes[top], normal / (np.linalg.norm(normal) or 1), stress[top])
