import json
import math
import shutil
from html.parser import HTMLParser

import pytest

import fem_fatigue as ff

STUDY = """
[material]
name = "Ours"
family = "aluminium"
tensile_strength = 475
yield_strength = 353
fatigue_strength = 100

[load]
amplitude = 100

[life]
methods = ["kotyk"]

[[specimens]]
name = "Bar"
shape = "flat-notch"
D = 10
d = 6
r = 0.5
"""


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def figures(self):
        return [attributes["alt"] for tag, attributes in self.tags if tag == "img"]


@pytest.fixture
def run(cli, tmp_path):
    def write_and_run(text, encoding="utf-8"):
        (tmp_path / "study.toml").write_text(text, encoding)
        return cli("run", tmp_path / "study.toml", "--out", tmp_path / "out")

    return write_and_run


def test_the_demo(cli, root, tmp_path):
    outcome = cli("run", root / "examples/aa2519.toml", "--out", tmp_path)
    assert outcome.out.splitlines()[-1] == f"Report: {tmp_path / 'report.html'}"
    results = ff.load_results(tmp_path / "results.json")
    assert results["version"] == 1
    assert results["inputs"]["material"]["fatigue_strength"] == 140
    assert [part["kt"] for part in results["specimens"]] == pytest.approx([1.755, 2.290], rel=1e-3)
    slope = math.log(2e6 / 400) / math.log(427.5 / (140 / 2.290))
    assert results["specimens"][1]["cycles"] == pytest.approx(400 * 4.275**slope, rel=5e-3)
    assert (tmp_path / "sn.png").read_bytes().startswith(b"\x89PNG")
    page = Page(tmp_path / "report.html")
    assert len(page.figures()) == 12
    assert all(warning in page.text for warning in results["warnings"])
    assert "peaks higher" in results["warnings"][0]
    assert all(a.get("src", "data:").startswith("data:") and "href" not in a for _, a in page.tags)


def test_from_test_data_to_a_radius(root, tmp_path, quiet):
    results = ff.run_study(root / "examples/shaft.toml", tmp_path)
    low, high = results["fit"]["intervals"]["slope"]
    assert low < -8 < high  # the slope that the tests were simulated with
    assert results["designs"][0]["cycles"] == pytest.approx(1e5, rel=1e-3)
    assert results["specimens"][0]["scores"]["peterson"]["count"] == 11
    assert {"Predicted against observed life", "The search"} <= set(
        Page(tmp_path / "report.html").figures()
    )


def test_a_chart_study(root, tmp_path):
    sweep = ff.run_study(root / "examples/kt_chart.toml", tmp_path)["sweeps"][0]
    assert len(ff.load_sweep(tmp_path / sweep["file"])) == 75
    for row in sweep["rows"]:
        assert row["kt"] == pytest.approx(
            ff.noda_kt(ff.RoundFillet(row["D"], 20, row["r"]), "bending"), rel=5e-3
        )


def test_users_text_stays_text(run, tmp_path):
    text = "<script>alert(1)</script> $\\frac{ & {{ 7*7 }} Ø"
    study = f"title = '{text}'\nnotes = '{text}'\n" + STUDY.replace('"Bar"', f"'{text}'").replace(
        '"Ours"', f"'{text}'"
    )
    assert run(study, "utf-16").code == 0
    page = Page(tmp_path / "out/report.html")
    assert "script" not in [tag for tag, _ in page.tags]
    assert page.text.count(text) >= 5


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("amplitude", "amplitud", "load: Unknown key 'amplitud'. Did you mean 'amplitude'?"),
        ("[[specimens]]", "[[specimen]]", "Did you mean 'specimens'?"),
        ("[[specimens]]", "[specimens]", "must be a list"),
        ("r = 0.5", "radius = 0.5", "Bar: Unknown flat-notch dimension 'radius'"),
        ("r = 0.5", "r = 0,5", "line 20"),
        ("r = 0.5", "r = nan", "finite"),
        ("r = 0.5", "r = [1, 2]", "must be a number"),
        ("d = 6", "d = 10", "must be smaller"),
        ("amplitude = 100", "amplitude = true", "load.amplitude: Input should be a valid number"),
        ("amplitude = 100", "", "needs the load's size"),
        ('shape = "flat-notch"', "", "specimens.1.shape: This key is missing"),
        ("fatigue_strength = 100", "", "has no fatigue_strength"),
        ("fatigue_strength = 100", 'tests = "absent.csv"', "Cannot read"),
        ("[material]", "version = 2\n[material]", "Upgrade fem-fatigue"),
    ],
)
def test_mistakes_in_a_study(run, tmp_path, old, new, message):
    outcome = run(STUDY.replace(old, new))
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err
    assert not (tmp_path / "out").exists()


def test_other_peoples_files_are_not_overwritten(run, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/results.json").write_text("[1]")
    assert "Choose another folder" in run(STUDY).err
    assert (tmp_path / "out/results.json").read_text() == "[1]"


def test_files_of_format_version_1_open_whole(root, tmp_path):
    stored = shutil.copytree(root / "tests/study/stored_v1", tmp_path / "v1")
    old = ff.load_results(stored / "results.json")
    assert old == json.loads((stored / "results.json").read_text())
    new = ff.run_study(stored / "study.toml", stored)
    assert set(new) >= set(old)
    assert set(new["specimens"][0]) >= set(old["specimens"][0])
    assert new["specimens"][0]["kt"] == pytest.approx(3.23791, rel=1e-3)
