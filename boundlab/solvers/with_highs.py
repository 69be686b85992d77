"""The floating back end on highspy."""

from ..errors import SolverError
from .control import Control
from .floats import FloatLP
from .session import Session, Status
from .solution import FloatSolution

_STATUSES = {Status.kInfeasible: "infeasible", Status.kUnbounded: "unbounded"}


def solve(lp: FloatLP, control: Control) -> FloatSolution:
    session = Session(control)
    if not session.load(*lp.model()):
        raise SolverError("highs refused the LP: a number is outside its range")
    if (status := session.run()) in _STATUSES:
        return FloatSolution("highs", _STATUSES[status])
    if status != Status.kOptimal:
        raise SolverError(f"highs stopped with: {session.highs.modelStatusToString(status)}")
    solution = session.highs.getSolution()
    return lp.optimal("highs", solution.col_value, solution.row_dual)
