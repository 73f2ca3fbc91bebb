"""The load cycle that a life is asked for."""

from dataclasses import dataclass

from fem_fatigue.curves.curve import mean_per_amplitude
from fem_fatigue.errors import InputError, choice, finite
from fem_fatigue.fatigue.mean_stress import CORRECTIONS
from fem_fatigue.fatigue.service import Service


@dataclass(frozen=True)
class Cycle:
    """A nominal amplitude with its mean or ratio, and the service load that it stands for."""

    amplitude: float
    given_mean: float
    stress_ratio: float | None
    correction: str | None
    service: Service | None

    def __post_init__(self) -> None:
        check_cycle(self.given_mean, self.stress_ratio, self.correction)

    @property
    def mean(self) -> float:
        """The mean stress, however it was given."""
        return self.given_mean + self.amplitude * mean_per_amplitude(self.stress_ratio)


def check_cycle(mean: float, stress_ratio: float | None, correction: str | None) -> None:
    """Refuse a mean stress that is given twice or is no number, and an unknown correction."""
    mean_per_amplitude(stress_ratio)
    if finite("mean", mean) and stress_ratio is not None:
        raise InputError("Give only one of mean and stress_ratio.")
    if correction is not None:
        choice("mean-stress correction", correction, CORRECTIONS)
