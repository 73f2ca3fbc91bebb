import math

import pytest

from fem_fatigue.loads.kinds import BENDING, LOADS, ROTARY_BENDING, TENSION, TORSION


def test_sections_are_the_textbooks():
    assert TENSION.ring(10) == pytest.approx(25 * math.pi)
    assert BENDING.ring(10, 5) == pytest.approx(math.pi * 1000 / 32 * (1 - 0.5**4))
    assert TORSION.ring(10) == pytest.approx(2 * ROTARY_BENDING.ring(10))
    assert (TENSION.rectangle(6), BENDING.rectangle(12)) == (6, 24)


@pytest.mark.parametrize("load", LOADS.values())
def test_a_vanishing_cross_hole_leaves_the_circle(load):
    assert load.drilled_circle(10, 1e-9) == pytest.approx(load.ring(10))


def test_only_a_moment_reverses_in_a_mirror():
    signs = {name: [load.mirror_sign(axis) for axis in range(3)] for name, load in LOADS.items()}
    assert list(signs.values()) == [[1, 1, 1], [-1, 1, 1], [-1, 1, 1], [-1, -1, -1]]
