"""Section 5's invariants as tests on a run of `Forest`, and a search for forests that break its run."""

from collections.abc import Iterator
from typing import NamedTuple

from boundlab import Edge, Instance, Play, Run, random_instance, run

from .algorithms import EIGHTHS, Forest


class Breach(NamedTuple):
    """The first arrival after which an invariant fails."""

    step: int
    edge: Edge
    #: Whether it merged two trees at fraction 0, the case of Lemma 20.
    unmatched_merge: bool
    problem: str


def _type_a_problem(vertex: str, forest: Forest, state: Run) -> str | None:
    beside_leaf = any(state.degree(edge.other(vertex)) == 1 for edge in state.edges_at(vertex))
    needed, alpha = EIGHTHS[5 if beside_leaf else 3], forest.alpha(vertex, state)
    return f"its dual {alpha} is below {needed} (Invariant 3)" if alpha < needed else None


def _type_b_problem(vertex: str, forest: Forest, state: Run) -> str | None:
    alpha = forest.alpha(vertex, state)
    if alpha < EIGHTHS[2]:
        return f"its dual {alpha} is below 1/4 (Invariant 5)"
    slack = alpha + 1 - state.load(vertex)
    if slack < EIGHTHS[4 if vertex in forest.uncertain else 5]:
        return "it is unsafe, and no uncertain dual can be released to mend that (Invariant 5)"
    for edge in state.matched_at(vertex):
        if edge in forest.parent and state.fraction(edge) > EIGHTHS[3]:
            return f"it has an unstable edge, at {state.fraction(edge)} (Invariant 4)"
    return None


def _tree_of(vertex: str, state: Run) -> list[str]:
    tree = [vertex]
    for reached in tree:
        tree += [end for edge in state.edges_at(reached) if (end := edge.other(reached)) not in tree]
    return tree


def _problems(arrived: Edge, forest: Forest, state: Run) -> Iterator[str]:
    """A vertex passes if it meets either type's invariants, so that no reading of the types is assumed."""
    tree = _tree_of(arrived.u, state)
    for vertex in tree:
        if state.degree(vertex) > 1:
            as_a, as_b = _type_a_problem(vertex, forest, state), _type_b_problem(vertex, forest, state)
            if as_a and as_b:
                yield f"vertex {vertex} is not of type A, as {as_a}, nor of type B, as {as_b}"
    surplus = sum(state.load(vertex) - 2 * state.dual(vertex) for vertex in tree)
    if surplus < 2 * EIGHTHS[2]:
        yield f"the tree of vertex {arrived.u} has a surplus below 1/4 (Invariant 1)"


def first_breach(instance: Instance, repair: bool) -> Breach | None:
    """Run the algorithm, and test the invariants on the arriving edge's tree after each step."""
    play = Play(forest := Forest(repair))
    for step, (u, v, _) in enumerate(instance.edges, 1):
        edge = play.arrive(u, v)
        for problem in _problems(edge, forest, play.run):
            return Breach(step, edge, edge not in forest.parent and not play.run.fraction(edge), problem)
    return None


def failing_forest(repair: bool, tries: int, edges: int = 40) -> Instance | None:
    """The first seeded random forest whose run fails its check, shrunk until no edge can be left out."""

    def fails(entries: list[Edge]) -> bool:
        return bool(entries) and not run(Forest(repair), entries).valid

    forests = (random_instance("forest", edges, seed).edges for seed in range(tries))
    if (found := next(filter(fails, forests), None)) is None:
        return None
    size = None
    while size != len(found):
        size = len(found)
        for k in reversed(range(size)):
            if fails(shorter := found[:k] + found[k + 1 :]):
                found = shorter
    names: dict[str, int] = {}
    renamed = [[names.setdefault(end, len(names)) for end in edge[:2]] for edge in found]
    return Instance(renamed, "failing-forest")
