"""An LP from arrays, in the conventions of scipy.optimize.linprog."""

import math
from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np

from ..check.numbers import Number
from ..errors import InputError, quote
from ..model.linear import Constraint
from ..model.lp import LP, Bounds
from ..model.numbers import exact


def _nested(value: Any) -> Any:
    """Lists within lists. Left to itself, NumPy would turn a float32 into another Python float."""
    if hasattr(value, "__array__"):
        value = np.asarray(value)[()]
    if isinstance(value, str | bytes | Mapping | Set) or not isinstance(value, Iterable):
        return value
    return [item if type(item) in (int, float) else _nested(item) for item in value]


def _array(value: Any, label: str) -> Any:
    """An array in which every number keeps its own type, so that nothing is rounded."""
    if hasattr(value, "toarray"):
        value = value.toarray()
    if hasattr(value, "columns") and hasattr(value, "astype"):
        value = value.astype(object)  # a table's integer columns would otherwise become floats
    if hasattr(value, "__array__") and (array := np.asarray(value)).dtype != object:
        return array
    array = np.array(_nested([] if value is None else value), dtype=object)
    if any(isinstance(entry, list) for entry in array.flat):
        raise InputError(f"the rows of {label} differ in length")
    return array


def _number(value: Any, label: str) -> Number:
    if isinstance(value, bool | np.bool_):
        return int(value)
    try:
        return exact(value)
    except InputError as error:
        raise InputError(f"in {label}, {error}") from None


def _vector(value: Any, label: str) -> list[Number]:
    """A scalar, a list, a row or a column."""
    array = _array(value, label)
    if array.size and array.squeeze().ndim > 1:
        raise InputError(f"{label} must be a vector, but its shape is {array.shape}")
    return [_number(entry, label) for entry in array.flat]


def _rows(matrix: Any, names: list[str], label: str) -> list[dict[str, Number]]:
    is_sparse = hasattr(matrix, "tocsr")
    matrix = matrix if is_sparse else _array(matrix, label)
    if matrix.shape == (0,):
        return []
    if matrix.shape[1:] != (len(names),):
        raise InputError(f"{label} must be a matrix with {len(names)} columns, one for each entry of c")
    if is_sparse:
        entries = matrix.tocoo()
        places, values = (entries.row, entries.col), entries.data
    else:
        places = (
            np.nonzero(matrix != 0) if matrix.dtype.kind in "biufO" else np.nonzero(np.ones(matrix.shape))
        )
        values = matrix[places]
    rows: list[dict[str, Number]] = [{} for _ in range(matrix.shape[0])]
    for i, j, value in zip(places[0].tolist(), places[1].tolist(), values):
        row, name, a = rows[i], names[j], _number(value, label)
        row[name] = exact(row[name] + a) if name in row else a  # a sparse matrix sums repeated entries
    return [{name: a for name, a in row.items() if a} for row in rows]


def _pair(lower: Any, upper: Any) -> Bounds:
    """None, NaN and the matching infinity all mean no bound."""
    if lower == math.inf or upper == -math.inf:
        return 1, 0  # no value lies within such bounds, and linprog reports the LP as infeasible
    low, high = (
        None if side is None or side != side or side in (math.inf, -math.inf) else _number(side, "bounds")
        for side in (lower, upper)
    )
    return low, high


def _bounds(bounds: Any, count: int) -> list[Bounds]:
    array = np.atleast_2d(_array(bounds, "bounds"))
    if not array.size:
        return [(0, None)] * count
    if array.shape == (count, 2):
        return [_pair(*pair) for pair in array]
    if array.shape in ((1, 2), (2, 1)):
        return [_pair(*array.flat)] * count
    raise InputError("bounds is one (lower, upper) pair, or one for each variable")


def _require_continuous(integrality: Any, names: list[str], relax: bool) -> None:
    kinds = _vector(integrality, "integrality")
    if any(kinds) and len(kinds) not in (1, len(names)):
        raise InputError("integrality is one number, or one for each variable")
    for name, kind in zip(names, kinds):
        if kind not in (0, 1):
            raise InputError(f"integrality makes {quote(name)} semi-continuous, so this is not an LP")
        if kind and not relax:
            raise InputError(f"{quote(name)} is an integer variable; relax=True drops integrality")


def from_arrays(
    c: Any, A_ub: Any = None, b_ub: Any = None, A_eq: Any = None, b_eq: Any = None, bounds: Any = (0, None),
    method: Any = None, callback: Any = None, options: Any = None, x0: Any = None, integrality: Any = None,
    *, maximize: bool = False, relax: bool = False,
) -> LP:  # fmt: skip
    """Minimise c.x subject to A_ub x <= b_ub, A_eq x = b_eq and the bounds. Variables are x_0, x_1, ...

    It takes the arguments of `linprog`. `method`, `callback`, `options` and `x0` only steer a solver, so
    they are ignored. An integer variable is refused unless `relax` is set.

    >>> list(from_arrays([1, 2], A_ub=[[-1, -1]], b_ub=[-0.1]).rows.values())
    [Constraint(terms={'x_0': -1, 'x_1': -1}, lower=None, upper=Fraction(-1, 10))]
    """
    if c is None:
        raise InputError("c must be a vector with one cost for each variable")
    lp, costs = LP("arrays"), _vector(c, "c")
    names = [f"x_{j}" for j in range(len(costs))]
    _require_continuous(integrality, names, relax)
    lp.bounds = dict(zip(names, _bounds(bounds, len(names))))
    lp.sense, lp.objective = "max" if maximize else "min", {x: a for x, a in zip(names, costs) if a}
    for kind, matrix, right in (("ub", A_ub, b_ub), ("eq", A_eq, b_eq)):
        rows, sides = _rows(matrix, names, f"A_{kind}"), _vector(right, f"b_{kind}")
        if len(rows) != len(sides):
            raise InputError(f"A_{kind} has {len(rows)} rows, but b_{kind} has {len(sides)} entries")
        for i, (terms, side) in enumerate(zip(rows, sides)):
            lp.rows[f"{kind}_{i}"] = Constraint(terms, side if kind == "eq" else None, side)
    return lp
