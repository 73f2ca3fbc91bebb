"""Yielding, in the net section and at the notch."""

import math

from fem_fatigue.errors import warn
from fem_fatigue.fatigue.families import guideline, has_constants
from fem_fatigue.fatigue.materials import Material
from fem_fatigue.fatigue.notched.notch import Notch
from fem_fatigue.notch.result import acting_on, spot_of


def check_yielding(part: Notch, highest: float) -> tuple[float, float] | None:
    """Warn if the highest nominal stress yields the part. Return the notch's stress and strain."""
    material, result = part.material, part.result
    acting = [acting_on(spot) for spot in (result, *part.others)]
    stress = highest * max(one.share * one.load.von_mises for one in acting)
    for name, limit in (("tensile", material.tensile_strength), ("yield", material.yield_strength)):
        if limit and stress > limit:
            warn(
                f"The nominal stress reaches {stress:.4g} MPa, above the {name} strength of "
                f"{limit:.4g} MPa. An elastic S-N estimate does not hold there."
            )
            break
    peak = max(spot.peak_stress * spot_of(spot).shear_excess for spot in (result, *part.others))
    elastic = peak / result.nominal_stress * acting[0].share * highest
    name = "yield" if material.yield_strength else "tensile"
    if elastic <= (limit := material.yield_strength or material.tensile_strength or math.inf):
        return None
    local = neuber_rule(material, elastic)
    if result.kt > 1.01:
        found = "Neuber's rule needs youngs_modulus and yield_strength for the local strain."
        if local:
            found = f"Neuber's rule gives {local[0]:.4g} MPa and a strain of {local[1]:.2%} there."
        warn(
            f"The notch yields: its elastic stress of {elastic:.4g} MPa is above the {name} "
            f"strength of {limit:.4g} MPa. {found}"
        )
    return local


def neuber_rule(material: Material, elastic: float) -> tuple[float, float] | None:
    """Return the local stress and strain whose product is that of an elastic stress.

    The cyclic curve is estimated from Rm. Without constants for it, the metal does not harden,
    which bounds the strain from above. That needs its yield strength and Young's modulus.
    """
    modulus = material.youngs_modulus
    if not has_constants(material):
        stress = material.yield_strength
        return (stress, elastic**2 / (modulus * stress)) if modulus and stress else None
    constants, strength = guideline(material, "", "")
    modulus, n = modulus or constants.youngs_modulus, constants.hardening
    (a, b), (c, d, cap) = constants.fracture_stress, constants.fracture_strain
    coefficient = a * strength**b / min(c * strength**d, cap) ** n
    stress = elastic
    for _ in range(200):  # Newton's method falls to the root of this convex function
        plastic = modulus * (stress / coefficient) ** (1 / n)
        step = (stress * (stress + plastic) - elastic**2) / (2 * stress + (1 + 1 / n) * plastic)
        stress -= step
        if step < 1e-12 * stress:
            break
    return stress, elastic**2 / (modulus * stress)
