"""Section 2: the algorithms' ratios."""

from fractions import Fraction
from typing import Any

import boundlab
from boundlab import Evidence, Instance, claim, exact

from .. import instances, programs
from ..algorithms import BoundedDegree, MinIndex, MinIndexOnPaths, Number
from ..lemmas.cases import forest_cases
from ..lemmas.formulas import formula, value_at

TABLE_SCOPE = (
    "The theorem is about the table; the code made each of its moves, and agreed with it on sample runs"
)


def _record_aim(evidence: Evidence, aim: Fraction | None, ratio: Number, where: str) -> None:
    evidence.step(aim == ratio, f"{where}, the duals aim at {aim}, which is {ratio}")


def _record_cover(evidence: Evidence, table: dict[str, Any], where: str) -> None:
    """The checker has shown that no floor falls, so neither does a dual that equals its floor."""
    evidence.step(all(own["floor"] == own["dual"] for own in table["states"]), f"{where}, no dual ever falls")


def _record_worst(evidence: Evidence, worst: Fraction, ratio: Number, where: str) -> None:
    evidence.holds(worst >= ratio, f"{where}, no run falls below {ratio} (the worst has {worst})")
    evidence.step(worst <= ratio, f"{where}, some run does no better than {ratio}")


def _hard_run(evidence: Evidence, algorithm: MinIndex, instance: Instance, ratio: Number) -> Fraction:
    """Check a run and the randomized algorithm behind it, and return the run's ratio."""
    result = evidence.run(algorithm, instance, draw=True)
    evidence.step((result.certified or 0) >= ratio, f"the duals of the run on {instance.name} prove {ratio}")
    drawn = boundlab.distribution(algorithm, instance)
    evidence.step(
        all(drawn.chance(edge) == result.state.fraction(edge) for edge in result.state.edges),
        f"on {instance.name}, the drawn matching has each edge with exactly its fraction",
    )
    return result.ratio


def _odd_cycle() -> Instance:
    """Its last edge is rejected, which is the case that fixes the dual rule."""
    return Instance([(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)], "five-cycle")


@claim(
    "edge-arrival/paths-lower",
    source="Theorem 3",
    published="2/3",
    expected="proved",
    summary="Min-Index has ratio `2/3` at maximum degree 2",
)
def paths_lower(evidence: Evidence) -> None:
    """At maximum degree 2, Min-Index with p = (2/3, 1/3) is 2/3-competitive, and no better."""
    ratio, algorithm, where = exact(evidence.published), MinIndexOnPaths(), "at degree 2"
    table = evidence.verify(algorithm, "min-index")
    _record_aim(evidence, table.ratio, ratio, where)
    hard = [_hard_run(evidence, algorithm, each, ratio) for each in (instances.middle_first(), _odd_cycle())]
    _record_worst(evidence, min(hard), ratio, where)
    evidence.computed(table.ratio if table.proved else "no table")
    evidence.note(
        "The paper omits the proof. The dual rule here: an accepted edge pays its probability to an end "
        "that alone is in no matching yet, and otherwise half to each end."
    )
    evidence.note("Replay an edge list with: boundlab run min-index FILE -p p=2/3,1/3")
    evidence.scope(
        "all paths and cycles, odd ones included, by a table that the table checker rechecks. "
        f"{TABLE_SCOPE}. It trusts that drawing one of the matchings gives each edge its fraction, "
        "which exact distributions on two instances confirm",
        complete=True,
    )


@claim(
    "edge-arrival/paths-cover",
    source="Section 2.1, remark",
    published="2/3",
    expected="proved",
    summary="Min-Index's duals give a `3/2`-competitive cover at degree 2",
)
def paths_cover(evidence: Evidence) -> None:
    """At maximum degree 2, Min-Index's duals are an online fractional vertex cover that costs at most 3/2
    times the optimum (2/3 as OPT/ALG)."""
    table, where = evidence.verify(MinIndexOnPaths(), "min-index"), "at degree 2"
    _record_aim(evidence, table.ratio, exact(evidence.published), where)
    if table.proved and table.ratio:
        _record_cover(evidence, table.certificate(), where)
        evidence.computed(f"{table.ratio} (the paper's {1 / table.ratio})")
    evidence.note("The cover is the duals divided by the ratio. They sum to at most a matching's value.")
    evidence.scope(
        "all paths and cycles, by Theorem 3's table, which covers each edge as it arrives and lowers no "
        f"dual. {TABLE_SCOPE}",
        complete=True,
    )


@claim(
    "edge-arrival/forest-lower",
    source="Theorem 4",
    published="5/9",
    expected="proved",
    summary="Min-Index has ratio `5/9` on forests",
    headline="Min-Index on forests",
)
def forest_lower(evidence: Evidence) -> None:
    """On forests, Min-Index with p = (5/9, 1/3, 1/9) is 5/9-competitive, and no better."""
    ratio, algorithm, where = exact(evidence.published), MinIndex(), "on forests"
    cases = forest_cases(algorithm)
    outcome = cases.faults[0] if cases.faults else f"it is {cases.least_cover} for {cases.tightest}"
    evidence.step(
        cases.ratio == ratio,
        f"{where}, each of the {cases.count:,} cases is legal, and the least cover is {ratio} ({outcome})",
    )
    design = evidence.optimum(programs.min_index_design(), k=len(algorithm.p))
    evidence.step(
        design == cases.ratio, f"no other three probabilities and shares prove more (the LP has {design})"
    )
    attacked = evidence.attack(algorithm, 7 if evidence.thorough else 5)
    hard = [_hard_run(evidence, algorithm, each, ratio) for each in (instances.comb(), instances.gadgets())]
    _record_worst(evidence, min(attacked.worst_ratio, *hard), ratio, where)
    evidence.computed(cases.ratio)
    evidence.headline(cases.ratio, programs.min_index_design(), k=len(algorithm.p))
    evidence.note("This is the first half of Theorem 1. The second is edge-arrival/forest-upper.")
    evidence.scope(
        f"all forests: the algorithm's own placement rule and dual shares on all {cases.count} cases of the "
        "matchings at an edge's ends and the edge above its parent; trusts that enumeration, that a run "
        "applies those rules to a rooted forest, that they read nothing but the case, and weak duality",
        complete=True,
    )


@claim(
    "edge-arrival/degree-lower",
    source="Lemma 5 and Theorem 6",
    published="2^(d-1)/(2^d - 1)",
    expected="checked",
    summary="Algorithm 2 has ratio `2^(d-1)/(2^d - 1)` at maximum degree `d`",
)
def degree_lower(evidence: Evidence) -> None:
    """At maximum degree d, Algorithm 2 always finds a fraction that fits, and its ratio for fractional
    matching and vertex cover is (1 + 1/(2^d - 1))/2 = 2^(d-1)/(2^d - 1)."""
    published, most = formula(evidence.published), 8 if evidence.thorough else 5
    proved = {}
    for d in range(1, most + 1):
        ratio, where = value_at(published, d), f"at d = {d}"
        table = evidence.verify(BoundedDegree(d), f"bounded-degree-d={d}")
        _record_aim(evidence, table.ratio, ratio, where)
        if table.proved:
            least = min(kind["fraction"] for kind in table.certificate()["kinds"])
            evidence.step(
                least >= Fraction(1, 2**d - 1), f"{where}, Lemma 5: every edge gets at least {least}"
            )
            _record_cover(evidence, table.certificate(), where)
            proved[d] = exact(table.ratio)
        runs = [boundlab.run(BoundedDegree(d), instances.regular(level)) for level in range(1, d + 1)]
        evidence.step(all(run.valid for run in runs), f"{where}, the runs on Section 3.3's sequences pass")
        _record_worst(evidence, min(run.ratio for run in runs), ratio, where)
    evidence.run(BoundedDegree(3), instances.regular(3), draw=True)
    evidence.plot("d", "ratio that the table proves", proved.items(), Fraction(1, 2))
    evidence.computed(
        f"{', '.join(str(proved.get(d, 'no table')) for d in range(1, most + 1))} for d = 1..{most}"
    )
    evidence.scope(
        f"all graphs for each d = 1..{most}, by a table for each that the table checker rechecks. "
        f"{TABLE_SCOPE}"
    )
