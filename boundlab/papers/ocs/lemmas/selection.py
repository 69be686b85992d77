"""The exact distribution of the OCS's choices on every short sequence of pairs, against Lemmas 9 and 10."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import combinations, product
from math import lcm, prod

from boundlab import Coins, World

from .. import algorithms
from ..algorithms import MATCHED, UNMATCHED, unmatched_bound

Pair = tuple[int, int]
Taus = tuple[object, ...]
#: For the states of two candidates, the chance of each (chosen position, their new states).
Transitions = dict[Taus, dict[tuple[int, Taus], Fraction]]
#: A weight for each (choices, states of all vertices). Bit t of the choices is round t's chosen position.
Worlds = dict[tuple[int, Taus], int]


def _round(taus: Taus, coins: Coins) -> tuple[int, Taus]:
    pair = ("first", "second")
    world = World(notes={v: tau for v, tau in zip(pair, taus) if tau})
    return algorithms.select(pair, world, coins), tuple(map(world.notes.get, pair))


def transitions() -> Transitions:
    """One round of the OCS, found by running `select` on every state and every outcome of its coins."""
    table: Transitions = {}
    for taus in product((None, MATCHED, UNMATCHED), repeat=2):
        outcomes = table[taus] = {}
        for outcome, chance in Coins.outcomes(partial(_round, taus)):
            outcomes[outcome] = outcomes.get(outcome, 0) + chance
    return table


def ignores_order(table: Transitions) -> bool:
    """Whether swapping the two candidates only swaps the outcome."""
    return all(
        table[taus[::-1]] == {(1 - chosen, new[::-1]): p for (chosen, new), p in outcomes.items()}
        for taus, outcomes in table.items()
    )


def _next_pairs(pairs: tuple[Pair, ...], seen: int) -> list[Pair]:
    """One of each kind: vertices that were in the same rounds so far are interchangeable."""
    past = [tuple(t for t, pair in enumerate(pairs) if vertex in pair) for vertex in range(seen + 2)]
    distinct: dict[object, Pair] = {}
    for a, b in combinations(range(seen + 2), 2):
        distinct.setdefault(tuple(sorted((past[a], past[b]))), (a, b))
    return list(distinct.values())


def choice_distributions(length: int) -> Iterator[tuple[tuple[Pair, ...], dict[int, Fraction]]]:
    """Every sequence of 1 to `length` unordered pairs, up to names, with the distribution of its choices."""
    table = transitions()
    scale = lcm(*(p.denominator for outcomes in table.values() for p in outcomes.values()))
    moves = {taus: [(*key, int(p * scale)) for key, p in row.items()] for taus, row in table.items()}

    def extend(
        pairs: tuple[Pair, ...], seen: int, worlds: Worlds
    ) -> Iterator[tuple[tuple[Pair, ...], dict[int, Fraction]]]:
        for a, b in _next_pairs(pairs, seen):
            longer = (*pairs, (a, b))
            following: Worlds = defaultdict(int)
            weights: dict[int, int] = defaultdict(int)
            for (choices, taus), weight in worlds.items():
                new = list(taus)
                for chosen, after, share in moves[taus[a], taus[b]]:
                    new[a], new[b] = after
                    made = choices | chosen << len(pairs)
                    weights[made] += weight * share
                    if len(longer) < length:
                        following[made, tuple(new)] += weight * share
            yield longer, {made: Fraction(weight, scale ** len(longer)) for made, weight in weights.items()}
            if len(longer) < length:
                yield from extend(longer, max(seen, b + 1), following)

    return extend((), 0, {(0, (None,) * 2 * length): 1})


def _stretches(rounds: list[int]) -> Iterator[list[list[int]]]:
    """Every family of disjoint consecutive stretches of these rounds, the empty family included."""
    if not rounds:
        yield []
        return
    yield from _stretches(rounds[1:])
    for size in range(1, len(rounds) + 1):
        yield from ([rounds[:size], *rest] for rest in _stretches(rounds[size:]))


@dataclass
class Survey:
    sequences: int = 0
    bounds: int = 0
    #: The first sequence on which a vertex is passed over more often than Lemma 10 allows.
    violation: str | None = None
    #: Whether every single round chose each candidate with chance 1/2.
    fair: bool = True


def survey(length: int, correlation: Fraction) -> Survey:
    """Lemma 10 for every vertex and family of stretches. Lemma 9 is the case of one stretch of all rounds."""
    found = Survey()
    for pairs, chances in choice_distributions(length):
        found.sequences += 1
        for vertex in sorted({vertex for pair in pairs for vertex in pair}):
            rounds = [t for t, pair in enumerate(pairs) if vertex in pair]
            against = sum((pairs[t][0] == vertex) << t for t in rounds)
            for family in _stretches(rounds):
                # A family without the last round was met on a shorter sequence.
                if not family or family[-1][-1] != len(pairs) - 1:
                    continue
                mask = sum(1 << t for stretch in family for t in stretch)
                missed = sum(p for made, p in chances.items() if not (made ^ against) & mask)
                bound = prod(unmatched_bound(len(stretch), correlation) for stretch in family)
                found.bounds += 1
                found.fair &= mask.bit_count() > 1 or 2 * missed == 1
                if missed > bound and not found.violation:
                    found.violation = (
                        f"on the pairs {list(pairs)}, vertex {vertex} is passed over in the rounds "
                        f"{[[t + 1 for t in stretch] for stretch in family]} with chance {missed} > {bound}"
                    )
    return found
