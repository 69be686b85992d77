PYTHON ?= python3
BIN := .venv/bin

.PHONY: reproduce test lps notebooks benchmark

reproduce: .venv/installed
	$(BIN)/boundlab reproduce

test: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/pytest -q -n 2 --nbmake tests notebooks

lps: .venv/installed
	$(BIN)/python lps/write.py

notebooks: .venv/installed-dev
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/pytest -q --nbmake --overwrite notebooks

benchmark: .venv/installed
	$(BIN)/python benchmarks/solvers.py
	$(BIN)/python benchmarks/runs.py

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/installed
