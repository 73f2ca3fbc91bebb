"""Whether tests can carry a model, and whether the fitted model can be trusted."""

from collections.abc import Sequence
from typing import TypedDict

import numpy as np

from fem_fatigue.arrays import Floats
from fem_fatigue.curves.experiments import FatigueTests, amplitudes_of
from fem_fatigue.errors import InputError, finite, fraction, warn


class Tested(TypedDict):
    """The keywords that tell a curve which tests lie behind it."""

    tested_amplitudes: tuple[float, float]
    tested_cycles: tuple[float, float]


def tested(amplitudes: Floats, cycles: Floats) -> Tested:
    """Return the span of these tests."""
    return {
        "tested_amplitudes": (float(amplitudes.min()), float(amplitudes.max())),
        "tested_cycles": (float(cycles.min()), float(cycles.max())),
    }


def confidence_level(confidence: float) -> float:
    """Return a confidence level within the range where the intervals hold."""
    if not 0.5 <= fraction("confidence", confidence) <= 0.999:
        raise InputError(f"confidence must lie from 0.5 to 0.999, not {confidence:g}.")
    return finite("confidence", confidence)


def enough_failures(tests: FatigueTests, needed: int) -> None:
    """Refuse tests with fewer failures than the model needs."""
    failures = int((~tests.runouts).sum())
    if not failures:
        raise InputError(
            f"All {len(tests)} tests are run-outs, so there is no life to fit. Add tests that "
            "ended in failure, or check how the run-outs are marked."
        )
    if failures < needed:
        raise InputError(
            f"This model needs at least {needed} failures, but the tests have {failures}. "
            "Add tests, or choose a model with fewer parameters."
        )


def enough_for_curve(
    tests: FatigueTests, *, parameters: int, levels: int, exact_allowed: bool = False
) -> None:
    """Refuse tests that cannot fix a curve with this many parameters."""
    stresses = amplitudes_of(tests)[~tests.runouts]
    enough_failures(tests, 1)
    x, y = np.log(stresses), np.log(tests.cycles[~tests.runouts])
    if np.ptp(x) < 1e-6:
        raise InputError(
            f"All failures are at one stress level, {stresses[0]:g} MPa, so there is no slope to "
            "fit. Add another level, or fit one sample of lives (--sample, or fit_lives in Python)."
        )
    if (found := len(np.unique(x))) < levels:
        raise InputError(
            f"This model needs failures at {levels} stress levels or more, but the tests have "
            f"{found}. Add a level, or fit the weibull or lognormal model."
        )
    enough_failures(tests, parameters)
    if np.ptp(y) == 0:
        falling(0.0)
    dx, dy = x - x.mean(), y - y.mean()
    if not exact_allowed and np.std(dy - dx * (dx @ dy) / (dx @ dx)) < 1e-6:
        raise InputError(
            "The failures lie exactly on a line, so there is no scatter to fit. "
            "Use the basquin model."
        )


def one_ratio(tests: FatigueTests) -> None:
    """Warn if the tests had mean stresses that no one stress ratio describes."""
    if tests.stress_ratio is None and tests.means is not None:
        low, high = (f"{end:.4g}" for end in (tests.means.min(), tests.means.max()))
        warn(
            f"The tests have a mean stress of {low if low == high else f'{low} to {high}'} MPa and "
            "no one stress ratio, so the curve has none and will be taken as fully reversed. "
            "Fit the tests of one ratio, or convert the amplitudes to fully reversed ones."
        )


def falling(slope: float) -> None:
    """Refuse a fit in which life does not fall with stress."""
    if not slope < -1e-9:
        raise InputError(
            f"In these tests life does not fall as stress rises (the slope is {slope:+.3g}). "
            "Check the columns and the run-out marks, or test a wider range of stress."
        )


def slope_is_clear(upper_end: float) -> None:
    """Warn if the slope's interval reaches zero."""
    if upper_end >= 0:
        warn(
            "The interval of the slope includes zero, so these tests hardly fix a curve. "
            "Test more specimens over a wider range of stress."
        )


def straight(p_value: float | None, significance: float) -> None:
    """Warn if the tests speak against a straight line."""
    if p_value is not None and p_value < significance:
        warn(
            f"The tests do not follow a straight log-log line (p = {p_value:.2g}), so the curve "
            "and its intervals are biased. Fit a narrower range, or the random-limit model."
        )


def trustworthy(converged: bool, at_bound: Sequence[str], remedy: str) -> None:
    """Warn if the search did not converge or ended on a bound."""
    if not converged:
        warn(f"The fit did not converge, so do not rely on its numbers. {remedy}")
    if at_bound:
        warn(
            f"The fit ended on a bound of {', '.join(at_bound)}: the data do not fix every "
            f"parameter, and the intervals are rough. {remedy}"
        )


def location_is_biased() -> None:
    """Warn of what more tests hardly cure: a fitted location hugs the shortest lives."""
    warn(
        "This model places its location too high even in large series, so at high reliability "
        "the lower end of an interval is above the true life too often. Compare with the weibull "
        "model, or raise the confidence."
    )


def location_is_doubtful() -> None:
    """Warn that a Weibull location, which raises the life at high reliability, may be zero."""
    warn(
        "The tests do not show that the location is above zero. Lives at high reliability depend "
        "on it, so use the lower end of their interval, or the two-parameter weibull model."
    )
