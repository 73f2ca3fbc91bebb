"""The one module that talks to meshio: VTU files out, and VTU or VTK files in."""

import contextlib
import io
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import meshio
import numpy as np

from fem_fatigue.errors import InputError
from fem_fatigue.field.cells import CellMesh
from fem_fatigue.field.export import stated_facts
from fem_fatigue.field.stress_field import in_space

# meshio 5.3 reads these two cells, and then fails for want of their dimension.
meshio._mesh.topological_dimension.update(wedge15=3, pyramid13=3)
# It also lacks some of the names that VTK 9 writes for the types of arrays.
meshio.vtk._vtk_51.vtk_to_numpy_dtype_name.update(
    char="int8",
    signed_char="int8",
    unsigned_char="uint8",
    short="int16",
    unsigned_short="uint16",
    int="int32",
    unsigned_int="uint32",
    long="int64",
    unsigned_long="uint64",
    vtkidtype="int32",
)


def read_mesh(path: Path) -> CellMesh:
    """Return the cells and arrays of a VTU or legacy VTK file."""
    reader = meshio.vtu if path.suffix.lower() == ".vtu" else meshio.vtk
    try:
        with contextlib.redirect_stderr(io.StringIO()) as remarks:
            mesh = reader.read(str(path))
    except (Exception, SystemExit) as error:  # meshio raises all kinds on a bad file
        raise InputError(
            f"Cannot read {path} as an unstructured grid ({str(error) or type(error).__name__}). "
            "Save it again from ParaView as a .vtu file."
        ) from None
    if "cannot handle" in (remark := " ".join(remarks.getvalue().split())):
        raise InputError(
            f"{path} has cells that are not supported. {remark.removeprefix('Warning: ')}"
        )

    def columns(values: Any) -> Any:
        return np.asarray(values, dtype=float).reshape(len(values), -1)

    return CellMesh(
        points=in_space(np.asarray(mesh.points, dtype=float)),
        blocks=[(block.type, block.data) for block in mesh.cells],
        point_data={unquote(name): columns(values) for name, values in mesh.point_data.items()},
        cell_data={
            unquote(name): list(map(columns, parts)) for name, parts in mesh.cell_data.items()
        },
        facts=stated_facts(mesh.field_data, path),
        stated_peak=float(np.max(mesh.field_data.get("fem_fatigue_peak", 0), initial=0)),
    )
