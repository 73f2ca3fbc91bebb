"""Where a solid's mesh must be fine, from a cheap solution on its first mesh."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from fem_fatigue.arrays import Floats
from fem_fatigue.fe.mesh import Mesh
from fem_fatigue.fe.sizes import Sizes
from fem_fatigue.fe.solid.smoothing import smoothing_of
from fem_fatigue.fe.surface import Surface

_LEAST = 0.4  # the share of the peak from which a hot spot is refined
_AT_PEAK = 0.17  # the size there, over the first one, for this tolerance:
_USUAL = 5e-3
_KINK = 0.3  # how far from a fillet's end that is lessened, in first sizes
_SLOPE = 1.0  # and how it grows as the stress falls from a hot spot's top
_BEHIND = 0.8  # and as that top falls behind the peak


def scouted(mesh: Mesh, surfaces: Sequence[Surface], sizes: Sizes, tol: float) -> Floats:
    """Return focus points round every rival for each surface's peak, from the first sizes.

    Their sizes grow smoothly as the stress falls, so that the scout's own error costs little. Beside a
    fillet's end they are halved: a peak there is narrow, and converges from below.
    """
    points, heights, tops = map(
        np.concatenate, zip(*(s.hills(_LEAST) for s in surfaces), strict=True)
    )
    least = _AT_PEAK * (max(tol, _USUAL / 10) / _USUAL) ** (1 / 3)
    share = least + _SLOPE * np.maximum(0.98 - heights, 0) + _BEHIND * (1 - tops)
    points, share = points[share < 0.8], share[share < 0.8]
    first = sizes.at(points)
    beside = KDTree(smoothing_of(mesh).kinks).query(points)[0] / first
    share -= least / 2 * np.maximum(1 - beside / _KINK, 0)
    return np.column_stack([points, share * first])
