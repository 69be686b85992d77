"""The paper's algorithms. Duals are the paper's times the ratio, so they sum to the matching's value."""

from fractions import Fraction
from typing import Any

from boundlab import Algorithm, Change, Coins, Edge, InputError, Run, World, exact, whole_number

Number = int | Fraction

FOREST_P = (Fraction(5, 9), Fraction(1, 3), Fraction(1, 9))
PATH_P = (Fraction(2, 3), Fraction(1, 3))
MAX_D = 1000


def probabilities(p: Any) -> tuple[Number, ...]:
    """One for each matching. Trailing zeros are dropped: no earlier matching depends on a later one."""
    given = p if isinstance(p, tuple | list) else (p,)
    if any(isinstance(chance, bool) for chance in given):
        raise InputError("p must be numbers, as in p=2/3,1/3")
    chances = [exact(chance) for chance in given]
    if any(chance < 0 for chance in chances) or not 0 < sum(chances) <= 1:
        raise InputError("p must be nonnegative, with a sum above 0 and at most 1, as in p=2/3,1/3")
    while not chances[-1]:
        chances.pop()
    return tuple(chances)


class MinIndex(Algorithm):
    """Algorithm 1: an edge joins the first matching that it fits; matching i is output with probability p_i.

    If p sums to less than 1, the empty matching has the rest. Matchings are numbered from 0, and a
    vertex's `taken` has bit i set if matching i covers it. The duals speak only of the final graph.
    """

    designed_for: str | None = "forest"
    dual_at = "end"
    symmetric = True

    #: Theorem 4: what an edge of each matching pays to its parent and to its child.
    forest_shares: tuple[tuple[Number, Number], ...] = (
        (Fraction(3, 9), Fraction(2, 9)),
        (Fraction(2, 9), Fraction(1, 9)),
        (Fraction(1, 9), 0),
    )

    def __init__(self, p: Any = FOREST_P) -> None:
        self.p = FOREST_P if p is FOREST_P else probabilities(p)
        self.taken: dict[str, int] = {}
        self.index: dict[Edge, int] = {}

    def place(self, taken_u: int, taken_v: int) -> int | None:
        """The first matching that covers neither end, if there is one."""
        taken = taken_u | taken_v
        first = (~taken & (taken + 1)).bit_length() - 1
        return first if first < len(self.p) else None

    def path_shares(self, index: int, taken_u: int, taken_v: int) -> tuple[Number, Number]:
        """Theorem 3: pay all to an end that alone is in no matching yet, and otherwise half to each."""
        chance = self.p[index]
        if bool(taken_u) == bool(taken_v):
            return Fraction(chance, 2), Fraction(chance, 2)
        return (0, chance) if taken_u else (chance, 0)

    def arrive(self, edge: Edge, run: Run) -> None:
        taken_u, taken_v = self.taken.get(edge.u, 0), self.taken.get(edge.v, 0)
        index = run.note = self.place(taken_u, taken_v)
        if index is None:
            return
        self.index[edge] = index
        self.taken[edge.u], self.taken[edge.v] = taken_u | 1 << index, taken_v | 1 << index
        run.match(edge, self.p[index])
        if self.p == PATH_P:
            for end, share in zip(edge[:2], self.path_shares(index, taken_u, taken_v)):
                run.add_dual(end, share)

    def finish(self, run: Run) -> None:
        if self.p == FOREST_P and (parents := rooted(run)) is not None:
            self.ratio = Fraction(5, 9)
            for edge, index in self.index.items():
                to_parent, to_child = self.forest_shares[index]
                run.add_dual(parents[edge], to_parent)
                run.add_dual(edge.other(parents[edge]), to_child)
        elif self.p == PATH_P and all(run.degree(end) <= 2 for edge in run.edges for end in edge[:2]):
            self.ratio = Fraction(2, 3)
        else:
            self.ratio = run.fit_duals()

    def draw(self, change: Change, world: World, coins: Coins) -> None:
        """Draw one matching at the first arrival, and accept exactly its edges."""
        if "drawn" not in world.notes:
            world.notes["drawn"] = coins.choose(range(len(self.p) + 1), (*self.p, 1 - sum(self.p)))
        if change.note == world.notes["drawn"]:
            world.match(change.edges[0])


class MinIndexOnPaths(MinIndex):
    """Theorem 3: Min-Index with p = (2/3, 1/3) at maximum degree 2, where its duals hold at every step."""

    designed_for = None
    dual_at = "step"
    max_degree = 2
    ratio = Fraction(2, 3)

    def __init__(self) -> None:
        super().__init__(PATH_P)


def rooted(run: Run) -> dict[Edge, str] | None:
    """Each edge's end that is nearer to its tree's root; None if the graph has a cycle."""
    parents: dict[Edge, str] = {}
    seen: set[str] = set()
    # The older end of a tree's last edge is a root that depends on the history alone, not on names.
    for root, _, _ in reversed(list(run.edges)):
        if root in seen:
            continue
        seen.add(root)
        reached = [root]
        for parent in reached:
            for edge in run.edges_at(parent):
                if edge not in parents:
                    if (child := edge.other(parent)) in seen:
                        return None
                    parents[edge] = parent
                    seen.add(child)
                    reached.append(child)
    return parents


class BoundedDegree(Algorithm):
    """Algorithm 2: at maximum degree d, an edge gets the largest fraction 2^i/(2^d - 1) that fits."""

    max_degree: int
    symmetric = True

    def __init__(self, d: int = 3) -> None:
        self.max_degree = d = whole_number("d", d, 1, MAX_D)
        self.units = 2**d - 1
        self.ratio = Fraction(2 ** (d - 1), self.units)

    def fraction(self, load_u: Number, load_v: Number) -> Fraction:
        """The largest that fits at both ends; 0 if none does, which Lemma 5 rules out."""
        load = max(load_u, load_v)
        room = (load.denominator - load.numerator) * self.units // load.denominator
        return Fraction(1 << room.bit_length() >> 1, self.units)

    def share(self, fraction: Fraction) -> Fraction:
        """What the edge pays to each of its ends."""
        return fraction / 2

    def arrive(self, edge: Edge, run: Run) -> None:
        fraction = self.fraction(run.load(edge.u), run.load(edge.v))
        run.match(edge, fraction)
        share = self.share(fraction)
        run.add_dual(edge.u, share)
        run.add_dual(edge.v, share)
