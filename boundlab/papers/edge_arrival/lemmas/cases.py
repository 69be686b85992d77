"""Theorem 4's dual fitting on forests, case by case. Each case calls the algorithm's own rules.

These duals depend on a root that only the final forest fixes, so `verify` has no table for them.
If every edge is legal, pays its ends no more than its fraction and nothing negative, and is covered
to at least c, then weak duality makes the run c-competitive. So a check that finds no fault proves
the least cover that it saw.
"""

from dataclasses import dataclass, field
from itertools import product

from ..algorithms import MinIndex, Number

Shares = tuple[Number, Number]


@dataclass
class Cases:
    """The outcome of a case check."""

    count: int = 0
    faults: list[str] = field(default_factory=list)
    least_cover: Number = 0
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
