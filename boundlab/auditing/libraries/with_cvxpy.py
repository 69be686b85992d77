"""CVXPY. The LP is the one that CVXPY compiles, in which `abs`, `max` and the like have extra variables."""

import math
from collections.abc import Iterator
from typing import Any

from ...errors import InputError
from ...formats.columns import integer_refusal
from ...model.lp import LP
from .common import (
    EITHER,
    Answer,
    Caveat,
    Entry,
    Taken,
    drop_huge_bounds,
    ignores_huge_bounds,
    matrix_lp,
    sparse_entries,
    usable_names,
)

CLASS = "Problem"
_STATUSES = {name: name for name in ("optimal", "infeasible", "unbounded")} | {
    "infeasible_or_unbounded": EITHER
}


def _compiled(problem: Any) -> dict[str, Any]:
    import cvxpy

    if not problem.variables():
        raise InputError("it has no variables")
    if any(isinstance(parameter, cvxpy.CallbackParam) for parameter in problem.parameters()):
        raise InputError("a callback gives one of its parameters, and reading that could change it")
    # A twin is compiled, so that the script's problem keeps its cache and its warm start.
    twin = cvxpy.Problem(problem.objective, problem.constraints)
    try:
        data = dict(twin.get_problem_data(cvxpy.SCIPY, ignore_dpp=True)[0])
    except (cvxpy.error.SolverError, cvxpy.error.DCPError):
        raise InputError("it is not linear") from None
    except cvxpy.error.ParameterError:
        raise InputError("one of its parameters has no value") from None
    cones = {name for name, size in vars(data["dims"]).items() if size}
    if not cones <= {"zero", "nonneg"} or getattr(data["param_prob"], "P", None) is not None:
        raise InputError("it is not linear")
    return data


def _read(problem: Any, relax: bool) -> tuple[LP, list[tuple[Any, int]]]:
    """The LP, and the first column of each variable whose entries are columns of it."""
    data = _compiled(problem)
    program, width = data["param_prob"], len(data["c"])
    sizes = {x.id: x.size for x in program.variables}
    placed = [(x, program.var_id_to_col[x.id]) for x in problem.variables() if sizes.get(x.id) == x.size]
    names = [f"extra_{j}" for j in range(width)]
    for x, first in placed:
        names[first : first + x.size] = [f"{x.name()}_{k}" for k in range(x.size)] if x.ndim else [x.name()]
    names = usable_names(names, width, "x")
    lower, upper = (
        [none] * width if data.get(part) is None else data[part].tolist()
        for part, none in (("lower_bounds", -math.inf), ("upper_bounds", math.inf))
    )
    for j in () if relax else (*data["bool_vars_idx"], *data["int_vars_idx"]):
        raise integer_refusal(names[j])
    for j in data["bool_vars_idx"]:
        lower[j], upper[j] = max(lower[j], 0), min(upper[j], 1)
    rows: list[tuple[str, float, float]] = []
    entries: list[tuple[int, int, float]] = []
    for label, matrix, sides in (("eq", data["A"], data["b"]), ("ub", data["G"], data["h"])):
        if matrix is not None:
            entries += sparse_entries(matrix, len(rows))
            rows += ((f"{label}_{i}", b if label == "eq" else -math.inf, b) for i, b in enumerate(sides))
    sign = -1 if problem.objective.NAME == "maximize" else 1  # CVXPY always minimises
    columns, constant = zip(names, sign * data["c"], lower, upper), sign * program.apply_parameters()[1]
    return matrix_lp("cvxpy", columns, rows, entries, maximize=sign < 0, constant=float(constant)), placed


def read(problem: Any, relax: bool) -> LP:
    return _read(problem, relax)[0]


def _take(problem: Any, solver: Any = None, *_: Any, **options: Any) -> Taken:
    import numpy as np

    if options.get("gp"):
        raise InputError("it is solved as a geometric program")
    lp, placed = _read(problem, relax=False)
    if ignores_huge_bounds(solver):
        drop_huge_bounds(lp)

    def answer(_: Any) -> Answer:
        status = _STATUSES.get(str(problem.status).removesuffix("_inaccurate"), "no answer")
        if status != "optimal":
            return Answer(status)
        names = list(lp.bounds)
        point: dict[str, float] = {}
        for x, first in placed:
            if isinstance(x.value, np.ndarray | float):
                point.update(zip(names[first:], np.ravel(x.value, order="F").tolist()))
        return Answer(status, float(problem.value), point)

    return lp, answer


def _take_unpacked(problem: Any, solution: Any, chain: Any, inverse_data: Any) -> Taken:
    """The last of the three steps that `solve` can be split into."""
    kinds = {type(step).__name__ for step in chain.reductions}
    return _take(problem, chain.solver.name(), gp="Dgp2Dcp" in kinds)


def _entries(cvxpy: Any) -> Iterator[Entry | Caveat]:
    yield Entry(cvxpy.Problem, "solve", _take)
    yield Entry(cvxpy.Problem, "unpack_results", _take_unpacked)
    yield Caveat(
        cvxpy.reductions.solvers.solving_chain.SolvingChain,
        "solve_via_data",
        "CVXPY's solve_via_data solves the compiled LP, which is minimised and has no constant, and is "
        "listed only if a watched library solves it. The problem as stated is certified at unpack_results.",
    )


MODULES = {"cvxpy": _entries}
