"""The paper's three fractional algorithms with their duals. Each is rounded as in Section 3.2."""

from fractions import Fraction
from typing import Any

from boundlab import Algorithm, Change, Coins, Edge, InputError, Run, World, lossless_rounding

HALF = Fraction(1, 2)
ONE_THIRD, TWO_THIRDS = Fraction(1, 3), Fraction(2, 3)
EIGHTHS = tuple(Fraction(k, 8) for k in range(9))


def _switch(name: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"parameter {name} must be true or false, not {value}")
    return value


class Rounded(Algorithm):
    """A fractional algorithm with free disposal whose randomized version loses nothing."""

    arrivals = "free-disposal"

    def draw(self, change: Change, world: World, coins: Coins) -> None:
        lossless_rounding(change, world, coins)


def assign(edge: Edge, fraction: Any, parent: str, run: Run) -> None:
    """Set the edge's fraction. Its parent's dual takes the whole change (Propositions 9 and 13)."""
    old = run.fraction(edge)
    if fraction != old:
        run.add_dual(parent, fraction - old if old else fraction)
        run.match(edge, fraction)


class GrowingTree(Rounded):
    """Algorithm 1: 2/3 on growing trees, by lowering an unstable edge to 1/3 and filling the parent."""

    graphs = "growing-tree"
    ratio = TWO_THIRDS

    def arrive(self, edge: Edge, run: Run) -> None:
        for other in run.matched_at(edge.parent):
            if run.fraction(other) >= TWO_THIRDS:
                assign(other, ONE_THIRD, other.parent, run)
        assign(edge, 1 - run.load(edge.parent), edge.parent, run)


class Forest(Rounded):
    """Algorithms 2 to 4: 5/8 on forests. With repair=false, Lemma 20's case is left as printed, and fails.

    A run has duals on vertices only, so an edge's uncertain 1/8 is kept on its older end, and `alpha`
    is the paper's dual without it. An isolated edge has no root yet, and gives 3/8 to each end.
    """

    graphs = "forest"
    ratio = EIGHTHS[5]
    symmetric = True

    def __init__(self, repair: bool = True) -> None:
        self.repair = _switch("repair", repair)
        #: "A" or "B" for each vertex that is not a leaf.
        self.type: dict[str, str] = {}
        #: The parent of each growing edge. It need not be the older end.
        self.parent: dict[Edge, str] = {}
        #: The trees of one edge, and the edges that store an uncertain dual, each under both its ends.
        self.isolated: dict[str, Edge] = {}
        self.uncertain: dict[str, Edge] = {}

    def alpha(self, vertex: str, run: Run) -> Any:
        stored = self.uncertain.get(vertex)
        return run.dual(vertex) - EIGHTHS[1] if stored and stored.u == vertex else run.dual(vertex)

    def is_safe(self, vertex: str, run: Run) -> bool:
        return self.alpha(vertex, run) + 1 - run.load(vertex) >= EIGHTHS[5]

    def arrive(self, edge: Edge, run: Run) -> None:
        older, younger = edge.u, edge.v
        if run.degree(older) == 1:
            run.match(edge, 1)
            for end in (older, younger):
                self.isolated[end] = edge
                run.set_dual(end, EIGHTHS[3])
        elif run.degree(younger) == 1:
            self._grow(edge, older, run)
        elif younger in self.isolated or older in self.isolated:
            # A trivial merge: as if the new edge grew first, and the isolated edge on it.
            joint = younger if younger in self.isolated else older
            single = self._take_isolated(joint, run)
            self._grow(edge, edge.other(joint), run)
            self._grow(single, joint, run)
        else:
            self._merge(edge, run)

    def _grow(self, edge: Edge, parent: str, run: Run) -> None:
        """Algorithms 2 and 3."""
        self.parent[edge] = parent
        if parent in self.isolated:
            first = self._take_isolated(parent, run)
            self.type[parent], self.parent[first] = "A", parent
            assign(first, EIGHTHS[4], parent, run)
            assign(edge, EIGHTHS[4], parent, run)
            run.add_dual(parent, -EIGHTHS[2])  # the root gives up the tree's surplus
        elif self.type.setdefault(parent, "A") == "A":
            self._stabilize(parent, run)
            assign(edge, 1 - run.load(parent), parent, run)
        else:
            self._make_safe(parent, run)
            assign(edge, max(EIGHTHS[5] - self.alpha(parent, run), 0), parent, run)

    def _merge(self, edge: Edge, run: Run) -> None:
        """Algorithm 4. One tree's surplus pays for what the duals gain beyond the matching."""
        leaves = [end for end in edge[:2] if end not in self.type]
        inner = [end for end in edge[:2] if end in self.type]
        matched = self.alpha(edge.u, run) + self.alpha(edge.v, run) < EIGHTHS[3]
        for leaf in leaves:
            if matched or self.repair:
                self._stabilize(leaf, run)
            self.type[leaf] = "B"
            run.set_dual(leaf, EIGHTHS[2])
        if len(leaves) == 2:
            run.match(edge, EIGHTHS[3])
            self.uncertain[edge.u] = self.uncertain[edge.v] = edge
            run.add_dual(edge.u, EIGHTHS[1])
        elif matched:
            self._make_safe(inner[0], run)
            run.match(edge, EIGHTHS[1])
        for end in inner:
            if self.type[end] == "B" and self.alpha(end, run) == EIGHTHS[2]:
                run.add_dual(end, EIGHTHS[1])

    def _stabilize(self, vertex: str, run: Run) -> None:
        for edge in run.matched_at(vertex):
            if run.fraction(edge) >= EIGHTHS[4]:
                assign(edge, EIGHTHS[3], self.parent[edge], run)

    def _make_safe(self, vertex: str, run: Run) -> None:
        # Without the repair an unsafe vertex may have nothing to release. The run goes on, for the checker.
        if vertex in self.uncertain and not self.is_safe(vertex, run):
            edge = self.uncertain[vertex]
            del self.uncertain[edge.u], self.uncertain[edge.v]
            run.match(edge, run.fraction(edge) - EIGHTHS[1])
            run.add_dual(edge.u, -EIGHTHS[1])

    def _take_isolated(self, vertex: str, run: Run) -> Edge:
        """Clear an isolated edge, to be matched again in this step. It was at 1, so it can only fall."""
        edge = self.isolated[vertex]
        run.match(edge, 0)
        for end in edge[:2]:
            del self.isolated[end]
            run.set_dual(end, 0)
        return edge


class _SharedBit(Coins):
    """Answers every fair flip with one bit, drawn at the first and kept in the world."""

    def __init__(self, coins: Coins, world: World) -> None:
        self._coins, self._notes = coins, world.notes

    def flip(self, chance: Any = HALF) -> bool:
        if chance != HALF:
            return self._coins.flip(chance)
        if "bit" not in self._notes:
            self._notes["bit"] = self._coins.flip()
        return bool(self._notes["bit"])


class Ordinal(Rounded):
    """Algorithm 5: 1/2 on weighted growing trees, by half-matching and only comparing weights.

    Of two equally light edges the older is disposed of. With `one_bit` the rounding is Section 6.1.1's.
    """

    graphs = "growing-tree"
    weighted = True
    ratio = HALF

    def __init__(self, one_bit: bool = False) -> None:
        self.one_bit = _switch("one_bit", one_bit)

    def arrive(self, edge: Edge, run: Run) -> None:
        if run.load(edge.parent) <= HALF:
            run.match(edge, HALF)
        else:
            lightest = min(run.matched_at(edge.parent), key=lambda other: other.weight)
            if edge.weight > lightest.weight:
                run.match(lightest, 0)
                run.match(edge, HALF)
        # Lemma 26: half the weight of the heaviest edge to a child.
        if (half_weight := HALF * edge.weight) > run.dual(edge.parent):
            run.set_dual(edge.parent, half_weight)

    def draw(self, change: Change, world: World, coins: Coins) -> None:
        lossless_rounding(change, world, _SharedBit(coins, world) if self.one_bit else coins)
