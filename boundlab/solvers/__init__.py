"""Solve an LP exactly, or with a floating-point back end."""

from importlib import import_module
from typing import Any

from ..check.files import collector_paused
from ..errors import InputError, unknown
from ..limits import memory_watched
from ..model.lp import LP
from ..parallel import Progress
from ..process_state import WARNINGS_RESTORED
from .control import Control
from .solution import Enclosure as Enclosure
from .solution import FloatSolution, Solution, require_valid
from .widening import Widening

FLOATING = ("highs", "scipy", "pulp")


def solve_lp(lp: LP, time_limit: float | None = None, progress: Progress | None = None) -> Solution:
    """The exact answer, which has passed the checker."""
    return solve_within(lp, Control(time_limit, progress))


def solve_within(lp: LP, control: Control) -> Solution:
    """The same, under limits that may already be running."""
    from .exact import solve_exactly

    with collector_paused(), memory_watched():
        with control.interrupting():
            wide = Widening(lp.copy())  # the answer outlives any later change to the caller's LP
            solution = wide.narrowed(solve_exactly(wide.lp, control))
        control.report("checking the certificate")
        require_valid(solution.certificate(compact=True), "the solver's answer")
    return solution


def solve_in_floats(lp: LP, solver: str, control: Control | None = None) -> FloatSolution:
    """The unchecked answer of `highs`, `scipy`, `pulp` or `pulp:SOLVER`."""
    from .floats import FloatLP

    if solver == "all":
        raise InputError("only the command line takes the solver 'all'; call `solve` once for each solver")
    library, _, choice = solver.partition(":")
    if library not in FLOATING or (choice and library != "pulp"):
        raise unknown("solver", solver, ["exact", *FLOATING, "all"])
    try:
        backend: Any = import_module(f".with_{library}", __name__)
    except ImportError as error:
        raise InputError(f"the back end {library} is not installed: {error}") from None
    wide, control = Widening(lp), control or Control()
    with WARNINGS_RESTORED, memory_watched():
        found: FloatSolution = backend.solve(FloatLP(wide.lp), control, *([choice] if choice else []))
    return wide.narrowed(found)
