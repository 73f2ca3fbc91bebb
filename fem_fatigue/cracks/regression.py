"""Power laws fitted to growth rates, by least squares on the logarithms."""

from dataclasses import dataclass

import numpy as np

from fem_fatigue.arrays import Floats
from fem_fatigue.curves.scoring import score
from fem_fatigue.errors import InputError


@dataclass(frozen=True)
class PowerFit:
    """y = coefficient · Π xᵢ^exponentᵢ, and the standard deviation of log10 y about it."""

    coefficient: float
    exponents: tuple[float, ...]
    scatter: float


def fit_power_law(y: Floats, variables: list[Floats], what: str) -> PowerFit:
    """Regress log y on the logarithms of the variables. `what` names the law in messages."""
    design = np.column_stack([np.ones(len(y)), *map(np.log10, variables)])
    constants = design.shape[1]
    if len(y) <= constants or np.linalg.matrix_rank(design, rtol=1e-9) < constants:
        raise InputError(
            f"{what} needs at least {constants + 1} growth rates, at different crack lengths, "
            f"but has {len(y)}. Add readings."
        )
    solution = np.linalg.lstsq(design, np.log10(y))[0]
    if abs(solution[0]) > 250:
        raise InputError(
            f"{what} cannot be fitted: the stresses or lengths differ too little for their "
            "scatter. Add readings over a wider range."
        )
    scatter = score(y, 10 ** (design @ solution)).std_log_error
    return PowerFit(float(10 ** solution[0]), tuple(solution[1:].tolist()), scatter)
