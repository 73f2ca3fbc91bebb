"""Numbers with units, as users type them: 1.65in, 105ksi, 120 N·m."""

import math
import re
import unicodedata
from typing import Literal

from fem_fatigue.errors import InputError, finite

Kind = Literal["length", "stress", "force", "moment", "roughness", "angle", "number"]

_INCH, _POUND, _KILOPOND = 25.4, 4.4482216152605, 9.80665
PSI = _POUND / _INCH**2  # in MPa
_ARMS = {"mm": 1.0, "cm": 10.0, "m": 1e3, "in": _INCH, "ft": 12 * _INCH}
_LENGTHS = _ARMS | {"um": 1e-3, "nm": 1e-6, "inch": _INCH, "mil": _INCH / 1e3, "uin": _INCH / 1e6}
_POUNDS = {"lbf": _POUND, "lb": _POUND, "lbs": _POUND, "kip": 1e3 * _POUND, "kips": 1e3 * _POUND}
_FORCES = {"N": 1.0, "mN": 1e-3, "daN": 10.0, "kN": 1e3, "MN": 1e6, "kgf": _KILOPOND} | _POUNDS

# The factor from each spelling to our unit.
_UNITS: dict[Kind, dict[str, float]] = {
    "length": _LENGTHS,
    "roughness": {unit: 1e3 * size for unit, size in _LENGTHS.items()},
    "stress": {"Pa": 1e-6, "kPa": 1e-3, "MPa": 1.0, "GPa": 1e3}
    | {"psi": PSI, "ksi": 1e3 * PSI, "kpsi": 1e3 * PSI}
    | {f"{f}/{a}2": _FORCES[f] / _ARMS[a] ** 2 for f in _FORCES for a in _ARMS},
    "force": _FORCES,
    "moment": {
        joint.join(pair): _FORCES[force] * _ARMS[arm]
        for force in _FORCES
        for arm in _ARMS
        for joint in ("", "*")
        for pair in [(force, arm), *[(arm, force)] * (force in _POUNDS)]
    },
    "angle": {"deg": 1.0, "°": 1.0, "rad": 180 / math.pi},
    "number": {"%": 0.01},
}
_USUAL: dict[Kind, str] = {
    "length": "a length in mm, um, m or in",
    "roughness": "a roughness in um or uin",
    "stress": "a stress in MPa, GPa, psi or ksi",
    "force": "a force in N, kN, MN, lbf or kip",
    "moment": "a moment in Nm, Nmm, kNm, lbf*in or lbf*ft",
    "angle": "an angle in deg or rad",
    "number": "a plain number or a percentage",
}
# Capitals are free, but for nano against newton and milli against mega.
_CASE_COUNTS = re.compile(r"(?i:nm$|mn)|mPa$|Mm$")
_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*([^\d\s.,/+-].*)?")


def quantity(name: str, value: object, kind: Kind) -> float:
    """Return a number, or a text with or without a unit, in mm, MPa, N, N·mm, µm or degrees."""
    return measure(name, value, kind)[0]


def measure(name: str, value: object, *kinds: Kind) -> tuple[float, Kind | None]:
    """Return the same for any of these kinds, with the one that its unit tells, if it has one."""
    if not isinstance(value, str):
        return finite(name, value), None
    try:
        number, typed = float(value), None
    except ValueError:
        if not (found := _NUMBER.fullmatch(value.strip().replace("−", "-"))):
            raise InputError(
                f"{name}={value} is not a number. Write it like 0.5, with a point."
            ) from None
        number, typed = float(found[1]), found[2]
    if typed is None:
        return finite(name, number), None
    unit = unicodedata.normalize("NFKC", typed).replace("μ", "u").replace("^", "")
    unit = re.sub(r"[\s*·⋅×.-]+", "*", re.sub(r"\s*/\s*", "/", unit))
    for kind in kinds:
        if factor := _factor(unit, kind):
            return finite(name, number * factor), kind
    other = next((kind for kind in _UNITS if _factor(unit, kind)), None)
    fault = f"{typed} is a unit of {other}" if other else f"the unit {typed!r} is unknown"
    capitals = " Capitals count here." if _CASE_COUNTS.match(unit) else ""
    raise InputError(f"{name}={value}: {fault}.{capitals} Give {usual_units(*kinds)}.")


def usual_units(*kinds: Kind) -> str:
    """Return, in words, what may be given."""
    return ", or ".join(_USUAL[kind] for kind in kinds)


def _factor(unit: str, kind: Kind) -> float | None:
    known = _UNITS[kind]
    if unit in known or _CASE_COUNTS.match(unit):
        return known.get(unit)
    return next((size for name, size in known.items() if name.lower() == unit.lower()), None)
