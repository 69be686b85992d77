"""The paper's instances. Each lists an arrival's neighbours in the order in which ties are broken."""

from collections.abc import Iterable

from boundlab import InputError, Instance, whole_number

from .algorithms import MAX_ROUNDS


def of_arrivals(arrivals: Iterable[Iterable[object]], name: str, first: int = 1) -> Instance:
    """Online vertices j1, j2, ... with these neighbours."""
    return Instance([(f"j{j}", i) for j, neighbours in enumerate(arrivals, first) for i in neighbours], name)


def shrinking_thirds(k: int = 3) -> Instance:
    """Example 1: 3^k vertices a side, on which two-choice greedy tends to 1/2."""
    k = whole_number("k", k, 1, 7)
    offline = [f"i{i}" for i in range(3**k, 0, -1)]
    arrivals: list[list[str]] = []
    for _ in range(k):
        third = len(offline) // 3
        arrivals += [offline] * third
        offline = offline[: 2 * third]
    return of_arrivals(arrivals + [[i] for i in reversed(offline)], f"two-choice-tight-{k}")


def nine_vertices() -> Instance:
    """Section 3.2.2: Example 1 with k = 2, on which perfect correlation gets 5 of 9."""
    return Instance(shrinking_thirds(2), "perfect-correlation-tight")


def conflict(third: int = 3) -> Instance:
    """Section 3.2.3: the pairs {1, 2} and {3, 4}, and then {1, third}."""
    if type(third) is not int or third not in (3, 4):
        raise InputError("third is 3 or 4")
    return of_arrivals([(1, 2), (3, 4), (1, third)], f"correlation-conflict-{third}", first=5)


def star(k: int = 4, padded: bool = False) -> Instance:
    """A centre paired with k different leaves, on which Lemma 9 is tight.

    Two-choice greedy pairs only vertices with equally many rounds. With `padded`, each leaf first
    catches up with the centre against a partner of its own, so that greedy forms the star's pairs too.
    """
    if type(padded) is not bool:
        raise InputError("padded is true or false")
    k = whole_number("k", k, 1, 500 if padded else MAX_ROUNDS)
    arrivals = []
    for t in range(1, k + 1):
        arrivals += [(f"leaf{t}", f"partner{t}")] * (t - 1 if padded else 0) + [("centre", f"leaf{t}")]
    return of_arrivals(arrivals, f"ocs-star-{k}" + "-padded" * padded)
