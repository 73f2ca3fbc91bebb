"""The notched estimators: Kotyk's line, and all of them against a handbook's tests."""

from collections.abc import Iterator

from fem_fatigue.errors import InputError
from fem_fatigue.fatigue.handbook import KT_2
from fem_fatigue.fatigue.life import notched_curve
from fem_fatigue.fatigue.materials import material
from fem_fatigue.fatigue.notched.methods import METHODS
from fem_fatigue.notch.solve import solve
from fem_fatigue.specimens.shapes import FlatNotch
from fem_fatigue.verification.check import Check

TITLE = "Notched S-N curves"
_LIVES = (1e4, 1e5, 1e6, 1e7)


def checks() -> Iterator[Check]:
    """Draw Kotyk and Strzelecki's line for their sharper specimen."""
    alloy = material("AA2519-T62", fatigue_strength=140)
    curve = notched_curve(solve(FlatNotch(D=10, d=5, r=1)), alloy, "kotyk")
    note = "Equation 10 with the paper's Kt = 2.28 and an estimated Z = 140 MPa; our Kt is 2.29."
    slope = -float(curve.constants["slope"])
    yield Check("Slope for r = 1", 4.389, slope, 5e-3, "Kotyk and Strzelecki", note, inferred=True)


def comparison() -> str:
    """Return, as Markdown, each estimator's error on curves that it was not given."""
    result = solve(FlatNotch(D=57.15, d=38.1, r=9.65))
    lines = [
        "Each method is given the smooth curve and tensile properties of MIL-HDBK-5J, and predicts "
        "the handbook's fully reversed curve for Kt = 2. A cell is the error in strength and, in "
        "brackets, the predicted life over the handbook's. **Bold errors are unsafe.** These are "
        "measurements, and no pass mark applies.",
        "",
        "The coefficients are at second hand, and the specimen is assumed: an edge-notched sheet "
        f"with D = 57.15 and d = 38.1 mm, whose r = 9.65 mm gives Kt = {result.kt:.2f}. The "
        "critical-distance methods need a notched curve, and weakest link needs the smooth "
        "tests' scatter, so neither applies.",
        "",
        "| Alloy | Method | "
        + " | ".join(f"{cycles:.0e} cycles".replace("e+0", "e") for cycles in _LIVES)
        + " |",
        "|---|---|" + "---|" * len(_LIVES),
    ]
    for alloy, tested in KT_2.items():
        for method in METHODS:
            try:
                curve = notched_curve(result, alloy, method)
            except InputError:
                continue
            cells = []
            for cycles in _LIVES:
                error = curve.strength(cycles) / tested.strength(cycles) - 1
                life = float(f"{curve.cycles(tested.strength(cycles)) / cycles:.2g}")
                cell = f"{error:+.0%} (×{life:g})"
                cells.append(f"**{cell}**" if error > 0 else cell)
            lines.append(f"| {alloy} | {method} | {' | '.join(cells)} |")
    return "\n".join(lines)
