"""PuLP 3 and 4, with any of its solvers."""

from collections.abc import Iterable, Iterator
from typing import Any

from ...errors import quote
from ...formats.columns import integer_refusal
from ...model.linear import Constraint
from ...model.lp import LP, fresh_name
from ...model.numbers import exact
from .common import Answer, Entry, Taken, drop_huge_bounds, ignores_huge_bounds, not_an_lp

CLASS = "LpProblem"
_STATUSES = {1: "optimal", -1: "infeasible", -2: "unbounded"}
_STOPPED_EARLY = 2  # PuLP 3's `sol_status` where its `status` says optimal, but the solver hit a limit


def _is_placeholder(x: Any) -> bool:
    """PuLP puts a variable that is fixed at 0 in an empty objective or row. A user's may have its name."""
    return bool(x.name == "__dummy" and x.lowBound == x.upBound == 0)


def _terms(expression: Any) -> dict[str, Any]:
    return {x.name: exact(a) for x, a in expression.items() if a != 0 and not _is_placeholder(x)}


def _require_linear(problem: Any, rows: Iterable[Any]) -> None:
    import pulp

    if (
        getattr(problem, "sos1", None)
        or getattr(problem, "sos2", None)
        or getattr(problem, "has_sos", bool)()
    ):
        raise not_an_lp("special ordered sets")
    if not isinstance(problem.objective, pulp.LpAffineExpression | None):
        raise not_an_lp(f"an objective of type {type(problem.objective).__name__}")
    for row in rows:
        if not isinstance(row, pulp.LpConstraint) or row.sense not in (-1, 0, 1):
            raise not_an_lp("a constraint that is no linear equation or inequality")


def read(problem: Any, relax: bool) -> LP:
    # Earlier releases of PuLP 3 keep the rows in a plain dict.
    rows = list(problem.constraints() if callable(problem.constraints) else problem.constraints.values())
    _require_linear(problem, rows)
    lp = LP(problem.name)
    for x in problem.variables():
        if x.cat not in ("Continuous", "Integer", "Binary"):
            raise not_an_lp(f"a variable of category {quote(str(x.cat))}")
        if x.cat != "Continuous" and not relax:
            raise integer_refusal(x.name)
        if not _is_placeholder(x):
            lp.variable(x.name, lower=x.lowBound, upper=x.upBound)
    lp.sense = "max" if problem.sense == -1 else "min"
    if problem.objective is not None:
        lp.objective, lp.constant = _terms(problem.objective), exact(problem.objective.constant)
    for number, row in enumerate(rows, 1):
        side, name = -exact(row.constant), fresh_name(row.name or f"_C{number}", lp.rows)
        lp.require(
            name, Constraint(_terms(row), None if row.sense < 0 else side, None if row.sense > 0 else side)
        )
    return lp


def _take(problem: Any, solver: Any = None, *_: Any, **__: Any) -> Taken:
    import pulp

    solver = solver or problem.solver or pulp.LpSolverDefault
    lp = read(problem, relax=not getattr(solver, "mip", True))
    if ignores_huge_bounds(getattr(solver, "name", "")):
        drop_huge_bounds(lp)

    def answer(result: Any) -> Answer:
        # PuLP 3 returns the status, and PuLP 4 an object that holds it.
        status = _STATUSES.get(int(getattr(result, "status", result)), "no answer")
        if status != "optimal":
            return Answer(status)
        if getattr(problem, "sol_status", None) == _STOPPED_EARLY:
            return Answer("stopped early")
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


def _entries(pulp: Any) -> Iterator[Entry]:
    yield Entry(pulp.LpProblem, "solve", _take)
    # `resolve` and `sequentialSolve` go straight to the solver.
    for kind in _family(pulp.LpSolver):
        for name in vars(kind).keys() & {"actualSolve", "actualResolve"}:
            yield Entry(kind, name, _take_from_solver)


MODULES = {"pulp": _entries}
