"""An LP rounded to doubles, as every floating back end takes it."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from ..check.numbers import Number, brief
from ..errors import SolverError
from ..model.lp import LP
from .solution import FloatSolution
from .system import Array


class OutOfRange(SolverError):
    """A number does not fit in a double."""


def _doubles(values: Iterable[Number | None], missing: float = 0.0) -> Array:
    values = list(values)
    try:
        return np.array([missing if value is None else float(value) for value in values], dtype=float)
    except OverflowError:
        largest = max(abs(Fraction(value)) for value in values if value is not None)
        raise OutOfRange(f"{brief(largest)} does not fit in a double; use the exact solver") from None


class FloatLP:
    """Minimise cost.x with `columns` and `rows` as (lower, upper) and the matrix in compressed row form."""

    def __init__(self, lp: LP) -> None:
        self.lp, self.sign = lp, -1 if lp.sense == "max" else 1
        position, rows = {name: j for j, name in enumerate(lp.bounds)}, lp.rows.values()
        self.cost = self.sign * _doubles(lp.objective.get(name, 0) for name in lp.bounds)
        self.constant = float(_doubles([lp.constant])[0])
        self.columns = tuple(
            _doubles((pair[k] for pair in lp.bounds.values()), missing)
            for k, missing in enumerate((-np.inf, np.inf))
        )
        self.rows = _doubles((r.lower for r in rows), -np.inf), _doubles((r.upper for r in rows), np.inf)
        self.starts = np.cumsum([0, *(len(row.terms) for row in rows)])
        self.indices = np.array([position[name] for row in rows for name in row.terms], dtype=np.int64)
        self.values = _doubles(a for row in rows for a in row.terms.values())

    def model(self) -> tuple[Any, ...]:
        """The arguments of Session.load."""
        return self.cost, self.columns, self.rows, self.starts, self.indices, self.values

    def matrix(self) -> Any:
        from scipy.sparse import csr_array

        return csr_array(
            (self.values, self.indices, self.starts), shape=(len(self.starts) - 1, len(self.cost))
        )

    def optimal(self, solver: str, x: Iterable[float], y: Iterable[float]) -> FloatSolution:
        """The solution from the primal and the row duals of the minimisation."""
        primal = dict(zip(self.lp.bounds, map(float, x)))
        dual = {name: self.sign * float(value) + 0.0 for name, value in zip(self.lp.rows, y)}
        value = self.sign * float(self.cost @ np.array(list(primal.values()))) + self.constant
        return FloatSolution(solver, "optimal", value, primal, dual)
