"""The way out to PyVista: whole specimens, and their picture."""

import itertools
from typing import Any

import numpy as np

from fem_fatigue.arrays import Floats
from fem_fatigue.field.stress_field import Peak, StressField
from fem_fatigue.field.whole import whole_body

_TURNED_WEDGE = [3, 4, 5, 0, 1, 2, 9, 10, 11, 6, 7, 8, 12, 13, 14]


def whole_specimen(field: StressField) -> Any:
    """Return the mirrored, revolved or extruded specimen as an unstructured grid."""
    import pyvista

    body = whole_body(field)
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


def render(field: StressField, peak: Peak, limit: float, label: str, picture: str | None) -> None:
    """Show the stress, and beside it the volume above a limit. It can crash without OpenGL."""
    import pyvista

    pyvista.vtk_verbosity("error")  # it warns of each kind of window that it tries in vain
    grid = whole_specimen(field)
    surface = grid.extract_surface(algorithm=None)
    hot = grid.clip_scalar(scalars="equivalent_stress", value=limit, invert=False)
    plotter = pyvista.Plotter(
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
    plotter.add_mesh(surface, cmap="viridis", clim=(0, peak.stress), scalar_bar_args=bar)
    plotter.subplot(0, 1)
    plotter.add_mesh(surface, color="lightgray", opacity=0.25)
    if hot.n_cells:
        plotter.add_mesh(hot, color="crimson", lighting=False)
    tip, way = field.frame.outward(peak.point), peak.normal @ np.array(field.frame.axes)
    if way.any():  # the volume can be too small to see
        length = 0.08 * surface.length
        arrow = pyvista.Arrow(start=tip + 1.1 * length * way, direction=-way, scale=length)
        plotter.add_mesh(arrow, color="black")
    plotter.add_text(label, font_size=11)
    plotter.link_views()
    plotter.view_vector(_toward(surface, field, peak), viewup=field.frame.axes[1])
    plotter.show(screenshot=picture or False)


def _toward(surface: Any, field: StressField, peak: Peak) -> Floats:
    """Return a direction that faces the peak and its side of the part, with nothing between."""
    axes, size = np.array(field.frame.axes), surface.length
    around = np.array(list(itertools.product((1, 0.35, -0.35, -1), repeat=3))) * [1, 0.7, 0.9]
    around /= np.linalg.norm(around, axis=1, keepdims=True)
    aside = (peak.point - field.frame.inward(np.array(surface.center))) * [1, 0, 1]
    aim = peak.normal + 1.5 * aside / (np.linalg.norm(aside) + 0.01 * size)
    around = around[np.argsort(-around @ aim, kind="stable")] @ axes
    start = field.frame.outward(peak.point + 2e-3 * size * peak.normal)
    clear = (way for way in around if not len(surface.ray_trace(start, start + size * way)[0]))
    return np.asarray(next(clear, around[0]))
