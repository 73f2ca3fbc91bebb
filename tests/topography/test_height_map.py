import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from fem_fatigue.errors import InputError, ResultWarning
from fem_fatigue.topography.height_map import HeightMap
from fem_fatigue.verification.cases import macek


def noise(rows=60, columns=80, seed=0):
    return np.random.default_rng(seed).normal(size=(rows, columns))


@pytest.mark.parametrize("check", list(macek.checks()), ids=lambda check: check.name)
def test_closed_forms(check):
    assert check.holds, check


def test_skewness_and_extremes_of_a_step():
    """A fifth of the area stands 5 µm high, so the heights are +4 and -1 about the mean."""
    heights = np.zeros((10, 10))
    heights[:2] = 5
    found = HeightMap(heights).parameters(form="mean")
    assert (found.Sp, found.Sv, found.Sz, found.Sq) == approx((4, 1, 5, 2))
    assert (found.Sa, found.Ssk, found.Sku) == approx((1.6, 1.5, 3.25))


def test_uniform_heights_have_a_straight_material_ratio_curve():
    surface = HeightMap((np.arange(10_000.0).reshape(100, 100) + 0.5) / 10_000)
    ratios, heights = surface.abbott_firestone(form="mean")
    assert heights == approx(0.5 - ratios, abs=1e-4)
    found = surface.parameters(form="mean", peak_ratio=0.2, valley_ratio=0.7)
    assert (found.Vm, found.Vv, found.Vvv) == approx((0.2**2 / 2, 0.8**2 / 2, 0.3**2 / 2), rel=1e-4)


@pytest.mark.parametrize(("form", "terms"), [("mean", 1), ("plane", 3), ("quadratic", 6)])
def test_levelling_with_gaps_is_plain_least_squares(form, terms):
    y, x = np.indices((60, 80)).astype(float)
    heights = noise() + 0.2 * x - 0.1 * y + 0.01 * x * y
    heights[(noise(seed=1) > 0.5) | (x + y < 30)] = np.nan
    seen = ~np.isnan(heights)
    design = np.stack([x**0, x, y, x * x, x * y, y * y][:terms], axis=-1)
    expected = heights - design @ np.linalg.lstsq(design[seen], heights[seen])[0]
    assert HeightMap(heights).levelled(form).heights == approx(expected, abs=1e-8, nan_ok=True)


@given(st.floats(-1e3, 1e3), st.floats(-5, 5), st.floats(1e-3, 1e3), st.integers(0, 99))
def test_parameters_ignore_tilt_and_scale_with_height(offset, tilt, scale, seed):
    heights = noise(20, 30, seed)
    plain = HeightMap(heights).parameters()
    moved = HeightMap(scale * heights + offset + tilt * np.arange(30)).parameters()
    assert (moved.Sq, moved.Vv) == approx((scale * plain.Sq, scale * plain.Vv), rel=1e-6)
    assert moved.Vv == approx(moved.Vvc + moved.Vvv)
    assert moved.stress_factor(200) == approx(plain.stress_factor(200), rel=1e-6)


def test_a_circle_on_unequal_spacing_is_round():
    """On the paraboloid r², heights within a circle of radius R are uniform from 0 to R²."""
    y, x = np.indices((401, 801)) * np.array([2.0, 1.0])[:, None, None]
    found = HeightMap((x - 400) ** 2 + (y - 400) ** 2, spacing=(1, 2)).circle(600).parameters()
    assert found.points == approx(math.pi * 300**2 / 2, rel=1e-3)
    assert found.Sq == approx(300**2 / math.sqrt(12), rel=1e-3)


def test_regions_keep_their_positions():
    heights = noise()
    part = HeightMap(heights, spacing=2).rectangle(40, 20, centre=(100, 30))
    assert (part.heights == heights[10:21, 40:61]).all()
    assert (part.rectangle(20, 20, centre=(94, 30)).heights == heights[10:21, 42:53]).all()


def test_masked_points_are_missing():
    heights = np.ma.masked_greater(noise(), 1)
    assert HeightMap(heights).parameters().points == heights.count()


def test_doubtful_regions_say_so():
    heights = noise()
    with pytest.warns(ResultWarning, match="reaches beyond the map"):
        HeightMap(heights, spacing=1).circle(70)
    with pytest.warns(ResultWarning, match="holds only 12 points"):
        HeightMap(heights, spacing=1).circle(4)
    heights[::2] = np.nan
    with pytest.warns(ResultWarning, match="were not measured"):
        HeightMap(heights, spacing=1).circle(40)


def test_a_perfect_plane_has_no_factor():
    found = HeightMap(0.1 * np.indices((9, 9)).sum(axis=0) + 3).parameters()
    assert found.Sq == 0 and math.isnan(found.Ssk)
    with pytest.raises(InputError, match="flat"):
        found.stress_factor(200)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: HeightMap([[1, 2], [3]]), "equal length"),
        (lambda: HeightMap([1, 2, 3]), "at least 2 × 2"),
        (lambda: HeightMap([[1, 2], [3, math.inf]]), "infinite"),
        (lambda: HeightMap(np.full((3, 3), np.nan)), "every point is missing"),
        (lambda: HeightMap(noise(), spacing=0), "spacing"),
        (lambda: HeightMap(noise()).circle(10), "distance between points"),
        (lambda: HeightMap(noise(), spacing=1).circle(10, centre=(500, 0)), "empty"),
        (lambda: HeightMap(noise(), spacing=5).circle(4), "too small"),
        (lambda: HeightMap(np.where(np.eye(9), 1, np.nan)).parameters(), "in one line"),
        (lambda: HeightMap(noise()).parameters(peak_ratio=10), "give 0.1"),
        (lambda: HeightMap(noise()).parameters(peak_ratio=0.9), "less than valley_ratio"),
        (lambda: HeightMap(noise()).parameters(form="plain"), "Did you mean 'plane'"),
    ],
)
def test_bad_input(action, message):
    with pytest.raises(InputError, match=message):
        action()
