"""The leaves that hurt an algorithm most, if the adversary adds them to a history and stops.

With leaves at the vertices S, the optimum is |S| plus a matching that avoids S. The algorithm can at best
fill S. So an ending is one row over the history's own variables, and needs none of its own.
"""

import random
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from ...online.sequences import Space
from .histories import History, Pair

TOLERANCE = 2e-8
_NEVER = -1e9
_ODD_CYCLE_BRANCHINGS = 3


class Ending(NamedTuple):
    leaves: tuple[int, ...]
    optimum: int
    #: ALG is at most the number of leaves, plus these multiples of the edges' fractions.
    shares: list[int]

    def shortfall(self, fractions: list[float], ratio: float) -> float:
        held = sum([share * x for share, x in zip(self.shares, fractions) if share])
        return ratio * self.optimum - len(self.leaves) - held


def _ending(history: History, leaves: list[int], matched: int, space: Space) -> Ending:
    leaves = sorted(leaves)[: space.edges - len(history.edges)]
    filled = [0] * len(history.degrees)
    for v in leaves:
        filled[v] = 1
    # An edge takes room at both its ends, but an algorithm that may dispose of it loses it only once.
    share = (1, 0, 0 if space.kind.arrivals == "free-disposal" else -1)
    return Ending(
        tuple(leaves), len(leaves) + matched, [share[filled[u] + filled[v]] for u, v in history.edges]
    )


def ending_at(history: History, leaves: list[int], space: Space) -> Ending:
    """The ending with these leaves."""
    taken = set(leaves)
    free = {edge: 1.0 for edge in history.edges if taken.isdisjoint(edge)}
    return _ending(history, leaves, len(_heavy_matching(free, len(history.degrees))), space)


def worst_ending(history: History, ratio: float, space: Space, generator: random.Random) -> Ending | None:
    """An ending on which the history's fractions miss the ratio. On graphs with cycles it may miss one."""
    found = (
        _with_cycles(history, ratio, space, generator)
        if history.cyclic
        else _on_forest(history, ratio, space)
    )
    if found is None:
        return None
    ending = _ending(history, *found, space)
    return ending if ending.shortfall(history.fractions, ratio) > TOLERANCE else None


def _on_forest(history: History, ratio: float, space: Space) -> tuple[list[int], int] | None:
    """Dynamic programming over the largest shortfall in each subtree, by what becomes of its root."""
    most, fractions, count = space.kind.max_degree, history.fractions, len(history.degrees)
    twice = 0.0 if space.kind.arrivals == "free-disposal" else 1.0
    # Among equal endings, the one with the fewest leaves.
    filled = [_NEVER if degree == most else ratio - 1 - 1e-11 for degree in history.degrees]
    single, bonus, mate, is_root = [0.0] * count, [0.0] * count, [-1] * count, [True] * count
    for child, parent, place in history.sweep:
        x, full, unfilled = fractions[place], filled[child], single[child] + bonus[child]
        both, neither = full + twice * x, unfilled - x
        filled[parent] += both if both > unfilled else unfilled
        best = full if full > neither else neither
        single[parent] += best
        if (gain := single[child] - x + ratio - best) > bonus[parent]:
            bonus[parent], mate[parent] = gain, child
        is_root[child] = False
    roots = [v for v in range(count) if is_root[v]]
    if sum([max(filled[v], single[v] + bonus[v]) for v in roots]) <= TOLERANCE:
        return None
    has_leaf, matched = [False] * count, 0
    for v in roots:
        has_leaf[v] = filled[v] > single[v] + bonus[v]
    for child, parent, place in reversed(history.sweep):
        if not has_leaf[parent] and mate[parent] == child:
            mate[child], matched = -1, matched + 1
        else:
            edge = fractions[place] * (twice if has_leaf[parent] else 1)
            has_leaf[child] = filled[child] + edge > single[child] + bonus[child]
    return [v for v in range(count) if has_leaf[v]], matched


def _with_cycles(
    history: History, ratio: float, space: Space, generator: random.Random
) -> tuple[list[int], int]:
    if space.kind.arrivals == "free-disposal":
        loads = [0.0] * len(history.degrees)
        for edge, x in zip(history.edges, history.fractions):
            loads[generator.choice(edge)] += x
    else:
        loads = history.loads()
    most, spare = space.kind.max_degree, 1 - ratio + 1e-11
    gains = [load - spare if load > spare and d != most else 0.0 for load, d in zip(loads, history.degrees)]
    weights = {(u, v): w for u, v in history.edges if (w := ratio - gains[u] - gains[v]) > 0}
    matching = _heavy_matching(weights, len(gains))
    for u, v in matching:
        gains[u] = gains[v] = 0.0
    return [v for v, gain in enumerate(gains) if gain], len(matching)


def _heavy_matching(
    weights: dict[Pair, float], count: int, branchings: int = _ODD_CYCLE_BRANCHINGS
) -> list[Pair]:
    """Round the best assignment, which is far quicker than the blossom method. Only odd cycles lose."""
    table = np.zeros((count, count))
    for (u, v), weight in weights.items():
        table[u, v] = table[v, u] = weight
    successor = linear_sum_assignment(table, maximize=True)[1].tolist()

    def weight_of(edges: list[Pair]) -> float:
        return sum([weights[edge] for edge in edges])

    matching: list[Pair] = []
    for start in range(count):
        cycle, u = [], start
        while (v := successor[u]) >= 0:
            cycle.append((u, v) if u < v else (v, u))
            successor[u], u = -1, v
        if len(cycle) < 3:
            matching += [edge for edge in cycle[:1] if edge in weights]
            continue
        if len(cycle) % 2:
            gap = min(range(len(cycle)), key=lambda k: weights.get(cycle[k], 0.0))
            if cycle[gap] in weights and branchings:
                # No matching holds two edges that meet.
                rests = [{e: w for e, w in weights.items() if e != cycle[k]} for k in (gap - 1, gap)]
                return max((_heavy_matching(rest, count, branchings - 1) for rest in rests), key=weight_of)
            cycle = cycle[gap + 1 :] + cycle[:gap]
        matching += max(([edge for edge in cycle[k::2] if edge in weights] for k in (0, 1)), key=weight_of)
    return matching
