"""The best that any integral algorithm can do against a known distribution of vertex arrivals."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from itertools import count
from typing import Any

from boundlab import LP, optimum, total

from ..instances import Arrivals, instance_of

#: For each set of matched offline vertices, the terms that add up to its probability.
States = dict[frozenset[int], list[Any]]


def best_response(sequences: Iterable[Arrivals], name: str) -> LP:
    """Maximise the mean of ALG/OPT over the sequences, among all randomized integral algorithms.

    A variable is the probability that, given a history, the algorithm has matched a certain set and now takes
    a certain neighbour, or none. No algorithm's ratio on its worst sequence is above the optimum.
    """
    rated = [(arrivals, optimum(instance_of(arrivals), "vertex")) for arrivals in sequences]
    lp, numbers = LP(name), count(1)
    gains: list[Any] = []

    def respond(possible: list[tuple[Arrivals, Any]], time: int, before: States) -> None:
        by_arrival = defaultdict(list)
        for arrivals, best in possible:
            if time < len(arrivals):
                # The order within an arrival is kept, since an algorithm can see it.
                by_arrival[arrivals[time]].append((arrivals, best))
        for neighbours, group in by_arrival.items():
            worth = sum(Fraction(1, best * len(rated)) for _, best in group)
            # Sets that differ only in vertices that cannot appear again have the same future.
            relevant = {i for arrivals, _ in group for ends in arrivals[time:] for i in ends}
            states: States = defaultdict(list)
            for matched, terms in before.items():
                states[matched & relevant] += terms
            after: States = defaultdict(list)
            for matched, terms in states.items():
                state = next(numbers)
                skip = lp.variable(f"skip_{state}")
                take = lp.variables(f"take_{state}", [i for i in neighbours if i not in matched])
                lp.require(f"state_{state}", skip + total(take.values()) == total(terms))
                after[matched].append(skip)
                for i, chance in take.items():
                    after[matched | {i}].append(chance)
                    gains.append(worth * chance)
            respond(group, time + 1, after)

    respond(rated, 0, {frozenset(): [1]})
    lp.maximize(total(gains))
    return lp
