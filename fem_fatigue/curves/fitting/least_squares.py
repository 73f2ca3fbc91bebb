"""The Basquin line by least squares, as in ASTM E739."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri, fdtrc, fdtri, nctdtrit, ndtri, stdtrit

from fem_fatigue.arrays import Floats
from fem_fatigue.curves.experiments import FatigueTests, amplitudes_of
from fem_fatigue.curves.fitting import checks
from fem_fatigue.curves.fitting.pivots import exponentials, invert
from fem_fatigue.curves.fitting.results import CurveFit, Estimate, Interval
from fem_fatigue.curves.scatter_curves import LognormalCurve
from fem_fatigue.errors import warn

DIRECTIONS = ("life-on-stress", "stress-on-life")


@dataclass(frozen=True)
class Line:
    """y = intercept + slope · x by least squares, with exact intervals for normal errors."""

    slope: float
    intercept: float
    deviation: float
    count: int
    centre: float
    spread: float
    confidence: float

    @classmethod
    def through(cls, x: Floats, y: Floats, confidence: float) -> "Line":
        """Regress y on x. With only two points the deviation is NaN."""
        dx, dy = x - x.mean(), y - y.mean()
        spread = float(dx @ dx)
        slope = float(dx @ dy) / spread
        squares = float(np.sum((dy - slope * dx) ** 2))
        deviation = math.sqrt(squares / (len(x) - 2)) if len(x) > 2 else math.nan
        intercept = float(y.mean() - slope * x.mean())
        return cls(slope, intercept, deviation, len(x), float(x.mean()), spread, confidence)

    def slope_interval(self) -> Interval:
        """Return Student's interval of the slope."""
        t = float(stdtrit(self.count - 2, (1 + self.confidence) / 2))
        half = t * self.deviation / math.sqrt(self.spread)
        return self.slope - half, self.slope + half

    def deviation_interval(self) -> Interval:
        """Return the χ² interval of the standard deviation."""
        dof, tail = self.count - 2, (1 - self.confidence) / 2
        low, high = (self.deviation * math.sqrt(dof / chdtri(dof, p)) for p in (tail, 1 - tail))
        return low, high

    def y_interval(self, x: float, deviate: float = 0.0, *, band: bool = False) -> Interval:
        """Return the interval of the point `deviate` standard deviations below the line at x.

        It is the noncentral t's, or with `band` that of Working and Hotelling for the whole line.
        """
        dof, tail = self.count - 2, (1 - self.confidence) / 2
        error = math.sqrt(1 / self.count + (x - self.centre) ** 2 / self.spread)
        if band:
            factors = math.sqrt(2 * fdtri(2, dof, self.confidence)) * np.array([1, -1])
        else:
            factors = nctdtrit(dof, deviate / error, [1 - tail, tail])
        low, high = self.intercept + self.slope * x - factors * error * self.deviation
        return float(low), float(high)

    def x_interval(self, y: float, deviate: float = 0.0, *, band: bool = False) -> Interval:
        """Return the values of x on a falling line whose interval holds this y."""
        if math.isnan(self.deviation):
            return math.nan, math.nan
        start = (y + deviate * self.deviation - self.intercept) / self.slope
        step = math.sqrt(self.spread / self.count) / 16

        def crossing(end: int) -> float:
            return invert(
                lambda x: y - self.y_interval(x, deviate, band=band)[end], start, step, 0
            )[0]

        return crossing(0), crossing(1)


@dataclass(frozen=True)
class LineIntervals:
    """Intervals on a line in log10 S and log10 N, whichever was regressed on the other."""

    line: Line
    life_on_stress: bool

    def life(self, amplitude: float, reliability: float) -> Interval:
        """Return the interval of the life at a reliability."""
        solve = self.line.y_interval if self.life_on_stress else self.line.x_interval
        return exponentials(solve(math.log10(amplitude), float(ndtri(reliability))), 10)

    def strength(self, cycles: float, reliability: float) -> Interval:
        """Return the interval of the strength at a reliability."""
        solve = self.line.x_interval if self.life_on_stress else self.line.y_interval
        return exponentials(solve(math.log10(cycles), float(ndtri(reliability))), 10)

    def band(self, amplitude: float) -> Interval:
        """Return the lives within the confidence band of the median line."""
        solve = self.line.y_interval if self.life_on_stress else self.line.x_interval
        return exponentials(solve(math.log10(amplitude), band=True), 10)

    def parameters(self) -> dict[str, Estimate]:
        """Return the line as log10 N = intercept + slope · log10 S, and as S = a · N^b."""
        line = self.line
        direct = Estimate(line.slope, *line.slope_interval())
        flattest = -math.inf if direct.high >= 0 else 1 / direct.high
        inverse = Estimate(1 / direct.value, flattest, 1 / direct.low)
        at_x_zero = Estimate(line.intercept, *line.y_interval(0.0))
        at_y_zero = Estimate(-line.intercept / line.slope, *line.x_interval(0.0))
        slope, intercept, b, log_a = (
            (direct, at_x_zero, inverse, at_y_zero)
            if self.life_on_stress
            else (inverse, at_y_zero, direct, at_x_zero)
        )
        a = exponentials((log_a.value, log_a.value), 10)[0]
        a_interval = exponentials((log_a.low, log_a.high), 10)
        return {"slope": slope, "intercept": intercept, "a": Estimate(a, *a_interval), "b": b}


def fit_basquin(tests: FatigueTests, confidence: float, direction: str) -> CurveFit:
    """Fit a line to the failures, regressing log N on log S (ASTM E739) or the other way."""
    checks.enough_for_curve(tests, parameters=3, levels=2, exact_allowed=True)
    broken = ~tests.runouts
    if not broken.all():
        warn(
            f"Least squares cannot use run-outs, so {tests.runouts.sum()} were left out, which "
            "biases the line. The weibull and lognormal models use them."
        )
    amplitudes, cycles = amplitudes_of(tests)[broken], tests.cycles[broken]
    x, y = np.log10(amplitudes), np.log10(cycles)
    forward = Line.through(x, y, confidence)
    checks.falling(forward.slope)
    life_on_stress = direction == "life-on-stress"
    line = forward if life_on_stress else Line.through(y, x, confidence)
    intervals = LineIntervals(line, life_on_stress)
    parameters = intervals.parameters()
    slope = parameters["slope"].value
    to_life = 1.0 if life_on_stress else -slope
    low, high = line.deviation_interval()
    parameters["sigma"] = Estimate(to_life * line.deviation, to_life * low, to_life * high)
    checks.slope_is_clear(forward.slope_interval()[1])
    linearity = _linearity(x, y, forward)
    checks.straight(linearity, 0.05)
    order = "log N on log S (ASTM E739)" if life_on_stress else "log S on log N"
    return CurveFit(
        method=f"Basquin line by least squares, {order}",
        curve=LognormalCurve(
            slope,
            parameters["intercept"].value,
            parameters["sigma"].value,
            **checks.tested(amplitudes, cycles),
        ),
        parameters=parameters,
        confidence=confidence,
        tests=tests,
        linearity_p=linearity,
        _intervals=intervals,
        _band=intervals,
    )


def _linearity(x: Floats, y: Floats, line: Line) -> float | None:
    """Return the p-value of E739's F test, which sets the lack of fit against the replicates."""
    _, level, counts = np.unique(x, return_inverse=True, return_counts=True)
    means = (np.bincount(level, y) / counts)[level]
    between, within = len(counts) - 2, len(x) - len(counts)
    pure = float(np.sum((y - means) ** 2))
    if between < 1 or within < 1 or pure < 1e-20:
        return None
    lack = float(np.sum((means - line.intercept - line.slope * x) ** 2))
    return float(fdtrc(between, within, (lack / between) / (pure / within)))
