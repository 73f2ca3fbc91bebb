import numpy as np
import pytest
from pytest import approx

from fem_fatigue.cracks.path import CrackPath
from fem_fatigue.errors import InputError

CYCLES = np.array([0, 10, 25, 30, 50, 65, 70, 90, 120.0]) * 1e3


def test_secant_rates_are_those_of_assi_table_8():
    rates = CrackPath([0, 1404, 1873, 2497], [0, 0.06, 0.14, 0.2]).rates()
    assert rates.length == approx([0.03, 0.1, 0.17])
    assert rates.rate == approx([4273.5e-8, 17058e-8, 9615.4e-8], rel=1e-4)


@pytest.mark.parametrize("points", [3, 5, 7, 9])
def test_the_polynomial_is_exact_on_a_parabola_at_uneven_steps(points):
    path = CrackPath(CYCLES + 1e8, 5 + 1e-5 * CYCLES + 1e-9 * CYCLES**2)
    rates, middle = path.rates("polynomial", points=points), slice(points // 2, 9 - points // 2)
    assert rates.rate == approx(1e-5 + 2e-9 * CYCLES[middle])
    assert rates.length == approx(path.length[middle])


def test_the_polynomial_smooths_as_least_squares_does():
    length = np.cumsum(np.random.default_rng(0).uniform(0.1, 1, 9))
    parabola = np.polynomial.Polynomial.fit(CYCLES[1:8], length[1:8], 2)
    rates = CrackPath(CYCLES, length).rates("polynomial")
    assert rates.length[1] == approx(parabola(CYCLES[4]))
    assert rates.rate[1] == approx(parabola.deriv()(CYCLES[4]))


def test_cycles_at_a_length_count_to_its_first_reading():
    path = CrackPath([0, 100, 200, 300], [1, 2, 2, 4])
    assert [path.cycles_at(a) for a in (1, 1.5, 2, 3)] == approx([0, 50, 100, 250])


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: CrackPath([0, 20, 10], [1, 2, 3]), "reading 3: the cycles are out of order"),
        (lambda: CrackPath([0, 10, 10], [1, 2, 3]), "out of order"),
        (lambda: CrackPath([0, 1, 2], [1, 3, 2], name="B"), "B, reading 3: the crack shrinks"),
        (lambda: CrackPath([0, 1], [-1, 2]), "negative"),
        (lambda: CrackPath([0, 1], [1, np.nan]), "finite"),
        (lambda: CrackPath([0], [1]), "at least two"),
        (lambda: CrackPath([0, 1], [1, 2], stress_ratio=1), "below 1"),
        (lambda: CrackPath([0, 1], [1, 2]).rates("polynomial"), "secant"),
        (lambda: CrackPath([0, 1], [1, 2]).rates("polynomial", points=4), "3, 5, 7 or 9"),
        (lambda: CrackPath([0, 1], [1, 2]).cycles_at(3), "from 1 to 2 mm"),
    ],
)
def test_bad_input(action, message):
    with pytest.raises(InputError, match=message):
        action()
