"""From a solved specimen and a material to notched S-N curves and lives."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from fem_fatigue.curves.curve import Curve
from fem_fatigue.errors import (
    InputError,
    choice,
    collect_warnings,
    finite,
    fraction,
    mapping,
    positive,
    warn,
)
from fem_fatigue.fatigue.materials import Material, check_material
from fem_fatigue.fatigue.mean_stress import allowable_amplitude, equivalent_amplitude
from fem_fatigue.fatigue.notched.methods import METHODS, check_constants, estimate
from fem_fatigue.fatigue.notched.notch import Constants, Notch, NotchedCurve
from fem_fatigue.loads.kinds import BENDING, LOADS, Load
from fem_fatigue.notch.result import Result


@dataclass(frozen=True)
class Life:
    """One method's life, which is infinite below a fatigue limit; or why it has none.

    `amplitude` is the nominal one at zero mean stress that the curve was read at.
    """

    cycles: float | None
    amplitude: float
    curve: NotchedCurve | None
    warnings: tuple[str, ...] = ()
    unavailable: str | None = None
    _allowable: Callable[[float], float] = field(default=float, repr=False, compare=False)

    def strength(self, cycles: float, reliability: float = 0.5) -> float | None:
        """Return the amplitude that is survived for this many cycles, at the same mean stress."""
        return self._allowable(self.curve.strength(cycles, reliability)) if self.curve else None


def notched_curve(
    result: Result, material: Material | str, method: str, **constants: float | str
) -> NotchedCurve:
    """Return a part's S-N curve in nominal stress, by one method with any of its constants set.

    The methods are kotyk, lee-taylor, fitnet, peterson, neuber, fkm, critical-point,
    critical-line and weakest-link.
    """
    if not isinstance(result, Result):
        raise InputError(f"Expected the result of solve, not a {type(result).__name__}.")
    return estimate(Notch(result, check_material(material)), method, constants)


def estimate_lives(
    result: Result,
    material: Material | str,
    *,
    amplitude: float,
    mean: float = 0.0,
    correction: str = "goodman",
    reliability: float = 0.5,
    methods: Sequence[str] | str | None = None,
    constants: Mapping[str, Constants] | None = None,
) -> dict[str, Life]:
    """Return the life by each method, at a nominal amplitude and mean stress in MPa.

    By default every method is tried, and one that cannot be used says why. Methods asked for by
    name raise instead. `constants` holds each method's own, under its name.
    """
    material, constants = check_material(material), constants or {}
    named = check_methods(methods, constants)
    fraction("reliability", reliability)
    load = LOADS[result.load]
    mean = abs(finite("mean", mean)) if load.shear else finite("mean", mean)
    if load == BENDING and mean < 0:
        warn("In bending, a compressive mean at this notch is a tensile one on the opposite side.")
    _check_static(material, positive("amplitude", amplitude) + abs(mean), load)
    if load.shear and correction in ("goodman", "gerber"):
        mean *= load.von_mises  # these two measure a shear against the tensile strength
    allowable = partial(allowable_amplitude, mean=mean, material=material, correction=correction)
    reversed_ = equivalent_amplitude(amplitude, mean, material, correction=correction)
    lives = {}
    for method in named or METHODS:
        try:
            with collect_warnings() as warnings:
                curve = notched_curve(result, material, method, **constants.get(method, {}))
                cycles = curve.cycles(reversed_, reliability) if reversed_ else math.inf
                flag_life(curve, cycles)
        except InputError as error:
            if named:
                raise InputError(f"{method}: {error}") from None
            lives[method] = Life(None, reversed_, None, unavailable=str(error))
        else:
            lives[method] = Life(cycles, reversed_, curve, tuple(warnings), _allowable=allowable)
    if all(life.unavailable for life in lives.values()):
        reasons = _by_message({name: [str(life.unavailable)] for name, life in lives.items()})
        raise InputError("No method can give a life. " + " ".join(reasons))
    for message in _by_message({name: life.warnings for name, life in lives.items()}):
        warn(message)
    return lives


def flag_life(curve: Curve, cycles: float) -> None:
    """Warn of a life outside the usual range of tests, if the curve does not know its own."""
    if curve.tested_cycles is None and (cycles < 1e3 or 1e8 < cycles < math.inf):
        warn("The life is outside 1e3 to 1e8 cycles, so the curve is most likely extrapolated.")


def check_methods(
    methods: Sequence[str] | str | None, constants: Mapping[str, Constants]
) -> tuple[str, ...]:
    """Return the methods asked for, having refused unknown names and idle constants."""
    named = (methods,) if isinstance(methods, str) else tuple(dict.fromkeys(methods or ()))
    for method in named:
        choice("method", method, METHODS)
    for method, values in mapping("constants", constants).items():
        mapping(f"The constants of {method}", values)
        check_constants(method, values)
        if named and method not in named:
            raise InputError(f"Constants are set for {method}, which is not among the methods.")
    return named


def shortest(lives: Mapping[str, Life]) -> str:
    """Return the method that gives the shortest life."""
    found = {name: life.cycles for name, life in lives.items() if life.cycles is not None}
    return min(found, key=found.__getitem__)


def _by_message(messages: Mapping[str, Sequence[str]]) -> list[str]:
    """Return each distinct message once, behind the methods that gave it."""
    distinct = dict.fromkeys(text for texts in messages.values() for text in texts)
    return [f"{', '.join(m for m in messages if text in messages[m])}: {text}" for text in distinct]


def _check_static(material: Material, highest: float, load: Load) -> None:
    stress = highest * load.von_mises
    for name, limit in (("tensile", material.tensile_strength), ("yield", material.yield_strength)):
        if limit and stress > limit:
            warn(
                f"The nominal stress reaches {stress:.4g} MPa, above the {name} strength of "
                f"{limit:.4g} MPa. An elastic S-N estimate does not hold there."
            )
            return
