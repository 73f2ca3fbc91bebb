"""Time to read and fit simulated tests, and how often the 90 % intervals cover the truth."""

import math
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
from common import seconds

import fem_fatigue as ff

ROWS = 100_000
SERIES = 1000
TRUTH = {"weibull": ff.WeibullCurve(-8, 25, 2.5), "lognormal": ff.LognormalCurve(-8, 25, 0.2)}
LIMIT = 1.5e6


def simulate(model, per_level, random):
    amplitudes = np.repeat([200.0, 230.0, 260.0, 300.0, 350.0], per_level)
    size = len(amplitudes)
    scatter = random.weibull(2.5, size) if model == "weibull" else 10 ** random.normal(0, 0.2, size)
    lives = 1e25 * amplitudes**-8 * scatter
    return ff.FatigueTests(
        amplitudes=amplitudes, cycles=np.minimum(lives, LIMIT), runouts=lives > LIMIT
    )


def speed():
    tests = simulate("weibull", ROWS // 5, np.random.default_rng(0))
    print(f"{ROWS:,} tests, {tests.runouts.mean():.0%} run-outs (median of 3, with intervals)")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "tests.csv"
        rows = zip(tests.amplitudes, tests.cycles, tests.runouts, strict=True)
        lines = (f"{s:g},{math.ceil(n)},{'runout' if r else 'failure'}\n" for s, n, r in rows)
        path.write_text("stress,cycles,status\n" + "".join(lines))
        print(f"  {'read the CSV':<28}{seconds(ff.read_tests, path):6.2f} s")
        for model in ("weibull", "lognormal", "basquin", "median-rank"):
            print(f"  {'fit ' + model:<28}{seconds(ff.fit_curve, tests, model=model):6.2f} s")
        command = [sys.executable, "-m", "fem_fatigue", "fit", path, "--json"]
        cold = seconds(subprocess.run, command, check=True, capture_output=True)
        print(f"  {'fem-fatigue fit, cold start':<28}{cold:6.2f} s")


def coverage():
    print(f"Coverage of the 90 % intervals in {SERIES} series with about 23 % run-outs")
    for model, truth in TRUTH.items():
        for per_level in (3, 6):
            random, hits = np.random.default_rng(1), {}
            for _ in range(SERIES):
                fit = ff.fit_curve(simulate(model, per_level, random), model=model)
                pairs = {name: (p, getattr(truth, name)) for name, p in fit.parameters.items()}
                pairs["life at 99 %"] = fit.cycles(260, 0.99), truth.cycles(260, 0.99)
                for name, (found, true) in pairs.items():
                    hits[name] = hits.get(name, 0) + (found.low <= true <= found.high)
            shares = ", ".join(f"{name} {count / SERIES:.1%}" for name, count in hits.items())
            print(f"  {model}, {5 * per_level} specimens: {shares}")


def weibull3_coverage(count=112, series=200):
    truth = ff.WeibullCurve(-8, 25, 2, location_slope=-8, location_intercept=25 + math.log10(0.5))
    random, amplitudes = np.random.default_rng(1), np.repeat([200.0, 240, 290, 350], count // 4)
    unsafe = 0
    for _ in range(series):
        lives = 1e25 * amplitudes**-8 * (0.5 + random.weibull(2, count))
        fit = ff.fit_curve(ff.FatigueTests(amplitudes=amplitudes, cycles=lives), model="weibull3")
        unsafe += fit.cycles(260, 0.99).low > truth.cycles(260, 0.99)
    print(f"  weibull3, {count} failures: {unsafe} of {series} lower ends at 99 % above the truth")


if __name__ == "__main__":
    warnings.simplefilter("ignore", ff.ResultWarning)
    speed()
    if "--coverage" in sys.argv:  # takes a few minutes
        coverage()
        weibull3_coverage()
