"""The paper's levels, computed apart from the algorithm, against the exact behaviour of its coins."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations
from typing import Any, NamedTuple

from boundlab import Algorithm, Instance, all_instances, distribution, run

from ..instances import instance_of

#: The level of each offline vertex; None once it is matched for certain.
Levels = dict[str, int | None]


def small_instances(edges: int) -> Iterator[Instance]:
    return all_instances("any", edges, arrivals="vertex", online_degree=2)


def levels_after(instance: Instance) -> Levels:
    """Neighbours at levels p and q both go to p + q + 1, with no cap."""
    levels: Levels = {}
    for step in instance.steps("vertex"):
        known = [level for edge in step.edges if (level := levels.get(edge.v, 0)) is not None]
        levels |= {edge.v: sum(known) + 1 if len(known) == 2 else None for edge in step.edges}
    return levels


def free_sets(outcomes: Any, vertices: Levels) -> dict[frozenset[str], Fraction]:
    """The probability of each set being exactly the unmatched ones among these vertices."""
    chances: dict[frozenset[str], Fraction] = {}
    for matching, chance in outcomes.matchings.items():
        free = frozenset(vertices.keys() - {edge.v for edge in matching})
        chances[free] = chances.get(free, 0) + chance
    return chances


def sets_above_bound(
    outcomes: Any, levels: Levels, base: Fraction, largest: int
) -> Iterator[tuple[str, ...]]:
    """The sets of vertices that are all unmatched with a probability above base^(the sum of their levels)."""
    chances = free_sets(outcomes, levels)
    for size in range(1, largest + 1):
        for group in combinations(levels, size):
            known = [level for vertex in group if (level := levels[vertex]) is not None]
            bound = base ** sum(known) if len(known) == size else 0
            if sum(chance for free, chance in chances.items() if free.issuperset(group)) > bound:
                yield group


def survival(algorithm: Algorithm) -> tuple[Fraction, Fraction]:
    """Two facts about one arrival, from every state of its neighbours.

    The first is the largest chance that a neighbour stays free when there are two and both are free. The
    second is the largest chance that both do, or that one does in any other state.
    """
    pair = free_sets(distribution(algorithm, instance_of([(1, 2)])), {"off:i1": 0, "off:i2": 0})
    one = max(sum(p for free, p in pair.items() if vertex in free) for vertex in ("off:i1", "off:i2"))
    others = [pair.get(frozenset({"off:i1", "off:i2"}), Fraction(0))]
    # An arrival with one neighbour, which is itself a case, puts that neighbour in the matched state.
    for taken, ends in [((), (1,)), ((1,), (1,)), ((1,), (1, 2)), ((2,), (1, 2)), ((1, 2), (1, 2))]:
        outcomes = distribution(algorithm, instance_of([*((i,) for i in taken), ends]))
        others += [1 - outcomes.chance(f"off:i{i}") for i in ends]
    return Fraction(one), max(others)


class LastStep(NamedTuple):
    """The expected size of the matching and the primal value, and what the last arrival added to each."""

    instance: Instance
    expected: Fraction
    primal: Fraction
    expected_gain: Fraction
    primal_gain: Fraction


def last_step(algorithm: Algorithm, instance: Instance) -> LastStep:
    before, after = [Fraction(0), *distribution(algorithm, instance).expected_by_step][-2:]
    state, last = run(algorithm, instance).state, instance.edges[-1].u
    return LastStep(
        instance, after, Fraction(state.value), after - before, Fraction(state.load(f"on:{last}"))
    )
