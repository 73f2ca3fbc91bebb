"""The published values of N3 for aluminium alloys: Kotyk and Strzelecki, Table 3 and equation 8."""

from dataclasses import dataclass

from fem_fatigue.curves.distributions import Distribution


@dataclass(frozen=True)
class N3Value:
    """Where one notched curve crosses its smooth one. `kf` is the paper's form factor."""

    source: str
    material: str
    cycles: float
    kf: float


N3_ALUMINIUM = (
    N3Value("Strzelecki", "6063-T6", 3.23, 1.6),
    N3Value("Strzelecki", "6063-T6", 4967.75, 2.0),
    N3Value("Strzelecki", "6063-T6", 1988.17, 2.6),
    N3Value("Illg", "2024-T3", 0.25, 2.0),
    N3Value("Illg", "2024-T3", 0.25, 4.0),
    N3Value("Illg", "7075-T6", 6.04, 2.0),
    N3Value("Illg", "7075-T6", 0.25, 4.0),
    N3Value("Papuga et al.", "2124-T851", 3.0, 2.11),
    N3Value("Papuga et al.", "2124-T851", 0.25, 2.19),
    N3Value("Papuga et al.", "2124-T851", 0.25, 2.51),
    N3Value("Papuga et al.", "2124-T852", 226.31, 2.42),
    N3Value("Papuga et al.", "2124-T853", 151.48, 2.89),
    N3Value("Bennett & Weinberg", "2024-T4", 0.25, 1.4),
    N3Value("Bennett & Weinberg", "2024-T4", 0.25, 1.79),
    N3Value("Bennett & Weinberg", "7075-T6", 97.49, 1.4),
    N3Value("Bennett & Weinberg", "7075-T6", 5.02, 1.79),
    N3Value("Bennett & Weinberg", "6061-T6", 0.25, 1.4),
    N3Value("Bennett & Weinberg", "6061-T6", 0.44, 1.79),
    N3Value("Antunes et al.", "7050-T7451", 62.14, 3.14),
    N3Value("Antunes et al.", "7050-T614", 0.25, 3.14),
    N3Value("Chaves et al.", "7075-T6", 207.13, 2.57),
    N3Value("Chaves et al.", "7075-T6", 4557.29, 2.19),
    N3Value("Chaves et al.", "7075-T6", 37.69, 1.78),
    N3Value("Grover et al.", "2024-T3", 1002.37, 2.0),
    N3Value("Grover et al.", "2024-T3", 0.25, 2.8),
    N3Value("Grover et al.", "2024-T3", 234.98, 1.5),
    N3Value("Grover et al.", "2024-T3", 261.53, 2.0),
    N3Value("Grover et al.", "2024-T3", 0.25, 4.0),
    N3Value("Grover et al.", "2024-T3", 0.25, 5.0),
    N3Value("Grover et al.", "2024-T4", 6.69, 2.0),
    N3Value("Grover et al.", "2024-T5", 0.98, 4.0),
    N3Value("Grover et al.", "7075-T6", 5.36, 2.0),
    N3Value("Grover et al.", "7075-T6", 0.58, 2.2),
    N3Value("Grover et al.", "7075-T6", 0.79, 2.4),
    N3Value("Grover et al.", "A02950-T6", 39041.76, 2.0),
    N3Value("Benedetti et al.", "7075-T651", 171.87, 1.53),
    N3Value("Benedetti et al.", "7075-T651", 5.78, 2.33),
)

# The distribution of log10 N3 as published. It is not a maximum of the likelihood.
N3_MIXTURE = Distribution(
    "mixed-weibull",
    {"weight": 0.59, "shape1": 0.39, "scale1": 0.12, "shape2": 2.43, "scale2": 2.66},
)
