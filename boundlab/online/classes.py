"""Classes of arrival sequences, and the guard that keeps an instance inside one."""

from dataclasses import dataclass, replace

from ..check.run import ARRIVALS
from ..errors import InputError, unknown
from ..instance import Edge, Instance, Step

GRAPHS_IN_WORDS = {
    "any": "graphs",
    "bipartite": "bipartite graphs",
    "forest": "forests",
    "growing-tree": "growing trees",
}
GRAPHS = tuple(GRAPHS_IN_WORDS)


def _tighter(*limits: int | None) -> int | None:
    return min((limit for limit in limits if limit is not None), default=None)


@dataclass(frozen=True)
class GraphClass:
    arrivals: str = "edge"
    graphs: str = "any"
    max_degree: int | None = None
    online_degree: int | None = None
    weighted: bool = False

    def __post_init__(self) -> None:
        if self.arrivals not in ARRIVALS:
            raise unknown("arrival model", self.arrivals, ARRIVALS)
        if self.graphs not in GRAPHS:
            raise unknown("class of graphs", self.graphs, GRAPHS)
        if any(limit is not None and limit < 1 for limit in (self.max_degree, self.online_degree)):
            raise InputError("a maximum degree must be at least 1")

    def require_buildable(self) -> None:
        """For what lists or draws a class's instances."""
        if self.arrivals == "vertex" and self.graphs == "growing-tree":
            raise InputError("growing trees arrive by edges, not by vertices")

    def narrowed(self, graphs: str | None, max_degree: int | None, online_degree: int | None) -> "GraphClass":
        """The part of an algorithm's class that a user asks for."""
        kind = replace(
            self,
            graphs=graphs or self.graphs,
            max_degree=_tighter(max_degree, self.max_degree),
            online_degree=_tighter(online_degree, self.online_degree),
        )
        if GRAPHS.index(kind.graphs) < GRAPHS.index(self.graphs):
            raise InputError(f"the algorithm accepts only the class {self.graphs}, not {kind.graphs}")
        return kind


class Components:
    """Union-find that also knows each vertex's side in a two-colouring."""

    def __init__(self) -> None:
        self._above: dict[str, tuple[str, bool]] = {}

    def find(self, vertex: str) -> tuple[str, bool]:
        above, side = self._above, False
        while vertex in above:
            parent, flip = above[vertex]
            if parent in above:
                grandparent, second_flip = above[parent]
                above[vertex] = parent, flip = grandparent, flip ^ second_flip
            vertex, side = parent, side ^ flip
        return vertex, side

    def join(self, u: str, v: str) -> str | None:
        """Add an edge. Returns "even" or "odd" if it closes a cycle."""
        (first, u_side), (second, v_side) = self.find(u), self.find(v)
        if first == second:
            return "odd" if u_side == v_side else "even"
        self._above[second] = first, u_side == v_side
        return None


class Guard:
    """Admits a class's steps one by one, and refuses the first that leaves the class."""

    def __init__(self, kind: GraphClass) -> None:
        self.kind = kind
        self.present: dict[tuple[str, str], Edge] = {}
        self._age: dict[str, int] = {}
        self._degree: dict[str, int] = {}
        self._components = Components()

    def admit(self, step: Step, instance: Instance | None = None) -> tuple[Edge, ...]:
        """The step's edges, each with its older end first."""
        admitted: list[Edge] = []
        try:
            for edge in step.edges:
                admitted.append(self._depart(edge) if step.departs else self._arrive(edge, len(admitted)))
        except InputError as error:
            where = instance.where(step.position + len(admitted)) if instance else "an instance"
            raise InputError(f"{where}: edge ({edge.u}, {edge.v}) {error}") from None
        return tuple(admitted)

    def _depart(self, edge: Edge) -> Edge:
        if self.kind.arrivals != "recourse":
            raise InputError(f"departs, which the {self.kind.arrivals} model does not allow")
        found = self.present.pop((edge.u, edge.v), None) or self.present.pop((edge.v, edge.u), None)
        if found is None:
            raise InputError("departs, but is not there")
        for vertex in found[:2] if self.kind.max_degree else ():
            self._degree[vertex] -= 1
        if self.kind.graphs in ("forest", "bipartite"):
            self._components = Components()
            for u, v in self.present:
                self._components.join(u, v)
        return found

    def _arrive(self, edge: Edge, earlier_in_step: int) -> Edge:
        kind, age, (u, v, weight) = self.kind, self._age, edge
        if u == v:
            raise InputError("is a loop")
        if weight < 0 or (weight != 1 and not kind.weighted):
            raise InputError("has a negative weight" if weight < 0 else "has a weight, but weights must be 1")
        if kind.arrivals == "vertex":
            if not earlier_in_step and u in age:
                raise InputError("starts at an online vertex that arrived earlier; keep its lines together")
            if kind.online_degree and earlier_in_step >= kind.online_degree:
                raise InputError(f"gives its online vertex a degree above {kind.online_degree}")
        if kind.graphs == "growing-tree" and age and (u in age) == (v in age):
            raise InputError("does not add one leaf to the tree")
        if age.setdefault(u, len(age)) > age.setdefault(v, len(age)) and kind.arrivals != "vertex":
            u, v, _ = edge = Edge(v, u, weight)
        if (u, v) in self.present:
            raise InputError("arrives a second time")
        if kind.graphs in ("forest", "bipartite"):
            cycle = self._components.join(u, v)
            if cycle == "odd" or (cycle and kind.graphs == "forest"):
                raise InputError(f"closes an {cycle} cycle, so the graph leaves the class {kind.graphs}")
        if kind.max_degree:
            for vertex in (u, v):
                self._degree[vertex] = self._degree.get(vertex, 0) + 1
                if self._degree[vertex] > kind.max_degree:
                    raise InputError(f"gives {vertex} a degree above {kind.max_degree}")
        self.present[u, v] = edge
        return edge
