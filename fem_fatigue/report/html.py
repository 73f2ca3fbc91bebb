"""The report: one HTML file with its figures inside it."""

import base64
import io
from collections.abc import Callable
from importlib.resources import files
from typing import Any

import jinja2
import matplotlib
from matplotlib.figure import Figure

from fem_fatigue.display import life_text, three_digits
from fem_fatigue.errors import InputError, collect_warnings
from fem_fatigue.report import field_plots, wording
from fem_fatigue.report.assumptions import assumptions
from fem_fatigue.report.drawing import plot_specimen
from fem_fatigue.report.life_plots import plot_lives
from fem_fatigue.report.sn_plots import plot_predictions, plot_sn
from fem_fatigue.report.study_plots import plot_design, plot_kt_chart
from fem_fatigue.storage import to_json
from fem_fatigue.study.run import Outcome
from fem_fatigue.study.sweeps.sweep import as_frame

_HALF, _WIDE = (4.6, 3.2), (8.0, 4.2)


def report_html(outcome: Outcome) -> str:
    """Return the report. Every piece of a user's text in it is escaped."""
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(
        describe=wording.describe,
        plus_minus=wording.plus_minus,
        cross_check=wording.cross_check_text,
        independent=wording.independent,
        life=life_text,
        band=wording.band_text,
        answer_rows=wording.answer_rows,
        hot_spot_rows=wording.hot_spot_rows,
        point=wording.point_text,
        three=three_digits,
        value=_value,
    )
    template = files(__package__).joinpath("report.html.jinja").read_text(encoding="utf-8")
    study = outcome.study
    with collect_warnings(), matplotlib.rc_context({"font.size": 9}):  # the record has them all
        return environment.from_string(template).render(
            record=outcome.record,
            study=study,
            hot_spot_header=wording.hot_spot_header,
            analysis=study.analysis,
            assumptions=assumptions(outcome),
            inputs=to_json(study.inputs, ascii_only=False),
            figures=_figures(outcome),
        )


def _value(value: object) -> str:
    if isinstance(value, dict) and "shape" in value and "dimensions" in value:
        return wording.describe(value)
    if isinstance(value, dict):
        return ", ".join(
            f"{key} = {_value(item)}" for key, item in value.items() if item is not None
        )
    if isinstance(value, list | tuple):
        return " to ".join(map(_value, value))
    return "-" if value is None else f"{value:.5g}" if isinstance(value, float) else str(value)


def _figures(outcome: Outcome) -> dict[str, Any]:
    study, level = outcome.study, outcome.study.analysis.level
    reliability, specimens = study.analysis.reliability, {}
    for name, part in outcome.parts.items():
        result, tests = part.result, study.parts[name].tests
        observed = None if tests is None else tests.cycles[~tests.runouts]
        specimens[name] = {
            "drawing": _image((8.0, 2.8), plot_specimen, result),
            "stress": _image(_HALF, field_plots.plot_stress, result, level=level),
            "depth": _image(_HALF, field_plots.plot_depth_profile, result),
            "convergence": _image(_HALF, field_plots.plot_convergence, result),
            "formulas": _image(_HALF, field_plots.plot_formulas, result),
            "thickness": _image(_HALF, field_plots.plot_through_thickness, result),
            "lives": part.lives
            and _image(_WIDE, plot_lives, part.lives, reliability=reliability, tests=tests),
            "predictions": part.predicted
            and _image((5.6, 4.8), plot_predictions, observed, part.predicted),
        }
    curve = study.analysis.material and study.analysis.material.curve
    band = 0.9 if reliability == 0.5 else reliability
    sweeps = {s["name"]: as_frame(s["rows"], s["columns"]) for s in outcome.record["sweeps"]}
    return {
        "specimens": specimens,
        "material": curve
        and _image(_WIDE, plot_sn, curve, tests=study.fit and study.fit.tests, reliability=band),
        "designs": {
            name: _image(_HALF, plot_design, found) for name, found in outcome.designs.items()
        },
        "sweeps": {name: _image(_WIDE, plot_kt_chart, table) for name, table in sweeps.items()},
    }


def _image(
    size: tuple[float, float], plot: Callable[..., object], *what: object, **options: object
) -> str | None:
    """Return a figure as a data address, or None if it has nothing to show."""
    figure, svg = Figure(figsize=size, layout="constrained"), io.BytesIO()
    try:
        plot(*what, ax=figure.add_subplot(), **options)
    except InputError:
        return None
    figure.savefig(
        svg,
        format="svg",
        dpi=200,
        bbox_inches="tight",
        metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]),
    )
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()
