"""What an online algorithm is, and what it sees."""

from __future__ import annotations

from collections.abc import Collection
from fractions import Fraction
from typing import Any

from ..check.numbers import Number, show
from ..errors import InputError
from ..instance import Edge
from ..model.numbers import exact
from ..solvers import solve_lp
from .chance import Change, Coins, World
from .classes import GraphClass
from .offline import matching_lp

_ZERO = Fraction(0)


def as_fraction(value: Any) -> Fraction:
    return value if type(value) is Fraction else Fraction(exact(value))


class Run:
    """The graph so far with its fractions and duals. It only records: the checker judges.

    Every number that it gives is a Fraction, so that dividing one never makes a float.
    """

    def __init__(self) -> None:
        self._x: dict[Edge, Fraction] = {}
        self._loads: dict[str, Fraction] = {}
        self._duals: dict[str, Fraction] = {}
        self._edges: dict[str, list[Edge]] = {}
        self._matched: dict[str, list[Edge]] = {}
        self._before: dict[Edge, Number] = {}
        self._touched: dict[str, None] = {}
        #: Anything that the algorithm wants its `draw` to know about this step.
        self.note: Any = None

    @property
    def edges(self) -> Collection[Edge]:
        """The edges that are present, in arrival order."""
        return self._x.keys()

    @property
    def value(self) -> Fraction:
        """The weight of the fractional matching; takes time in the number of edges."""
        return sum((x * edge.weight for edge, x in self._x.items() if x), _ZERO)

    def fraction(self, edge: Edge) -> Fraction:
        """How much of the edge is matched."""
        return self._x[edge]

    def load(self, vertex: str) -> Fraction:
        """The sum of the fractions of the edges at the vertex."""
        return self._loads.get(vertex, _ZERO)

    def dual(self, vertex: str) -> Fraction:
        """The vertex's dual, which is 0 until it is set."""
        return self._duals.get(vertex, _ZERO)

    def degree(self, vertex: str) -> int:
        """The number of edges at the vertex, the arriving ones included."""
        return len(self._edges.get(vertex, ()))

    def edges_at(self, vertex: str) -> list[Edge]:
        """The edges at the vertex, in arrival order."""
        return list(self._edges.get(vertex, ()))

    def matched_at(self, vertex: str) -> list[Edge]:
        """The edges at the vertex whose fraction is not 0; cheap even where the degree is huge."""
        return list(self._matched.get(vertex, ()))

    def match(self, edge: Edge, fraction: Any) -> None:
        """Set the edge's fraction."""
        new, old = as_fraction(fraction), self._x[edge]
        if new == old:
            return
        self._before.setdefault(edge, old)
        self._x[edge], gain = new, new - old if old else new
        for vertex in edge[:2]:
            load = self._loads.get(vertex)
            self._loads[vertex] = load + gain if load else gain
            if not old:
                self._matched.setdefault(vertex, []).append(edge)
            elif not new:
                self._matched[vertex].remove(edge)

    def set_dual(self, vertex: str, value: Any) -> None:
        """Set the dual of a vertex that has appeared."""
        if vertex not in self._edges:
            raise KeyError(f"{vertex!r} is not a vertex")
        self._duals[vertex], self._touched[vertex] = as_fraction(value), None

    def add_dual(self, vertex: str, amount: Any) -> None:
        """Add to the vertex's dual. The amount may be negative."""
        self.set_dual(vertex, self._duals[vertex] + as_fraction(amount) if vertex in self._duals else amount)

    def fit_duals(self) -> Fraction:
        """Set the best duals for the matching as it stands, by LP, and return the ratio that they prove."""
        cover = solve_lp(matching_lp(self.edges))
        ratio = self.value / cover.value if cover.value else Fraction(1)
        for vertex in self._edges:
            self.set_dual(vertex, ratio * cover.dual.get(vertex, 0))
        return ratio

    def _add(self, edge: Edge) -> None:
        self._x[edge] = _ZERO
        for vertex in edge[:2]:
            self._edges.setdefault(vertex, []).append(edge)

    def _remove(self, edge: Edge) -> None:
        self.match(edge, 0)
        del self._x[edge]
        for vertex in edge[:2]:
            self._edges[vertex].remove(edge)

    def _take_changes(self) -> tuple[dict[Edge, Number], dict[str, str]]:
        """The earlier fractions of the edges, and the text of the duals, set since the last call."""
        before, duals = self._before, {vertex: show(self._duals[vertex]) for vertex in self._touched}
        self._before, self._touched = {}, {}
        return before, duals


class Algorithm:
    """Subclass this and write `arrive`. The constructor's arguments are the parameters that -p sets."""

    #: edge, free-disposal, vertex or recourse
    arrivals = "edge"
    #: The instances it accepts: any, bipartite, forest or growing-tree, and the limits below.
    graphs = "any"
    max_degree: int | None = None
    online_degree: int | None = None
    weighted = False
    #: The class that `attack` searches by default, if it is narrower than `graphs`.
    designed_for: str | None = None
    #: The ratio it claims, or None to claim only legality.
    ratio: Any = None
    #: When its duals prove that ratio: after each "step", at the "end", or None if it sets no duals.
    dual_at: str | None = "step"
    #: How often an edge may change, under recourse.
    budget: int | None = None
    #: True promises that ends with the same history are treated alike, so that searches may merge them.
    symmetric = False

    def arrive(self, edge: Any, run: Run) -> None:
        """Decide on an `Edge` or, under vertex arrivals, on the tuple of the new vertex's edges."""
        raise InputError(f"{type(self).__name__} has no method arrive(self, edge, run)")

    def depart(self, edge: Edge, run: Run) -> None:
        """React to an edge that has just left, under recourse."""

    def finish(self, run: Run) -> None:
        """With `dual_at = "end"`: set the duals, and `ratio` if it depends on the run."""

    def draw(self, change: Change, world: World, coins: Coins) -> None:
        """One step of the randomized integral algorithm. By default an integral run is followed as it is."""
        if any(value not in (0, 1) for value in change.after.values()):
            raise InputError(f"{type(self).__name__} is fractional only: it has no method draw")
        for edge in sorted(change.after, key=change.after.__getitem__):
            (world.match if change.after[edge] else world.drop)(edge)


def class_of(algorithm: Algorithm) -> GraphClass:
    a = algorithm
    return GraphClass(a.arrivals, a.graphs, a.max_degree, a.online_degree, a.weighted)


class Greedy(Algorithm):
    """The baseline: match an edge if both its ends are free."""

    ratio = Fraction(1, 2)
    symmetric = True

    def arrive(self, edge: Edge, run: Run) -> None:
        if not run.load(edge.u) and not run.load(edge.v):
            run.match(edge, 1)
            run.set_dual(edge.u, Fraction(1, 2))
            run.set_dual(edge.v, Fraction(1, 2))
