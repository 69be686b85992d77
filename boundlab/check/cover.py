"""The state of a run, and the least cover of any edge as duals rise and fall."""

from fractions import Fraction
from heapq import heappop, heappush, heapreplace

from .numbers import Number, simplest

# A vertex with more edges than this parks them in heaps, so that a falling dual costs no scan.
_FEW = 16


class Vertex:
    __slots__ = ("name", "load", "dual", "scanned", "parked")

    def __init__(self, name: str) -> None:
        self.name = name
        self.load: Number = 0
        self.dual: Number = 0
        self.scanned: list[Edge] = []
        self.parked: dict[Number, list[tuple[Number, int, Edge]]] | None = None


class Edge:
    __slots__ = ("u", "v", "weight", "step", "x", "changes", "present", "parked_at")

    def __init__(self, u: Vertex, v: Vertex, weight: Number, step: int) -> None:
        self.u, self.v, self.weight, self.step = u, v, weight, step
        self.x: Number = 0
        self.changes = 0
        self.present = True
        self.parked_at: Vertex | None = None


class Cover:
    """Keeps `least`, the smallest (dual[u] + dual[v]) / weight seen, and the edge that has it.

    An edge is parked at one end at most. It then has an entry in that end's heap for its weight,
    under a key no larger than the other end's dual, and the other end still scans it.
    """

    def __init__(self) -> None:
        self.least: Number | None = None
        self.edge: Edge | None = None

    def look_at(self, edge: Edge) -> None:
        cover = edge.u.dual + edge.v.dual
        if edge.weight and (self.least is None or cover < self.least * edge.weight):
            self.least, self.edge = simplest(Fraction(cover) / edge.weight), edge

    def after_fall(self, vertex: Vertex) -> None:
        """Look at every edge of the vertex that could now be the least covered."""
        crowded = len(vertex.scanned) > _FEW
        kept = []
        for edge in vertex.scanned:
            if edge.present:
                self.look_at(edge)
                if crowded and edge.parked_at is None:
                    edge.parked_at = vertex
                else:
                    kept.append(edge)
                if (owner := edge.parked_at) is not None:
                    owner.parked = owner.parked or {}
                    heappush(owner.parked.setdefault(edge.weight, []), _entry(edge))
        vertex.scanned = kept
        for heap in vertex.parked.values() if vertex.parked else ():
            while heap:
                key, _, edge = heap[0]
                if not edge.present:
                    heappop(heap)
                elif key < (current := _entry(edge))[0]:
                    heapreplace(heap, current)
                else:
                    self.look_at(edge)
                    break


def _entry(edge: Edge) -> tuple[Number, int, Edge]:
    return (edge.v if edge.parked_at is edge.u else edge.u).dual, id(edge), edge
