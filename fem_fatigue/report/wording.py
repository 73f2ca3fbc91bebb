"""How results are put into words, in the terminal and in the report alike."""

import math
from collections.abc import Mapping, Sequence
from typing import Any


def describe(record: Mapping[str, Any]) -> str:
    """Return a specimen as it is typed on the command line."""
    return " ".join([record["shape"], *(f"{k}={v:.6g}" for k, v in record["dimensions"].items())])


def plus_minus(record: Mapping[str, Any]) -> str:
    """Return Kt with its estimated error, rounded up to one digit."""
    error = record["kt"] * record["kt_error"]
    digits = max(-math.floor(math.log10(error)), 0)
    text = f"{record['kt']:.{digits}f} ± {math.ceil(error * 10**digits) / 10**digits:.{digits}f}"
    return text if record["converged"] else f"{text} NOT CONVERGED"


def cross_check_text(second: Mapping[str, Any]) -> tuple[str, str]:
    """Return the cross-check's Kt with its error, and its difference with the verdict."""
    verdict = "agrees" if second["agrees"] else "DOES NOT CONFIRM Kt"
    return plus_minus({**second, "converged": True}), f"{second['difference']:+.3%}, {verdict}"


def independent(formulas: Mapping[str, Any]) -> dict[str, Any]:
    """Return the formulas that can check a Kt. Noda's cannot, as it is fitted to our solver."""
    return {name: formula for name, formula in formulas.items() if name != "noda"}


def life_text(cycles: float | None) -> str:
    """Return a life to three digits, more than any method can promise. None is infinite."""
    if cycles is None or math.isinf(cycles):
        return "infinite"
    return f"{float(f'{cycles:.3g}'):,.0f}" if 100 <= cycles < 1e10 else f"{cycles:.3g}"


def point_text(point: Sequence[float]) -> str:
    """Return a point's coordinates, without the noise around zero."""
    noise = 1e-9 * max(map(abs, point))
    return ", ".join(
        f"{n}={x * (abs(x) > noise) + 0.0:.4g}" for n, x in zip("xyz", point, strict=True)
    )


def three_digits(value: float | None) -> str:
    """Return a number to three significant digits, or a dash for none."""
    return "-" if value is None else f"{float(f'{value:.3g}'):,.10g}"
