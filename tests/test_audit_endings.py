"""An audit sees what a program solves after its last line, and gives one verdict however the program ends."""

import os
import signal

import pytest
from support import cli, python, slow, write

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="these programs fork or send POSIX signals")

START = """
import atexit, io, multiprocessing, os, signal, sys, threading, time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
import highspy
forking = multiprocessing.get_context("fork")
def solve(after=0):
    time.sleep(after)
    model = highspy.Highs()
    model.silent()
    model.maximize(model.addVariable(0, 7))
def later():
    time.sleep(0.1)
    threading.Timer(0.1, solve).start()
"""


def audited(ending):
    """In a process of its own, which has no other threads when the program forks."""
    return python("-m", "boundlab", "audit", write("s.py", START + ending), "--json", timeout=120)


def values(outcome):
    return [solve["value"] for solve in outcome.json["solves"]]


@pytest.mark.parametrize(
    "ending",
    [
        "atexit.register(solve)\nsys.exit(0)",
        "atexit.register(solve, 0), atexit.register(later), atexit.unregister(later)",
        "ThreadPoolExecutor().submit(solve, 0.1)",
        "threading.Thread(target=later).start()",
    ],
)
def test_a_solve_after_the_last_line_is_seen(ending):
    assert values(cli("audit", write("s.py", START + ending), "--json")) == ["7"]


def test_processes_that_are_left_running_are_waited_for_and_a_forked_child_gives_no_verdict():
    outcome = audited(
        "if not os.fork():\n    solve()\n    sys.exit(3)\n"
        "assert os.waitstatus_to_exitcode(os.wait()[1]) == 3\n"
        "forking.Process(target=time.sleep, args=[999], daemon=True).start()\n"
        "forking.Process(target=solve, args=[0.4]).start()\n"
        "pool = ProcessPoolExecutor(1, forking)\npool.submit(solve, 0.1)\n"
    )
    assert (outcome.status, values(outcome)) == (0, ["7", "7", "7"])


def test_an_exit_handler_runs_once_and_its_error_fails_the_audit():
    outcome = audited("atexit.register(lambda: print('goodbye') or 1 / 0)")
    assert outcome.status == 2 and "ZeroDivisionError" in outcome.json["error"]
    assert outcome.err.count("goodbye") == 1


def test_a_program_cannot_put_another_in_the_audits_place():
    outcome = audited("solve()\nos.execlp(sys.executable, 'python', '-c', '')")
    assert (outcome.status, values(outcome)) == (2, ["7"]) and "os.exec" in outcome.json["error"]


@pytest.mark.parametrize("handling", ["pass", slow("raise")])
def test_a_terminated_program_does_not_pass_even_if_it_handles_ctrl_c(handling):
    outcome = audited(f"try:\n    signal.raise_signal(15)\nexcept KeyboardInterrupt:\n    {handling}")
    assert (outcome.status, outcome.json["ok"]) == (128 + signal.SIGTERM, False)


@pytest.mark.parametrize(
    "change",
    [
        "sys.stdout = io.TextIOWrapper(sys.stdout.detach())",
        slow("sys.stdout = io.TextIOWrapper(sys.stdout.buffer)"),
        slow("sys.stdout.close()"),
    ],
)
def test_a_script_that_closes_standard_output_takes_no_result_and_no_error_with_it(change):
    write("s.py", f"{START}{change}\nsolve()")
    outcome = python("-m", "boundlab", "audit", "s.py")
    assert outcome.status == 0 and "1 in agreement" in outcome.out
    outcome = python("-m", "boundlab", "solve", "s.py:missing")
    assert outcome.status == 2 and "error: unknown name" in outcome.err
