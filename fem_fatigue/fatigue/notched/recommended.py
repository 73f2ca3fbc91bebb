"""The recommended method: the plain curve over a notch factor that fades toward short lives.

Stresses and factors are log10 here, at each of a fixed set of lives. docs/life.md has the
equations, and docs/validation.md the scores.
"""

import math
from dataclasses import replace

import numpy as np

from fem_fatigue.arrays import Floats
from fem_fatigue.curves.curve import Curve
from fem_fatigue.curves.tabulated import TabulatedCurve
from fem_fatigue.errors import warn
from fem_fatigue.fatigue.families import guideline, has_constants
from fem_fatigue.fatigue.materials import need
from fem_fatigue.fatigue.notched import trust
from fem_fatigue.fatigue.notched.factors import fkm_factor, support
from fem_fatigue.fatigue.notched.notch import Draft, Notch
from fem_fatigue.fatigue.notched.trust import PLAIN, SERIES, STRENGTH, log_strengths
from fem_fatigue.notch.hot_spots import in_principal_stress, own_volume
from fem_fatigue.notch.result import spot_of
from fem_fatigue.specimens.shapes import PlainBar

FADE, FADE_POWER = 0.15, 1.0  # the two fitted constants: see `fade_of`
_LONG = math.log10(2e6)
_NOTCHED = math.log10(1.5)  # Kt from which a part counts in full as notched
_HARDEST = 1400.0  # a steel's Rm, above which its fatigue strength rises no more (Shigley)
_LEVEL = 0.9  # of the stressed volume
_USUAL_DIAMETER, _USUAL_VOLUME = 7.5, 1000.0  # of a plain specimen that is not described


def recommended(notch: Notch, *, fade: float | None = None) -> Draft:
    """Use the most that is known: Rm and the family, a plain curve, and a notched series."""
    notch = replace(notch, result=in_principal_stress(notch.result))
    material, lives = notch.material, _log_lives(notch)
    if has_constants(material) and fade is None:
        fade = fade_of(material.family, *need(material, "tensile_strength"))
    smooth = notch.smooth if material.curve else _estimated_curve(notch)
    plain = log_strengths(smooth, lives)
    if material.curve or material.fatigue_strength:
        plain = _as_axial(notch, fade, lives, plain)
    kf = _log_kf(notch, fade, lives, plain)
    exponent: dict[str, float] = {}
    sources = {PLAIN: (smooth, 1.0)} if material.curve else {}
    if material.notched_curve and (found := _calibrated(notch, fade, lives, plain)):
        share, gain, exponent = found
        kf = np.maximum(kf - share * gain, 0)
        sources = {PLAIN: (smooth, 1 - share)} if material.curve else {}
        sources[SERIES] = notch.reversed(material.notched_curve), share
    median = plain + _for_load(notch) - np.log10(10**kf + notch.finish)
    used: dict[str, float | str] = {
        "basis": [STRENGTH, *sources][-1],
        "kf": float(10 ** np.interp(_LONG, lives, kf)),
        "plain_strength": float(10 ** np.interp(_LONG, lives, plain)),
        **({"fade": fade} if fade else {}),
        **({"roughness_factor": 1 / (1 + notch.finish)} if notch.roughness else {}),
        **exponent,
    }
    curve, how_far = trust.trusted(notch, lives, median, sources)
    return Draft(curve, 1.0, used, trust=how_far)


def fade_of(
    family: str | None, strength: float, fade: float = FADE, power: float = FADE_POWER
) -> float:
    """Return the share of log Kf that is lost with each decade of life below 2e6 cycles.

    Softer steels yield sooner, and so lose more. The tests cover 800 to 2000 MPa.
    """
    return fade * (
        1 if family == "aluminium" else math.pow(1300 / min(max(strength, 800), 2000), power)
    )


def _log_lives(notch: Notch) -> Floats:
    """Return eight lives a decade, and those at which a given curve bends or its tests end."""
    corners = [2e6]
    for curve in filter(None, (notch.material.curve, notch.material.notched_curve)):
        points = curve.points if isinstance(curve, TabulatedCurve) else ()
        corners += [*(curve.tested_cycles or ()), *(cycles for cycles, _ in points)]
    return np.unique(np.round([*np.linspace(0, 12, 97), *np.log10(corners)], 12))


def _estimated_curve(notch: Notch) -> Curve:
    """Return the plain curve under the tests' load, from Rm and any measured fatigue strength."""
    material, limit, knee = notch.material, notch.material.fatigue_strength, 2e6
    if limit is None:
        remedy = "Give the curve of plain specimens, or their --fatigue-strength."
        constants, strength = guideline(material, "the plain fatigue strength", remedy)
        useful = min(strength, _HARDEST)
        limit, knee = constants.limit_ratio * useful, 1e6
    else:
        strength = need(material, "tensile_strength")[0]
        strength *= notch.shear_ratio if notch.tested_load.shear else 1
        useful = min(strength, max(_HARDEST, 2 * limit))
    amplitudes = np.maximum(
        [strength, 0.9 * useful, limit, limit * 10 ** (-1 / 15)], [limit] * 3 + [0]
    )
    return TabulatedCurve(cycles=[1, 1e3, knee, 10 * knee], amplitudes=amplitudes)


def _log_kf(notch: Notch, fade: float | None, lives: Floats, plain: Floats) -> Floats:
    """Return the notch factor against a plain bar under the same load. It holds beyond 2e6 cycles.

    Half of it is FKM's Kf, fading. The rest comes from two straight lines that need no fitted
    constant: Kotyk and Strzelecki's, and FKM's. They give way as the notch vanishes.
    """
    kt = math.log10(max(notch.result.kt * notch.plain_share / notch.strength_share, 1))
    kf, at = kt, np.minimum(lives, _LONG)
    if known := has_constants(notch.material) and kt > 0:
        kf = max(kt - math.log10(fkm_factor(notch, None, None)["support"]), 0)
    # Yielding evens the stress out over the net section, so without one nothing may fade.
    if notch.result.nominal_section != "net section":
        return np.full(np.shape(at), kf)
    fading = kf * np.maximum(1 - (fade or 0) * (_LONG - at), 0)
    if not known:
        return np.asarray(fading)
    top = math.log10(0.9 * min(*need(notch.material, "tensile_strength"), _HARDEST))
    fall = top - (np.interp(_LONG, lives, plain) - kt)
    kotyk = top - fall * (at - math.log10(400)) / (_LONG - math.log10(400))
    fkm = np.interp(6, lives, plain) - kf + (6 - at) / np.where(at < 6, 5, 15)
    by_lines, weight = np.interp(at, lives, plain) - (kotyk + fkm) / 2, min(kt / _NOTCHED, 1) / 2
    return np.asarray(np.maximum((1 - weight) * fading + weight * by_lines, 0))


def _as_axial(notch: Notch, fade: float | None, lives: Floats, tested: Floats) -> Floats:
    """Return tested strengths as those of a straight bar in normal stress."""
    specimen = notch.material.tested_specimen
    plain = tested - (math.log10(notch.shear_ratio) if notch.tested_load.shear else 0.0)
    if specimen is None or isinstance(specimen, PlainBar):
        return plain
    return plain + _log_kf(notch.tested(specimen), fade, lives, plain)


def _for_load(notch: Notch) -> float:
    """Return a plain bar's strength under the part's load and at its size, over the tested one."""
    material, ratio = notch.material, notch.plain_share
    if (
        notch.tested_load.bends
        and has_constants(material)
        and (material.curve or material.fatigue_strength)
    ):
        tested = material.tested_specimen.dimensions if material.tested_specimen else {}
        size = notch.result.specimen.dimensions.get("d") if notch.load.is_moment else None
        own = support(material, 2 / size if size else 0)
        ratio *= min(own / support(material, 2 / tested.get("d", _USUAL_DIAMETER)), 1)
    return math.log10(ratio)


def _calibrated(
    notch: Notch, fade: float | None, lives: Floats, plain: Floats
) -> tuple[float, Floats, dict[str, float]] | None:
    """Return what the notched series adds: the part's share of its gain, and the size exponent.

    The gain is by how much the series outlasts its own estimate. The weakest link hands it on as
    (plain volume / volume)^exponent. A smaller volume than the series' gets no more than it did.
    """
    specimen, curve = need(notch.material, "notched_specimen", "notched_curve")
    series = notch.tested(specimen)
    if not (spot_of(series.result).has_size and spot_of(notch.result).has_size):
        warn("The notched series is not used: the volume of a flat part needs its thickness.")
        return None
    if series.result.kt < 1.1:
        warn(f"The notched series is not used: its Kt of {series.result.kt:.3g} is too low.")
        return None
    kf = _log_kf(series, fade, lives, plain)
    gain = log_strengths(notch.reversed(curve), lives) - (plain + _for_load(series) - kf)
    inside = np.clip(lives, *np.log10(curve.tested_cycles or (1e3, 1e8)))
    if (np.interp(inside, lives, gain - kf) > 0.02).any():
        warn("The notched series lies above the plain curve, which no part is allowed to pass.")
    gain = np.interp(inside, lives, gain)  # beyond its tests, the last gain holds
    smooth = notch.material.tested_specimen and notch.tested(notch.material.tested_specimen).result
    sized = smooth and spot_of(smooth).has_size
    tested = own_volume(series.result, (), _LEVEL)
    largest = max(
        own_volume(smooth, (), _LEVEL) if smooth and sized else _USUAL_VOLUME, 10 * tested
    )
    volume, span = own_volume(notch.result, notch.others, _LEVEL), math.log10(largest / tested)
    # A short plain bar has a small volume too, so the share also vanishes with the notch.
    notched = math.log10(notch.result.kt) / min(math.log10(series.result.kt), _NOTCHED)
    share = max(min(math.log10(largest / volume) / span, notched, 1), 0)
    return (
        share,
        gain,
        {
            "size_exponent": float(np.interp(_LONG, lives, gain)) / span,
            "size": volume,
            "tested_size": tested,
        },
    )
