"""An outline as a script, a table or a drawing, all in the script's coordinates and in mm."""

import math
from pathlib import Path

from fem_fatigue.errors import choice
from fem_fatigue.storage import replacing, write_text
from fem_fatigue.study.fillets.outlines import KNOTS, Outline
from fem_fatigue.study.fillets.shoulder import Shoulder


def outline_type(path: str | Path) -> str:
    """Return a file's suffix, if an outline can be written as that."""
    return choice("type of outline file", Path(path).suffix.lower(), [".geo", ".csv", ".dxf"])


def write_outline(shoulder: Shoulder, outline: Outline, path: str | Path) -> None:
    """Write the type of file that the path's suffix names."""
    match outline_type(path):
        case ".geo":
            write_text(path, shoulder.script(outline))
        case ".csv":
            rows = (f"{x:.12g},{y:.12g}\n" for x, y in shoulder.placed(outline.points))
            write_text(path, "x_mm,y_mm\n" + "".join(rows))
        case _:
            _write_dxf(shoulder, outline, path)


def _write_dxf(shoulder: Shoulder, outline: Outline, path: str | Path) -> None:
    """Draw exact curves on the layer FILLET, and the lines that they join on SHOULDER."""
    from ezdxf import filemanagement, units

    drawing = filemanagement.new(units=units.MM)
    space, fillet = drawing.modelspace(), {"layer": drawing.layers.add("FILLET", color=1).dxf.name}
    drawing.layers.add("SHOULDER")
    for curve in shoulder.profile(outline):
        points = curve.points.tolist()
        if curve.kind == "Line":
            space.add_line(points[0], points[1], dxfattribs={"layer": "SHOULDER"})
        elif curve.kind == "BSpline":
            space.add_open_spline(points, 3, KNOTS.tolist(), dxfattribs=fillet)
        elif curve.kind == "Circle":  # an arc of DXF runs anticlockwise, so from our end
            first, last = (180 - math.degrees(turn) for turn in curve.turns)
            space.add_arc(points[1], curve.semi_axes[0], last, first, dxfattribs=fillet)
        else:  # and an ellipse from its major axis
            (a, b), turn = curve.semi_axes, curve.turns[1]
            major, start = ((0, b), math.pi / 2) if b > a else ((a, 0), math.pi)
            ratio = min(a / b, b / a)
            space.add_ellipse(points[1], major, ratio, start - turn, start, dxfattribs=fillet)
    with replacing(path) as scratch:
        drawing.saveas(scratch)
