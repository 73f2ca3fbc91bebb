"""The results of a series of fatigue tests."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fem_fatigue.arrays import Bools, Floats
from fem_fatigue.curves.samples import sample
from fem_fatigue.errors import InputError


@dataclass(frozen=True, eq=False, init=False)
class FatigueTests:
    """One amplitude in MPa and one life per specimen. A run-out was stopped unbroken.

    `amplitudes` is None for a sample of lives at one unstated stress. `description` says how a
    file was read.
    """

    amplitudes: Floats | None
    cycles: Floats
    runouts: Bools
    description: str

    def __init__(
        self,
        *,
        cycles: ArrayLike,
        amplitudes: ArrayLike | None = None,
        runouts: ArrayLike | None = None,
        description: str = "",
    ) -> None:
        lives = sample("cycles", cycles)
        marks = (
            np.zeros(len(lives)) if runouts is None else sample("runouts", runouts, positive=False)
        )
        if not np.isin(marks, (0, 1)).all():
            raise InputError("runouts must be True for each run-out and False for each failure.")
        stresses = None if amplitudes is None else sample("amplitudes", amplitudes)
        for name, values in (("amplitudes", stresses), ("cycles", lives), ("runouts", marks == 1)):
            if values is not None:
                if len(values) != len(lives):
                    raise InputError(
                        f"There are {len(values)} {name} for {len(lives)} lives. "
                        "Give one for each specimen."
                    )
                values.flags.writeable = False
            object.__setattr__(self, name, values)
        object.__setattr__(self, "description", description)

    def __len__(self) -> int:
        return len(self.cycles)

    def __repr__(self) -> str:
        runouts = int(self.runouts.sum())
        return f"<FatigueTests: {len(self) - runouts} failures, {runouts} run-outs>"


def amplitudes_of(tests: FatigueTests) -> Floats:
    """Return the amplitudes of tests that must have them."""
    if require_tests(tests).amplitudes is None:
        raise InputError(
            "These tests have no stresses, so they give no S-N curve. Add a stress column, or fit "
            "them as one sample of lives (--sample, or fit_lives in Python)."
        )
    assert tests.amplitudes is not None
    return tests.amplitudes


def require_tests(tests: object) -> FatigueTests:
    """Return the argument if it is a `FatigueTests`."""
    if not isinstance(tests, FatigueTests):
        raise InputError(
            f"Expected fatigue tests, not a {type(tests).__name__}. Use read_tests(path) or "
            "FatigueTests(amplitudes=..., cycles=...)."
        )
    return tests
