"""PuLP 3 and 4, with any of its solvers."""

from collections.abc import Iterator
from typing import Any

from ...formats.columns import integer_refusal
from ...model.linear import Constraint, exact
from ...model.lp import LP, fresh_name
from .common import Answer, Entry, Taken, not_an_lp

MODULE, CLASS = "pulp", "LpProblem"
_STATUSES = {1: "optimal", -1: "infeasible", -2: "unbounded"}
_PLACEHOLDER = "__dummy"  # what PuLP puts in an empty objective when it solves


def _terms(expression: Any) -> dict[str, Any]:
    return {x.name: exact(a) for x, a in expression.items() if a != 0 and x.name != _PLACEHOLDER}


def read(problem: Any, relax: bool) -> LP:
    if (
        getattr(problem, "sos1", None)
        or getattr(problem, "sos2", None)
        or getattr(problem, "has_sos", bool)()
    ):
        raise not_an_lp("special ordered sets")
    lp = LP(problem.name)
    for x in problem.variables():
        if x.cat != "Continuous" and not relax:
            raise integer_refusal(x.name)
        if x.name != _PLACEHOLDER:
            lp.variable(x.name, lower=x.lowBound, upper=x.upBound)
    lp.sense = "max" if problem.sense == -1 else "min"
    if problem.objective is not None:
        lp.objective, lp.constant = _terms(problem.objective), exact(problem.objective.constant)
    # Earlier releases of PuLP 3 keep the rows in a plain dict.
    rows = problem.constraints() if callable(problem.constraints) else problem.constraints.values()
    for number, row in enumerate(rows, 1):
        side, name = -exact(row.constant), fresh_name(row.name or f"_C{number}", lp.rows)
        lp.require(
            name, Constraint(_terms(row), None if row.sense < 0 else side, None if row.sense > 0 else side)
        )
    return lp


def _take(problem: Any, solver: Any = None, *_: Any, **__: Any) -> Taken:
    lp = read(problem, relax=not getattr(solver or problem.solver, "mip", True))

    def answer(result: Any) -> Answer:
        # PuLP 3 returns the status, and PuLP 4 an object that holds it.
        status = _STATUSES.get(int(getattr(result, "status", result)), "no answer")
        if status != "optimal":
            return Answer(status)
        point = {x.name: x.varValue for x in problem.variables() if x.varValue is not None}
        if not point.keys() >= lp.objective.keys():
            return Answer(status)
        value = sum(float(a) * point[name] for name, a in lp.objective.items()) + float(lp.constant)
        return Answer(status, value, point)

    return lp, answer


def _take_from_solver(solver: Any, lp: Any, *_: Any, **__: Any) -> Taken:
    return _take(lp, solver)


def _family(kind: type) -> set[type]:
    return {kind}.union(*map(_family, kind.__subclasses__()))


def entries(pulp: Any) -> Iterator[Entry]:
    yield Entry(pulp.LpProblem, "solve", _take)
    # `resolve` and `sequentialSolve` go straight to the solver.
    for kind in _family(pulp.LpSolver):
        for name in vars(kind).keys() & {"actualSolve", "actualResolve"}:
            yield Entry(kind, name, _take_from_solver)
