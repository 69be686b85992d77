"""Solve a sparse integer system exactly, and lift only the part of it that is not triangular.

Substitution passes over a row once. Lifting passes over it once for every few hundred digits of the answer.
"""

from collections.abc import Callable, Iterable
from heapq import heapify, heappop, heappush
from typing import Any

from gmpy2 import gcd, mpz

from .control import Control
from .lifting import PRIME, Nucleus
from .modular import Sparse, Vector, transpose

Pivots = list[tuple[int, int]]
Solved = tuple[Vector, Any]  # the numerators that are not 0, and their denominator

_CHEAP_PIVOT = 64  # the most entries that one pivot in integers may change
_SHORT = 1 << 256  # no pivot in integers multiplies numbers beyond this


class Factors:
    """A factorisation of a matrix. `pivots`, its rows and columns, is short if the matrix is singular.

    Rows with one unknown come first and columns with one entry last. Between them is the core, from which
    cheap pivots in integers take what they can. What they leave is the nucleus.
    """

    def __init__(self, matrix: Sparse, control: Control, prime: Any = PRIME) -> None:
        self._control = control
        self._rows, self._columns = matrix, transpose(matrix)
        open_rows, open_columns = set(self._rows), set(self._columns)
        self._first = _singletons(self._rows, self._columns, open_rows, open_columns)
        control.remaining()
        self._last = _flipped(_singletons(self._columns, self._rows, open_columns, open_rows))[::-1]
        core = {i: {j: a for j, a in matrix[i].items() if j in open_columns} for i in sorted(open_rows)}
        self._core_rows, self._core_columns = list(core), sorted(open_columns)
        #: a row, the pivot's row, and the multiple of the second that was taken from the first
        self._subtractions: list[tuple[int, int, int]] = []
        self._cheap = self._eliminate_cheaply(core)
        self._upper_rows = {i: core.pop(i) for i, _ in self._cheap}
        self._upper_columns = transpose(self._upper_rows)
        self._nucleus = Nucleus(core, control, prime, len(matrix))
        self.pivots = self._first + self._cheap + self._nucleus.pivots + self._last

    def _eliminate_cheaply(self, rows: Sparse) -> Pivots:
        """Clear columns with pivots that divide them, which brings in no fractions."""
        columns = {j: set(column) for j, column in transpose(rows).items()}
        shortest = [(len(members), j) for j, members in columns.items()]
        heapify(shortest)
        pivots: Pivots = []
        while shortest:
            count, j = heappop(shortest)
            if not 0 < count <= _CHEAP_PIVOT or len(columns.get(j, ())) != count:
                continue
            if (i := _cheap_pivot_row(rows, columns[j], j)) is None:
                continue
            self._control.remaining()
            rest = [(column, a) for column, a in rows[i].items() if column != j]
            for k in columns.pop(j) - {i}:
                row = rows[k]
                factor = row.pop(j) // rows[i][j]
                self._subtractions.append((k, i, factor))
                for column, a in rest:
                    if value := row.get(column, 0) - factor * a:
                        row[column] = value
                        columns[column].add(k)
                    else:
                        del row[column]
                        columns[column].remove(k)
            for column, _ in rest:
                columns[column].remove(i)
                heappush(shortest, (len(columns[column]), column))
            pivots.append((i, j))
        return pivots

    def solve(self, right: Vector, transposed: bool = False) -> tuple[dict[int, int], int]:
        """The nonzero numerators and a positive denominator of x with A x = right, or with x A = right."""
        if transposed:
            first, last = _flipped(self._last)[::-1], _flipped(self._first)[::-1]
            x, denominator = self._in_stages(
                self._columns, right, first, self._core_columns, self._solve_transposed_core, last
            )
        else:
            x, denominator = self._in_stages(
                self._rows, right, self._first, self._core_rows, self._solve_core, self._last
            )
        for j, value in x.items():
            x[j] = int(value)
        return x, int(denominator)

    def _solve_core(self, right: Vector) -> Solved:
        for k, i, factor in self._subtractions:
            if value := right[i]:
                right[k] -= factor * value
        x, denominator = self._nucleus.solve({i: right[i] for i, _ in self._nucleus.pivots})
        return x, self._substitute(self._upper_rows, right, reversed(self._cheap), x, denominator)

    def _solve_transposed_core(self, right: Vector) -> Solved:
        y, denominator = self._in_stages(
            self._upper_columns, right, _flipped(self._cheap), [j for _, j in self._nucleus.pivots],
            lambda rest: self._nucleus.solve(rest, transposed=True), [],
        )  # fmt: skip
        for k, i, factor in reversed(self._subtractions):
            if k in y:
                y[i] = y.get(i, 0) - factor * y[k]
        return {i: value for i, value in y.items() if value}, denominator

    def _in_stages(
        self,
        lines: Sparse,
        right: Vector,
        first: Pivots,
        middle: list[int],
        solve_middle: Callable[[Vector], Solved],
        last: Pivots,
    ) -> Solved:
        """Substitute through the first lines, solve the middle ones together, and substitute onwards."""
        x: Vector = {}
        denominator = self._substitute(lines, right, first, x, mpz(1))
        inner, scale = solve_middle(
            {i: _remainder(lines.get(i, {}), x, right.get(i, 0) * denominator) for i in middle}
        )
        if scale != 1:
            x = {j: value * scale for j, value in x.items()}
        x.update(inner)
        return x, self._substitute(lines, right, last, x, denominator * scale)

    def _substitute(
        self, lines: Sparse, right: Vector, pivots: Iterable[tuple[int, int]], x: Vector, denominator: Any
    ) -> Any:
        """Add each pivot's unknown to the numerators x, and return the denominator that they then have."""
        # Rescaling all of x whenever the denominator grows would take quadratic time. So each numerator
        # remembers its own denominator, and catches up when it is read.
        start, own, ratios, longest = denominator, dict[int, Any](), dict[int, Any](), 0

        def catch_up(j: int) -> None:
            if (old := own.get(j, start)) is not denominator:
                if id(old) not in ratios:
                    ratios[id(old)] = old, denominator // old  # holding `old` keeps its id unique
                x[j], own[j] = x[j] * ratios[id(old)][1], denominator

        for count, (i, j) in enumerate(pivots):
            if not count % 256:
                self._control.remaining()
            line = lines[i]
            total = b * denominator if (b := right.get(i)) else 0
            for k in line:
                if k in x:
                    if denominator is not start:
                        catch_up(k)
                    total -= line[k] * x[k]
            if not total:
                continue
            value, remainder = (total, 0) if (pivot := line[j]) == 1 else divmod(total, pivot)
            if remainder:
                growth = abs(pivot) // gcd(remainder, pivot)
                value, denominator = total * growth // pivot, denominator * growth
                ratios.clear()
            x[j] = value
            if denominator is not start:
                own[j] = denominator
            if remainder or value.bit_length() > longest:
                longest = max(longest, value.bit_length(), denominator.bit_length())
                self._control.remaining()
                self._control.allow(longest, len(self._rows))
        if denominator is not start:
            for count, j in enumerate(x):
                if not count % 256:
                    self._control.remaining()
                catch_up(j)
        return denominator


def _flipped(pivots: Pivots) -> Pivots:
    return [(j, i) for i, j in pivots]


def _remainder(line: dict[int, int], x: Vector, total: Any) -> Any:
    for j, a in line.items():
        if j in x:
            total -= a * x[j]
    return total


def _singletons(lines: Sparse, crossing: Sparse, open_lines: set[int], open_crossing: set[int]) -> Pivots:
    """Close each line that has one open entry, with the line that crosses it there, until none is left."""
    counts = {i: len(open_crossing.intersection(lines[i])) for i in open_lines}
    ready, pivots = [i for i, count in counts.items() if count == 1], []
    for i in ready:
        if counts[i] == 1:
            (j,) = open_crossing.intersection(lines[i])
            pivots.append((i, j))
            open_lines.remove(i)
            open_crossing.remove(j)
            for k in crossing[j]:
                if k in open_lines:
                    counts[k] = count = counts[k] - 1
                    if count == 1:
                        ready.append(k)
    return pivots


def _cheap_pivot_row(rows: Sparse, members: set[int], j: int) -> int | None:
    """The shortest row whose entry divides column j, if pivoting there is little work on short numbers."""
    sizes = [abs(rows[k][j]) for k in members]
    divisor = gcd(0, *sizes)
    if divisor not in sizes or max(sizes) > _SHORT:
        return None
    length, i = min((len(rows[k]), k) for k, size in zip(members, sizes) if size == divisor)
    cheap = (length - 1) * (len(members) - 1) <= _CHEAP_PIVOT and max(map(abs, rows[i].values())) <= _SHORT
    return i if cheap else None
