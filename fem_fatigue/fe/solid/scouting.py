"""Where a solid's mesh must be fine, from a cheap solution on its first mesh."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from fem_fatigue.fe.mesh import Mesh
from fem_fatigue.fe.sizes import Sizes
from fem_fatigue.fe.solid.smoothing import smoothing_of
from fem_fatigue.fe.surface import Surface

SCOUT_ORDER = 3
_LEAST = 0.4  # the share of the peak from which a hot spot is refined
_AT_PEAK = 0.17  # the size there, over the first one, for this tolerance:
_USUAL = 5e-3
_KINK = 0.3  # how far from a fillet's end that is lessened, in first sizes
_SLOPE = 1.0  # and how it grows as the stress falls from a hot spot's top
_BEHIND = 0.5  # and as that top falls behind the peak


def scouted(mesh: Mesh, surfaces: Sequence[Surface], sizes: Sizes, tol: float) -> Sizes:
    """Return sizes that are small round every rival for each surface's peak.

    They grow smoothly as the stress falls, so that the scout's own error costs little. Beside a
    fillet's end they are halved: a peak there is narrow, and converges from below.
    """
    points, heights, tops = map(np.concatenate, zip(*(s.hills(_LEAST) for s in surfaces), strict=True))
    share = _AT_PEAK * (max(tol, _USUAL / 10) / _USUAL) ** (1 / 3)
    share += _SLOPE * np.maximum(0.98 - heights, 0) + _BEHIND * (1 - tops)
    points, share = points[share < 0.8], share[share < 0.8]
    first = sizes.at(points)
    beside = KDTree(smoothing_of(mesh).kinks).query(points)[0] / first
    share -= np.minimum(share / 2, _AT_PEAK / 2) * np.maximum(1 - beside / _KINK, 0)
    return sizes.refined(np.column_stack([points, share * first]))
