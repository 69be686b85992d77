"""A basis, and its exact primal and dual solution."""

from dataclasses import dataclass
from functools import cached_property

import gmpy2
import numpy as np

from .control import Control
from .factors import Factors
from .lifting import PRIME
from .system import Array, System


@dataclass(frozen=True)
class Basis:
    """Which entries of z are basic; the others sit at their lower bound, their upper bound or, if free, 0."""

    basic: Array
    at_upper: Array

    @staticmethod
    def of(system: System, basic: Array, prefers_upper: Array) -> "Basis":
        return Basis(basic, ~basic & ~system.fixed & system.has_upper & (prefers_upper | ~system.has_lower))

    @staticmethod
    def of_slacks(system: System) -> "Basis":
        return Basis.of(system, np.arange(system.size) >= system.n, np.zeros(system.size, dtype=bool))

    def resting_values(self, system: System) -> Array:
        return np.where(self.basic, 0, np.where(self.at_upper, system.upper, system.lower))

    def improving(self, system: System, reduced: Array) -> Array:
        """Which nonbasic entries would lower the cost by moving."""
        can_fall = self.at_upper | ~system.has_lower
        wants = ((reduced < 0) & ~self.at_upper) | ((reduced > 0) & can_fall)
        return wants & ~self.basic & ~system.fixed


class Vertex:
    """The basic solution z = primal/denominator. A singular basis is first completed with slacks."""

    def __init__(self, system: System, basis: Basis, control: Control, regular: bool = False) -> None:
        self.system, self.basis = system, basis
        prime = PRIME
        while not self._factorise(control, prime):
            if regular:  # the prime happens to divide the determinant
                prime = gmpy2.next_prime(prime)
            else:
                self.basis, regular = self._completed(control), True
        self.primal, self.denominator = self.balanced(self.basis.resting_values(system))

    def _factorise(self, control: Control, prime: object) -> bool:
        system, basic = self.system, self.basis.basic.tolist()
        # A basic slack that stands in one equation only follows from the rest: leave both out.
        alone = np.bincount(system.entry_columns, minlength=system.size)[system.n :] == 1
        spare = self._is_spare = alone & self.basis.basic[system.n :]
        self._spare, self._kernel_rows = np.flatnonzero(spare), np.flatnonzero(~spare).tolist()
        self._spare_entries = np.array(
            [-system.equations[i][system.n + i] for i in self._spare.tolist()], dtype=object
        )
        kernel = {i: {j: a for j, a in system.equations[i].items() if basic[j]} for i in self._kernel_rows}
        self._factors = Factors(kernel, control, prime)
        return len(self._factors.pivots) == len(kernel) and sum(basic) == system.m

    def _completed(self, control: Control) -> Basis:
        system, basic = self.system, self.basis.basic
        tight = np.flatnonzero(~basic[system.n :]).tolist()
        factors = Factors({i: {j: a for j, a in system.rows[i].items() if basic[j]} for i in tight}, control)
        chosen = np.arange(system.size) >= system.n
        for i, j in factors.pivots:
            chosen[system.n + i], chosen[j] = False, True
        return Basis.of(system, chosen, self.basis.at_upper)

    def balanced(self, nonbasic: Array) -> tuple[Array, int]:
        """The z with M z = 0 that has these nonbasic entries: its numerators and their denominator."""
        system = self.system
        right = (-system.times(nonbasic)).tolist()
        solved, denominator = self._factors.solve({i: right[i] for i in self._kernel_rows})
        z = nonbasic * denominator
        for j, value in solved.items():
            z[j] = value
        # A differenced equation is a whole multiple of its slack, so this division is exact.
        activities = system.times(z, self._is_spare)
        z[system.n + self._spare] = activities[self._spare] // self._spare_entries
        return z, denominator

    def reduced(self, cost: Array) -> tuple[Array, int]:
        """The reduced costs of a cost vector: their numerators and denominator."""
        system = self.system
        y, scale = np.zeros(system.m, dtype=object), 1
        if (spare_cost := cost[system.n + self._spare]).any():
            scale = int(np.lcm.reduce(self._spare_entries))
            y[self._spare] = -spare_cost * scale // self._spare_entries
            cost = cost * scale - system.transposed_times(y)
            y[:] = 0
        right = {j: cost[j] for _, j in self._factors.pivots}
        solved, denominator = self._factors.solve(right, transposed=True)
        for i, value in solved.items():
            y[i] = value
        nonbasic = ~self.basis.basic
        prices = system.transposed_times(y, nonbasic)
        return np.where(nonbasic, cost, 0) * denominator - prices, denominator * scale

    @cached_property
    def dual(self) -> tuple[Array, int]:
        return self.reduced(self.system.cost)

    @cached_property
    def outside(self) -> Array:
        """-1 where z is below its lower bound, 1 where it is above its upper, else 0."""
        system, basic = self.system, self.basis.basic
        sides = np.zeros(system.size, dtype=np.int64)
        low, high = basic & system.has_lower, basic & system.has_upper
        sides[low] -= self.primal[low] < system.lower[low] * self.denominator
        sides[high] += self.primal[high] > system.upper[high] * self.denominator
        return sides

    def is_optimal(self) -> bool:
        return not self.outside.any() and not self.basis.improving(self.system, self.dual[0]).any()
