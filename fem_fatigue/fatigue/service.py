"""The life of a notched part under a spectrum, and which blocks use it up."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from fem_fatigue.arrays import Floats
from fem_fatigue.curves.curve import Curve
from fem_fatigue.curves.miner import BrokenLine
from fem_fatigue.errors import InputError, positive, warn
from fem_fatigue.fatigue.mean_stress import MeanStress
from fem_fatigue.fatigue.notched.notch import NotchedCurve, Weakest
from fem_fatigue.loads.cycle import Size
from fem_fatigue.loads.kinds import LOADS
from fem_fatigue.loads.spectrum import FACTOR, STRESS, Spectrum
from fem_fatigue.notch.result import Result, acting_on

Block = dict[str, float]
_MOST_ROWS, _CLASSES = 40, 12
_USUAL_LIVES = (1e3, 1e8)


@dataclass(frozen=True, eq=False)
class Service:
    """A spectrum in one part's nominal stress.

    All of it grows in proportion with the `reference` amplitude, but for a `held` mean.
    """

    spectrum: Spectrum
    reference: float
    amplitudes: Floats
    means: Floats
    held: float
    highest: float

    @property
    def per_amplitude(self) -> float:
        """The mean over the amplitude, or NaN unless all blocks share it."""
        ratios = (self.means + self.held) / self.amplitudes
        return float(ratios[0]) if np.allclose(ratios, ratios[0], rtol=1e-3) else math.nan


def service_on(
    result: Result, spectrum: Spectrum, amplitude: float | None, mean: float, per_amplitude: float
) -> Service:
    """Return a spectrum's nominal stresses. One without means takes those that are given."""
    acting, name = acting_on(result), spectrum.name
    together = len(acting.sizes) > 1
    solved = spectrum.kind == FACTOR and (result.nominal_stress != 1 or bool(acting.sizes))
    spectrum.check_sized(amplitude is not None or together or bool(acting.mean) or solved)
    _check_load(result, spectrum)
    if spectrum.kind == FACTOR:
        scale = reference = positive(
            "amplitude", result.nominal_stress if amplitude is None else amplitude
        )
    else:
        resultant = result.force or result.moment
        scale = Size(1, spectrum.kind == STRESS).stress(
            resultant and resultant / result.nominal_stress
        )
        reference = scale * float(spectrum.amplitudes.max())
    amplitudes = scale * spectrum.amplitudes
    means = per_amplitude * amplitudes + acting.mean * spectrum.amplitudes
    if spectrum.means is not None:
        own = scale * spectrum.means
        if (mean or means.any()) and not np.allclose(own, means + mean):
            raise InputError(
                f"The {name} has means of its own, so leave out the mean or the stress ratio."
            )
        means, mean = abs(own) if together else own, 0  # a sum has peaks of both signs
    highest = float((amplitudes + abs(means + mean)).max())
    if acting.mean and scale == result.nominal_stress:
        highest = acting.highest * float(spectrum.amplitudes.max())
    return Service(spectrum, reference, amplitudes, means, mean, highest)


def _check_load(result: Result, spectrum: Spectrum) -> None:
    load, name = acting_on(result).load, spectrum.name
    if spectrum.size_under(load) and spectrum.load and spectrum.load != load.at_rest:
        warn(
            f"The {name}'s header speaks of {spectrum.load.name}, but it was applied as "
            f"{load.name}. Name the right load."
        )
    if spectrum.is_history and any(
        LOADS[r.load].rotates for r in result.loads.values() or [result]
    ):
        warn(
            "The history was taken as the stress at one point of the turning surface. If it is the "
            "bending moment, each turn is a cycle too: give a spectrum of turns at each moment."
        )


@dataclass(frozen=True, eq=False)
class Miner:
    """Sums a service load's damage on a method's curves. Each hot spot has a sum of its own."""

    service: Service
    rule: MeanStress
    _lines: dict[tuple[int, float], tuple[Curve, list[BrokenLine]]] = field(default_factory=dict)

    @cached_property
    def reversed(self) -> Floats:
        """Each block's fully reversed amplitude."""
        return self._scaled(1)

    @property
    def raises_amplitudes(self) -> bool:
        """Whether any block's mean does harm."""
        return bool((self.reversed > self.service.amplitudes).any())

    def checked(self) -> float:
        """Return the highest of those, refusing an impossible block."""
        amplitudes, means = self.service.amplitudes, self.service.means + self.service.held
        for k in (means.argmax(), means.argmin(), self.reversed.argmin()):
            self.rule.checked(float(amplitudes[k]), float(means[k]))
        return float(self.reversed.max())

    def cycles(self, curve: Curve, reliability: float) -> float:
        """Return the number of cycles, large and small, until the allowed sum is reached."""
        spectrum = self.service.spectrum
        damage = float(self._worst(curve, reliability, self.reversed)[0].sum())
        return spectrum.cycles * spectrum.allowed / damage if damage else math.inf

    def strength(self, curve: Curve, cycles: float, reliability: float) -> float:
        """Return the reference amplitude at which the spectrum lasts this many cycles."""
        from scipy.optimize import brentq  # it is slow to load

        allowed = self.service.spectrum.allowed * self.service.spectrum.cycles / cycles

        def excess(log_scale: float) -> float:
            damage = self._worst(curve, reliability, self._scaled(math.exp(log_scale)))[0].sum()
            return math.log(max(damage / allowed, 1e-300))

        if excess(-20) > 0 or excess(20) < 0:
            return 0.0 if excess(0) > 0 else math.inf
        return self.service.reference * math.exp(brentq(excess, -20, 20, xtol=1e-9, maxiter=500))

    def explained(self, curve: Curve, reliability: float) -> tuple[dict[str, Any], list[str]]:
        """Return what a `Life` says of the sum, and notes. Warn of blocks off the curve."""
        spectrum = self.service.spectrum
        damage, spot = self._worst(curve, reliability, self.reversed)
        rule = (
            "with Haibach's slope below the knee" if spectrum.haibach else "on the curve as it is"
        )
        notes = [
            spectrum.note,
            f"Damage is summed by Miner's rule {rule}, up to {spectrum.allowed:g}. The order of "
            "the cycles is ignored, and the band holds no doubt in that rule.",
        ]
        if spectrum.kind == FACTOR:
            held = ", but for the mean that is given" * bool(self.service.held)
            notes.append(f"Each factor multiplies all amplitudes and means of the load{held}.")
        if (self.reversed != self.service.amplitudes).any():
            notes.append(f"Each block's mean is corrected by {self.rule.correction}.")
        self._flag_limit(self._lines_of(curve, reliability, haibach=False)[spot].limit, damage)
        first, last = curve.tested_cycles or _USUAL_LIVES
        each = damage / spectrum.counts
        for beyond, words, least in (
            (each * first > 1.001, f"under {first:.3g}", 0),
            ((each > 0) & (each * last < 0.999), f"over {last:.3g}", 0.05),
        ):
            if beyond.any():
                share = damage[beyond].sum() / damage.sum()
                (warn if share >= least else notes.append)(
                    f"Blocks whose own life is {words} cycles lie beyond the curve's range, where "
                    f"it is extrapolated. They do {100 * share:.3g} % of the damage."
                )
        repeats = self.cycles(curve, reliability) / spectrum.cycles
        summed = {"damage": float(damage.sum()), "repeats": repeats}
        return summed | {"blocks": _blocks(self.service, damage)}, [note for note in notes if note]

    def _flag_limit(self, limit: float, damage: Floats) -> None:
        spectrum, under = self.service.spectrum, self.reversed < limit * (1 - 1e-12)
        if under.all():
            outcome = (
                "Haibach's slope still gives it a life, though it is meant for mixed loads"
                if damage.any()
                else "It does no damage, unless an overload that it lacks starts a crack"
            )
            warn(
                f"The whole {spectrum.name} is under the fatigue limit of {limit:.4g} MPa. "
                f"{outcome}."
            )
        elif under.any() and not spectrum.haibach:
            share = spectrum.counts[under].sum() / spectrum.cycles
            warn(
                f"{100 * share:.3g} % of the cycles are under the fatigue limit of {limit:.4g} MPa "
                "and count for nothing, though the larger ones lower that limit. "
                "--miner haibach allows for it."
            )

    def _scaled(self, scale: float) -> Floats:
        load = self.service
        return self.rule.all_reversed(scale * load.amplitudes, scale * load.means + load.held)

    def _worst(self, curve: Curve, reliability: float, amplitudes: Floats) -> tuple[Floats, int]:
        """Return each block's damage at the hot spot with the highest sum, and its number."""
        spectrum = self.service.spectrum
        lines = self._lines_of(curve, reliability, spectrum.haibach)
        found = [spectrum.counts * line.damage(amplitudes) for line in lines]
        spot = max(range(len(lines)), key=lambda k: (found[k].sum(), -lines[k].limit))
        return found[spot], spot

    def _lines_of(self, curve: Curve, reliability: float, haibach: bool) -> list[BrokenLine]:
        if (key := (id(curve), reliability)) not in self._lines:  # the curve is kept, so its id is
            base = curve._base if isinstance(curve, NotchedCurve) else curve
            parts = base.parts if isinstance(base, Weakest) else ((base, 1.0),)
            lines = [BrokenLine.of(Weakest((part,)), reliability) for part in parts]
            self._lines[key] = curve, lines
        return [line.haibach() if haibach else line for line in self._lines[key][1]]


def _blocks(service: Service, damage: Floats) -> tuple[Block, ...]:
    """Return a row for each block, or if there are many, for each class of amplitude."""
    amplitudes, counts = service.amplitudes, service.spectrum.counts
    classes = np.arange(len(amplitudes))
    if len(classes) > _MOST_ROWS:
        classes = ((1 - amplitudes / amplitudes.max()) * _CLASSES).astype(int)
    rows = []
    for own in (classes == number for number in np.unique(classes)):
        row = {
            "amplitude": amplitudes[own].max(),
            "lowest_amplitude": amplitudes[own].min(),
            "mean": np.average(service.means[own], weights=counts[own]) + service.held,
            "count": counts[own].sum(),
            "damage": damage[own].sum(),
            "share": damage[own].sum() / (damage.sum() or 1),
        }
        rows.append({key: float(value) for key, value in row.items()})
    return tuple(rows)
