"""The library may be called from threads, and leaves the process as it found it."""

import gc
import os
import signal
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import matplotlib
import mpmath
import psutil
import pytest
import sympy
from support import python, slow, write

import boundlab
from boundlab.check.files import collector_paused
from boundlab.limits import deep_recursion
from boundlab.process_state import recorded_warnings

PRINTING = """
from concurrent.futures import ThreadPoolExecutor
import boundlab
with ThreadPoolExecutor(4) as pool:
    for m in pool.map(lambda m: boundlab.solve("fibonacci", {"m": m}).value and m, range(4, 28)):
        print(m, flush=True)
print("RESULT")
boundlab.solve(lambda: print("chatter") or boundlab.from_arrays([1]))
"""


def state():
    return {
        "streams": (sys.stdout, sys.stderr, os.fstat(1).st_ino, os.fstat(2).st_ino),
        "precisions": (flint.ctx.prec, mpmath.mp.prec),
        "interpreter": (sys.getrecursionlimit(), gc.isenabled(), sys.getprofile(), list(sys.argv)),
        "signals": [signal.getsignal(number) for number in sorted(signal.valid_signals())],
        "warnings": (warnings.showwarning, warnings._showwarnmsg_impl),
        "style": matplotlib.rcParams["text.parse_math"],
        "folder": os.getcwd(),
    }


@pytest.fixture
def _switching_often():
    earlier = sys.getswitchinterval()
    sys.setswitchinterval(1e-4)
    yield
    sys.setswitchinterval(earlier)


def test_all_that_a_program_prints_reaches_its_standard_output():
    outcome = python("-c", PRINTING)
    assert outcome.out.split() == [*map(str, range(4, 28)), "RESULT"] and outcome.err == "chatter\n"


def enclosed(count):
    lp = boundlab.Family("r")
    n, i, x = lp.parameter("n"), sympy.Symbol("i", integer=True), lp.variable("x")
    lp.maximize(x)
    lp.require("cap", sympy.exp(i / n) * x <= 1, (i, 1, n))
    return boundlab.enclose(lp, {"n": count})


def test_enclosures_do_not_disturb_each_others_precision(_switching_often):
    before = state()
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(enclosed, range(100, 420, 20)))
    assert all(
        Fraction("0.36787944117") < one.lower <= one.upper < Fraction("0.36787944118") for one in found
    )
    assert state() == before


@pytest.mark.parametrize("kinds", [3, slow(7)])
def test_many_kinds_of_call_at_once(_switching_often, kinds):
    write("mine.py", "import boundlab\ndef build(k):\n    return boundlab.from_arrays([1], bounds=(k, None))")

    def swept(jobs=1):
        return boundlab.sweep("mine.py:build", {"k": range(1, 9)}, jobs=jobs, time_limit=999)

    calls = [
        (lambda: swept().points[-1].value, 8),
        (lambda: str(swept().guess()), "k"),
        (lambda: boundlab.solve("mine.py:build", {"k": 3}, solver="pulp").value, 3),
        (lambda: boundlab.prove("min-index-degree").limit, Fraction(1, 2)),
        (lambda: boundlab.adversary_for_class("forest", 3).value, Fraction(2, 3)),
        (lambda: swept(jobs=2).points[-1].value, 8),
        (lambda: len(boundlab.plot(swept()).axes), 1),
    ]
    before = state()
    with ThreadPoolExecutor(4) as pool:
        futures = [(pool.submit(call), expected) for call, expected in calls[:kinds] for _ in range(2)]
    assert [future.result() for future, _ in futures] == [expected for _, expected in futures]
    assert state() == before
    assert not [child for child in psutil.Process().children() if "LokyProcess" in str(child.cmdline())]


@pytest.mark.parametrize("change", [deep_recursion, collector_paused, recorded_warnings])
def test_blocks_that_overlap_without_nesting_put_everything_back(change):
    before, entered, may_leave = state(), threading.Event(), threading.Event()

    def other():
        with change():
            entered.set()
            may_leave.wait()
            return sys.getrecursionlimit()

    with ThreadPoolExecutor(1) as pool:
        with change():
            limit, future = sys.getrecursionlimit(), pool.submit(other)
            entered.wait()
        may_leave.set()
    assert future.result() == limit and state() == before
