"""One step of the primal-dual induction, checked by playing an algorithm on each kind of arrival.

A vertex's rounds have no limit under `two-choice` and `ocs`, so `verify` has no table for them. These cases
ask of each arrival, up to a number of rounds, that it pays for its duals, covers its edges and lowers none.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import NamedTuple

from boundlab import Play

from ..algorithms import TwoChoice
from ..instances import of_arrivals


class Past(NamedTuple):
    """An offline vertex's randomized rounds, and whether a deterministic one followed."""

    rounds: int
    taken: bool = False

    def __str__(self) -> str:
        return f"k = {self.rounds}" + ", then taken" * self.taken


Case = tuple[Past, ...]


class Induction(NamedTuple):
    cases: int
    #: The first case that fails, and why.
    problem: str | None


def cases_by_level(rounds: int) -> Iterator[Case]:
    """One or two candidates with k rounds, alone or beside a neighbour that is passed over."""
    for k, count in product(range(rounds + 1), (1, 2)):
        candidates = (Past(k),) * count
        yield candidates
        for other in (Past(k, True), *map(Past, range(k + 2 - count, rounds + 1))):
            yield (other, *candidates)
    yield from ((Past(k, True),) for k in range(rounds + 1))


def _play(algorithm: TwoChoice, case: Case) -> str | None:
    arrivals: list[list[str]] = []
    for n, past in enumerate(case):
        arrivals += [[f"i{n}", f"partner{n}"]] * past.rounds + [[f"i{n}"]] * past.taken
    arrivals.append([f"i{n}" for n in range(len(case))])
    *earlier, last = of_arrivals(arrivals, "case").steps("vertex")
    play = Play(algorithm)
    run, vertices = play.run, [last.edges[0].u, *(edge.v for edge in last.edges)]
    for step in earlier:
        play.step(step)
    duals = [run.dual(v) for v in vertices]
    play.step(last)
    rises = [run.dual(v) - old for v, old in zip(vertices, duals)]
    problem = play.problem
    if not problem and min(rises) < 0:
        problem = "a dual falls"
    # The run checker compares totals, in which an earlier surplus could hide this.
    if not problem and sum(rises) > run.load(vertices[0]):
        problem = f"the duals rise by {sum(rises)}, and the matching by {run.load(vertices[0])}"
    return problem


def check_cases(algorithm: Callable[[], TwoChoice], cases: Iterable[Case]) -> Induction:
    """Play a fresh algorithm on each case, at the ratio that it claims."""
    count = 0
    for count, case in enumerate(cases, 1):
        if problem := _play(algorithm(), case):
            return Induction(count, f"neighbours with {'; '.join(map(str, case))}: {problem}")
    return Induction(count, None)
