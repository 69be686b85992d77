"""The paper's claims. Every ratio is ALG/OPT, as in the paper."""

from collections.abc import Iterable
from fractions import Fraction
from math import isqrt
from typing import Any

import sympy

import boundlab
from boundlab import Algorithm, Evidence, Instance, all_instances, claim, exact, fixed_point, random_instance

from .algorithms import Forest, GrowingTree, Ordinal
from .instances import (
    adaptive_caterpillars,
    caterpillar,
    flat_caterpillar,
    leaf_merge,
    steep_caterpillar,
    two_sided_path,
)
from .lemmas import failing_forest, first_breach
from .programs import growing_trees

EPS, C = Fraction(1, 1000), 1000
TABLE_SCOPE = (
    "by a table that the table checker rechecks, with the condition under which rounding loses nothing. The "
    "theorem is about the table; the code made each of its moves, and agreed with it on sample runs."
)


def _randoms(graphs: str, edges: int, count: int, max_weight: int = 1) -> list[Instance]:
    return [random_instance(graphs, edges, seed, max_weight=max_weight) for seed in range(count)]


def _lossless(algorithm: Algorithm, instance: Instance) -> bool:
    state, spread = boundlab.run(algorithm, instance).state, boundlab.distribution(algorithm, instance)
    return all(spread.chance(edge) == state.fraction(edge) for edge in state.edges)


def _check_runs(evidence: Evidence, algorithm: Algorithm, edges: int, larger: Iterable[Instance]) -> Fraction:
    """Check all runs of up to so many edges and those on the larger instances; return the worst ratio."""
    ratio, search = exact(evidence.published), evidence.attack(algorithm, edges, limit=10**7)
    evidence.step(search.exhaustive, f"the search covers every sequence of up to {edges} edges")
    results = [boundlab.run(algorithm, instance) for instance in larger]
    evidence.step(
        algorithm.ratio == ratio and all(result.valid for result in results),
        f"the duals aim at {ratio} and prove it after every step, also on {len(results)} larger instances",
    )
    worst = min(search.worst_ratio, *(result.ratio for result in results))
    evidence.holds(worst >= ratio, f"the worst ratio of any of these runs, {worst}, is at least {ratio}")
    return worst


def _proved_ratio(evidence: Evidence, algorithm: Algorithm, name: str) -> Fraction | None:
    """The ratio that the algorithm's table proves on its whole class, for it and for its rounding."""
    if not (table := evidence.verify(algorithm, name)).proved:
        return None
    evidence.step(table.lossless, f"{name}: every move of the table can be rounded without loss")
    return table.ratio


def _record_lower_bound(evidence: Evidence, algorithm: Algorithm, name: str, shown: Instance) -> None:
    """The table proves the ratio. Only a run can refute it, and only a distribution tests `draw`."""
    ratio, proved = exact(evidence.published), _proved_ratio(evidence, algorithm, name)
    evidence.step(algorithm.ratio == ratio, f"the duals aim at {algorithm.ratio}, which is {ratio}")
    worst = min(
        evidence.run(algorithm, shown, draw=True).ratio, boundlab.run(algorithm, caterpillar(20)).ratio
    )
    evidence.holds(
        worst >= ratio, f"the runs on {shown.name} and T_20 have at least {ratio}: one has {worst}"
    )
    if proved is not None:
        evidence.step(
            _lossless(algorithm, shown), f"on {shown.name}, the code's rounding gives each edge its fraction"
        )
    evidence.computed("no table" if proved is None else proved)


@claim(
    "free-disposal/rounding",
    source="Lemmas 7 and 8; Section 6.1.1",
    published="1",
    expected="checked",
    summary="rounding matches each edge with exactly its fraction",
)
def rounding(evidence: Evidence) -> None:
    """Rounding loses nothing: each edge is matched with probability equal to its fraction, so the expected
    value is 1 times the fractional one. For the ordinal algorithm one random bit suffices."""
    size, count = (5, 200) if evidence.thorough else (4, 15)
    star = Instance([("r", "a", 1), ("r", "b", 2), ("r", "c", 3), ("a", "d", 1)])
    weighted = [star, *all_instances("growing-tree", size - 1, weights=(1, 2), merged=False)]
    weighted += _randoms("growing-tree", 9, count, max_weight=4)
    trials = [
        ("growing-tree", GrowingTree(), [*all_instances("growing-tree", size, merged=False), caterpillar(4)]),
        ("forest", Forest(), [*all_instances("forest", size), leaf_merge(), *_randoms("forest", 10, count)]),
        ("ordinal", Ordinal(), weighted),
        ("ordinal with one bit", Ordinal(one_bit=True), weighted),
    ]
    for name, algorithm, _ in trials:
        if not algorithm.weighted:
            _proved_ratio(evidence, algorithm, name)
    shares = set()
    for name, algorithm, instances in trials:
        evidence.holds(
            all(_lossless(algorithm, instance) for instance in instances),
            f"{name}: each edge's exact probability is its fraction on {len(instances):,} instances",
        )
        last = instances[-1]
        shares.add(boundlab.distribution(algorithm, last).expected / boundlab.run(algorithm, last).value)
    evidence.holds(shares == {exact(evidence.published)}, "the expected value is the fractional value")
    spreads = (boundlab.distribution(Ordinal(one_bit=True), instance).matchings for instance in weighted)
    evidence.holds(
        all(len(spread) <= 2 for spread in spreads), "with one bit, the outcome is one of two matchings"
    )
    evidence.note(
        "Section 6.1.1 says that only a component's first edge needs a coin. An edge that grows on a "
        "disposed edge can need one too: (r, a, 1), (r, b, 2), (r, c, 3), (a, d, 1) is one component, and "
        f"has {len(boundlab.distribution(Ordinal(), star).matchings)} outcomes. The shared bit serves "
        "there as well."
    )
    evidence.run(Forest(), leaf_merge(), draw=True)
    evidence.computed(min(shares))
    evidence.scope(
        f"Exact distributions for the paper's three algorithms: all unweighted sequences of up to {size} "
        f"edges, all of up to {size - 1} with weights 1 and 2, and {count} random forests and weighted trees "
        "each. The tables of the two unweighted algorithms meet the lemmas' condition on all inputs. "
        "The lemmas speak of every fractional algorithm."
    )


@claim(
    "free-disposal/growing-lower",
    source="Theorem 1",
    published="2/3",
    expected="proved",
    summary="Algorithm 1 has ratio `2/3` on growing trees",
)
def growing_lower(evidence: Evidence) -> None:
    """Algorithm 1, rounded, is 2/3-competitive on growing trees."""
    _record_lower_bound(evidence, GrowingTree(), "growing-tree", caterpillar(4))
    evidence.scope(f"All growing trees, {TABLE_SCOPE}", complete=True)


@claim(
    "free-disposal/growing-upper",
    source="Theorem 2",
    published="2/3",
    expected="checked",
    summary="no algorithm beats `2/3` on growing trees",
    headline="Hardness on growing trees",
    proves="growing-trees",
)
def growing_upper(evidence: Evidence) -> None:
    """No fractional algorithm with free disposal beats 2/3 on growing trees."""
    ratio, family = exact(evidence.published), growing_trees()
    values: dict[int, Fraction] = {}
    for n in range(1, 61 if evidence.thorough else 13):
        if (optimum := boundlab.solve(family, {"n": n}).value) is None:
            raise boundlab.Rejected(f"{family.name} has no optimum at n = {n}")
        values[n] = optimum
    evidence.step(
        all(value <= ratio + Fraction(2, 3 * n) for n, value in values.items()),
        f"the LP's optimum is at most {ratio} + 2/(3n) for n = 1..{max(values)}",
    )
    evidence.solve(family, n=10)
    evidence.plot("n", "bound on T_n", values.items(), limit=ratio)
    levels = range(2, 9 if evidence.thorough else 6)
    bounds = {n: boundlab.adversary(adaptive_caterpillars(n), "free-disposal") for n in levels}
    evidence.bound(bounds[4], "adaptive-caterpillar-4")
    evidence.step(
        all(bound.value == values[n] for n, bound in bounds.items()),
        f"for n = 2..{levels[-1]}, the best of all algorithms, reasonable or not, has the LP's optimum",
    )
    evidence.table("T_n", ("n", "LP", "all algorithms"), ((n, values[n], bounds[n].value) for n in levels))
    if (attained := _proved_ratio(evidence, GrowingTree(), "growing-tree")) is not None:
        evidence.holds(attained <= ratio, f"Algorithm 1, at {attained}, does not beat {ratio}")
    evidence.computed(f"{values[max(values)]} at n = {max(values)}")
    if (proof := evidence.prove(family)).proved:
        evidence.step(proof.limit == sympy.Rational(ratio), f"the optimum tends to {proof.limit}")
        evidence.computed(proof.limit)
        evidence.headline(proof.limit, family, n=1000)
    evidence.scope(
        "The LP's optimum for all n, by a proof file that the proof checker rechecks, and its limit. The LP "
        f"assumes a 'reasonable' algorithm; that it binds every algorithm is checked for "
        f"n = 2..{levels[-1]}."
    )


@claim(
    "free-disposal/forest-as-printed",
    source="Lemma 20",
    published="5/8",
    expected="gap",
    summary="Lemma 20: a merge at fraction 0 keeps the invariants",
)
def forest_as_printed(evidence: Evidence) -> None:
    """Algorithms 2 to 4 have the ratio 5/8 on forests (Theorem 3), by the printed proof, in which a merging
    edge that gets fraction 0 keeps the invariants."""
    ratio = exact(evidence.published)
    breaches = ((forest, first_breach(forest, repair=False)) for forest in all_instances("forest", 5))
    small, breach = next(((forest, b) for forest, b in breaches if b and b.unmatched_merge), (None, None))
    text = "every merge at fraction 0 keeps the invariants, on all forests of up to 5 edges"
    evidence.step(breach is None, f"{text} (after step {breach.step}, {breach.problem})" if breach else text)
    if small:
        evidence.run(Forest(repair=False), Instance(small, "broken-invariant"))
    witness = failing_forest(repair=False, tries=500)
    problems = evidence.run(Forest(repair=False), witness, draw=True).problems if witness else ()
    evidence.step(not problems, f"the runs on random forests pass ({'; '.join(problems) or 'all 500'})")
    reached = True
    for forest in filter(None, (small, witness, leaf_merge())):
        repaired = boundlab.run(Forest(), forest)
        reached &= evidence.holds(
            repaired.ratio >= ratio, f"the repaired algorithm has {repaired.ratio} on a witness"
        )
        evidence.supports(
            repaired.valid and first_breach(forest, repair=True) is None,
            f"there its run passes and keeps the invariants through all {len(forest)} edges",
        )
    if reached:
        # Otherwise the gap would be one in the proof of some other ratio.
        evidence.supports(Forest.ratio == ratio, f"the runs are held to {Forest.ratio}, which is {ratio}")
    evidence.note("Replay the failing run: boundlab run forest failing-forest.txt -p repair=false")
    evidence.note(
        "The repair lowers the merged leaf's edge to 3/8 in this case too, and makes the leaf type B. "
        "free-disposal/forest-lower proves Theorem 3 with it."
    )
    evidence.computed(problems[0] if problems else "no run fails")
    evidence.scope(
        "A search of the forests of up to 5 edges for a vertex that meets neither type's invariants, and of "
        "random forests for a failing run, in which the merged leaf is read as type B."
    )


@claim(
    "free-disposal/forest-lower",
    source="Theorem 3, repaired",
    published="5/8",
    expected="proved",
    summary="the repaired algorithm has ratio `5/8` on forests",
)
def forest_lower(evidence: Evidence) -> None:
    """Algorithms 2 to 4, rounded, are 5/8-competitive on forests, if a leaf's edge is lowered to 3/8 at every
    merge."""
    _record_lower_bound(evidence, Forest(), "forest", leaf_merge())
    evidence.scope(f"All forests, {TABLE_SCOPE}", complete=True)


def _bound_without_disposal(m: int) -> Any:
    """Lemma 8 of Buchbinder, Segev and Tkach."""
    later, earlier = sympy.fibonacci(m + 1), sympy.fibonacci(m - 1)
    return exact((2 * later - 2) / (3 * later + earlier - 4))


@claim(
    "free-disposal/separation",
    source="Section 1.1",
    published="0.5914",
    expected="proved",
    summary="without disposal no algorithm beats 0.5914 on growing trees",
)
def separation(evidence: Evidence) -> None:
    """Free disposal helps: without it no algorithm beats 0.5914 on growing trees, below both 5/8 and 2/3."""
    unit = 10**12
    root_five = [Fraction(isqrt(5 * unit**2) + k, unit) for k in (0, 1)]
    low, high = (4 / (9 - root) for root in root_five)
    evidence.holds(evidence.rounds_to((low, high), evidence.published), "2/(3 + 1/phi^2) has these digits")
    rounds = [*range(4, 13 if evidence.thorough else 8), 20]
    bounds = {m: boundlab.adversary(map(two_sided_path, range(3, m + 1))) for m in rounds}
    best = evidence.bound(bounds[rounds[-1]], "without-disposal")
    evidence.step(
        all(boundlab.run(GrowingTree(), two_sided_path(m)).valid for m in range(3, rounds[-1] + 1)),
        "each sequence is a growing tree, since Algorithm 1 refuses any other",
    )
    evidence.step(
        high < best <= exact(evidence.published),
        f"without disposal no algorithm beats {best} on them, which is at most {evidence.published}",
    )
    if (attained := _proved_ratio(evidence, GrowingTree(), "growing-tree")) is not None:
        evidence.step(
            exact(evidence.published) < Forest.ratio <= attained,
            f"with disposal Algorithm 1 has {attained} there, and so also the forests' {Forest.ratio}",
        )
    evidence.step(
        all(bound.value == _bound_without_disposal(m) for m, bound in bounds.items()),
        "the bounds are those of Buchbinder, Segev and Tkach's Lemma 8, which tend to 2/(3 + 1/phi^2)",
    )
    evidence.plot("rounds", "bound without disposal", ((m, b.value) for m, b in bounds.items()), limit=low)
    evidence.computed(f"{best} after {rounds[-1]} rounds")
    evidence.scope(
        f"Every algorithm without disposal, by a certified adversary LP on {rounds[-1]} rounds of a growing "
        "tree by Buchbinder, Segev and Tkach; it trusts that a randomized algorithm's marginals are a "
        "fractional algorithm. This covers the decimal, and not the slightly smaller limit, which is "
        f"edge-arrival/general-upper. With disposal, all growing trees, {TABLE_SCOPE}",
        complete=True,
    )


@claim(
    "free-disposal/ordinal-lower",
    source="Theorem 4",
    published="1/2",
    expected="checked",
    summary="Algorithm 5 has ratio `1/2` on weighted growing trees",
)
def ordinal_lower(evidence: Evidence) -> None:
    """Algorithm 5 is 1/2-competitive on weighted growing trees, and no better."""
    edges, count = (5, 200) if evidence.thorough else (4, 4)
    larger = [flat_caterpillar(20), steep_caterpillar(20)]
    larger += [tree for most in (3, 1000) for tree in _randoms("growing-tree", 60, count, most)]
    worst = _check_runs(evidence, Ordinal(), edges, larger)
    evidence.step(worst <= exact(evidence.published), f"the ratio is tight: a run has {worst}")
    evidence.run(Ordinal(), steep_caterpillar(3, 2), draw=True)
    evidence.computed(worst)
    evidence.scope(
        f"All growing trees of up to {edges} edges with weights 1, 2 and 5, both weightings of T_20, and "
        f"{2 * count} random trees of 60 edges."
    )


def _flat_optimum(n: Any, eps: Any) -> Any:
    return n + (n * n - n + 2) * eps / 2


def _ordinal_bound(n: Any, eps: Any, base: Any) -> Any:
    """Section 6.2's inequality, solved for the ratio c. The earlier edges weigh at most 2/(C - 1) of a new
    spine edge, so the steep weights force c - 2/(C - 1) on it, which the flat ones then lose."""
    middle = n - 1 + (n * n - n) * eps / 2
    return (2 + n * eps + middle * (base + 1) / (base - 1)) / (_flat_optimum(n, eps) + middle)


@claim(
    "free-disposal/ordinal-upper",
    source="Theorem 5",
    published="1/2",
    expected="checked",
    summary="no ordinal algorithm beats `1/2` on weighted growing trees",
)
def ordinal_upper(evidence: Evidence) -> None:
    """No fractional ordinal algorithm beats 1/2 on weighted growing trees."""
    levels = [2, 3, 4, 6, 8, 10, 20, 30] if evidence.thorough else [2, 3, 4, 6, 8, 20]
    pairs = {n: (flat_caterpillar(n, EPS), steep_caterpillar(n, C)) for n in levels}
    bounds = {n: boundlab.adversary(pair, "free-disposal", ordinal=True) for n, pair in pairs.items()}
    evidence.bound(bounds[4], "ordinal-caterpillar-4")
    evidence.step(
        all(boundlab.optimum(flat) == _flat_optimum(n, EPS) for n, (flat, _) in pairs.items()),
        "the optimum under the flat weights is n + (n^2 - n + 2) eps/2",
    )
    evidence.step(
        all(bound.value <= _ordinal_bound(n, EPS, C) for n, bound in bounds.items()),
        "the best ordinal algorithm on the two weightings obeys the proof's inequality",
    )
    # That inequality is slack, so it would not notice a bound that is too strong.
    evidence.step(
        all(0 < bound.value - Fraction(n, 2 * n - 1) < EPS for n, bound in bounds.items()),
        f"each bound lies above n/(2n - 1), by less than {EPS}",
    )
    n, base = sympy.symbols("n C", positive=True)
    limit = sympy.limit(
        sympy.limit(_ordinal_bound(n, sympy.Rational(EPS), base), n, sympy.oo), base, sympy.oo
    )
    evidence.step(limit == sympy.Rational(evidence.published), f"that inequality tends to c <= {limit}")
    evidence.plot("n", "bound on ordinal algorithms", ((k, b.value) for k, b in bounds.items()), limit=limit)
    evidence.computed(f"{fixed_point(bounds[levels[-1]].value, 7)} at n = {levels[-1]}")
    evidence.scope(
        f"The adversary LP on both weightings of T_n, with C = {C} and eps = {EPS}, for n = "
        f"{', '.join(map(str, levels))}. For other n the inequality is taken from the paper."
    )
