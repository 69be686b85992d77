"""Factorise a matrix modulo a prime: sparsely in Python, and with FLINT once it has filled in."""

from collections import defaultdict
from heapq import heapify, heappop, heappush
from typing import Any

import gmpy2

from .control import Control

Sparse = dict[int, dict[int, int]]  # row -> column -> entry
Vector = dict[int, Any]

_DEAR_PIVOT = 4000  # a pivot that changes more entries justifies a short prime, which FLINT needs
_FLINT_SPEEDUP = 4000  # how many entries FLINT handles while Python makes one and lifts through it
_LARGEST_DENSE = 2000  # FLINT heeds neither Ctrl-C nor a time limit, so one call must not last long


def transpose(matrix: Sparse) -> Sparse:
    columns: Sparse = defaultdict(dict)
    for i, row in matrix.items():
        for j, a in row.items():
            columns[j][i] = a
    return dict(columns)


class FilledIn(Exception):
    """The matrix has become dense, and the prime is too long for FLINT."""


class Elimination:
    """A Markowitz elimination modulo a prime. `pivots` is short if the matrix is singular."""

    def __init__(self, matrix: Sparse, control: Control, prime: Any) -> None:
        self._control, self.prime = control, prime
        #: row, column, the pivot's inverse, the rest of its row, and the multiples taken from other rows
        self._steps: list[tuple[int, int, Any, list[Any], list[Any]]] = []
        self._dense: _Inverse | None = None
        rows = {i: {j: a for j, a in row.items() if a % prime} for i, row in matrix.items()}
        columns = {j: set(column) for j, column in transpose(rows).items()}
        shortest = [(len(members), j) for j, members in columns.items()]
        heapify(shortest)
        singletons = [i for i, row in rows.items() if len(row) == 1]
        while shortest:
            if singletons:
                if len(rows.get(i := singletons.pop(), ())) != 1:
                    continue
                (j,) = rows[i]
            else:
                count, j = heappop(shortest)
                if not count or len(columns.get(j, ())) != count:
                    continue
                i = min(columns[j], key=lambda k: len(rows[k]))
                work, size = count * len(rows[i]), max(len(rows), len(columns))
                if prime.bit_length() > 63:
                    if work > _DEAR_PIVOT:
                        raise FilledIn
                elif size <= _LARGEST_DENSE and work * _FLINT_SPEEDUP > size * size:
                    self._dense = _Inverse(rows, list(columns), prime)
                    break
            for k, _ in self._eliminate(i, j, rows, columns):
                if len(rows[k]) == 1:
                    singletons.append(k)
            for column, _ in self._steps[-1][3]:
                heappush(shortest, (len(columns[column]), column))
        self.pivots = [step[:2] for step in self._steps]
        if self._dense:
            self.pivots += zip(self._dense.rows, self._dense.columns)

    def _eliminate(self, i: int, j: int, rows: Any, columns: dict[int, set[int]]) -> list[Any]:
        prime, pivot_row = self.prime, rows.pop(i)
        pivot = pivot_row.pop(j)
        inverse = pivot if pivot in (1, -1) else type(prime)(gmpy2.invert(pivot, prime))
        rest, multiples = list(pivot_row.items()), []
        for column in pivot_row:
            columns[column].remove(i)
        for k in columns.pop(j) - {i}:
            row = rows[k]
            factor = row.pop(j) * inverse % prime
            multiples.append((k, factor))
            for column, a in rest:
                if column not in row:
                    row[column] = -factor * a % prime
                    columns[column].add(k)
                elif value := (row[column] - factor * a) % prime:
                    row[column] = value
                else:
                    del row[column]
                    columns[column].remove(k)
        self._control.remaining()
        self._steps.append((i, j, inverse, rest, multiples))
        return multiples

    def solve(self, right: Vector) -> Vector:
        """x with A x = right modulo the prime. This overwrites `right`."""
        prime = self.prime
        for i, _, _, _, multiples in self._steps:
            if multiples and (value := right[i] % prime):
                for k, factor in multiples:
                    right[k] -= factor * value
        x = self._dense.solve(right) if self._dense else {}
        for i, j, inverse, rest, _ in reversed(self._steps):
            value = right[i]
            for column, a in rest:
                value -= a * x[column]
            x[j] = value * inverse % prime
        return x

    def solve_transposed(self, right: Vector) -> Vector:
        prime, y = self.prime, {}
        for i, j, inverse, rest, _ in self._steps:
            y[i] = value = right[j] * inverse % prime
            if value:
                for column, a in rest:
                    right[column] -= a * value
        if self._dense:
            y.update(self._dense.solve_transposed(right))
        for i, _, _, _, multiples in reversed(self._steps):
            if multiples:
                value = y[i]
                for k, factor in multiples:
                    value -= factor * y[k]
                y[i] = value % prime
        return y


class _Inverse:
    """The inverse of a dense matrix. If there is none, `rows` and `columns` are a largest regular part."""

    def __init__(self, matrix: Sparse, columns: list[int], prime: int) -> None:
        from flint import nmod_mat

        self._new, self._prime = nmod_mat, prime
        self.rows, self.columns = list(matrix), columns
        dense, position = nmod_mat(len(matrix), len(columns), prime), {j: k for k, j in enumerate(columns)}
        for k, row in enumerate(matrix.values()):
            for j, a in row.items():
                dense[k, position[j]] = a % prime
        try:
            self._inverse = dense.inv()
        except (ValueError, ZeroDivisionError):
            self.rows = [self.rows[k] for k in _independent_columns(dense.transpose())]
            self.columns = [columns[k] for k in _independent_columns(dense)]

    def solve(self, right: Vector) -> Vector:
        column = self._new(len(self.rows), 1, [right[i] % self._prime for i in self.rows], self._prime)
        return dict(zip(self.columns, map(int, (self._inverse * column).entries())))

    def solve_transposed(self, right: Vector) -> Vector:
        row = self._new(1, len(self.columns), [right[j] % self._prime for j in self.columns], self._prime)
        return dict(zip(self.rows, map(int, (row * self._inverse).entries())))


def _independent_columns(dense: Any) -> list[int]:
    echelon, rank = dense.rref()
    found: list[int] = []
    for j in range(dense.ncols()):
        if len(found) < rank and int(echelon[len(found), j]):
            found.append(j)
    return found
