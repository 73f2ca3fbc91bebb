"""A material's properties, and the materials of the papers that the methods come from."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from fem_fatigue.curves.curve import BasquinCurve, Curve
from fem_fatigue.curves.scatter_curves import WeibullCurve
from fem_fatigue.errors import InputError, choice, fraction, positive
from fem_fatigue.fatigue.handbook import KSI, SMOOTH
from fem_fatigue.fatigue.steels import other_steels, steel_named
from fem_fatigue.loads.kinds import load_named
from fem_fatigue.specimens.base import Specimen, blueprint, check_nu
from fem_fatigue.specimens.plausibility import flag_properties
from fem_fatigue.specimens.shapes import RoundNotch

FAMILIES = (
    *("steel", "stainless", "aluminium", "titanium", "nickel", "magnesium", "copper"),
    *("cast-iron", "cast-steel", "cast-aluminium", "other"),
)
_POSITIVE = (
    "tensile_strength",
    "yield_strength",
    "youngs_modulus",
    "fatigue_strength",
    "critical_distance",
)


class MissingPropertyError(InputError):
    """A method lacks something that it needs."""


@dataclass(frozen=True)
class Material:
    """What is known of a material, in MPa and mm. Each method says what more it needs.

    `curve` is the smooth specimens' S-N curve, measured on `tested_specimen` under `tested_load`.
    `fatigue_strength` is their fully reversed amplitude at 2e6 cycles, and is read off the curve
    if it is not given. `notched_curve` is that of `notched_specimen` under the same load, in
    nominal stress.
    """

    name: str = "own material"
    _: dataclasses.KW_ONLY
    family: str | None = None
    tensile_strength: float | None = None
    yield_strength: float | None = None
    youngs_modulus: float | None = None
    nu: float | None = None
    fatigue_strength: float | None = None
    curve: Curve | None = None
    tested_specimen: Specimen | None = None
    tested_load: str = "tension"
    notched_specimen: Specimen | None = None
    notched_curve: Curve | None = None
    critical_distance: float | None = None
    walker_gamma: float | None = None
    source: str = ""

    def __post_init__(self) -> None:
        for name in _POSITIVE:
            if getattr(self, name) is not None:
                positive(name, getattr(self, name))
        for name in ("tensile_strength", "yield_strength", "fatigue_strength"):
            if (getattr(self, name) or 0) > 1e4:
                raise InputError(f"{name} = {getattr(self, name):g} is too high. Give it in MPa.")
        if self.family is not None:
            family = str(self.family).lower().replace("aluminum", "aluminium").replace(" ", "-")
            object.__setattr__(self, "family", choice("family", family, FAMILIES))
        load_named(self.tested_load, "tested_load")
        if self.nu is not None:
            check_nu(self.nu)
        if self.walker_gamma is not None:
            fraction("walker_gamma", self.walker_gamma)
        for specimen in (self.tested_specimen, self.notched_specimen):
            if specimen is not None:
                blueprint(specimen).load(self.tested_load)
        for name in ("curve", "notched_curve"):
            if not isinstance(curve := getattr(self, name), Curve | None):
                kind = type(curve).__name__
                raise InputError(f"{name} is a {kind}, not a curve. Give fit.curve.")
        if (self.notched_specimen is None) != (self.notched_curve is None):
            raise InputError("A notched series needs both notched_specimen and notched_curve.")
        for name in ("yield_strength", "fatigue_strength"):
            if (getattr(self, name) or 0) > (self.tensile_strength or math.inf):
                raise InputError(
                    f"{name} = {getattr(self, name):g} is above tensile_strength = "
                    f"{self.tensile_strength:g}. Both are in MPa."
                )
        flag_properties({name: getattr(self, name) for name in _POSITIVE}, self.family)

    def replace(self, **properties: Any) -> Self:
        """Return the material with some properties set or changed.

        A new curve drops the old one's tested specimen and load, which are not its own.
        """
        for key in properties:
            choice("material property", key, (f.name for f in dataclasses.fields(self)))
        if "curve" in properties and self.curve is not None:
            load = self.tested_load if self.notched_curve else "tension"
            properties = {"tested_specimen": None, "tested_load": load} | properties
        if self.source and properties:
            changed = ", ".join(key for key, value in properties.items() if value is not None)
            properties = {"source": f"{self.source} Set by the user: {changed}."} | properties
        return dataclasses.replace(self, **properties)


def need(material: Material, *names: str) -> tuple[Any, ...]:
    """Return these properties, or say which of them are missing."""
    if missing := [name for name in names if getattr(material, name) is None]:
        flags = ", ".join("--" + name.replace("_", "-") for name in missing)
        raise MissingPropertyError(f"{material.name} has no {' or '.join(missing)}. Give {flags}.")
    return tuple(getattr(material, name) for name in names)


def _row(name: str, family: str, rm: float, rp: float, source: str, **more: Any) -> Material:
    return Material(
        name, family=family, tensile_strength=rm, yield_strength=rp, source=source, **more
    )


def _hourglass(slope: float, intercept: float, shape: float, *location: float) -> dict[str, Any]:
    return {
        "source": "Materials 13, 1148 (2020), Tables 1 and 2: the axial curve. "
        "The test specimen's radius of 25 mm is assumed.",
        "nu": 0.33,
        "curve": WeibullCurve(slope, intercept, shape, *location),
        "tested_specimen": RoundNotch(D=10, d=5, r=25),
    }


_SAKIN = "Sakin, on AA1100 and AA1050 sheet, Table 2."
_HANDBOOK = "MIL-HDBK-5J (2003) at second hand: design allowables, and the smooth curve at R = -1."
_ASSI = "Assi (2020), Table 3 and equation 5: five rotary-bending tests."
_ASSI_CURVE = BasquinCurve(
    -1 / 0.10228,
    math.log10(504.7558) / 0.10228,
    tested_amplitudes=(120, 200),
    tested_cycles=(6.5e3, 6e5),
)

MATERIALS = {
    row.name: row
    for row in (
        _row(
            "AA2519-T62",
            "aluminium",
            475,
            353,
            "Kotyk and Strzelecki, Table 2.",
            youngs_modulus=67_500,
        ),
        _row(
            "AW6063-T6",
            "aluminium",
            243,
            201,
            youngs_modulus=69_556,
            **_hourglass(-6.69, 19.45, 2.31, -0.25, 1.02),
        ),
        _row(
            "S355J2+C",
            "steel",
            806,
            678,
            youngs_modulus=206_060,
            **_hourglass(-13.21, 39.50, 2.87, -0.64, 3.88),
        ),
        _row(
            "1.4301",
            "stainless",
            803,
            561,
            youngs_modulus=206_553,
            **_hourglass(-15.32, 45.49, 2.58, -0.74, 5.06),
        ),
        _row(
            "X8CrNiS18-9",
            "stainless",
            825,
            180,
            "Macek et al., section 2.1.",
            youngs_modulus=200_000,
            nu=0.31,
        ),
        _row(
            "AA2219", "aluminium", 350, 240, _ASSI, curve=_ASSI_CURVE, tested_load="rotary-bending"
        ),
        _row("AA1100-RD", "aluminium", 126, 120, _SAKIN, youngs_modulus=69_000),
        _row("AA1100-LT", "aluminium", 124, 118, _SAKIN, youngs_modulus=69_000),
        _row("AA1050-RD", "aluminium", 117, 106, _SAKIN, youngs_modulus=69_000),
        _row("AA1050-LT", "aluminium", 113, 98, _SAKIN, youngs_modulus=69_000),
        _row("2024-T3", "aluminium", 64 * KSI, 47 * KSI, _HANDBOOK, curve=SMOOTH["2024-T3"]),
        _row("7075-T6", "aluminium", 78 * KSI, 70 * KSI, _HANDBOOK, curve=SMOOTH["7075-T6"]),
    )
}


def material(name: str, **properties: Any) -> Material:
    """Return a built-in material, with any properties added or changed."""
    if steel := steel_named(name):
        row = _row(steel.name, "steel", steel.tensile_strength, steel.yield_strength, steel.source)
        return row.replace(**properties)
    try:
        known = choice("material", built_in_name(name) or name, MATERIALS)
    except InputError as error:
        raise InputError(f"{error} {other_steels(name)}") from None
    return MATERIALS[known].replace(**properties)


def built_in_name(name: str) -> str | None:
    """Return the built-in name that this one spells, whatever its case, spaces and hyphens."""

    def bare(text: str) -> str:
        return str(text).lower().replace(" ", "").replace("-", "")

    return next((known for known in MATERIALS if bare(known) == bare(name)), None)


def described(name: str | None, properties: Mapping[str, Any]) -> Material:
    """Return a built-in material with these properties, or a user's own if they define one."""
    defines = {"tensile_strength", "curve"} & set(properties)
    if name is None or (defines and not built_in_name(name)):
        return Material(name or Material.name, **properties)
    return material(name, **properties)


def check_material(given: Material | str) -> Material:
    """Return a material, given itself or its built-in name."""
    if not isinstance(given, Material | str):
        raise InputError(
            f"A {type(given).__name__} is not a material. Give a built-in name, or a Material "
            "such as Material(curve=fit.curve)."
        )
    return material(given) if isinstance(given, str) else given
