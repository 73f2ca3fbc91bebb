"""From another solver's cells and arrays to a stress field."""

import dataclasses
import re
from typing import Any, cast

import numpy as np

from fem_fatigue.arrays import Bools, Floats, Ints
from fem_fatigue.errors import InputError, warn
from fem_fatigue.field import cells as forms
from fem_fatigue.field.blocks import in_blocks
from fem_fatigue.field.nodal import FREE_SURFACE
from fem_fatigue.field.stress_field import Peak, StressField, facet_vectors, in_space, on_facets
from fem_fatigue.field.tensors import turned
from fem_fatigue.files.fields import mesh_checks
from fem_fatigue.files.fields.calculix import wedge_section
from fem_fatigue.files.fields.meshes import CellMesh
from fem_fatigue.files.fields.stress_arrays import stress_on_cells, unit_of
from fem_fatigue.files.tables.units import Unit
from fem_fatigue.specimens.frame import UNMOVED

MAX_NODES = 12_000_000  # counted cell by cell: 1.2 million quadratic tetrahedra
_FOREIGN = re.compile(r"\b([kg]?pa|[pk]si|[cu]?m|met(er|re)s?|inch(es)?|si|mks|cgs|bin)\b", re.I)


def field_from_mesh(
    mesh: CellMesh,
    array: str | None,
    components: str | None,
    facts: dict[str, Any],
    length_unit: Unit | None,
    stress_unit: Unit | None,
) -> tuple[StressField, Peak, str]:
    """Return the field in mm and MPa, its peak, and what was read. `facts` describe its body."""
    dim, used = _cells_to_use(mesh)
    needed = range(6) if dim == 3 else [0, 1, 3, *[2] * (facts.get("body") == "round")]
    stresses, name = stress_on_cells(mesh, used, array, components, needed)
    length, unit = length_unit or Unit("mm", 1.0), unit_of(name, stress_unit)
    blocks, points = [], mesh.points * length.factor
    if (frame := facts.get("frame", UNMOVED)) != UNMOVED:  # our export of a CAD part
        points, stresses = frame.inward(points), [turned(s, np.array(frame.axes)) for s in stresses]
    for (kind, nodes), stress in zip((mesh.blocks[k] for k in used), stresses, strict=True):
        stress *= unit.factor
        blocks.append(forms.Cells(kind, nodes, points[nodes], stress))
    mesh_checks.check_values(blocks, name)
    if section := wedge_section(blocks, facts.get("body")):
        dim, blocks, facts = 2, section, facts | {"body": "round"}
    _check_body(dim, [cells.places for cells in blocks], facts)
    blocks = [part for cells in blocks for part in mesh_checks.uncollapsed(cells)]
    mesh_checks.check_node_order(blocks)
    blocks, corners = mesh_checks.joined(blocks)
    field = _field(mesh, blocks, corners, dim, facts)
    mesh_checks.check_surface(field)
    peak = _peak(field, blocks)
    # Our export states the peak that the surface strains gave, which is better than any node's.
    same = name == "stress" and field.criterion == mesh.facts.get("criterion")
    if same and abs(mesh.stated_peak * unit.factor - peak.stress) < 0.01 * peak.stress:
        peak = dataclasses.replace(peak, stress=mesh.stated_peak * unit.factor)
    if not mesh.facts:  # models in Pa are mostly in metres, and those in psi in inches
        least = 0.01 if length_unit else 50 if unit.name in ("Pa", "kPa", "psi", "ksi") else 1
        mesh_checks.check_units(peak.stress, np.ptp(field.points, axis=(0, 1)).max(), least)
    if not (stress_unit or length_unit) and (said := list(filter(_FOREIGN.search, mesh.units))):
        warn(f"The file says {said[0]}, which was not used. Give --stress-unit and --length-unit.")
    count = sum(len(cells.nodes) for cells in blocks)
    repeated = sum(len(mesh.blocks[k][1]) for k in used) - count
    read = f"{count:,} cells" + f" (repeats left out: {repeated:,})" * bool(repeated)
    read += ", a 2° wedge read as the whole axisymmetric body" * bool(section)
    return field, peak, f"{read}, array {name!r}, in {length.name} and {unit.name}"


def _field(
    mesh: CellMesh, blocks: list[forms.Cells], corners: list[Ints], dim: int, facts: dict[str, Any]
) -> StressField:
    kinds = [cells.kind for cells in blocks]
    order = forms.simplex_order(kinds)
    free = forms.outer_facets(list(zip(kinds, corners, strict=True)))
    marks = None
    if FREE_SURFACE in mesh.point_data and not mesh.facts:
        warn(
            "This looks like our export, but its symmetry and load were lost when it was saved "
            "again. Read the original .vtu file, or give --symmetry."
        )
    if mesh.facts and FREE_SURFACE in mesh.point_data:
        flags = [mesh.point_data[FREE_SURFACE][cells.nodes] for cells in blocks]
        marks = np.asarray(forms.Sampled(kinds, flags, order))
    points = np.asarray(forms.Sampled(kinds, [cells.places[..., :dim] for cells in blocks], order))
    stress = cast(Floats, forms.Sampled(kinds, [cells.stress for cells in blocks], order))
    field = StressField(points, stress, order, free, free[:0], **facts)
    return dataclasses.replace(field, free=free[_is_free(field, marks)])


def _cells_to_use(mesh: CellMesh) -> tuple[int, list[int]]:
    """Return the highest dimension, and the blocks of cells that have it."""
    dims = [forms.dimension(kind) for kind, _ in mesh.blocks]
    dim = max(dims, default=0)
    if dim < 2:
        raise InputError("It has no surface or volume cells. Export the mesh with the result.")
    used = [k for k, own in enumerate(dims) if own == dim]
    for kind, _ in (mesh.blocks[k] for k in used):
        if kind not in forms.VTK_KINDS.values():
            raise InputError(
                f"Cells of type {kind} are not supported. Convert them to one of: "
                f"{', '.join(forms.SUPPORTED)}."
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


def _peak(field: StressField, blocks: list[forms.Cells]) -> Peak:
    """Return the solver's highest nodal value, with the surface's mean normal there."""
    values = [in_blocks(field.equivalent_of, cells.stress) for cells in blocks]
    k = int(np.argmax([own.max() for own in values]))
    top, normal = np.unravel_index(values[k].argmax(), values[k].shape), np.zeros(3)
    node, size = blocks[k].places[top].copy(), np.ptp(field.points, axis=(0, 1)).max()

    def distance(facets: Ints) -> Any:
        return np.abs(on_facets(field.points, field.shape, facets) - node[: field.dim]).max(axis=2)

    here = in_blocks(distance, field.free) <= 1e-9 * size
    if here.any():
        touching = here.any(axis=1)
        vectors = in_space(facet_vectors(field.points, field.shape, field.free[touching]))[
            here[touching]
        ]
        normal = (vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-300)).sum(
            axis=0
        )
        for mirror in field.mirrors:
            if abs(node[mirror.axis] - mirror.position) <= 1e-5 * size:
                normal[mirror.axis] = 0
    tensor = field.in_section(blocks[k].stress[top].copy())
    return Peak(float(values[k][top]), node, normal / (np.linalg.norm(normal) or 1), tensor)
