"""One finite-element solve of a design, and how far it is from the target."""

import math
from dataclasses import dataclass

from fem_fatigue.errors import InputError, collect_warnings
from fem_fatigue.fatigue.life import Life, answer, deciding
from fem_fatigue.fatigue.notched.notch import NotchedCurve
from fem_fatigue.notch.result import Result
from fem_fatigue.specimens.base import Specimen
from fem_fatigue.study.analysis import Analysis


@dataclass(frozen=True)
class Trial:
    """A solved specimen, with its lives if there is a material."""

    result: Result
    lives: dict[str, Life]
    warnings: tuple[str, ...]

    @classmethod
    def of(cls, specimen: Specimen, analysis: Analysis) -> "Trial":
        """Solve a specimen, keeping its warnings for the case that it is the answer."""
        with collect_warnings() as warnings:
            result = analysis.solve(specimen)
            lives = analysis.lives(result) if analysis.material else {}
        return cls(result, lives, tuple(warnings))

    @property
    def method(self) -> str | None:
        """The method whose life is the answer."""
        return answer(self.lives) if self.lives else None

    @property
    def cycles(self) -> float | None:
        """That life."""
        return self.lives[self.method].cycles if self.method else None


@dataclass(frozen=True)
class Target:
    """A Kt or a life to meet, within a relative tolerance."""

    kt: float | None
    cycles: float | None
    reliability: float
    tol: float

    def excess(self, trial: Trial) -> float:
        """Return the log of the stress over what the target allows. It is smooth and finite."""
        if self.kt:
            return math.log(trial.result.kt / self.kt)
        with collect_warnings():
            usable = [
                (life.amplitude, life.curve)
                for life in deciding(trial.lives).values()
                if life.curve
            ]
            return max(self._overload(amplitude, curve) for amplitude, curve in usable)

    def _overload(self, amplitude: float, curve: NotchedCurve) -> float:
        assert self.cycles
        strength = curve.strength(self.cycles, self.reliability)
        if not (amplitude > 0 and 0 < strength < math.inf):
            raise InputError("No dimension changes this life. Check the load and the target.")
        return math.log(amplitude / strength)

    def is_met(self, trial: Trial) -> bool:
        """Return whether a trial is within the tolerance; for Kt, its own error included."""
        if self.kt:
            return abs(trial.result.kt / self.kt - 1) + trial.result.kt_error <= self.tol
        assert self.cycles
        return abs((trial.cycles or 0) / self.cycles - 1) <= self.tol
