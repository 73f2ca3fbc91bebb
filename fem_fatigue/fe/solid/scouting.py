"""Where a solid's mesh must be fine, from a cheap solution on its first mesh."""

from collections.abc import Sequence

import numpy as np

from fem_fatigue.arrays import Floats
from fem_fatigue.fe.sizes import Sizes
from fem_fatigue.fe.surface import Surface

SCOUT_ORDER = 3
_RIVALS = 0.7  # the share of the peak from which a hot spot might yet prove the highest
_AT_PEAK = 0.17  # the size there, over the first one, for this tolerance:
_USUAL = 5e-3
_SLOPE = 1.0  # and how it grows as the stress falls from a hot spot's top
_BEHIND = 0.5  # and as that top falls behind the peak


def scouted(surfaces: Sequence[Surface], sizes: Sizes, tol: float) -> Sizes:
    """Return sizes that are small round every rival for each surface's peak.

    They grow smoothly as the stress falls, so that the scout's own error costs little.
    """
    rows: list[Floats] = []
    least = _AT_PEAK * (max(tol, _USUAL / 5) / _USUAL) ** (1 / 3)
    for surface in surfaces:
        points, heights, tops = surface.hills()
        share = least + _SLOPE * (1 - heights) + _BEHIND * (1 - tops)
        rows.append(np.column_stack([points, share])[(tops > _RIVALS) & (share < 0.8)])
    focus = np.vstack(rows)
    focus[:, 3] *= sizes.at(focus[:, :3])
    return sizes.refined(focus)
