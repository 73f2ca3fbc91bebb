"""What the benchmarks share: the reference cases, and a clock."""

import csv
import statistics
import time
import warnings
from pathlib import Path

import fem_fatigue as ff
from fem_fatigue.specimens.shapes import make_shape

REFERENCE = Path(__file__).parents[1] / "tests" / "reference"
SOLID_LOADS = {"tension": "1kN", "bending": "10Nm", "torsion": "10Nm"}
warnings.simplefilter("ignore", ff.ResultWarning)


def cases(name, model=None):
    """Return the specimen, load, nu and Kt of each row of a reference table."""
    found = []
    for row in csv.DictReader((REFERENCE / name).read_text().splitlines()):
        if "specimen" in row:
            row["shape"], *words = row["specimen"].split()
            sizes = dict(word.split("=") for word in words)
        else:
            sizes = {key: row[key] for key in ("D", "d", "r", "angle", "thickness") if row.get(key)}
        if row.get("model") == model:
            specimen = make_shape(row["shape"], {key: float(v) for key, v in sizes.items()})
            found.append((specimen, row["load"], float(row.get("nu", 0.3)), float(row["kt"])))
    return found


def peak_rows(part):
    """Return a reference part's rows of NGSolve's peaks."""
    lines = (REFERENCE / "solids" / "peaks.csv").read_text().splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return [row for row in rows if row["part"] == part]


def solid(name):
    """Return a reference part, one of the scripts beside this file, or a built-in cross hole."""
    if name.endswith(" hole"):
        return ff.CrossHole(20, {"small": 0.6, "large": 7}[name.split()[0]])
    for row in peak_rows(name):
        path = REFERENCE / "solids" / f"{name}.step"
        return ff.read_geometry(path, hold=row["hold"], load_face=row["load_face"])
    return ff.read_geometry(Path(__file__).parent / "solids" / f"{name}.geo")


def seconds(action, *arguments, repeats=3, **options):
    """Return the median wall time of a call."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action(*arguments, **options)
        times.append(time.perf_counter() - start)
    return statistics.median(times)
