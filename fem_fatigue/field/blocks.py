"""Work on long arrays a block of rows at a time, so that what is made on the way stays small."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

ROWS = 20_000


def in_blocks(function: Callable[..., Any], *arrays: Any) -> NDArray[Any]:
    """Return `function(*arrays)`, for a function that treats each row on its own."""
    first = np.asarray(function(*(array[:ROWS] for array in arrays)))
    if len(arrays[0]) <= ROWS:
        return first
    whole = np.empty((len(arrays[0]), *first.shape[1:]), first.dtype)
    whole[:ROWS] = first
    for start in range(ROWS, len(whole), ROWS):
        whole[start : start + ROWS] = function(*(array[start : start + ROWS] for array in arrays))
    return whole
