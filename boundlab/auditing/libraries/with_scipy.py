"""scipy.optimize.linprog and scipy.optimize.milp."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ...formats.columns import integer_refusal
from .common import EITHER, Answer, Entry, Taken, drop_huge_bounds, matrix_lp, sparse_entries

CLASS = None
_STATUSES = {0: "optimal", 2: "infeasible", 3: "unbounded"}


def _spread(values: Any, count: int) -> list[float]:
    import numpy as np

    return list(np.broadcast_to(np.asarray(values, float).ravel(), count).tolist())


def _status(result: Any, by_highs: bool) -> str:
    """SciPy gives several of HiGHS's statuses one number, and only the message tells them apart."""
    message = str(result.message).lower()
    if by_highs and result.status == 2 and "infeasible" not in message:
        return "model error"
    if by_highs and result.status == 4 and "unbounded or infeasible" in message:
        return EITHER
    return _STATUSES.get(result.status, "no answer")


def _taken(c: Any, lower: Any, upper: Any, blocks: dict[str, Any], integrality: Any, by_highs: bool) -> Taken:
    """Each block of rows is a matrix with its lower and upper sides."""
    import numpy as np
    from scipy.sparse import coo_array, issparse

    width = np.size(c)
    names = [f"x_{j}" for j in range(width)]
    for j in np.flatnonzero(0 if integrality is None else integrality):
        raise integer_refusal(names[j])
    rows: list[tuple[str, float, float]] = []
    entries: list[tuple[int, int, float]] = []
    for label, (given, below, above) in blocks.items():
        matrix = given if issparse(given) else coo_array(np.asarray(given, float))
        height = matrix.shape[0]
        if matrix.shape != (height, width):
            raise ValueError(f"a matrix of shape {matrix.shape} does not fit {width} variables")
        entries += sparse_entries(matrix, len(rows))
        rows += zip((f"{label}_{i}" for i in range(height)), _spread(below, height), _spread(above, height))
    columns = zip(names, *(_spread(part, width) for part in (c, lower, upper)))

    def answer(result: Any) -> Answer:
        status = _status(result, by_highs)
        if status != "optimal":
            return Answer(status)
        return Answer(status, float(result.fun), dict(zip(names, result.x.tolist())))

    lp = matrix_lp("scipy", columns, rows, entries)
    if by_highs:
        drop_huge_bounds(lp)
    return lp, answer


# These two take only the arguments that are known, so a call with any other is not certified.
def _take_linprog(
    c: Any, A_ub: Any = None, b_ub: Any = None, A_eq: Any = None, b_eq: Any = None, bounds: Any = None,
    method: str = "highs", callback: Any = None, options: Any = None, x0: Any = None, integrality: Any = None,
) -> Taken:  # fmt: skip
    import numpy as np

    pairs = np.array([] if bounds is None else bounds, float)  # None becomes NaN, which is no bound
    lower, upper = (pairs if pairs.size else np.array([0, math.inf])).reshape(-1, 2).T
    lower, upper = np.where(np.isnan(lower), -math.inf, lower), np.where(np.isnan(upper), math.inf, upper)
    blocks = {"ub": (A_ub, -math.inf, b_ub), "eq": (A_eq, b_eq, b_eq)}
    blocks = {label: block for label, block in blocks.items() if block[0] is not None}
    integrality = integrality if method.lower() == "highs" else None  # the other methods ignore it
    return _taken(c, lower, upper, blocks, integrality, by_highs=method.lower().startswith("highs"))


def _take_milp(
    c: Any, *, integrality: Any = None, bounds: Any = None, constraints: Any = None, options: Any = None
) -> Taken:
    from scipy.optimize import Bounds, LinearConstraint

    def block(given: Any) -> Any:
        return given if isinstance(given, LinearConstraint) else LinearConstraint(*given)

    box = Bounds(0, math.inf) if bounds is None else bounds if isinstance(bounds, Bounds) else Bounds(*bounds)
    parts = [constraints] if isinstance(constraints, LinearConstraint) else list(constraints or ())
    if len(parts) == 3:
        # As in SciPy, three items are one constraint's matrix and sides if they can be.
        with suppress(TypeError, ValueError):
            parts = [block(parts)]
    blocks = {f"c{k}": (part.A, part.lb, part.ub) for k, part in enumerate(map(block, parts))}
    return _taken(c, box.lb, box.ub, blocks, integrality, by_highs=True)


def _entries(optimize: Any) -> Iterator[Entry]:
    yield Entry(optimize, "linprog", _take_linprog)
    yield Entry(optimize, "milp", _take_milp)


MODULES = {"scipy.optimize": _entries}
