"""The estimators behind one interface."""

import inspect
import math
from collections.abc import Callable

from fem_fatigue.errors import InputError, choice, collect_warnings, fraction, positive, warn
from fem_fatigue.fatigue import weakest_link as link
from fem_fatigue.fatigue.materials import need
from fem_fatigue.fatigue.notched import factors, lines
from fem_fatigue.fatigue.notched.notch import Constants, Draft, Notch, NotchedCurve
from fem_fatigue.loads.kinds import LOADS, TENSION, Load
from fem_fatigue.notch.result import Result, spot_of

SHEAR_RATIO = 1 / math.sqrt(3)  # von Mises: a ductile metal's strength in shear over in tension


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
    tested = notch.solve(specimen)
    tested_size = link.stressed_size(tested, curve, measure=measure, level=level)
    strength_shape = -curve.slope * curve.shape
    kf = part.kt / tested.kt * (target_size / tested_size) ** (1 / strength_shape)
    used: Constants = {
        "kf": kf,
        "measure": measure,
        "size": target_size,
        "tested_size": tested_size,
        **({"strength_shape": strength_shape} if "effective" in measure else {"level": level}),
    }
    if kf < 1 / tested.kt and part.kt > 1.2:
        warn(f"The size effect outweighs the notch (Kf = {kf:.3g}), which tests rarely bear out.")
    # Stress is scaled, so that the curve's tested range still tells when it is extrapolated.
    return Draft(curve, kf, used)


METHODS: dict[str, Callable[..., Draft]] = {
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


def estimate(notch: Notch, method: str, constants: Constants) -> NotchedCurve:
    """Return one method's curve, with its warnings raised and kept."""
    check_constants(method, constants)
    own = {name: value for name, value in constants.items() if name != "shear_ratio"}
    with collect_warnings(pass_on=True) as warnings:
        if not notch.result.converged:
            warn("This curve rests on a Kt that has not converged.")
        draft = METHODS[method](notch, **own)
        tested = LOADS[notch.material.tested_load] if draft.from_tests else TENSION
        ratio = _load_ratio(method, tested, notch.result, constants)
    used = {**draft.constants, **({"shear_ratio": ratio} if ratio != 1 else {})}
    factor, span = draft.factor / ratio, draft.curve.tested_cycles
    return NotchedCurve(method, used, tuple(warnings), draft.curve, factor, tested_cycles=span)


def _load_ratio(method: str, tested: Load, result: Result, constants: Constants) -> float:
    """Return the share of the tested strength that is left under this load."""
    load = result.load
    if tested.bends and method != "weakest-link":
        warn(
            "The smooth curve was measured in bending, which flatters a material by 10 to 15 % "
            "against axial load or a larger part. Only weakest-link corrects for that."
        )
    if tested.shear and not LOADS[load].shear:
        raise InputError(f"A curve measured in torsion cannot predict {load}. Give an axial one.")
    # The von Mises stress at the peak, over Kt times the nominal stress. It goes by the stress
    # state and not by the load's name: the edge of a hole in a twisted shaft is in plain tension.
    excess = spot_of(result).shear_excess * result.peak_stress / (result.kt * result.nominal_stress)
    in_shear = float(constants.get("shear_ratio", SHEAR_RATIO))
    share = (excess - 1) / (math.sqrt(3) - 1)
    ratio = 1 / (1 + share * (1 / in_shear - 1)) / (in_shear if tested.shear else 1)
    if abs(ratio - 1) < 0.01:
        return 1.0
    warn(f"For the share of shear in the stress, strengths were multiplied by {ratio:.3g}.")
    return ratio
