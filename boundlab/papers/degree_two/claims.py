"""The claims of Optimal Online Bipartite Matching in Degree-2 Graphs."""

from fractions import Fraction
from functools import partial
from itertools import groupby
from statistics import mean

from boundlab import Evidence, Instance, adversary, claim, distribution, exact, fixed_point, run, solve

from .algorithms import HalfHalf, WaterLevel
from .instances import all_knockouts, instance_of, pair_then_one, repeated_pair, yao
from .lemmas import eta, intervals
from .lemmas.levels import last_step, levels_after, sets_above_bound, small_instances, survival
from .lemmas.older_first import OlderFirst, renamings_that_matter
from .programs import half_half, half_half_capped, yao_game

_decimal = partial(fixed_point, decimals=10)


def _arrivals(instance: Instance) -> str:
    """The neighbours of each online vertex in turn, such as {0, 1}, {0}."""
    arrivals = groupby(instance.edges, lambda edge: edge.u)
    return ", ".join("{" + ", ".join(edge.v for edge in edges) + "}" for _, edges in arrivals)


def _is_eta(evidence: Evidence) -> bool:
    """Whether the published value is eta to the digits printed."""
    return evidence.rounds_to(eta.enclosure(), str(evidence.published))


@claim(
    "degree-two/separation",
    source="the remark after Theorem 2",
    published="3/4",
    expected="proved",
    summary="no integral algorithm reaches `3/4` at online degree 2",
)
def separation(evidence: Evidence) -> None:
    """No randomized integral algorithm reaches the fractional ratio 3/4 at online degree 2, not even on
    sequences where Water-Level has it. So Water-Level cannot be rounded without loss."""
    ratio, integral = exact(evidence.published), evidence.optimum(yao_game(2))
    runs = [run(WaterLevel(cap=0), instance_of(arrivals)) for arrivals in all_knockouts(2)]
    fractional = min(result.ratio for result in runs)
    evidence.step(integral < ratio, f"no integral algorithm exceeds {integral} on all {len(runs)} sequences")
    evidence.step(integral == eta.partial_eta(2), "that is the paper's value for two phases")
    evidence.step(all(result.valid for result in runs), "Water-Level's runs on them pass")
    evidence.holds(fractional >= ratio, f"Water-Level has at least {fractional} on each of them")
    evidence.step(fractional <= ratio, f"on one of them it has no more than {ratio}")
    evidence.run(WaterLevel(cap=0), yao(2), draw=True)
    evidence.computed(f"{integral} integral, {fractional} fractional")
    evidence.scope(
        f"Every randomized algorithm, by a certified LP over its decisions on {len(runs)} sequences of four "
        "arrivals. It trusts that the LP lists every decision. The ratios in Theorems 1 and 2 themselves "
        "are the claims eta-upper, eta-lower, fractional-upper and fractional-lower.",
        complete=True,
    )


@claim(
    "degree-two/yao-as-printed",
    source="one sentence in the proof of Theorem 5",
    published="0.717772",
    expected="gap",
    summary="permuting only the offline vertices proves Theorem 5",
)
def yao_as_printed(evidence: Evidence) -> None:
    """No algorithm has a ratio above eta, by Yao's principle on one graph with k phases whose offline
    vertices are permuted at random, while its online vertices keep their order."""
    evidence.holds(_is_eta(evidence), f"eta is {evidence.published} to the digits printed")
    best, printed = evidence.optimum(yao_game(2, repair=False)), eta.partial_eta(2)
    evidence.step(
        best <= printed,
        f"over all permutations at k = 2 the best mean ratio is at most {printed}: it is {best}",
    )
    rows = []
    for k in range(1, 5 if evidence.thorough else 4):
        runs = [run(OlderFirst(), instance) for instance in renamings_that_matter(k)]
        rows.append((k, eta.partial_eta(k), reached := mean(result.ratio for result in runs)))
        evidence.supports(
            all(result.valid for result in runs) and reached == best,
            f"at k = {k} the runs of older-first are legal, with mean ratio {reached}, as in the LP",
        )
    repaired = evidence.optimum(yao_game(2))
    evidence.supports(repaired == printed, f"with the coin, the best mean ratio at k = 2 is {repaired}")
    shuffled = evidence.optimum(yao_game(2, repair=False, shuffle=True))
    evidence.supports(shuffled == printed, f"with each phase's online vertices shuffled, it is {shuffled}")
    evidence.table("Mean ratio over the permutations", ("k", "the proof's bound", "older-first"), rows)
    evidence.run(OlderFirst(), yao(2), draw=True)
    evidence.note(
        "The online vertices keep their order, so from the second phase on the neighbour that was seen first "
        "is always the one that never returns. Older-first matches that neighbour whenever it is free."
    )
    evidence.note(
        "This is a slip of wording. The proof opens with all isomorphic graphs, and if the online vertices "
        f"of each phase are shuffled too, the best mean ratio at k = 2 is {shuffled}. So it is if a coin "
        "picks the neighbour that returns, which degree-two/eta-upper checks for small k. "
        "Replay: boundlab solve yao-game -p k=2 -p repair=false"
    )
    evidence.computed(f"{best} at k = 2, against {printed}")
    evidence.scope(f"Every algorithm at k = 2, and one explicit algorithm for k = 1..{len(rows)}.")


@claim(
    "degree-two/eta-upper",
    source="Theorem 5",
    published="0.717772",
    expected="checked",
    summary="no randomized algorithm beats `eta` at online degree 2",
)
def eta_upper(evidence: Evidence) -> None:
    """No randomized algorithm has a ratio above eta = 1 - sum of 2^-(2^i + i - 1) at online degree 2."""
    evidence.holds(_is_eta(evidence), f"eta is {evidence.published} to the digits printed")
    bounds = {k: evidence.optimum(yao_game(k)) for k in (1, 2, 3)}
    for k, bound in bounds.items():
        evidence.step(bound == eta.partial_eta(k), f"k = {k}: the best of all algorithms has {bound}")
    ratios = {}
    for k in (1, 2, 3, 4):
        ratios[k] = distribution(HalfHalf(), yao(k)).expected / run(HalfHalf(), yao(k)).optimum
        evidence.step(ratios[k] == eta.partial_eta(k), f"k = {k}: Half-Half has exactly {ratios[k]}")
    evidence.run(HalfHalf(), yao(3), draw=True)
    evidence.table(
        "The adversary with k phases",
        ("k", "k terms of eta", "Half-Half", "best of all algorithms"),
        [(k, eta.partial_eta(k), ratio, bounds.get(k)) for k, ratio in ratios.items()],
    )
    evidence.plot("k", "Half-Half's expected ratio", ratios.items(), limit=eta.enclosure(4)[0])
    evidence.computed(f"{bounds[3]} = {_decimal(bounds[3])} at k = 3")
    evidence.scope(
        "Every randomized algorithm for k = 1..3, by a certified LP, and Half-Half's exact distribution for "
        "k = 1..4. A coin picks the vertex of each pair that returns; see degree-two/yao-as-printed."
    )


@claim(
    "degree-two/eta-lower",
    source="Theorem 6 and Lemma 9",
    published="0.717772",
    expected="checked",
    summary="Half-Half has ratio `eta`, about 0.717772, at online degree 2",
)
def eta_lower(evidence: Evidence) -> None:
    """Half-Half has ratio eta = 1 - sum of 2^-(2^i + i - 1) at online degree 2."""
    levels, solved, edges = (255, 127, 7) if evidence.thorough else (63, 15, 5)
    ends = low, high = eta.enclosure()
    evidence.holds(_is_eta(evidence), f"eta is {evidence.published} to the digits printed")

    updates = [(update, end) for end in ends for update in eta.printed_updates(end)]
    wrong = sorted({update[:2] for update, end in updates if not eta.is_sound(update, end)})
    evidence.step(not wrong, f"the {len(updates) // 2} printed cases hold (failing: {wrong or 'none'})")
    wrong = sorted({pair for end in ends for pair in eta.lemma_failures(levels, end)})
    evidence.step(
        not wrong, f"Lemma 9's duals are paid for at all levels to {levels} (failing: {wrong[:3] or 'none'})"
    )

    values = {size: solve(half_half(size)).primal["Gamma"] for size in {*range(1, 16), solved}}
    evidence.step(max(values.values()) < low, "the LP of dual shares stays below eta")
    evidence.step(
        high - values[solved] < Fraction(1, 4**solved), f"at {solved} levels it is within 4^-{solved}"
    )
    evidence.solve(half_half(7))

    algorithm = HalfHalf()
    capped = evidence.optimum(half_half_capped(algorithm.cap))
    evidence.step(
        algorithm.ratio == capped and high - Fraction(1, 10**6) < capped < low,
        f"runs with levels capped at {algorithm.cap} claim {_decimal(capped)}, less than 10^-6 below eta",
    )
    evidence.verify(algorithm, "half-half")
    hard = evidence.run(algorithm, yao(6))
    evidence.step(hard.valid, f"the run on yao-6 passes, with ratio {_decimal(hard.ratio)}")
    instances = [*small_instances(edges), yao(2), yao(3)]
    worst = min(distribution(algorithm, each).expected / run(algorithm, each).optimum for each in instances)
    evidence.holds(
        worst >= high, f"the exact expected ratio on {len(instances):,} instances is at least {worst}"
    )

    evidence.plot("levels", "ratio that the duals prove", sorted(values.items())[:15], limit=low)
    evidence.computed(f"{_decimal(values[solved])} at {solved} levels")
    evidence.scope(
        f"All instances for the rule capped at level {algorithm.cap}, whose ratio is just below eta, by a "
        "table that the table checker rechecks. That theorem is about the table; the code made each of its "
        "moves, and agreed with it on sample runs. For eta itself: Lemma 9 for neighbours at levels up to "
        f"{levels}, against an enclosure of eta, and the LP of dual shares for {solved} levels. That the "
        "primal is a lower bound is degree-two/level-bound."
    )


@claim(
    "degree-two/level-bound",
    source="a step in the proof of Claim 7",
    published="1/2",
    expected="proved",
    summary="a vertex at level `p` is unmatched with chance at most `2^-p`",
)
def level_bound(evidence: Evidence) -> None:
    """Under Half-Half, a vertex at level p is unmatched with probability at most (1/2)^p."""
    base, algorithm = Fraction(exact(evidence.published)), HalfHalf()
    stays, otherwise = survival(algorithm)
    evidence.holds(stays <= base, f"of two free neighbours, a given one stays free with probability {stays}")
    evidence.step(stays >= base, f"so the bound is attained at level 1, where it is {base}")
    evidence.step(otherwise == 0, "both never stay free, and in every other state no neighbour does")
    evidence.note(
        "These two facts give, by induction, that all of a set S are unmatched with probability at most "
        f"({stays})^(the sum of their levels). If S holds both neighbours of an arrival, the probability "
        "becomes 0. If it holds one, then S and the other neighbour were all unmatched before, and the coin "
        "spared S."
    )
    edges = 7 if evidence.thorough else 5
    instances = [*small_instances(edges), repeated_pair(4), yao(2), yao(3)]
    single, joint, overstated = [], [], []
    for instance in instances:
        outcomes, levels = distribution(algorithm, instance), levels_after(instance)
        above, state = list(sets_above_bound(outcomes, levels, base, 3)), run(algorithm, instance).state
        single += [instance for group in above if len(group) == 1]
        joint += [instance for group in above if len(group) > 1]
        overstated += [instance for vertex in levels if state.load(vertex) > outcomes.chance(vertex)]
    for record, found, text in (
        (evidence.holds, single, f"the bound holds for every vertex of {len(instances):,} instances"),
        (evidence.step, joint, "so does the bound for every two or three vertices"),
        (evidence.step, overstated, "no load in a run is above the vertex's probability of being matched"),
    ):
        if not record(not found, text + (f" (not on {_arrivals(found[0])})" if found else "")):
            evidence.run(algorithm, found[0])
    evidence.run(algorithm, yao(2), draw=True)
    evidence.computed(stays)
    evidence.scope(
        "All instances, by induction from the exact outcome of one arrival in each state of its neighbours. "
        "It trusts the induction in the note, and that a draw keeps no state and looks only at those "
        f"neighbours. Exact distributions on all sequences of up to {edges} edges agree.",
        complete=True,
    )


@claim(
    "degree-two/stepwise-gain",
    source="Claim 7",
    published="1",
    expected="refuted",
    summary="Claim 7: each arrival gains as much as the primal does",
)
def stepwise_gain(evidence: Evidence) -> None:
    """At every arrival, Half-Half's expected gain is at least 1 times the increase of the primal."""
    algorithm, edges = HalfHalf(), 8 if evidence.thorough else 6
    # The claim is about online vertices with exactly two neighbours. These reach no level near the cap.
    instances = [each for each in small_instances(edges) if len(each) == 2 * len({e.u for e in each.edges})]
    steps = [last_step(algorithm, instance) for instance in instances]
    worst = min(
        (step for step in steps if step.primal_gain),
        key=lambda step: (step.expected_gain / step.primal_gain, len(step.instance)),
    )
    witness, gains = (
        Instance(worst.instance, "stepwise-gain"),
        f"{worst.expected_gain} against {worst.primal_gain}",
    )
    factor, first = exact(evidence.published), last_step(algorithm, Instance(witness.edges[:2]))
    if not evidence.holds(
        worst.expected_gain >= factor * worst.primal_gain,
        f"the last arrival of {_arrivals(witness)} gains as much as the primal: it is {gains}",
    ):
        # A mistyped factor would be refuted as well.
        evidence.supports(
            first.expected_gain == factor * first.primal_gain,
            f"the first arrival gains exactly {factor} times as much as the primal",
        )
    evidence.supports(
        all(step.expected >= step.primal for step in steps),
        f"the expected size as a whole is at least the primal, on all {len(steps):,} sequences",
    )
    evidence.run(algorithm, witness, draw=True)
    history = [last_step(algorithm, Instance(witness.edges[:end])) for end in range(2, len(witness) + 1, 2)]
    evidence.table(
        "The witness, arrival by arrival",
        ("arrival", "expected gain", "primal gain", "expected size", "primal"),
        [(j, s.expected_gain, s.primal_gain, s.expected, s.primal) for j, s in enumerate(history, 1)],
    )
    evidence.note(
        "The proof puts 2^-p for the probability of being unmatched, which is only an upper bound on it. "
        "Theorem 6 needs just the totals, and those follow from degree-two/level-bound. "
        "Replay the primal: boundlab run half-half repeated-pair"
    )
    evidence.computed(f"{worst.expected_gain / worst.primal_gain} (a gain of {gains})")
    evidence.scope(
        f"Exact distributions on all sequences of up to {edges // 2} arrivals with two neighbours."
    )


@claim(
    "degree-two/fractional-upper",
    source="Theorem 12",
    published="3/4",
    expected="proved",
    summary="no fractional algorithm beats `3/4` at online degree 2",
)
def fractional_upper(evidence: Evidence) -> None:
    """No fractional algorithm has a ratio above 3/4 at online degree 2."""
    ratio = exact(evidence.published)
    bound = evidence.bound(adversary([pair_then_one()], "vertex"))
    evidence.step(
        bound == ratio, f"against the two arrivals the best algorithm has {bound}, which is {ratio}"
    )
    algorithm = WaterLevel(cap=0)
    evidence.run(algorithm, pair_then_one(), draw=True)
    # Only a better algorithm can refute an upper bound.
    beaten = algorithm.ratio > ratio and not any(intervals.failures(algorithm, algorithm.ratio))
    evidence.holds(not beaten, f"the ratio {algorithm.ratio} of Water-Level does not exceed it")
    evidence.computed(bound)
    evidence.scope(
        "Every fractional algorithm, by the certified adversary LP of the instance and its renamings.",
        complete=True,
    )


@claim(
    "degree-two/fractional-lower",
    source="Theorem 13",
    published="3/4",
    expected="proved",
    summary="Water-Level has ratio `3/4` at online degree 2",
)
def fractional_lower(evidence: Evidence) -> None:
    """Water-Level has ratio 3/4 at online degree 2, and no better."""
    ratio = Fraction(exact(evidence.published))
    failure = next(intervals.failures(WaterLevel(cap=0), ratio), None)
    evidence.step(
        failure is None,
        "the paper's rule is legal, stores nothing, keeps its invariant and covers its edges in all "
        f"{len(intervals.CASES)} cases" + (f" (not so: {failure})" if failure else ""),
    )
    capped = evidence.verify(WaterLevel(), "water-level").ratio
    evidence.step(capped == ratio, f"the capped rule's duals aim at {capped}, which is {ratio}")
    edges = 8 if evidence.thorough else 6
    worst = evidence.attack(WaterLevel(cap=0), edges).worst_ratio
    evidence.holds(worst >= ratio, f"the worst ratio on sequences of up to {edges} edges is {worst}")
    evidence.step(worst <= ratio, f"some run does no better than {ratio}")
    hard = evidence.run(WaterLevel(cap=0), yao(3), draw=True)
    evidence.step(hard.valid, f"the run on yao-3 passes, with ratio {hard.ratio}")
    evidence.computed(worst)
    evidence.scope(
        "All instances. For the capped rule, by a table that the table checker rechecks: that theorem is "
        "about the table, and the code made its moves and agreed with it on sample runs. For the paper's "
        "rule, by running its code on every interval of loads that one or two neighbours can have. That "
        "covers all instances only if it keeps no state: the cases check that it stores nothing in itself or "
        "in the run, and trust that it keeps nothing global, is deterministic and ignores what vertices are "
        "called. They also trust the exact arithmetic on affine functions, induction and weak duality.",
        complete=True,
    )
