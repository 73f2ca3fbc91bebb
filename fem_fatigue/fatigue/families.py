"""The constants of the FKM guideline for each family of metals, and what follows from them alone.

Other families have none. They never borrow one: the user is told which test is needed.
"""

import math
from dataclasses import dataclass

from fem_fatigue.errors import InputError, positive, warn
from fem_fatigue.fatigue.materials import Material, MissingPropertyError, need

SHEAR_RATIO = 1 / math.sqrt(3)  # von Mises: a ductile metal's strength in shear over in tension


@dataclass(frozen=True)
class Guideline:
    """One family's constants, in MPa."""

    limit_ratio: float  # the fully reversed strength at 1e6 cycles, over Rm
    support: tuple[float, float]  # aG and bG
    sensitivity: tuple[float, float]  # to mean stress: M = a · Rm + b
    least_strength: float  # Rm,min of the roughness factor
    youngs_modulus: float
    hardening: float  # n′
    fracture_stress: tuple[float, float]  # a · Rm^b
    fracture_strain: tuple[float, float, float]  # a · Rm^b, and its cap


_STEELS = ((3.5e-4, -0.1), 400, 206e3, 0.187, (3.1148, 0.897), (1033, -1.235, 0.338))
_WROUGHT = ((1e-3, -0.04), 133, 70e3, 0.128, (9.12, 0.742), (895.9, -1.183, math.inf))
GUIDELINE = {
    "steel": Guideline(0.45, (0.50, 2700), *_STEELS),
    "stainless": Guideline(0.40, (0.40, 2400), *_STEELS),
    "aluminium": Guideline(0.30, (0.05, 850), *_WROUGHT),
}


def has_constants(material: Material) -> bool:
    """Whether the guideline covers the family, and the tensile strength is known."""
    return material.family in GUIDELINE and material.tensile_strength is not None


def known_family(material: Material, what: str, remedy: str) -> str:
    """Return the material's family, if `what` is known for it."""
    (family,) = need(material, "family")
    if family not in GUIDELINE:
        raise MissingPropertyError(
            f"For the family {family}, {what} is not known, so a test is needed. {remedy}"
        )
    return str(family)


def guideline(material: Material, what: str, remedy: str) -> tuple[Guideline, float]:
    """Return the family's constants, and the tensile strength."""
    strength = need(material, "family", "tensile_strength")[1]
    return GUIDELINE[known_family(material, what, remedy)], strength


def roughness_penalty(material: Material, roughness: float | None, shear: float) -> float:
    """Return 1/KR − 1, which FKM adds to Kf. `shear` runs from 0 in normal stress to 1."""
    if roughness is None:
        return 0.0
    remedy = "Give a curve of specimens with the part's finish, and leave out the roughness."
    constants, strength = guideline(material, "the effect of roughness", remedy)
    if positive("roughness", roughness) > 1000:
        raise InputError(f"roughness = {roughness:g} is too high. Give Rz in µm.")
    if roughness > 200:
        warn(f"Rz = {roughness:g} µm is beyond FKM's 200 µm, so its factor is extrapolated.")
    logs = math.log10(max(roughness, 1)) * max(
        math.log10(2 * strength / constants.least_strength), 0
    )
    return 1 / max(1 - 0.22 * (1 + shear * (SHEAR_RATIO - 1)) * logs, 0.05) - 1
