"""Two-choice greedy with independent, perfectly correlated and partly correlated rounds."""

from fractions import Fraction
from functools import cache
from typing import NamedTuple

from boundlab import Algorithm, Change, Coins, Edge, InputError, Run, World, solve, whole_number

from .programs import ocs

HALF = Fraction(1, 2)
#: The chance that the OCS ties two consecutive rounds of a vertex together.
CORRELATION = Fraction(1, 16)
MAX_KMAX = 200
#: A vertex's exact fraction gains digits with every round, so a run's size is quadratic in their number.
MAX_ROUNDS = 2000

MATCHED, UNMATCHED = "matched", "unmatched"


class Shares(NamedTuple):
    """What a round adds to the dual of each candidate, and the dual of the online vertex."""

    alpha: Fraction
    beta: Fraction


def _count_round(rounds: dict[str, int], vertex: str) -> None:
    rounds[vertex] = rounds.get(vertex, 0) + 1
    if rounds[vertex] > MAX_ROUNDS:
        raise InputError(f"{vertex} is a candidate more than {MAX_ROUNDS:,} times, which is the limit")


def _match_if_free(edge: Edge, world: World) -> None:
    if world.is_free(edge.v):
        world.match(edge)


class TwoChoice(Algorithm):
    """Algorithm 1: toss a fair coin between the two neighbours that were candidates least often.

    Ties go to the neighbours listed first. The dual rule is that of Section 3.1.1.
    """

    arrivals = "vertex"
    ratio = HALF

    def __init__(self) -> None:
        #: The paper's k. A vertex whose load is 1 has k = infinity, whatever is recorded here.
        self.rounds: dict[str, int] = {}

    def arrive(self, edges: tuple[Edge, ...], run: Run) -> None:
        usable = {edge: self.rounds.get(edge.v, 0) for edge in edges if run.load(edge.v) < 1}
        if not usable:
            return
        k = min(usable.values())
        run.note = candidates = [edge for edge, rounds in usable.items() if rounds == k][:2]
        if len(candidates) == 2:
            gain, shares = self.unmatched(k) - self.unmatched(k + 1), self.randomized_shares(k)
            for edge in candidates:
                _count_round(self.rounds, edge.v)
        else:
            gain, shares = self.unmatched(k), self.deterministic_shares(k)
        for edge in candidates:
            run.match(edge, gain)
            run.add_dual(edge.v, shares.alpha)
        run.set_dual(edges[0].u, shares.beta)

    def unmatched(self, k: int) -> Fraction:
        """The chance that a vertex is unmatched after k randomized rounds, or a bound on it."""
        return Fraction(1, 2**k)

    def randomized_shares(self, k: int) -> Shares:
        return Shares(Fraction(1, 2 ** (k + 2)), Fraction(1, 2 ** (k + 1)))

    def deterministic_shares(self, k: int) -> Shares:
        return Shares(Fraction(1, 2 ** (k + 1)), Fraction(1, 2 ** (k + 1)))

    def draw(self, change: Change, world: World, coins: Coins) -> None:
        if candidates := change.note:
            chosen = self.choose(candidates, world, coins) if len(candidates) == 2 else candidates[0]
            _match_if_free(chosen, world)

    def choose(self, pair: list[Edge], world: World, coins: Coins) -> Edge:
        return coins.choose(pair)


class PerfectCorrelation(TwoChoice):
    """Section 3.2: two-choice greedy as if a second round always matched a vertex. Fractional only.

    A vertex with k = 2 is matched for certain, so it counts as k = infinity in Algorithm 1.
    """

    ratio = Fraction(5, 9)

    def unmatched(self, k: int) -> Fraction:
        return 1 - k * HALF

    def randomized_shares(self, k: int) -> Shares:
        ratio = self.ratio
        return Shares((1 - ratio) / 2, ratio) if k == 0 else Shares(3 * (1 - ratio) / 4, (3 * ratio - 1) / 2)

    def deterministic_shares(self, k: int) -> Shares:
        ratio = self.ratio
        return Shares(ratio, 1 - ratio) if k == 0 else Shares(3 * (1 - ratio) / 4, (3 * ratio - 1) / 4)

    def draw(self, change: Change, world: World, coins: Coins) -> None:
        raise InputError("perfect-correlation is fractional only: no online coins realize it (Section 3.2.3)")


def select(pair: tuple[str, str], world: World, coins: Coins) -> int:
    """Algorithm 2: the position of the chosen candidate. `world.notes` holds each tau that is not unknown."""
    tau = [world.notes.pop(vertex, None) for vertex in pair]
    oblivious, m = coins.flip(), int(coins.flip())
    if oblivious:
        chosen = int(coins.flip())
        world.notes[pair[m]] = MATCHED if m == chosen else UNMATCHED
        return chosen
    if tau[m] is None:
        return int(coins.flip())
    return 1 - m if tau[m] == MATCHED else m


@cache
def _known_bounds(correlation: Fraction) -> dict[int, Fraction]:
    return {0: Fraction(1), 1: HALF}


def unmatched_bound(k: int, correlation: Fraction = CORRELATION) -> Fraction:
    """Lemma 9's bound 2^-k f(k), where f(k) = f(k - 1) - correlation * f(k - 2)."""
    bounds = _known_bounds(correlation)
    for n in range(len(bounds), k + 1):
        bounds[n] = bounds[n - 1] / 2 - correlation * bounds[n - 2] / 4
    return bounds[k]


@cache
def _solved_shares(kmax: int) -> tuple[Fraction, tuple[Shares, ...]]:
    primal = solve(ocs(), {"kmax": kmax}).primal
    return primal["Gamma"], tuple(Shares(primal[f"alpha_{k}"], primal[f"beta_{k}"]) for k in range(kmax + 1))


class CorrelatedGreedy(TwoChoice):
    """Section 4.2: two-choice greedy whose coin is the OCS, with dual shares from the `ocs` LP.

    An offline vertex's load is Lemma 9's lower bound on its chance of being matched. Above kmax the
    rounds go on as before, and their shares are 0.
    """

    def __init__(self, kmax: int = 7) -> None:
        kmax = whole_number("kmax", kmax, 0, MAX_KMAX)
        super().__init__()
        self.kmax, self.ratio = kmax, _solved_shares(kmax)[0]

    def unmatched(self, k: int) -> Fraction:
        return unmatched_bound(k)

    def randomized_shares(self, k: int) -> Shares:
        return _solved_shares(self.kmax)[1][k] if k <= self.kmax else Shares(Fraction(0), Fraction(0))

    def deterministic_shares(self, k: int) -> Shares:
        return Shares(_later_alphas(self.kmax, min(k, self.kmax + 1)), self.randomized_shares(k + 1).beta)

    def choose(self, pair: list[Edge], world: World, coins: Coins) -> Edge:
        return pair[select((pair[0].v, pair[1].v), world, coins)]


@cache
def _later_alphas(kmax: int, k: int) -> Fraction:
    return sum((shares.alpha for shares in _solved_shares(kmax)[1][k:]), Fraction(0))


class Selection(Algorithm):
    """Algorithm 2 alone: every arrival is a pair of candidates, and loads are Lemma 9's bounds.

    It claims no ratio. An arrival with one neighbour takes that neighbour.
    """

    arrivals = "vertex"
    online_degree = 2
    dual_at = None

    def __init__(self) -> None:
        self.rounds: dict[str, int] = {}

    def arrive(self, edges: tuple[Edge, ...], run: Run) -> None:
        for edge in edges:
            if (room := 1 - run.load(edge.v)) and len(edges) == 2:
                _count_round(self.rounds, edge.v)
                room -= unmatched_bound(self.rounds[edge.v])
            run.match(edge, room)

    def draw(self, change: Change, world: World, coins: Coins) -> None:
        edges = change.edges
        _match_if_free(edges[select((edges[0].v, edges[1].v), world, coins) if edges[1:] else 0], world)
