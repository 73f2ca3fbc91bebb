"""Assi (2020): three phases of crack growth in AA2219."""

from collections.abc import Iterator

import numpy as np

from fem_fatigue.cracks.grains import grain_threshold
from fem_fatigue.cracks.regression import fit_power_law
from fem_fatigue.cracks.three_phase import PHASES, ThreePhaseLaw
from fem_fatigue.verification.check import Check

TITLE = "Three-phase crack growth (Assi 2020)"

# By stress range: the three phases' lives, their sum, and the measured life.
_TABLE_15 = {
    400: (1370, 1906, 1127, 4403, 6500),
    360: (6724, 8816, 5473, 21013, 25000),
    320: (39815, 48873, 32028, 120716, 150000),
}
_AMPLITUDES, _LIVES = (200, 180, 160, 140, 120), (6500, 25000, 150000, 370000, 600000)


def checks() -> Iterator[Check]:
    """Yield Table 15, the threshold, the S-N line and the safety factor."""
    law = ThreePhaseLaw.published("AA2219")
    for stress, row in _TABLE_15.items():
        life = law.life(stress)
        ours = life.microstructurally_short, life.physically_short, life.long, life.cycles
        for name, published, value in zip((*PHASES, "all phases"), row[:4], ours, strict=True):
            yield Check(f"life at Δσ = {stress} MPa, {name}", published, value, 0.005, "Table 15")

    threshold = grain_threshold(fatigue_limit=96, grain_size=0.2)
    yield Check("threshold in MPa√m", 1.7, threshold, 0.005, "equation 7")

    line = fit_power_law(np.array(_AMPLITUDES, float), [np.array(_LIVES, float)], "The S-N line")
    a, (b,) = line.coefficient, line.exponents
    yield Check("S-N coefficient, log S on log N", 504.7558, a, 1e-4, "equation 5")
    yield Check("S-N exponent, log S on log N", -0.10228, b, 1e-4, "equation 5")
    yield Check("strength at 1e7 cycles", 97, a * 1e7**b, 0.005, "section 3.1")

    yield Check(
        "measured over calculated life, mean",
        3.2,
        float(np.mean([row[4] / law.life(stress).cycles for stress, row in _TABLE_15.items()])),
        0.005,
        "section 4.3",
        note="The paper's own Table 15 gives 1.48, 1.19 and 1.24, not a safety factor of 3.2.",
        expected=float(np.mean([row[4] / row[3] for row in _TABLE_15.values()])),
    )
