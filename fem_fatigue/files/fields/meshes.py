"""Mesh files, as PyVista and meshio read them."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pyvista

from fem_fatigue.errors import InputError, MissingDependencyError, warn
from fem_fatigue.field.cells import VTK_KINDS, CellMesh
from fem_fatigue.field.export import stated_facts


def read_mesh(path: Path, step: int | None) -> CellMesh:
    """Return the cells and arrays of one step: by default the last one that has stresses."""
    # VTK logs its errors and hands back what it has read so far.
    with pyvista.vtk_verbosity("off"), pyvista.VtkErrorCatcher(send_to_logging=False) as log:
        try:
            grid = _read_grid(path, step, log)
        except (InputError, ImportError, MemoryError):
            raise
        except Exception as error:  # the readers raise all kinds on a bad file
            cause = log.events[0].alert if log.events else str(error) or type(error).__name__
            raise InputError(
                f"Cannot read {path} ({cause.splitlines()[-1]}). Export it again."
            ) from None
    return _cell_mesh(grid, path)


def _read_grid(path: Path, step: int | None, log: Any) -> Any:
    suffix = path.suffix.lower()
    if suffix == ".frd":
        return _read_frd(path, step)
    if step is not None:
        raise InputError(f"{path} has no steps. Leave step out, and choose the array.")
    if suffix in (".xdmf", ".xmf", ".med"):
        import meshio

        return pyvista.from_meshio((meshio.med if suffix == ".med" else meshio.xdmf).read(path))
    reader = pyvista.get_reader(path)
    reader.reader.Update()
    if any("InformationKey" not in event.alert for event in log.events):  # only a cached range
        raise ValueError
    data = reader.read()
    return data.combine() if suffix == ".vtm" else data.cast_to_unstructured_grid()


def _read_frd(path: Path, step: int | None) -> Any:
    try:
        from pyvista_frd import FRDReader
    except ImportError as error:
        raise MissingDependencyError(
            'CalculiX files need the "view" extra, or: pip install pyvista-frd-reader'
        ) from error
    with warnings.catch_warnings(record=True, action="always") as remarks:
        reader = FRDReader(path)
    for remark in remarks:
        warn(f"{path}: {' '.join(str(remark.message).split())}")
    count = reader.number_time_points
    if step is not None and not (isinstance(step, int) and 1 <= step <= count):
        raise InputError(f"{path} has steps 1 to {count}, not {step}.")
    for number in [step] if step else range(count, 0, -1):
        reader.set_active_time_point(number - 1)
        if "STRESS" in (grid := reader.read()).point_data:
            break
    else:
        raise InputError(f"{path} has no STRESS there. Ask CalculiX for S under *EL FILE.")
    if count > 1 and step is None:
        warn(f"{path} has {count} steps, and step {number} was read. Choose another with --step.")
    return grid


def _cell_mesh(grid: Any, path: Path) -> CellMesh:
    def numeric(data: Any) -> dict[str, Any]:
        arrays = {name: np.asarray(v) for name, v in data.items() if v.dtype.kind in "fiu"}
        return {name: v.astype(float).reshape(len(v), -1) for name, v in arrays.items()}

    offsets, types, blocks, rows = grid.cell_offsets, grid.celltypes, [], []
    counts = np.diff(offsets)
    for k in np.unique(types):
        for count in np.unique(counts[types == k]):
            rows.append(np.flatnonzero((types == k) & (counts == count)))
            kind = VTK_KINDS.get((k, count)) or pyvista.CellType(k).name.lower()
            blocks.append((kind, grid.cell_connectivity[offsets[rows[-1], None] + range(count)]))
    return CellMesh(
        points=np.array(grid.points, float),
        blocks=blocks,
        point_data=numeric(grid.point_data),
        cell_data={name: [v[own] for own in rows] for name, v in numeric(grid.cell_data).items()},
        facts=stated_facts(dict(grid.field_data), path),
        stated_peak=float(np.max(grid.field_data.get("fem_fatigue_peak", 0), initial=0)),
    )
