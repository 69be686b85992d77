"""Sections 2.4 and 3: the bounds on every deterministic algorithm, and departures."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import sympy

import boundlab
from boundlab import Evidence, claim

from .. import programs
from ..algorithms import AMP, LGreedy, RecourseGreedy
from ..instances.games import arrival_game, churn, full_departure_game
from ..instances.strings import faulty_moves, play_strings
from ..lemmas import algebra
from ..lemmas.algebra import formula, is_zero, value_at
from .amp_claims import guarantee
from .greedy_claims import weight_bound
from .runs import both_ways, legal_run, marginal_ratios, players, worst_ratio

RECONSTRUCTED = (
    "The moves are reconstructed from the paper's prose and captions, without its Figures 7 and 8. That an "
    "algorithm gains nothing by changes other than augmentations is taken from the paper."
)


@claim(
    "recourse/arrival-lower",
    source="Theorem 3",
    published="(k - 1)/k",
    expected="checked",
    summary="no deterministic algorithm beats `(k - 1)/k`",
)
def arrival_lower(evidence: Evidence) -> None:
    """For k >= 3, no deterministic algorithm has a ratio above (k - 1)/k (OPT/ALG = 1 + 1/(k - 1))."""
    published, budgets, rounds = formula(evidence.published), range(3, 41 if evidence.thorough else 13), 20
    best, rows = {}, []
    for k in budgets:
        ends = [legal_run(player, arrival_game(player, k, rounds)) for player in players(k).values()]
        # For k = 3 the bound is only approached: OPT/ALG = 3/2 - 1/(2n + 2) after n rounds.
        target = 1 / (1 / value_at(published, k=k) - (Fraction(1, 2 * rounds + 2) if k == 3 else 0))
        best[k] = max(Fraction(*end) for end in ends)
        evidence.step(best[k] <= target, f"k = {k}: the adversary holds every algorithm played to {target}")
        # With a larger budget, the algorithms played need not stop at the best moment.
        if k <= 7:
            evidence.step(best[k] >= target, f"k = {k}: one of them reaches {target}")
        last = (2 * rounds + 2, 3 * rounds + 2) if k == 3 else (k + 4, k + 7) if k % 2 else (k + 2, k + 4)
        evidence.step(ends[0] == last, f"k = {k}: Greedy plays to the last position, {last[0]} of {last[1]}")
        rows.append((k, target, *(f"{value} of {optimum}" for value, optimum in ends)))
    for k in (4, 5):
        legal_run(RecourseGreedy(k), arrival_game(RecourseGreedy(k), k), evidence)
    evidence.table("Where each game ends", ("k", "bound", *players(4)), rows)
    evidence.plot("k", "best ratio against the adversary", best.items(), 1)
    evidence.computed(f"{both_ways(best[4])} at k = 4")
    evidence.note("Replay a kept game with: boundlab run recourse-greedy arrival-game-k4.txt -p k=4")
    evidence.scope(
        f"The paper's adversary against Greedy, L-Greedy and AMP for k from 3 to {budgets[-1]}, with "
        f"{rounds} rounds at k = 3. The statement is about every algorithm."
    )


@claim(
    "recourse/full-departure",
    source="Lemma 7",
    published="1/2",
    expected="checked",
    summary="if any edge may depart, the best deterministic ratio is `1/2`",
)
def full_departure(evidence: Evidence) -> None:
    """If any edge may depart, the best deterministic ratio is 1/2 (as OPT/ALG, 2), whatever the budget."""
    published = value_at(formula(evidence.published))
    budgets, seeds = range(1, 41 if evidence.thorough else 9), range(200 if evidence.thorough else 10)
    best, rows = Fraction(0), []
    for k in budgets:
        playing = players(k) if k > 1 else {"Greedy": RecourseGreedy(1)}
        ends = [legal_run(player, full_departure_game(player)) for player in playing.values()]
        best = max(best, *(Fraction(*end) for end in ends))
        cells = [f"{value} of {optimum}" for value, optimum in ends]
        rows.append((k, *cells, *[""] * (len(players(2)) - len(cells))))
    evidence.step(best == published, f"the best algorithm played against the adversary has {published}")
    evidence.table("Where each game ends", ("k", *players(2)), rows)
    maximal = RecourseGreedy(1)
    instances = [full_departure_game(maximal), *(churn(maximal, seed, limited=False) for seed in seeds)]
    worst = worst_ratio(maximal, instances)
    evidence.step(worst == published, f"a maximal matching, Greedy at k = 1, has {published} at its worst")
    legal_run(RecourseGreedy(5), full_departure_game(RecourseGreedy(5)), evidence)
    evidence.computed(both_ways(best))
    evidence.note("Replay the kept game with: boundlab run recourse-greedy full-departure-k5.txt -p k=5")
    evidence.scope(
        f"The paper's adversary against Greedy, L-Greedy and AMP for k up to {budgets[-1]}; a maximal "
        f"matching on {len(seeds)} random sequences with departures."
    )


@claim(
    "recourse/limited-departure",
    source="Section 3",
    published="2/3",
    expected="checked",
    summary="the algorithms keep their ratios if only unmatched edges depart",
)
def limited_departure(evidence: Evidence) -> None:
    """If only unmatched edges depart, the best deterministic ratio for k = 2 and 3 is still 2/3, and the
    analyses of AMP and of L-Greedy (with the bound that its weights give) still apply."""
    published = value_at(formula(evidence.published))
    seeds, budgets = range(60 if evidence.thorough else 4), (4, 6, 8, 10) if evidence.thorough else (4, 6)
    greedy = RecourseGreedy(2)
    worst = worst_ratio(greedy, [arrival_game(greedy, 2), *(churn(greedy, seed) for seed in seeds)])
    evidence.step(worst == published, f"Greedy with a budget of 2 has {published} after its worst step")
    best = max(Fraction(*legal_run(player, arrival_game(player, 2))) for player in players(2).values())
    evidence.step(best == published, f"at k = 2 the best algorithm played on a growing path has {published}")
    for k in budgets:
        short, doubling = LGreedy(k), AMP(k)
        for name, player, bound in (
            ("L-Greedy", short, weight_bound(k, short.L)),
            ("AMP", doubling, guarantee(doubling)),
        ):
            games = [play_strings(player, k, Fraction(1, 10)).instance, *(churn(player, s) for s in seeds)]
            least = worst_ratio(player, games)
            evidence.holds(least >= bound, f"k = {k}: {name} keeps its bound (worst step {least})")
    legal_run(greedy, churn(greedy, 0), evidence)
    evidence.computed(both_ways(worst))
    evidence.note("Replay the kept run with: boundlab run recourse-greedy churn-0.txt -p k=2")
    evidence.scope(
        f"The string game and {len(seeds)} random sequences for each algorithm, for even k up to "
        f"{budgets[-1]}. The adversary for k = 3 is that of recourse/arrival-lower."
    )


class _Played(NamedTuple):
    k: int
    eps: Fraction
    algorithm: str
    moves: int
    phase: int
    outcome: str
    #: The sizes of the matching and of the optimum.
    end: tuple[int, int]

    @property
    def ratio(self) -> Fraction:
        return Fraction(*self.end)


def _play(evidence: Evidence, k: int, eps: Fraction, published: Fraction, keep: bool) -> list[_Played]:
    """One string game against each algorithm."""
    target, rows = 1 / (1 / published - eps / (k * k - 4 * k + 7)), []
    for name, player in players(k).items():
        game = play_strings(player, k, eps)
        end = legal_run(player, game.instance, evidence if keep and name == "Greedy" else None)
        ratio, where = Fraction(*end), f"k = {k}, ε = {eps}, {name}"
        evidence.step(
            not game.problems,
            "; ".join([f"{where}: the invariants hold after each of {game.moves} moves", *game.problems]),
        )
        # The paper promises the bound itself once all strings are blocked, at k = 4.
        reached = ratio <= published if k == 4 and game.all_blocked else ratio < target
        evidence.step(reached, f"{where}: the game ends at {ratio}, which defeats the algorithm")
        if name == "Greedy":
            evidence.step(game.all_blocked, f"{where}: the game goes on until every string is blocked")
        outcome = "blocked" if game.all_blocked else "declined"
        rows.append(_Played(k, eps, name, game.moves, game.phase, outcome, end))
    return rows


def _show(evidence: Evidence, rows: Sequence[_Played]) -> None:
    header = ("k", "ε", "algorithm", "moves", "last phase", "end", "ALG/OPT")
    evidence.table("The string games", header, [(*row[:-1], row.ratio) for row in rows])
    k, eps = rows[0][:2]
    evidence.note(f"Replay: boundlab run recourse-greedy string-game -p k={k} -p eps={eps}")


@claim(
    "recourse/departure-four",
    source="Theorem 4",
    published="7/10",
    expected="checked",
    summary="with departures, no deterministic ratio is above `7/10` at `k` = 4",
)
def departure_four(evidence: Evidence) -> None:
    """With k = 4 and limited departures, no deterministic ratio is above 7/10 (OPT/ALG = 10/7)."""
    published, rows = value_at(formula(evidence.published)), []
    faults = faulty_moves(4)
    evidence.step(not faults, "; ".join(["every move of phases 1 and 2 keeps the invariants", *faults]))
    steps = (10, 30, 100, 200) if evidence.thorough else (10, 20, 40)
    for step in steps:
        rows += _play(evidence, 4, Fraction(1, step), published, keep=step == steps[0])
    _show(evidence, rows)
    ends = [row.end for row in rows if row.algorithm == "Greedy"]
    gains = marginal_ratios(ends)
    evidence.step(gains == {published}, f"as the game grows, Greedy gets exactly {published} of the gain")
    against_greedy = [(1 / row.eps, row.ratio) for row in rows if row.algorithm == "Greedy"]
    evidence.plot("1/ε", "Greedy's ratio at the end", against_greedy, published)
    evidence.computed(both_ways(max(row.ratio for row in rows)))
    evidence.scope(f"Played against Greedy, L-Greedy and AMP for ε down to 1/{steps[-1]}. {RECONSTRUCTED}")


def _inequality_14_follows(bound: Any) -> bool:
    """Whether clearing the denominators of (13) gives the paper's coefficients, for all k, j and ε."""
    k, (j, eps) = algebra.k, sympy.symbols("j eps")
    scale = k**2 - 4 * k + 7
    # For v, a_2j and the constant: its coefficient in OPT, in ALG, and in (14).
    terms = (
        (-(k**2) + 3 * k + 6, -(k**2) + 4 * k + 2, 3 * (k**2 - 7 * k + 10) - (k**2 - 4 * k - 2) * eps),
        (
            k * (2 * j - 3) + 6,
            (k - 1) * (2 * j - 3) + 4,
            2 * (k - 3) * (k - 2 * j) + (2 * j * (k - 1) - 3 * k + 7) * eps,
        ),
        (k, k - 1, (k - 1) * eps - 2 * (k - 3)),
    )
    return all(
        is_zero(top * scale - bottom * (scale / bound - eps) - printed) for top, bottom, printed in terms
    )


@claim(
    "recourse/departure-lower",
    source="Theorem 5",
    published="(k^2 - 4*k + 7)/(k^2 - 3*k + 6)",
    expected="checked",
    summary="with departures, none is above `(k^2 - 4*k + 7)/(k^2 - 3*k + 6)`",
    proves="departure",
)
def departure_lower(evidence: Evidence) -> None:
    """For even k >= 4 and limited departures, no deterministic algorithm has a ratio above the published one
    (the paper states its inverse)."""
    published, budgets = formula(evidence.published), range(6, 41 if evidence.thorough else 23, 2)
    family = programs.departure()
    optima = {k: boundlab.solve(family, {"k": k}).value for k in budgets}
    evidence.step(
        all(value == value_at(published, k=k) for k, value in optima.items()),
        f"the best ratio that Inv 3.2 allows is the published one, for even k from 6 to {budgets[-1]}",
    )
    if (proof := evidence.prove(family)).proved:
        even = 6 + 2 * sympy.Dummy(integer=True, nonnegative=True)
        formulas: list[Any] = [proof.value, published]
        proved, printed = (each.subs(dict.fromkeys(each.free_symbols, even)) for each in formulas)
        evidence.step(is_zero(proved - printed), "that is the published ratio for every even k >= 6")
    evidence.step(_inequality_14_follows(published), "(13) rearranges to (14) for all k")
    faults = [f"k = {k}, {fault}" for k in budgets for fault in faulty_moves(k)]
    evidence.step(not faults, "; ".join(["for the same k, every move keeps the invariants", *faults[:3]]))
    rows, played = [], (6, 8, 10, 12) if evidence.thorough else (6, 8)
    for k in played:
        eps = Fraction(1, 10 if evidence.thorough else 5)
        rows += _play(evidence, k, eps, value_at(published, k=k), keep=k == played[0])
    _show(evidence, rows)
    evidence.plot("k", "the LP's optimum", optima.items(), 1)
    evidence.computed(f"{both_ways(evidence.optimum(family, k=6))} at k = 6")
    evidence.scope(
        "The LP for all even k >= 6, by a proof file that the proof checker rechecks; the moves for even k "
        f"from 6 to {budgets[-1]}; played against Greedy, L-Greedy and AMP up to k = {played[-1]}. "
        f"The case k = 4 is recourse/departure-four. {RECONSTRUCTED}"
    )
