"""Time to a Kt within 0.1 %, beside NGSolve, meshing included. It takes about ten minutes.

We run at tol = 1e-3 and estimate our error. NGSolve solves once, with no estimate, at settings
that are picked with the answer known:

- one setting: the quickest that is within 0.1 % on every case;
- per case: the quickest that happens to be within 0.1 % on that case, which no user could pick.

NGSolve gets one thread in 2-D, where more only slow it, and all cores in 3-D.
"""

import itertools
import sys
import time
from contextlib import nullcontext

import ngsolve
import numpy as np
from common import cases, seconds
from ngsolve_models import kt_2d, kt_3d

import fem_fatigue as ff


def ours(specimen, load, solid):
    result = ff.solve(specimen, load, tol=1e-3, solid=solid)
    return result.kt


def compare(title, problems, solver, settings, solid):
    times, good = np.zeros((2, len(problems), len(settings)))
    with ngsolve.TaskManager() if solid else nullcontext():
        for (i, (specimen, load, _, kt)), (j, setting) in itertools.product(
            enumerate(problems), enumerate(settings)
        ):
            start = time.perf_counter()
            good[i, j] = abs(solver(specimen, load, *setting) / kt - 1) <= 1e-3
            times[i, j] = time.perf_counter() - start
    single = np.where(good.all(axis=0), np.median(times, axis=0), np.inf).argmin()
    luckiest = np.where(good, times, np.inf).argmin(axis=1)
    assert good[:, single].all(), "no setting is accurate on every case"
    rows = []
    for (specimen, load, _, kt), own in zip(problems, luckiest, strict=True):
        with ngsolve.TaskManager() if solid else nullcontext():
            theirs = [seconds(solver, specimen, load, *settings[j]) for j in (single, own)]
        assert abs(ours(specimen, load, solid) / kt - 1) <= 1e-3, specimen
        rows.append((seconds(ours, specimen, load, solid), *theirs))
    we, one, each = np.median(rows, axis=0) * 1e3
    print(
        f"{title}, {len(problems)} cases: ours {we:.1f} ms; NGSolve at one setting "
        f"{settings[single]} {one:.1f} ms, ratio {we / one:.2f}; "
        f"per case {each:.1f} ms, ratio {we / each:.2f}",
        flush=True,
    )


if "3d" not in sys.argv:  # a setting is (order, size on the arc over its radius, grading)
    settings = list(itertools.product((3, 4, 5, 6), (1, 0.5, 0.3, 0.15), (0.3, 0.5, 0.7)))
    compare("2-D", cases("kt.csv"), kt_2d, settings, solid=False)
if "2d" not in sys.argv:
    solids = cases("kt_more.csv", "solid")
    settings = [*itertools.product((3, 4, 5), (1, 0.6, 0.35), (0.5, 0.8)), (5, 0.35, 0.4)]
    compare("3-D, flat parts", solids[:5], kt_3d, settings, solid=True)
