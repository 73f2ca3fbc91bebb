"""Neuber's shallow and deep limits of Kt, and his rule for joining them."""

import numpy as np

from fem_fatigue.arrays import Floats
from fem_fatigue.formulas.scope import BARS, Case, check_range
from fem_fatigue.specimens.base import Specimen, check_nu

_NAME = "Neuber's rule"


def neuber_limits(
    specimen: Specimen, load: str = "tension", *, nu: float = 0.3
) -> tuple[float, float]:
    """Return Kt of a shallow elliptical notch, and of a deep hyperbolic one, with this root."""
    case, size = Case.of(_NAME, specimen, load, BARS[:2]), specimen.dimensions
    check_range(_NAME, "the angle", size["angle"], 0, 90)
    x = np.sqrt((size["D"] - size["d"]) / (2 * size["r"]))
    shallow = 1 + (1 if case.load.shear else 2) * x
    return float(shallow), float(deep(case, np.array(size["d"] / (2 * size["r"])), check_nu(nu)))


def neuber_kt(specimen: Specimen, load: str = "tension", *, nu: float = 0.3) -> float:
    """Return a notch's Kt by Neuber's rule, which the classic charts follow. It reads low."""
    shallow, hyperbolic = np.array(neuber_limits(specimen, load, nu=nu))
    return float(join(shallow, hyperbolic, 2))


def join(shallow: Floats, deep: Floats, power: float) -> Floats:
    """Return a Kt that tends to whichever limit is the lower."""
    a, b = shallow - 1, deep - 1
    return 1 + a * b / (a**power + b**power) ** (1 / power)


def deep(case: Case, s: Floats, nu: float | Floats) -> Floats:
    """Return Kt of a deep hyperbolic notch, where s = d / 2r."""
    if case.shape.startswith("flat"):
        q = np.sqrt(s)
        if not case.load.is_moment:
            return np.asarray(2 * (s + 1) * q / ((s + 1) * np.arctan(q) + q))
        return np.asarray(4 * s * q / (3 * (q + (s - 1) * np.arctan(q))))
    w: Floats = np.sqrt(s + 1)
    if not case.load.is_moment:
        return (s * w + (0.5 + nu) * s + (1 + nu) * (w + 1)) / (s + 2 * nu * w + 2)
    if case.load.bends:
        above = 0.75 * (w + 1) * (3 * s - (1 - 2 * nu) * w + 4 + nu)
        return above / (3 * (s + 1) + (1 + 4 * nu) * w + (1 + nu) / (1 + w))
    return 3 * (1 + w) ** 2 / (4 * (1 + 2 * w))
