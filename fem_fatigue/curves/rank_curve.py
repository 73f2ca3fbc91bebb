"""S-N lines through the percentiles of one Weibull distribution per stress level (Sakin 2016)."""

import math
from dataclasses import dataclass
from statistics import linear_regression

from fem_fatigue.curves.curve import Curve, power_of_ten
from fem_fatigue.curves.samples import sample
from fem_fatigue.errors import InputError, fraction, warn


@dataclass(frozen=True)
class MedianRankCurve(Curve):
    """For each reliability, S = a · N^b by regressing log S on the levels' log N."""

    amplitudes: tuple[float, ...]
    shapes: tuple[float, ...]
    scales: tuple[float, ...]

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("amplitudes", "shapes", "scales"):
            object.__setattr__(self, name, tuple(sample(name, getattr(self, name)).tolist()))
        if not len(self.amplitudes) == len(self.shapes) == len(self.scales):
            raise InputError("Give one shape and one scale for each amplitude.")
        if len(set(self.amplitudes)) < 2:
            raise InputError("A curve needs at least two stress levels. Add another level.")
        self._line(0.5)

    def coefficients(self, reliability: float = 0.5) -> tuple[float, float]:
        """Return a and b of S = a · N^b at this reliability."""
        log_a, b = self._line(reliability)
        return power_of_ten(log_a), b

    def cycles(self, amplitude: float, reliability: float = 0.5) -> float:
        """Return the life on the line of this reliability."""
        log_a, b = self._line(reliability)
        x = self._log_amplitude(amplitude)
        self._warn_if_crossed(x, (x - log_a) / b, reliability)
        return power_of_ten((x - log_a) / b)

    def strength(self, cycles: float, reliability: float = 0.5) -> float:
        """Return the amplitude on the line of this reliability."""
        log_a, b = self._line(reliability)
        y = self._log_cycles(cycles)
        self._warn_if_crossed(log_a + b * y, y, reliability)
        return power_of_ten(log_a + b * y)

    def reliability(self, amplitude: float, cycles: float) -> float:
        """Return the reliability whose line passes through this amplitude and life."""
        try:
            return super().reliability(amplitude, cycles)
        except _RisingLineError:
            raise InputError(
                f"No median-rank line passes through {amplitude:g} MPa and {cycles:g} cycles, "
                "which is far out in the scatter. Fit the weibull model for such a point."
            ) from None

    def _line(self, reliability: float) -> tuple[float, float]:
        lives = level_log_lives(self, reliability)
        if len(set(lives)) > 1:
            b, log_a = linear_regression(lives, [math.log10(s) for s in self.amplitudes])
            if b < 0:
                return log_a, b
        raise _RisingLineError(
            f"At a reliability of {reliability:g} the levels' lives do not fall with stress, so "
            "there is no curve. Check the data, or fit the weibull model."
        )

    def _warn_if_crossed(self, x: float, y: float, reliability: float) -> None:
        log_a, b = self._line(0.5)
        if (x - log_a - b * y) * (reliability - 0.5) > 1e-12:
            warn(
                f"The line for a reliability of {reliability:g} has crossed the median line at "
                f"{power_of_ten(x):.4g} MPa, so it means nothing there. Fit the weibull model."
            )


class _RisingLineError(InputError):
    """The levels give no falling line at some reliability."""


def level_log_lives(curve: MedianRankCurve, reliability: float) -> list[float]:
    """Return log10 of the life that this share of parts reaches at each level."""
    log_hazard = math.log10(-math.log(fraction("reliability", reliability)))
    levels = zip(curve.shapes, curve.scales, strict=True)
    return [math.log10(scale) + log_hazard / shape for shape, scale in levels]
