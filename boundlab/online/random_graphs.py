"""Seeded random instances of each class, at any size."""

import random
from collections import Counter
from collections.abc import Iterator
from itertools import count, islice
from typing import Any

from ..errors import InputError
from ..instance import Instance
from .classes import GraphClass

MAX_EDGES = 20_000_000


class _Ends:
    """The vertices that can take another edge."""

    def __init__(self, generator: random.Random, max_degree: int | None) -> None:
        self._generator, self._limit = generator, max_degree
        self._open: list[int] = []
        self._degree: Counter[int] = Counter()

    def old(self) -> int | None:
        while self._open:
            k = self._generator.randrange(len(self._open))
            if self._degree[self._open[k]] != self._limit:
                return self._open[k]
            self._open[k] = self._open[-1]
            self._open.pop()
        return None

    def use(self, vertex: int) -> None:
        if vertex not in self._degree:
            self._open.append(vertex)
        self._degree[vertex] += 1


def _by_edges(kind: GraphClass, edges: int, generator: random.Random) -> list[tuple[int, int]]:
    ends, names = _Ends(generator, kind.max_degree), count()
    side: dict[int, bool] = {}
    chosen: dict[tuple[int, int], None] = {}
    while len(chosen) < edges:
        u = ends.old()
        if u is None or (kind.graphs != "growing-tree" and generator.random() < 0.05):
            if chosen and kind.graphs == "growing-tree":
                raise InputError("a growing tree of maximum degree 1 has only one edge")
            side[u := next(names)] = False
        v = ends.old() if kind.graphs in ("any", "bipartite") and generator.random() < 0.4 else None
        if v is None or v == u or (kind.graphs == "bipartite" and side[u] == side[v]):
            side[v := next(names)] = not side[u]
        if (pair := (min(u, v), max(u, v))) not in chosen:
            chosen[pair] = None
            ends.use(u)
            ends.use(v)
    pairs = list(chosen)
    if kind.graphs != "growing-tree":
        generator.shuffle(pairs)
    return pairs


def _by_vertices(kind: GraphClass, generator: random.Random) -> Iterator[tuple[str, str]]:
    ends, names = _Ends(generator, kind.max_degree), count()
    largest = min(kind.online_degree or 3, kind.max_degree or 3)
    for online in count():
        neighbours: list[int] = []
        for _ in range(generator.choice([*range(1, largest + 1), largest])):
            may_be_old = kind.graphs in ("any", "bipartite") or not neighbours
            v = ends.old() if may_be_old and generator.random() < 0.55 else None
            neighbours.append(next(names) if v is None or v in neighbours else v)
            ends.use(neighbours[-1])
            yield f"j{online}", f"i{neighbours[-1]}"


def random_instance(
    graphs: str = "any",
    edges: int = 20,
    seed: int = 0,
    *,
    arrivals: str = "edge",
    max_degree: int | None = None,
    online_degree: int | None = None,
    max_weight: int = 1,
    departures: int = 0,
) -> Instance:
    """A random instance of a class, with weights from 1 to `max_weight`. The seed fixes it."""
    sizes = (edges, max_weight, departures, seed)
    if not all(isinstance(size, int) for size in sizes) or not 0 <= departures <= edges or max_weight < 1:
        raise InputError("edges, seed, max_weight and departures are whole numbers, with departures <= edges")
    if not 1 <= edges <= MAX_EDGES:
        raise InputError(f"the number of edges must be from 1 to {MAX_EDGES:,}")
    kind, generator = GraphClass(arrivals, graphs, max_degree, online_degree), random.Random(seed)
    kind.require_buildable()
    pairs: Any = (
        islice(_by_vertices(kind, generator), edges)
        if arrivals == "vertex"
        else _by_edges(kind, edges, generator)
    )
    entries: list[Any] = [(u, v, generator.randint(1, max_weight) if max_weight > 1 else 1) for u, v in pairs]
    if departures:
        leaving = [
            (generator.randrange(k, edges) + 0.5, k) for k in generator.sample(range(edges), departures)
        ]
        timed = [*enumerate(entries), *((time, ("-", *entries[k][:2])) for time, k in leaving)]
        entries = [entry for _, entry in sorted(timed, key=lambda item: item[0])]
    return Instance(entries, f"random-{graphs}")
