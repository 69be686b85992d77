"""Propose exact points of an LP, with short numbers, near a floating point that is almost feasible.

An inequality survives rounding if it has a little slack, and an equation is solved exactly afterwards.
The slack comes from a step towards the origin or, failing that, from a small LP for a correction.
Nothing here is trusted: the checker judges each proposal.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from scipy import sparse

from ..model.lp import LP
from .control import Control
from .floats import FloatLP
from .projection import Point, projected
from .session import Session, Status
from .system import Array

# Errors and slacks are relative to the size of a row's terms.
_NOISE = 1e-14  # what doubles cannot tell from 0
_FINEST = 1e-10  # the least unit in which a correction is measured
_REACH = 1e4  # how many units a correction may move a variable
_MARGIN = 1e-2  # how many units of slack it seeks in each row
_EAGERNESS = 1e3  # what a unit of slack is worth, against a unit of the objective
_ROUGH = 1e-8  # a solution with a larger error is polished first
_POLISHING_STEPS = 2000
_SIMPLE = 10**6  # the largest denominator that a float is taken to stand for


class Repair:
    def __init__(self, lp: LP, floats: FloatLP, start: Array, control: Control) -> None:
        self._lp, self._floats, self._control = lp, floats, control
        self._matrix = floats.matrix()
        self._names, self._rows = list(lp.bounds), list(lp.rows.values())
        self._equations = np.array(
            [r.lower is not None and r.lower == r.upper for r in self._rows], dtype=bool
        )
        self.start = np.clip(start, *floats.columns)
        self._units = np.maximum(abs(self.start), 1e-3 * (abs(self.start).max(initial=0) or 1))
        self._moving = self._inside(self.start, _NOISE)
        sides = [np.where(np.isfinite(side), abs(side), 0) for side in floats.rows]
        sizes = abs(self._matrix) @ np.where(self._moving, self._units, abs(self.start)) + np.minimum(*sides)
        self._sizes = np.where(sizes > 0, sizes, abs(self._matrix) @ self._units + 1e-300)
        if self.error(self.start) > _ROUGH:
            self.start = self._polished(self.start)
            self._moving = self._inside(self.start, _NOISE)

    def _polished(self, x: Array) -> Array:
        """Spread a rough solution's worst errors thinly, by accelerated descent on their squares.

        The later steps pay for the worst error in every variable, and this only in those near it.
        """
        matrix, (lower, upper) = self._matrix, self._floats.rows
        transposed, sizes = sparse.csr_array(matrix.T), abs(matrix)
        weights = 1 / np.maximum(sizes.sum(axis=1), 1e-300)
        steps = 1 / np.maximum(sizes.sum(axis=0), 1e-300)
        ahead, best, least = x, x, self.error(x)
        for count in range(1, _POLISHING_STEPS + 1):
            activity = matrix @ ahead
            push = transposed @ (weights * (np.clip(activity, lower, upper) - activity))
            moved = np.clip(ahead + steps * push, *self._floats.columns)
            x, ahead = moved, moved + (count - 1) / (count + 2) * (moved - x)
            if not count % 50:
                self._control.report("polishing the floating solution")
                if (error := self.error(x)) < least:
                    best, least = x, error
                if least < _FINEST:
                    break
        return best

    def error(self, x: Array) -> float:
        """By how much the point breaks its worst row."""
        return float(max(0, -min(slack.min(initial=0) for slack in self._slacks(x))))

    def cheap(self) -> Iterator[Point]:
        """The proposals that need no LP solved."""
        x, error = self.start, self.error(self.start)
        if error < 1e-6 and (simple := self._as_simple_fractions(x)) is not None:
            yield simple
        inequalities = ~self._equations
        if min(slack[inequalities].min(initial=0) for slack in self._slacks(x)) > -_NOISE:
            yield self._exact(x, 1e-13, {})
        origin = np.clip(0, *self._floats.columns)
        if self.error(origin) > _NOISE:
            return
        if self._residual(x) > _NOISE:
            # Solving the equations moves the point, so the step is measured afterwards.
            x = np.array(list(self._exact(x, _NOISE, {}).values()), dtype=float)
        here, there = (np.concatenate([s[inequalities] for s in self._slacks(z)]) for z in (x, origin))
        for margin in (1e-12, 1e-9):
            helped = (here < margin) & (there > 2 * margin)
            share = ((margin - here[helped]) / (there[helped] - here[helped])).max(initial=0)
            if helped.any() and share < 0.5 and not (here[~helped] < -_NOISE).any():
                yield self._exact(x + share * (origin - x), margin / 100, {})

    def corrected(self) -> Iterator[Point]:
        """Proposals from ever coarser corrections. Variables that rest on a bound stay there at first."""
        unit = max(self.error(self.start), _FINEST)
        everything = self._floats.columns[0] < self._floats.columns[1]
        choices = [self._moving, everything] if (everything & ~self._moving).any() else [everything]
        for coarseness in (1, 1e2, 1e4):
            for moving in choices:
                if (found := self._correction(np.flatnonzero(moving), min(unit * coarseness, 1))) is not None:
                    yield found

    def _slacks(self, x: Array) -> tuple[Array, Array]:
        activity, (lower, upper) = self._matrix @ x, self._floats.rows
        return (activity - lower) / self._sizes, (upper - activity) / self._sizes

    def _residual(self, x: Array) -> float:
        return float(abs(self._slacks(x)[0][self._equations]).max(initial=0))

    def _inside(self, x: Array, distance: float) -> Array:
        lower, upper = self._floats.columns
        return np.minimum(x - lower, upper - x) > distance * self._units

    def _as_simple_fractions(self, x: Array) -> Point | None:
        simple: dict[float, Fraction] = {}
        for value in np.unique(x).tolist():
            guess = simple[value] = Fraction(value).limit_denominator(_SIMPLE)
            if abs(guess - value) * guess.denominator**2 > 1e-3 or abs(guess - value) > 1e-6:
                return None
        return {name: simple[value] for name, value in zip(self._names, x.tolist())}

    def _correction(self, columns: Array, unit: float) -> Point | None:
        """Move these variables so that each row near its bound gets a margin, at the least cost."""
        self._control.report("repairing the floating solution")
        x, steps = self.start, self._units[columns] * unit
        moves = sparse.csr_array(
            sparse.diags(1 / (self._sizes * unit)) @ self._matrix[:, columns] @ sparse.diags(steps)
        )
        reach = _REACH * abs(moves).sum(axis=1) + _MARGIN
        below, above = (slack / unit for slack in self._slacks(x))
        lows, highs = np.flatnonzero(below < reach), np.flatnonzero((above < reach) & ~self._equations)
        rows, least = np.concatenate([lows, highs]), -np.concatenate([below[lows], above[highs]])
        equal, count = self._equations[rows], len(rows)
        matrix = sparse.csr_array(
            sparse.hstack([sparse.vstack([moves[lows], -moves[highs]]), -sparse.identity(count)])
        )
        cost = self._floats.cost[columns] * steps
        low, high = (
            np.clip((side[columns] - x[columns]) / steps, -_REACH, _REACH) for side in self._floats.columns
        )
        session = Session(self._control, solver="ipm")
        loaded = session.load(
            np.concatenate([cost / (abs(cost).sum() or 1), np.full(count, -_EAGERNESS)]),
            (np.concatenate([low, np.zeros(count)]), np.concatenate([high, np.where(equal, 0, _MARGIN)])),
            (least, np.where(equal, least, np.inf)),
            matrix.indptr, matrix.indices, matrix.data,
        )  # fmt: skip
        if not loaded or session.run() != Status.kOptimal:
            return None
        solved, x = np.array(session.highs.getSolution().col_value), x.copy()
        x[columns] += solved[: len(columns)] * steps
        # A row that got no margin is taken for an equation that the other rows imply.
        bare = (matrix @ solved + solved[len(columns) :] - least < _MARGIN / 10) & ~equal
        sides = {int(rows[k]): "lower" if k < len(lows) else "upper" for k in np.flatnonzero(bare)}
        return self._exact(x, unit * _MARGIN / 1000, sides)

    def _exact(self, x: Array, precision: float, sides: dict[int, str]) -> Point:
        """Round to this relative precision, and then solve the equations and these rows' sides exactly."""
        point: Point = {}
        inside, lower = self._inside(x, max(precision, _NOISE)), self._floats.columns[0]
        places = np.ceil(-np.log10(self._units * precision)).astype(int).tolist()
        at_lower = (x - lower <= self._floats.columns[1] - x).tolist()
        for j, (name, value, free) in enumerate(zip(self._names, x.tolist(), inside.tolist())):
            if free:
                grid = Fraction(10) ** places[j]
                point[name] = math.floor(Fraction(value) * grid + Fraction(1, 2)) / grid
            else:
                point[name] = self._lp.bounds[name][0 if at_lower[j] else 1] or 0
        wanted = dict.fromkeys(np.flatnonzero(self._equations).tolist(), "lower") | sides
        system = [(self._rows[i].terms, getattr(self._rows[i], side)) for i, side in wanted.items()]
        movable = {self._names[j] for j in np.flatnonzero(inside).tolist()}
        free = {name for name, pair in self._lp.bounds.items() if pair == (None, None)}
        return projected(point, system, [free, movable], self._control)
