"""Accuracy and time of the cross-check on the 140 reference cases, both solvers included."""

import time

import numpy as np
from common import cases

import fem_fatigue as ff

rows = []
for specimen, load, nu, kt in cases("kt.csv"):
    start = time.perf_counter()
    second = ff.solve(specimen, load, nu=nu, cross_check=True).cross_check
    seconds = time.perf_counter() - start
    rows.append((abs(second.kt / kt - 1), second.kt_error, second.agrees, seconds))
error, estimate, agrees, seconds = np.array(rows).T
print(
    f"cross-check on kt.csv: largest error {error.max():.3%}, estimate covers "
    f"{(estimate >= error).sum()} and agrees on {agrees.sum():.0f} of {len(rows)}, "
    f"median {np.median(seconds):.2f} s, slowest {seconds.max():.2f} s"
)
