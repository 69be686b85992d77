"""An LP from arrays, in the conventions of scipy.optimize.linprog."""

from typing import Any

from ..errors import InputError
from ..model.linear import Constraint, exact
from ..model.lp import LP


def _rows(matrix: Any, width: int, label: str) -> list[dict[int, Any]]:
    if hasattr(matrix, "tocsr"):
        sparse = matrix.tocsr(copy=True)
        sparse.sum_duplicates()
        spans = zip(sparse.indptr, sparse.indptr[1:])
        rows = [dict(zip(sparse.indices[a:b].tolist(), sparse.data[a:b])) for a, b in spans]
        widths = {sparse.shape[1]}
    else:
        dense = [getattr(row, "A1", row) for row in ([] if matrix is None else matrix)]
        widths = {len(row) if hasattr(row, "__len__") else -1 for row in dense}
        rows = [dict(enumerate(row)) for row in dense] if widths == {width} else []
    if widths - {width}:
        raise InputError(f"{label} must be a matrix with {width} columns, one for each entry of c")
    return rows


def from_arrays(
    c: Any, A_ub: Any = None, b_ub: Any = None, A_eq: Any = None, b_eq: Any = None, bounds: Any = (0, None),
    *, maximize: bool = False,
) -> LP:  # fmt: skip
    """Minimise c.x subject to A_ub x <= b_ub, A_eq x = b_eq and the bounds. Variables are x_0, x_1, ...

    >>> list(from_arrays([1, 2], A_ub=[[-1, -1]], b_ub=[-0.1]).rows.values())
    [Constraint(terms={'x_0': -1, 'x_1': -1}, lower=None, upper=Fraction(-1, 10))]
    """
    lp, names = LP("arrays"), [f"x_{j}" for j in range(len(c))]
    pairs = [(0, None)] if bounds is None else list(bounds)
    pairs = (
        pairs if pairs and hasattr(pairs[0], "__len__") and not isinstance(pairs[0], str) else [tuple(pairs)]
    )
    if len(pairs) not in (1, len(names)) or any(len(pair) != 2 for pair in pairs):
        raise InputError("bounds is one (lower, upper) pair, or one for each variable")
    for j, name in enumerate(names):
        lower, upper = pairs[j % len(pairs)]
        lp.variable(name, lower=lower, upper=upper)
    lp.sense, lp.objective = "max" if maximize else "min", {x: exact(a) for x, a in zip(names, c) if a != 0}
    for kind, matrix, sides in (("ub", A_ub, b_ub), ("eq", A_eq, b_eq)):
        rows, sides = _rows(matrix, len(names), f"A_{kind}"), [] if sides is None else list(sides)
        if len(rows) != len(sides):
            raise InputError(f"A_{kind} has {len(rows)} rows, but b_{kind} has {len(sides)} entries")
        for i, (row, side) in enumerate(zip(rows, map(exact, sides))):
            terms = {names[j]: exact(a) for j, a in row.items() if a != 0}
            lp.rows[f"{kind}_{i}"] = Constraint(terms, side if kind == "eq" else None, side)
    return lp
