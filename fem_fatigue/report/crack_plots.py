"""Figures of crack growth."""

import itertools
import math
from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes

from fem_fatigue.cracks.geometry import Crack, intensity_error
from fem_fatigue.cracks.growth_laws import FormanLaw, GrowthLaw, intensities
from fem_fatigue.cracks.path import CrackPath
from fem_fatigue.cracks.propagation import CrackGrowth
from fem_fatigue.cracks.three_phase import PhaseLives, ThreePhaseLaw
from fem_fatigue.errors import InputError
from fem_fatigue.report.figure import axes, finish, plain_numbers

_ENDS = {
    "arrested": ("arrested", "s"),
    "fractured": ("fracture", "X"),
    "limit": ("deepest crack covered", "^"),
}
_LENGTH = "Crack length a (mm)"


def plot_crack_growth(
    growth: CrackGrowth | PhaseLives | None = None,
    *,
    paths: Iterable[CrackPath] = (),
    label: str = "calculated",
    ax: Axes | None = None,
) -> Axes:
    """Draw crack length against cycles: a calculated curve, measured paths, or both.

    A measured path is moved in cycles to start where the curve does, if it has that length.
    """
    ax = axes(ax)
    for path in paths:
        start = 0.0
        if growth is not None and path.length[0] <= growth.lengths[0] <= path.length[-1]:
            start = path.cycles_at(float(growth.lengths[0]))
        name = _once(ax, "measured")
        ax.plot(path.cycles - start, path.length, ".-", color="0.6", lw=0.5, ms=3, label=name)
    if growth is not None:
        (line,) = ax.plot(growth.elapsed, growth.lengths, linewidth=2, label=label)
        if isinstance(growth, CrackGrowth) and growth.outcome in _ENDS:
            name, marker = _ENDS[growth.outcome]
            ax.plot(growth.elapsed[-1], growth.length, marker, color=line.get_color())
            ax.plot([], [], marker, color="0.3", label=_once(ax, name))
    ax.set(xlabel="Cycles N", ylabel=_LENGTH)
    ax.ticklabel_format(axis="x", scilimits=(0, 5), useMathText=True)
    ax.locator_params(axis="x", nbins=6)
    return finish(ax)


def plot_growth_rates(
    paths: Iterable[CrackPath],
    *,
    law: GrowthLaw | ThreePhaseLaw | None = None,
    crack: Crack | None = None,
    method: str = "secant",
    points: int = 7,
    ax: Axes | None = None,
) -> Axes:
    """Draw measured rates and a law: against ΔK if `crack` is given, else against the length."""
    if law is not None and isinstance(law, ThreePhaseLaw) == (crack is not None):
        raise InputError("Give crack with a Paris or Forman law, and not with a three-phase law.")
    ax = axes(ax)
    if crack is not None and not isinstance(law, ThreePhaseLaw):
        _against_intensity(list(paths), law, crack, method, points, ax)
    else:
        three_phase = law if isinstance(law, ThreePhaseLaw) else None
        _against_length(list(paths), three_phase, method, points, ax)
    ax.set(xscale="log", yscale="log", ylabel="da/dN (mm per cycle)")
    plain_numbers(ax.xaxis, *ax.get_xlim())
    return finish(ax)


def plot_crack_intensity(
    crack: Crack, *, stress_range: float, final: float | None = None, ax: Axes | None = None
) -> Axes:
    """Draw ΔK against the crack's length up to `final`, with the band of its error."""
    low, high = crack.length_range[0], crack.length_range[1] if final is None else final
    if math.isinf(high):
        raise InputError("This crack has no greatest length. Give final.")
    ax = axes(ax)
    a = low + (high - low) * np.linspace(1e-3, 1, 300) ** 2
    k, error = crack.intensity(a, stress_range), intensity_error(crack, a)
    (line,) = ax.plot(a, k, label=f"Δσ = {stress_range:g} MPa")
    ax.fill_between(a, k * (1 - error), k * (1 + error), color=line.get_color(), alpha=0.2, lw=0)
    ax.set(xlabel=_LENGTH, ylabel="ΔK (MPa√m)")
    return finish(ax)


def draw_threshold(threshold: float, intrinsic_length: float, final: float, ax: Axes) -> None:
    """Add El Haddad's threshold, ΔKth·√(a/(a + a0)), to a figure of ΔK."""
    a = final * np.linspace(1e-3, 1, 300) ** 2
    ax.plot(a, threshold * np.sqrt(a / (a + intrinsic_length)), "k--", lw=1, label="threshold")


def _against_intensity(
    paths: list[CrackPath], law: GrowthLaw | None, crack: Crack, method: str, points: int, ax: Axes
) -> None:
    rates, k = intensities(paths, crack, method, points)
    ax.plot(k, rates.rate, ".", color="0.55", markersize=4, label="measured")
    span = np.geomspace(k.min(), k.max(), 200)
    if isinstance(law, FormanLaw):
        for stress_ratio in np.unique(rates.stress_ratio).tolist():
            shown = span[span <= k[rates.stress_ratio == stress_ratio].max()]
            ax.plot(
                shown,
                law.rate(shown, stress_ratio=stress_ratio),
                label=f"Forman, R = {stress_ratio:g}",
            )
    elif law is not None:
        ax.plot(span, law.rate(span), label=f"Paris, C = {law.C:.3g}, m = {law.m:.3g}")
    ax.set_xlabel("ΔK (MPa√m)")


def _against_length(
    paths: list[CrackPath], law: ThreePhaseLaw | None, method: str, points: int, ax: Axes
) -> None:
    by_stress = itertools.groupby(
        sorted(paths, key=lambda path: path.stress_range or 0), lambda path: path.stress_range
    )
    shortest = min(
        (float(path.length[path.length > 0].min(initial=1)) for path in paths), default=1
    )
    for stress, group in by_stress:
        rates = [path.rates(method, points=points) for path in group]
        a, rate = np.hstack([(r.length, r.rate) for r in rates])
        label = f"Δσ = {stress:g} MPa" if stress else "measured"
        (dots,) = ax.plot(a[rate > 0], rate[rate > 0], "o", markersize=4, label=label)
        if law is not None and stress:
            grain, long = law.grain_size, law.long_crack
            first = (
                min(shortest / 2, grain / 4),
                0.9 * grain,
            )  # the first law is singular at its end
            for low, high in (first, (grain, 0.999 * long), (long, law.final)):
                span = np.geomspace(low, high, 60)
                ax.plot(span, law.rate(span, stress), color=dots.get_color())
    for bound in () if law is None else (law.grain_size, law.long_crack):
        ax.axvline(bound, color="0.4", linestyle=":", linewidth=1)
    ax.set_xlabel(_LENGTH)


def _once(ax: Axes, label: str) -> str | None:
    return None if label in ax.get_legend_handles_labels()[1] else label
