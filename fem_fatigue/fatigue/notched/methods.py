"""The estimators behind one interface."""

import inspect
import math
from collections.abc import Callable
from dataclasses import replace

from fem_fatigue.curves.curve import Curve
from fem_fatigue.errors import InputError, choice, collect_warnings, fraction, positive, warn
from fem_fatigue.fatigue import weakest_link as link
from fem_fatigue.fatigue.families import SHEAR_RATIO
from fem_fatigue.fatigue.materials import need
from fem_fatigue.fatigue.notched import factors, lines
from fem_fatigue.fatigue.notched.notch import Constants, Draft, Notch, NotchedCurve, Weakest
from fem_fatigue.fatigue.notched.recommended import recommended
from fem_fatigue.fatigue.notched.record import flag_method
from fem_fatigue.notch.result import acting_on

RECOMMENDED = "recommended"


def weakest_link(
    notch: Notch, *, measure: str = link.MEASURES[0], level: float | None = None
) -> Draft:
    """The test specimen's Weibull curve, moved to the part's peak stress and size at risk."""
    if level is not None and "effective" in measure:
        raise InputError(f"level has no effect on {measure}. Set measure to volume or area.")
    level = level or 0.95
    curve, specimen = need(notch.material, "curve", "tested_specimen")
    part = notch.result
    target_size = link.stressed_size(part, curve, measure=measure, level=level)
    tested = notch.tested(specimen).result
    tested_size = link.stressed_size(tested, curve, measure=measure, level=level)
    strength_shape = -curve.slope * curve.shape
    kf = part.kt / tested.kt * (target_size / tested_size) ** (1 / strength_shape)
    if kf < 1 / tested.kt and part.kt > 1.2:
        warn(f"The size effect would outweigh the notch (Kf = {kf:.3g}), so it was cut to 1.")
        kf = 1.0
    used: Constants = {
        "kf": max(kf, 1),
        **({"size_gain": 1 / kf} if kf < 1 else {}),  # of a plain part that has less at risk
        "measure": measure,
        "size": target_size,
        "tested_size": tested_size,
        **({"strength_shape": strength_shape} if "effective" in measure else {"level": level}),
    }
    # Stress is scaled, so that the curve's tested range still tells when it is extrapolated.
    # The minimum life goes by the peak stress alone, since no size lengthens it.
    if curve.location_slope:
        shift = curve.location_slope * math.log10(part.kt / tested.kt / kf)
        curve = replace(curve, location_intercept=curve.location_intercept + shift)
    return Draft(notch.reversed(curve), kf, used)


METHODS: dict[str, Callable[..., Draft]] = {
    RECOMMENDED: recommended,
    "kotyk": lines.kotyk,
    "lee-taylor": lines.lee_taylor,
    "fitnet": lines.fitnet,
    "peterson": factors.peterson,
    "neuber": factors.neuber,
    "fkm": factors.fkm,
    "critical-point": factors.critical_point,
    "critical-line": factors.critical_line,
    "weakest-link": weakest_link,
}


def check_constants(method: str, constants: Constants) -> None:
    """Refuse an unknown method, and constants that it does not take."""
    _, *names = inspect.signature(METHODS[choice("method", method, METHODS)]).parameters
    for name, value in constants.items():
        choice(f"constant of {method}", name, [*names, "shear_ratio"])
        if name == "measure":
            choice("measure", value, link.MEASURES)
        else:
            (fraction if name == "level" else positive)(name, value)


def estimate(
    part: Notch, method: str, constants: Constants, rank: Callable[[Curve], float]
) -> NotchedCurve:
    """Return a method's curve for the highest hot spot and its others, warnings raised and kept.

    The spot that `rank` puts lowest lends the curve its constants and its warnings.
    """
    check_constants(method, constants)
    own = {name: value for name, value in constants.items() if name != "shear_ratio"}
    part = replace(part, shear_ratio=float(constants.get("shear_ratio", SHEAR_RATIO)))
    spots = (part.result, *part.others)
    curves = [
        _at_spot(replace(part, result=spot, others=spots[:k] + spots[k + 1 :]), method, own)
        # The weakest link's integral takes in every notch at once.
        for k, spot in enumerate(spots[: 1 if METHODS[method] is weakest_link else None])
    ]
    worst = curves[0]
    if len(curves) > 1:
        with collect_warnings():
            worst = min(curves, key=rank)
        worst = replace(worst, _base=Weakest(tuple(curve._base.parts[0] for curve in curves)))
        if worst._trust:
            bands = zip(*(curve._trust.band for curve in curves if curve._trust), strict=True)
            low, high = (Weakest(tuple((curve, 1) for curve in side)) for side in bands)
            worst = replace(worst, _trust=replace(worst._trust, band=(low, high)))
    for message in worst.warnings:
        warn(message)
    return worst


def _at_spot(notch: Notch, method: str, constants: Constants) -> NotchedCurve:
    result = notch.result
    with collect_warnings() as warnings:
        if not result.converged:
            warn("This curve rests on a Kt that has not converged.")
        elif result.kt_error > max(result.tol, 0.01):
            warn(f"This curve rests on a second notch whose Kt is known to {result.kt_error:.0%}.")
        draft = METHODS[method](notch, **constants)
        if not draft.trust:
            draft = _corrected(notch, method, draft)
    share, trust = acting_on(result).share, draft.trust
    if trust:
        low, high = (Weakest(((curve, share),)) for curve in trust.band)
        trust = trust if share == 1 else replace(trust, band=(low, high))
    base, span = Weakest(((draft.curve, draft.factor * share),)), draft.curve.tested_cycles
    return NotchedCurve(
        *(method, draft.constants, tuple(warnings), base, trust, result.peak_location),
        tested_cycles=span,
    )


def _corrected(notch: Notch, method: str, draft: Draft) -> Draft:
    """Return a draft with the share of shear and the roughness in its factor."""
    flag_method(method, notch)
    if draft.from_tests and notch.tested_load.bends and METHODS[method] is not weakest_link:
        warn(
            "The smooth curve was measured in bending, which flatters a material by 10 to 15 % "
            "against axial load or a larger part. Only recommended and weakest-link correct that."
        )
    used, ratio = dict(draft.constants), notch.load_ratio(draft.from_tests)
    if ratio != 1:
        used["shear_ratio"] = ratio
        warn(f"For the share of shear in the stress, strengths were multiplied by {ratio:.3g}.")
    if notch.roughness:
        used["roughness_factor"] = 1 / (1 + notch.finish)
    factor = draft.factor / ratio * (1 + notch.finish / float(used["kf"]))
    return replace(draft, factor=factor, constants=used)
