"""Kt by the construction of Noda, Sera and Takase (1995): two limits, joined and corrected.

The correction's coefficients are not Noda's. `scripts/fit_noda.py` fits them to our own
converged finite-element solutions.
"""

import json
from functools import cache
from importlib.resources import files

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from numpy.typing import ArrayLike

from fem_fatigue.arrays import Floats
from fem_fatigue.errors import InputError, choice, warn
from fem_fatigue.formulas.neuber import deep, join
from fem_fatigue.formulas.scope import BARS, Case, check_range
from fem_fatigue.specimens.base import Specimen, check_nu
from fem_fatigue.specimens.shapes import shape_load

_NAME = "Noda's formula"
DEPTHS, RADII, ANGLES, NUS = (0.02, 0.9), (0.004, 2.0), (0.0, 90.0), (0.0, 0.5)
DEGREE = 12
_CHUNK = 4096  # keeps the polynomial tables in the processor's cache


def noda_kt(specimen: Specimen, load: str = "tension", *, nu: float = 0.3) -> float:
    """Return Kt of a notch or fillet within 0.5 %, without meshing. It never extrapolates."""
    case, size = Case.of(_NAME, specimen, load, BARS), specimen.dimensions
    depth, radius, angle = (
        1 - size["d"] / size["D"],
        2 * size["r"] / size["D"],
        size.get("angle", 0),
    )
    check_range(_NAME, "(D-d)/D", depth, *DEPTHS)
    check_range(_NAME, "2r/D", radius, *RADII)
    check_range(_NAME, "the angle", angle, *ANGLES)
    depths, radii, angles = np.array([[depth], [radius], [angle]])
    return float(_evaluate(case, depths, radii, angles, _checked_nu(nu))[0])


def noda_kt_array(
    shape: str,
    load: str = "tension",
    *,
    D: ArrayLike,
    d: ArrayLike,
    r: ArrayLike,
    angle: ArrayLike = 0.0,
    nu: float = 0.3,
) -> Floats:
    """Return `noda_kt` of a shape, named as on the command line, for arrays of dimensions.

    The arrays broadcast. Entries that are impossible or out of range are NaN, with a warning.
    """
    case, nu = Case(shape, shape_load(choice("shape", shape, BARS), load)), _checked_nu(nu)
    try:
        arrays = np.broadcast_arrays(*(np.asarray(a, dtype=float) for a in (D, d, r, angle)))
    except (TypeError, ValueError) as error:
        raise InputError(f"D, d, r and angle must be numbers of matching shapes: {error}") from None
    gross, net, root, opening = (array.ravel() for array in arrays)
    if "fillet" in shape and opening.any():
        raise InputError(f"{shape} has no angle. Leave it out.")
    with np.errstate(all="ignore"):
        given = (1 - net / gross, 2 * root / gross, opening)
    valid = gross > 0
    for values, (low, high) in zip(given, (DEPTHS, RADII, ANGLES), strict=True):
        valid &= (values >= low * (1 - 1e-9)) & (values <= high * (1 + 1e-9))
    if not valid.all():
        warn(
            f"{np.count_nonzero(~valid):,} of {valid.size:,} cases are NaN: {_NAME} covers (D-d)/D "
            "from {:g} to {:g}, 2r/D from {:g} to {:g} and angles from {:g} to {:g}.".format(
                *DEPTHS, *RADII, *ANGLES
            )
        )
    kt, rows = np.full(valid.size, np.nan), np.flatnonzero(valid)
    for start in range(0, len(rows), _CHUNK):
        part = rows[start : start + _CHUNK]
        kt[part] = _evaluate(case, given[0][part], given[1][part], given[2][part], nu)
    return kt.reshape(arrays[0].shape)


def _checked_nu(nu: float) -> float:
    check_range(_NAME, "nu", check_nu(nu), *NUS)
    return nu


def _evaluate(case: Case, depth: Floats, radius: Floats, angle: Floats, nu: float) -> Floats:
    by_depth, by_radius, factors = terms(case, depth, radius, angle, nu)
    series = ((_coefficients()[case.key] @ by_radius) * by_depth).sum(axis=1)
    return np.asarray(1 + (joined(case, depth, radius, nu) - 1) * np.exp((factors * series).sum(0)))


def joined(case: Case, depth: Floats, radius: Floats, nu: float | Floats) -> Floats:
    """Return the uncorrected Kt, from (D−d)/D and 2r/D."""
    x = np.sqrt(depth / radius)
    if "fillet" in case.shape or case.load.shear:
        shallow = 1 + x
    else:  # a 60° notch in a half plane
        e = 1 / x
        blunt = 1 + x * (-0.127 + x * (0.2908 - 0.1420 * x))
        sharp = 1.148 + e * (-0.160 + e * (-0.0345 + 0.0693 * e))
        shallow = (1 + 2 * x) * np.where(x <= 1, blunt, sharp)
    return join(shallow, deep(case, (1 - depth) / radius, nu), 2.8)


def terms(
    case: Case, depth: Floats, radius: Floats, angle: Floats, nu: float | Floats
) -> tuple[Floats, Floats, Floats]:
    """Return the Chebyshev tables of the correction, and the factor of each of its series.

    The first series is for a U notch at nu = 0.3. The others add the flank and Poisson's ratio.
    """
    factors = [np.ones_like(depth)]
    if "notch" in case.shape:
        # The share of the depth that is flank. The angle cannot matter once it is zero.
        flank = np.maximum(1 - radius / depth * (1 - np.sin(np.radians(angle) / 2)), 0)
        factors += [flank**2 * (angle / ANGLES[1]) ** k for k in (1, 2, 3)]
    if case.shape.startswith("round") and not case.load.shear:
        factors += [factors[0] * (nu - 0.3) ** k for k in (1, 2)]
    tables = [
        chebvander((2 * scale(v) - scale(low) - scale(high)) / (scale(high) - scale(low)), DEGREE).T
        for v, (low, high), scale in ((depth, DEPTHS, np.sqrt), (radius, RADII, np.log))
    ]
    return tables[0], tables[1], np.array(factors)


@cache
def _coefficients() -> dict[str, Floats]:
    """Return each case's (series, depth degree, radius degree) table."""
    stored = json.loads(files(__package__).joinpath("noda_coefficients.json").read_text())
    tables: dict[str, Floats] = {}
    for key, series in stored.items():
        tables[key] = np.zeros((len(series), DEGREE + 1, DEGREE + 1))
        for table, rows in zip(tables[key], series, strict=True):
            for target, row in zip(table, rows, strict=False):
                target[: len(row)] = row
    return tables


def rough_kt(
    shape: str, load: str, D: ArrayLike, d: ArrayLike, r: ArrayLike, angle: ArrayLike, nu: float
) -> Floats:
    """Return a first guess for any dimensions, with the correction held beyond its range."""
    case, nu = Case(shape, shape_load(shape, load)), float(np.clip(nu, *NUS))
    gross, net, root, opening = np.broadcast_arrays(D, d, r, angle)
    depth, radius = 1 - net / gross, 2 * root / gross
    inside = np.clip(depth, *DEPTHS), np.clip(radius, *RADII)
    correction = _evaluate(case, *inside, np.clip(opening, *ANGLES), nu) - 1
    return 1 + correction * (joined(case, depth, radius, nu) - 1) / (joined(case, *inside, nu) - 1)
