"""The grain size, and the threshold that Assi (2020) derives from it."""

import math

from numpy.typing import ArrayLike

from fem_fatigue.cracks.geometry import MM
from fem_fatigue.curves.samples import sample
from fem_fatigue.errors import positive


def grain_size(intercepts: ArrayLike, *, line_length: float, magnification: float = 1.0) -> float:
    """Return the mean linear intercept in mm.

    `intercepts` has the grains counted along each line, with a half for a grain in which the line
    ends. `line_length` is one line's length on the picture, in mm.
    """
    counts = sample("intercepts", intercepts)
    length = positive("line_length", line_length) / positive("magnification", magnification)
    return length / float(counts.mean())


def grain_threshold(*, fatigue_limit: float, grain_size: float) -> float:
    """Return K = σe·√(πD/2) in MPa√m, for a crack one grain long at the fatigue limit.

    The fatigue limit is an amplitude, so this is the amplitude of K, and half of ΔK.
    """
    half_length = positive("grain_size", grain_size) * MM / 2
    return positive("fatigue_limit", fatigue_limit) * math.sqrt(math.pi * half_length)
