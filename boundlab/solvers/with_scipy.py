"""The floating back end on scipy.optimize.linprog."""

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import vstack

from ..errors import SolverError
from .control import Control
from .floats import FloatLP
from .solution import FloatSolution

_STATUSES = {2: "infeasible", 3: "unbounded"}


def solve(lp: FloatLP, control: Control) -> FloatSolution:
    matrix, (lower, upper) = lp.matrix(), lp.rows
    equal = np.flatnonzero(lower == upper)
    above, below = (np.flatnonzero(np.isfinite(side) & (lower != upper)) for side in (lower, upper))
    try:
        result = linprog(
            lp.cost,
            A_ub=vstack([matrix[below], -matrix[above]]),
            b_ub=np.concatenate([upper[below], -lower[above]]),
            A_eq=matrix[equal],
            b_eq=lower[equal],
            bounds=np.column_stack(lp.columns),
            options={"time_limit": control.remaining()},
        )
    except ValueError as error:
        raise SolverError(f"scipy refused the LP: {error}") from None
    # Status 2 also stands for a model that HiGHS would not load; only the message tells them apart.
    if result.status == 2 and "infeasible" not in result.message.lower():
        raise SolverError(f"the scipy back end failed, and decided nothing about the LP: {result.message}")
    if result.status in _STATUSES:
        return FloatSolution("scipy", _STATUSES[result.status])
    if result.status != 0:
        control.remaining()
        raise SolverError(f"scipy stopped with: {result.message}")
    dual = np.zeros(len(lower))
    dual[equal] = result.eqlin.marginals
    dual[below] += result.ineqlin.marginals[: len(below)]
    dual[above] -= result.ineqlin.marginals[len(below) :]
    return lp.optimal("scipy", result.x, dual)
