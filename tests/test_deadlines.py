"""Every command that takes a time limit heeds it, in any thread, and a cap on memory gives an error."""

import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from fractions import Fraction

import pytest
from support import cli, python, write

import boundlab
from boundlab import InputError, TimeLimit
from boundlab.adversaries import shrink
from boundlab.alarms import Alarm
from boundlab.limits import Deadline
from boundlab.proofs.solutions import parametric

ENDLESS = """
import boundlab
def build(k=0):
    while True:
        try:
            sum(range(1000))
        except Exception:
            pass
class Slow(boundlab.Algorithm):
    def __init__(self):
        build()
"""


def spin(*arguments, **keywords):
    while True:
        sum(range(1000))


def in_a_thread(function):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function).result()


@pytest.fixture(params=["main", "another"])
def run(request):
    return in_a_thread if request.param == "another" else lambda function: function()


def test_code_that_never_asks_for_the_time_is_stopped(run):
    with pytest.raises(TimeLimit, match="0.05 s"):
        run(lambda: boundlab.solve(spin, time_limit=0.05))
    assert not any(thread.name == "boundlab alarm" for thread in threading.enumerate())


@pytest.mark.parametrize(("outer", "inner"), [(0.05, 999), (999, 0.05)])
def test_of_two_deadlines_the_one_that_passed_is_named(run, outer, inner):
    def nested():
        with Deadline(outer).interrupting(), Deadline(inner).interrupting():
            spin()

    with pytest.raises(TimeLimit, match="0.05 s"):
        run(nested)


def test_code_that_swallows_the_alarm_gives_no_result(run):
    def half_built():
        with suppress(BaseException):
            spin()
        return boundlab.from_arrays([1])

    with pytest.raises(TimeLimit):
        run(lambda: boundlab.solve(half_built, time_limit=0.2))


def test_an_alarm_that_rings_just_as_the_block_ends_gives_its_own_error(run):
    decided = threading.Event()

    class Late(Alarm):
        def _ring(self):
            decided.set()
            self._ended.wait()
            super()._ring()

    def block():
        with Late(lambda: True, TimeLimit):
            decided.wait()

    with pytest.raises(TimeLimit):
        run(block)


def test_a_limit_holds_within_a_module_that_is_being_imported():
    write(
        "slow.py",
        ENDLESS
        + "try:\n    boundlab.solve(build, time_limit=0.05)\nexcept boundlab.TimeLimit:\n    print(1)",
    )
    assert python("-c", "import slow", timeout=120).out == "1\n"


@pytest.mark.skipif(not hasattr(signal, "SIGALRM"), reason="there is no alarm signal")
def test_a_sleep_is_cut_short_and_the_users_own_alarm_is_left_alone():
    if threading.current_thread() is threading.main_thread():
        with pytest.raises(TimeLimit):
            boundlab.solve(lambda: time.sleep(9999), time_limit=0.05)
        assert signal.getsignal(signal.SIGALRM) == signal.SIG_DFL
    calls = []
    earlier = signal.signal(signal.SIGALRM, own := lambda *arguments: calls.append(1))
    try:
        with pytest.raises(TimeLimit):
            boundlab.solve(spin, time_limit=0.05)
        assert signal.getsignal(signal.SIGALRM) is own and not calls
    finally:
        signal.signal(signal.SIGALRM, earlier)


@pytest.mark.parametrize(
    "command",
    [
        "solve endless.py:build",
        "solve endless.py:build --enclose",
        "verify endless.py:Slow",
        "sweep endless.py:build -p k=1..2 --jobs 1",
        "sweep min-index-forest -p eps=0..1 --piecewise",
        "adversary --graphs forest --edges 12 --max-histories 10000000000000",
    ],
)
def test_a_command_that_would_never_end_exits_with_1(monkeypatch, command):
    write("endless.py", ENDLESS)
    monkeypatch.setattr(parametric, "_basis_functions", spin)
    outcome = cli(*command.split(), "--time-limit", 0.2)
    assert outcome.status == 1 and "no answer within the time limit of 0.2 s" in outcome.err


def test_a_sweep_that_is_refused_at_every_point_is_bad_input():
    assert cli("sweep", "fibonacci", "-p", "m=-2..-1", "--jobs", 1).status == 2
    assert cli("sweep", "fibonacci", "-p", "m=4..5", "--time-limit", 0).status == 2


def test_a_time_limit_ends_a_search_whose_result_is_still_certified():
    bound = boundlab.adversary_for_class("forest", 9, search=9999, time_limit=0.2, jobs=1)
    assert boundlab.check_certificate(bound.certificate()) and not bound.interrupted


def test_a_time_limit_while_shrinking_keeps_the_bound(monkeypatch):
    path = [[("b", "c"), ("a", "b"), ("c", "d")]]
    monkeypatch.setattr(shrink, "_candidates", spin)
    with pytest.warns(UserWarning, match="not shrunk"):
        assert shrink.shrunk(boundlab.adversary(path), shrink.Control(0.05)).value == Fraction(2, 3)


def test_piecewise_on_a_plain_function_asks_for_a_family():
    with pytest.raises(InputError, match="needs a Family that declares eps"):
        boundlab.piecewise(lambda eps: boundlab.from_arrays([eps]), "eps", 0, 1)


GROWING = """
import resource, psutil, boundlab
boundlab.solve(boundlab.from_arrays([1]))
cap = psutil.Process().memory_info().vms + 200 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
def build():
    chain = None
    while True:
        chain = [chain, {}]
try:
    boundlab.solve(build)
except MemoryError as error:
    print(error.__suppress_context__)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_under_a_cap_the_work_stops_while_there_is_memory_left_to_say_so():
    assert python("-c", GROWING, timeout=120)[:2] == (0, "True\n")


MANY_ROWS = """
from sympy import symbols
from boundlab import Family

i, j = symbols("i j")
F = Family("many_rows")
n = F.parameter("n", at_least=1)
x = F.variables("x", (i, 1, n))
F.maximize(x[1])
F.require("pair", x[i] + x[j] <= 1, (i, 1, n), (j, 1, n))
"""


CAPPED_COMMAND = """
import resource, psutil, boundlab.cli
boundlab.solve("fibonacci", {"m": 4})
cap = psutil.Process().memory_info().vms + 70 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
boundlab.cli.main()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_four_million_rows_under_a_small_cap_give_one_line():
    model = write("many_rows.py", MANY_ROWS) + ":F"
    outcome = python("-c", CAPPED_COMMAND, "solve", model, "-p", "n=2000", timeout=300)
    lines = [line for line in outcome.err.splitlines() if not line.startswith("[")]
    assert (outcome.status, lines) == (1, ["error: out of memory"])


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_four_million_rows_in_four_gigabytes_give_an_answer_or_an_error():
    import resource

    outcome = python(
        "-m", "boundlab", "solve", write("many_rows.py", MANY_ROWS) + ":F", "-p", "n=2000",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9, 4 * 10**9)), timeout=1200,
    )  # fmt: skip
    assert outcome.out.startswith("optimal 1/2") or "error: out of memory" in outcome.err


def test_an_alarm_waits_for_a_thread_that_is_being_started(run):
    """Python 3.11 would raise it in the new thread, and the start would then never return."""
    steps = []

    class SlowToStart(threading.Thread):
        def _bootstrap(self):
            time.sleep(0.3)
            steps.append("started")
            super()._bootstrap()

    def starting():
        with Deadline(0.1).interrupting():
            try:
                steps.append("starting")
                SlowToStart().start()
                spin()
            finally:
                steps.append("stopped")

    with pytest.raises(TimeLimit):
        run(starting)
    assert steps[:2] != ["starting", "stopped"]
