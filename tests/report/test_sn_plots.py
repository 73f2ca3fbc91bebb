import math

import numpy as np
import pytest

from fem_fatigue.curves.curve import BasquinCurve
from fem_fatigue.curves.experiments import FatigueTests
from fem_fatigue.curves.scatter_curves import LognormalCurve
from fem_fatigue.errors import InputError
from fem_fatigue.report.figure import offscreen_axes, save
from fem_fatigue.report.sn_plots import plot_predictions, plot_sn, plot_weibull

TESTS = FatigueTests(
    amplitudes=[200, 200, 100, 100], cycles=[5e4, 7e4, 1e6, 1e6], runouts=[0, 0, 1, 1]
)


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_sn_plot(tmp_path):
    ax = offscreen_axes()
    curves = {"smooth": LognormalCurve(-4, 14, 0.2), "_$odd$": BasquinCurve(-4, 13)}
    assert plot_sn(curves, tests={"smooth": TESTS}, ax=ax) is ax
    lives, stresses = ax.lines[0].get_data()
    assert lives * stresses**4 == pytest.approx(1e14)
    assert legend(ax) == [
        "smooth",
        r" _\$odd\$",
        "10 to 90 % reliability",
        "smooth, tests",
        "run-out",
    ]
    assert [text.get_text() for text in ax.texts] == ["2×"]
    save(ax, tmp_path / "sn.png")


def test_prediction_plot():
    ax = plot_predictions([1e4, 1e5], {"a": [2e4, 9e5]}, ax=offscreen_axes())
    assert legend(ax) == ["factor of 3", "a: 50 % inside"]
    assert np.array(ax.lines[-1].get_data()).tolist() == [[1e4, 1e5], [2e4, 9e5]]


def test_weibull_plot_uses_median_ranks():
    lives, heights = plot_weibull(TESTS, ax=offscreen_axes()).lines[0].get_data()
    assert (lives[0], heights[0]) == pytest.approx((5e4, math.log(-math.log(1 - 0.7 / 2.4))))


def test_refusals():
    with pytest.raises(InputError, match="nothing to draw"):
        plot_sn()
    with pytest.raises(InputError, match="Expected a Curve"):
        plot_sn(TESTS)
