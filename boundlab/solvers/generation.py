"""Solve an LP with far more rows than columns, in doubles, from the few rows that matter.

The interior point method gives a central solution, which breaks few of the rows left out, so a few
rough rounds find nearly all that are needed. The simplex method adds the last ones from the same basis.
"""

import math
from typing import Any
from weakref import WeakKeyDictionary

import highspy
import numpy as np

from .control import Control
from .race import winner
from .session import CHOOSE_METHOD, DUAL_METHOD, TIGHT, Model, Session, Status
from .system import Array

_TALL = 8
_LEAST_ROWS = 30_000
_TOLERANCES = (1e-2, 1e-3, *[1e-5] * 10)  # of the rough rounds
_BROKEN = 1e-10
# The added rows seldom change the optimum. Perturbed costs would send the method far across its face.
_FROM_THE_BASIS = {
    "solver": "simplex",
    "simplex_strategy": DUAL_METHOD,
    "dual_simplex_cost_perturbation_multiplier": 0.0,
}


def is_tall(model: Model) -> bool:
    cost, _, (lower, upper), *_ = model
    return bool((lower != upper).sum() > max(_LEAST_ROWS, _TALL * len(cost)))


class _Rows:
    """The model, and which of its rows are in use."""

    def __init__(self, model: Model, control: Control, options: dict[str, Any]) -> None:
        from scipy.sparse import csr_array

        self._cost, self._columns, (self._lower, self._upper), starts, indices, values = model
        self._control, self._options = control, options | TIGHT
        self._matrix = csr_array((values, indices, starts), shape=(len(starts) - 1, len(self._cost)))
        self._norms = np.sqrt(self._matrix.power(2).sum(axis=1)) + 1e-300
        self.batch = max(len(self._cost), 500)
        #: A fixed shuffle, so that the same LP gives the same answer.
        self._shuffled = np.random.default_rng(0).permutation(len(self._lower))
        self.used = self._lower == self._upper
        # The shortest rows tend to be those that give the solution its shape, such as monotonicity.
        lengths = np.diff(starts)
        self.used |= lengths < np.sort(lengths)[: 3 * self.batch // 2][-1]
        #: The rows that each session has, in its order.
        self.order: WeakKeyDictionary[Session, Array] = WeakKeyDictionary()

    def sample(self, count: int) -> None:
        self.used[self._shuffled[:count]] = True

    def session(self, step: int = 1, **options: Any) -> Session:
        chosen = np.flatnonzero(self.used)[::step]
        self._control.report(f"solving in doubles, on {len(chosen):,} of {len(self.used):,} rows")
        part, session = self._matrix[chosen], Session(self._control, **self._options | options)
        sides = self._lower[chosen], self._upper[chosen]
        session.load(self._cost, self._columns, sides, part.indptr, part.indices, part.data)
        self.order[session] = chosen
        return session

    def worst(self, session: Session, count: int) -> tuple[Array, Array]:
        """The unused rows that the session's solution breaks most or meets most nearly, and by how much."""
        activity = self._matrix @ np.array(session.highs.getSolution().col_value)
        excess = np.maximum(self._lower - activity, activity - self._upper) / self._norms
        unused = np.flatnonzero(~self.used)
        rows = unused[np.argsort(-excess[unused], kind="stable")[:count]]
        return rows, excess[rows]

    def add(self, session: Session, rows: Array) -> None:
        self.used[rows], part = True, self._matrix[rows]
        self.order[session] = np.concatenate([self.order[session], rows])
        starts, indices = part.indptr[:-1].astype(np.int32), part.indices.astype(np.int32)
        session.highs.addRows(
            len(rows), self._lower[rows], self._upper[rows], part.nnz, starts, indices, part.data
        )


def optimal_basis(model: Model, control: Control, **options: Any) -> Any:
    """HiGHS's basis for the whole model, or None if the rows that were tried give no optimum."""
    rows = _Rows(model, control, options)
    sampled = rows.batch // 2
    for tolerance in _TOLERANCES:
        rows.sample(sampled)
        rough = rows.session(solver="ipm", run_crossover="off", ipm_optimality_tolerance=tolerance)
        if (status := rough.run()) == Status.kInfeasible or 2 * rows.used.sum() > len(rows.used):
            return None
        if status not in (Status.kOptimal, Status.kUnknown) or not rough.highs.getSolution().value_valid:
            sampled *= 3
            continue
        nearest, excess = rows.worst(rough, rows.batch // 2)
        rows.used[nearest] = True
        if excess[0] <= 0 or (tolerance == _TOLERANCES[-1] and excess[-1] <= 0):
            break
    # Whether the crossover leaves ten pivots or ten thousand is chance, so two orders of the rows race.
    rivals = [rows.session(step, solver="ipm", simplex_strategy=CHOOSE_METHOD) for step in (1, -1)]
    session, status = winner(dict.fromkeys(rivals, math.inf)) or (rivals[0], None)
    while status == Status.kOptimal:
        nearest, excess = rows.worst(session, rows.batch // 4)
        if not (broken := int((excess > _BROKEN).sum())):
            return _with_the_other_rows_basic(session.highs.getBasis(), rows.order[session], len(rows.used))
        rows.add(session, nearest[: 10 * broken])
        session.set(**_FROM_THE_BASIS)
        status = session.run()
    return None


def _with_the_other_rows_basic(partial: Any, rows: Array, count: int) -> Any:
    statuses = [highspy.HighsBasisStatus.kBasic] * count
    for row, status in zip(rows.tolist(), partial.row_status):
        statuses[row] = status
    basis = highspy.HighsBasis()
    basis.col_status, basis.row_status, basis.valid = partial.col_status, statuses, True
    return basis
