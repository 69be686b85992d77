PYTHON ?= python3
NEWEST_PYTHON ?= python3.13
BIN := .venv/bin
QUICK_NOTEBOOKS := $(filter-out notebooks/1-%,$(wildcard notebooks/*.ipynb))

.PHONY: reproduce test test-slow test-lowest test-newest lps notebooks benchmark

reproduce: .venv/installed
	$(BIN)/boundlab reproduce

test: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/pytest -q -n 2 --dist worksteal -m "not slow" --nbmake tests $(QUICK_NOTEBOOKS)

# What `test` leaves out to stay quick: the notebook and the tests that repeat the papers' long computations.
test-slow: .venv/installed-dev
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/pytest -q -n 2 -m slow tests
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/pytest -q -n 2 --nbmake notebooks

# The tests again, with each dependency at the lowest version that pyproject.toml allows.
test-lowest: .venv/installed-dev
	$(PYTHON) -m venv .venv-lowest
	$(BIN)/python tests/lowest_versions.py > .venv-lowest/pins.txt
	.venv-lowest/bin/python -m pip install --quiet --editable ".[dev]" --constraint .venv-lowest/pins.txt
	PATH="$(CURDIR)/.venv-lowest/bin:$$PATH" .venv-lowest/bin/pytest -q -n 2 tests

# And with Python 3.13 and PuLP 4.
test-newest:
	$(NEWEST_PYTHON) -m venv .venv-newest
	.venv-newest/bin/python -m pip install --quiet --editable ".[dev]" "pulp>=4"
	PATH="$(CURDIR)/.venv-newest/bin:$$PATH" .venv-newest/bin/pytest -q -n 2 tests

lps: .venv/installed
	$(BIN)/python lps/write.py

notebooks: .venv/installed-dev
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/pytest -q --nbmake --overwrite notebooks

benchmark: .venv/installed
	$(BIN)/python benchmarks/solvers.py
	$(BIN)/python benchmarks/runs.py
	$(BIN)/python benchmarks/large.py

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/installed
