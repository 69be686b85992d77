"""An audit names the libraries and the processes that it could not watch."""

import pytest
from support import cli, python, slow, write


def notes(source):
    outcome = cli("audit", write("s.py", source), "--json")
    assert outcome.status == 0, outcome.err
    return outcome.json["notes"]


@pytest.mark.parametrize(
    "use", ["import scs", "def f():\n from scs import solve\nf()", "importlib.import_module('scs')"]
)
def test_a_library_is_named_even_if_another_has_loaded_it(use):
    pytest.importorskip("cvxpy"), pytest.importorskip("scs")
    (note,) = notes(f"import cvxpy, importlib\n{use}")
    assert "imported scs, which is not watched" in note


@pytest.mark.parametrize("afresh", [False, slow(True)])
def test_what_watched_libraries_import_or_run_is_not_named(afresh):
    pytest.importorskip("cvxpy")
    write(
        "s.py",
        "import cvxpy as cp, pulp, sympy\n"
        "try: import no_such_solver, xpress.no_such_part\n"
        "except ImportError: pass\n"
        "x = cp.Variable()\n"
        "cp.Problem(cp.Maximize(x), [2 * x <= 1]).solve()\n"
        "pulp.listSolvers(onlyAvailable=True)\n",
    )
    command = ("audit", "s.py", "--json")
    found = (python("-m", "boundlab", *command) if afresh else cli(*command)).json
    assert (found["ok"], len(found["solves"]), found["notes"]) == (True, 1, [])


def test_sympys_solver_is_named_once_it_is_called():
    (note,) = notes("from sympy.solvers.simplex import linprog\nlinprog([-1], [[2]], [1])")
    assert "linprog of sympy is not watched" in note


@pytest.mark.parametrize(
    "call",
    [
        "subprocess.run('exit', shell=True)",
        "os.system('exit')",
        "os.waitpid(os.posix_spawnp('true', ['true'], os.environ), 0)",
    ],
)
def test_another_program_is_noted(call):
    (note,) = notes(f"import os, subprocess\n{call}")
    assert "ran another program" in note


def test_a_block_names_what_was_imported_before_it():
    write("ortools.py", "class Solver: pass"), write("mosek.py", "")
    write(
        "s.py",
        "import boundlab\nfrom ortools import Solver\n"
        "def main():\n import mosek\n with boundlab.audit(): pass\nmain()",
    )
    printed = python("s.py").out
    assert "imported mosek" in printed and "imported ortools" in printed


@pytest.mark.parametrize(("works", "noted"), [("spawn, spawn, int", "1 1 0"), slow("reuse, reuse", "1 1")])
def test_every_audit_notes_its_workers(works, noted):
    write(
        "s.py",
        "import boundlab, multiprocessing\n"
        "def spawn():\n with multiprocessing.get_context('spawn').Pool(1) as pool: pool.map(abs, [1])\n"
        "def reuse():\n import joblib\n joblib.Parallel(2)(joblib.delayed(abs)(k) for k in range(2))\n"
        "if __name__ == '__main__':\n"
        f" for work in ({works}):\n"
        "  with boundlab.audit(quiet=True) as found: work()\n"
        "  print(sum('Workers' in note for note in found.notes))\n",
    )
    assert python("s.py").out.split() == noted.split()


def test_pyomo_which_has_an_import_finder_of_its_own():
    pytest.importorskip("pyomo"), pytest.importorskip("gurobipy")
    write(
        "s.py",
        "import pyomo.environ as p\n"
        "m = p.ConcreteModel()\n"
        "m.x = p.Var(within=p.NonNegativeReals)\n"
        "m.o = p.Objective(expr=m.x + 1, sense=p.maximize)\n"
        "m.c = p.Constraint(expr=3 * m.x <= 1)\n"
        "p.SolverFactory('gurobi_direct').solve(m)\n",
    )
    found = python("-m", "boundlab", "audit", "s.py", "--json").json
    assert found["ok"] and [solve["value"] for solve in found["solves"]] == ["4/3"]
    assert "imported pyomo" in found["notes"][0]
