"""The LP of the best fractional online algorithm against a tree of histories."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ..check.numbers import Number, show
from ..instance import Edge
from ..model.linear import Constraint
from ..model.lp import LP
from ..online.offline import best_matching, best_weight
from ..solvers.control import Control

Arrival = tuple[Edge, ...]
Signatures = dict[str, tuple[Any, ...]]


@dataclass(frozen=True, slots=True, eq=False)
class Node:
    """A prefix of a sequence: its history's number, and the variable that holds each edge's value now."""

    parent: Node | None
    history: int
    steps: tuple[Arrival, ...]
    x: tuple[str, ...]

    @property
    def edges(self) -> list[Edge]:
        return [edge for step in self.steps for edge in step]

    def path(self) -> list[Node]:
        """The nodes from the first arrival to this one."""
        nodes, node = [], self
        while node.parent is not None:
            nodes.append(node)
            node = node.parent
        return nodes[::-1]


ROOT = Node(None, 0, (), ())


class Program:
    """Grows by one arrival at a time.

    With `lazy_disposal` the algorithm lowers only the edges beside the new one. That loses it nothing
    and makes the LP far smaller, but a certificate is always about the LP without it.
    """

    def __init__(self, arrivals: str, ordinal: bool = False, lazy_disposal: bool = False) -> None:
        self.arrivals, self.ordinal, self._lazy_disposal = arrivals, ordinal, lazy_disposal
        self.lp = LP("adversary")
        self.lp.maximize(self.lp.variable("c", upper=1))
        #: The node that first reached each history; its names and edge order are the history's.
        self.first: list[Node] = [ROOT]
        #: For each row ALG >= c OPT, the node at which it is asked.
        self.stops: dict[str, Node] = {}
        #: For each node of a sequence that was added, its rows, whether or not they were there already.
        self.rows_at: dict[Node, list[str]] = {}
        self._latest_rows: list[str] = []
        self._numbers: dict[Any, int] = {}
        self._rows: dict[Any, str] = {}
        self._added: dict[tuple[Node, Arrival], Node] = {}

    def extend(self, node: Node, step: Arrival) -> Node:
        steps, old, self._latest_rows = (*node.steps, step), len(node.x), []
        signatures = self._signatures(steps)
        ends = signatures if self.ordinal else {vertex: None for edge in step for vertex in edge[:2]}
        number = self._numbers.setdefault(
            (node.history, *sorted(signatures[v] for v in ends)), len(self.first)
        )
        edges, places = [*node.edges, *step], list(range(old + len(step)))
        if number < len(self.first) and len(step) > 1:
            renaming, theirs = (
                self._renaming(steps, number),
                [edge.v for edge in self.first[number].steps[-1]],
            )
            places[old:] = [old + theirs.index(renaming[edge.v]) for edge in step]
        x = [f"x{number}_{place}" for place in places]
        for k, before in enumerate(node.x):
            beside = edges[k].u in step[0][:2] or edges[k].v in step[0][:2]
            if self.arrivals == "free-disposal" and (beside or not self._lazy_disposal):
                self._require(f"dispose{number}", {x[k]: 1, before: -1}, None, 0)
            else:
                x[k] = before
        child = Node(node, number, steps, tuple(x))
        if number == len(self.first):
            self.first.append(child)
        self.lp.bounds.update(dict.fromkeys(x, (0, None)))
        for j, k in self._twins(steps):
            self._require(f"twins{number}", {x[old + j]: 1, x[old + k]: -1}, 0, 0)
        for vertex in dict.fromkeys(vertex for edge in step for vertex in edge[:2]):
            self._require(f"load{number}", {n: 1 for n, e in zip(x, edges) if vertex in e[:2]}, None, 1)
        terms = {"c": best_weight(edges)} | {name: -edge.weight for name, edge in zip(x, edges)}
        if name := self._require(f"ratio{number}", {n: a for n, a in terms.items() if a}, None, 0):
            self.stops[name] = child
        return child

    def add(self, steps: Sequence[Arrival], control: Control) -> Node:
        node = ROOT
        for step in steps:
            control.report(f"building the LP: {len(self.lp.rows):,} rows")
            if (node, step) not in self._added:
                self._added[node, step] = child = self.extend(node, step)
                self.rows_at[child] = self._latest_rows
            node = self._added[node, step]
        return node

    def witnesses(self, node: Node) -> dict[str, Any]:
        """What the checker needs to rebuild this node's rows."""
        step, edges = node.steps[-1], node.edges
        chosen = set(best_matching(edges))
        found = {
            "edges": [[u, v, show(weight)] for u, v, weight in step],
            "history": node.history,
            "matching": [k for k, edge in enumerate(edges) if edge in chosen],
            "renaming": {a: b for a, b in self._renaming(node.steps, node.history).items() if a != b},
            "symmetries": [{step[j].v: step[k].v, step[k].v: step[j].v} for j, k in self._twins(node.steps)],
        }
        return {name: value for name, value in found.items() if value or name == "matching"}

    def _require(self, kind: str, terms: dict[str, Number], lower: int | None, upper: int) -> str | None:
        """Add the row and return its name, unless it is there already."""
        name = self._rows.setdefault((lower, upper, *sorted(terms.items())), f"{kind}_{len(self._rows) + 1}")
        self._latest_rows.append(name)
        if name in self.lp.rows:
            return None
        self.lp.rows[name] = Constraint(terms, lower, upper)
        return name

    def _signatures(self, steps: Sequence[Arrival]) -> Signatures:
        """Each vertex's edges by step and weight. Histories are isomorphic iff these agree as multisets."""
        weights = sorted({edge.weight for step in steps for edge in step}) if self.ordinal else []
        rank = {weight: k for k, weight in enumerate(weights)}
        found: Signatures = {}
        for time, step in enumerate(steps):
            for u, v, weight in step:
                mark = (time, rank[weight] if rank else weight)
                found[u] = ((time, -1),) if self.arrivals == "vertex" else (*found.get(u, ()), mark)
                found[v] = (*found.get(v, ()), mark)
        return found

    def _renaming(self, steps: Sequence[Arrival], history: int) -> dict[str, str]:
        ours, theirs = self._signatures(steps), self._signatures(self.first[history].steps)
        return dict(zip(sorted(ours, key=ours.__getitem__), sorted(theirs, key=theirs.__getitem__)))

    def _twins(self, steps: Sequence[Arrival]) -> Iterator[tuple[int, int]]:
        """Pairs of edges of the last arrival that a symmetry swaps. Arrival times tell all others apart."""
        if len(steps[-1]) > 1:
            signatures, earliest = self._signatures(steps), dict[Any, int]()
            for k, edge in enumerate(steps[-1]):
                if (j := earliest.setdefault(signatures[edge.v], k)) != k:
                    yield j, k
