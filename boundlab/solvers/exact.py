"""The exact engine: optimal, infeasible or unbounded, each with its certificate."""

import numbers
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple

from gmpy2 import mpq, mpz

from ..check.numbers import Number
from ..model.linear import Constraint
from ..model.lp import LP, Bounds, fresh_name
from .control import Control
from .pivots import pivot_to_optimum
from .refine import Refiner
from .solution import Solution
from .system import Array, System, integers
from .vertex import Basis, Vertex

_ZERO = Fraction(0)
_RESTARTS = 12


@numbers.Rational.register
class _LowestTerms(NamedTuple):
    """Fraction copies a Rational as it is, which spares Python's quadratic gcd after GMP's fast one."""

    numerator: int
    denominator: int


def _fraction(top: int, bottom: int) -> Fraction:
    if not top:
        return _ZERO
    value = mpq(top, bottom)
    return Fraction(_LowestTerms(int(value.numerator), int(value.denominator)))  # type: ignore[call-overload]


def _fractions(tops: Array, bottom: int) -> list[Fraction]:
    """Large solutions repeat their values, and each distinct one costs a gcd."""
    return list(map(cache(partial(_fraction, bottom=mpz(bottom))), tops))


def optimal_vertex(lp: LP, control: Control, known_to_exist: bool) -> Vertex | None:
    """An optimal basis. Unless one is known to exist, None as soon as doubles cannot find it."""
    system = System(lp, control)
    refiner = Refiner(system, control)
    basis = refiner.first_basis()
    if basis is None and not known_to_exist:
        return None
    basis = basis or Basis.of_slacks(system)
    for _ in range(_RESTARTS):
        control.report("solving the basis exactly")
        vertex = Vertex(system, basis, control)
        if vertex.is_optimal():
            return vertex
        if (basis := refiner.improve(vertex)) is None:
            break
    return pivot_to_optimum(vertex, control) if known_to_exist else None


def _read_solution(lp: LP, vertex: Vertex) -> Solution:
    system, (reduced, dual_denominator) = vertex.system, vertex.dual
    bottom = vertex.denominator * system.bound_scale
    primal = dict(zip(lp.bounds, _fractions(vertex.primal[: system.n], bottom)))
    tops = integers(system.row_scales) * system.sign * reduced[system.n :]
    dual = dict(zip(lp.rows, _fractions(tops, dual_denominator * system.cost_scale)))
    value = _fraction(system.sign * system.cost.dot(vertex.primal), bottom * system.cost_scale)
    return Solution(lp, "optimal", value + lp.constant, primal, dual)


def _optimum(lp: LP, control: Control) -> Solution:
    vertex = optimal_vertex(lp, control, known_to_exist=True)
    assert vertex is not None
    return _read_solution(lp, vertex)


def least_violation_lp(lp: LP) -> LP:
    """Maximise minus the rows' total violation. Its duals are Farkas multipliers if that is negative."""
    elastic = LP(lp.name)
    elastic.bounds = dict(lp.bounds)
    for name, row in lp.rows.items():
        terms = dict(row.terms)
        for side, sign in ((row.lower, 1), (row.upper, -1)):
            if side is not None:
                slack = fresh_name(f"violation_{len(elastic.bounds)}", elastic.bounds)
                elastic.bounds[slack], elastic.objective[slack], terms[slack] = (0, None), -1, sign
        elastic.rows[name] = Constraint(terms, row.lower, row.upper)
    return elastic


def best_ray_lp(lp: LP) -> LP:
    """Optimise over the directions that meet no bound, within the unit box."""

    def cone(lower: Number | None, upper: Number | None, reach: int | None) -> Bounds:
        return (reach and -reach) if lower is None else 0, reach if upper is None else 0

    rays = LP(lp.name)
    rays.sense, rays.objective = lp.sense, lp.objective
    rays.bounds = {name: cone(*bounds, 1) for name, bounds in lp.bounds.items()}
    rays.rows = {name: Constraint(r.terms, *cone(r.lower, r.upper, None)) for name, r in lp.rows.items()}
    return rays


def solve_exactly(lp: LP, control: Control) -> Solution:
    """What doubles report is only a hint: each status is settled by an LP that must have an optimum."""
    pairs = [*lp.bounds.values(), *((row.lower, row.upper) for row in lp.rows.values())]
    if any(lower is not None and upper is not None and lower > upper for lower, upper in pairs):
        return Solution(lp, "infeasible")
    if vertex := optimal_vertex(lp, control, known_to_exist=False):
        return _read_solution(lp, vertex)
    nearest = _optimum(least_violation_lp(lp), control)
    if nearest.value:
        return Solution(lp, "infeasible", dual=nearest.dual)
    ray = _optimum(best_ray_lp(lp), control)
    if ray.value:
        return Solution(lp, "unbounded", primal={x: nearest.primal[x] for x in lp.bounds}, ray=ray.primal)
    return _optimum(lp, control)
