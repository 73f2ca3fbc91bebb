"""The dimensioned drawing of a specimen, with its axis lying across the page."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from fem_fatigue.field.section import section
from fem_fatigue.notch.result import Result, spot_of
from fem_fatigue.report.figure import axes, literal
from fem_fatigue.specimens.base import blueprint

_INK, _FILL = "#22303c", "#dfe6ec"
_THIN = {"color": _INK, "lw": 0.7, "shrinkA": 0, "shrinkB": 0}
_ON_WHITE = {"facecolor": "white", "edgecolor": "none", "pad": 1.2}


def plot_specimen(result: Result, *, ax: Axes | None = None) -> Axes:
    """Draw the section that was meshed, symmetry undone, with its dimensions and its peak."""
    ax, field, sizes = axes(ax), spot_of(result).field, result.specimen.dimensions
    middle = next((m.position for m in field.mirrors if m.axis == 2), result.peak_location[2])
    outline = section(field, 2, middle, 2)[..., 1::-1]
    # Thick dark triangles under light ones leave just the outline showing.
    for colour, width in ((_INK, 2.6), (_FILL, 0.8)):
        ax.add_collection(
            PolyCollection(
                list(outline),
                facecolor=colour,
                edgecolor=colour,
                lw=width,
                joinstyle="round",
                rasterized=True,
            )
        )
    (left, bottom), (right, top) = outline.min(axis=(0, 1)), outline.max(axis=(0, 1))
    height = top - bottom
    ax.set(
        xlim=(left - 0.1 * height, right + 0.45 * height),
        ylim=(bottom - 0.25 * height, top + 0.35 * height),
        aspect="equal",
    )
    x, y, _ = result.peak_location
    ax.plot(y, x, "o", color="crimson", ms=4, zorder=5)
    if blueprint(result.specimen).is_own:
        given = ", ".join(f"{name} = {value:g}" for name, value in sizes.items())
        ax.set(xlabel="y (mm)", ylabel="x (mm)")
        ax.set_title(literal(f"{result.specimen.name}  {given}"), fontsize="medium")
        return ax
    ax.set_axis_off()
    ax.plot(
        [left - 0.08 * height, right + 0.08 * height],
        [(top + bottom) / 2] * 2,
        color=_INK,
        lw=0.5,
        dashes=(14, 3, 2, 3),
    )
    sign = "⌀" if blueprint(result.specimen).model != "plane" else ""
    gross = "D" if "D" in sizes else "d"
    ax.hlines([bottom, top], right + 0.03 * height, right + 0.3 * height, color=_INK, lw=0.5)
    _across(ax, right + 0.24 * height, bottom, top, f"{gross} = {sign}{sizes[gross]:g}")
    if "D" in sizes and "d" in sizes:
        low = bottom if result.specimen.name == "edge-notch" else -sizes["d"] / 2
        _across(
            ax,
            left / 2 if "fillet" in result.specimen.name else 0,
            low,
            low + sizes["d"],
            f"d = {sign}{sizes['d']:g}",
        )
    if "bore" in sizes:
        _across(ax, 0.6 * right, -sizes["bore"] / 2, sizes["bore"] / 2, f"{sign}{sizes['bore']:g}")
    notes = [f"{name} = {sizes[name]:g}" for name in ("r", "a", "b") if name in sizes]
    notes += [f"{sizes['angle']:g}°"] if sizes.get("angle") else []
    arrow = _THIN | {"arrowstyle": "->", "shrinkB": 2}
    if notes:
        ax.annotate(
            ", ".join(notes),
            (y, x),
            (y - 0.25 * height, top + 0.2 * height),
            ha="center",
            arrowprops=arrow,
            color=_INK,
        )
    thick = "".join(
        f"{name} {sizes[name]:g}; " for name in ("length", "thickness") if name in sizes
    )
    ax.text(
        left,
        bottom - 0.08 * height,
        f"{thick}dimensions in mm; the dot is the peak",
        va="top",
        size="small",
        color="0.35",
    )
    return ax


def _across(ax: Axes, at: float, low: float, high: float, text: str) -> None:
    ax.annotate("", (at, low), (at, high), arrowprops=_THIN | {"arrowstyle": "<->"})
    ax.annotate(
        text,
        (at, np.mean([low, high])),
        (-4, 0),
        textcoords="offset points",
        rotation=90,
        ha="right",
        va="center",
        color=_INK,
        bbox=_ON_WHITE | {"alpha": 0.6},
    )
