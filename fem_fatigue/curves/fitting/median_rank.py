"""Weibull distributions by regression on median ranks, one for each stress level (Sakin 2016)."""

import math
from dataclasses import dataclass

import numpy as np

from fem_fatigue.arrays import Bools, Floats
from fem_fatigue.curves.experiments import FatigueTests, amplitudes_of
from fem_fatigue.curves.fitting import checks
from fem_fatigue.curves.fitting.least_squares import Line, LineIntervals
from fem_fatigue.curves.fitting.results import CurveFit, Interval, Level
from fem_fatigue.curves.rank_curve import MedianRankCurve, level_log_lives
from fem_fatigue.errors import InputError, warn


def median_ranks(cycles: Floats, runouts: Bools) -> tuple[Floats, Floats]:
    """Return the failures' lives in order, and Bernard's estimate (i − 0.3) / (n + 0.4) of F.

    A run-out raises the rank i of every later failure, by Johnson's rule.
    """
    order = np.lexsort((runouts, cycles))
    broken, count = ~runouts[order], len(cycles)
    remaining = np.arange(count, 0, -1)[broken]
    ranks = (count + 1) * (1 - np.cumprod(remaining / (remaining + 1)))
    return cycles[order][broken], (ranks - 0.3) / (count + 0.4)


def fit_median_rank(tests: FatigueTests, confidence: float) -> CurveFit:
    """Fit a Weibull distribution at each level, for lines through their percentiles."""
    checks.enough_for_curve(tests, parameters=4, levels=2, exact_allowed=True)
    amplitudes = amplitudes_of(tests)
    order = np.argsort(-amplitudes, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(np.log(amplitudes[order])) < -1e-6) + 1)
    usable, sparse = [], []
    for rows in groups:
        lives = set(tests.cycles[rows][~tests.runouts[rows]].tolist())
        if len(lives) > 1:
            usable.append(rows)
        else:
            sparse.append(f"{amplitudes[rows[0]]:g}")
    if len(usable) < 2:
        raise InputError(
            "The median-rank method needs two stress levels with at least two different lives "
            f"each, but the tests have {len(usable)}. The weibull model needs no repeated levels."
        )
    if sparse:
        listed = ", ".join(sparse[:8]) + (" and more" if sparse[8:] else "")
        warn(f"Levels with fewer than two different lives were left out: {listed} MPa.")
    levels = tuple(_level(amplitudes[r[0]], tests.cycles[r], tests.runouts[r]) for r in usable)
    if len(levels) == 2:
        warn("A line through two levels has no confidence interval. Test a third level.")
    used = np.concatenate(usable)
    curve = MedianRankCurve(
        tuple(level.amplitude for level in levels),
        tuple(level.shape for level in levels),
        tuple(level.scale for level in levels),
        **checks.tested(amplitudes[used], tests.cycles[used]),
    )
    intervals = _Intervals(curve, confidence)
    parameters = intervals.line(0.5).parameters()
    checks.slope_is_clear(parameters["b"].high)
    return CurveFit(
        method="Weibull by median ranks at each level, then log S on log N",
        curve=curve,
        parameters=parameters,
        confidence=confidence,
        tests=tests,
        levels=levels,
        _intervals=intervals,
    )


def _level(amplitude: float, cycles: Floats, runouts: Bools) -> Level:
    lives, failed = median_ranks(cycles, runouts)
    line = Line.through(np.log(lives), np.log(-np.log1p(-failed)), 0.9)
    shape, scale = line.slope, math.exp(min(-line.intercept / line.slope, 700))
    first, second = math.lgamma(1 + 1 / shape), math.lgamma(1 + 2 / shape)
    mean = scale * math.exp(min(first, 700))
    cv = math.sqrt(max(math.expm1(min(second - 2 * first, 700)), 0.0))
    return Level(
        float(amplitude), len(lives), int(runouts.sum()), shape, scale, mean, cv * mean, cv
    )


@dataclass(frozen=True)
class _Intervals:
    """Intervals from how far the levels' percentiles lie from the line through them."""

    curve: MedianRankCurve
    confidence: float

    def line(self, reliability: float) -> LineIntervals:
        lives = np.array(level_log_lives(self.curve, reliability))
        line = Line.through(lives, np.log10(self.curve.amplitudes), self.confidence)
        return LineIntervals(line, life_on_stress=False)

    def life(self, amplitude: float, reliability: float) -> Interval:
        return self.line(reliability).life(amplitude, 0.5)

    def strength(self, cycles: float, reliability: float) -> Interval:
        return self.line(reliability).strength(cycles, 0.5)
