"""What an estimator is given, and what it gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from fem_fatigue.curves.curve import Curve
from fem_fatigue.errors import collect_warnings, positive, warn
from fem_fatigue.fatigue.materials import Material, MissingPropertyError
from fem_fatigue.loads.kinds import LOADS, Load
from fem_fatigue.notch.result import Result
from fem_fatigue.notch.solve import solve
from fem_fatigue.specimens.base import Specimen

Constants = Mapping[str, float | str]


@dataclass(frozen=True)
class Notch:
    """A solved specimen and its material."""

    result: Result
    material: Material

    @property
    def load(self) -> Load:
        """The load that it was solved for."""
        return LOADS[self.result.load]

    def solve(self, specimen: Specimen) -> Result:
        """Return the solution of one of the material's test specimens."""
        part = self.result
        tested = _solve_once(specimen, self.material.tested_load, part.nu, part.criterion)
        for message in tested.warnings:
            warn(f"Test specimen: {message}")
        return tested

    @property
    def radius(self) -> float:
        """The root radius in mm."""
        if self.result.root_radius is None:
            raise MissingPropertyError(
                f"{self.result.specimen.name} has no root radius. Define notch_radius in it."
            )
        return self.result.root_radius


@lru_cache(maxsize=8)
def _solve_once(specimen: Specimen, load: str, nu: float, criterion: str) -> Result:
    with collect_warnings():
        return solve(specimen, load, nu=nu, criterion=criterion)


@dataclass(frozen=True)
class Draft:
    """An estimator's answer: a curve whose stresses `factor` still divides, and what it used."""

    curve: Curve
    factor: float = 1.0
    constants: Constants = field(default_factory=dict)
    from_tests: bool = True  # whether it rests on the material's curve, and so on its test load


@dataclass(frozen=True)
class NotchedCurve(Curve):
    """A notched part's S-N curve in nominal stress, with the constants that made it."""

    method: str
    constants: Constants = field(hash=False)
    warnings: tuple[str, ...]
    _base: Curve = field(repr=False)
    _factor: float = field(repr=False)

    def cycles(self, amplitude: float, reliability: float = 0.5) -> float:
        """Return the life that this share of parts reaches."""
        return self._base.cycles(positive("amplitude", amplitude) * self._factor, reliability)

    def strength(self, cycles: float, reliability: float = 0.5) -> float:
        """Return the amplitude that this share of parts survives for this many cycles."""
        return self._base.strength(cycles, reliability) / self._factor

    def reliability(self, amplitude: float, cycles: float) -> float:
        """Return the share of parts that survive this many cycles at this amplitude."""
        return self._base.reliability(positive("amplitude", amplitude) * self._factor, cycles)
