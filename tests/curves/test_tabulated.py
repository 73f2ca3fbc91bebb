import math

import pytest

import fem_fatigue as ff

CURVE = ff.TabulatedCurve(cycles=[1e6, 1e4, 1e7], amplitudes=[100, 400, 100], stress_ratio=0)


def test_it_is_straight_in_logarithms_down_to_its_fatigue_limit():
    assert CURVE.strength(1e5) == pytest.approx(200)
    assert (CURVE.cycles(200), CURVE.cycles(100)) == pytest.approx((1e5, 1e6))
    with pytest.warns(ff.ResultWarning, match="extrapolated"):
        assert CURVE.cycles(99) == math.inf
        assert CURVE.cycles(800) == pytest.approx(1e3)
    with pytest.raises(ff.InputError, match="no scatter"):
        CURVE.cycles(200, 0.9)


def test_it_is_saved_and_comes_back(tmp_path):
    ff.save_curve(CURVE, path := tmp_path / "curve.json")
    assert ff.load_curve(path) == CURVE
    path.write_text(path.read_text().replace("400.0", "400.0, 3"))
    with pytest.raises(ff.InputError, match="list of pairs"):
        ff.load_curve(path)


@pytest.mark.parametrize(
    ("cycles", "amplitudes", "message"),
    [
        ([1e4], [100], "two or more"),
        ([1e4, 1e5], [100], "one of each"),
        ([1e4, 1e5], [100, 120], "must fall"),
        ([1e4, 1e5], [100, 100], "must fall"),
        ([1e4, 1e4, 1e5], [100, 90, 80], "use fit_curve"),
    ],
)
def test_refusals(cycles, amplitudes, message):
    with pytest.raises(ff.InputError, match=message):
        ff.TabulatedCurve(cycles=cycles, amplitudes=amplitudes)
