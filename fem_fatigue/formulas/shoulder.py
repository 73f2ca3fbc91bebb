"""Fits of a round shoulder's Kt to other people's finite elements, at second hand.

That for tension is Tipton, Sorem and Rolovic's (1996). The source of the others names no author.
"""

import math

from fem_fatigue.formulas.scope import Case, check_range
from fem_fatigue.loads.kinds import BENDING, TENSION, TORSION
from fem_fatigue.specimens.base import Specimen

_NAME = "The shoulder fit"
# Kt = a + b q^−m + (r/d)^−n √(above / below), with q = D/d and both polynomials in q².
_FITS = {
    TENSION: ((0.493, 0.48, 2.43, 0.48), (3.43, -3.41, 0.0232), (1, -8.85, -0.078)),
    BENDING: ((0.632, 0.377, 4.4, 0.5), (-0.14, -0.363, 0.503), (1, -2.39, 3.368)),
    TORSION: ((0.78, 0.2, 10, 0.46), (0.002, -0.125, 0.123), (1, -2.75, 2.55)),
}


def shoulder_kt(specimen: Specimen, load: str) -> float:
    """Return Kt of a solid shaft's fillet."""
    case, size = Case.of(_NAME, specimen, load, ("round-fillet",)), specimen.dimensions
    q, rho = size["D"] / size["d"], size["r"] / size["d"]
    check_range(_NAME, "D/d", q, 1.01, 6)
    check_range(_NAME, "r/d", rho, 0.002, 0.3)
    (a, b, m, n), *polynomials = _FITS[case.load.at_rest]
    above, below = (c0 + c2 * q**2 + c4 * q**4 for c0, c2, c4 in polynomials)
    return float(a + b * q**-m + rho**-n * math.sqrt(above / below))
