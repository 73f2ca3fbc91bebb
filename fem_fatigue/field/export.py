"""Our own VTU export: writing it, and reading back what it says of its body."""

from pathlib import Path
from typing import Any, get_args

import numpy as np

from fem_fatigue.errors import InputError, choice
from fem_fatigue.field.nodal import FREE_SURFACE, nodal_mesh
from fem_fatigue.field.stress_field import Body, Mirror, StressField
from fem_fatigue.field.tensors import CRITERIA, equivalent, turned
from fem_fatigue.specimens.frame import UNMOVED, Frame
from fem_fatigue.storage import check_version, replacing

FORMAT, VERSION = "fem-fatigue field", 2  # the second adds the frame
_BODIES: tuple[Body, ...] = get_args(Body)


def write_vtu(field: StressField, peak: float, path: str | Path) -> None:
    """Write quadratic cells, with field data that say how they make up the whole specimen."""
    import meshio

    choice("field file type", Path(path).suffix.lower(), [".vtu"])
    nodal, frame = nodal_mesh(field), field.frame
    arrays = {
        "stress": turned(nodal.stress, np.transpose(frame.axes)),
        "equivalent_stress": equivalent(field.in_section(nodal.stress), field.criterion),
        FREE_SURFACE: nodal.on_free_surface.astype(np.uint8),
    }
    cells = [("triangle6" if field.dim == 2 else "tetra10", nodal.cells)]
    facts: dict[str, list[float]] = {
        "version": [1 if frame == UNMOVED else VERSION],
        "peak": [peak],
        "body": [_BODIES.index(field.body)],
        "criterion": [CRITERIA.index(field.criterion)],
        "thickness": [field.thickness or 0],
        "mirrors": [value for m in field.mirrors for value in (m.axis, m.position, m.sign)],
        "frame": [] if frame == UNMOVED else np.append(frame.axes, frame.origin).tolist(),
    }
    entries = "".join(
        f'<DataArray type="Float64" Name="fem_fatigue_{name}" NumberOfTuples="{len(values)}" '
        f'format="ascii">{" ".join(map(str, values))}</DataArray>\n'
        for name, values in facts.items()
        if values
    )
    with replacing(path) as scratch:
        meshio.vtu.write(
            scratch, meshio.Mesh(frame.outward(nodal.points), cells, point_data=arrays)
        )
        # meshio reads field data, but does not write them.
        grid = "<UnstructuredGrid>\n"
        scratch.write_text(
            scratch.read_text().replace(grid, f"{grid}<FieldData>\n{entries}</FieldData>\n", 1)
        )


def stated_facts(data: dict[str, Any], path: Path) -> dict[str, Any]:
    """Return what our own export says of its body, as keywords of a StressField."""
    ours = {
        k.removeprefix("fem_fatigue_"): np.ravel(v).tolist()
        for k, v in data.items()
        if "fem_fatigue_" in k
    }
    if not ours:
        return {}
    check_version(
        {"format": FORMAT, "version": ours.get("version", [None])[0]}, FORMAT, VERSION, path
    )
    try:
        mirrors = np.reshape(ours.get("mirrors", []), (-1, 3)).tolist()
        return {
            "body": _BODIES[int(ours["body"][0])],
            "criterion": CRITERIA[int(ours["criterion"][0])],
            "thickness": ours["thickness"][0] or None,
            "mirrors": tuple(Mirror(int(axis), at, int(sign)) for axis, at, sign in mirrors),
            "frame": Frame.of(ours["frame"]) if "frame" in ours else UNMOVED,
        }
    except (KeyError, IndexError, ValueError):
        raise InputError(
            f"The fem_fatigue field data of {path} are damaged. Export it again."
        ) from None
