"""Checks on the lists of numbers that statistics take."""

import numpy as np
from numpy.typing import ArrayLike

from fem_fatigue.arrays import Floats
from fem_fatigue.errors import InputError


def sample(name: str, values: ArrayLike, *, positive: bool = True) -> Floats:
    """Return a copy of the values as a flat array of finite and, by default, positive floats."""
    try:
        array = np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a list of numbers.") from None
    if array.ndim != 1 or not array.size:
        raise InputError(f"{name} must be a flat list with at least one number.")
    bad = ~np.isfinite(array) | ((array <= 0) & positive)
    if bad.any():
        index = int(bad.argmax())
        raise InputError(
            f"{name} must be finite{' and greater than 0' if positive else ''}, but value "
            f"{index + 1} is {array[index]:g}. Correct or remove it."
        )
    return array
