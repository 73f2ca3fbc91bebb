"""Saved S-N curves: JSON with a format name and a version."""

import dataclasses
import json
from pathlib import Path
from typing import Any

import numpy as np

from fem_fatigue.curves.curve import BasquinCurve, Curve
from fem_fatigue.curves.fitting.results import CurveFit, LivesFit
from fem_fatigue.curves.limit_curve import RandomLimitCurve
from fem_fatigue.curves.rank_curve import MedianRankCurve
from fem_fatigue.curves.scatter_curves import LognormalCurve, WeibullCurve
from fem_fatigue.curves.tabulated import TabulatedCurve
from fem_fatigue.errors import InputError, choice, warn
from fem_fatigue.files.text import read_text
from fem_fatigue.storage import check_version, to_json, write_text

FORMAT = "fem-fatigue curve"
VERSION = 2  # version 1 had no stress_ratio

_KINDS: dict[str, type[Curve]] = {
    "basquin": BasquinCurve,
    "lognormal": LognormalCurve,
    "weibull": WeibullCurve,
    "random-limit": RandomLimitCurve,
    "median-rank": MedianRankCurve,
    "tabulated": TabulatedCurve,
}


def save_curve(curve: Curve | CurveFit, path: str | Path) -> None:
    """Write a curve to a file. For a fit, its intervals, flags and warnings go along."""
    fit = curve if isinstance(curve, CurveFit) else None
    curve = curve.curve if isinstance(curve, CurveFit) else curve
    kind = next((name for name, cls in _KINDS.items() if type(curve) is cls), None)
    if kind is None:
        raise InputError(
            f"A {type(curve).__name__} cannot be saved as an S-N curve. Save a fit of tests at "
            f"several stresses, or a curve of one of these kinds: {', '.join(_KINDS)}."
        )
    record = {"format": FORMAT, "version": VERSION, "kind": kind, "curve": curve}
    write_text(path, to_json(record | ({"fit": fit_record(fit)} if fit else {})) + "\n")


def fit_record(fit: CurveFit | LivesFit) -> dict[str, object]:
    """Return how a fit was made and how sure it is, for JSON."""
    return {
        "model": fit.model,
        "method": fit.method,
        "failures": fit.failures,
        "runouts": fit.runouts,
        "confidence": fit.confidence,
        "intervals": {name: (p.low, p.high) for name, p in fit.parameters.items()},
        "log_likelihood": fit.log_likelihood,
        "converged": fit.converged,
        "at_bound": fit.at_bound,
        "warnings": fit.warnings,
    }


def load_curve(path: str | Path) -> Curve:
    """Read a saved curve, and repeat the warnings that its fit gave."""
    remedy = "Make one with: fem-fatigue fit TESTS --save FILE."
    try:
        record = json.loads(read_text(path, limit=10_000_000), object_pairs_hook=_unique)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path} is not a saved curve: line {error.lineno} is not valid JSON. {remedy}"
        ) from None
    except (RecursionError, KeyError) as error:
        raise InputError(f"{path} is not a saved curve: {error.args[0]}. {remedy}") from None
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise InputError(f'{path} is not a saved curve: it lacks "format": "{FORMAT}". {remedy}')
    check_version(record, FORMAT, VERSION, path)
    try:
        curve = _build(
            _KINDS[choice("curve kind", record.get("kind"), _KINDS)], record.get("curve")
        )
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    fit = record.get("fit")
    if isinstance(fit, dict) and isinstance(fit.get("warnings"), list):
        for message in fit["warnings"]:
            warn(f"When {path} was fitted: {message}")
    return curve


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key, value in pairs:
        if key in record:
            raise KeyError(f"the key {key!r} is given twice")
        record[key] = value
    return record


def _build(cls: type[Curve], values: object) -> Curve:
    if not isinstance(values, dict):
        raise InputError('"curve" must be an object that holds the parameters.')
    fields = {field.name: field for field in dataclasses.fields(cls)}
    for name in values:
        choice("curve parameter", name, fields)
    for name, field in fields.items():
        if field.default is dataclasses.MISSING and name not in values:
            raise InputError(f"The curve lacks its {name}. Add it, or save the fit again.")
    if cls is TabulatedCurve:
        if np.array(values["points"], dtype=object).shape[1:] != (2,):
            raise InputError('"points" must be a list of pairs, [cycles, amplitude].')
        cycles, amplitudes = zip(*values["points"], strict=True)
        ratio = values.get("stress_ratio")
        return TabulatedCurve(cycles=cycles, amplitudes=amplitudes, stress_ratio=ratio)
    return cls(**values)
