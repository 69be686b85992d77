"""Solve an LP exactly, or with a floating-point back end."""

from importlib import import_module
from typing import Any

from ..check import check_certificate
from ..check.files import collector_paused
from ..errors import InputError, SolverError, unknown
from ..model.lp import LP
from ..parallel import Progress
from .control import Control
from .solution import FloatSolution, Solution

FLOATING = ("highs", "scipy", "pulp")


def solve_lp(lp: LP, time_limit: float | None = None, progress: Progress | None = None) -> Solution:
    """The exact answer, which has passed the checker."""
    from .exact import solve_exactly

    control = Control(time_limit, progress)
    with collector_paused():
        solution = solve_exactly(lp, control)
        control.report("checking the certificate")
        result = check_certificate(solution.certificate())
    if not result:
        raise SolverError(f"the checker rejected the solver's answer, which is a bug: {result.problems[0]}")
    return solution


def solve_in_floats(lp: LP, solver: str, time_limit: float | None = None) -> FloatSolution:
    """The unchecked answer of `highs`, `scipy`, `pulp` or `pulp:SOLVER`."""
    from .floats import FloatLP

    library, _, choice = solver.partition(":")
    if library not in FLOATING or (choice and library != "pulp"):
        raise unknown("solver", solver, ["exact", *FLOATING, "all"])
    try:
        backend: Any = import_module(f".with_{library}", __name__)
    except ImportError as error:
        raise InputError(f"the back end {library} is not installed: {error}") from None
    return backend.solve(FloatLP(lp), Control(time_limit), *([choice] if choice else []))
