"""An arrival sequence."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any, NamedTuple

from .check.numbers import Number
from .errors import InputError, quote
from .markup import html_table
from .model.numbers import exact

ONLINE, OFFLINE = "on:", "off:"


class Edge(NamedTuple):
    """An algorithm gets it with the older end first or, under vertex arrivals, the online end."""

    u: str
    v: str
    weight: Number = 1

    @property
    def parent(self) -> str:
        return self.u

    @property
    def child(self) -> str:
        return self.v

    def other(self, vertex: str) -> str:
        return self.v if vertex == self.u else self.u


class Step(NamedTuple):
    """Edges that arrive together, or one that departs. `position` is its first entry in the instance."""

    edges: tuple[Edge, ...]
    departs: bool
    position: int


class Instance:
    """Edges in arrival order: (u, v), (u, v, weight), or ("-", u, v) for a departure; or a NetworkX graph.

    Under vertex arrivals u is the online vertex, and consecutive edges with the same u arrive together.
    """

    def __init__(self, entries: Any = (), name: str = "instance") -> None:
        self.name = name
        self.edges: list[Edge] = []
        self.departures: set[int] = set()
        self.lines = array("L")
        if hasattr(entries, "adj"):
            if len(set(map(str, entries))) < len(entries):
                raise InputError("two vertices of the graph have the same name as text")
            entries = entries.edges(data="weight", default=1)
        for entry in entries:
            if not isinstance(entry, tuple | list) or len(entry) not in (2, 3):
                raise InputError(f"an edge is (u, v) or (u, v, weight), not {quote(entry)}")
            if len(entry) == 3 and entry[0] == "-":
                self.departures.add(len(self.edges))
                entry = entry[1:]
            self.edges.append(Edge(str(entry[0]), str(entry[1]), exact(entry[2]) if len(entry) == 3 else 1))

    def __len__(self) -> int:
        return len(self.edges)

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        """The entries, as the constructor takes them."""
        for position, edge in enumerate(self.edges):
            yield ("-", edge.u, edge.v) if position in self.departures else edge

    def where(self, position: int) -> str:
        return f"{self.name}, " + (f"line {self.lines[position]}" if self.lines else f"edge {position + 1}")

    def steps(self, arrivals: str) -> Iterable[Step]:
        if arrivals != "vertex":
            return (Step((edge,), k in self.departures, k) for k, edge in enumerate(self.edges))
        return self._vertex_steps()

    def _vertex_steps(self) -> Iterator[Step]:
        position = 0
        for _, group in groupby(self.edges, lambda edge: edge.u):
            edges = tuple(Edge(ONLINE + u, OFFLINE + v, weight) for u, v, weight in group)
            leaving = self.departures.intersection(range(position, position + len(edges)))
            yield Step(edges, bool(leaving), min(leaving, default=position))
            position += len(edges)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {len(self):,} entries>"

    def _repr_html_(self) -> str:
        return html_table(self.name, ("u", "v", "weight"), self)
