"""What a solve hands out has passed the checker in that very form, and reaches the user unspoiled."""

import json
import os

import pytest
from support import ROOT, cli, python, write

import boundlab
from boundlab import LP, InputError, SolverError, check_certificate
from boundlab.model.linear import Constraint
from boundlab.model.lp import FullRows


def up_to_two():
    lp = LP()
    lp.maximize(x := lp.variable("x", upper=2))
    return lp, x


@pytest.mark.usefixtures("_sharing_everything")
@pytest.mark.parametrize("rows_were_read", [False, True])
@pytest.mark.parametrize("name", ["full.json", "full.vipr"])
def test_a_full_form_that_differs_from_the_compact_one_is_not_written(name, rows_were_read):
    lp = boundlab.load(f"{ROOT}/examples/secretary.py:F", {"n": 8})
    wrong = lp.copy().rows | {next(iter(lp.compact_rows)): Constraint({}, None, -1)}
    lp.full_rows = FullRows(lambda: wrong, 1)
    solution = boundlab.solve(lp)
    assert check_certificate(solution.certificate(compact=True))
    if rows_were_read:
        assert solution.lp.rows
    with pytest.raises(SolverError, match="checker rejected the certificate with its sums written out"):
        solution.save(name)
    assert not os.path.exists(name)


def test_a_later_change_to_the_lp_does_not_reach_its_solution():
    lp, x = up_to_two()
    solution = boundlab.solve(lp)
    lp.require("cut", x <= 1)
    assert check_certificate(solution.certificate()).statement == "the maximum is 2"


def test_an_error_beyond_the_range_of_a_double_is_shown():
    model = write("huge.lp", "max\n 1e-30 y\nst\n 1e-400 y <= 1\nend\n")
    found = cli("solve", model, "--solver", "all", "--json").json
    assert any(entry["error"] and entry["error"].endswith("e+370") for entry in found["solvers"])


def test_python_is_told_that_all_solvers_is_an_option_of_the_command():
    with pytest.raises(InputError, match="only the command line"):
        boundlab.solve(up_to_two()[0], solver="all")


def test_what_a_script_prints_from_c_stays_out_of_the_json():
    write("loud.py", "import ctypes, boundlab\nctypes.CDLL(None).puts(b'a log')\nlp = boundlab.LP()\n")
    buffered = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    outcome = python("-m", "boundlab", "solve", "loud.py:lp", "--json", env=buffered)
    assert json.loads(outcome.out)["value"] == "0" and "a log" in outcome.err
