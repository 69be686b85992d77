"""Theorem 13's case analysis, done by running the algorithm's own `arrive` on whole intervals of loads.

Without its cap Water-Level reaches infinitely many loads, so `verify` has no table for it.
The invariant: an offline vertex has load 0 and dual 0, or a load from 1/2 to 1 and a dual 1/4 below it.
A case stands for every arrival with those loads only if the rule remembers nothing, so a rule that changes
its own attributes or writes on the run fails.
"""

from __future__ import annotations

import copy
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import total_ordering
from itertools import product
from typing import Any, cast

from boundlab import Algorithm, Edge, Rejected, Run

HALF, QUARTER = Fraction(1, 2), Fraction(1, 4)

#: The ends of an open interval of loads, or one load twice.
Cell = tuple[Fraction, Fraction]

CELLS = [*((load, load) for load in (Fraction(0), HALF, Fraction(1))), (HALF, Fraction(1))]
#: The loads that one or two neighbours can have.
CASES = [case for degree in (1, 2) for case in product(CELLS, repeat=degree)]


@total_ordering
class Affine:
    """An affine function on an open box, as its corner values. It compares only if all points agree."""

    def __init__(self, corners: Iterable[Fraction]) -> None:
        self.corners = tuple(corners)

    def __add__(self, other: Any) -> Affine:
        if isinstance(other, Affine):
            return Affine(a + b for a, b in zip(self.corners, other.corners, strict=True))
        return Affine(a + _rational(other) for a in self.corners)

    def __mul__(self, factor: Any) -> Affine:
        return Affine(a * _rational(factor) for a in self.corners)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Any) -> Affine:
        return self + other * -1

    def __rsub__(self, other: Any) -> Affine:
        return self * -1 + other

    def __truediv__(self, divisor: Any) -> Affine:
        return self * Fraction(1, _rational(divisor))

    def _sign(self) -> int:
        above, below = max(self.corners) > 0, min(self.corners) < 0
        if above and below:
            raise Rejected("a comparison has different answers within the case")
        return above - below

    def __lt__(self, other: Any) -> bool:
        return (self - other)._sign() < 0

    def __eq__(self, other: Any) -> bool:
        return (self - other)._sign() == 0

    def __bool__(self) -> bool:
        return self._sign() != 0


def _rational(value: Any) -> int | Fraction:
    if not isinstance(value, int | Fraction):
        raise Rejected("the rule is not affine with rational coefficients")
    return value


class _Neighbourhood:
    """Stands in for a `Run`. It shows the loads and duals around one arrival, and nothing else."""

    def __init__(self, loads: dict[str, Affine]) -> None:
        self.x: dict[Edge, Any] = defaultdict(int)
        self.loads: dict[str, Any] = defaultdict(int, loads)
        self.duals: dict[str, Any] = defaultdict(int, {v: x - QUARTER for v, x in loads.items() if x})

    def load(self, vertex: str) -> Any:
        return self.loads[vertex]

    def dual(self, vertex: str) -> Any:
        return self.duals[vertex]

    def match(self, edge: Edge, fraction: Any) -> None:
        for vertex in edge[:2]:
            self.loads[vertex] += fraction - self.x[edge]
        self.x[edge] = fraction

    def set_dual(self, vertex: str, value: Any) -> None:
        self.duals[vertex] = value

    def add_dual(self, vertex: str, amount: Any) -> None:
        self.duals[vertex] += amount


def _faults(algorithm: Algorithm, case: Sequence[Cell], ratio: Fraction) -> Iterator[str]:
    edges = tuple(Edge("on:j", f"off:i{k}") for k in range(len(case)))
    corners = list(product(*case))
    run = _Neighbourhood({edge.v: Affine(at[k] for at in corners) for k, edge in enumerate(edges)})
    before = {edge.v: run.dual(edge.v) for edge in edges}
    rule, shown = copy.deepcopy(algorithm), set(vars(run))
    rule.arrive(edges, cast(Run, run))
    if vars(rule) != vars(algorithm) or set(vars(run)) != shown:
        yield "the rule keeps state of its own"
    gain, beta = run.load("on:j"), run.dual("on:j")
    if gain > 1 or any(x < 0 for x in run.x.values()):
        yield "the online vertex is overfull, or a fraction is negative"
    if beta < 0 or sum(run.duals.values()) - sum(before.values()) > gain:
        yield "its dual is negative, or the duals gain more than the matching"
    for vertex, old in before.items():
        load, dual = run.load(vertex), run.dual(vertex)
        if not HALF <= load <= 1 or dual != load - QUARTER or dual < old:
            yield "a neighbour loses the invariant"
        if dual + beta < ratio:
            yield "an edge is not covered"


def failures(algorithm: Algorithm, ratio: Fraction) -> Iterator[str]:
    """Each case in which an arrival is illegal, breaks the invariant or does not cover its edges."""
    for case in CASES:
        loads = " and ".join(str(low) if low == high else f"({low}, {high})" for low, high in case)
        try:
            yield from (f"at loads {loads}, {fault}" for fault in _faults(algorithm, case, ratio))
        except Rejected as undecided:
            yield f"at loads {loads}, {undecided}"
