"""The finite case checks behind the lower bounds. Each case calls the algorithm's own rules.

If every edge is legal, pays its ends no more than its fraction and nothing negative, and is covered
to at least c, then weak duality makes the run c-competitive. So a check that finds no fault proves
the least cover that it saw.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from .algorithms import BoundedDegree, MinIndex
from .parameters import Number

Shares = tuple[Number, Number]


@dataclass
class Cases:
    """The outcome of a case check."""

    count: int = 0
    faults: list[str] = field(default_factory=list)
    least_cover: Number = 0
    least_fraction: Number = 0
    #: A case with the least cover.
    tightest: str = ""

    @property
    def ratio(self) -> Number:
        """The ratio that the cases prove."""
        return 0 if self.faults else self.least_cover

    def add(self, name: str, legal: bool, fraction: Number, shares: Shares, had: Number) -> None:
        """One case: an edge whose ends already `had` that much dual from other edges."""
        paid = sum(shares)
        if not legal or fraction < 0:
            self.faults.append(f"{name}: the edge does not fit")
        if min(shares) < 0 or paid > fraction:
            self.faults.append(f"{name}: it pays {shares[0]} and {shares[1]} out of {fraction}")
        if not self.count or had + paid < self.least_cover:
            self.least_cover, self.tightest = had + paid, name
        if not self.count or fraction < self.least_fraction:
            self.least_fraction = fraction
        self.count += 1


def _members(taken: int) -> list[int]:
    return [index for index in range(taken.bit_length()) if taken >> index & 1]


def _matchings(taken: int) -> str:
    return "+".join(f"M{index + 1}" for index in _members(taken)) or "no matching"


def _fits(algorithm: MinIndex, index: int, taken: int) -> bool:
    """The matchings stay matchings, and the probabilities are a distribution over them."""
    return 0 <= index < len(algorithm.p) and not taken >> index & 1 and sum(algorithm.p) <= 1


def forest_cases(algorithm: MinIndex) -> Cases:
    """Every way in which an edge of a rooted forest can find its ends when it arrives.

    The decision depends only on the matchings that cover each end. Each of those has one edge there,
    which pays that end its parent share unless it is the edge from the end's own parent. The child has
    no such edge but the arriving one, and the parent has at most one. Either end may be the one that is
    named first. Edges that arrive later only add to the cover.
    """
    cases, shares = Cases(), algorithm.forest_shares
    for at_parent, at_child in product(range(2 ** len(algorithm.p)), repeat=2):
        decisions = algorithm.place(at_parent, at_child), algorithm.place(at_child, at_parent)
        for above, index in product((None, *_members(at_parent)), dict.fromkeys(decisions)):
            had = sum(shares[i][1] if i == above else shares[i][0] for i in _members(at_parent))
            had += sum(shares[i][0] for i in _members(at_child))
            name = f"parent in {_matchings(at_parent)}, child in {_matchings(at_child)}"
            name += "" if above is None else f", the edge above in M{above + 1}"
            if index is not None and _fits(algorithm, index, at_parent | at_child):
                cases.add(name, True, algorithm.p[index], shares[index], had)
            else:
                cases.add(name, index is None, 0, (0, 0), had)
    return cases


class End(NamedTuple):
    """All that an online rule and its analysis know of a vertex."""

    taken: int = 0
    load: Number = 0
    dual: Number = 0

    def __str__(self) -> str:
        return f"{_matchings(self.taken) + ', ' if self.taken else ''}load {self.load}, dual {self.dual}"


class Decision(NamedTuple):
    fraction: Number = 0
    shares: Shares = (0, 0)
    #: The bit of the matching that the edge joins, if there are matchings.
    joins: int = 0
    legal: bool = True


def _reachable_cases(max_degree: int, decide: Callable[[End, End], Decision]) -> Cases:
    """Join every ordered pair of states that vertices with room for an edge can reach, until none is new.

    By induction on the arrivals, every vertex of any graph of this maximum degree is in one of the
    states for as long as it has room. Nothing is assumed of how the two ends are connected, so cycles
    of either parity are included. A state is kept with the fewest edges that reach it.
    """
    cases, degree, waiting = Cases(), {End(): 0}, deque([End()])
    decided: dict[tuple[End, End], Decision] = {}
    while waiting and not cases.faults:
        new = waiting.popleft()
        for u, v in [pair for old in degree for pair in ((new, old), (old, new))]:
            if (decision := decided.get((u, v))) is None:
                decision = decided[u, v] = decide(u, v)
                legal = decision.legal and max(u.load, v.load) + decision.fraction <= 1
                name = f"ends with ({u}) and ({v})"
                cases.add(name, legal, decision.fraction, decision.shares, u.dual + v.dual)
            for end, share in zip((u, v), decision.shares):
                after = End(end.taken | decision.joins, end.load + decision.fraction, end.dual + share)
                if degree[end] + 1 < degree.get(after, max_degree):
                    degree[after] = degree[end] + 1
                    waiting.append(after)
    return cases


def path_cases(algorithm: MinIndex) -> Cases:
    """Every arrival that Min-Index can meet at maximum degree 2, with the duals that it sets online."""

    def decide(u: End, v: End) -> Decision:
        index = algorithm.place(u.taken, v.taken)
        if index is None or not _fits(algorithm, index, u.taken | v.taken):
            return Decision(legal=index is None)
        return Decision(algorithm.p[index], algorithm.path_shares(index, u.taken, v.taken), 1 << index)

    return _reachable_cases(2, decide)


def degree_cases(algorithm: BoundedDegree) -> Cases:
    """Every arrival that Algorithm 2 can meet at its maximum degree."""

    def decide(u: End, v: End) -> Decision:
        fraction = algorithm.fraction(u.load, v.load)
        return Decision(fraction, (algorithm.share(fraction), algorithm.share(fraction)))

    return _reachable_cases(algorithm.max_degree, decide)
