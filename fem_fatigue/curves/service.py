"""Decisions from curves: which material, and for how long."""

from collections.abc import Mapping
from dataclasses import dataclass

from fem_fatigue.curves.curve import Curve
from fem_fatigue.errors import InputError, collect_warnings, fraction, positive, warn


@dataclass(frozen=True)
class ServicePeriod:
    """A life in cycles, in days of use and in years of 365 such days."""

    cycles: float
    days: float
    years: float


def service_period(cycles: float, *, cycles_per_day: float) -> ServicePeriod:
    """Return how long a life lasts. The life at a reliability gives the guaranteed period."""
    life = cycles if cycles in (0, float("inf")) else positive("cycles", cycles)
    days = life / positive("cycles_per_day", cycles_per_day)
    return ServicePeriod(float(life), days, days / 365)


def rank_materials(
    curves: Mapping[str, Curve], *, cycles: float, reliability: float = 0.99
) -> dict[str, float]:
    """Return each material's strength in MPa at this life and reliability, the strongest first."""
    positive("cycles", cycles)
    fraction("reliability", reliability)
    if not isinstance(curves, Mapping) or not curves:
        raise InputError('Give the curves by name, as in {"AA1100": fit.curve}.')
    strengths = {}
    for name, curve in curves.items():
        if not isinstance(curve, Curve):
            raise InputError(f"{name} is a {type(curve).__name__}, not a curve. Give fit.curve.")
        try:
            with collect_warnings() as raised:
                strengths[name] = curve.strength(cycles, reliability)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        for message in raised:
            warn(f"{name}: {message}")
    return dict(sorted(strengths.items(), key=lambda item: -item[1]))
