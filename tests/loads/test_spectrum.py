import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from fem_fatigue.loads.spectrum import closed, rainflow_count

HISTORIES = st.lists(st.integers(-9, 9), min_size=2, max_size=30).filter(lambda h: len({*h}) > 1)


def counted(points):
    return {(a, m): n for a, m, n in zip(*rainflow_count(np.array(points, float)), strict=True)}


def repeating(history):
    return counted(closed(np.array(history, float)))


@given(HISTORIES, st.integers(0, 30))
def test_a_history_has_whole_cycles_wherever_it_starts(history, shift):
    found = repeating(history)
    assert found == repeating(np.roll(history, shift))
    assert all(count == round(count) for count in found.values())
    assert max(found)[0] == np.ptp(history) / 2
    travel = abs(np.diff(history + history[:1])).sum()
    assert sum(4 * amplitude * count for (amplitude, _), count in found.items()) == travel


@given(HISTORIES)
def test_its_cycles_are_those_that_one_more_pass_adds(history):
    three, four = counted(history * 3), counted(history * 4)
    added = {cycle: count - three.get(cycle, 0) for cycle, count in four.items()}
    assert {cycle: count for cycle, count in added.items() if count} == repeating(history)
