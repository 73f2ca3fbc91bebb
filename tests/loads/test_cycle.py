import pickle

import pytest

from fem_fatigue.errors import InputError
from fem_fatigue.loads.cycle import Cycle
from fem_fatigue.loads.kinds import BENDING, ROTARY_BENDING, TENSION, TORSION


def test_stresses_and_resultants_mix():
    cycle = Cycle.of(bending="120Nm", bending_mean="30MPa", tension_mean="-2kN", torsion=0)
    assert cycle.loads == (TENSION, BENDING)
    assert cycle.nominal(BENDING, 1000) == cycle.nominal(ROTARY_BENDING, 1000) == (120, 30)
    assert cycle.nominal(TENSION, 100) == (0, -20)
    assert cycle.nominal(TORSION, None) == (0, 0)
    assert {pickle.loads(pickle.dumps(cycle))} == {cycle}
    with pytest.raises(InputError, match="needs the net section"):
        cycle.nominal(BENDING, None)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"bending": 50}, "bending=50 has no unit, so it could be a stress or a moment"),
        ({"tension_mean": "50"}, "tension_mean=50 has no unit, .* or a force"),
        ({"tension": "5Nm"}, "unit of moment"),
        ({"torsion": "5kN"}, "unit of force"),
        ({"torsion": "-5Nm"}, "cannot be negative"),
        ({"torque": "5Nm"}, "Unknown load 'torque'"),
    ],
)
def test_doubtful_loads_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        Cycle.of(**given)
