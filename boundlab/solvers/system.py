"""An LP in the engine's form: minimise cost.z subject to M z = 0 and bounds on z, all in integers.

z holds the variables and then one slack a row, equal to the row's activity.
"""

from collections import deque
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import chain
from math import gcd, lcm
from typing import Any

import numpy as np

from ..model.lp import LP
from .control import Control

Array = Any  # a NumPy array; exact ones hold Python ints as objects
Equation = dict[int, int]

#: An LP is large if it has this many rows and columns in all.
LARGE = 10_000
_LONG_ROW = 12
_ROWS_REMEMBERED = 4


def integers(values: Iterable[int]) -> Array:
    return np.array(list(values), dtype=object)


def bit_lengths(values: Array) -> Array:
    return np.fromiter(map(int.bit_length, values), np.int64, len(values))


def sparse_product(entries: Array, targets: Array, sources: Array, vector: Array, wanted: Array) -> Array:
    """A matrix, given entry by entry, times a vector. Only the wanted places are worked out; others are 0."""
    live = wanted[targets] & vector.astype(bool)[sources]
    product = np.zeros(len(wanted), dtype=object)
    np.add.at(product, targets[live], entries[live] * vector[sources[live]])
    return product


def _common_denominator(values: Iterable[Any], allow: Callable[[int], None]) -> int:
    common = 1
    for denominator in {value.denominator for value in values}:
        if common % denominator:
            common = lcm(common, denominator)
            allow(common)
    return common


def _difference(row: Equation, earlier: Equation) -> tuple[int, int, Equation] | None:
    """a, b and a*row - b*earlier, if that is far shorter than the row."""
    shared = list(earlier)
    probe = next((j for j in shared[len(shared) // 2 :] if j in row), None)
    if probe is None:
        return None
    divisor = gcd(row[probe], earlier[probe]) * (1 if earlier[probe] > 0 else -1)
    a, b = earlier[probe] // divisor, row[probe] // divisor
    if max(a, abs(b)) > 1 << 12:
        return None
    ours = row if a == 1 else {j: a * value for j, value in row.items()}
    theirs = earlier if b == 1 else {j: b * value for j, value in earlier.items()}
    changed = sorted({j for j, _ in ours.items() ^ theirs.items()})
    if 2 * len(changed) > len(row):
        return None
    return a, b, {j: ours.get(j, 0) - theirs.get(j, 0) for j in changed}


class System:
    def __init__(self, lp: LP, control: Control | None = None) -> None:
        def allow(number: int) -> None:
            if control:
                control.allow(number.bit_length(), len(lp.rows))

        position = {name: j for j, name in enumerate(lp.bounds)}
        self.n, self.m = len(position), len(lp.rows)
        self.size = self.n + self.m
        self.rows: list[Equation] = []
        self.row_scales: list[int] = []
        bounds = list(lp.bounds.values())
        for row in lp.rows.values():
            values: Iterable[Any] = row.terms.values()
            scale = 1
            if Fraction in set(map(type, values)):
                scale = _common_denominator(values, allow)
                values = [a.numerator * (scale // a.denominator) for a in values]
            terms = dict(zip(map(position.__getitem__, row.terms), values))
            self.rows.append({j: a for j, a in terms.items() if a} if 0 in terms.values() else terms)
            self.row_scales.append(scale)
            sides = row.lower, row.upper
            bounds.append(sides if scale == 1 else tuple(side and side * scale for side in sides))  # type: ignore[arg-type]

        #: z is the true value times this, which makes every bound an integer.
        self.bound_scale = _common_denominator((side for pair in bounds for side in pair if side), allow)
        self.has_lower, self.has_upper = (
            np.array([pair[k] is not None for pair in bounds], dtype=bool) for k in (0, 1)
        )
        self.lower, self.upper = (
            integers(b.numerator * (self.bound_scale // b.denominator) if (b := p[k]) else 0 for p in bounds)
            for k in (0, 1)
        )
        self.fixed = self.has_lower & self.has_upper & (self.lower == self.upper)
        self.cost_scale = _common_denominator(lp.objective.values(), allow)
        self.sign = -1 if lp.sense == "max" else 1
        self.cost = np.zeros(self.size, dtype=object)
        for name, a in lp.objective.items():
            self.cost[position[name]] = int(self.sign * a * self.cost_scale)
        self._form_equations()
        for numbers in (self.entries, self.cost, self.lower, self.upper):
            allow(max(numbers, key=int.bit_length, default=0))

    def _form_equations(self) -> None:
        """Subtracting a similar earlier row makes prefix sums sparse, and leaves every basis a basis."""
        self.equations: list[Equation] = []
        self.differenced = False
        recent: deque[int] = deque(maxlen=_ROWS_REMEMBERED)
        for i, row in enumerate(self.rows):
            equation = None
            if len(row) >= _LONG_ROW:
                for k in recent:
                    if found := _difference(row, self.rows[k]):
                        a, b, terms = found
                        equation, self.differenced = terms | {self.n + i: -a, self.n + k: b}, True
                        break
                recent.appendleft(i)
            self.equations.append(equation or row | {self.n + i: -1})
        entries = sum(map(len, self.rows))
        if (
            self.differenced
            and self.size >= LARGE
            and 4 * sum(map(len, self.equations)) > 3 * entries + 4 * self.m
        ):
            # The slacks that differences need would cost the interior point method more than this saves.
            self.equations, self.differenced = (
                [row | {self.n + i: -1} for i, row in enumerate(self.rows)],
                False,
            )
        lengths = [len(equation) for equation in self.equations]
        self.starts = np.cumsum([0, *lengths])
        self.entry_rows = np.repeat(np.arange(self.m), lengths)
        self.entry_columns = np.fromiter(chain.from_iterable(self.equations), np.int64, self.starts[-1])
        self.entries = integers(chain.from_iterable(map(dict.values, self.equations)))

    def times(self, z: Array, wanted: Array = None) -> Array:
        """M z, in all rows or in the wanted ones."""
        wanted = np.ones(self.m, dtype=bool) if wanted is None else wanted
        return sparse_product(self.entries, self.entry_rows, self.entry_columns, z, wanted)

    def transposed_times(self, y: Array, wanted: Array = None) -> Array:
        """y M, in all columns or in the wanted ones."""
        wanted = np.ones(self.size, dtype=bool) if wanted is None else wanted
        return sparse_product(self.entries, self.entry_columns, self.entry_rows, y, wanted)
