"""Weight functions: K = ∫ σ·m ds, with σ the stress that the uncracked part has along the crack.

Each takes distances `s` behind the tip, the crack's length `a` and the `width` that it would have
to cross to part the body, all in mm, and gives m in 1/√mm. Lengths lie along the first axis.

The edge and ring cracks start from the exact solution for a deep crack, and add as much of the
free surface's effect as makes them meet the handbook's K for one load. Handbook formulas are from
Tada, Paris and Irwin, The Stress Analysis of Cracks Handbook.
"""

from collections.abc import Callable

import numpy as np
from numpy import pi, sqrt
from numpy.polynomial.polynomial import polyval

from fem_fatigue.arrays import Floats

WeightFunction = Callable[[Floats, Floats, float], Floats]

SURFACE_FACTOR = 1.1215  # K/(σ√(πa)) of a shallow edge crack

_points, _weights = np.polynomial.legendre.leggauss(192)
_ANGLES = (_points + 1) * pi / 4
_BEHIND_TIP, _WEIGHTS = np.sin(_ANGLES) ** 2, np.sin(2 * _ANGLES) * _weights * pi / 4


def quadrature(a: Floats) -> tuple[Floats, Floats]:
    """Return distances behind the tip, and their weights.

    The points crowd at both ends, which removes the tip's 1/√s and resolves a peak at the mouth.
    """
    return a * _BEHIND_TIP, a * _WEIGHTS


def edge_crack(s: Floats, a: Floats, width: float) -> Floats:
    """One through crack from the edge of a strip whose ends are free to turn."""
    c, angle = (width - a) / 2, pi * a / width / 2

    def deep(s: Floats) -> Floats:
        return np.asarray((sqrt((2 * c + s) / s) + 2 * sqrt(s * (2 * c + s)) / c) / sqrt(pi * c))

    bracket = 0.752 + 2.02 * a / width + 0.37 * (1 - np.sin(angle)) ** 3
    return _matched(deep, s, a, sqrt(np.tan(angle) / angle) * bracket / np.cos(angle))


def ring_crack(s: Floats, a: Floats, width: float) -> Floats:
    """A crack all round a bar of radius `width`, under a stress that is the same all round."""
    c = width - a

    def deep(s: Floats) -> Floats:
        cos, sin = c / (c + s), sqrt(s * (2 * c + s)) / (c + s)
        kernel: Floats = 2 * (np.arctan2(sin, cos) / cos + 1 / sin) / sqrt(pi * c)
        return kernel

    net = c / width
    series = polyval(net, [1, 1 / 2, 3 / 8, -0.363, 0.731]) * (1 + 0.1 * net**2 * sqrt(a / width))
    return _matched(deep, s, a, series / 2 / net**1.5)


def bent_ring_crack(s: Floats, a: Floats, width: float) -> Floats:
    """The same crack where it opens most, under a stress that varies as the cosine round it."""
    c = width - a

    def deep(s: Floats) -> Floats:
        cos, sin = c / (c + s), sqrt(s * (2 * c + s)) / (c + s)
        kernel: Floats = (2 * cos / sin + 3 * (np.arctan2(sin, cos) + cos * sin) / cos**2) / sqrt(
            pi * c
        )
        return kernel

    net = c / width
    series = polyval(net, [1, 1 / 2, 3 / 8, 5 / 16, 35 / 128, 0.537])
    return _matched(deep, s, a, 3 / 8 * series / net**2.5, lambda s: (c + s) / width)


def centre_crack(s: Floats, a: Floats, width: float) -> Floats:
    """A through crack of length 2a in the middle of a strip of half-width `width`."""
    x, angle = 1 - s / a, pi * a / width / 2
    kernel: Floats = _row_of_cracks(s, a, width) * (
        1 + 0.297 * sqrt(1 - x**2) * (1 - np.cos(angle))
    )
    return kernel


def split_centre_crack(s: Floats, a: Floats, width: float) -> Floats:
    """Half of that crack, once the strip is cut along its middle but still held straight."""
    return centre_crack(s, a, width) * _free_surface(1 - s / a)


def _row_of_cracks(s: Floats, a: Floats, width: float) -> Floats:
    k = pi / width / 2
    ratio = np.sin(k * s) * np.sin(k * (2 * a - s)) / np.cos(k * (a - s)) ** 2
    kernel: Floats = sqrt(2 * np.tan(k * a) / width / ratio)
    return kernel


def _free_surface(x: Floats) -> Floats:
    """Return a half plane's edge crack over a plane's centre crack, for a force at x = depth/a."""
    return 1.3 - 0.3 * x**1.25


def _matched(
    deep: Callable[[Floats], Floats],
    s: Floats,
    a: Floats,
    factor: Floats,
    stress: Callable[[Floats], Floats] = np.ones_like,
) -> Floats:
    """Return the weight function that gives K = factor·√(πa) under the reference stress."""

    def surface(s: Floats) -> Floats:
        half_plane = 2 * _free_surface(1 - s / a) / sqrt(pi * s * (2 - s / a))
        return half_plane - sqrt(2 / (pi * s))

    points, weights = quadrature(a)
    loads = weights * stress(points)
    lacking = factor * sqrt(pi * a) - (loads * deep(points)).sum(axis=1, keepdims=True)
    share: Floats = lacking / (loads * surface(points)).sum(axis=1, keepdims=True)
    return deep(s) + share * surface(s)
