"""Estimators that draw a straight log-log line from tensile properties.

Each line ends at a fatigue limit. It is carried on below that limit, with a warning, because
assuming infinite life there would be the unsafe mistake.
"""

import math
from dataclasses import dataclass

from fem_fatigue.curves.curve import BasquinCurve
from fem_fatigue.errors import InputError, positive, warn
from fem_fatigue.fatigue.materials import need
from fem_fatigue.fatigue.notched.factors import fkm_factor, peterson_factor
from fem_fatigue.fatigue.notched.notch import Draft, Notch

_FKM_LIMIT = {"steel": 0.45, "stainless": 0.40, "aluminium": 0.30}
_SMOOTH_KT = 1.05


@dataclass(frozen=True)
class _Line(BasquinCurve):
    """A line that holds between the two lives in `tested_cycles`."""

    def _log_amplitude(self, amplitude: float) -> float:
        x = math.log10(positive("amplitude", amplitude))
        self._flag(self.intercept + self.slope * x)
        return x

    def _log_cycles(self, cycles: float) -> float:
        self._flag(y := math.log10(positive("cycles", cycles)))
        return y

    def _flag(self, log_life: float) -> None:
        assert self.tested_cycles
        first, last = self.tested_cycles
        if log_life < math.log10(first) - 1e-9:
            warn(f"The line starts at {first:,.0f} cycles. Shorter lives are outside the method.")
        if log_life > math.log10(last) + 1e-9:
            warn(
                f"The line ends in a fatigue limit at {last:,.0f} cycles. It was carried on "
                "beyond that, and infinite life was not assumed."
            )


def _draft(first: float, last: float, limit: float, slope: float, **constants: float) -> Draft:
    line = _Line(-slope, math.log10(last) + slope * math.log10(limit), tested_cycles=(first, last))
    used = constants | {"slope": -slope, "notched_limit": limit, "limit_cycles": last}
    return Draft(line, 1, used, from_tests=False)


def _slope(first: float, top: float, last: float, limit: float) -> float:
    if top <= limit or first >= last:
        raise InputError(
            f"No falling line joins {top:.4g} MPa at {first:g} cycles to {limit:.4g} MPa at "
            f"{last:g}. Check the strengths and the constants."
        )
    return math.log(last / first) / math.log(top / limit)


def _flag_aluminium(family: str, worst: int) -> None:
    if family == "aluminium":
        warn(
            f"For notched aluminium this method overestimates life, by up to {worst} times in the "
            "validation cases. Do not size a part with it."
        )


def kotyk(notch: Notch, *, n3: float | None = None, top_ratio: float = 0.9) -> Draft:
    """Kotyk and Strzelecki: from (N3, 0.9 Rm), where the notch has no effect, to (2e6, Z / Kt)."""
    material, kt = notch.material, notch.result.kt
    smooth = material.fatigue_strength
    if from_tests := smooth is None and material.curve is not None:
        smooth = need(material, "curve")[0].strength(2e6)
    needed = ["tensile_strength"] + ["family"] * (n3 is None) + ["fatigue_strength"] * (not smooth)
    strength = need(material, *needed)[0]
    assert smooth
    n3 = n3 or (400 if material.family == "aluminium" else 389)
    if material.yield_strength is None:
        warn("Without a yield_strength, the method's condition Kt·Z < 1.1 Rp0.2 was not checked.")
    elif kt * smooth >= 1.1 * material.yield_strength:
        warn(
            f"The method's validity condition fails: Kt·Z = {kt * smooth:.4g} MPa is not below "
            f"1.1 Rp0.2 = {1.1 * material.yield_strength:.4g} MPa."
        )
    slope = _slope(n3, top_ratio * strength, 2e6, smooth / kt)
    used = {"kf": kt, "n3": n3, "top_ratio": top_ratio, "fatigue_strength": smooth}
    draft = _draft(n3, 2e6, smooth / kt, slope, **used)
    return Draft(draft.curve, 1, draft.constants, from_tests)


def lee_taylor(
    notch: Notch,
    *,
    top_cycles: float = 1e3,
    top_ratio: float | None = None,
    limit_ratio: float | None = None,
    limit_cap: float | None = None,
    limit_cycles: float | None = None,
    length: float | None = None,
) -> Draft:
    """Lee and Taylor: from the smooth strength at 1e3 cycles to the limit over Peterson's Kf."""
    family, strength = need(notch.material, "family", "tensile_strength")
    _flag_aluminium(family, 32)
    usual = (0.4, 130, 5e8) if family == "aluminium" else (0.5, 700, 1e6)
    limit_ratio, limit_cap = limit_ratio or usual[0], limit_cap or usual[1]
    last = limit_cycles or usual[2]
    top_ratio = top_ratio or (0.9 if notch.load.bends else 0.75)
    used = peterson_factor(notch, length)
    limit = min(limit_ratio * strength, limit_cap) / used["kf"]
    used |= {"top_cycles": top_cycles, "top_ratio": top_ratio}
    used |= {"limit_ratio": limit_ratio, "limit_cap": limit_cap}
    slope = _slope(top_cycles, top_ratio * strength, last, limit)
    return _draft(top_cycles, last, limit, slope, **used)


def fitnet(
    notch: Notch,
    *,
    limit_ratio: float | None = None,
    limit_cycles: float = 1e6,
    notched_slope: float = 3,
    smooth_slope: float = 8,
    a_g: float | None = None,
    b_g: float | None = None,
) -> Draft:
    """FITNET, as Kotyk and Strzelecki state it: a fixed slope through FKM's limit over FKM's Kf."""
    family, strength = need(notch.material, "family", "tensile_strength")
    _flag_aluminium(family, 7)
    used = fkm_factor(notch, a_g, b_g) | {"limit_ratio": limit_ratio or _FKM_LIMIT[family]}
    slope = smooth_slope if notch.result.kt < _SMOOTH_KT else notched_slope
    limit = used["limit_ratio"] * strength / used["kf"]
    first = max(1e3, limit_cycles * (limit / strength) ** slope)  # it cannot pass Rm
    return _draft(min(first, limit_cycles / 2), limit_cycles, limit, slope, **used)
