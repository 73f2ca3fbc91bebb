import math

import numpy as np
import pytest
from pytest import approx

from fem_fatigue.cracks.geometry import SmallCrack
from fem_fatigue.cracks.growth_laws import FormanLaw, ParisLaw
from fem_fatigue.cracks.path import CrackPath
from fem_fatigue.cracks.propagation import grow_crack
from fem_fatigue.errors import InputError
from fem_fatigue.report import crack_plots
from fem_fatigue.report.figure import offscreen_axes
from fem_fatigue.report.topography_plots import plot_abbott_firestone, plot_height_map
from fem_fatigue.topography.height_map import HeightMap

PATH = CrackPath([100, 300, 400], [1, 2, 4], stress_range=100, stress_ratio=0.1)
CRACK = SmallCrack(1)


def test_measured_paths_start_where_the_curve_does():
    growth = grow_crack(ParisLaw(1e-8, 3), CRACK, stress_range=100, initial=2, final=4)
    ax = offscreen_axes()
    assert crack_plots.plot_crack_growth(growth, paths=[PATH], ax=ax) is ax
    assert ax.lines[0].get_xdata() == approx([-200, 0, 100])


def test_rates_are_drawn_against_the_intensity():
    law = FormanLaw(5e-7, 3, 60)
    ax = crack_plots.plot_growth_rates([PATH], law=law, crack=CRACK, ax=offscreen_axes())
    assert ax.lines[0].get_xdata() == approx(100 * np.sqrt(math.pi * np.array([1.5, 3]) / 1000))
    assert ax.lines[0].get_ydata() == approx([0.005, 0.02])
    assert ax.lines[1].get_label() == "Forman, R = 0.1"
    with pytest.raises(InputError, match="Give crack"):
        crack_plots.plot_growth_rates([PATH], law=law, ax=ax)


def test_the_intensity_runs_to_the_final_length():
    ax = crack_plots.plot_crack_intensity(CRACK, stress_range=1, final=1000, ax=offscreen_axes())
    assert ax.lines[0].get_xydata()[-1] == approx([1000, math.sqrt(math.pi)])


def test_a_surface_is_drawn_in_its_own_positions_and_heights():
    surface = HeightMap(np.arange(200.0).reshape(10, 20), spacing=(2, 4), origin=(100, 0))
    assert plot_height_map(surface, ax=offscreen_axes()).images[0].get_extent() == [99, 139, 38, -2]
    curve = plot_abbott_firestone(surface, form="mean", ax=offscreen_axes()).lines[0].get_xydata()
    assert curve[[0, 500, -1]] == approx(np.array([[0, 99.5], [50, 0], [100, -99.5]]))
