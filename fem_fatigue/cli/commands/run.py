"""fem-fatigue run: a study file in, results and a report out."""

from pathlib import Path
from typing import Annotated

import typer

from fem_fatigue.cli.output import JsonFlag, flush_warnings, print_json
from fem_fatigue.cli.result_tables import print_answer, print_design, print_kt, print_lives


def command(
    study: Annotated[Path, typer.Argument(metavar="STUDY.toml", help="The study file.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="For the results.  [default: STUDY-results]")
    ] = None,
    jobs: Annotated[int | None, typer.Option(help="For sweeps.  [default: all cores]")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Of Dask.")] = None,
    json: JsonFlag = False,
) -> None:
    """Run a study file, and write results.json and report.html."""
    from fem_fatigue.report.study import run_study

    out = out or Path(f"{study.stem}-results")
    results = run_study(study, out, jobs=jobs, client=scheduler)
    report = (out / "report.html").resolve()
    if json:
        print_json(results | {"report": report})
        return
    for record in results["specimens"]:
        if "methods" in record:
            print_answer(record, f"{record['name']}: ")
        print_kt(record, f"{record['name']}: ")
        if "methods" in record:
            print_lives(record, results["inputs"].get("life", {}).get("cycles"))
    for record in results["designs"]:
        print_design(record, f"{record['name']}: ")
    for record in results["sweeps"]:
        print(f"{record['name']}: {len(record['rows']):,} cases in {out / record['file']}\n")
    flush_warnings()
    print(f"Report: {report}")
