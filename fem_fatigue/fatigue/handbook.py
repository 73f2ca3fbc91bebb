"""Fully reversed curves of two smooth sheet alloys, from MIL-HDBK-5J (2003)."""

import math
from dataclasses import dataclass

from fem_fatigue.curves.curve import Curve, median_only, power_of_ten

KSI = 6.894757293168361  # in MPa


@dataclass(frozen=True)
class HandbookCurve(Curve):
    """log10 N = a1 + a2 · log10(Smax (1 − R)^a3 − a4) at R = −1, with net stresses in ksi."""

    a1: float
    a2: float
    a3: float
    a4: float

    def cycles(self, amplitude: float, reliability: float = 0.5) -> float:
        """Return the median life, which is infinite below the fatigue limit."""
        median_only(reliability)
        excess = 10 ** self._log_amplitude(amplitude) / KSI * 2**self.a3 - self.a4
        return power_of_ten(self.a1 + self.a2 * math.log10(excess)) if excess > 0 else math.inf

    def strength(self, cycles: float, reliability: float = 0.5) -> float:
        """Return the amplitude whose median life is this many cycles."""
        median_only(reliability)
        excess = power_of_ten((self._log_cycles(cycles) - self.a1) / self.a2)
        return (excess + self.a4) / math.pow(2, self.a3) * KSI


SMOOTH = {
    "2024-T3": HandbookCurve(11.1, -3.97, 0.56, 15.8),
    "7075-T6": HandbookCurve(14.86, -5.80, 0.49, 0),
}
