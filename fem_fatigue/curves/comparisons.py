"""Whether two series differ, and whether a slope is unusual."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammainc

from fem_fatigue.curves.experiments import FatigueTests, amplitudes_of
from fem_fatigue.curves.fitting import checks
from fem_fatigue.curves.fitting.censored import CensoredRegression
from fem_fatigue.curves.samples import sample
from fem_fatigue.errors import choice, finite

# Rate and shape of the gamma distribution of |slope| for smooth steel specimens: Table 4 of
# Materials 2020, 13, 1148, from 36 materials under axial load and 55 in bending.
_SLOPES = {"tension": (0.667, 8.501), "bending": (0.654, 8.257), "rotary-bending": (0.654, 8.257)}


@dataclass(frozen=True)
class Significance:
    """The outcome of a statistical test. A small `p_value` speaks against the hypothesis."""

    method: str
    statistic: float
    p_value: float
    degrees_of_freedom: int | None = None


def compare_slopes(first: FatigueTests, second: FatigueTests) -> Significance:
    """Test that two series have parallel S-N lines, given lognormal scatter of one width.

    Without run-outs this is Student's t test on the difference of the slopes, which is positive
    if the first has the smaller magnitude. Run-outs are censored in the likelihood ratio.
    """
    checks.enough_for_curve(first, parameters=3, levels=2)
    checks.enough_for_curve(second, parameters=3, levels=2)
    logs = [np.log(amplitudes_of(tests)) for tests in (first, second)]
    x = np.concatenate([values - values.mean() for values in logs])
    group = np.repeat([1.0, 0.0], [len(first), len(second)])
    design = np.column_stack([np.ones(len(x)), group, x, group * x])
    y = np.log(np.concatenate([first.cycles, second.cycles]))
    runouts = np.concatenate([first.runouts, second.runouts])
    parallel = CensoredRegression(design[:, :3], y, runouts, weibull=False)
    free = CensoredRegression(design, y, runouts, weibull=False)
    checks.trustworthy(parallel.converged and free.converged, (), "Check for extreme values.")
    t = math.copysign(math.sqrt(parallel.f_against(free)), free.coefficients[3])
    return Significance(
        "t test of equal slopes", t, parallel.p_value_against(free), free.failures - 4
    )


def mann_whitney(first: ArrayLike, second: ArrayLike) -> Significance:
    """Test, two-sided, that two samples share a distribution. The statistic is the first's U."""
    from scipy.stats import mannwhitneyu

    found = mannwhitneyu(
        sample("first", first, positive=False), sample("second", second, positive=False)
    )
    return Significance("Mann-Whitney U test", float(found.statistic), float(found.pvalue))


def slope_percentile(slope: float, *, load: str = "tension") -> float:
    """Return the share of published smooth steel series whose slope is smaller in magnitude."""
    rate, shape = _SLOPES[choice("load", load, _SLOPES)]
    return float(gammainc(shape, rate * abs(finite("slope", slope))))
