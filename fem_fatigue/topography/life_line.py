"""The life of a broken part, read from its fracture surface (Macek et al.)."""

from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from fem_fatigue.curves.samples import sample
from fem_fatigue.curves.scoring import score
from fem_fatigue.errors import InputError, finite, positive, warn


@dataclass(frozen=True)
class TopographyLine:
    """N = intercept + slope · P, calibrated for P within `factor_range`, in MPa.

    `scatter` is the standard deviation of log10(observed life / calculated life).
    """

    intercept: float
    slope: float
    _: KW_ONLY
    factor_range: tuple[float, float]
    amplitude_range: tuple[float, float] | None = None
    scatter: float | None = None
    source: str = "your specimens"

    def __post_init__(self) -> None:
        finite("intercept", self.intercept)
        if finite("slope", self.slope) >= 0:
            raise InputError(
                f"The line's slope is {self.slope:g}, but life must fall as P rises. "
                "Check that each life is paired with its own specimen's P."
            )

    @classmethod
    def published(cls) -> "TopographyLine":
        """Return the line of Macek et al. for notched X8CrNiS18-9 bars in tension-compression.

        The paper prints no values of P, so the range is where the line meets its extreme lives.
        """
        intercept, slope = 1.094e6, -4132.0
        return cls(
            intercept,
            slope,
            factor_range=((466_835 - intercept) / slope, (75_116 - intercept) / slope),
            amplitude_range=(160, 240),
            scatter=0.1245,
            source="nine notched X8CrNiS18-9 bars (Macek et al.)",
        )

    def cycles(self, factor: float, *, amplitude: float | None = None) -> float:
        """Return the life at this P. Warns outside the calibration; refuses a life below 1.

        The stress amplitude, if given, is only checked against the calibration.
        """
        life = self.intercept + self.slope * positive("factor", factor)
        low, high = self.factor_range
        calibration = f"{low:.4g} to {high:.4g} MPa, the range calibrated on {self.source}"
        if life < 1:
            raise InputError(
                f"P = {factor:.4g} MPa gives no life: the line reaches zero at "
                f"{-self.intercept / self.slope:.4g} MPa, outside {calibration}. "
                "Fit a line to specimens like this one."
            )
        if not low <= factor <= high:
            warn(f"P = {factor:.4g} MPa is outside {calibration}, so the life is extrapolated.")
        if amplitude is not None and self.amplitude_range is not None:
            low, high = self.amplitude_range
            if not low <= positive("amplitude", amplitude) <= high:
                warn(
                    f"The amplitude {amplitude:g} MPa is outside {low:g} to {high:g} MPa, "
                    f"the range calibrated on {self.source}."
                )
        return life


def fit_topography_line(factors: ArrayLike, cycles: ArrayLike) -> TopographyLine:
    """Regress the lives of broken specimens on their factors P, by least squares."""
    p, lives = sample("factors", factors), sample("cycles", cycles)
    if p.size != lives.size:
        raise InputError(f"There are {p.size} factors but {lives.size} lives. Give one of each.")
    if p.size < 3 or np.ptp(p) <= 1e-9 * p.max():
        raise InputError(
            "A line and its scatter need at least 3 specimens with more than one value of P, "
            f"not {p.size} with {np.unique(p).size}. Add specimens."
        )
    slope, intercept = map(float, np.polyfit(p, lives, 1))
    calculated, scatter = intercept + slope * p, None
    if calculated.min() >= 1:
        scatter = score(lives, calculated).std_log_error
    else:
        warn(
            f"The fitted line gives no life at P = {p[calculated.argmin()]:.4g} MPa, one of its "
            "own specimens, so a straight line does not describe them."
        )
    if (r_squared := 1 - np.var(lives - calculated) / (np.var(lives) or 1.0)) < 0.5:
        warn(f"P explains only {r_squared:.0%} of the variance of these lives.")
    return TopographyLine(
        intercept, slope, factor_range=(float(p.min()), float(p.max())), scatter=scatter
    )
