"""Sections 2.2 and 2.3: Greedy and L-Greedy."""

from fractions import Fraction
from functools import cache

import sympy

import boundlab
from boundlab import Evidence, claim

from .. import programs
from ..algorithms import LGreedy, RecourseGreedy
from ..algorithms.parameters import usual_length
from ..instances import greedy_trap, l_greedy_blocked, l_greedy_counterexample, two_way_path
from ..lemmas import algebra
from ..lemmas.algebra import formula, is_zero, never_negative, value_at
from ..lemmas.enclosures import decimal
from .runs import both_ways, has_forced_optimum, legal_run, marginal_ratios, random_graphs, worst_ratio

#: The inverse of the paper's bound (R1b).
R1B = "(k - 1)*(L + 1)/(L^2 + 2*k + k*L - 2*L - 2)"


@cache
def weight_bound(k: int, L: int) -> Fraction:
    """The best ALG/OPT that the paper's vertex weights prove: the optimum of the `l-greedy` LP."""
    return Fraction(boundlab.exact(boundlab.solve(programs.l_greedy(), {"k": k, "L": L}).value))


@claim(
    "recourse/greedy",
    source="Proposition 4",
    published="2/3, 1/2",
    expected="checked",
    summary="Greedy has ratio `2/3` for even `k` and `1/2` for odd `k`",
)
def greedy(evidence: Evidence) -> None:
    """Greedy's competitive ratio is 2/3 for even k and 1/2 for odd k (as OPT/ALG, 3/2 and 2)."""
    published = [value_at(formula(part)) for part in evidence.published.split(",")]
    budgets, sizes = range(1, 13 if evidence.thorough else 7), (1, 2, 4, 8, 16)
    limits, curves = {}, {}
    for k in budgets:
        algorithm, ratio, traps = RecourseGreedy(k), published[k % 2], [greedy_trap(k, n) for n in sizes]
        worst = worst_ratio(algorithm, traps + random_graphs(evidence))
        evidence.holds(worst >= ratio, f"k = {k}: no step of a run is below {ratio} (worst {worst})")
        ends = [legal_run(algorithm, trap) for trap in traps]
        gains = marginal_ratios(ends)
        evidence.step(
            gains == {ratio}, f"k = {k}: as the construction grows, Greedy gets {ratio} of the gain"
        )
        limits[k], curves[k] = max(gains), [(n, Fraction(*end)) for n, end in zip(sizes, ends)]
    edges = 5 if evidence.thorough else 4
    for k in (1, 2, 3, 4) if evidence.thorough else (1, 2):
        worst = evidence.attack(RecourseGreedy(k), edges).worst_ratio
        evidence.holds(worst >= published[k % 2], f"k = {k}: so do all sequences of up to {edges} edges")
    legal_run(RecourseGreedy(4), greedy_trap(4, 2), evidence)
    evidence.plot("n", "Greedy's ratio at k = 4", curves[4], limits[4])
    evidence.computed(f"{both_ways(limits[4])}, {both_ways(limits[3])}")
    evidence.note("Replay Figure 3: boundlab run recourse-greedy recourse-greedy-trap -p k=4 -p n=2")
    evidence.scope(
        f"k up to {budgets[-1]} on the paper's construction with n up to {sizes[-1]} and on random graphs; "
        f"all sequences of up to {edges} edges for the smallest budgets."
    )


def _subcase_2b() -> sympy.Expr:
    """Bound (7) at the α that the proof of Theorem 2 chooses."""
    k, L = algebra.k, algebra.L
    return (L + 1) * (1 - 2 * L / (2 * k * (L + 2) - 4)) / (L + 2)


@claim(
    "recourse/l-greedy",
    source="Theorem 2",
    published="(L + 1)*(k - 1)/(k*(L + 2) - 2)",
    expected="refuted",
    summary="Theorem 2: L-Greedy has ratio `(L + 1)*(k - 1)/(k*(L + 2) - 2)`",
)
def l_greedy(evidence: Evidence) -> None:
    """For even k >= 6 and L = floor(sqrt(k - 1)), L-Greedy has at least the published ratio (the paper states
    its inverse)."""
    published, budgets = formula(evidence.published), range(6, 101 if evidence.thorough else 41, 2)
    rows, witnesses = [], []
    for k in budgets:
        L = usual_length(k)
        promised, instance = value_at(published, k=k, L=L), l_greedy_counterexample(k)
        value, optimum = legal_run(LGreedy(k), instance)
        if contradicts := Fraction(value, optimum) < promised:
            witnesses.append((k, value, optimum, promised))
        rows.append((k, L, f"{optimum}/{value}", 1 / promised, "exceeds it" if contradicts else ""))
    header = ("k", "L", "OPT/ALG on the instance", "Theorem 2", "")
    evidence.table("L-Greedy on l-greedy-counterexample", header, rows)
    failing = ", ".join(str(k) for k, *_ in witnesses) or "none"
    evidence.holds(not witnesses, f"no run is below the published ratio (below it for k = {failing})")
    for k, value, optimum, promised in witnesses[:2]:
        legal_run(LGreedy(k), instance := l_greedy_counterexample(k), evidence)
        evidence.holds(
            Fraction(value, optimum) >= promised, f"k = {k}: {value} of {optimum} is at least {promised}"
        )
        evidence.supports(
            has_forced_optimum(instance), f"k = {k}: the optimum is forced, so no tie-break matters"
        )
        evidence.note(f"Replay: boundlab run l-greedy l-greedy-counterexample -p k={k}")
    k, value, optimum, promised = witnesses[0] if witnesses else (k, value, optimum, promised)
    evidence.computed(f"{both_ways(Fraction(value, optimum))} at k = {k}, against {promised}")

    best, promised = evidence.optimum(programs.l_greedy(), k=10, L=3), value_at(published, k=10, L=3)
    evidence.step(best >= promised, f"at k = 10 some α proves {promised} (the best proves {best})")
    evidence.supports(best == value_at(formula(R1B), k=10, L=3), "that best ratio is the paper's (R1b)")
    if witnesses:
        # A mistyped formula would be refuted as well.
        evidence.supports(is_zero(published - _subcase_2b()), "the published ratio is (7) at Subcase 2b's α")
    evidence.note(
        "Subcase 2b takes α = 1/(2k(L + 2) - 4), which is below the 1/(2(L + k - 1)) that Case 2 assumes. "
        "The bound (R1b) survives, and with it 1 + O(1/sqrt k): see recourse/l-greedy-corrected."
    )
    evidence.scope(
        f"One instance for each even k from 6 to {budgets[-1]}. L-Greedy compares its matching with the "
        "optimum after the arrival."
    )


def _weights_prove(ratio: sympy.Expr) -> bool:
    """Whether Subcase 1b's α and this ratio satisfy (6) and (7) for all L >= 2, k > 2L and path lengths."""
    k, L, (a, b, c) = algebra.k, algebra.L, sympy.symbols("a b c")
    alpha, short, long = (L - 1) / (2 * L**2 + 4 * k + 2 * k * L - 4 * L - 4), 2 + c, L + 1 + c
    slacks = (
        alpha,
        short - 2 * short * L * alpha + 2 * (k - 1) * alpha - (short + 1) * ratio,
        long - 2 * long * L * alpha - (long + 1) * ratio,
    )
    return all(never_negative(slack.subs(k, 2 * L + 1 + b).subs(L, 2 + a), a, b, c) for slack in slacks)


@claim(
    "recourse/l-greedy-corrected",
    source="bound (R1b) in the proof of Theorem 2",
    published=R1B,
    expected="checked",
    summary="L-Greedy has the weaker ratio (R1b) that its weights prove",
)
def l_greedy_corrected(evidence: Evidence) -> None:
    """For even k > 2L, L-Greedy has at least the published ratio, the inverse of (R1b), and the paper's
    weights prove no more. At L = 1 this is 2/3."""
    published, budgets = formula(evidence.published), range(4, 41 if evidence.thorough else 23, 2)
    pairs = [(k, L) for k in budgets for L in range(1, k // 2) if evidence.thorough or L <= 4]
    evidence.step(
        all(weight_bound(k, L) == value_at(published, k=k, L=L) for k, L in pairs),
        f"the LP's optimum is the published ratio for {len(pairs)} pairs (k, L)",
    )
    evidence.step(_weights_prove(published), "Subcase 1b's α satisfies (6) and (7) for all L >= 2 and k > 2L")
    evidence.step(is_zero(published.subs(algebra.L, 1) - sympy.Rational(2, 3)), "at L = 1 the ratio is 2/3")
    rows, graphs = [], [two_way_path(10), *random_graphs(evidence)]
    for k in budgets:
        L = usual_length(k)
        worst = worst_ratio(LGreedy(k), [l_greedy_counterexample(k), greedy_trap(k, 1), *graphs])
        evidence.holds(worst >= value_at(published, k=k, L=L), f"k = {k}: the worst step has {worst}")
        rows.append((k, L, weight_bound(k, L), decimal(weight_bound(k, L)), decimal(worst)))
    evidence.table("ALG/OPT", ("k", "L", "LP", "LP, rounded", "worst step of a run"), rows)
    evidence.plot("k", "the LP's optimum", [(k, weight_bound(k, usual_length(k))) for k in budgets], 1)
    evidence.computed(f"{both_ways(evidence.optimum(programs.l_greedy(), k=10, L=3))} at k = 10, L = 3")
    evidence.scope(
        f"The LP and the runs for even k up to {budgets[-1]}; the inequalities (6) and (7) for all k and L. "
        "That the weights lead to (6) and (7) is taken from the paper."
    )


@claim(
    "recourse/l-greedy-lower",
    source="Lemmas 5 and 6",
    published="(L + k - 3)/(3*floor((L - 1)/2) + k - 2)",
    expected="checked",
    summary="L-Greedy's OPT/ALG exceeds 1 by at least the order of `1/sqrt(k)`",
)
def l_greedy_lower(evidence: Evidence) -> None:
    """For even k and L >= 3, L-Greedy's ratio is at most the published one, the inverse of (12), even up to
    an additive constant. With L = floor(sqrt(k - 1)), OPT/ALG is therefore 1 + Ω(1/sqrt k)."""
    published, budgets = formula(evidence.published), range(10, 121 if evidence.thorough else 41, 2)
    pairs = [(k, usual_length(k)) for k in budgets] + [(k, L) for k in (4, 6, 8) for L in range(3, 9)]
    ends = {(k, L): legal_run(LGreedy(k, L), l_greedy_blocked(k, L)) for k, L in pairs}
    ratios = {pair: Fraction(*end) for pair, end in ends.items()}
    evidence.step(
        all(ratio <= value_at(published, k=k, L=L) for (k, L), ratio in ratios.items()),
        f"Lemma 5: the construction forces the published ratio for {len(pairs)} pairs (k, L)",
    )
    evidence.step(
        all(
            Fraction(value, optimum - (L % 2 == 0)) == value_at(published, k=k, L=L)
            for (k, L), (value, optimum) in ends.items()
        ),
        "it gives exactly that ratio for odd L, and its optimum has one edge more for even L",
    )
    value, optimum = legal_run(LGreedy(10), l_greedy_blocked(10), evidence)
    evidence.step(
        all(
            legal_run(LGreedy(10), l_greedy_blocked(10, 3, p)) == (p * value, p * optimum) for p in (2, 3, 8)
        ),
        "Lemma 6: disjoint copies multiply both the matching and the optimum",
    )
    # The floor is at least (L - 2)/2, and k is at most (L + 1)², where the excess is least.
    length = 5 + (a := sympy.Symbol("a"))
    excess = (length - 4) / (2 * (length + (length + 1) ** 2 - 3))
    evidence.step(never_negative(excess - 1 / (16 * length), a), "for L >= 5, (12) is at least 1 + 1/(16 L)")
    evidence.plot("k", "L-Greedy's ratio", [(k, ratios[k, usual_length(k)]) for k in budgets], 1)
    evidence.computed(f"{both_ways(Fraction(value, optimum))} at k = 10, L = 3")
    evidence.note("Replay: boundlab run l-greedy l-greedy-blocked -p k=10")
    evidence.scope(f"Even k from 10 to {budgets[-1]} with the usual L, and k = 4, 6, 8 with L from 3 to 8.")
