"""`boundlab audit` and `with boundlab.audit():`."""

import builtins
import inspect
import json
import os
import subprocess
import sys
import threading
import time
from fractions import Fraction
from pathlib import Path

import pytest
from scipy.optimize import linprog
from support import cli, python, write

import boundlab
from boundlab.auditing import watching

IMPORT = "from scipy.optimize import linprog\n"
THIRD = "linprog([-1], [[3]], [1])\n"
# HiGHS drops the small coefficient, and so finds -1 where the optimum is -1/2.
WRONG = "linprog([-1, 0], [[1, 1e-10]], [1], bounds=[(0, None), (5e9, None)])\n"


def values(outcome):
    return [solve["value"] for solve in outcome.json["solves"]]


def index():
    return json.loads(Path("kept/audit.json").read_text())


def test_a_script_runs_as_main_with_its_arguments_and_siblings():
    Path("code").mkdir()
    write(
        "code/sibling.py",
        "import highspy\ndef top(n):\n h = highspy.Highs()\n h.maximize(h.addVariable(0, n))\n",
    )
    write(
        "code/main.py",
        "import argparse, os, sys, sibling\n"
        "if __name__ == '__main__':\n"
        "    parser = argparse.ArgumentParser()\n"
        "    parser.add_argument('--out', type=int)\n"
        "    os.chdir('code')\n"
        "    sibling.top(parser.parse_args().out)\n"
        "    print('loaded', sys.modules.keys() & {'pulp', 'scipy', 'cvxpy', 'gurobipy'})\n",
    )
    outcome = python("-m", "boundlab", "audit", "code/main.py", "--json", "--out", "kept", "--", "--out", 7)
    (solve,) = outcome.json["solves"]
    assert outcome.status == 0 and "loaded set()" in outcome.err and "HiGHS" in outcome.err
    assert (solve["where"], solve["value"], solve["reported"]) == ("code/sibling.py:4", "7", 7.0)
    assert boundlab.check_file("kept/solve-0001.json")
    assert json.loads(Path("kept/audit.json").read_text())["solves"] == [solve]


def test_a_wrong_value_is_flagged_after_the_scripts_own_output():
    outcome = cli("audit", write("s.py", f"{IMPORT}print('mine')\n{THIRD}{WRONG}"))
    assert outcome.status == 1 and outcome.out.startswith("mine\nwhere")
    assert "WRONG: solve 2, at s.py:4: the solver said -1.0, but the optimum is -1/2." in outcome.out
    assert "off by 5.0e-1" in outcome.out and cli("audit", "s.py", "--tolerance", 0.5).status == 0


@pytest.mark.parametrize(
    "ending, status, error",
    [
        ("1 / 0", 2, "ZeroDivisionError: division by zero"),
        ("linprog([1], [[1, 2]], [1])", 2, "ValueError: Invalid input for linprog"),
        ("raise SystemExit(3)", 2, "it exited with status 3"),
        ("raise KeyboardInterrupt", 130, "it was interrupted"),
        ("raise SystemExit", 0, ""),
    ],
)
def test_a_failing_script_keeps_what_was_certified(ending, status, error):
    outcome = cli("audit", write("s.py", IMPORT + THIRD + ending), "--json", "--out", "kept")
    assert (outcome.status, values(outcome), outcome.json["ok"]) == (status, ["-1/3"], not status)
    assert error in outcome.err and boundlab.check_file("kept/solve-0001.json")
    assert index() == outcome.json


def test_the_index_is_not_ok_before_the_end():
    show = "print(open('kept/audit.json').read().replace('\\n', ''))\n"
    outcome = cli("audit", write("s.py", IMPORT + show + THIRD + show), "--out", "kept")
    assert [json.loads(line)["ok"] for line in outcome.out.splitlines()[:2]] == [False, False]
    assert index()["ok"] is True


@pytest.mark.parametrize("ending, status", [("os.kill(os.getpid(), 9)", -9), ("os._exit(0)", 2)])
def test_a_program_that_dies_leaves_an_index_that_is_not_ok_and_has_the_wrong_solve(ending, status):
    write("s.py", f"import os\n{IMPORT}{THIRD}{WRONG}{ending}")
    assert python("-m", "boundlab", "audit", "s.py", "--out", "kept").status == status
    assert index()["ok"] is False and [solve["agrees"] for solve in index()["solves"]] == [True, False]


@pytest.mark.parametrize("name", ["audit.json", "solve-0001.json"])
def test_the_audited_script_is_never_overwritten(name):
    outcome = cli("audit", write(name, IMPORT + THIRD), "--out", ".")
    assert outcome.status == 2 and "overwrite the input" in outcome.err
    assert Path(name).read_text() == IMPORT + THIRD


def test_an_audit_that_fails_is_false():
    with boundlab.audit(quiet=True) as right:
        linprog([-1], [[3]], [1])
    with boundlab.audit(quiet=True) as wrong:
        eval(WRONG)
    with pytest.raises(ZeroDivisionError), boundlab.audit("kept", quiet=True) as cut_short:
        raise ZeroDivisionError
    assert [bool(found) for found in (right, wrong, cut_short)] == [True, False, False]
    assert index()["ok"] is False and "ZeroDivisionError" in index()["error"]


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["absent.py"], "No such file"),
        (["broken.py"], "broken.py, line 1"),
        (["model.jl"], "only Python"),
        (["fine.py", "--out", "fine.py"], "it is a file, and a folder is needed"),
        (["fine.py", "--tolerance", "nan"], "tolerance"),
        (["fine.py", "--time-limit", "0"], "time limit"),
    ],
)
def test_bad_input(arguments, message):
    write("broken.py", "x ="), write("fine.py", "")
    outcome = cli("audit", *arguments)
    assert outcome.status == 2 and message in outcome.err


def test_many_solves_are_summarised():
    outcome = cli("audit", write("s.py", f"{IMPORT}for _ in range(100): {THIRD}{WRONG}"))
    assert outcome.status == 1 and len(outcome.out.splitlines()) == 5
    assert "WRONG: solve 101" in outcome.out and "101 solves: 100 in agreement, 1 WRONG." in outcome.out


def test_an_lp_that_is_not_certified_in_time_fails_the_audit():
    outcome = cli("audit", write("s.py", IMPORT + THIRD), "--time-limit", 1e-9)
    assert outcome.status == 1 and "uncertified: solve 1" in outcome.out


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
def test_threads_and_forked_workers_are_audited_and_other_workers_are_noted():
    write(
        "s.py",
        "import multiprocessing as mp, threading, time, highspy\n"
        "def top(n):\n time.sleep(n / 50)\n h = highspy.Highs()\n h.maximize(h.addVariable(0, n))\n"
        "if __name__ == '__main__':\n"
        " for method in ('fork', 'spawn'):\n"
        "  with mp.get_context(method).Pool(1) as pool: pool.map(top, [1, 2])\n"
        " threading.Thread(target=top, args=[3]).start()\n",
    )
    outcome = python("-m", "boundlab", "audit", "s.py", "--json")
    assert sorted(values(outcome)) == ["1", "2", "3"] and "not audited" in outcome.json["notes"][0]


def test_the_block_prints_its_table_and_puts_everything_back(capsys):
    import highspy

    def state():
        python_itself = list(sys.meta_path), builtins.__import__, subprocess.Popen.__init__, os.system
        return linprog.__code__, inspect.signature(linprog), highspy.Highs.run, python_itself

    before = state()
    with pytest.raises(ZeroDivisionError), boundlab.audit() as outer:
        with boundlab.audit(quiet=True) as inner:
            linprog([-1], [[3]], [1])
        linprog([-1], [[7]], [1])
        raise ZeroDivisionError
    linprog([-1], [[9]], [1])
    assert (len(inner.solves), len(outer.solves)) == (1, 2) and state() == before
    assert "-1/7" in capsys.readouterr().out


def test_an_audit_misses_nothing_while_another_thread_is_still_starting_one(monkeypatch):
    from scipy.optimize import linprog

    began, original = threading.Event(), watching.note_what_comes

    def slowly(*arguments):
        began.set()
        time.sleep(0.2)
        original(*arguments)

    def another():
        with boundlab.audit(quiet=True):
            pass

    monkeypatch.setattr(watching, "note_what_comes", slowly)
    (thread := threading.Thread(target=another)).start()
    began.wait()
    with boundlab.audit(quiet=True) as found:
        linprog([-1], A_ub=[[3]], b_ub=[1])
    thread.join()
    assert len(found.solves) == 1


def test_boundlabs_own_solves_are_not_audited():
    lp = boundlab.from_arrays([-1], [[3]], [1])
    with boundlab.audit(quiet=True) as found:
        statuses = {boundlab.solve(lp, solver=name).status for name in ("exact", "highs", "scipy", "pulp")}
    assert statuses == {"optimal"} and not found.solves and "nothing was certified" in str(found)


def test_rounded_fractions_can_be_restored():
    with boundlab.audit(quiet=True) as plain, boundlab.audit(quiet=True, restore_fractions=True) as restored:
        linprog([1], A_eq=[[1], [3]], b_eq=[1 / 3, 1])
    assert not plain.ok and "--restore-fractions" in plain.solves[0].reason
    assert restored.ok and restored.solves[0].value == Fraction(1, 3)
