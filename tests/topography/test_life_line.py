import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import linregress

from fem_fatigue.errors import InputError, ResultWarning, collect_warnings
from fem_fatigue.topography.life_line import TopographyLine, fit_topography_line

PUBLISHED = TopographyLine.published()


def test_outside_the_calibration_it_says_so():
    with pytest.warns(ResultWarning, match="extrapolated"):
        assert PUBLISHED.cycles(120) == approx(1.094e6 - 4132 * 120)
    with pytest.warns(ResultWarning, match="amplitude 300 MPa"):
        PUBLISHED.cycles(200, amplitude=300)


@given(st.floats(1e-3, 1e3))
def test_no_life_is_negative(factor):
    if factor > 264.77:
        with pytest.raises(InputError, match=r"zero at 264\.8"):
            PUBLISHED.cycles(factor)
    elif factor < 264.7:
        with collect_warnings() as warnings:
            life = PUBLISHED.cycles(factor)
        assert life > 0
        assert bool(warnings) != (75_116 <= life <= 466_835)


def test_the_fit_is_least_squares():
    factors, lives = [150, 170, 200, 240], [480e3, 370e3, 280e3, 90e3]
    line, expected = fit_topography_line(factors, lives), linregress(factors, lives)
    assert (line.slope, line.intercept) == approx((expected.slope, expected.intercept))
    assert line.factor_range == (150, 240)


def test_a_line_that_does_not_describe_its_specimens_says_so():
    with pytest.warns(ResultWarning, match="straight line does not describe"):
        assert fit_topography_line([100, 150, 200, 250], [1e7, 1e6, 1e5, 1e4]).scatter is None


@pytest.mark.parametrize(
    ("factors", "lives", "message"),
    [
        ([150, 200], [2e5, 1e5], "at least 3"),
        ([150, 150, 150], [3e5, 2e5, 1e5], "more than one value"),
        ([150, 170, 200], [1e5, 2e5, 3e5], "must fall"),
        ([150, 170, 200], [1e5, 2e5], "one of each"),
    ],
)
def test_bad_specimens(factors, lives, message):
    with pytest.raises(InputError, match=message):
        fit_topography_line(factors, lives)
