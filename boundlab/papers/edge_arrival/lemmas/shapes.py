"""Whether an adversary's sequence stays in the class that its theorem names."""

from boundlab import Instance


def _explore(instance: Instance) -> tuple[dict[str, tuple[str, bool]], int]:
    """Each vertex's component and the parity of its depth there; and the maximum degree."""
    neighbours: dict[str, list[str]] = {}
    for u, v, _ in instance.edges:
        neighbours.setdefault(u, []).append(v)
        neighbours.setdefault(v, []).append(u)
    place: dict[str, tuple[str, bool]] = {}
    for root in neighbours:
        if root in place:
            continue
        place[root], reached = (root, False), [root]
        for vertex in reached:
            fresh = [other for other in neighbours[vertex] if other not in place]
            place.update(dict.fromkeys(fresh, (root, not place[vertex][1])))
            reached += fresh
    return place, max(map(len, neighbours.values()))


def is_bipartite(instance: Instance, max_degree: int) -> bool:
    place, degree = _explore(instance)
    return degree <= max_degree and all(place[u] != place[v] for u, v, _ in instance.edges)


def is_tree(instance: Instance, max_degree: int, *, growing: bool = False) -> bool:
    """Whether the edges form one tree within the degree; if `growing`, after every arrival."""
    place, degree = _explore(instance)
    seen = set(instance.edges[0][:2])
    for u, v, _ in instance.edges[1:] if growing else ():
        if (u in seen) == (v in seen):
            return False
        seen |= {u, v}
    connected = len({root for root, _ in place.values()}) == 1
    return degree <= max_degree and connected and len(place) == len(instance) + 1
