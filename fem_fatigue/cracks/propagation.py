"""Integrating a growth law: the cycles to a length or to fracture, or where the crack stops."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fem_fatigue.arrays import Floats
from fem_fatigue.cracks.geometry import MM, Crack
from fem_fatigue.cracks.growth_laws import FormanLaw, GrowthLaw, critical_range
from fem_fatigue.cracks.path import checked_ratio
from fem_fatigue.errors import InputError, finite, positive, warn
from fem_fatigue.specimens.plausibility import flag_stress

Outcome = Literal["reached", "fractured", "arrested", "limit"]

_STEPS = 400
_SHORT = 1.0  # mm; below it a long crack's threshold is too high
_ENDLESS = 1e7  # mm; where the search for fracture ends in a body without a size
_MARGIN = 1.1  # rates belong to the middle of an interval, so the readings span a little more ΔK


@dataclass(frozen=True, eq=False)
class CrackGrowth:
    """How a crack ends, at `length` in mm after `cycles`, which is infinite if it is arrested.

    `outcome` is "reached" (the final length), "fractured", "arrested", or "limit" (the deepest
    crack that the geometry covers). `error` is the share by which the error of K may move the
    life. `threshold_range` is the stress range below which the crack is arrested on its way, and
    `intrinsic_length` is El Haddad's a0. The a-N curve is `lengths` against `elapsed`.
    """

    cycles: float
    length: float
    outcome: Outcome
    error: float
    threshold_range: float | None
    intrinsic_length: float
    lengths: Floats
    elapsed: Floats


def grow_crack(
    law: GrowthLaw,
    crack: Crack,
    *,
    stress_range: float,
    initial: float,
    final: float | None = None,
    stress_ratio: float | None = None,
    toughness: float | None = None,
    threshold: float | None = None,
    fatigue_limit_range: float | None = None,
) -> CrackGrowth:
    """Grow a crack from its `initial` length in mm, under a constant nominal stress range.

    It stops where ΔK falls to the long-crack `threshold`, in MPa√m. With the smooth material's
    `fatigue_limit_range` too, El Haddad's a0 is added to the length in √(πa), for the threshold
    and for the rate, and `initial` may be 0. Fracture needs `toughness` and `stress_ratio`.
    """
    stress_range = positive("stress_range", stress_range)
    flag_stress("stress_range", stress_range)
    a0 = _intrinsic_length(crack, threshold, fatigue_limit_range)
    critical = _critical(law, toughness, stress_ratio)
    end = _end(crack, initial, final, a0, critical)

    def intensity(a: Floats, extra: float = a0) -> Floats:
        factor = np.maximum(crack._factor(np.maximum(a, 1e-9 * a0)), 0)  # a closed crack has none
        k: Floats = factor * stress_range * np.sqrt(np.pi * (a + extra) * MM)
        return k

    def lengths_to(end: float) -> Floats:
        if end == initial:
            return np.full(2, end, dtype=float)
        offset = min(a0, 1e-3 * end)
        lengths: Floats = np.geomspace(initial + offset, end + offset, _STEPS + 1) - offset
        lengths[[0, -1]] = initial, end
        return lengths

    outcome: Outcome = "limit" if final is None else "reached"
    if (broken := _first(lambda a: intensity(a, 0) - critical, lengths_to(end))) is not None:
        outcome, end = "fractured", broken
    elif end == _ENDLESS:
        raise InputError("K never reaches the toughness. Check the stress range, or give final.")
    way = lengths_to(end)
    weakest = way[[intensity(way).argmin()]]
    least = float(intensity(weakest)[0])
    threshold_range = None
    if threshold is not None:
        threshold_range = stress_range * threshold / least if least else math.inf
    if end > initial:
        stop = _first(lambda a: (threshold or 0) - intensity(a), way)
        if stop is not None:
            outcome, end = "arrested", stop

    lengths = lengths_to(end)
    elapsed = _cycles(lambda a: law.rate(intensity(a), stress_ratio=stress_ratio), lengths)
    shifts = (1 - crack._error_at(lengths[1:])) ** -law.m - 1
    spent = np.diff(elapsed) if 0 < elapsed[-1] < math.inf else None
    growth = CrackGrowth(
        cycles=math.inf if outcome == "arrested" else float(elapsed[-1]),
        length=end,
        outcome=outcome,
        error=float(np.average(shifts, weights=spent)),
        threshold_range=threshold_range,
        intrinsic_length=a0,
        lengths=lengths,
        elapsed=elapsed,
    )
    if outcome == "arrested":
        _flag_arrest(growth, stress_range, float(crack._error_at(weakest)[0]))
    else:
        _flag(growth, law, crack, intensity(lengths), checked=math.isfinite(critical))
    return growth


def _intrinsic_length(crack: Crack, threshold: float | None, limit: float | None) -> float:
    """Return the a0 with which a vanishing crack in a smooth part starts at the fatigue limit."""
    if threshold is None:
        if limit is not None:
            raise InputError("El Haddad's length needs the threshold (--threshold) too. Give it.")
        return 0.0
    positive("threshold", threshold)
    if limit is None:
        return 0.0
    stress = crack._plain_factor * positive("fatigue_limit_range", limit)
    if not 1e-5 < threshold / stress < 10:
        raise InputError(
            f"A threshold of {threshold:g} MPa√m and a fatigue limit range of {limit:g} MPa are "
            "not those of one material. Check their units."
        )
    return (threshold / stress) ** 2 / math.pi / MM


def _critical(law: GrowthLaw, toughness: float | None, stress_ratio: float | None) -> float:
    if stress_ratio is not None:
        checked_ratio(stress_ratio)
    known = [law.toughness] if isinstance(law, FormanLaw) else []
    known += [] if toughness is None else [toughness]
    return min((critical_range(value, stress_ratio) for value in known), default=math.inf)


def _end(crack: Crack, initial: float, final: float | None, a0: float, critical: float) -> float:
    """Check the two lengths, and return the farthest that the crack may go."""
    if finite("initial", initial) < 0 or initial + a0 < 1e-9:
        raise InputError(
            f"initial must be at least 1e-9 mm, not {initial:g}. A crack can start from 0 only "
            "with a threshold and a fatigue limit range."
        )
    crack._check_covers(initial)
    end = crack.length_range[1] if final is None else positive("final", final)
    crack._check_covers(end)
    if end <= initial:
        raise InputError(f"initial = {initial:g} mm must be less than the final {end:g} mm.")
    if math.isinf(end) and math.isinf(critical):
        raise InputError("Nothing ends this crack's growth. Give final (--final) or a toughness.")
    return min(end, _ENDLESS)


def _first(excess: Callable[[Floats], Floats], lengths: Floats) -> float | None:
    """Return the first length at which the excess is zero or more, by narrowing the search."""
    for _ in range(6):
        reached = np.flatnonzero(excess(lengths) >= 0)
        if not reached.size:
            return None
        found = float(lengths[reached[0]])
        if reached[0] == 0:
            break
        lengths = np.linspace(lengths[reached[0] - 1], found, 33)
    return found


def _cycles(rate: Callable[[Floats], Floats], lengths: Floats) -> Floats:
    """Return ∫ da / (da/dN) up to each length, by Gauss's rule on each step."""
    if lengths[-1] == lengths[0]:
        return np.zeros_like(lengths)
    points, weights = np.polynomial.legendre.leggauss(3)
    half = np.diff(lengths) / 2
    inside = (lengths[:-1] + half)[:, None] + half[:, None] * points
    with np.errstate(divide="ignore", over="ignore"):
        steps = half * (weights / rate(inside.ravel()).reshape(inside.shape)).sum(axis=1)
    return np.append(0, np.cumsum(steps))


def _flag_arrest(growth: CrackGrowth, stress_range: float, error: float) -> None:
    if growth.threshold_range is None:
        return
    if growth.length < _SHORT and not growth.intrinsic_length:
        warn(
            f"The crack is arrested at {growth.length:.3g} mm, but so short a crack can grow below "
            "the long-crack threshold. Give the fatigue limit range to allow for that."
        )
    if stress_range * (1 + error) > growth.threshold_range:
        warn(
            f"The arrest is doubtful: the crack grows on above {growth.threshold_range:.4g} MPa, "
            f"and K is known only within {error:.0%}."
        )


def _flag(growth: CrackGrowth, law: GrowthLaw, crack: Crack, k: Floats, checked: bool) -> None:
    if growth.outcome == "limit":
        warn(
            f"The life counts only to {growth.length:g} mm, the deepest that the solution for "
            f"{crack.description} covers."
            + ("" if checked else " Give a toughness to check that the part does not break sooner.")
        )
    if growth.outcome == "fractured" and growth.cycles == 0:
        warn("K is above the toughness from the start, so the part breaks in the first cycle.")
    if law.intensity_range is not None:
        low, high = law.intensity_range
        if k.min() * _MARGIN < low or k.max() > high * _MARGIN:
            warn(
                f"ΔK runs from {k.min():.3g} to {k.max():.3g} MPa√m, but the law was fitted from "
                f"{low:.3g} to {high:.3g}, so the life is extrapolated."
            )
