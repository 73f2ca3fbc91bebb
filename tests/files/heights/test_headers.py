"""What the lines around the numbers say is used, or else named in a warning or a refusal."""

import numpy as np
import pytest
from pytest import approx

from fem_fatigue.errors import InputError, ResultWarning
from fem_fatigue.files.heights.height_maps import read_height_map

RANDOM = np.random.default_rng(3)
HEIGHTS = RANDOM.normal(size=(11, 13)).round(3)
GAPPED = np.where(np.eye(11, 13, 4), np.nan, HEIGHTS)
ROW, COLUMN = np.indices(HEIGHTS.shape).reshape(2, -1)
X, Y, Z = 5.0 * COLUMN, 8.0 * ROW, HEIGHTS.ravel()
GREY = RANDOM.integers(0, 256, Z.size)
SHAKE = RANDOM.uniform(-1, 1, (2, Z.size))
KEYENCE = (
    '"Measurement date","2024-03-05"\n"Objective lens","20x"\n"XY Calibration","2000","nm"\n'
    '"Output image data","Height"\n"Horizontal","13"\n"Vertical","11"\n"Minimum value","-3.3"\n'
    '"Z range: 0.2 mm"\n"Z resolution","10","nm"\n"Z scale","1.0"\n"Unit","µm"\n\n"Height"\n'
)


def rows(values, separator=" "):
    return "".join(separator.join(f"{v:.9g}" for v in row) + "\n" for row in values)


def listed(*columns, separator=","):
    return rows(np.column_stack(columns), separator)


def named(cases):
    return [pytest.param(*case, id=name) for name, case in cases.items()]


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, **options):
        (tmp_path / "scan.txt").write_text(text, "utf-8")
        return read_height_map(tmp_path / "scan.txt", **options)

    return write_and_read


FRAMED = rows([np.arange(13)], ";") + rows(np.column_stack([np.arange(11), HEIGHTS]), ";")
GRIDS = {
    "a general unit above that of z": ("Units: mm\nZ unit: nm\n" + rows(1e3 * HEIGHTS), None),
    "a unit with a factor": ("# Height unit = 0.1 µm\n" + rows(10 * HEIGHTS), None),
    "microinches": ("Heights in µin\n" + rows(HEIGHTS / 0.0254), None),
    "a unit below the numbers": (rows(HEIGHTS / 1e3) + "# Z units: mm\n", None),
    "two pixel sizes": (
        "X pixel size: 2 um\nY pixel size: 0.003 mm\nZ [um]\n" + rows(HEIGHTS),
        (2, 3),
    ),
    "a label in the corner": ("Unit: um\ny\\x;" + FRAMED, None),
    "remarks that change nothing": (KEYENCE + rows(HEIGHTS, ","), (2, 2)),
}


@pytest.mark.parametrize(("text", "spacing"), named(GRIDS))
def test_grid_is_read(read, text, spacing):
    surface = read(text)
    assert surface.heights == approx(HEIGHTS)
    assert surface.spacing == (spacing and approx(spacing))


def test_grid_with_a_stated_marker_of_gaps(read):
    text = "ncols 13\nnrows 11\nNODATA_value -4\n" + rows(np.nan_to_num(GAPPED, nan=-4))
    assert read(text, unit="um").heights == approx(GAPPED, nan_ok=True)


DOUBTFUL_GRIDS = {
    "a scale": ("Z scale factor: 0.025\n" + rows(HEIGHTS), "0.025"),
    "counts": ("Z resolution = 12 nm\n" + rows((100 * HEIGHTS).round()), "12 nm"),
    "a unit in a sentence": ("All heights are given in nanometres.\n" + rows(HEIGHTS), "nanomet"),
    "volts": ("# Value units: V\n" + rows(HEIGHTS), "units: V"),
    "another channel": ("# Channel: Amplitude error\n" + rows(HEIGHTS), "Amplitude"),
    "a file that was cut short": ("Rows: 40\nColumns: 13\n" + rows(HEIGHTS), "40"),
    "two blocks": (rows(HEIGHTS) + "\n" + rows(HEIGHTS[::-1] + 3), "2 blocks"),
}


@pytest.mark.parametrize(("text", "message"), named(DOUBTFUL_GRIDS))
def test_grid_is_flagged(read, text, message):
    with pytest.warns(ResultWarning, match=message):
        read(text, unit="um")


LISTS = {
    "grey before z": ("x (um),y (um),Grey,z (um)\n" + listed(X, Y, GREY, Z),),
    "jitter along x": ("x (um),y (um),z (um)\n" + listed((X + 0.06 * SHAKE[0]).round(2), Y, Z),),
    "a running number, and words": (
        "No.;Stage X [mm];Stage Y [mm];Signal;Height [nm]\n"
        + listed(np.arange(Z.size), X / 1e3, Y / 1e3, GREY, 1e3 * Z, separator=";"),
    ),
    "units in a second row": (
        "Y\tX\tReflectance\tZ\nµm\tµm\t%\tmm\n" + listed(Y, X, GREY, Z / 1e3, separator="\t"),
    ),
    "joined names, unlike units": ("posX_mm,posY_um,posZ_nm\n" + listed(X / 1e3, Y, 1e3 * Z),),
    "normals first": (
        "# nx ny nz x/um y/um z/um\n" + listed(*SHAKE, GREY, X, Y, Z, separator=" "),
    ),
    "eleven columns": (
        "x [um],y [um],z [um],R,G,B,A,Normal X,Normal Y,Normal Z,Time (s)\n"
        + listed(X, Y, Z, *[GREY] * 8),
    ),
    "jitter both ways, with backlash": (
        "X (µm) Y (µm) Z (µm)\n"
        + listed(X + 0.2 * SHAKE[0] + 0.3 * (ROW % 2), Y + 0.7 * SHAKE[1], Z, separator=" "),
    ),
    "a power of ten": ("x (um),y (um),z (10^-8 m)\n" + listed(X, Y, 100 * Z),),
    "German": (
        "X in mm;Y in mm;Intensität;Höhe in µm\n"
        + listed(X / 1e3, Y / 1e3, GREY, Z, separator=";"),
    ),
}


@pytest.mark.parametrize("text", named(LISTS))
def test_list_is_read(read, text):
    surface = read(text)
    assert surface.heights == approx(HEIGHTS)
    assert surface.spacing == approx((5, 8), rel=0.01)


DOUBTFUL_LISTS = {
    "two heights": ("x,y,z,z levelled\n" + listed(X, Y, Z + X, Z), "z levelled"),
    "a flag": ("x,y,z,valid\n" + listed(X, Y, Z, GREY > 20), "valid"),
    "a depth": ("x,y,depth\n" + listed(X, Y, -Z), "depth"),
    "no names, and whole numbers third": (listed(X, Y, GREY, Z), "third"),
    "an unknown unit": ("x,y,z (counts)\n" + listed(X, Y, Z), "counts"),
}


@pytest.mark.parametrize(("text", "message"), named(DOUBTFUL_LISTS))
def test_list_is_flagged(read, text, message):
    with pytest.warns(ResultWarning, match=message):
        read(text, unit="um")


def test_list_without_heights_is_refused(read):
    with pytest.raises(InputError, match="Intensity"):
        read("x (um),y (um),Intensity\n" + listed(X, Y, GREY), unit="um")


# Each is read to the same heights, with no warning, once the unit is given where it is None.
CLEAN = {
    "fewer names than columns": ("x (um), y (um), z (um)\n" + listed(X, Y, Z, GREY), None),
    "a running number with no name": (
        "\tx_um\ty_um\tz_um\n" + listed(np.arange(Z.size), X, Y, Z, separator="\t"),
        None,
    ),
    "units after spaces": ("x mm y mm z um\n" + listed(X, Y, Z, separator=" "), None),
    "units after slashes": ("x / mm y / mm z / um\n" + listed(X, Y, Z, separator=" "), None),
    "labelled lines": ("# Format: x y z\n# Units: mm mm um\n" + listed(X, Y, Z), None),
    "numbers and positions": ("row,col,x,y,z\n" + listed(ROW, COLUMN, X, Y, Z), "um"),
    "a column that never changes": ("Point,x,y,z,pass\n" + listed(GREY, X, Y, Z, 0 * Z), "um"),
    "an empty last column": (
        "x,y,grey,z,remark\n" + listed(X, Y, GREY, Z).replace("\n", ",\n"),
        "um",
    ),
    "twelve columns with no names": (listed(X, Y, Z, *[GREY] * 9), "um"),
    "a padded remark": ("Origin X,0,Origin Y,0" + 9 * "," + "\n" + rows(HEIGHTS, ","), "um"),
    "a remark on the heights": ("Unit: um\nHeight (levelled)\n" + rows(HEIGHTS), None),
    "settings of the instrument": (
        "Zoom factor: 2\nScale bar: 50 um\nZ max 10\nMissing points: 0\nData saved at 3:10 PM\n"
        + rows(HEIGHTS),
        "um",
    ),
}


@pytest.mark.parametrize(("text", "unit"), named(CLEAN))
def test_clean(read, text, unit):
    assert read(text, unit=unit).heights == approx(HEIGHTS)


def test_a_long_grid_of_few_levels_is_no_list(read):
    levels = np.random.default_rng(1).integers(1, 9, (60, 12))
    assert read(rows(levels), unit="um").heights == approx(levels)


@pytest.mark.parametrize(
    ("text", "message"),
    named(
        {
            "names that are not known": ("U,V,Temp,Height\n" + listed(X, Y, Z**2, Z), "third"),
            "two units for z": ("Z unit: nm\nx,y,z (um)\n" + listed(X, Y, Z), "Z unit: nm"),
            "a multiple": ("Heights (x1000)\n" + rows(HEIGHTS), "x1000"),
            "steps": ("Values are in units of 10 nm\n" + rows(HEIGHTS), "10 nm"),
            "a scale of one": ("ZScale = 1 nm\n" + rows(HEIGHTS), "1 nm"),
        }
    ),
)
def test_flagged(read, text, message):
    with pytest.warns(ResultWarning, match=message):
        read(text, unit="um")
