"""Each part of a study against its requirement, from the stored results alone."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fem_fatigue.display import life_text, three_digits
from fem_fatigue.report.wording import band_text, plus_minus
from fem_fatigue.standards.verdict import safety_text

Record = Mapping[str, Any]
PASS, FAIL, UNASKED = "PASS", "FAIL", "no requirement"


@dataclass(frozen=True)
class Row:
    """A part's verdict in a `word`. A `doubt` is something that a pass must not hide."""

    part: Record
    word: str
    requirement: str
    result: str
    detail: str = ""
    doubt: str = ""

    @property
    def verdict(self) -> str:
        """The word, which never goes without a failure to converge."""
        return self.word + ", NOT CONVERGED" * (not self.part["converged"])


def verdicts(results: Record) -> list[Row]:
    """Return a row for each check, specimen and design."""
    kinds = {"checks": _check, "specimens": _specimen, "designs": _design}
    return [row(part) for key, row in kinds.items() for part in results.get(key, ())]


def _check(part: Record) -> Row:
    return Row(
        part,
        PASS if part["passes"] else FAIL,
        f"safety factor {part['required']:g}",
        safety_text(part),
        part["basis"],
        "" if part["converged"] else "Kt was raised by its estimated error.",
    )


def _specimen(part: Record) -> Row:
    if "methods" not in part:
        return Row(part, UNASKED, "", f"Kt = {plus_minus(part)}")
    cycles, required = part["cycles"], part.get("required_cycles")
    life = math.inf if cycles is None else cycles
    # Three digits could round a miss up to the requirement.
    close = required and life < required and life_text(life) == life_text(required)
    result = f"{math.floor(life):,} cycles" if close else f"{life_text(life)} cycles"
    result = "infinite life" if math.isinf(life) else result
    detail = [f"at {100 * part['reliability']:g} % reliability"]
    if (low := part.get("cycles_low")) is not None:
        detail.append(f"90 % band {band_text(part)}")
    if "repeats" in part:
        detail.append(f"{life_text(part['repeats'])} passes of the spectrum")
    elif (at := part.get("strength")) and at["amplitude"]:
        detail.append(
            f"strength for {life_text(at['cycles'])} cycles {three_digits(at['amplitude'])} MPa, "
            f"against {three_digits(part['nominal_stress'])} MPa"
        )
    if not required:
        return Row(part, UNASKED, "", result, "; ".join(detail))
    word, doubt = PASS if part["passes"] else FAIL if life < required else "NOT PROVED", ""
    if word == PASS and low is None:
        doubt = "This is not the recommended life, and it has no band."
    elif word == PASS and low is not None and low < required:
        doubt = "The low end of the band misses the requirement."
    return Row(part, word, f"{required:,.10g} cycles", result, "; ".join(detail), doubt)


def _design(part: Record) -> Row:
    kt, cycles, vary = part["target_kt"], part["target_cycles"], part["vary"]
    target = f"Kt = {kt:g}" if kt else f"{cycles:,.10g} cycles" if cycles else ""
    how = "meets the target" if part["reached"] else "is the nearest, and does not reach the target"
    exact = f"{vary} = {part['value']:.5g} {how}"
    if part.get("to_draw") is not None:
        return Row(part, PASS, target, f"draw {vary} = {part['to_draw']:g}", exact)
    if "to_draw" in part:
        return Row(part, FAIL, target, f"no {vary} to draw meets the target", exact)
    word = FAIL if not part["reached"] else "NOMINAL SIZE ONLY" if part["worst_case"] else PASS
    return Row(part, word, target, exact)
