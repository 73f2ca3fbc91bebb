"""Service loads from files or arrays, and the `estimate_lives` that takes them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

from fem_fatigue.curves.samples import sample
from fem_fatigue.errors import InputError, choice, collect_warnings, positive, warn
from fem_fatigue.fatigue import life
from fem_fatigue.fatigue.materials import Material
from fem_fatigue.fatigue.notched.notch import Constants
from fem_fatigue.loads.spectrum import Spectrum
from fem_fatigue.notch.result import Result

RULES = ("original", "haibach")
KEYWORDS = ("spectrum", "history", "miner", "allowed_damage")
_OF_FILE, _OF_COLUMN = ("sheet", "encoding", "decimal"), ("stress_column", "stress_unit")


def estimate_lives(
    result: Result,
    material: Material | str,
    *,
    amplitude: float | None = None,
    mean: float = 0.0,
    stress_ratio: float | None = None,
    correction: str | None = None,
    roughness: float | None = None,
    reliability: float = 0.5,
    methods: Sequence[str] | str | None = None,
    constants: Mapping[str, Constants] | None = None,
    spectrum: Any = None,
    history: Any = None,
    miner: str | None = None,
    allowed_damage: float | None = None,
) -> dict[str, life.Life]:
    """Return the life by each method, at a nominal amplitude in MPa. "recommended" is the answer.

    The amplitude is by default that of the result, whose own means count too. Otherwise give the
    `mean` stress or the `stress_ratio`. Its `correction` is by default fkm for the recommended
    life, and goodman for the others. `roughness` is Rz in µm. By default every method is tried,
    one that cannot be used says why, and only the answer's warnings are raised. Methods asked for
    by name raise instead. `constants` holds each method's own, under its name.

    A `spectrum` of blocks is a file, a DataFrame, or columns such as {"amplitude": [...],
    "count": [...]}. A `history` is one of those, or an array of stresses. `miner` is "original"
    or "haibach", and the `allowed_damage` is 1 by default.
    """
    with collect_warnings() as warnings:
        lives = life.estimate_lives(
            result,
            material,
            amplitude=amplitude,
            mean=mean,
            stress_ratio=stress_ratio,
            correction=correction,
            roughness=roughness,
            reliability=reliability,
            methods=methods,
            constants=constants,
            spectrum=service_load(spectrum, history, miner, allowed_damage, stress_ratio),
        )
    for message in warnings:  # from here, they point at the caller's line
        warn(message)
    return lives


def service_load(
    spectrum: Any = None,
    history: Any = None,
    miner: str | None = None,
    allowed_damage: float | None = None,
    stress_ratio: float | None = None,
) -> Spectrum | None:
    """Return the spectrum that the options describe. Beside "file", a mapping says how to read."""
    if spectrum is None and history is None:
        if miner is not None or allowed_damage is not None:
            raise InputError("miner and allowed_damage need a spectrum or a history. Give one.")
        return None
    if spectrum is not None and history is not None:
        raise InputError("Give only one of spectrum and history.")
    haibach = miner is not None and choice("form of Miner's rule", miner, RULES) == RULES[1]
    allowed = 1.0 if allowed_damage is None else positive("allowed_damage", allowed_damage)
    if allowed > 1:
        warn(f"An allowed damage of {allowed:g} is above 1, which lengthens the life.")
    name, given = ("spectrum", spectrum) if history is None else ("history", history)
    return replace(_read(name, given, stress_ratio), haibach=haibach, allowed=allowed)


def _read(name: str, given: Any, stress_ratio: float | None) -> Spectrum:
    from fem_fatigue.files.tables import spectra, table

    given, options = {"file": given} if isinstance(given, str | PathLike) else given, {}
    if isinstance(given, Mapping) and "file" in given:
        known = ("file", *_OF_FILE, *_OF_COLUMN, *["stress_kind"] * (name == "spectrum"))
        options = {choice(f"option of a {name}", key, known): given[key] for key in given}
        reading = {key: options.pop(key) for key in _OF_FILE if key in options}
        found = table.read_table(options.pop("file"), **reading)
    elif isinstance(given, Mapping) or hasattr(given, "columns"):
        columns = {
            str(key): sample(f"The {name}'s {key}", given[key], positive=False) for key in given
        }
        found = table.table_of(f"The {name}", columns)
    elif name == "history":
        return spectra.counted_history(sample(name, given, positive=False), "The history")
    else:
        raise InputError(
            'A spectrum is a file, or named columns: {"amplitude": [...], "count": [...]}.'
        )
    if name == "history":
        return spectra.history_in(found, **options)
    return spectra.blocks_in(found, **options, stress_ratio=stress_ratio)
