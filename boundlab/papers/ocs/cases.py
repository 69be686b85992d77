"""One step of the primal-dual induction, checked by playing an algorithm on each kind of arrival.

Offline vertices meet only in arrivals. So if each kind of arrival pays for its own duals, covers its edges,
lowers no dual and leaves its neighbours in states that were tried, then every run is valid.
"""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from boundlab import Play

from .algorithms import TwoChoice
from .instances import of_arrivals


class Past(NamedTuple):
    """An offline vertex's randomized rounds, and whether a deterministic one followed."""

    rounds: int
    taken: bool = False

    def __str__(self) -> str:
        return f"k = {self.rounds}" + ", then taken" * self.taken


Case = tuple[Past, ...]
#: All that the algorithms read of an offline vertex: its rounds, its load and its dual.
State = tuple[int, Fraction | int, Fraction | int]


class Induction(NamedTuple):
    cases: int
    #: The first case that fails, and why.
    problem: str | None
    #: Whether every state that a case leads to was itself the state of a neighbour in some case.
    closed: bool


def all_cases(rounds: int) -> Iterator[Case]:
    """Every list of one to three neighbours with at most this many rounds each."""
    pasts = [Past(k, taken) for k in range(rounds + 1) for taken in (False, True)]
    return (case for size in (1, 2, 3) for case in product(pasts, repeat=size))


def cases_by_level(rounds: int) -> Iterator[Case]:
    """One or two candidates with k rounds, alone or beside a neighbour that is passed over."""
    for k, count in product(range(rounds + 1), (1, 2)):
        candidates = (Past(k),) * count
        yield candidates
        for other in (Past(k, True), *map(Past, range(k + 2 - count, rounds + 1))):
            yield (other, *candidates)
    yield from ((Past(k, True),) for k in range(rounds + 1))


def _play(algorithm: TwoChoice, case: Case) -> tuple[str | None, list[State], list[State]]:
    arrivals: list[list[str]] = []
    for n, past in enumerate(case):
        arrivals += [[f"i{n}", f"partner{n}"]] * past.rounds + [[f"i{n}"]] * past.taken
    arrivals.append([f"i{n}" for n in range(len(case))])
    *earlier, last = of_arrivals(arrivals, "case").steps("vertex")
    play = Play(algorithm)
    run, vertices = play.run, [last.edges[0].u, *(edge.v for edge in last.edges)]

    def states() -> list[State]:
        return [(algorithm.rounds.get(v, 0), run.load(v), run.dual(v)) for v in vertices[1:]]

    for step in earlier:
        play.step(step)
    before, duals = states(), [run.dual(v) for v in vertices]
    play.step(last)
    rises = [run.dual(v) - old for v, old in zip(vertices, duals)]
    problem = play.problem
    if not problem and min(rises) < 0:
        problem = "a dual falls"
    # The run checker compares totals, in which an earlier surplus could hide this.
    if not problem and sum(rises) > run.load(vertices[0]):
        problem = f"the duals rise by {sum(rises)}, and the matching by {run.load(vertices[0])}"
    return problem, before, states()


def check_cases(algorithm: Callable[[], TwoChoice], cases: Iterable[Case]) -> Induction:
    """Play a fresh algorithm on each case, at the ratio that it claims."""
    tried: set[State] = set()
    reached: set[State] = set()
    count = 0
    for count, case in enumerate(cases, 1):
        problem, before, after = _play(algorithm(), case)
        if problem:
            return Induction(count, f"neighbours with {'; '.join(map(str, case))}: {problem}", False)
        tried.update(before)
        reached.update(after)
    return Induction(count, None, (0, 0, 0) in tried and reached <= tried)
