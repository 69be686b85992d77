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

# A library may print to the same pipe.
_ANSWER_FOLLOWS = b"\0boundlab's answer\0"


def rough_solution(model: Model, tolerance: float, control: Control) -> tuple[Array, Array] | None:
    """The columns' values and the rows' duals, or None if the method finds no optimum."""
    command, question = [sys.executable, "-P", "-m", __name__], pickle.dumps((model, tolerance))
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as process:
        try:
            output, errors = process.communicate(question, min(control.remaining(), 10**6))
        except subprocess.TimeoutExpired:
            raise control.expired() from None
        finally:
            process.kill()
    with suppress(pickle.UnpicklingError, EOFError):
        found: tuple[Array, Array] | None = pickle.loads(output.partition(_ANSWER_FOLLOWS)[2])
        return found
    cause = errors.decode(errors="replace").strip().rpartition("\n")[2] or f"status {process.returncode}"
    raise SolverError(f"HiGHS's first-order method ended without an answer: {cause}")


def _session(tolerance: float) -> Session:
    session = Session(Control(), solver="pdlp")
    try:
        session.set(kkt_tolerance=tolerance)
    except SolverError:  # HiGHS 1.10 has three options in its place
        names = ("pdlp_d_gap_tol", "primal_feasibility_tolerance", "dual_feasibility_tolerance")
        session.set(**dict.fromkeys(names, tolerance))
    return session


def _serve() -> None:
    model, tolerance = pickle.load(sys.stdin.buffer)
    session = _session(tolerance)
    found = None
    if session.load(*model) and session.run() in (Status.kOptimal, Status.kUnknown):
        solution = session.highs.getSolution()
        found = (np.array(solution.col_value), np.array(solution.row_dual)) if solution.dual_valid else None
    sys.stdout.buffer.write(_ANSWER_FOLLOWS + pickle.dumps(found))
    sys.stdout.flush()


if __name__ == "__main__":
    _serve()
