"""Linear regression of ln N with run-outs, by maximum likelihood.

With z = τ ln N − X β, the log-likelihood is concave in θ = (β, τ) for Weibull and for lognormal
lives, so Newton's method finds its one maximum. Fixing a coefficient, a percentile or the scatter
is a linear constraint on θ, which keeps it concave.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc, log_ndtr, ndtri

from fem_fatigue.arrays import Bools, Floats

# Above this many failures the likelihood is a parabola to within a few per cent of an interval.
_MANY_FAILURES = 5000
_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2


@dataclass(frozen=True, eq=False)
class _Point:
    theta: Floats
    value: float
    gradient: Floats
    information: Floats
    converged: bool = False


class CensoredRegression:
    """ln N = design · coefficients + scale · ε, with ε normal or smallest extreme value."""

    def __init__(self, design: Floats, y: Floats, runouts: Bools, *, weibull: bool) -> None:
        """Fit the model. The design's first column is all ones."""
        order = np.argsort(runouts, kind="stable")
        self.weibull = weibull
        self.failures = int((~runouts).sum())
        start = np.linalg.lstsq(design, y)[0]
        residual = y - design @ start
        # Working on residuals of order one keeps Newton's equations well conditioned.
        self._origin, self._unit = start, float(np.abs(residual).max())
        self._rows = np.column_stack([-design, residual / self._unit])[order]
        self._best = self._maximise(np.append(np.zeros(len(start)), 1.0))
        self._covariance = np.linalg.pinv(self._best.information)
        self.converged = self._best.converged
        self.scale = self._unit / float(self._best.theta[-1])
        self.coefficients: Floats = start + self._best.theta[:-1] * self.scale
        self.log_likelihood = self._best.value - self.failures * math.log(self._unit)

    def deviate(self, reliability: float) -> float:
        """Return the ε that this share of parts exceeds."""
        return math.log(-math.log(reliability)) if self.weibull else -float(ndtri(reliability))

    def score(self, weights: Floats, deviate: float, trial: float) -> float:
        """Return the normal score of `trial` as weights · coefficients + deviate · scale."""
        excess = (trial - float(weights @ self._origin)) / self._unit
        return self._signed_root(np.append(-weights, excess), deviate)

    def scale_score(self, log_scale: float) -> float:
        """Return how many deviations a trial ln scale lies above the estimate."""
        normal = np.append(np.zeros(len(self._origin)), 1.0)
        return self._signed_root(normal, self._unit * math.exp(-np.clip(log_scale, -30, 30)))

    def p_value_against(self, wider: "CensoredRegression") -> float:
        """Test this model against one with one more term. Without run-outs it is the F test."""
        dof = wider.failures - len(wider.coefficients)
        return float(fdtrc(1, dof, self.f_against(wider)))

    def f_against(self, wider: "CensoredRegression") -> float:
        """Return the likelihood ratio against a model with one more term, as an F statistic."""
        gain = max(0.0, wider.log_likelihood - self.log_likelihood)
        return (wider.failures - len(wider.coefficients)) * math.expm1(2 * gain / wider.failures)

    def _signed_root(self, normal: Floats, level: float) -> float:
        """Return the normal score of the hypothesis normal · θ = level.

        This is the signed root r of the likelihood ratio with the correction r + ln(q/r)/r of
        DiCiccio and Martin, for the prior 1/scale. That prior makes the intervals exact when there
        are no run-outs, whereas r alone is too narrow for the usual 10 to 30 specimens.
        """
        best = self._best
        shift = self._covariance @ normal
        error = math.sqrt(normal @ shift)
        wald = float(normal @ best.theta - level) / error
        if self.failures > _MANY_FAILURES:
            return wald
        if abs(wald) < 0.01:  # the correction is 0/0 at the estimate
            level, wald = float(normal @ best.theta) - 0.01 * error, 0.01
        start: Floats = best.theta - wald * shift / error
        if start[-1] < 0.1 * best.theta[-1] or np.abs(self._rows @ start).max() > 30:
            start = self._safe_start(normal, level)
        point = self._maximise(start, normal)
        try:
            slope = float(point.gradient @ np.linalg.solve(point.information, point.gradient))
        except np.linalg.LinAlgError:
            slope = math.nan
        if not (point.converged and slope > 0):  # only absurd trial values get here
            return math.copysign(40.0, wald)
        r = math.sqrt(max(2 * (best.value - point.value), 1e-12))
        volume = np.linalg.slogdet(point.information)[1] - np.linalg.slogdet(best.information)[1]
        prior = len(normal) * math.log(point.theta[-1] / best.theta[-1])
        log_q = (math.log(slope) + float(volume)) / 2 + prior
        return math.copysign(1.0, wald) * (r + (log_q - math.log(r)) / r)

    def _safe_start(self, normal: Floats, level: float) -> Floats:
        """Return a point that meets the constraint and gives no test an extreme z."""
        if not normal[:-1].any():
            return np.append(np.full(1, level), np.append(np.zeros(len(normal) - 2), level))
        tau = 1 / (1 + abs(float(normal[-1])))
        return np.append(normal[:-1] * (level - normal[-1] * tau) / np.sum(normal[:-1] ** 2), tau)

    def _maximise(self, theta: Floats, normal: Floats | None = None) -> _Point:
        """Run Newton's method with step halving, keeping normal · θ as it is."""
        free = np.eye(len(theta)) if normal is None else np.linalg.svd(normal[None])[2][1:].T
        point = self._evaluate(theta)
        for _ in range(200):
            gradient = free.T @ point.gradient
            step = np.linalg.lstsq(free.T @ point.information @ free, gradient)[0]
            if gradient @ step < 1e-13 * max(1, self.failures):
                last = self._evaluate(point.theta + free @ step)
                return _Point(last.theta, last.value, last.gradient, last.information, True)
            for halving in range(50):
                trial = point.theta + free @ step / 2**halving
                if trial[-1] > 0 and (better := self._evaluate(trial)).value > point.value:
                    point = better
                    break
            else:
                break
        return point

    def _evaluate(self, theta: Floats) -> _Point:
        z, count, tau = self._rows @ theta, self.failures, float(theta[-1])
        if self.weibull:
            curvature = np.exp(np.minimum(z, 200))
            value, first = z[:count].sum() - curvature.sum(), -curvature
            first[:count] += 1
        else:
            broken, stopped = z[:count], z[count:]
            survival = log_ndtr(-stopped)
            hazard = np.exp(np.minimum(-(stopped**2) / 2 - _LOG_ROOT_TWO_PI - survival, 200))
            value = survival.sum() - np.sum(broken**2) / 2 - count * _LOG_ROOT_TWO_PI
            first = -np.concatenate([broken, hazard])
            curvature = np.concatenate([np.ones(count), np.clip(hazard * (hazard - stopped), 0, 1)])
        gradient = first @ self._rows
        information = self._rows.T @ (self._rows * curvature[:, None])
        gradient[-1] += count / tau
        information[-1, -1] += count / tau**2
        return _Point(theta, float(value) + count * math.log(tau), gradient, information)
