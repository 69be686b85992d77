import signal
import subprocess
import sys
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from support import cli, python, small_lps

import boundlab
from boundlab import LP, InputError, SolverError, TimeLimit, solve
from boundlab.solvers import exact, refine
from boundlab.solvers.control import Control
from boundlab.solvers.lifting import PRIME
from boundlab.solvers.system import System
from boundlab.solvers.vertex import Basis, Vertex

F = Fraction
VALUES = [
    ("min-index-paths", {}, F(2, 3)),
    *(("min-index-forest", {"eps": e}, min(F(5, 9) + 8 * e / 9, 1)) for e in (F(0), F(1, 7), F(1, 2), F(3))),
    *(("min-index-degree", {"d": d}, F(2 ** (d - 1), 2**d - 1)) for d in (1, 3, 100)),
    *(("min-index-design", {"k": k}, F(1, 2) if k < 3 else F(5, 9)) for k in range(1, 7)),
    *(("fibonacci", {"m": m}, F(c)) for m, c in enumerate(["8/13", "14/23", "3/5", "40/67", "22/37"], 4)),
    ("ocs", {}, F(217186319, 429981696)),
    ("ocs", {"unmatched": (1, 0.5, 0)}, F(5, 9)),
    *(("growing-trees", {"n": n}, F(2, 3) + 2 * (1 - F(-1, 2) ** n) / (9 * n)) for n in (1, 2, 9, 80)),
    *(("half-half", {"levels": k}, F(c)) for k, c in [(1, "2/3"), (2, "11/16"), (3, "367/512")]),
    ("half-half", {"levels": 7}, F(188159, 262144)),
    ("l-greedy", {"k": 6, "L": 2}, F(15, 22)),
    ("l-greedy", {"k": 10, "L": 3}, F(12, 17)),
    *(("departure", {"k": k}, F(k * k - 4 * k + 7, k * k - 3 * k + 6)) for k in range(6, 23, 2)),
    ("departure", {"k": 4}, F(8, 11)),
]


@pytest.mark.parametrize("name, parameters, value", VALUES)
def test_each_family_gives_its_reference_value(name, parameters, value):
    assert solve(name, parameters).value == value


def test_fibonacci_is_exact_where_doubles_are_not():
    up, down = int(sympy.fibonacci(201)), int(sympy.fibonacci(199))
    assert solve("fibonacci", {"m": 200}).value == F(2 * up - 2, 3 * up + down - 4)


def test_ocs_is_exact_where_doubles_are_not():
    """The dual (2/3)^(k+1) on the gain rows gives the optimum without any solver."""
    f = [F(1), F(1)]
    for _ in range(100):
        f.append(f[-1] - f[-2] / 16)
    expected = sum(F(2, 3) ** (k + 1) * (f[k] / 2**k - f[k + 1] / 2 ** (k + 1)) for k in range(101))
    assert solve("ocs", {"kmax": 100}).value == expected < F(49, 97)
    assert solve("ocs", {"kmax": 6}).value < F("0.505") < solve("ocs", {"kmax": 7}).value


@settings(max_examples=150)
@given(small_lps())
def test_an_lp_and_its_dual_agree(lp):
    primal, dual = solve(lp), solve(lp.dual())
    assert primal.value == dual.value
    assert (primal.status, dual.status) != ("unbounded", "unbounded")


def test_the_random_lps_have_all_three_statuses():
    seen = set()
    given(small_lps())(lambda lp: seen.add(solve(lp).status))()
    assert seen == {"optimal", "infeasible", "unbounded"}


@given(small_lps())
def test_exact_pivots_alone_reach_the_same_answer(lp):
    expected = solve(lp)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(refine.Refiner, "first_basis", lambda self: None)
        patch.setattr(refine.Refiner, "improve", lambda self, vertex: None)
        found = solve(lp)
    assert (found.status, found.value) == (expected.status, expected.value)


@pytest.mark.parametrize("power", [12, 60, 400])
def test_statuses_that_doubles_get_wrong(power):
    tiny, lp = F(1, 10**power), LP()
    x, y = lp.variable("x"), lp.variable("y")
    lp.maximize(x)
    lp.require("a", x - y <= 1)
    lp.require("b", (1 + tiny) * y - x <= 0)
    assert solve(lp).value == 1 + 1 / tiny
    lp.require("c", x >= 1 + 1 / tiny + tiny)
    assert solve(lp).status == "infeasible"
    lp.rows.clear()
    lp.maximize(tiny * x - y)
    assert solve(lp).status == "unbounded"


def test_a_coefficient_that_is_the_lifting_prime():
    lp = LP()
    lp.maximize(x := lp.variable("x"))
    lp.require("r", int(PRIME) * x <= 1)
    assert solve(lp).value == F(1, int(PRIME))


def test_a_singular_basis_is_completed_with_slacks():
    system = System(boundlab.from_arrays([1, 1], [[1, 1], [2, 2]], [1, 3]))
    basis = Basis.of_slacks(system)
    vertex = Vertex(system, Basis.of(system, ~basis.basic, basis.at_upper), Control())
    assert vertex.basis.basic.sum() == 2 and not system.times(vertex.primal).any()


@pytest.mark.parametrize("lp", [LP(), boundlab.from_arrays([1], bounds=(2, 1))], ids=["empty", "crossed"])
def test_degenerate_shapes(lp):
    assert solve(lp).status == ("infeasible" if lp.bounds else "optimal")


def test_rows_without_any_entry():
    assert solve(boundlab.from_arrays([1, 1], [[0, 0]], [5], bounds=(0, 1), maximize=True)).value == 2


def test_an_answer_that_fails_the_checker_is_never_returned(monkeypatch):
    monkeypatch.setattr(exact.Vertex, "is_optimal", lambda self: True)
    with pytest.raises(SolverError, match="checker rejected"):
        solve("min-index-degree", {"d": 100})


@pytest.mark.parametrize("solver", ["highs", "scipy", "pulp"])
def test_each_back_end_agrees_with_the_exact_solver(solver):
    rows = [[2, 3, 4, 7], [3, 4, 5, 6], [0, 0, 0, -1]]
    mixed = boundlab.from_arrays([4, 6, 7, 8], rows, [4600, 5000, -400], [[1] * 4], [950], maximize=True)
    mixed.constant = 5
    for lp in (mixed, boundlab.load("ocs"), boundlab.load("min-index-forest").dual()):
        found, expected = solve(lp, solver=solver), solve(lp)
        assert not found.exact and found.value == pytest.approx(expected.value)
        assert found.dual == pytest.approx({name: float(y) for name, y in expected.dual.items()}, abs=1e-7)
    assert solve(boundlab.from_arrays([1], [[1]], [-1]), solver=solver).status == "infeasible"
    assert solve(boundlab.from_arrays([-1], [[-1]], [1]), solver=solver).status == "unbounded"


def test_all_solvers_are_shown_with_their_errors():
    document = cli("solve", "fibonacci", "-p", "m=60", "--solver", "all", "--json").json
    assert document["exact"] and [entry["solver"] for entry in document["solvers"]] == [
        "highs",
        "scipy",
        "pulp",
    ]
    assert all(0 < float(entry["error"]) < 1e-6 for entry in document["solvers"])


def test_a_missing_back_end_is_an_error(monkeypatch):
    with pytest.raises(InputError, match="GUROBI_CMD is not installed"):
        monkeypatch.setenv("PATH", "")
        solve("ocs", solver="pulp:GUROBI_CMD")
    monkeypatch.setitem(sys.modules, "boundlab.solvers.with_scipy", None)
    assert cli("solve", "ocs", "--solver", "all").status == 2


def test_a_time_limit_stops_the_solve():
    with pytest.raises(TimeLimit):
        solve("ocs", {"kmax": 100}, time_limit=1e-4)


def test_an_interrupt_stops_a_long_solve_cleanly(tmp_path):
    command = [sys.executable, "-m", "boundlab", "solve", "half-half", "-p", "levels=400", "--cert", "c.json"]
    restore = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=restore) as process:
        assert " s] " in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert process.stderr.read().strip().endswith("interrupted")
    assert process.returncode == 130 and not list(tmp_path.glob("*c.json*"))


INTERRUPT_HIGHS = """
import os, signal, threading, numpy, scipy.sparse, boundlab
signal.signal(signal.SIGINT, signal.default_int_handler)
random = numpy.random.default_rng(0)
matrix = scipy.sparse.random(4000, 6000, 0.004, random_state=0, data_rvs=lambda n: random.integers(1, 99, n))
lp = boundlab.from_arrays(-random.integers(1, 99, 6000), matrix, [100] * 4000)
try:
    boundlab.solve(lp, progress=lambda _: threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start())
except KeyboardInterrupt:
    print("stopped")
"""


def test_an_interrupt_inside_highs_stops_it_before_the_process_ends():
    assert python("-c", INTERRUPT_HIGHS)[:2] == (0, "stopped\n")
