"""Section 3: what no choice of Min-Index's probabilities can beat."""

from fractions import Fraction

import boundlab
from boundlab import Evidence, Instance, claim, exact, min_index_lp

from .. import instances, programs
from ..algorithms import PATH_P, MinIndex, MinIndexOnPaths, Number
from ..lemmas.cases import forest_cases
from ..lemmas.formulas import formula, text, value_at
from ..lemmas.rows import counts, growth, optimum_of, program, same_program
from ..lemmas.shapes import is_bipartite, is_tree


def _record_agreement(evidence: Evidence, sequences: list[Instance]) -> None:
    """The rows are counted by `min_index_lp`, which shares no code with the algorithm."""
    agree = True
    for sequence in sequences:
        optimum, sizes = counts(sequence)
        # With a matching to spare and distinct probabilities, an edge's fraction names its matching.
        p = [Fraction(1, 2**i) for i in range(1, len(sizes) + 2)]
        result = boundlab.run(MinIndex(p), sequence)
        fractions = [result.state.fraction(edge) for edge in result.state.edges]
        agree &= result.optimum == optimum and tuple(map(fractions.count, p)) == (*sizes, 0)
    evidence.step(agree, "the algorithm fills its matchings as the rows say")


def _record_attained(evidence: Evidence, ratio: Number) -> None:
    bound = exact(evidence.published)
    evidence.holds(ratio <= bound, f"Section 2's ratio, {ratio}, is within the bound {bound}")


@claim(
    "edge-arrival/paths-upper",
    source="Theorem 7(1) and its remark",
    published="2/3",
    expected="proved",
    summary="no algorithm beats `2/3` at maximum degree 2",
)
def paths_upper(evidence: Evidence) -> None:
    """At maximum degree 2, no Min-Index algorithm beats 2/3, and neither does any fractional algorithm."""
    bound, sequences = exact(evidence.published), [instances.single_edge(), instances.middle_first()]
    recovered, family = min_index_lp(sequences), programs.min_index_paths()
    evidence.step(all(is_tree(each, 2) for each in sequences), "both sequences are paths")
    evidence.step(same_program(recovered, family.at()), "the two sequences give exactly the printed rows")
    _record_agreement(evidence, sequences)
    value = evidence.optimum(family)
    evidence.step(value == bound, f"the LP's optimum, {value}, is {bound}")
    general = evidence.bound(boundlab.adversary(sequences))
    evidence.step(general == bound, f"the best fractional algorithm on them has {general}, which is {bound}")
    if (table := evidence.verify(MinIndexOnPaths(), "min-index")).proved:
        _record_attained(evidence, exact(table.ratio))
    evidence.run(MinIndex(PATH_P), sequences[1], draw=True)
    evidence.note("Replay the edge list with: boundlab run min-index FILE -p p=2/3,1/3")
    evidence.computed(value)
    evidence.scope(
        "every number of matchings, all probabilities and every fractional algorithm: two finite sequences "
        "and their certified LPs; trusts that a randomized algorithm's marginals are a fractional algorithm",
        complete=True,
    )


@claim(
    "edge-arrival/forest-upper",
    source="Theorem 7(2)",
    published="5/9",
    expected="checked",
    summary="no Min-Index algorithm beats `5/9` on forests",
    proves="min-index-forest",
)
def forest_upper(evidence: Evidence) -> None:
    """No Min-Index algorithm beats 5/9 on forests, even on trees of maximum degree 4."""
    bound, family = exact(evidence.published), programs.min_index_forest()
    sizes = range(1, 81 if evidence.thorough else 13)
    edge, combs, chains = (
        instances.single_edge(),
        [*map(instances.comb, sizes)],
        [*map(instances.gadgets, sizes)],
    )
    evidence.step(all(is_tree(each, 4) for each in combs + chains), "the sequences are trees of degree <= 4")
    _record_agreement(evidence, [edge, *combs[:3], *chains[:3]])
    first, second, third = counts(edge), [*map(counts, combs)], [*map(counts, chains)]
    limit_rows = [first, growth(second), growth(third)]
    evidence.step(
        same_program(program("limit", limit_rows), family.at(eps=0)),
        "the counts grow linearly in N, and their rates are exactly the printed rows at eps = 0",
    )
    value = evidence.optimum(family, eps=0)
    evidence.step(value == bound, f"that LP's optimum, {value}, is {bound}")
    finite = {n: optimum_of(program("finite", [first, *rows])) for n, *rows in zip(sizes, second, third)}
    evidence.step(
        all(finite[n] <= optimum_of(family.at(eps=Fraction(1, n))) for n in sizes),
        "for each N, the sequences' own LP is at most the printed one at eps = 1/N",
    )
    evidence.prove(family, at_most=f"{bound} + eps")
    last = evidence.optimum(min_index_lp([edge, combs[-1], chains[-1]]))
    _record_attained(evidence, forest_cases(MinIndex()).ratio)
    evidence.table(
        "What one more unit of N adds",
        ("sequence", "optimum", "sizes of the matchings"),
        [(k, row.optimum, ", ".join(map(str, row.sizes))) for k, row in enumerate(limit_rows[1:], 2)],
    )
    evidence.plot("N", "best ratio on the three sequences", finite.items(), value)
    evidence.note("Figure 3's gadget is reconstructed from the prose and its counts.")
    evidence.computed(value)
    evidence.scope(
        "the printed LP for all eps >= 0, by a proof file that the proof checker rechecks. "
        f"Its rows are recovered for N = 1..{sizes[-1]}, which bounds every Min-Index algorithm by {last}; "
        "the limit takes the counts' linear growth to continue"
    )


@claim(
    "edge-arrival/degree-program",
    source="the LP of Section 3.3",
    published="2^(d-1)/(2^d - 1)",
    expected="proved",
    summary="Min-Index's LP for degree `d` has optimum `2^(d-1)/(2^d - 1)`",
    headline="Min-Index's LP, degree d",
    proves="min-index-degree",
)
def degree_program(evidence: Evidence) -> None:
    """For every d, the best c under Section 3.3's rows is (1 + 1/(2^d - 1))/2 = 2^(d-1)/(2^d - 1)."""
    published, family = formula(evidence.published), programs.min_index_degree()
    values = {d: optimum_of(family.at(d=d)) for d in range(1, 41 if evidence.thorough else 11)}
    evidence.holds(
        all(value == value_at(published, d) for d, value in values.items()),
        f"the certified optima for d = 1..{len(values)} are the formula's",
    )
    subcubic = evidence.optimum(family, d=3)
    proof = evidence.prove(family, published)
    evidence.plot("d", "optimum", values.items(), proof.limit if proof.proved else None)
    evidence.note(
        "In the text used here, the last line of Section 3.3 has 2^(d-1) where the theorem has 2^d - 1. "
        f"Read so, it gives {(1 + Fraction(1, 2 ** (3 - 1))) / 2} at d = 3, where the optimum is {subcubic}. "
        "The expression before it and Theorem 7(3) are right, and the slip may be the text conversion's."
    )
    evidence.computed(text(proof.value) if proof.proved else f"{subcubic} at d = 3")
    if proof.proved:
        evidence.headline(text(proof.value), family, d=3)
    evidence.scope(
        "the LP for all d >= 1, by a proof file that the proof checker rechecks. That the LP binds every "
        "Min-Index algorithm is edge-arrival/degree-upper",
        complete=True,
    )


@claim(
    "edge-arrival/degree-upper",
    source="Theorem 7(3)",
    published="2^(d-1)/(2^d - 1)",
    expected="checked",
    summary="no Min-Index algorithm beats `2^(d-1)/(2^d - 1)` at degree `d`",
)
def degree_upper(evidence: Evidence) -> None:
    """On bipartite graphs of maximum degree d, no Min-Index algorithm beats 2^(d-1)/(2^d - 1)."""
    published, family = formula(evidence.published), programs.min_index_degree()
    sequences = [instances.regular(d) for d in range(1, 31 if evidence.thorough else 11)]
    recovered = {d: min_index_lp(sequences[:d]) for d in range(1, len(sequences) + 1)}
    evidence.step(
        all(is_bipartite(sequence, d) for d, sequence in enumerate(sequences, 1)),
        "sequence d is bipartite, with maximum degree at most d",
    )
    evidence.step(
        all(same_program(lp, family.at(d=d)) for d, lp in recovered.items()),
        "for each d, the d sequences give exactly the printed rows",
    )
    _record_agreement(evidence, sequences[:6])
    values = {d: optimum_of(lp) for d, lp in recovered.items()}
    evidence.step(
        all(value == value_at(published, d) for d, value in values.items()),
        "the recovered LPs' certified optima are the formula's",
    )
    evidence.solve(recovered[3])
    evidence.plot("d", "best ratio on the d sequences", values.items(), Fraction(1, 2))
    evidence.computed(f"{', '.join(str(values[d]) for d in range(1, 6))}, ... for d = 1..{len(values)}")
    evidence.scope(
        f"every number of matchings and all probabilities, for d = 1..{len(values)}: the rows are recovered "
        "only that far, though edge-arrival/degree-program solves the LP for all d"
    )
