"""Unweighted edge arrivals as a tree of histories, with one name for all that differ by a renaming."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from ...online.sequences import Space

Pair = tuple[int, int]
#: Vertices are 0, 1, ... in order of appearance, and a lone edge is first extended at its lower end.
Pairs = tuple[Pair, ...]
ONE_EDGE: list[Pairs] = [((0, 1),)]


class History:
    """A graph in its order of arrival, with what the search knows about the algorithm's play on it."""

    __slots__ = (
        "children", "columns", "cyclic", "degrees", "edges", "fractions", "last_needed", "mass", "parent",
        "sides", "sweep", "verified",
    )  # fmt: skip

    def __init__(self, parent: History | None = None, edge: Pair = (0, 0)) -> None:
        self.parent = parent
        #: The extensions that are in the pool.
        self.children: dict[Pair, History] = {}
        #: For each edge, its variable in the pool's LP. It is empty outside the pool.
        self.columns: list[int] = []
        self.fractions: list[float] = []
        #: Whether the fractions are known to survive every ending.
        self.verified = False
        #: How much of the dual lies at or after this history.
        self.mass = 0.0
        self.last_needed = 0
        self.edges: Pairs = ()
        self.degrees: list[int] = []
        #: For each vertex, twice the name of its component, plus its side there.
        self.sides: list[int] = []
        self.cyclic = False
        #: For a forest: (child, parent, the edge's place), with each vertex ahead of its parent.
        self.sweep: list[tuple[int, int, int]] = []
        if parent is not None:
            self._extend(parent, *edge)

    def _extend(self, parent: History, u: int, v: int) -> None:
        count = len(parent.degrees)
        self.edges = (*parent.edges, (u, v))
        self.degrees = parent.degrees + [0] * (v + 1 - count)
        self.degrees[u] += 1
        self.degrees[v] += 1
        if v >= count:
            side = parent.sides[u] if u < count else 2 * u
            self.sides = parent.sides + [side] * (u >= count) + [side ^ 1]
            self.cyclic, self.sweep = parent.cyclic, [(v, u, len(parent.edges)), *parent.sweep]
            return
        kept, gone = parent.sides[u], parent.sides[v]
        self.cyclic, self.sides = parent.cyclic or kept // 2 == gone // 2, parent.sides
        if kept // 2 != gone // 2:
            self.sides = [s ^ gone ^ kept ^ 1 if s // 2 == gone // 2 else s for s in parent.sides]
        if not self.cyclic:
            self.sweep = _leaves_first(self.edges, count)

    def after(self, edge: Pair) -> History:
        return self.children.get(edge) or History(self, edge)

    def allows(self, u: int, v: int, space: Space) -> bool:
        """Whether the edge, with u < v, may come next."""
        count, graphs, most = len(self.degrees), space.kind.graphs, space.kind.max_degree or space.edges
        if len(self.edges) >= space.edges or u == v:
            return False
        if u >= count:
            return graphs != "growing-tree" or not count
        if self.degrees[u] >= most or v >= count:
            return self.degrees[u] < most
        if graphs == "growing-tree" or self.degrees[v] >= most or (u, v) in self.edges:
            return False
        if self.sides[u] // 2 != self.sides[v] // 2:
            return True
        return graphs == "any" or (graphs == "bipartite" and self.sides[u] != self.sides[v])

    def is_upper_twin(self, v: int) -> bool:
        """Whether v is the higher end of a lone edge, which nothing tells from the lower end."""
        return (
            0 < v < len(self.degrees)
            and self.degrees[v - 1] == self.degrees[v] == 1
            and ((v - 1, v) in self.edges)
        )

    def place(self, ends: Sequence[Any], names: dict[Any, int]) -> Pair:
        """The next edge for these ends. `names` gains the new ones, and swaps twins where it must."""
        count = len(self.degrees)
        for end in ends:
            if end not in names:
                names[end], count = count, count + 1
            elif self.is_upper_twin(v := names[end]):
                names.update({name: 2 * v - 1 - w for name, w in names.items() if w in (v - 1, v)})
        u, v = sorted(names[end] for end in ends)
        return u, v

    def loads(self) -> list[float]:
        loads = [0.0] * len(self.degrees)
        for (u, v), fraction in zip(self.edges, self.fractions):
            loads[u] += fraction
            loads[v] += fraction
        return loads


def _leaves_first(edges: Pairs, count: int) -> list[tuple[int, int, int]]:
    around: list[list[Pair]] = [[] for _ in range(count)]
    for place, (u, v) in enumerate(edges):
        around[u].append((v, place))
        around[v].append((u, place))
    seen, order = [False] * count, []
    for root in range(count):
        stack, seen[root] = [] if seen[root] else [root], True
        while stack:
            for child, place in around[parent := stack.pop()]:
                if not seen[child]:
                    seen[child] = True
                    order.append((child, parent, place))
                    stack.append(child)
    return order[::-1]


def numbered(edges: Iterable[Sequence[Any]]) -> Pairs:
    """The one name of the sequence and all its renamings."""
    history, names = History(), dict[Any, int]()
    for edge in edges:
        history = History(history, history.place(edge[:2], names))
    return history.edges
