"""The two-parameter Weibull and lognormal S-N fields, with run-outs censored."""

import math
from dataclasses import dataclass

import numpy as np

from fem_fatigue.arrays import Floats
from fem_fatigue.curves.experiments import FatigueTests, amplitudes_of
from fem_fatigue.curves.fitting import checks
from fem_fatigue.curves.fitting.censored import CensoredRegression
from fem_fatigue.curves.fitting.pivots import exponentials, invert, normal_deviate
from fem_fatigue.curves.fitting.results import CurveFit, Estimate, Interval
from fem_fatigue.curves.scatter_curves import LognormalCurve, WeibullCurve

_LN10 = math.log(10)


def combination(
    regression: CensoredRegression, weights: Floats, deviate: float, confidence: float
) -> Estimate:
    """Return weights · coefficients + deviate · scale, with its interval."""
    value = float(weights @ regression.coefficients) + deviate * regression.scale
    step = regression.scale * math.hypot(*weights, deviate) / math.sqrt(regression.failures)
    limit = normal_deviate(confidence)
    ends = invert(lambda trial: regression.score(weights, deviate, trial), value, step, limit)
    return Estimate(value, *ends)


def scatter(regression: CensoredRegression, confidence: float) -> Estimate:
    """Return the Weibull shape or the lognormal deviation of ln N, with its interval."""
    scale, step = regression.scale, 1 / math.sqrt(regression.failures)
    ends = invert(regression.scale_score, math.log(scale), step, normal_deviate(confidence))
    if regression.weibull:
        return Estimate(1 / scale, *exponentials((-ends[1], -ends[0])))
    return Estimate(scale, *exponentials(ends))


@dataclass(frozen=True)
class Field:
    """ln N regressed on u = (ln S − centre) / spread."""

    regression: CensoredRegression
    centre: float
    spread: float
    confidence: float

    @classmethod
    def of(cls, tests: FatigueTests, confidence: float, *, weibull: bool) -> "Field":
        """Fit the tests."""
        x = np.log(amplitudes_of(tests))
        centre, spread = float(x.mean()), float(x.std())
        design = np.vander((x - centre) / spread, 2, increasing=True)
        regression = CensoredRegression(
            design, np.log(tests.cycles), tests.runouts, weibull=weibull
        )
        checks.falling(regression.coefficients[1] / spread)
        return cls(regression, centre, spread, confidence)

    def life(self, amplitude: float, reliability: float) -> Interval:
        """Return the interval of the life at a reliability."""
        found = self.log_life(math.log(amplitude), self.regression.deviate(reliability))
        return exponentials((found.low, found.high))

    def strength(self, cycles: float, reliability: float) -> Interval:
        """Return the amplitudes at which this life lies within the interval."""
        model, y = self.regression, math.log(cycles)
        deviate = model.deviate(reliability)
        height, slope = model.coefficients
        low, high = invert(
            lambda u: model.score(np.array([1.0, u]), deviate, y),
            (y - height - deviate * model.scale) / slope,
            model.scale / -slope / math.sqrt(model.failures),
            normal_deviate(self.confidence),
        )
        return exponentials((self.centre + self.spread * low, self.centre + self.spread * high))

    def log_life(self, x: float, deviate: float) -> Estimate:
        """Return ln N at x = ln S, this many scales above the line."""
        weights = np.array([1.0, (x - self.centre) / self.spread])
        return combination(self.regression, weights, deviate, self.confidence)


def fit_field(tests: FatigueTests, confidence: float, *, weibull: bool) -> CurveFit:
    """Fit a log-log line with Weibull or lognormal scatter of the same width at all levels."""
    checks.enough_for_curve(tests, parameters=3, levels=2)
    field = Field.of(tests, confidence, weibull=weibull)
    regression = field.regression
    slope = combination(regression, np.array([0.0, 1 / field.spread]), 0.0, confidence)
    intercept = _decimal(field.log_life(0.0, 0.0))
    width = scatter(regression, confidence)
    name, width = ("shape", width) if weibull else ("sigma", _decimal(width))
    kind = WeibullCurve if weibull else LognormalCurve
    linearity = _linearity(tests, field)
    checks.trustworthy(regression.converged, (), "Check the data for extreme values.")
    checks.slope_is_clear(slope.high)
    checks.straight(linearity, 0.01)
    return CurveFit(
        method=f"{'Weibull' if weibull else 'Lognormal'} field by maximum likelihood, "
        "log N on log S",
        curve=kind(
            slope.value,
            intercept.value,
            width.value,
            **checks.tested(amplitudes_of(tests), tests.cycles),
        ),
        parameters={"slope": slope, "intercept": intercept, name: width},
        confidence=confidence,
        tests=tests,
        log_likelihood=regression.log_likelihood,
        converged=regression.converged,
        linearity_p=linearity,
        _intervals=field,
    )


def _decimal(natural: Estimate) -> Estimate:
    return Estimate(natural.value / _LN10, natural.low / _LN10, natural.high / _LN10)


def _linearity(tests: FatigueTests, field: Field) -> float | None:
    """Return the p-value of the line against a parabola."""
    u = (np.log(amplitudes_of(tests)) - field.centre) / field.spread
    line = field.regression
    if len(np.unique(u)) < 3 or line.failures < 6:
        return None
    design = np.vander(u, 3, increasing=True)
    parabola = CensoredRegression(design, np.log(tests.cycles), tests.runouts, weibull=line.weibull)
    return line.p_value_against(parabola)
