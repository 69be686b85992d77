"""cvxopt, which minimises c.x subject to G x <= h and A x = b, with free variables."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from ...formats.columns import integer_refusal
from ...model.lp import LP
from .common import Answer, Caveat, Entry, Taken, Unreadable, matrix_lp, not_an_lp

CLASS = None
_STATUSES = {"optimal": "optimal", "primal infeasible": "infeasible", "dual infeasible": "unbounded"}


def _nonzeros(matrix: Any, first_row: int = 0) -> list[tuple[int, int, float]]:
    import cvxopt

    if not isinstance(matrix, cvxopt.matrix | cvxopt.spmatrix):
        raise Unreadable("it is given by functions, and not by matrices")
    sparse = cvxopt.sparse(matrix)
    return [(first_row + i, j, a) for i, j, a in zip(sparse.I, sparse.J, sparse.V)]


def _read(c: Any, G: Any, h: Any, A: Any, b: Any) -> LP:
    rows: list[tuple[str, float, float]] = []
    entries: list[tuple[int, int, float]] = []
    for label, matrix, sides in (("ub", G, h), ("eq", A, b)):
        if matrix is not None:
            entries += _nonzeros(matrix, len(rows))
            if matrix.size != (len(sides), len(c)):
                raise ValueError(f"a matrix of size {matrix.size} does not fit the vectors")
            rows += ((f"{label}_{i}", v if label == "eq" else -math.inf, v) for i, v in enumerate(sides))
    columns = [(f"x_{j}", cost, -math.inf, math.inf) for j, cost in enumerate(c)]
    return matrix_lp("cvxopt", columns, rows, entries)


def _answering(lp: LP) -> Callable[[Any], Answer]:
    def answer(result: Any) -> Answer:
        # GLPK's functions return a tuple, and cvxopt's own a dict.
        said, x = result[:2] if isinstance(result, tuple) else (result["status"], result["x"])
        status = _STATUSES.get(said, "no answer")
        if status != "optimal":
            return Answer(status, ray_only=True)
        point = dict(zip(lp.bounds, x))
        if isinstance(result, tuple):
            return Answer(status, sum(float(a) * point[name] for name, a in lp.objective.items()), point)
        return Answer(status, result["primal objective"], point)

    return answer


def _take_lp(c: Any, G: Any, h: Any, A: Any = None, b: Any = None, *_: Any, **__: Any) -> Taken:
    lp = _read(c, G, h, A, b)
    return lp, _answering(lp)


def _take_conelp(
    c: Any, G: Any, h: Any, dims: Any = None, A: Any = None, b: Any = None, *_: Any, **__: Any
) -> Taken:
    if any(sizes for cone, sizes in (dims or {}).items() if cone != "l"):
        raise not_an_lp("cones that are not linear")
    return _take_lp(c, G, h, A, b)


def _take_coneqp(P: Any, q: Any, G: Any = None, h: Any = None, *more: Any, **options: Any) -> Taken:
    if callable(P) or _nonzeros(P):
        raise not_an_lp("a quadratic objective")
    return _take_conelp(q, G, h, *more, **options)


def _take_ilp(
    c: Any, G: Any, h: Any, A: Any = None, b: Any = None, I: Any = None, B: Any = None, *_: Any, **__: Any  # noqa: E741
) -> Taken:  # fmt: skip
    if integers := {*(I or ()), *(B or ())}:
        raise integer_refusal(f"x_{min(integers)}")
    return _take_lp(c, G, h, A, b)


def _solver_entries(coneprog: Any) -> Iterator[Entry]:
    # `socp`, `sdp` and `qp` end in these.
    yield Entry(coneprog, "lp", _take_lp)
    yield Entry(coneprog, "conelp", _take_conelp)
    yield Entry(coneprog, "coneqp", _take_coneqp)


def _glpk_entries(glpk: Any) -> Iterator[Entry]:
    yield Entry(glpk, "lp", _take_lp)
    yield Entry(glpk, "ilp", _take_ilp)


def _modeling_entries(modeling: Any) -> Iterator[Caveat]:
    note = "For cvxopt.modeling, the compiled LP is certified, which lacks the objective's constant."
    yield Caveat(modeling.op, "solve", note)


MODULES = {
    "cvxopt.coneprog": _solver_entries,
    "cvxopt.glpk": _glpk_entries,
    "cvxopt.modeling": _modeling_entries,
}
