"""The offline optimum: exact on any graph, and fast on forests and bipartite graphs."""

from collections import deque
from collections.abc import Collection, Iterable
from math import lcm
from typing import Any

from ..check.numbers import Number
from ..instance import Edge, Instance
from ..model.linear import total
from ..model.lp import LP
from ..solvers import solve_lp
from .classes import Components, GraphClass, Guard


class Matching:
    """A maximum-cardinality matching of a changing graph, kept by one augmenting path at a time (Edmonds)."""

    def __init__(self) -> None:
        self.mate: dict[str, str] = {}
        self.neighbours: dict[str, dict[str, None]] = {}

    def __len__(self) -> int:
        return len(self.mate) // 2

    def add(self, u: str, v: str) -> None:
        """Add an edge to the graph, and keep the matching maximum."""
        if not self._insert(u, v):
            # A new augmenting path uses the new edge, so it starts at a free end of it if there is one.
            self._augment([end for end in (u, v) if end not in self.mate] or self._free_near([u]))

    def remove(self, u: str, v: str) -> None:
        """Remove an edge from the graph, and keep the matching maximum."""
        del self.neighbours[u][v], self.neighbours[v][u]
        if self.mate.get(u) == v:
            del self.mate[u], self.mate[v]
            self._augment(self._free_near([u, v]))

    def extend(self, edges: Iterable[Edge]) -> None:
        """Add many edges, faster than one by one."""
        for u, v, _ in edges:
            self._insert(u, v)
        # A vertex with no augmenting path never gets one later, so each is tried once.
        for vertex in self.neighbours:
            if vertex not in self.mate:
                self._augment([vertex])

    def _insert(self, u: str, v: str) -> bool:
        self.neighbours.setdefault(u, {})[v] = self.neighbours.setdefault(v, {})[u] = None
        if both_free := u not in self.mate and v not in self.mate:
            self.mate[u], self.mate[v] = v, u
        return both_free

    def _free_near(self, starts: list[str]) -> list[str]:
        seen, reached = set(starts), list(starts)
        for vertex in reached:
            fresh = [other for other in self.neighbours[vertex] if other not in seen]
            seen.update(fresh)
            reached += fresh
        return [vertex for vertex in reached if vertex not in self.mate]

    def _augment(self, roots: list[str]) -> None:
        """Grow alternating trees from the free roots, shrink blossoms, and apply the first path found."""
        mate, queue = self.mate, deque(roots)
        tree, even = {root: root for root in roots}, set(roots)
        link: dict[str, str] = {}
        merged: dict[str, str] = {}

        def base(vertex: str) -> str:
            while vertex in merged:
                merged[vertex] = merged.get(merged[vertex], merged[vertex])
                vertex = merged[vertex]
            return vertex

        def common_base(v: str, w: str) -> str:
            seen = {v := base(v)}
            while v in mate:
                seen.add(v := base(link[mate[v]]))
            while (w := base(w)) not in seen:
                w = link[mate[w]]
            return w

        def shrink(v: str, w: str, top: str) -> list[str]:
            inside: list[str] = []
            while base(v) != top:
                link[v], w = w, mate[v]
                if w not in even:
                    even.add(w)
                    queue.append(w)
                inside += (v, w)
                v = link[w]
            return inside

        while queue:
            v = queue.popleft()
            for w in self.neighbours[v]:
                if w not in tree and w in mate:
                    link[w], tree[w], tree[mate[w]] = v, tree[v], tree[v]
                    even.add(mate[w])
                    queue.append(mate[w])
                elif w not in tree or (w in even and tree[w] != tree[v]):
                    for end in (mate.get(v), mate.get(w)):
                        while end is not None:
                            above = link[end]
                            mate[end], following = above, mate.get(above)
                            mate[above], end = end, following
                    mate[v], mate[w] = w, v
                    return
                elif w in even and base(v) != base(w):
                    top = common_base(v, w)
                    for vertex in shrink(v, w, top) + shrink(w, v, top):
                        if (own := base(vertex)) != top:
                            merged[own] = top


def _on_forest(edges: Collection[Edge]) -> list[Edge] | None:
    """Peel leaves; None if there is a cycle. A vertex's gain is what its best child edge adds below it."""
    listed = list(edges)
    degree: dict[str, int] = {}
    last: dict[str, int] = {}  # the XOR of a vertex's remaining edges, which is the edge itself at a leaf
    for k, edge in enumerate(listed):
        for vertex in edge[:2]:
            degree[vertex], last[vertex] = degree.get(vertex, 0) + 1, last.get(vertex, 0) ^ k
    gain: dict[str, Number] = {}
    offers, peeled = [], 0
    leaves = [vertex for vertex, count in degree.items() if count == 1]
    for leaf in leaves:
        if degree[leaf] == 1:
            edge, peeled = listed[last[leaf]], peeled + 1
            parent = edge.other(leaf)
            degree[leaf], degree[parent], last[parent] = 0, degree[parent] - 1, last[parent] ^ last[leaf]
            if degree[parent] == 1:
                leaves.append(parent)
            if (offer := edge.weight - gain.get(leaf, 0)) > gain.get(parent, 0):
                gain[parent] = offer
                offers.append(edge)
    if peeled < len(listed):
        return None
    taken: set[str] = set()
    chosen = []
    for edge in reversed(offers):
        if edge.u not in taken and edge.v not in taken:
            taken.update(edge[:2])
            chosen.append(edge)
    return chosen


def _on_bipartite(edges: Collection[Edge], components: Components) -> list[Edge]:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    sides: tuple[dict[str, int], ...] = ({}, {})
    at = {}
    for edge in edges:
        ends = (edge.v, edge.u) if components.find(edge.u)[1] else (edge.u, edge.v)
        at[tuple(side.setdefault(end, len(side)) for side, end in zip(sides, ends))] = edge
    matrix = csr_array(([1] * len(at), tuple(zip(*at))))
    matrix.indices, matrix.indptr = matrix.indices.astype("int32"), matrix.indptr.astype("int32")
    return [at[i, j] for i, j in enumerate(maximum_bipartite_matching(matrix, "column").tolist()) if j >= 0]


def matching_lp(edges: Iterable[Edge]) -> LP:
    """The fractional matching LP: variable k is edge k, and each row is named after its vertex."""
    lp, listed = LP("matching"), list(edges)
    x = [lp.variable(str(k)) for k in range(len(listed))]
    lp.maximize(total(edge.weight * value for edge, value in zip(listed, x)))
    at: dict[str, list[Any]] = {}
    for edge, value in zip(listed, x):
        for vertex in edge[:2]:
            at.setdefault(vertex, []).append(value)
    for vertex, values in at.items():
        lp.require(vertex, total(values) <= 1)
    return lp


def best_matching(edges: Collection[Edge]) -> list[Edge]:
    """The edges of a matching of maximum weight."""
    if (chosen := _on_forest(edges)) is not None:
        return chosen
    unweighted, components = len({edge.weight for edge in edges}) == 1, Components()
    if len(edges) > 200 and all(components.join(u, v) != "odd" for u, v, _ in edges):
        if unweighted:
            return _on_bipartite(edges, components)
        # Every vertex of a bipartite graph's matching polytope is a matching.
        return [edge for edge, x in zip(edges, solve_lp(matching_lp(edges)).primal.values()) if x == 1]
    if unweighted:
        matching = Matching()
        matching.extend(edges)
        return [edge for edge in edges if matching.mate.get(edge.u) == edge.v]
    import networkx

    scale, graph = lcm(*(edge.weight.denominator for edge in edges)), networkx.Graph()
    graph.add_edges_from((e.u, e.v, {"weight": int(e.weight * scale), "edge": e}) for e in edges)
    return sorted(graph[u][v]["edge"] for u, v in networkx.max_weight_matching(graph))


def best_weight(edges: Collection[Edge]) -> Number:
    return sum(edge.weight for edge in best_matching(edges))


def optimum(instance: Any, arrivals: str = "recourse") -> Number:
    """The weight of a best matching among the edges that are present at the instance's end."""
    instance = instance if isinstance(instance, Instance) else Instance(instance)
    guard = Guard(GraphClass(arrivals, weighted=True))
    for step in instance.steps(arrivals):
        guard.admit(step, instance)
    return best_weight(guard.present.values())
