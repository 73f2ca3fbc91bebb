import json
import math
from pathlib import Path

import pytest

from fem_fatigue.curves.fitting.models import fit_curve
from fem_fatigue.errors import InputError, ResultWarning
from fem_fatigue.files.curves import load_curve, save_curve
from fem_fatigue.files.tables.experiments import read_tests

# Files of each format version. They must load for good, so never write them again.
VERSION_1 = Path(__file__).with_name("curves_v1")
VERSION_2 = Path(__file__).with_name("curves_v2")
WEIBULL_MEDIAN = 1e6 * math.sqrt(math.log(2))


@pytest.mark.parametrize(
    ("name", "median_at_100"),
    [
        ("basquin", 1e6),
        ("lognormal", 1e6),
        ("weibull", WEIBULL_MEDIAN),
        ("weibull3", WEIBULL_MEDIAN + 1e5),
        ("random-limit", math.exp(20) / 50**2),
        ("median-rank", WEIBULL_MEDIAN),
    ],
)
@pytest.mark.parametrize(("folder", "ratio"), [(VERSION_1, None), (VERSION_2, 0.1)])
def test_each_version_loads_and_saves_back(tmp_path, name, median_at_100, folder, ratio):
    curve = load_curve(folder / f"{name}.json")
    assert curve.stress_ratio == ratio
    assert curve.cycles(100) == pytest.approx(median_at_100, rel=2e-3)
    assert curve.tested_amplitudes == (100, 400)
    save_curve(curve, tmp_path / "again.json")
    assert load_curve(tmp_path / "again.json") == curve
    assert json.loads((tmp_path / "again.json").read_text())["version"] == 2


def test_version_1_with_the_record_of_a_fit():
    assert load_curve(VERSION_1 / "fitted.json").tested_amplitudes == (180, 300)


def test_a_fits_warnings_come_back_with_its_curve(tmp_path, root):
    with pytest.warns(ResultWarning):
        fit = fit_curve(read_tests(root / "examples/simulated_tests.csv"), model="basquin")
    save_curve(fit, tmp_path / "c.json")
    with pytest.warns(ResultWarning, match="was fitted: Least squares cannot use run-outs"):
        assert load_curve(tmp_path / "c.json") == fit.curve


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 3}, "version 3.*Upgrade"),
        ({"version": None}, "no valid format version"),
        ({"format": "other"}, "not a saved curve"),
        ({"kind": "spline"}, "Unknown curve kind"),
        ({"curve": {"slope": -4, "intercept": 14, "shape": 2, "stress_ratio": 1}}, "steady load"),
        ({"curve": None}, "must be an object"),
        ({"curve": {"slope": -4, "intercept": 14}}, "lacks its shape"),
        ({"curve": {"slope": -4, "intercept": 14, "shpae": 2}}, "Did you mean 'shape'"),
        ({"curve": {"slope": "-4", "intercept": 14, "shape": 2}}, "slope must be a number"),
        ({"curve": {"slope": 4, "intercept": 14, "shape": 2}}, "slope must be negative"),
    ],
)
def test_damaged_files(tmp_path, change, message):
    record = json.loads((VERSION_1 / "weibull.json").read_text()) | change
    (tmp_path / "c.json").write_text(json.dumps(record))
    with pytest.raises(InputError, match=message):
        load_curve(tmp_path / "c.json")


@pytest.mark.parametrize("text", ["", "stress,cycles\n1,2\n", "[1]", '{"a": 1, "a": 2}'])
def test_foreign_files(tmp_path, text):
    (tmp_path / "c.json").write_text(text)
    with pytest.raises(InputError, match="not a saved curve"):
        load_curve(tmp_path / "c.json")
