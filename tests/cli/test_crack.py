import math

import pytest
from pytest import approx

NOTCH = "crack round-notch D=12 d=8 r=0.05 angle=60 --paris 1e-8,3"


@pytest.fixture
def aa2219(root):
    return root / "examples" / "aa2219_cracks.csv"


def test_table_15(cli):
    found = cli("crack --material AA2219 --stress-range 400,320 --json").json
    assert (found["cycles"], found["physically_short"]) == approx((4403, 1906), rel=0.005)
    assert found["lives"][1]["cycles"] == approx(120_716, rel=0.005)
    assert found["threshold"] == approx(1.7, rel=0.005)


def test_rates_alone(cli, aa2219):
    first = cli("crack", aa2219, "--json").json["rates"][0]
    assert (first["length"], first["rate"]) == approx((0.03, 4273.5e-8), rel=1e-4)


def test_a_fit_that_misses_its_own_data_says_so(cli, aa2219):
    counts = "--intercepts 5,5 --line-length 100 --magnification 100"
    found = cli("crack", aa2219, "--fit three-phase --json", counts).json
    assert found["law"]["grain_size"] == approx(0.2)
    assert [row["measured"] for row in found["hindcast"]] == [6322, 24212, 147120]
    assert any("describes these cracks poorly" in warning for warning in found["warnings"])


def test_given_constants(cli):
    found = cli("crack --paris 1e-8,2 --factor 1 --initial 1 --final 9 --stress-range 100 --json")
    assert found.json["cycles"] == approx(math.log(9) / (1e-8 * 100**2 * math.pi / 1000))


@pytest.mark.parametrize("method", ["secant", "polynomial"])
def test_a_paris_fit_gives_back_virklers_median(cli, public_data, method):
    found = cli(
        "crack",
        public_data("VirklerData.csv"),
        "--specimen-column 1 --cycles-column 2 --length-column 3 --cycles-unit kilocycles",
        f"--fit paris --geometry centre --width 152.4 --stress-range 48.26 --method {method}",
        "--json",
    ).json
    (row,) = found["hindcast"]
    assert row["specimens"] == 68
    assert found["cycles"] == approx(row["measured"], rel=0.1)


def test_a_sharp_notch_arrests_a_crack_or_lets_it_through(cli):
    found = cli(NOTCH, "--threshold 6 --fatigue-limit-range 400 --stress-range 70,200 --json").json
    assert [life["outcome"] for life in found["lives"]] == ["arrested", "limit"]
    assert found["cycles"] is None and found["length"] > 0


@pytest.mark.parametrize(
    ("options", "shown"),
    [
        ("crack --material aa2219 --stress-range 400", "4395"),
        ("crack TABLE", "da/dN"),
        ("crack TABLE --fit three-phase --grain-size 0.2", "Fitted law"),
        ("crack TABLE --paris 1e-7,3 --factor 0.73 --initial 0.1 --final 2", "final length"),
        (f"{NOTCH} --threshold 6 --fatigue-limit-range 400 --stress-range 70", "no failure"),
        (
            "crack --forman 5e-7,3 --toughness 60 --stress-ratio 0 --geometry edge --width 50 "
            "--initial 1 --stress-range 100",
            "fracture",
        ),
    ],
)
def test_tables_and_figures(cli, aa2219, tmp_path, options, shown):
    words = [aa2219 if word == "TABLE" else word for word in options.split()]
    outcome = cli(*words, "--plot", tmp_path / "crack.png")
    assert outcome.code == 0 and shown in outcome.out
    assert (tmp_path / "crack.png").stat().st_size > 10_000


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("crack", "Give a law"),
        ("crack --material AA2219", "--stress-range 400"),
        ("crack --material AA2219 --stress-range high", "is not a number"),
        ("crack --material AA2219 --stress-range 400 --threshold 3", "--threshold has no effect"),
        ("crack round-notch D=12 d=8 r=1 --material AA2219", "notched shape has no effect"),
        ("crack --material AA2219 --paris 1e-8,3", "Give one law"),
        ("crack --fit paris", "needs a table"),
        ("crack --paris 1e-8,3 --stress-range 100", "Say what is cracked"),
        ("crack --paris 1e-8 --factor 1", "takes C and m"),
        ("crack --paris 1e-8,3 --factor 1 --stress-range 100", "--initial"),
        ("crack --forman 1e-8,3 --factor 1", "--toughness"),
        (f"{NOTCH} --load torsion", "does not apply"),
        (f"{NOTCH} --initial 0.1 --final 3 --stress-range 100", "outside 0 to 2 mm"),
        ("crack missing.csv", "Cannot read"),
    ],
)
def test_bad_input(cli, options, message):
    outcome = cli(options)
    assert outcome.code == 2 and message in outcome.err and not outcome.out
