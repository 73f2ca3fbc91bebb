"""One finite-element solve of a design, and how far it is from the target."""

import dataclasses
import math
from dataclasses import dataclass

from fem_fatigue.errors import InputError, collect_warnings
from fem_fatigue.fatigue.life import Life, answer, deciding
from fem_fatigue.notch.result import Result
from fem_fatigue.specimens.base import Specimen
from fem_fatigue.standards.verdict import CheckOptions, Verdict
from fem_fatigue.study.analysis import Analysis


@dataclass(frozen=True)
class Trial:
    """A solved specimen, with its verdict or its lives if they are asked for."""

    result: Result
    lives: dict[str, Life]
    verdict: Verdict | None
    warnings: tuple[str, ...]
    overload: float = 0.0  # if the mean alone breaks it: that mean over the tensile strength

    @property
    def dimensions(self) -> dict[str, float]:
        """Those of the specimen."""
        return self.result.specimen.dimensions

    @property
    def method(self) -> str | None:
        """The method whose life is the answer."""
        return answer(self.lives) if self.lives else None

    @property
    def life(self) -> Life | None:
        """That life."""
        return self.lives.get(self.method or "")

    @property
    def cycles(self) -> float | None:
        """Its length."""
        return self.life.cycles if self.life else None

    @property
    def safety_factor(self) -> float | None:
        """The lower of those against fatigue and yield."""
        verdict = self.verdict
        return min(verdict.safety_factor, verdict.yield_safety_factor) if verdict else None


@dataclass(frozen=True)
class Trials:
    """Solves each specimen once. With the options of a `proof`, it is checked and gets no life."""

    analysis: Analysis
    proof: CheckOptions | None
    _done: dict[tuple[float, ...], Trial] = dataclasses.field(default_factory=dict)

    def of(self, specimen: Specimen) -> Trial:
        """Solve a specimen, keeping its warnings for the case that it is the answer."""
        key, analysis = tuple(specimen.dimensions.values()), self.analysis
        if key not in self._done:
            with collect_warnings() as warnings:
                steel = analysis.material
                verdict = self.proof.check(specimen, steel) if self.proof and steel else None
                result = analysis.solve(specimen)
                lives = analysis.lives(result) if analysis.material and not verdict else {}
            self._done[key] = Trial(result, lives, verdict, tuple(warnings))
        return self._done[key]

    def on_the_way(self, specimen: Specimen) -> Trial:
        """Do the same for a search, which may pass a part so thin that it breaks at once."""
        try:
            return self.of(specimen)
        except InputError:
            if self.proof or not self.analysis.material:
                raise
            with collect_warnings():
                result = self.analysis.solve(specimen)
                overload = self.analysis.overload(result)
            if overload < 1:
                raise
            return Trial(result, {}, None, (), overload)


@dataclass(frozen=True)
class Target:
    """A Kt, a life or a safety factor to meet, within a relative tolerance."""

    kt: float | None
    cycles: float | None
    safety_factor: float | None
    reliability: float
    tol: float

    def excess(self, trial: Trial) -> float:
        """Return the log of the stress over what the target allows. It is smooth and finite."""
        if not self.cycles:
            return -math.log(self.margin(trial))
        if trial.overload:
            return 1 + math.log(trial.overload)
        with collect_warnings():
            return max(self._overload(trial, life) for life in deciding(trial.lives).values())

    def _overload(self, trial: Trial, life: Life) -> float:
        assert self.cycles and life.curve
        if life.blocks:  # aim just past any jump, which `is_met` accepts
            amplitude = trial.result.nominal_stress * (1 + self.tol / 50)
            strength = life.strength(self.cycles, self.reliability) or 0
        else:
            amplitude, strength = life.amplitude, life.curve.strength(self.cycles, self.reliability)
        if not (amplitude > 0 and 0 < strength < math.inf):
            raise InputError("No dimension changes this life. Check the load and the target.")
        return math.log(amplitude / strength)

    def margin(self, trial: Trial) -> float:
        """Return how many times better than the target a trial is."""
        if self.kt:
            return self.kt / trial.result.kt
        if self.safety_factor:
            return max(trial.safety_factor or 0, 1e-9) / self.safety_factor
        assert self.cycles
        return (trial.cycles or 0) / self.cycles

    def is_met(self, trial: Trial) -> bool:
        """Return whether a trial is within the tolerance; for Kt, its own error included."""
        # A spectrum's life jumps where a block drops under the fatigue limit.
        if self.cycles and trial.life and trial.life.blocks and self.margin(trial) > 1 + self.tol:
            return abs(self.excess(trial)) <= self.tol / 50
        return abs(self.margin(trial) - 1) + trial.result.kt_error * bool(self.kt) <= self.tol

    def is_passed(self, trial: Trial) -> bool:
        """Return whether a trial is at least as good as the target; for Kt, despite its error."""
        return self.margin(trial) >= 1 + trial.result.kt_error * bool(self.kt)

    def text(self, trial: Trial) -> str:
        """Return what a trial reaches, in the target's terms."""
        if self.safety_factor:
            return f"a safety factor of {trial.safety_factor:.4g}"
        return f"Kt = {trial.result.kt:.5g}" if self.kt else f"{trial.cycles:.4g} cycles"
