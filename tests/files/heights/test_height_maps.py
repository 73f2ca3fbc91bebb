import numpy as np
import pytest
from pytest import approx

from fem_fatigue.errors import InputError, ResultWarning
from fem_fatigue.files.heights import number_grid
from fem_fatigue.files.heights.height_maps import read_height_map

HEIGHTS = np.random.default_rng(0).normal(size=(12, 14)).round(4)
GAPPED = HEIGHTS.copy()
GAPPED[0, 0] = GAPPED[3, 5] = GAPPED[4, -1] = np.nan
GWYDDION = "# Channel: Z\n# Width: 28.00 µm\n# Height: 0.036 mm\n# Value units: nm\n"


def grid(values=HEIGHTS, separator="\t", decimal=".", gap="nan"):
    rows = ([str(v).replace(".", decimal).replace("nan", gap) for v in row] for row in values)
    return "".join(separator.join(row) + "\n" for row in rows)


def points():
    row, column = np.indices(HEIGHTS.shape)
    return np.column_stack([(1 + column.ravel() / 3).round(3), 0.5 * row.ravel(), HEIGHTS.ravel()])


@pytest.fixture(params=["as a small file", "as a large file"])
def read(tmp_path, request, monkeypatch):
    if request.param == "as a large file":
        monkeypatch.setattr(number_grid, "_SMALL", 500)

    def write_and_read(text, name="map.txt", codec="utf-8", **options):
        (tmp_path / name).write_bytes(text.encode(codec))
        return read_height_map(tmp_path / name, **options)

    return write_and_read


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16"])
def test_gwyddion_export(read, codec):
    surface = read((GWYDDION + grid()).replace("\n", "\r\n"), codec=codec)
    assert surface.heights == approx(HEIGHTS / 1000)
    assert surface.spacing == approx((2, 3))


@pytest.mark.parametrize(
    ("separator", "decimal", "gap"),
    [
        (" ", ".", "NaN"),
        ("   ", ",", "nan"),
        ("\t", ".", ""),
        ("\t", ",", "***"),
        (",", ".", ""),
        (", ", ".", "#N/A"),
        (";", ",", ""),
    ],
)
def test_separators_and_gaps(read, separator, decimal, gap):
    surface = read("Heights in um\n\n" + grid(GAPPED, separator, decimal, gap) + "\n")
    assert surface.heights == approx(GAPPED, nan_ok=True)
    assert surface.spacing is None


def test_quoted_header_and_trailing_separator(read):
    header = '"Horizontal","14"\n"XY Calibration","1380.5","nm"\n"Unit","mm"\n"Height"\n'
    surface = read(header + grid(separator=",").replace("\n", ",\n"))
    assert surface.heights == approx(1000 * HEIGHTS)
    assert surface.spacing == approx((1.3805, 1.3805))


def test_unmeasured_rows_keep_their_place(read):
    heights = HEIGHTS.copy()
    heights[[0, 5]] = np.nan
    with pytest.warns(ResultWarning, match="2 rows have no values"):
        surface = read(grid(heights, ",", gap=""), unit="um")
    assert surface.heights == approx(heights, nan_ok=True)


def test_a_file_of_many_blocks(read, monkeypatch):
    monkeypatch.setattr(number_grid, "_BLOCK", 150)
    assert read(grid(GAPPED, gap=""), unit="um").heights == approx(GAPPED, nan_ok=True)
    with pytest.raises(InputError, match="line 13 has 2 values"):
        read(grid() + "1\t2\n", unit="um")


def test_positions_around_the_grid_are_not_heights(read):
    framed = np.block([[np.nan, np.arange(14.0)], [np.arange(12.0)[:, None], HEIGHTS]])
    assert read(grid(framed, ",", gap=""), unit="um").heights == approx(HEIGHTS)
    with pytest.warns(ResultWarning, match="first row rises in equal steps"):
        read(grid(framed[:, 1:]), unit="um")


@pytest.mark.parametrize("marker", [-9999, 3.4e38, 0])
def test_a_placeholder_is_noticed_and_can_be_named(read, marker):
    heights = HEIGHTS.copy()
    heights[:2] = marker
    with pytest.warns(ResultWarning, match="give --missing"):
        read(grid(heights), unit="mm")
    assert read(grid(heights), unit="mm", missing=marker).parameters().points == 10 * 14


def test_an_option_against_the_file_wins_with_a_warning(read):
    with pytest.warns(ResultWarning, match="states another unit"):
        assert read(GWYDDION + grid(), unit="um").heights == approx(HEIGHTS)


def test_xyz_in_any_order_with_points_left_out(read):
    listed = np.random.default_rng(1).permutation(points()[~np.isnan(GAPPED).ravel()])
    surface = read("Y (mm);X (mm);Z (µm)\n" + grid(listed[:, [1, 0, 2]], ";", ","))
    assert surface.heights == approx(GAPPED, nan_ok=True)
    assert surface.spacing == approx((1000 / 3, 500), rel=1e-3)
    assert surface.origin == approx((1000, 0))


def test_xyz_positions_have_no_unit_until_given(read):
    assert read(grid(points(), " "), unit="um").spacing is None
    assert read(grid(points(), " "), unit="um", xy_unit="um").spacing[1] == approx(0.5)
    assert read(GWYDDION + grid(points())).spacing == approx((2, 3))


def test_numpy_files(tmp_path):
    np.save(tmp_path / "a.npy", GAPPED)
    np.save(tmp_path / "points.npy", points())
    np.savez(tmp_path / "a.npz", heights=GAPPED, intensity=HEIGHTS)
    for name, expected in (("a.npy", GAPPED), ("a.npz", GAPPED), ("points.npy", HEIGHTS)):
        surface = read_height_map(tmp_path / name, unit="nm")
        assert surface.heights == approx(expected / 1000, nan_ok=True)
    np.savez(tmp_path / "b.npz", GAPPED, HEIGHTS)
    with pytest.raises(InputError, match="name the right one"):
        read_height_map(tmp_path / "b.npz", unit="um")


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        (grid(), "map.txt", "does not state the unit"),
        (GWYDDION.replace("nm", "V") + grid(), "map.txt", "does not state the unit"),
        (GWYDDION + grid() + "1\t2\n", "map.txt", "ragged: line 17 has 2 values"),
        (GWYDDION + "O.5" + grid()[6:], "map.txt", "line 5, value 1: 'O.5'"),
        (GWYDDION + grid().replace("0.6404", "inf"), "map.txt", "line 5, value 3"),
        (2 * (GWYDDION + grid()), "map.txt", "second channel from line 17"),
        ("1,234;2,345\n3,456;4,567\n", "map.csv", "--decimal"),
        ("", "map.txt", "no rows of numbers"),
        (grid(HEIGHTS.reshape(-1, 3)), "map.txt", "regular grid"),
        (grid(HEIGHTS.reshape(-1, 2)), "map.txt", "single profile"),
        (grid(points()) + grid(points()[:1]), "map.xyz", "x = 1, y = 0 twice"),
        ("#DIV/0!" + grid()[6:], "map.txt", "line 1, value 1"),
        ("inf" + grid(points())[3:], "map.xyz", "line 1, value 1"),
        ("nan" + grid(points())[3:], "map.xyz", "point 1 has no x"),
        ("text", "map.npy", "not a NumPy array"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_files(read, text, name, message):
    with pytest.raises(InputError, match=message):
        read(text, name)


@pytest.mark.parametrize("suffix", [".x3p", ".sur", ".sdf", ".al3d", ".sflz"])
def test_instrument_formats(tmp_path, suffix):
    surfalize = pytest.importorskip("surfalize")
    path = tmp_path / f"map{suffix}"
    surfalize.Surface(GAPPED.copy(), 2.0, 2.0).save(path)
    surface = read_height_map(path)
    assert surface.levelled().heights == approx(
        type(surface)(GAPPED).levelled().heights, abs=1e-4, nan_ok=True
    )
    assert surface.spacing == approx((2, 2))
    path.write_bytes(path.read_bytes()[:200])
    with pytest.raises(InputError, match="Export it again"):
        read_height_map(path)


@pytest.mark.parametrize(
    ("name", "unit", "by_surfalize"),
    [
        ("tmd-1.tmd", "um", (0.06560, 0.07434, 0.3511, 0.002281, 0.08281, 0.07934, 0.006045)),
        ("matrix-3.txt", None, (0.02623, 0.03522, 0.4088, 0.001685, 0.02849, 0.03273, 0.005783)),
    ],
)
def test_public_maps(public_data, name, unit, by_surfalize):
    if name.endswith(".tmd"):
        pytest.importorskip("SurfaceTopography")
    p = read_height_map(public_data(name), unit=unit).parameters()
    assert (p.Sa, p.Sq, p.Sz, p.Vmp, p.Vmc, p.Vvc, p.Vvv) == approx(by_surfalize, rel=0.005)
