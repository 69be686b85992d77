"""A rough solution from HiGHS's first-order method, for an LP that is too large for the others.

That method cannot be stopped while it runs, so it gets a process of its own, which can be ended.
"""

import pickle
import subprocess
import sys
from contextlib import suppress

import numpy as np

from ..errors import SolverError
from .control import Control
from .session import Model, Session, Status
from .system import Array


def rough_solution(model: Model, tolerance: float, control: Control) -> tuple[Array, Array] | None:
    """The columns' values and the rows' duals, or None if the method finds no optimum."""
    command, question = [sys.executable, "-P", "-m", __name__], pickle.dumps((model, tolerance))
    pipe, silent = subprocess.PIPE, subprocess.DEVNULL
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=silent) as process:
        try:
            answer, _ = process.communicate(question, min(control.remaining(), 10**6))
        except subprocess.TimeoutExpired:
            raise control.expired() from None
        finally:
            process.kill()
    with suppress(pickle.UnpicklingError, EOFError):
        found: tuple[Array, Array] | None = pickle.loads(answer)
        return found
    raise SolverError("HiGHS's first-order method ended without an answer")


def _serve() -> None:
    model, tolerance = pickle.load(sys.stdin.buffer)
    session = Session(Control(), solver="pdlp", kkt_tolerance=tolerance)
    found = None
    if session.load(*model) and session.run() in (Status.kOptimal, Status.kUnknown):
        solution = session.highs.getSolution()
        found = (np.array(solution.col_value), np.array(solution.row_dual)) if solution.dual_valid else None
    pickle.dump(found, sys.stdout.buffer)


if __name__ == "__main__":
    _serve()
