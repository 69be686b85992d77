"""Section 4: what no algorithm can beat."""

from fractions import Fraction

import boundlab
from boundlab import Evidence, claim, fixed_point

from .. import instances, programs
from ..algorithms import BoundedDegree
from ..lemmas.formulas import agrees, enclosure, fibonacci_limit, formula, text, value_at
from ..lemmas.rows import optimum_of
from ..lemmas.shapes import is_tree

GOLDEN = "2/(3 + 1/phi^2), about 0.5914"


def _optima(most: int) -> dict[int, Fraction]:
    family = programs.fibonacci()
    return {m: optimum_of(family.at(m=m)) for m in range(4, most + 1)}


@claim(
    "edge-arrival/fibonacci",
    source="Lemma 8",
    published="(2*F(m+1) - 2)/(3*F(m+1) + F(m-1) - 4)",
    expected="proved",
    summary="the Fibonacci LP gives `(2*F(m+1) - 2)/(3*F(m+1) + F(m-1) - 4)`",
    proves="fibonacci",
)
def fibonacci(evidence: Evidence) -> None:
    """For every m >= 4, the optimum c_m of rows (5)-(8) is (2F(m+1) - 2)/(3F(m+1) + F(m-1) - 4)."""
    published, family = formula(evidence.published), programs.fibonacci()
    values = _optima(100 if evidence.thorough else 16)
    evidence.holds(
        all(value == value_at(published, m) for m, value in values.items()),
        f"the certified optima for m = 4..{max(values)} are the formula's",
    )
    tenth = evidence.optimum(family, m=10)
    proof = evidence.prove(family, published)
    evidence.plot("m", "c_m", values.items(), proof.limit if proof.proved else None)
    evidence.note("The paper omits the proof. The fractions y are taken to be nonnegative.")
    evidence.computed(text(proof.value) if proof.proved else f"{tenth} at m = 10")
    evidence.scope("the LP for all m >= 4, by a proof file that the proof checker rechecks", complete=True)


@claim(
    "edge-arrival/golden-limit",
    source="the limit after Lemma 8",
    published=GOLDEN,
    expected="proved",
    summary="the Fibonacci LP tends to `2/(3 + 1/phi^2)`, about 0.5914",
    headline="Limit of the Fibonacci LP",
    proves="fibonacci",
)
def golden_limit(evidence: Evidence) -> None:
    """The bounds c_m tend to 2/(3 + 1/phi^2), about 0.5914, where phi is the golden ratio."""
    family = programs.fibonacci()
    proof = evidence.prove(family, family.closed_form)
    evidence.scope(
        "the LP's optimum for all m and its limit, by a proof file that the proof checker rechecks. "
        "That the LP binds every algorithm is edge-arrival/general-upper",
        complete=True,
    )
    if not evidence.step(proof.proved and proof.limit_checked, "the checked proof includes the limit"):
        return
    bounds = enclosure(proof.limit)
    evidence.step(
        bounds == enclosure(fibonacci_limit(family.closed_form)),
        "putting phi^k for F(m+k)/F(m) gives the same limit",
    )
    evidence.headline(text(proof.limit), family, m=30)
    optima = _optima(16)
    evidence.step(
        all(value == value_at(family.closed_form, m) for m, value in optima.items()),
        f"the certified optima for m = 4..{max(optima)} are that formula's",
    )
    evidence.holds(agrees(proof.limit, evidence.published), f"{text(proof.limit)} is {evidence.published}")
    evidence.holds(evidence.rounds_to(bounds, "0.591372"), "it rounds to Section 4's 0.591372")
    evidence.plot("m", "c_m", optima.items(), proof.limit)
    evidence.computed(f"{text(proof.limit)}, about {fixed_point(bounds[0], 4)}")


@claim(
    "edge-arrival/general-upper",
    source="Theorem 2",
    published=GOLDEN,
    expected="checked",
    summary="no algorithm beats `2/(3 + 1/phi^2)`, even on trees of degree 3",
    proves="fibonacci",
)
def general_upper(evidence: Evidence) -> None:
    """No fractional or randomized algorithm beats 2/(3 + 1/phi^2), even on trees of maximum degree 3 whose
    vertices arrive one by one."""
    rounds = [*range(4, 21), 30] if evidence.thorough else [*range(4, 9), 20]
    stops, family = [instances.fibonacci_path(n) for n in range(1, rounds[-1] + 1)], programs.fibonacci()
    evidence.step(
        all(is_tree(stop, 3, growing=True) for stop in stops),
        "each sequence is a tree of degree <= 3 whose every later edge brings one new vertex",
    )
    bounds = {m: boundlab.adversary(stops[:m]) for m in rounds}
    evidence.step(
        all(bound.value == optimum_of(family.at(m=m)) for m, bound in bounds.items()),
        "the best fractional algorithm against the stops after rounds 1..m has exactly c_m",
    )
    best = evidence.bound(bounds[rounds[-1]], f"adversary-m={rounds[-1]}")
    proof = evidence.prove(family, family.closed_form)
    limit = proof.limit if proof.proved and proof.limit_checked else None
    evidence.step(
        all(bound.value == value_at(family.closed_form, m) for m, bound in bounds.items())
        and limit is not None
        and agrees(limit, evidence.published),
        f"the bounds follow Lemma 8's formula, whose checked limit is {evidence.published}",
    )
    _, _, printed = str(evidence.published).partition(", about ")
    if printed:
        evidence.step(best <= Fraction(printed), f"{rounds[-1]} rounds hold every algorithm to {printed}")
    evidence.run(BoundedDegree(3), stops[3], draw=True)
    evidence.plot("m", "best ratio of any algorithm", [(m, b.value) for m, b in bounds.items()], limit)
    evidence.note("The drawing is bounded-degree on the sequence that stops after round 4.")
    evidence.computed(f"{best}, about {fixed_point(best, 4)}, at m = {rounds[-1]}")
    evidence.scope(
        f"certified adversary LPs for m = 4..{rounds[-2]} and {rounds[-1]}, which bind every algorithm, and "
        "a proof file for the printed LP at all m, with its limit. That this LP binds every algorithm at "
        "other m is taken from the paper"
    )
