"""A deterministic algorithm that reads Theorem 5's graph from the order of its arrivals."""

from collections.abc import Iterator
from itertools import product

from boundlab import Algorithm, Edge, Instance, Run

from ..instances import instance_of, knockout


class OlderFirst(Algorithm):
    """Match the free neighbour that appeared first; of two that appeared together, the first by name."""

    arrivals = "vertex"
    online_degree = 2
    dual_at = None

    def __init__(self) -> None:
        self.first_seen: dict[str, int] = {}

    def arrive(self, edges: tuple[Edge, ...], run: Run) -> None:
        for edge in edges:
            self.first_seen.setdefault(edge.v, len(run.edges))
        if free := [edge for edge in edges if not run.load(edge.v)]:
            run.match(min(free, key=lambda edge: (self.first_seen[edge.v], edge.v)), 1)


def renamings_that_matter(k: int) -> Iterator[Instance]:
    """The paper's graph with the names of each first-phase pair swapped or not.

    OlderFirst compares names only within those pairs, so its mean here is its mean over all permutations.
    """
    graph, half = knockout(k), 2 ** (k - 1)
    for swaps in product((False, True), repeat=half):
        names = {i: other for pair, swap in zip(graph, swaps) if swap for i, other in (pair, pair[::-1])}
        yield instance_of(
            [tuple(sorted(names.get(i, i) for i in ends)) for ends in graph], f"yao-{k}-renamed"
        )
