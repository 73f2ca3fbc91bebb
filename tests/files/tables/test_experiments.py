import pytest

from fem_fatigue.errors import InputError, ResultWarning
from fem_fatigue.files.tables.experiments import read_tests


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return read_tests(tmp_path / "t.csv", **options)

    return read


def marked(header, failure, runout):
    return f"stress;cycles;{header}\n300;1e4;{failure}\n250;2e5;{failure}\n200;1e7;{runout}\n"


@pytest.mark.parametrize(
    "marks",
    [
        ("status", "Failed", "Censored"),
        ("Comment", "Failure", "RunOut"),
        ("Remarks", "", "run-out, retested"),
        ("Result", "broken", "not broken"),
        ("Result", "fracture", "no failure"),
        ("Result", "failed", "did not fail"),
        ("Notes", "failed in grip", "no crack"),
        ("Ergebnis", "Bruch", "Durchläufer"),
        ("F/S", "F", "S"),
        ("type", "F", "RO"),
        ("runout", "0", "1"),
        ("is_runout", "FALSE", "TRUE"),
        ("Run-out?", "", "x"),
        ("runout", "F", "T"),
        ("censored", "0.0", "1.0"),
        ("failed", "1", "0"),
        ("Fracture", "yes", "no"),
        ("Status (1=failed, 0=runout)", "1", "0"),
        ("Status (1 = runout)", "0", "1"),
        ("mark", "", "→"),
    ],
)
def test_runout_marks(read, marks):
    assert read(marked(*marks)).runouts.tolist() == [False, False, True]


@pytest.mark.parametrize(
    "life", [">1e7", "> 10,000,000", "1e7+", "10^7 (runout)", "1e7 RO", "≥10⁷"]
)
def test_marks_in_the_life_column(read, life):
    tests = read(f"stress;cycles\n300;1e4\n200;{life}\n")
    assert (tests.cycles.tolist(), tests.runouts.tolist()) == ([1e4, 1e7], [False, True])


@pytest.mark.parametrize("header", ["status", "Censoring indicator", "event"])
def test_a_bare_one_needs_the_option(read, header):
    with pytest.raises(InputError, match=r"row 2.*--runout-value"):
        read(marked(header, "1", "0"))
    assert read(marked(header, "1", "0"), runout_value="0").runouts.tolist() == [0, 0, 1]


def test_a_status_column_without_runouts(read):
    assert not read("stress,cycles,status\n300,1e4,1\n", runout_value="0").runouts.any()
    with pytest.warns(ResultWarning, match="'State' was not used"):
        assert not read("stress,cycles,State\n300,1e4,T6\n").runouts.any()


def test_doubtful_marks_are_never_silent(read):
    with pytest.warns(ResultWarning, match="'delta' was not used"):
        read("stress,cycles,delta\n300,1e4,1\n200,7e5,0\n")
    with pytest.warns(ResultWarning, match="'odd noise' were read as failures"):
        read(marked("Comment", "odd noise", "runout"))
    with pytest.warns(ResultWarning, match="asterisk"):
        assert read("stress,cycles\n300,1e4\n200,1e7*\n").runouts.tolist() == [False, True]
    with pytest.raises(InputError, match=r"row 3.*contradicts"):
        read("stress,cycles,runout,note\n300,1e4,0,\n250,2e5,0,runout\n200,1e7,1,\n")
    with pytest.raises(InputError, match="'9'"):
        read(marked("status", "1", "0"), runout_value="9")


@pytest.mark.parametrize(
    ("header", "options", "amplitude"),
    [
        ("Stress", {}, 200),
        ("S", {}, 200),
        ("σa [MPa]", {}, 200),
        ("StressAmplitude_MPa", {}, 200),
        ("Stress range (MPa)", {}, 100),
        ("Stress (range)", {}, 100),
        ("Δσ", {}, 100),
        ("delta_sigma", {}, 100),
        ("Stress", {"stress_kind": "range"}, 100),
        ("Smax (ksi)", {"stress_ratio": 0.1}, 200 * 6.894757 * 0.45),
        ("Stress", {"stress_unit": "ksi"}, 200 * 6.894757),
        ("Beanspruchung", {"stress_column": "Beanspruchung"}, 200),
    ],
)
def test_stress_becomes_an_amplitude(read, header, options, amplitude):
    assert read(f"{header},Nf\n200,12345\n", **options).amplitudes == pytest.approx([amplitude])


@pytest.mark.parametrize(("header", "stress"), [("Sa", 100), ("Δσ", 200), ("Smax", 400)])
def test_any_kind_of_stress_keeps_its_ratio(read, header, stress):
    tests = read(f"{header},Nf\n{stress},12345\n", stress_ratio=0.5)
    assert (tests.stress_ratio, *tests.amplitudes, *tests.means) == (0.5, 100, 300)


def test_a_bare_stress_at_a_ratio_may_be_a_maximum(read):
    with pytest.warns(ResultWarning, match="--stress-kind"):
        read("Stress,Nf\n200,12345\n", stress_ratio=0.1)


def test_the_right_columns_among_many(read):
    tests = read(
        "N,Max stress,Stress amplitude,Predicted life,Cycles to failure,Failure site\n"
        "1,200,100,5,12345,surface\n2,180,90,6,23456,inclusion\n"
    )
    assert (tests.amplitudes.tolist(), tests.cycles.tolist()) == ([100, 90], [12345, 23456])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Max stress,cycles\n200,5\n", "--stress-ratio"),
        ("Stress amplitude or range,cycles\n200,5\n", "--stress-kind"),
        ("All values are stress ranges\nStress,cycles\n200,5\n", "--stress-kind"),
        ("Load,cycles\n200,5\n", "no stress column.*--stress-column"),
        ("200,5\n100,50\n", "--cycles-column"),
        ("stress,cycles\n200,5\n0,6\n", "row 3, column 'stress': 0 must be greater than 0"),
        ("stress,cycles\n200,-5\n", "row 2, column 'cycles': -5 must be greater than 0"),
        ("stress,cycles\n200,5\n100,7 k\n", "row 3, column 'cycles'"),
    ],
)
def test_refusals_name_the_remedy(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("material,stress,cycles\nA,200,5\nB,100,50\n", "2 different values"),
        ("R,stress,cycles\n0.1,200,5\n0.1,100,50\n", "not fully reversed"),
        ("stress,cycles\n2e8,5\n", "beyond any metal"),
        ("stress,cycles\n200,5\n100,2000012\n90,2000480\n", "--runout-limit 2000000"),
    ],
)
def test_warnings(read, text, message):
    with pytest.warns(ResultWarning, match=message):
        read(text)


def test_unmarked_runouts_match_the_marked_file(public_data):
    marked = read_tests(public_data("fatigue-data-fractures.csv"))
    plain = read_tests(public_data("fatigue-data-plain.csv"), runout_limit=1e7)
    assert (len(marked), marked.runouts.sum()) == (30, 8)
    assert plain.runouts.tolist() == marked.runouts.tolist()
    with pytest.warns(ResultWarning, match="8 longest lives are tied"):
        read_tests(public_data("fatigue-data-plain.csv"))


def test_public_workbook_and_preamble(public_data):
    assert len(read_tests(public_data("Test_dat.xlsx"), runout_limit=1e7)) == 452
    with pytest.warns(ResultWarning, match="--cycles-unit kilocycles"):
        tests = read_tests(public_data("BIRNSAUN.DAT"))
    assert (len(tests), tests.amplitudes, tests.cycles[0]) == (101, None, 370)
