"""The fully reversed amplitude that does the damage of a cycle with a mean stress."""

import math

from fem_fatigue.errors import InputError, choice, collect_warnings, finite, positive, warn
from fem_fatigue.fatigue.materials import Material, check_material, need

CORRECTIONS = ("goodman", "gerber", "walker", "swt")


def equivalent_amplitude(
    amplitude: float, mean: float, material: Material | str, *, correction: str = "goodman"
) -> float:
    """Return the amplitude at zero mean, by goodman, gerber, walker or swt. Stresses are nominal.

    Goodman and Gerber take no credit for a compressive mean. Walker and SWT do, and give 0 for a
    cycle that never reaches tension.
    """
    amplitude, mean = positive("amplitude", amplitude), finite("mean", mean)
    material = check_material(material)
    choice("mean-stress correction", correction, CORRECTIONS)
    if mean == 0:
        return amplitude
    if correction in ("goodman", "gerber"):
        (strength,) = need(material, "tensile_strength")
        if mean >= strength:
            raise InputError(
                f"mean = {mean:g} must be below the tensile strength, {strength:g} MPa."
            )
        share = max(mean, 0) / strength
        return float(amplitude / (1 - (share if correction == "goodman" else share**2)))
    (gamma,) = need(material, "walker_gamma") if correction == "walker" else (0.5,)
    if amplitude + mean <= 0:
        warn(
            f"The cycle never reaches tension, so {correction} predicts no damage. Notches can "
            "still crack in compression: goodman is the safer choice."
        )
        return 0.0
    return math.pow(amplitude + mean, 1 - gamma) * math.pow(amplitude, gamma)


def allowable_amplitude(strength: float, mean: float, material: Material, correction: str) -> float:
    """Return the amplitude at this mean stress that equals a fully reversed strength."""
    if mean == 0 or not 0 < strength < math.inf:
        return strength
    from scipy.optimize import brentq  # it is slow to load

    def excess(amplitude: float) -> float:
        return equivalent_amplitude(amplitude, mean, material, correction=correction) - strength

    with collect_warnings():  # the search may pass through cycles that never reach tension
        return float(brentq(excess, 1e-30 * strength, 2 * (strength + abs(mean))))
