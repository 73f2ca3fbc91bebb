PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint benchmark gmsh-libraries

demo: .venv/.base gmsh-libraries
	@$(BIN)/fem-fatigue run examples/gear_shaft.toml --out out/gear_shaft

test: .venv/.dev gmsh-libraries
	$(BIN)/pytest -q -n 2

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: .venv/.benchmark gmsh-libraries
	for script in benchmarks/bench_*.py; do $(BIN)/python $$script || exit 1; done

gmsh-libraries: .venv/.base
	@sh scripts/gmsh-libraries.sh $(BIN)/python

.venv/.base: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/.dev .venv/.benchmark: .venv/.%: .venv/.base
	$(BIN)/pip install --quiet --editable ".[$*]"
	@touch $@
