"""`boundlab audit` on notebooks, with IPython and without it."""

import json
import sys
from pathlib import Path

import pytest
from support import cli, write

IMPORT = "from scipy.optimize import linprog\n"
THIRD = "linprog([-1], [[3]], [1])\n"
WRONG = IMPORT + "linprog([-1, 0], [[1, 1e-10]], [1], bounds=[(0, None), (5e9, None)])\n"


@pytest.fixture
def _with_ipython():
    pytest.importorskip("IPython")


@pytest.fixture
def _without_ipython(monkeypatch):
    monkeypatch.setitem(sys.modules, "IPython", None)


@pytest.fixture(params=["_with_ipython", "_without_ipython"])
def _either_way(request):
    request.getfixturevalue(request.param)


def audit(*sources):
    """Audit a notebook whose first cell is text, so that its first code cell is number 2."""
    Path("book").mkdir(exist_ok=True)
    cells = [{"cell_type": "code", "source": source.splitlines(True)} for source in sources]
    text = json.dumps({"cells": [{"cell_type": "markdown", "source": "# Title"}, *cells]})
    return cli("audit", write("book/n.ipynb", text), "--json")


def solves(outcome):
    return [(solve["where"].removeprefix("book/n.ipynb"), solve["value"]) for solve in outcome.json["solves"]]


def test_each_solve_has_its_cell_and_line(_either_way):
    outcome = audit(
        f"%matplotlib inline\n{IMPORT}",
        "from __future__ import annotations",
        "def f(x: Later): pass\nm = (12\n  %5)\ntext = '''\n%time\n'''\nassert '%time' in text",
        "%%time\nfor n in (5, m):\n    r = %time linprog([-1], [[n]], [1])\ndisplay(r.fun)",
        f"\n\n{THIRD}",
    )
    assert outcome.status == 0 and not outcome.json["notes"]
    assert solves(outcome) == [("[5]:3", "-1/5"), ("[5]:3", "-1/2"), ("[6]:3", "-1/3")]


@pytest.mark.parametrize(
    "cell, status, message",
    [
        ("1 / 0", 2, "ZeroDivisionError: division by zero (book/n.ipynb[2], line 1)"),
        ("x =", 2, "book/n.ipynb[2], line 1"),
        ("import sys\nsys.exit(0)", 2, "it exited in book/n.ipynb[2], so the later cells were not run"),
        ("raise KeyboardInterrupt", 130, "it was interrupted"),
    ],
)
def test_a_notebook_that_stops_early_does_not_pass(_either_way, cell, status, message):
    outcome = audit(cell, WRONG)
    assert (outcome.status, solves(outcome)) == (status, []) and message in outcome.err


def test_the_last_cell_may_exit(_either_way):
    assert audit(IMPORT + THIRD, "raise SystemExit", "").status == 0


@pytest.mark.parametrize(
    "cells",
    [
        ["%run exits.py"],
        ["%run defines.py", "n = 5\nassert f() == 1"],
        ["%run sub/main.py\nassert K == 3"],
        ["%%capture out\nprint(1)", "assert out.stdout == '1\\n'"],
        ["import asyncio\nawait asyncio.sleep(0)"],
        ["%%writefile part.py\nk = 5", "name = 'part'\n%run {name}.py\nassert k == 5"],
        ["6 * 7", "assert _ == 42\nlen?"],
    ],
)
def test_magics_work_as_in_ipython(_with_ipython, cells):
    Path("book/sub").mkdir(parents=True)
    write("book/exits.py", "import sys\nsys.exit(0)")
    write("book/defines.py", "n = 1\ndef f(): return n")
    write("book/sub/main.py", "from sibling_of_main import K"), write("book/sub/sibling_of_main.py", "K = 3")
    outcome = audit(*cells, WRONG)
    assert (outcome.status, outcome.json["error"]) == (1, None)
    assert solves(outcome) == [(f"[{len(cells) + 2}]:2", "-1/2")]


@pytest.mark.parametrize("cell", ["%run fails.py", "%%capture\n1 / 0"])
@pytest.mark.parametrize("ending", ["", "raise SystemExit"])
def test_an_error_that_ipython_passes_over_fails_the_audit(_with_ipython, cell, ending):
    Path("book").mkdir()
    write("book/fails.py", "1 / 0")
    outcome = audit(cell, IMPORT + THIRD + ending)
    assert (outcome.status, solves(outcome)) == (2, [("[3]:2", "-1/3")]) and "ZeroDivision" in outcome.err


def test_a_shell_command_runs_and_is_noted(_with_ipython):
    outcome = audit("!echo hello > made.txt")
    assert Path("book/made.txt").exists() and "ran another program" in outcome.json["notes"][0]


@pytest.mark.parametrize(
    "cell",
    ["%run first.py", "%%capture out\nprint(1)", "await f()", "!python solve.py", "%timeit f()", "%cd .."],
)
def test_without_ipython_its_syntax_is_refused_before_anything_runs(_without_ipython, cell):
    outcome = audit("open('ran', 'w').close()", cell)
    assert outcome.status == 2 and "n.ipynb[3], line 1" in outcome.err and "install ipython" in outcome.err
    assert not Path("book/ran").exists()


def test_a_file_that_is_no_notebook():
    outcome = cli("audit", write("text.ipynb", "[1]"))
    assert outcome.status == 2 and "not a Jupyter notebook" in outcome.err


def test_a_cell_of_an_unknown_type_is_not_passed_over():
    outcome = cli("audit", write("n.ipynb", json.dumps({"cells": [{"cell_type": "Code", "source": WRONG}]})))
    assert outcome.status == 2 and "n.ipynb[1]: a cell of the unknown type 'Code'" in outcome.err
