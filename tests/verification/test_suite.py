import dataclasses
import math

from fem_fatigue.verification import suite
from fem_fatigue.verification.cases import kt
from fem_fatigue.verification.check import Check


def test_every_case_holds_and_is_on_the_validation_page(cli, root, tmp_path):
    found = cli("verify --json --markdown", tmp_path / "page.md").json
    assert found["failed"] == 0
    assert found["passed"] > 90

    def first_cells(page):
        return [
            line.split("|")[1] for line in page.read_text().splitlines() if line.startswith("|")
        ]

    assert first_cells(root / "docs/validation.md") == first_cells(tmp_path / "page.md")


def test_it_fails_when_a_result_is_wrong(cli, monkeypatch):
    def wrong(*arguments, solve=kt.solve, **options):
        result = solve(*arguments, **options)
        return dataclasses.replace(result, kt=result.kt * 1.003)

    monkeypatch.setattr(kt, "solve", wrong)
    monkeypatch.setattr(suite, "_FIRST", ["kt"])
    monkeypatch.setattr(
        suite.pkgutil,
        "iter_modules",
        lambda path, all=suite.pkgutil.iter_modules: (
            [] if path == suite.cases.__path__ else all(path)
        ),
    )
    outcome = cli("verify")
    assert outcome.code == 1
    assert any("cavity" in line and "FAILED" in line for line in outcome.out.splitlines())


def test_a_check_on_nan_fails():
    assert not Check("case", 1, math.nan, 0.1, "source").holds
