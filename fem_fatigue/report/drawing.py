"""The dimensioned drawing of a specimen, with its axis lying across the page."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from fem_fatigue.arrays import Floats
from fem_fatigue.field.section import section
from fem_fatigue.field.simplex import simplex
from fem_fatigue.field.stress_field import StressField
from fem_fatigue.loads.kinds import Load
from fem_fatigue.notch.result import Result, acting_on, spot_of
from fem_fatigue.report.figure import axes, literal
from fem_fatigue.specimens.base import blueprint

_INK, _FILL = "#22303c", "#dfe6ec"
_THIN = {"color": _INK, "lw": 0.7, "shrinkA": 0, "shrinkB": 0}
_COLOURS = {"notch": "darkorange", "load": "C0"}
_HELD = ("C2", "C4", "C9", "C8", "C5", "C6", "C7", "black")
_ON_WHITE = {"facecolor": "white", "edgecolor": "none", "pad": 1.2}


def plot_specimen(result: Result, *, ax: Axes | None = None) -> Axes:
    """Draw the section that was meshed, symmetry undone, with its dimensions and its peak.

    A user's script gets its groups in place of dimensions: the notch, the supports and the load.
    """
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
        _draw_groups(ax, field, acting_on(result).load, max(height, (right - left) / 5))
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
            left / 2 if "fillet" in result.specimen.name or "depth" in sizes else 0,
            low,
            low + sizes["d"],
            f"d = {sign}{sizes['d']:g}",
        )
    if "bore" in sizes:
        _across(ax, 0.6 * right, -sizes["bore"] / 2, sizes["bore"] / 2, f"{sign}{sizes['bore']:g}")
    notes = [f"{k} = {sizes[k]:g}" for k in ("r", "a", "b", "depth", "width") if k in sizes]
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


def _draw_groups(ax: Axes, field: StressField, load: Load, size: float) -> None:
    """Draw each group where the script has it, a solid's as seen along z."""
    colours = iter(_HELD)
    for name, (points, normals) in (field.groups or {}).items():
        if name == "axis":
            continue
        dim, colour = points.shape[2], _COLOURS.get(name) or next(colours)
        children = simplex(dim - 1, field.order).children[:, None]
        pieces = (children @ points).reshape(-1, *points.shape[1:])[:, :dim, 1::-1]
        facing = dim == 3 and np.abs(normals[..., 2]).min() > 0.999  # it would hide the others
        look: dict[str, Any] = {"lw": 0, "alpha": 0.2} if facing else {"lw": 2.5, "zorder": 3}
        ax.add_collection(PolyCollection(list(pieces), color=colour, joinstyle="round", **look))
        label = f"load: {load.name}" if name == "load" else name
        ax.plot([], [], color=colour, lw=3, alpha=0.3 if facing else 1, label=label)
        at, out = _spread(points), normals.reshape(-1, dim)[:, 1::-1]
        places, out = points.reshape(-1, dim)[at, 1::-1], out[at]
        if name == "load":
            x = places[:, 1]
            middle = 0 if field.body.startswith("round") else (x.min() + x.max()) / 2
            lever = x - next((m.position for m in field.mirrors if m.axis == 0), middle)
            _draw_load(ax, places, 0.22 * size * out, lever / (np.abs(lever).max() or 1), load)
        elif name != "notch" and not facing:
            for place, (dy, dx) in zip(places, 0.05 * size * out, strict=True):
                wedge = place + np.array(
                    [[0, 0], [dy - dx / 2, dx + dy / 2], [dy + dx / 2, dx - dy / 2]]
                )
                ax.fill(*wedge.T, color=colour, lw=0.8, fill=not name.startswith("symmetry"))
    ax.plot([], [], "o", color="crimson", ms=4, label="peak")
    ax.update_datalim(ax.dataLim.padded(0.28 * size).get_points())
    ax.set(xlim=ax.dataLim.intervalx, ylim=ax.dataLim.intervaly + np.array([0, 0.35 * size]))
    columns = 4 if ax.dataLim.width > ax.dataLim.height else 2
    ax.legend(loc="upper center", ncols=columns, fontsize="x-small", frameon=False, columnspacing=1)


def _spread(points: Floats) -> list[int]:
    """Return the numbers of a few nodes that lie far apart in the drawing."""
    flat = points.reshape(-1, points.shape[2])[:, :2]
    chosen = [int(flat.sum(axis=1).argmin())]
    for _ in range(4):
        chosen.append(
            int(np.linalg.norm(flat[:, None] - flat[chosen], axis=2).min(axis=1).argmax())
        )
    return chosen


def _draw_load(ax: Axes, places: Floats, out: Floats, lever: Floats, load: Load) -> None:
    """Draw the traction: as arrows, or in torsion as dots and crosses, out of the page and in."""
    for place, arrow, share in zip(places, out, lever, strict=True):
        style = {"color": _COLOURS["load"], "lw": 1.2, "shrinkA": 0, "shrinkB": 0}
        if load.shear:
            mark = r"$\odot$" if share * arrow[0] > 0 else r"$\otimes$"
            ax.plot(
                *(place + arrow / 2), marker=mark, ms=9 * abs(share), mew=0.3, color=style["color"]
            )
        elif not load.bends or abs(share) > 0.1:
            tip = place + arrow * (abs(share) if load.bends else 1)
            head = "<-" if load.bends and share < 0 else "->"
            ax.annotate("", tuple(tip), tuple(place), arrowprops=style | {"arrowstyle": head})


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
