import pytest
from pytest import approx

from fem_fatigue.errors import InputError
from fem_fatigue.files.tables.cracks import read_crack_paths


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, **options):
        (tmp_path / "cracks.csv").write_text(text, encoding="utf-8")
        return read_crack_paths(tmp_path / "cracks.csv", **options)

    return write_and_read


def test_units_and_cells_filled_once_per_specimen(read):
    first, second = read(
        "Specimen;Stress amplitude [MPa];R;N (kilocycles);Crack length (µm)\n"
        "A;100;0,1;1,5;60\n;;;2,5;140\nB;90;0,5;1;50\n;;;4;75,5\n"
    )
    assert (first.name, first.stress_range, first.stress_ratio) == ("A", 200, 0.1)
    assert (second.name, second.stress_range, second.stress_ratio) == ("B", 180, 0.5)
    assert first.cycles == approx([1500, 2500])
    assert second.length == approx([0.05, 0.0755])


def test_without_names_each_stress_is_a_specimen(read):
    paths = read("Δσ (MPa),N,a (mm)\n200,0,1\n150,0,1\n200,10,2\n150,30,2\n")
    assert [(p.stress_range, p.cycles[-1]) for p in paths] == [(200, 10), (150, 30)]


def test_columns_by_number_and_a_stress_for_all(read):
    options = {"cycles_column": 2, "length_column": 1, "length_unit": "in", "stress_range": 80}
    (path,) = read("0.5 100\n1.0 900\n", **options)
    assert (path.stress_range, *path.length) == approx((80, 12.7, 25.4))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cycles,a\n0,1\n20,2\n10,3\n", "row 4, column 'cycles': the cycles are out of order"),
        ("cycles,a\n0,1\n10,3\n20,2\n", "row 4, column 'a': the crack shrinks from 3 to 2"),
        ("cycles,a\n0,1\n10,2\n20,Broken\n", "row 4, column 'a': 'Broken'"),
        ("cycles,2a (mm)\n0,1\n10,2\n", "tip to tip"),
        ("cycles,a,stress\n0,1,90\n10,2,90\n", "ranges, amplitudes or maxima"),
        ("id,cycles,a,stress range\n1,0,1,90\n1,10,2,80\n", "row 3.*load changes"),
        ("x,y\n0,1\n10,2\n", "--cycles-column"),
    ],
)
def test_bad_tables(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
