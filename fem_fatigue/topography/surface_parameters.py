"""The height and volume parameters of ISO 25178-2."""

import math
from dataclasses import dataclass

import numpy as np

from fem_fatigue.arrays import Floats
from fem_fatigue.errors import InputError, fraction, positive
from fem_fatigue.specimens.plausibility import flag_stress


@dataclass(frozen=True)
class SurfaceParameters:
    """Heights in µm and volumes in µm³/µm². Ssk and Sku have no unit, and are NaN if Sq is 0.

    Vm and Vv are taken at `peak_ratio`, so Vm = Vmp and Vv = Vvc + Vvv.
    """

    Sa: float
    Sq: float
    Sp: float
    Sv: float
    Sz: float
    Ssk: float
    Sku: float
    Vm: float
    Vv: float
    Vmp: float
    Vmc: float
    Vvc: float
    Vvv: float
    peak_ratio: float
    valley_ratio: float
    points: int

    def stress_factor(self, amplitude: float) -> float:
        """Return P = (Sq/Vv)·σa of Macek et al., in MPa, for a nominal stress amplitude."""
        if self.Vv <= 0:
            raise InputError("The surface is flat (Vv is 0), so it has no factor P. Check the map.")
        flag_stress("The amplitude", positive("amplitude", amplitude))
        return self.Sq / self.Vv * amplitude


def measure(heights: Floats, peak_ratio: float, valley_ratio: float) -> SurfaceParameters:
    """Return the parameters of levelled heights in rising order, each for an equal area."""
    if fraction("peak_ratio", peak_ratio) >= fraction("valley_ratio", valley_ratio):
        raise InputError(
            f"peak_ratio ({peak_ratio:g}) must be less than valley_ratio ({valley_ratio:g}). "
            "The usual values are 0.1 and 0.8."
        )
    count = heights.size
    top, bottom = float(heights[-1]), float(heights[0])
    sq, skewness, kurtosis = _moments(heights)

    def material_above(cut: float) -> float:
        above = heights[np.searchsorted(heights, cut, side="right") :]
        return float(above.sum() - cut * above.size) / count

    def void_below(cut: float) -> float:
        below = heights[: np.searchsorted(heights, cut)]
        return float(cut * below.size - below.sum()) / count

    cuts = height_at(heights, np.array([peak_ratio, valley_ratio]))
    material, void = [material_above(cut) for cut in cuts], [void_below(cut) for cut in cuts]
    return SurfaceParameters(
        Sa=material_above(0) + void_below(0),
        Sq=sq,
        Sp=top,
        Sv=abs(bottom),
        Sz=top - bottom,
        Ssk=skewness,
        Sku=kurtosis,
        Vm=material[0],
        Vv=void[0],
        Vmp=material[0],
        Vmc=material[1] - material[0],
        Vvc=void[0] - void[1],
        Vvv=void[1],
        peak_ratio=peak_ratio,
        valley_ratio=valley_ratio,
        points=count,
    )


def height_at(heights: Floats, ratios: Floats) -> Floats:
    """Return the height at each material ratio, from heights in rising order.

    Each point stands for the middle of its share of the area.
    """
    rank = np.clip((1 - ratios) * heights.size - 0.5, 0, heights.size - 1)
    below, above = heights[np.floor(rank).astype(int)], heights[np.ceil(rank).astype(int)]
    between: Floats = below + rank % 1 * (above - below)
    return between


def _moments(heights: Floats) -> tuple[float, float, float]:
    squares = heights * heights
    sq = math.sqrt(squares.mean())
    if sq == 0:
        return 0.0, math.nan, math.nan
    third, fourth = squares @ heights / heights.size, squares @ squares / heights.size
    return sq, float(third / sq**3), float(fourth / sq**4)
