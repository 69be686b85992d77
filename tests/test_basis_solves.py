"""The exact solve of a basis, and the ways in which the engine keeps HiGHS from wasting time."""

import random
import time
from pathlib import Path

import numpy as np
import pytest
from flint import fmpz_mat

import boundlab
from boundlab import InputError, TimeLimit
from boundlab.solvers import control, modular, session
from boundlab.solvers.control import Control
from boundlab.solvers.factors import Factors
from boundlab.solvers.lifting import PRIME, short_prime
from boundlab.solvers.refine import Refiner
from boundlab.solvers.session import Session, Status
from boundlab.solvers.system import System
from boundlab.solvers.vertex import Basis, Vertex

KLEIN3 = Path(__file__).parents[2] / "shared" / "lp-files" / "hard" / "klein3.mps.gz"
ENTRIES = [1, 1, -1, -1, 2, -3, 6, 10**30 + 1]


@pytest.fixture(params=["sparse", "dense"])
def elimination(request, monkeypatch):
    if request.param == "dense":
        monkeypatch.setattr(modular, "_DEAR_PIVOT", 4)


def random_matrix(generator, height, width):
    density = generator.choice([0.05, 0.15, 0.5])
    return {
        i: {j: generator.choice(ENTRIES) for j in range(width) if i == j or generator.random() < density}
        for i in range(height)
    }


def rank(matrix, rows, columns):
    return fmpz_mat([[matrix[i].get(j, 0) for j in columns] for i in rows]).rank()


def assert_solves(matrix, right):
    factors = Factors(matrix, Control())
    for transposed, lines in ((False, matrix), (True, modular.transpose(matrix))):
        x, denominator = factors.solve(dict(right), transposed)
        assert denominator > 0 and np.gcd.reduce(np.array([denominator, *x.values()], dtype=object)) == 1
        assert all(type(value) is int and value for value in x.values())
        for i, line in lines.items():
            assert sum(a * x.get(j, 0) for j, a in line.items()) == denominator * right.get(i, 0)


def test_random_systems_are_solved_in_lowest_terms(elimination):
    generator = random.Random(0)
    for size in [*range(1, 25)] * 5:
        matrix = random_matrix(generator, size, size)
        if rank(matrix, range(size), range(size)) == size:
            assert_solves(matrix, {i: generator.choice([0, 0, *ENTRIES]) for i in range(size)})


def test_the_pivots_of_a_singular_matrix_are_a_largest_regular_part(elimination):
    generator = random.Random(1)
    for _ in range(100):
        height, width = generator.randint(3, 14), generator.randint(3, 14)
        matrix = random_matrix(generator, height, width)
        matrix[1] = {j: 2 * a for j, a in matrix[0].items()}
        rows, columns = zip(*Factors(matrix, Control()).pivots)
        assert len(rows) == rank(matrix, rows, columns) == rank(matrix, range(height), range(width))


@pytest.mark.parametrize("prime", [int(PRIME), short_prime(PRIME)], ids=["long", "short"])
def test_a_determinant_that_the_prime_divides(prime, monkeypatch):
    monkeypatch.setattr(modular, "_DEAR_PIVOT", 4 if prime < PRIME else 100)
    rows = [[2, 3, 5], [3, 7, 2], [5, 10, 7 + prime]]
    system = System(boundlab.from_arrays([1, 1, 1], rows, [1, 2, 4]))
    basis = Basis.of(system, np.arange(6) < 3, np.ones(6, dtype=bool))
    vertex = Vertex(system, basis, Control(), regular=True)
    assert vertex.denominator % prime == 0 and not system.times(vertex.primal).any()


def test_only_the_nucleus_is_lifted():
    """A chain leads into a cycle of unit pivots, which leads into another chain."""
    matrix = {i: {i: 1 if 100 <= i < 200 else 3, i - 1: 1} for i in range(1, 300)} | {0: {0: 7}}
    matrix[100][199] = 5
    assert len(Factors(matrix, Control())._nucleus.pivots) <= 1
    assert_solves(matrix, dict.fromkeys(range(0, 300, 7), 1))


@pytest.mark.parametrize("pivot, other", [(10**100, 1), (1, 10**100)], ids=["denominator", "numerator"])
def test_substitution_heeds_the_limits(pivot, other, monkeypatch):
    monkeypatch.setattr(control, "LONGEST", 500)
    matrix = {0: {0: 1}} | {i: {i: pivot, i - 1: other} for i in range(1, 20)}
    with pytest.raises(InputError, match="--time-limit"):
        Factors(matrix, Control()).solve({0: 1})
    factors = Factors(matrix, limited := Control(600))
    monkeypatch.setattr(limited, "_deadline", 0)
    with pytest.raises(TimeLimit):
        factors.solve({0: 1})


def test_one_huge_penalty_does_not_hide_the_other_costs():
    lp = boundlab.from_arrays([-1, -2, -3, 10**9], [[1, 1, 1, -1], [1, 2, 4, -1]], [4, 9])
    system = System(lp)
    assert Vertex(system, Refiner(system, Control()).first_basis(), Control()).is_optimal()


@pytest.mark.parametrize("upper, status", [(1.0, Status.kInfeasible), (3.0, Status.kOptimal)])
def test_a_stalled_run_ends_early_only_if_the_model_is_infeasible(upper, status, monkeypatch):
    def stall(done):
        stalled._pulse.beats = 1
        while not (stalled._pulse.stop or (opinions and upper > 2)):
            time.sleep(0.001)
        stalled.highs.run()
        done.set()

    def run(self, *arguments, **options):
        opinions.append(found := original(self, *arguments, **options))
        return found

    stalled, opinions, original = Session(Control(10)), [], Session.run
    monkeypatch.setattr(session, "_PATIENCE", 0.01)
    monkeypatch.setattr(stalled, "_work", stall)
    monkeypatch.setattr(Session, "run", run)
    one = np.ones(1)
    stalled.load(one, (0 * one, upper * one), (2 * one, 5 * one), np.arange(2), np.arange(1), one)
    assert original(stalled, watched=True) == status == opinions[-1]


@pytest.mark.skipif(not KLEIN3.exists(), reason="the public LP files are absent")
def test_an_lp_on_which_the_dual_simplex_method_stalls():
    assert boundlab.solve(KLEIN3).status == "infeasible"
