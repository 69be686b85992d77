"""The floating back end on PuLP 3.x or 4.x, with any solver that PuLP finds."""

import math
import warnings
from typing import Any

import pulp

from ..errors import InputError, SolverError, unknown
from . import session  # noqa: F401  (importing it keeps HiGHS's banner off standard output)
from .control import Control
from .floats import FloatLP
from .solution import FloatSolution

# PuLP 4 bundles no CBC; HiGHS is there under both.
DEFAULT = "HiGHS"
_STATUSES = {-1: "infeasible", -2: "unbounded"}
_STOPPED_EARLY = 2  # a value of sol_status


def _solver(name: str, seconds: float) -> Any:
    known = {choice.lower(): choice for choice in pulp.listSolvers()}
    if name.lower() not in known:
        raise unknown("PuLP solver", name, known.values())
    limit = {"timeLimit": seconds} if math.isfinite(seconds) else {}
    try:
        solver = pulp.getSolver(known[name.lower()], msg=False, **limit)
    except (pulp.PulpError, pulp.PulpSolverError, TypeError):
        solver = None
    if solver is None or not solver.available():
        raise InputError(f"PuLP's solver {known[name.lower()]} is not installed")
    return solver


def solve(lp: FloatLP, control: Control, choice: str = DEFAULT) -> FloatSolution:
    def finite(bound: float) -> float | None:
        return bound if math.isfinite(bound) else None

    problem = pulp.LpProblem("lp", pulp.LpMinimize)
    bounds = zip(*(side.tolist() for side in lp.columns))
    x = [
        problem.add_variable(f"x{j}", finite(lower), finite(upper)) for j, (lower, upper) in enumerate(bounds)
    ]
    problem.setObjective(pulp.lpSum(a * variable for a, variable in zip(lp.cost.tolist(), x)))
    owners: list[int] = []
    for i, (lower, upper) in enumerate(zip(*(side.tolist() for side in lp.rows))):
        span = slice(lp.starts[i], lp.starts[i + 1])
        row = pulp.lpSum(a * x[j] for j, a in zip(lp.indices[span].tolist(), lp.values[span].tolist()))
        for sign, side in ((-1, lower), (1, upper)):
            if math.isfinite(side):
                problem.addConstraint(row <= side if sign > 0 else row >= side, f"r{len(owners)}")
                owners.append(i)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        solver = _solver(choice, control.remaining())
        try:
            outcome = problem.solve(solver)
        except Exception as error:  # each of PuLP's solvers fails in its own way
            raise SolverError(f"pulp:{choice} stopped with: {error}") from None
    control.remaining()
    name, status = f"pulp:{choice}", int(getattr(outcome, "status", outcome))
    if status in _STATUSES:
        return FloatSolution(name, _STATUSES[status])
    if status != 1:
        raise SolverError(f"{name} stopped with status {status}")
    # PuLP 3 also says "optimal" of a point at which the solver gave up.
    if getattr(problem, "sol_status", None) == _STOPPED_EARLY:
        raise SolverError(f"{name} stopped before it reached an optimum")
    dual = [0.0] * len(lp.lp.rows)
    for i, constraint in zip(owners, problem.constraints()):
        dual[i] += constraint.pi or 0.0
    # A variable in no row is never sent to some solvers; any value within its bounds is then optimal.
    fallback = [min(max(0.0, lower), upper) for lower, upper in zip(*lp.columns)]
    return lp.optimal(name, (f if v.varValue is None else v.varValue for v, f in zip(x, fallback)), dual)
