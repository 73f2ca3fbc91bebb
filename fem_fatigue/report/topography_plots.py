"""Figures of a fracture surface."""

import numpy as np
from matplotlib.axes import Axes

from fem_fatigue.report.figure import axes
from fem_fatigue.topography.height_map import HeightMap

_PIXELS = 1200  # per side; a larger map is thinned for drawing


def plot_height_map(surface: HeightMap, *, form: str = "plane", ax: Axes | None = None) -> Axes:
    """Draw the levelled heights in false colour. Points that were not measured stay blank."""
    ax = axes(ax)
    rows, columns = surface.heights.shape
    every = max(1, max(rows, columns) // _PIXELS)
    heights = surface.levelled(form).heights[::every, ::every]
    (dx, dy), (x, y) = surface.spacing or (1, 1), surface.origin
    extent = x - dx / 2, x + (columns - 0.5) * dx, y + (rows - 0.5) * dy, y - dy / 2
    low, high = np.nanquantile(heights, [0.001, 0.999])  # so that a spike does not flatten the rest
    image = ax.imshow(heights, extent=extent, vmin=low, vmax=high, interpolation="nearest")
    ax.figure.colorbar(image, ax=ax, label="Height (µm)", extend="both", shrink=0.85)
    unit = "µm" if surface.spacing else "points"
    ax.set(xlabel=f"x ({unit})", ylabel=f"y ({unit})")
    return ax


def plot_abbott_firestone(
    surface: HeightMap,
    *,
    form: str = "plane",
    peak_ratio: float = 0.1,
    valley_ratio: float = 0.8,
    ax: Axes | None = None,
) -> Axes:
    """Draw the material ratio curve, with the four volumes shaded."""
    ax = axes(ax)
    volumes = surface.parameters(form=form, peak_ratio=peak_ratio, valley_ratio=valley_ratio)
    ratios, heights = surface.abbott_firestone(form=form)
    upper, lower = np.interp([peak_ratio, valley_ratio], ratios, heights)
    percent, core = 100 * ratios, np.clip(heights, lower, upper)
    for name, bottom, top, colour in (
        ("Vmp", upper, np.maximum(heights, upper), "#b35806"),
        ("Vmc", lower, core, "#fdb863"),
        ("Vvc", core, upper, "#c6dbef"),
        ("Vvv", np.minimum(heights, lower), lower, "#3182bd"),
    ):
        label = f"{name} = {getattr(volumes, name):.3g}"
        ax.fill_between(percent, bottom, top, color=colour, linewidth=0, label=label)
    ax.plot(percent, heights, color="black", linewidth=1.2)
    ax.set(xlabel="Material ratio (%)", ylabel="Height (µm)", xlim=(0, 100))
    ax.legend(title="µm³/µm²", loc="upper right", ncols=2, fontsize="small")
    return ax
