"""Kotyk and Strzelecki: the distribution of N3 for aluminium alloys."""

from collections.abc import Iterator

from fem_fatigue.curves.distributions import Distribution
from fem_fatigue.fatigue.n3 import fit_n3
from fem_fatigue.fatigue.n3_data import N3_ALUMINIUM, N3_MIXTURE
from fem_fatigue.verification.check import Check

TITLE = "Kotyk and Strzelecki: the distribution of N3"

_TABLE_4 = {
    "weibull": {"shape": 0.42, "scale": 0.53},
    "lognormal": {"mu": -2.07, "sigma": 3.03},
    "gamma": {"shape": 0.31, "scale": 3.68},
}


def checks() -> Iterator[Check]:
    """Yield Table 4, fitted again to Table 3, and equation 8's second component."""
    values = [value.cycles for value in N3_ALUMINIUM]
    for model, published in _TABLE_4.items():
        ours = fit_n3(values, model=model, censor=False).distribution.parameters
        for name, value in published.items():
            yield Check(
                f"log10 N3, {model} {name}",
                value,
                ours[name],
                0.005 / abs(value),  # half of the last printed digit
                "Kotyk and Strzelecki, Table 4",
                note="The paper omits how it treats N3 below 1. A floor of 1.01 is inferred.",
                inferred=True,
            )
    mixture = N3_MIXTURE.parameters
    second = Distribution("weibull", {"shape": mixture["shape2"], "scale": mixture["scale2"]})
    source = "Kotyk and Strzelecki, equation 8"
    yield Check("Second component: median, cycles", 194, 10 ** second.quantile(0.5), 3e-3, source)
    yield Check(
        "Second component: 10^mean, cycles",
        403,
        10**second.mean,
        3e-3,
        source,
        note="The mean of log10 N3 is 2.66 Γ(1 + 1/2.43) = 2.359, which is 228 cycles, not 403.",
        expected=228,
    )
