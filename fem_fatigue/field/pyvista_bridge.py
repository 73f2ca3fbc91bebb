"""The one module that talks to PyVista: whole specimens, their picture, and CalculiX files."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from fem_fatigue.errors import InputError, MissingDependencyError, warn
from fem_fatigue.field.cells import CellMesh
from fem_fatigue.field.stress_field import StressField
from fem_fatigue.field.whole import whole_body

_KINDS = {
    3: "line",
    21: "line3",
    5: "triangle",
    22: "triangle6",
    9: "quad",
    23: "quad8",
    10: "tetra",
    24: "tetra10",
    12: "hexahedron",
    25: "hexahedron20",
    13: "wedge",
    26: "wedge15",
    14: "pyramid",
    27: "pyramid13",
}
_TURNED_WEDGE = [3, 4, 5, 0, 1, 2, 9, 10, 11, 6, 7, 8, 12, 13, 14]


def load(name: str = "pyvista") -> Any:
    """Return PyVista or its CalculiX reader, or say how to get them."""
    try:
        return __import__(name)
    except ImportError as error:
        raise MissingDependencyError(
            f'This needs {name}. Install the "view" extra, or run: pip install pyvista '
            "pyvista-frd-reader"
        ) from error


def whole_specimen(field: StressField) -> Any:
    """Return the mirrored, revolved or extruded specimen as an unstructured grid."""
    pyvista, body = load(), whole_body(field)
    kind = {6: 22, 10: 24, 15: 26}[body.cells.shape[1]]
    grid = pyvista.UnstructuredGrid({kind: body.cells}, body.points)
    if (
        kind == 26 and grid.extract_cells(0).volume < 0
    ):  # VTK versions differ on a wedge's handedness
        grid = pyvista.UnstructuredGrid({kind: body.cells[:, _TURNED_WEDGE]}, body.points)
    grid.point_data["stress"] = body.stress
    grid.point_data["equivalent_stress"] = body.equivalent
    grid.set_active_scalars("equivalent_stress")
    return grid


def render(field: StressField, limit: float, label: str, picture: str | None) -> None:
    """Show the stress, and beside it the volume above a limit. It can crash without OpenGL."""
    load().vtk_verbosity("error")  # it warns of each kind of window that it tries in vain
    grid = whole_specimen(field)
    surface = grid.extract_surface(algorithm=None)
    hot = grid.clip_scalar(scalars="equivalent_stress", value=limit, invert=False)
    plotter = load().Plotter(
        shape=(1, 2), off_screen=picture is not None, window_size=(1400, 800), border=False
    )
    bar = {
        "title": "MPa\n",
        "fmt": "%.3g",
        "vertical": True,
        "position_x": 0.12,
        "position_y": 0.25,
        "height": 0.5,
        "width": 0.05,
    }
    plotter.add_mesh(surface, cmap="viridis", clim=(0, field.equivalent.max()), scalar_bar_args=bar)
    plotter.subplot(0, 1)
    plotter.add_mesh(surface, color="lightgray", opacity=0.25)
    if hot.n_cells:
        plotter.add_mesh(hot, color="crimson", lighting=False)
    plotter.add_text(label, font_size=11)
    plotter.link_views()
    plotter.view_vector((1, 0.35, 0.9), viewup=(0, 1, 0))
    plotter.show(screenshot=picture or False)


def read_frd(path: Path, step: int | None) -> CellMesh:
    """Return one step of a CalculiX result: by default the last one that has stresses."""
    library = load("pyvista_frd")
    try:
        with warnings.catch_warnings(record=True) as remarks:
            warnings.simplefilter("always")
            reader = library.FRDReader(str(path))
            count = reader.number_time_points
            if step is not None and not (isinstance(step, int) and 1 <= step <= count):
                raise InputError(f"{path} has steps 1 to {count}, not {step}.")
            for number in [step] if step else range(count, 0, -1):
                reader.set_active_time_point(number - 1)
                grid = reader.read()
                if "STRESS" in grid.point_data:
                    break
            else:
                raise InputError(f"{path} has no STRESS there. Ask CalculiX for S under *EL FILE.")
    except InputError:
        raise
    except (library.FRDError, ValueError, OSError) as error:
        raise InputError(f"Cannot read {path} as a CalculiX result: {error}") from None
    for remark in remarks:
        if not issubclass(remark.category, DeprecationWarning):
            warn(f"{path}: {' '.join(str(remark.message).split())}")
    if count > 1 and step is None:
        warn(f"{path} has {count} steps, and step {number} was read. Choose another with --step.")
    blocks = [
        (_KINDS.get(int(k), f"VTK {k}"), np.asarray(cells)) for k, cells in grid.cells_dict.items()
    ]
    arrays = {
        name: np.array(grid.point_data[name], float).reshape(grid.n_points, -1)
        for name in grid.point_data
    }
    return CellMesh(np.array(grid.points, float), blocks, arrays, {})
