"""The claims of Huang and Tao, in the paper's order."""

from collections.abc import Iterable
from fractions import Fraction
from functools import partial
from typing import Any

import boundlab
from boundlab import Evidence, Instance, claim, exact, fixed_point

from .algorithms import CorrelatedGreedy, PerfectCorrelation, Selection, TwoChoice, unmatched_bound
from .instances import conflict, nine_vertices, of_arrivals, shrinking_thirds, star
from .lemmas.cases import Case, cases_by_level, check_cases
from .lemmas.selection import ignores_order, survey, transitions
from .programs import joint_choices, ocs, ocs_infinite

#: Table 1 as printed: f(k), the increment of alpha, and beta, for k = 0..7.
TABLE = (
    ("1.00000000", "0.24744702", "0.50510596"),
    ("1.00000000", "0.13679553", "0.25765895"),
    ("0.93750000", "0.06456829", "0.12086342"),
    ("0.87500000", "0.03020205", "0.05629513"),
    ("0.81640625", "0.01417514", "0.02609308"),
    ("0.76171875", "0.00674016", "0.01191794"),
    ("0.71069336", "0.00333533", "0.00517779"),
    ("0.66308594", "0.00184246", "0.00184246"),
)
KMAX = len(TABLE) - 1
_decimal = partial(fixed_point, decimals=8)


def _record_ratio(evidence: Evidence, value: Fraction, what: str) -> None:
    """A value far above the published one satisfies "at least", but is a sign of a mistyped LP or rule."""
    printed = evidence.published
    evidence.step(value >= exact(printed), f"{what}, {value}, is at least {printed}")
    evidence.step(evidence.rounds_to(value, printed), f"it is {printed} to the digits printed")


def _record_table_value(evidence: Evidence, value: Fraction) -> None:
    evidence.step(evidence.rounds_to(value, TABLE[0][2]), f"it rounds to Table 1's beta(0) = {TABLE[0][2]}")


def _dual_rule(evidence: Evidence, algorithm: type[TwoChoice], cases: Iterable[Case]) -> None:
    """Record that the algorithm's duals prove the published ratio on these kinds of arrival."""
    ratio, induction = algorithm().ratio, check_cases(algorithm, cases)
    _record_ratio(evidence, ratio, "the ratio that the duals aim at")
    text = f"each of {induction.cases} kinds of arrival pays for its duals and covers its edges"
    evidence.step(
        not induction.problem, f"the dual rule fails on {induction.problem}" if induction.problem else text
    )


def _ignores_those_passed_over(table: dict[str, Any]) -> bool:
    """Whether each move has at most two candidates, and stays the same without a neighbour that is none."""
    moves = {tuple(move["from"]): list(move["to"]) for move in table["moves"]}
    for move in table["moves"]:
        ends, to = tuple(move["from"]), list(move["to"])
        passed = [k for k, kind in enumerate(move["edges"], 1) if not table["kinds"][kind]["fraction"]]
        if len(move["edges"]) - len(passed) > 2:
            return False
        if len(ends) > 2 and any(moves[ends[:k] + ends[k + 1 :]] != to[:k] + to[k + 1 :] for k in passed):
            return False
    return True


def _small_instances(evidence: Evidence) -> list[Instance]:
    """Few enough rounds for an exact distribution, with repeated pairs, ties and deterministic rounds."""
    cycle = of_arrivals(["ab", "cd", "ac", "bd", "ad", "cb", "a"], "ocs-cycle")
    repeated = of_arrivals(["ab", "ab", "ab", "ab", "a"], "ocs-repeated")
    seeds = range(60 if evidence.thorough else 8)
    drawn = [boundlab.random_instance("any", 12, seed, arrivals="vertex") for seed in seeds]
    return [shrinking_thirds(1), shrinking_thirds(2), cycle, repeated, *drawn]


def _chances_and_loads(algorithm: TwoChoice, instance: Instance) -> list[tuple[Fraction, Fraction | int]]:
    """For each offline vertex, its exact chance of being matched and its load in the fractional run."""
    outcomes, run = boundlab.distribution(algorithm, instance), boundlab.run(algorithm, instance).state
    return [(outcomes.chance(vertex), run.load(vertex)) for vertex in sorted({edge.v for edge in run.edges})]


@claim(
    "ocs/two-choice",
    source="Theorem 1",
    published="1/2",
    expected="checked",
    summary="two-choice greedy has ratio `1/2`, and no more",
)
def two_choice(evidence: Evidence) -> None:
    """Two-choice greedy is 1/2-competitive, and no better."""
    published = exact(evidence.published)
    rounds, edges, depth = (24, 7, 5) if evidence.thorough else (6, 5, 4)
    _dual_rule(evidence, TwoChoice, cases_by_level(rounds))
    pairs = [pair for small in _small_instances(evidence) for pair in _chances_and_loads(TwoChoice(), small)]
    evidence.step(
        all(p == x for p, x in pairs), f"{len(pairs)} loads equal the exact chance of being matched"
    )
    worst = evidence.attack(TwoChoice(), edges).worst_ratio
    ratios = []
    for k in range(1, depth + 1):
        instance = shrinking_thirds(k)
        result = (
            evidence.run(TwoChoice(), instance, draw=k == 2) if k < 4 else boundlab.run(TwoChoice, instance)
        )
        evidence.step(result.valid, f"the run on Example 1 with k = {k} passes, at ratio {result.ratio}")
        ratios.append(result.ratio)
    evidence.holds(min(worst, *ratios) >= published, f"no run falls below {published}")
    limits = {(3 * later - earlier) / 2 for earlier, later in zip(ratios, ratios[1:])}
    evidence.step(
        limits == {published}, f"on Example 1 the excess over {published} falls to a third with each k"
    )
    evidence.plot("k", "ratio on Example 1", enumerate(ratios, 1), limit=published)
    trend = f", towards {min(limits)}" if len(limits) == 1 else ""
    evidence.computed(", ".join(map(str, ratios)) + trend)
    evidence.scope(
        f"the dual rule up to {rounds} rounds a vertex; all sequences of up to {edges} edges; "
        f"Example 1 for k = 1..{depth}"
    )


@claim(
    "ocs/perfect-correlation",
    source="Theorem 2",
    published="5/9",
    expected="proved",
    summary="perfect negative correlation would give ratio `5/9`",
)
def perfect_correlation(evidence: Evidence) -> None:
    """Two-choice greedy with perfect negative correlation, were it feasible, would be 5/9-competitive, and
    no better."""
    published = exact(evidence.published)
    table = evidence.verify(PerfectCorrelation(), "perfect-correlation", online_degree=3)
    _record_ratio(evidence, Fraction(exact(table.ratio)), "the ratio that the duals aim at")
    if table.proved:
        evidence.step(
            _ignores_those_passed_over(table.certificate()),
            "a move of the table has at most two candidates, and is the same without the other neighbours",
        )
    best = evidence.optimum(ocs(unmatched=(1, Fraction(1, 2), 0)), kmax=1)
    evidence.step(best == published, f"the gain-sharing LP for the chances 1, 1/2, 0 has the optimum {best}")
    evidence.attack(PerfectCorrelation(), 7 if evidence.thorough else 4)
    tight = evidence.run(PerfectCorrelation(), nine_vertices(), draw=True)
    evidence.step(tight.valid, "the run on the instance of Section 3.2.2 passes")
    evidence.holds(
        tight.ratio >= published, f"it gets {tight.value} of {tight.optimum}, at least {published}"
    )
    evidence.step(tight.ratio <= published, f"it gets no more than {published} there")
    evidence.computed(tight.ratio)
    evidence.note(
        "A vertex with two randomized rounds counts as k = infinity, as in Case 3 of Lemma 8. "
        "Algorithm 1 read literally would make it a candidate again, for which Section 3.2.1 has no rule."
    )
    evidence.scope(
        "every instance of online degree at most 3, by a table that the table checker rechecks. That theorem "
        "is about the table; the code made each of its moves, and agreed with it on sample runs. For larger "
        "degrees it trusts that a round depends only on its candidates, as it does in the table, so that a "
        "third neighbour stands for any number",
        complete=True,
    )


@claim(
    "ocs/correlation-infeasible",
    source="Section 3.2.3",
    published="infeasible",
    expected="proved",
    summary="no online algorithm has perfect negative correlation",
)
def correlation_infeasible(evidence: Evidence) -> None:
    """No online algorithm chooses fairly in each round and matches every vertex by its second round."""
    both = evidence.solve(joint_choices())
    evidence.holds(both.status == evidence.published, f"the LP for both third arrivals is {both.status}")
    for third, forced in ((3, Fraction(1, 2)), (4, 0)):
        run = evidence.run(PerfectCorrelation(), conflict(third), draw=third == 3).state
        evidence.step(
            all(2 * run.fraction(edge) == 1 for edge in run.edges),
            f"with the third arrival on 1 and {third}, all three rounds are randomized",
        )
        alone = joint_choices(third)
        most = evidence.solve(alone).value
        alone = alone.copy()
        alone.sense = "min"
        evidence.step(
            most == boundlab.solve(alone).value == forced,
            f"that case alone is feasible, and takes both (2, 5) and (3, 6) with chance exactly {forced}",
        )
    evidence.computed(both.status)
    evidence.scope(
        "every joint distribution of the three choices, by a Farkas certificate; trusts that the LP's "
        "rows say what an online algorithm must do",
        complete=True,
    )


@claim(
    "ocs/selection",
    source="Lemmas 9 and 10",
    published="1/16",
    expected="checked",
    summary="the OCS skips a vertex `k` times with chance at most `2^-k*f(k)`",
)
def selection(evidence: Evidence) -> None:
    """The OCS passes a vertex over in k consecutive rounds with probability at most 2^-k f(k), where
    f(k) = f(k - 1) - f(k - 2)/16; over disjoint stretches of rounds the bounds multiply."""
    correlation = Fraction(exact(evidence.published))
    length, leaves = (5, 6) if evidence.thorough else (4, 4)
    evidence.step(ignores_order(transitions()), "the order within a pair does not matter")
    found = survey(length, correlation)
    text = f"all {found.bounds:,} bounds hold on {found.sequences:,} sequences of pairs"
    evidence.holds(not found.violation, found.violation or text)
    evidence.holds(found.fair, "every round chooses each candidate with chance 1/2")
    missed = {
        k: 1 - boundlab.distribution(Selection, star(k)).chance("off:centre") for k in range(1, leaves + 1)
    }
    bounds = {k: unmatched_bound(k, correlation) for k in missed}
    evidence.holds(all(missed[k] <= bounds[k] for k in missed), "the bound holds for the centre of a star")
    evidence.step(
        missed == bounds, "there, where only consecutive rounds can be tied, the recurrence is exact"
    )
    evidence.run(Selection(), star(4), draw=True)
    evidence.table(
        "The chance that a star's centre stays unmatched",
        ("k", "exact", "Lemma 9", "independent coins"),
        [(k, missed[k], bounds[k], Fraction(1, 2**k)) for k in missed],
    )
    evidence.note("Replay the star with: boundlab run ocs-selection ocs-star -p k=4")
    evidence.computed(f"{1 - 4 * missed[2]}; on a star {', '.join(str(missed[k]) for k in range(1, 5))}")
    evidence.scope(
        f"exact distributions on all sequences of up to {length} pairs, and stars of up to {leaves}"
    )


@claim(
    "ocs/competitive",
    source="Theorem 3",
    published="0.505",
    expected="checked",
    summary="two-choice greedy with the OCS has ratio at least 0.505",
)
def competitive(evidence: Evidence) -> None:
    """Two-choice greedy with the OCS as its coin is at least 0.505-competitive."""
    published = exact(evidence.published)
    rounds, edges, depth = (24, 7, 5) if evidence.thorough else (KMAX + 2, 4, 3)
    _dual_rule(evidence, CorrelatedGreedy, cases_by_level(rounds))
    _record_table_value(evidence, CorrelatedGreedy().ratio)
    evidence.attack(CorrelatedGreedy(), edges)
    small = _small_instances(evidence)
    compared = [_chances_and_loads(CorrelatedGreedy(), instance) for instance in small]
    evidence.step(
        all(p >= x for pairs in compared for p, x in pairs),
        f"on {len(small)} instances each load is at most the vertex's exact chance of being matched",
    )
    worst = min(
        sum(p for p, _ in pairs) / Fraction(boundlab.run(CorrelatedGreedy, instance).optimum)
        for instance, pairs in zip(small, compared)
    )
    evidence.holds(
        worst >= published, f"their least expected ratio, {worst}, is at least {evidence.published}"
    )
    results = [boundlab.run(CorrelatedGreedy, shrinking_thirds(k)) for k in range(1, depth + 1)]
    evidence.step(all(result.valid for result in results), f"the runs on Example 1 pass for k = 1..{depth}")
    kept = evidence.run(CorrelatedGreedy(), shrinking_thirds(3))
    evidence.plot("k", "guaranteed ratio on Example 1", [(k, r.ratio) for k, r in enumerate(results, 1)])
    evidence.computed(
        f"{kept.certified} ≈ {_decimal(kept.certified)}" if kept.certified else "no valid duals"
    )
    evidence.note(
        "The proof's last case leaves out the edge that a deterministic round takes, where beta is only "
        "beta(k + 1). That edge is covered because its offline vertex then has k = infinity."
    )
    evidence.scope(
        f"the dual rule up to {rounds} rounds a vertex; all sequences of up to {edges} edges; Example 1 for "
        f"k = 1..{depth}. That loads are lower bounds is Lemma 9, which is checked on short sequences only"
    )


@claim(
    "ocs/ratio",
    source="Lemma 11",
    published="0.505",
    expected="proved",
    summary="the gain-sharing LP has an optimum of at least 0.505",
    headline="Gain-sharing LP of the OCS",
    proves="ocs-infinite",
)
def ratio(evidence: Evidence) -> None:
    """The gain-sharing LP, whose value is the ratio that the analysis gives the OCS, has an optimum of at
    least 0.505."""
    published = exact(evidence.published)
    value = evidence.optimum(ocs(), kmax=KMAX)
    _record_ratio(evidence, value, f"the optimum with the cutoff kmax = {KMAX}")
    _record_table_value(evidence, value)
    family = ocs()
    cutoffs = range(61 if evidence.thorough else 25)
    points = [(kmax, boundlab.solve(family, {"kmax": kmax}).value or 0) for kmax in cutoffs]
    if enough := [kmax for kmax, optimum in points if optimum >= published]:
        evidence.note(f"The least kmax that reaches {evidence.published} is {enough[0]}.")
    shown, limit = f"{value} ≈ {_decimal(value)} at kmax = {KMAX}", None
    proof = evidence.prove(ocs_infinite())
    if proof.proved:
        limit = exact(proof.value)
        evidence.holds(limit >= published, f"with no cutoff the optimum is {limit} ≥ {evidence.published}")
        # A cutoff loses only the later increments of alpha, which the later gains pay for.
        evidence.step(
            all(0 <= limit - optimum <= unmatched_bound(kmax + 1) for kmax, optimum in points),
            f"each cutoff up to {cutoffs[-1]} gives less, by at most the chance left after kmax + 1 rounds",
        )
        evidence.headline(limit, family, kmax=cutoffs[-1])
        shown += f"; {limit} with no cutoff"
    evidence.plot("kmax", "optimum", points, limit=limit)
    evidence.computed(shown)
    evidence.scope(
        "the infinite LP as stated, by a proof file that the proof checker rechecks. "
        "That the algorithm attains this ratio is ocs/competitive",
        complete=True,
    )


@claim(
    "ocs/table",
    source="Table 1",
    published="0.5051",
    expected="proved",
    summary="Table 1 is an optimal solution of the cut-off LP, to 8 decimals",
)
def table(evidence: Evidence) -> None:
    """Table 1 is an optimal solution of the LP cut off at kmax = 7, rounded to 8 decimals, and its value is
    about 0.5051."""
    solution = evidence.solve(ocs(), kmax=KMAX)
    primal, value = solution.primal, solution.primal["Gamma"]
    evidence.holds(evidence.rounds_to(value, evidence.published), f"{value} rounds to {evidence.published}")
    printed = {"Gamma": TABLE[0][2]}
    for k, (f, alpha, beta) in enumerate(TABLE):
        printed |= {f"alpha_{k}": alpha, f"beta_{k}": beta}
        evidence.holds(evidence.rounds_to(2**k * unmatched_bound(k), f), f"f({k}) rounds to {f}")
    wrong = [name for name, text in printed.items() if not evidence.rounds_to(primal[name], text)]
    evidence.holds(
        not wrong, f"{', '.join(wrong)} misprinted" if wrong else "every share rounds to its entry"
    )
    broken = boundlab.check_table(
        solution.lp, {name: exact(text) for name, text in printed.items()}
    ).violations
    if broken:
        evidence.table(
            f"Rows that the printed digits break, with Gamma = beta(0) = {printed['Gamma']}",
            ("row", "by"),
            [(name, fixed_point(amount, 12)) for name, amount in broken],
        )
        evidence.note(
            f"Rounded as printed, the table breaks {len(broken)} rows, by at most "
            f"{fixed_point(max(amount for _, amount in broken), 12)}. The paper calls it approximate."
        )
    rounded = boundlab.round_table(solution.lp, 8)
    feasible = evidence.optimum(rounded.solution.lp)
    evidence.step(
        evidence.rounds_to(feasible, evidence.published),
        f"an exactly feasible table with 8 decimals has the value {_decimal(feasible)}",
    )
    evidence.table(
        f"An exactly feasible table, with Gamma = {_decimal(feasible)}",
        ("k", "increment of alpha", "beta"),
        [
            (k, *(_decimal(rounded.values[f"{name}_{k}"]) for name in ("alpha", "beta")))
            for k in range(KMAX + 1)
        ],
    )
    evidence.computed(_decimal(value))
    evidence.scope(
        "every entry, against the exact optimum and the recurrence for f; the rounded entries are not "
        "claimed to be feasible themselves",
        complete=True,
    )
