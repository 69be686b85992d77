"""Play a table as an algorithm."""

from __future__ import annotations

from typing import Any

from ..check.table_format import Port, Table
from ..errors import InputError, Rejected
from ..instance import Edge
from ..online.algorithm import Algorithm, Run
from ..online.chance import Change, Coins, World, lossless_rounding


class TablePlayer(Algorithm):
    """The algorithm that a table describes. It is played as it stands, whether or not the table is valid."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.arrivals, self.graphs, self.ratio = table.arrivals, table.graphs, table.ratio
        self.max_degree, self.online_degree = table.max_degree, table.online_degree
        self.state: dict[str, int] = {}
        #: Each vertex's tracked edges with their kinds, in arrival order.
        self.tracked: dict[str, dict[Edge, int]] = {}

    def __deepcopy__(self, memo: Any) -> TablePlayer:
        twin = TablePlayer(self.table)
        twin.state, twin.tracked = dict(self.state), {v: dict(own) for v, own in self.tracked.items()}
        return twin

    def _edges_by_position(self, vertex: str) -> list[Edge]:
        """Ports that are alike stand for their edges in arrival order."""
        waiting: dict[Port, list[Edge]] = {}
        for edge, kind in self.tracked.get(vertex, {}).items():
            waiting.setdefault((kind, int(vertex == edge.v)), []).append(edge)
        return [waiting[port].pop(0) for port in self.table.states[self.state.get(vertex, 0)].ports]

    def _set_kind(self, edge: Edge, kind: int, vertex: str, run: Run) -> None:
        run.match(edge, self.table.kinds[kind].fraction)
        if self.table.kinds[kind].tracked:
            self.tracked.setdefault(vertex, {})[edge] = kind
        elif vertex in self.tracked:
            self.tracked[vertex].pop(edge, None)

    def _enter(self, vertex: str, state: int, run: Run) -> None:
        self.state[vertex] = state
        run.set_dual(vertex, self.table.states[state].dual)

    def arrive(self, edge: Any, run: Run) -> None:
        edges: tuple[Edge, ...] = edge if self.arrivals == "vertex" else (edge,)
        ends = [edges[0].u, *(own.v for own in edges)]
        if (move := self.table.moves.get(states := tuple(self.state.get(v, 0) for v in ends))) is None:
            raise Rejected(f"the table has no move from the states {states}")
        for vertex, state, sends in zip(ends, move.to, move.sends):
            older = self._edges_by_position(vertex) if sends else []
            for position, number in sends.items():
                message, far = self.table.messages[number], older[position].other(vertex)
                reaction = self.state[far], self._edges_by_position(far).index(older[position])
                self._enter(far, message.reactions[reaction], run)
                for end in (vertex, far):
                    self._set_kind(older[position], message.becomes, end, run)
            self._enter(vertex, state, run)
        for new, kind in zip(edges, move.edges):
            for end in new[:2]:
                self._set_kind(new, kind, end, run)

    def draw(self, change: Change, world: World, coins: Coins) -> None:
        if self.graphs not in ("forest", "growing-tree") or self.arrivals == "vertex":
            raise InputError("a table is rounded only for edge arrivals on forests; this one is fractional")
        lossless_rounding(change, world, coins)
