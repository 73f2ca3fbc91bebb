"""Fit the correction of `noda_kt` to converged solutions, and measure it on fresh cases.

python scripts/fit_noda.py           # refit (about ten minutes on two cores), then measure
python scripts/fit_noda.py --check   # only measure the stored coefficients
"""

import json
import sys
from pathlib import Path

import numpy as np
from scipy.stats import qmc

import fem_fatigue as ff
from fem_fatigue.formulas import noda
from fem_fatigue.formulas.scope import BARS, Case
from fem_fatigue.specimens.base import LOADS_OF

CASES = [Case(s, load) for s in BARS for load in LOADS_OF["plane" if "flat" in s else "solid"]]
SIDE_DEGREE = 7  # of the series for the flank and for Poisson's ratio


def dimensions(case, depth, radius, angle):
    opening = {"angle": angle} if "notch" in case.shape else {}
    return {"D": 1, "d": 1 - depth, "r": radius / 2, **opening}


def samples(unit):
    """Spread points of the unit cube over the range, more densely at its edges."""
    u, v, w, n = (1 - np.cos(np.pi * unit.T)) / 2
    depth = np.interp(u, [0, 1], np.sqrt(noda.DEPTHS)) ** 2
    radius = np.exp(np.interp(v, [0, 1], np.log(noda.RADII)))
    return depth, radius, w * noda.ANGLES[1], 0.49 * n


def solve_all(case, columns):
    rows = [dimensions(case, *row) | {"nu": nu} for *row, nu in zip(*columns, strict=True)]
    table = ff.sweep(case.shape, rows, load=case.load.name, tol=3e-4, progress=False)
    assert (table.status == "ok").all()
    return table.kt.to_numpy()


def fit(case):
    columns = samples(qmc.Sobol(4, seed=1).random(2048 if "notch" in case.shape else 1024))
    depth, radius, _, nu = columns
    nu[len(nu) // 2 :] = 0.3
    kt, base = solve_all(case, columns), noda.joined(case, depth, radius, nu)
    by_depth, by_radius, factors = noda.terms(case, *columns)
    degrees = [noda.DEGREE] + [SIDE_DEGREE] * (len(factors) - 1)
    powers = [
        (k, i, j) for k, n in enumerate(degrees) for i in range(n + 1) for j in range(n + 1 - i)
    ]
    design = np.array([factors[k] * by_depth[i] * by_radius[j] for k, i, j in powers])
    # The residual is the relative error of Kt, and counts most at nu = 0.3.
    weight = (1 - 1 / kt) * np.where(nu == 0.3, 5, 1)
    found = iter(np.linalg.lstsq((design * weight).T, np.log((kt - 1) / (base - 1)) * weight)[0])
    return [
        [[round(next(found), 6) for _ in range(n + 1 - i)] for i in range(n + 1)] for n in degrees
    ]


def measure(case):
    """Print the errors on 400 cases that the fit has not seen, and on 60 at each other nu."""
    random, cells = np.random.default_rng(2), []
    for nu, count in [(0.3, 400), (0.0, 60), (0.2, 60), (0.4, 60), (0.49, 60)]:
        if nu != 0.3 and (case.shape.startswith("flat") or case.load.shear):
            continue  # Poisson's ratio does not enter
        columns = (*samples(random.random((count, 4)))[:3], np.full(count, nu))
        ours = ff.noda_kt_array(case.shape, case.load.name, nu=nu, **dimensions(case, *columns[:3]))
        cells.append(f"nu = {nu}: {np.abs(ours / solve_all(case, columns) - 1).max():.2%}")
    print(f"{case.key:22} largest error at", ", ".join(cells), flush=True)


if __name__ == "__main__":
    if "--check" not in sys.argv:
        lines = [f'"{case.key}": {json.dumps(fit(case))}' for case in CASES]
        target = Path(noda.__file__).with_name("noda_coefficients.json")
        target.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    for case in CASES:
        measure(case)
