"""Section 2.1: AMP."""

from fractions import Fraction
from typing import Any

import sympy

import boundlab
from boundlab import Evidence, Instance, claim

from ..algorithms import AMP
from ..instances import greedy_trap, two_way_path
from ..lemmas import algebra, enclosures
from ..lemmas.algebra import formula, is_zero, never_negative
from ..lemmas.enclosures import Enclosure, amp_bound, decimal, original_amp_bound
from .runs import legal_run, random_graphs, worst_ratio


def guarantee(algorithm: AMP) -> Fraction:
    """Expression (4) at the algorithm's own r, as ALG/OPT."""
    r, k = algorithm.r, algorithm.limit
    return (r ** (k - 1) - r) / r**k


def _late_phases(algorithm: AMP, instance: Instance) -> list[tuple[Any, Any, Fraction]]:
    """The matching, the optimum and Proposition 1's bound at the start of each phase after the k-th."""
    r, k = algorithm.r, algorithm.limit
    powers: list[Fraction] = []
    power, found = Fraction(1), []
    for value, _, optimum in boundlab.run(algorithm, instance, history=True).history:
        if optimum >= power:
            while optimum >= power:
                power *= r
            powers.append(power / r)
            if len(powers) > k:
                found.append((value, optimum, powers[-1] - powers[-k] * r))
    return found


def _remainder_is_bracketed(leading: Any) -> tuple[bool, bool]:
    """Whether, for all k >= 4, k² (AMP's bound - leading) is at least l²/2, and at most 6 (l + 1)².

    Here l = log(k - 1). The bound is (k - 1)/(k - 2) exp(t), with t = l/(k - 2) between 0 and 1. There
    1 + t + t²/2 <= exp(t) <= 1 + t + t², and log k = l + 1/((k - 1)(1 + s)) for some s >= 0.
    """
    k, (m, log, s) = algebra.k, sympy.symbols("m l s")
    t, leading = log / (k - 2), leading.subs(sympy.log(k), log + 1 / ((k - 1) * (1 + s)))
    low, high = (k**2 * ((k - 1) / (k - 2) * (1 + t + square) - leading) for square in (t**2 / 2, t**2))
    return (
        never_negative((low - log**2 / 2).subs(k, 4 + m), m, log, s),
        never_negative((6 * (log + 1) ** 2 - high).subs(k, 4 + m), m, log, s),
    )


def _derivatives_are_right() -> bool:
    """The signs that locate the minima of (2) and (4), with p standing for r^(k-2)."""
    k, (r, p) = algebra.k, sympy.symbols("r p")

    def derivative(f: Any) -> Any:
        return f.diff(r) + f.diff(p) * (k - 2) * p / r

    original, improved = r * p * (r - 1) / (p * (r - 1) - 1), r * p / (p - 1)
    rising = (r - 1) * p - k - 1 / (r - 1)
    return is_zero(derivative(original) - rising * p * (r - 1) / (p * (r - 1) - 1) ** 2) and is_zero(
        derivative(improved) - (p - (k - 1)) * p / (p - 1) ** 2
    )


@claim(
    "recourse/amp",
    source="Propositions 1-3, Theorem 1",
    published="2.64526, 2.59808",
    expected="checked",
    summary="AMP has OPT/ALG at most `1 + O(log(k)/k)`",
)
def amp(evidence: Evidence) -> None:
    """For even k >= 4, AMP has OPT/ALG at most r^k/(r^(k-1) - r). The minimum over r is 1 + O(log k / k) and
    at most that of the original analysis; at k = 4 the original and the new minimum are as published."""
    printed = [text.strip() for text in evidence.published.split(",")]
    minima = original_amp_bound(4), amp_bound(4)
    for name, minimum, text in zip(("(2)", "(4)"), minima, printed, strict=True):
        evidence.holds(evidence.rounds_to(minimum, text), f"at k = 4 the minimum of {name} rounds to {text}")
    evidence.computed(", ".join(decimal(minimum, 7) for minimum in minima) + " (OPT/ALG)")
    evidence.step(_derivatives_are_right(), "(2) and (4) each fall to one minimum, (4) at r^(k-2) = k - 1")
    budgets = range(4, 201 if evidence.thorough else 31, 2)
    evidence.holds(
        all(amp_bound(k)[1] <= original_amp_bound(k)[0] for k in budgets),
        f"Proposition 3: the minimum of (4) is below that of (2) for even k up to {budgets[-1]}",
    )
    evidence.step(
        _remainder_is_bracketed(formula("1 + (log(k) + 1)/k"))[1],
        "Theorem 1: for all k >= 4 the minimum of (4) is at most 1 + (log k + 1)/k + 6 (log k + 1)²/k²",
    )
    evidence.plot("k", "AMP's bound, ALG/OPT", [(k, round(1 / amp_bound(k)[1], 9)) for k in budgets], 1)

    path, phases, rows = two_way_path(200 if evidence.thorough else 90), [], []
    played = (4, 6, 8, 10, 12) if evidence.thorough else (4, 6)
    for k in played:
        for algorithm in (AMP(k), AMP(k, Fraction(6, 5))):
            phases += _late_phases(algorithm, path)
            worst = worst_ratio(algorithm, [path, greedy_trap(k), *random_graphs(evidence)])
            evidence.holds(worst >= guarantee(algorithm), f"Proposition 2 at k = {k}, r = {algorithm.r}")
            rows.append((k, algorithm.r, decimal(guarantee(algorithm)), worst))
    evidence.holds(
        all(value >= bound for value, _, bound in phases),
        f"Proposition 1 holds in {len(phases)} phases after the k-th, "
        f"{sum(value < optimum for value, optimum, _ in phases)} of which start below the optimum",
    )
    evidence.table("AMP's runs, as ALG/OPT", ("k", "r", "bound (4)", "worst after any step"), rows)
    legal_run(AMP(4), two_way_path(30), evidence)
    evidence.note("Replay: boundlab run amp recourse-path -p k=4 -p n=30")
    evidence.scope(
        f"Propositions 1 and 2 on paths and random graphs for even k up to {played[-1]}; Proposition 3 by "
        f"rational enclosures for even k up to {budgets[-1]}; the growth of (4) for all k."
    )


def scaled_remainder(k: int) -> Enclosure:
    """k² times what is left of AMP's bound after 1 + (log k + 1)/k."""
    bound, log = amp_bound(k), enclosures.log(k)
    return k * k * (bound[0] - 1) - k * (log[1] + 1), k * k * (bound[1] - 1) - k * (log[0] + 1)


@claim(
    "recourse/amp-expansion",
    source="the expansion in the first proof of Theorem 1",
    published="1 + (log(k) + 1)/k + O(1/k^2)",
    expected="refuted",
    summary="AMP's bound on OPT/ALG is `1 + (log(k) + 1)/k + O(1/k^2)`",
)
def amp_expansion(evidence: Evidence) -> None:
    """AMP's bound on OPT/ALG, (k - 1)^((k-1)/(k-2)) / (k - 2), has the published expansion for large k."""
    k, expansion = algebra.k, formula(evidence.published)
    (error,) = expansion.atoms(sympy.core.function.AppliedUndef)
    powers = error.args[0].as_powers_dict()
    if not powers.keys() <= {k, sympy.log(k)}:
        raise boundlab.InputError(f"{error} is not a product of powers of k and log k")
    below, above = _remainder_is_bracketed(expansion - error)
    evidence.supports(below, "for all k >= 4, k² times the remainder is at least log²(k - 1)/2")
    evidence.supports(above, "for all k >= 4, k² times the remainder is at most 6 (log(k - 1) + 1)²")
    if below and above:
        allowed = (powers.get(k, 0), powers.get(sympy.log(k), 0))
        evidence.holds(allowed >= (-2, 2), f"a remainder of the order log²k / k² is {error}")
        evidence.computed(f"{expansion - error} + Θ(log(k)^2/k^2)")
    sizes = [10**exponent for exponent in range(1, 13 if evidence.thorough else 7)]
    evidence.table(
        "The remainder after 1 + (log k + 1)/k, from rational enclosures",
        ("k", "k² × remainder", "log²(k - 1)/2"),
        [(n, decimal(scaled_remainder(n)), decimal(enclosures.log(n - 1)[0] ** 2 / 2)) for n in sizes],
    )
    points = [(exponent, round(scaled_remainder(n)[0], 6)) for exponent, n in enumerate(sizes, 1)]
    evidence.plot("log10 k", "k² × remainder", points)
    evidence.note("The leading terms are right, and Theorem 1's 1 + O(log k / k) stands: see recourse/amp.")
    evidence.scope(
        "All k >= 4, by polynomials with no negative coefficient. It trusts SymPy's polynomial arithmetic, "
        "log(1 + u) <= u, and 1 + t + t²/2 <= exp(t) <= 1 + t + t² for 0 <= t <= 1.",
        complete=True,
    )
