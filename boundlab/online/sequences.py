"""Enumerate the arrival sequences of a class, up to the names of the vertices."""

import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations, islice, permutations, product
from typing import Any

from ..check.numbers import Number
from ..errors import InputError
from ..instance import Instance
from ..model.numbers import exact
from .classes import GraphClass

# Vertices are 0, 1, ... in order of appearance. Under vertex arrivals the online end is the step's number.
Move = tuple[tuple[int, int, Number], ...]
Moves = tuple[Move, ...]

MAX_EDGES = 1000
MAX_MOVES = 100_000
_HOPELESS = 10**10


def instance_of(moves: Moves, name: str = "instance") -> Instance:
    return Instance([edge for move in moves for edge in move], name)


@dataclass(frozen=True)
class Space:
    """The sequences of a class with at most `edges` edges. `merged` keeps one of any that are isomorphic."""

    kind: GraphClass
    edges: int
    weights: tuple[Number, ...] = (1,)
    merged: bool = True

    def __post_init__(self) -> None:
        if not 1 <= self.edges <= MAX_EDGES:
            raise InputError(f"the number of edges must be from 1 to {MAX_EDGES:,}")
        if not self.weights or min(self.weights) < 0:
            raise InputError("the weights must be nonnegative")
        self.kind.require_buildable()

    def moves_after(self, prefix: Moves) -> list[Move]:
        room = self.edges - sum(map(len, prefix))
        if room <= 0:
            return []
        sided = self.kind.arrivals == "vertex"
        past: list[tuple[Any, ...]] = []  # for each vertex, the steps and weights of its edges
        label: list[tuple[int, bool]] = []  # its component, and its side there
        for time, move in enumerate(prefix):
            for u, v, weight in move:
                for vertex in (v,) if sided else (u, v):
                    if vertex == len(past):
                        past.append(())
                        label.append((vertex, False))
                    past[vertex] += ((time, weight),)
                if self.kind.graphs != "any":
                    (keep, side), (gone, other) = label[move[0][1] if sided else u], label[v]
                    if keep != gone:
                        label = [(keep, s ^ (side == other)) if c == gone else (c, s) for c, s in label]
        usable = [v for v, seen in enumerate(past) if len(seen) < (self.kind.max_degree or MAX_EDGES)]
        listing = (self._vertex_moves if sided else self._edge_moves)(prefix, usable, label, room)
        if len(moves := list(islice(listing, MAX_MOVES + 1))) > MAX_MOVES:
            raise InputError(
                f"over {MAX_MOVES:,} arrivals can come next; use fewer edges, weights or degrees"
            )
        if not self.merged:
            return moves
        past += [()] * (room + 1)
        distinct: dict[Any, Move] = {}
        for move in moves:
            key = sorted((past[end], w) for u, v, w in move for end in ((v,) if sided else (u, v)))
            distinct.setdefault(tuple(key), move)
        return list(distinct.values())

    def _edge_moves(self, prefix: Moves, usable: list[int], label: list[Any], room: int) -> Iterator[Move]:
        new, graphs = len(label), self.kind.graphs
        pairs = [(u, new) for u in usable]
        if graphs != "growing-tree" or not prefix:
            pairs.append((new, new + 1))
            present = {move[0][:2] for move in prefix}
            for u, v in combinations(usable, 2):
                apart = graphs == "any" or label[u][0] != label[v][0]
                if (u, v) not in present and (apart or (graphs == "bipartite" and label[u] != label[v])):
                    pairs.append((u, v))
        return (((u, v, weight),) for u, v in pairs for weight in self.weights)

    def _vertex_moves(self, prefix: Moves, usable: list[int], label: list[Any], room: int) -> Iterator[Move]:
        kind, new = self.kind, len(label)
        for degree in range(1, min(room, kind.online_degree or room, kind.max_degree or room) + 1):
            for fresh in range(degree + 1):
                for old in combinations(usable, degree - fresh):
                    if kind.graphs == "forest" and len({label[v][0] for v in old}) < len(old):
                        continue
                    # Unless sequences are merged, the order within an arrival counts: it breaks ties.
                    for places in [range(len(old))] if self.merged else permutations(range(degree), len(old)):
                        at, newcomers = dict(zip(places, old)), iter(range(new, new + fresh))
                        ends = [at[k] if k in at else next(newcomers) for k in range(degree)]
                        for weights in product(self.weights, repeat=degree):
                            yield tuple((len(prefix), v, w) for v, w in zip(ends, weights))

    def walk(self, prefix: Moves = ()) -> Iterator[Moves]:
        """Every longer sequence that starts with the prefix, each before its own extensions."""
        stack = [(*prefix, move) for move in reversed(self.moves_after(prefix))]
        while stack:
            yield (moves := stack.pop())
            stack += [(*moves, move) for move in reversed(self.moves_after(moves))]

    def estimate(self, probes: int = 200) -> int:
        """About how many sequences there are, from random descents (Knuth), without listing them."""
        generator, count = random.Random(0), 0
        for probe in range(1, probes + 1):
            prefix: Moves = ()
            width = 1
            while count < _HOPELESS and (moves := self.narrowed().moves_after(prefix)):
                width *= len(moves)
                count, prefix = count + width, (*prefix, generator.choice(moves))
            if count >= _HOPELESS:
                return count // probe
        return count // probes

    def narrowed(self) -> "Space":
        """The same space with small online degrees, where the arrivals of any degree are too many to list."""
        if self.kind.arrivals != "vertex" or self.kind.online_degree or self.edges <= 7:
            return self
        return replace(self, kind=replace(self.kind, online_degree=4 if self.edges <= 12 else 2))


def all_instances(
    graphs: str,
    edges: int,
    *,
    arrivals: str = "edge",
    max_degree: int | None = None,
    online_degree: int | None = None,
    weights: Any = (1,),
    merged: bool = True,
) -> Iterator[Instance]:
    """Every arrival sequence of the class with 1 to `edges` edges; `merged` keeps one of isomorphic ones."""
    kind = GraphClass(arrivals, graphs, max_degree, online_degree)
    return map(instance_of, Space(kind, edges, tuple(map(exact, weights)), merged).walk())
