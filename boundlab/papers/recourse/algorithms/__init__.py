"""Greedy, L-Greedy and AMP. They set no duals: each step of a run is compared with the optimum."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise

from boundlab import Algorithm, Edge, Matching, Run, whole_number

from ..lemmas.enclosures import best_growth
from .parameters import MAX_BUDGET, rational, usual_length


class Optimum:
    """A maximum matching that reports the vertices whose mate each change of the graph replaced."""

    def __init__(self) -> None:
        self.matching = Matching()
        self.mate: dict[str, str] = {}

    def add(self, u: str, v: str) -> list[str]:
        self.matching.add(u, v)
        return self._changed_from(u, v)

    def remove(self, u: str, v: str) -> list[str]:
        self.matching.remove(u, v)
        return self._changed_from(u, v)

    def _changed_from(self, u: str, v: str) -> list[str]:
        # The one augmenting path passes through u or v, so the walk finds all of it.
        changed, waiting = [], [u, v]
        for vertex in waiting:
            old, new = self.mate.get(vertex), self.matching.mate.get(vertex)
            if old != new:
                changed.append(vertex)
                waiting += (other for other in (old, new) if other is not None)
                if new is None:
                    del self.mate[vertex]
                else:
                    self.mate[vertex] = new
        return changed


def edge_between(u: str, v: str, run: Run) -> Edge:
    return Edge(u, v) if Edge(u, v) in run.edges else Edge(v, u)


class WithRecourse(Algorithm):
    """An edge's type counts its changes. At `limit` it is blocked."""

    arrivals = "recourse"
    dual_at = None

    def __init__(self, budget: int, limit: int) -> None:
        self.budget, self.limit = budget, limit
        self.types: dict[Edge, int] = {}
        self.optimum = Optimum()

    def blocked(self, edge: Edge) -> bool:
        return self.types.get(edge, 0) >= self.limit

    def flip(self, edges: Iterable[Edge], run: Run) -> None:
        for edge in edges:
            self.types[edge] = self.types.get(edge, 0) + 1
            run.match(edge, 1 - run.fraction(edge))

    def difference(self, vertices: Iterable[str], run: Run) -> list[Edge]:
        """The edges at these vertices that are in just one of the run's matching and the optimum."""
        found: dict[Edge, None] = {}
        for vertex in vertices:
            mate, held = self.optimum.mate.get(vertex), run.matched_at(vertex)
            wanted = [] if mate is None else [edge_between(vertex, mate, run)]
            if held != wanted:
                found |= dict.fromkeys(held + wanted)
        return list(found)


class RecourseGreedy(WithRecourse):
    """Greedy with recourse: apply every augmenting path that has no blocked edge.

    Its `optimum` is that of the edges which such a path may use, so the run only has to follow it.
    """

    def __init__(self, k: int = 4) -> None:
        super().__init__(whole_number("k", k, 1, MAX_BUDGET), k)
        # With an odd budget a blocked edge is matched, so the matching is maximal whatever departs.
        self.ratio = Fraction(1, 2) if k % 2 else None

    def arrive(self, edge: Edge, run: Run) -> None:
        if not any(map(self.blocked, run.matched_at(edge.u) + run.matched_at(edge.v))):
            self.augment(self.optimum.add(edge.u, edge.v), run)

    def depart(self, edge: Edge, run: Run) -> None:
        held_its_ends = self.blocked(edge) and self.limit % 2
        self.types.pop(edge, None)
        if edge.v in self.optimum.matching.neighbours.get(edge.u, ()):
            self.augment(self.optimum.remove(edge.u, edge.v), run)
        if held_its_ends:
            for released in run.edges_at(edge.u) + run.edges_at(edge.v):
                self.arrive(released, run)

    def augment(self, vertices: list[str], run: Run) -> None:
        path = self.difference(vertices, run)
        self.flip(path, run)
        for edge in filter(self.blocked, path):
            if not run.fraction(edge):
                self.optimum.remove(edge.u, edge.v)
                continue
            # No path can pass through the ends of an edge that stays matched.
            for end in (edge.u, edge.v):
                for other in list(self.optimum.matching.neighbours[end]):
                    if other != edge.other(end):
                        self.optimum.remove(end, other)


class LGreedy(WithRecourse):
    """L-Greedy: apply the unblocked augmenting paths of at most 2L + 1 edges that lead towards the optimum.

    L is floor(sqrt(k - 1)) by default. An odd budget is used as k - 1.
    """

    def __init__(self, k: int = 14, L: int | None = None) -> None:
        super().__init__(whole_number("k", k, 2, MAX_BUDGET), k - k % 2)
        self.L = usual_length(k) if L is None else whole_number("L", L, 0, MAX_BUDGET)

    def arrive(self, edge: Edge, run: Run) -> None:
        self.augment(self.optimum.add(edge.u, edge.v), run)

    def depart(self, edge: Edge, run: Run) -> None:
        self.types.pop(edge, None)
        self.augment([edge.u, edge.v, *self.optimum.remove(edge.u, edge.v)], run)

    def augment(self, changed: list[str], run: Run) -> None:
        """Only the components of the symmetric difference at the changed vertices can be new."""
        for vertex in changed:
            path = self.short_path(vertex, run)
            if not any(map(self.blocked, path)):
                self.flip(path, run)

    def short_path(self, vertex: str, run: Run) -> list[Edge]:
        """The vertex's component of the symmetric difference, if that is a short augmenting path."""
        if (mate := self.optimum.mate.get(vertex)) is None:
            return []
        path = [vertex, mate]
        for _ in ("one end", "the other end"):
            while held := run.matched_at(path[-1]):
                near = held[0].other(path[-1])
                far = self.optimum.mate.get(near)
                if far is None or near == path[0] or len(path) > 2 * self.L:
                    return []
                path += (near, far)
            path.reverse()
        return [edge_between(u, v, run) for u, v in pairwise(path)]


class AMP(WithRecourse):
    """AMP: whenever the optimum first reaches a further power of r, copy it, except for blocked edges.

    r is (k - 1)^(1/(k - 2)) to four decimals by default, and 2 for k < 4. An odd budget is used as k - 1.
    """

    def __init__(self, k: int = 4, r: Fraction | int | None = None) -> None:
        super().__init__(whole_number("k", k, 2, MAX_BUDGET), k - k % 2)
        if r is None:
            r = round(best_growth(self.limit)[0], 4) if k >= 4 else 2
        self.r = rational("r", r, Fraction(1001, 1000), 1000)
        self.next_power = Fraction(1)

    def arrive(self, edge: Edge, run: Run) -> None:
        self.optimum.add(edge.u, edge.v)
        if (size := len(self.optimum.matching)) >= self.next_power:
            while self.next_power <= size:
                self.next_power *= self.r
            self.start_phase(run)

    def depart(self, edge: Edge, run: Run) -> None:
        self.types.pop(edge, None)
        self.optimum.remove(edge.u, edge.v)

    def start_phase(self, run: Run) -> None:
        # The limit is even, so a blocked edge is unmatched and what is left is still a matching.
        differing = self.difference(self.optimum.matching.neighbours, run)
        self.flip([edge for edge in differing if not self.blocked(edge)], run)
