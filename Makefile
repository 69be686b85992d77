PYTHON ?= python3
NEWEST_PYTHON ?= python3.13
BIN := .venv/bin

.PHONY: reproduce test coq test-slow test-lowest test-newest lps notebooks benchmark

reproduce: .venv/installed
	$(BIN)/boundlab reproduce

# Many tests start boundlab afresh, which is slow without bytecode.
test: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python -m compileall -q boundlab
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/pytest -q -n 2 --dist worksteal -m "not slow and not coq" tests

# Export the papers' proofs, the gallery's and those of random families, and let Coq compile each.
coq: .venv/installed-dev
	@command -v coqc > /dev/null || { echo "make coq needs coqc, from Coq 8.16 or later, or from Rocq with its \
	standard library. On Debian or Ubuntu run 'apt-get install coq'." >&2; exit 1; }
	coqc --version
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/pytest -q -n 2 --dist worksteal -m "coq and not slow" tests/coq

# What `test` and `coq` leave out to stay quick: the notebooks, and the longer twins of quick tests.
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
	$(BIN)/python benchmarks/coq.py

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/installed
