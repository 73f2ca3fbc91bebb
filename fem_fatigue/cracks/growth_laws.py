"""The Paris and Forman laws, with da/dN in mm per cycle and ΔK in MPa√m, and their fits."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from fem_fatigue.arrays import Floats
from fem_fatigue.cracks.geometry import Crack
from fem_fatigue.cracks.path import CrackPath, PooledRates, checked_ratio, pool
from fem_fatigue.cracks.regression import PowerFit, fit_power_law
from fem_fatigue.errors import InputError, positive, warn


@dataclass(frozen=True)
class _PowerLaw:
    """A fitted law also has the ΔK that its data span, and their standard deviation in log10."""

    C: float
    m: float
    intensity_range: tuple[float, float] | None = field(default=None, kw_only=True)
    scatter: float | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        positive("C", self.C)
        if positive("m", self.m) > 50:
            raise InputError(f"m = {self.m:g} is no growth exponent. Metals have about 2 to 6.")

    def _power(self, intensity: ArrayLike) -> Floats:
        k = np.asarray(intensity, dtype=float)
        if not (k >= 0).all():
            raise InputError(f"ΔK must be 0 or more, not {k.min():g}.")
        rate: Floats = self.C * k**self.m
        return rate


@dataclass(frozen=True)
class ParisLaw(_PowerLaw):
    """da/dN = C·ΔK^m, in mm per cycle for ΔK in MPa√m, at the stress ratio it was measured at."""

    def rate(self, intensity: ArrayLike, *, stress_ratio: float | None = None) -> Floats:
        """Return da/dN at this ΔK. The stress ratio has no effect."""
        return self._power(intensity)


@dataclass(frozen=True)
class FormanLaw(_PowerLaw):
    """da/dN = C·ΔK^m / ((1 − R)·toughness − ΔK), in mm per cycle for ΔK in MPa√m."""

    toughness: float

    def __post_init__(self) -> None:
        super().__post_init__()
        positive("toughness", self.toughness)

    def rate(self, intensity: ArrayLike, *, stress_ratio: float | None = None) -> Floats:
        """Return da/dN at this ΔK and stress ratio. It is infinite once the part breaks."""
        margin = critical_range(self.toughness, stress_ratio) - np.asarray(intensity, dtype=float)
        with np.errstate(divide="ignore"):
            rate: Floats = self._power(intensity) / np.maximum(margin, 0)
        return rate


GrowthLaw = ParisLaw | FormanLaw


def critical_range(toughness: float, stress_ratio: float | None) -> float:
    """Return the ΔK at which the greatest K of a cycle reaches the toughness."""
    if stress_ratio is None:
        raise InputError(
            "The toughness limits the greatest K of a cycle, so the stress ratio is needed. "
            "Give stress_ratio (--stress-ratio), such as 0.1."
        )
    return (1 - checked_ratio(stress_ratio)) * positive("toughness", toughness)


def fit_paris(
    paths: Iterable[CrackPath], crack: Crack, *, method: str = "secant", points: int = 7
) -> ParisLaw:
    """Regress log da/dN on log ΔK over all specimens, which share the geometry `crack`."""
    rates, k = intensities(list(paths), crack, method, points)
    ratios = np.unique(rates.stress_ratio[~np.isnan(rates.stress_ratio)])
    if ratios.size > 1:
        warn(
            f"The specimens have stress ratios from {ratios[0]:g} to {ratios[-1]:g}, which the "
            "Paris law ignores. Fit each ratio by itself, or fit the Forman law."
        )
    fit = _rising(fit_power_law(rates.rate, [k], "The Paris law"))
    return ParisLaw(fit.coefficient, *fit.exponents, intensity_range=_span(k), scatter=fit.scatter)


def fit_forman(
    paths: Iterable[CrackPath],
    crack: Crack,
    *,
    toughness: float | None = None,
    method: str = "secant",
    points: int = 7,
) -> FormanLaw:
    """Fit the Forman law in log da/dN. Without a toughness, that is fitted too."""
    rates, k = intensities(list(paths), crack, method, points)
    if np.isnan(rates.stress_ratio).any():
        raise InputError(
            "The Forman law needs each specimen's stress ratio. Give stress_ratio "
            "(--stress-ratio), or a 'stress ratio' column."
        )
    greatest = float((k / (1 - rates.stress_ratio)).max(initial=0))

    def fit_for(toughness: float) -> PowerFit:
        margin = (1 - rates.stress_ratio) * toughness - k
        return fit_power_law(rates.rate * margin, [k], "The Forman law")

    if toughness is None:
        from scipy.optimize import minimize_scalar

        if k.size < 5:
            raise InputError(f"{k.size} growth rates cannot give a toughness. Give toughness.")
        bounds = math.log(1e-3), math.log(10)  # of toughness / greatest K - 1
        best = minimize_scalar(
            lambda x: fit_for(greatest * (1 + math.exp(x))).scatter,
            bounds=bounds,
            method="bounded",
            options={"xatol": 1e-8},
        )
        toughness = greatest * (1 + math.exp(best.x))
        if not best.success or min(best.x - bounds[0], bounds[1] - best.x) < 0.01:
            warn(
                f"These rates do not settle the toughness: the search ended on its bound, "
                f"{toughness:.4g} MPa√m. Give a measured toughness (--toughness)."
            )
    elif positive("toughness", toughness) <= greatest:
        raise InputError(
            f"toughness = {toughness:g} MPa√m is too low: a specimen survived K = {greatest:.4g}. "
            "Check it, the stress range and the ratio."
        )
    fit = _rising(fit_for(toughness))
    return FormanLaw(
        fit.coefficient, fit.exponents[0], toughness, intensity_range=_span(k), scatter=fit.scatter
    )


def intensities(
    paths: list[CrackPath], crack: Crack, method: str, points: int
) -> tuple[PooledRates, Floats]:
    """Return the measured rates, and the ΔK of each."""
    rates = pool(paths, method, points)
    if not rates.rate.size:
        raise InputError("No crack grew, so there is no rate to fit. Check the lengths.")
    return rates, crack.intensity(rates.length, 1.0) * rates.stress_range


def _rising(fit: PowerFit) -> PowerFit:
    if fit.exponents[0] <= 0:
        raise InputError(
            f"The growth rate does not rise with ΔK (m = {fit.exponents[0]:.3g}). "
            "Check the columns and the geometry; short cracks need the three-phase law."
        )
    return fit


def _span(k: Floats) -> tuple[float, float]:
    return float(k.min()), float(k.max())
