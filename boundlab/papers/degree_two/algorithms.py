"""Half-Half and Water-Level, for online vertices with at most two neighbours."""

from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from boundlab import Algorithm, Change, Coins, Edge, Run, World, solve, whole_number

from .programs import DEFAULT_CAP, MAX_LEVELS, half_half_capped

HALF = Fraction(1, 2)


class Shares(NamedTuple):
    """An offline vertex's dual by its level, and an online vertex's by its neighbours' levels p <= q."""

    ratio: Fraction
    alpha: list[Fraction]
    beta: dict[tuple[int, int], Fraction]


@cache
def dual_shares(cap: int) -> Shares:
    solved = solve(half_half_capped(cap)).primal
    alpha = [Fraction(0), *(solved[f"alpha_{p}"] for p in range(1, cap + 1))]
    beta = {(p, q): solved[f"beta_{p}_{q}"] for q in range(cap + 1) for p in range(q + 1)}
    return Shares(solved["Gamma"], alpha, beta)


class HalfHalf(Algorithm):
    """Match a free neighbour, chosen by a fair coin if both are free; ratio eta, less about 2^-cap.

    The fractions are the paper's lower bound: a vertex at level p has load 1 - 2^-p, and is matched with
    at least that probability. Levels can double at each arrival, so they stop at `cap`; `draw` ignores them.
    """

    arrivals = "vertex"
    online_degree = 2
    symmetric = True

    def __init__(self, cap: int = DEFAULT_CAP) -> None:
        whole_number("cap", cap, 1, MAX_LEVELS)
        self.cap, self.ratio = cap, dual_shares(cap).ratio

    def next_level(self, p: int, q: int) -> int:
        return min(p + q + 1, self.cap)

    def arrive(self, edges: tuple[Edge, ...], run: Run) -> None:
        shares = dual_shares(self.cap)
        usable = [edge for edge in edges if run.load(edge.v) < 1]
        if len(usable) == 2:
            p, q = sorted(run.load(edge.v).denominator.bit_length() - 1 for edge in usable)
            level = self.next_level(p, q)
            load, alpha = 1 - HALF**level, shares.alpha[level]
            run.set_dual(edges[0].u, shares.beta[p, q])
        else:
            # With no rival, a neighbour is now matched for certain.
            load, alpha = Fraction(1), shares.ratio
        for edge in usable:
            run.match(edge, load - run.load(edge.v))
            # The shares are not monotone in the level, and earlier edges rely on the old dual.
            if alpha > run.dual(edge.v):
                run.set_dual(edge.v, alpha)

    def draw(self, change: Change, world: World, coins: Coins) -> None:
        if free := [edge for edge in change.edges if world.is_free(edge.v)]:
            world.match(coins.choose(free))


class WaterLevel(Algorithm):
    """Pour each online vertex into its least loaded neighbours; fractional, with ratio 3/4.

    On a path the loads are 1 - 2^-p for ever larger p. To keep the numbers short, a load that does not reach
    1 stops at 1 - 2^-cap, which leaves the ratio as it is. `cap=0` is the paper's rule, with no such stop.
    """

    arrivals = "vertex"
    online_degree = 2
    symmetric = True
    ratio = Fraction(3, 4)

    def __init__(self, cap: int = 64) -> None:
        if cap != 0 or not isinstance(cap, int) or isinstance(cap, bool):
            whole_number("cap, unless it is 0,", cap, 2, 10_000)
        self.brim = 1 - HALF**cap if cap else Fraction(1)

    @staticmethod
    def alpha(load: Any) -> Any:
        """An offline vertex keeps half of what it gains up to load 1/2, and all of the rest."""
        return load - min(load, HALF) * HALF

    def arrive(self, edges: tuple[Edge, ...], run: Run) -> None:
        # One unit always lifts the lower of two loads to the higher, so both end at the same level.
        level = (1 + sum(run.load(edge.v) for edge in edges)) * Fraction(1, len(edges))
        level = Fraction(1) if level >= 1 else min(level, self.brim)
        for edge in edges:
            gain, kept = level - run.load(edge.v), self.alpha(level) - run.dual(edge.v)
            run.match(edge, gain)
            run.add_dual(edge.v, kept)
            run.add_dual(edge.u, gain - kept)
