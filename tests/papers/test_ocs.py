"""Huang and Tao: the algorithms, their instances and the claims."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction as F

import pytest

import boundlab
from boundlab import InputError
from boundlab.papers.ocs import algorithms, claims
from boundlab.papers.ocs.algorithms import CorrelatedGreedy, PerfectCorrelation, Shares, TwoChoice
from boundlab.papers.ocs.instances import of_arrivals, shrinking_thirds, star
from boundlab.papers.ocs.lemmas.cases import cases_by_level, check_cases
from boundlab.papers.ocs.lemmas.selection import choice_distributions, ignores_order, survey, transitions
from boundlab.papers.ocs.programs import joint_choices

OCS_RATIO = F(217186319, 429981696)
RATIOS = {"two-choice": F(1, 2), "perfect-correlation": F(5, 9), "ocs": OCS_RATIO}
pytestmark = pytest.mark.usefixtures("each_proof_once")
CLAIMS = {value.id: value for value in vars(claims).values() if isinstance(value, boundlab.Claim)}


def verdict(name, **changes):
    return boundlab.decide(replace(CLAIMS[f"ocs/{name}"], **changes)).verdict


def repeated(times, *then):
    return of_arrivals(["ab"] * times + list(then), "repeated")


@pytest.mark.parametrize("name", RATIOS)
def test_written_runs_pass_at_the_papers_ratio(name, tmp_path):
    drawn = [boundlab.random_instance("bipartite", 150, seed, arrivals="vertex") for seed in range(5)]
    hard = ["two-choice-tight", "perfect-correlation-tight", "correlation-conflict", star(10, padded=True)]
    for instance in [*drawn, *hard, repeated(12, "a", "ab", "ab")]:
        result = boundlab.run(name, instance, trace=tmp_path / "run.jsonl")
        assert result.valid and result.ratio >= result.certified >= RATIOS[name]
        assert f'"ratio": "{RATIOS[name]}"' in (tmp_path / "run.jsonl").read_text()
        assert boundlab.check_file(tmp_path / "run.jsonl").valid


@pytest.mark.parametrize("kmax, ratio", [(0, F(1, 3)), (1, F(65, 144)), (2, F(211, 432))])
def test_rounds_above_kmax_keep_the_lps_ratio(kmax, ratio):
    assert CorrelatedGreedy(kmax).ratio == ratio
    assert check_cases(lambda: CorrelatedGreedy(kmax), cases_by_level(kmax + 3)).problem is None


def test_example_one():
    ratios = [boundlab.run("two-choice", "two-choice-tight", {"k": k}).ratio for k in (1, 2, 3)]
    assert ratios == [F(2, 3), F(5, 9), F(14, 27)]
    assert boundlab.distribution("two-choice", shrinking_thirds(2)).expected == 5


def test_nine_vertices_end_as_the_paper_says():
    result = boundlab.run("perfect-correlation", "perfect-correlation-tight")
    assert [result.state.load(f"off:i{i}") for i in range(1, 10)] == [0] * 3 + [F(1, 2)] * 2 + [1] * 4
    assert result.optimum == 9


def test_ties_go_to_the_neighbours_listed_first():
    run = boundlab.run("two-choice", of_arrivals(["cab"], "tie")).state
    assert [run.load(f"off:{v}") for v in "abc"] == [F(1, 2), 0, F(1, 2)]


def test_star_meets_lemma_nine():
    missed = [1 - boundlab.distribution("ocs-selection", star(k)).chance("off:centre") for k in (1, 2, 3, 4)]
    assert missed == [F(1, 2), F(15, 64), F(7, 64), F(209, 4096)]
    assert boundlab.run("ocs-selection", star(4)).state.load("off:centre") == 1 - missed[-1]


def test_greedy_meets_lemma_nine_on_the_padded_star():
    assert boundlab.distribution("ocs", star(3, padded=True)).chance("off:centre") == 1 - F(7, 64)


def test_a_repeated_pair_beats_lemma_nine():
    assert boundlab.distribution("ocs", repeated(2)).chance("off:a") == 1 - F(7, 32)


def test_only_loads_are_lower_bounds_not_single_fractions():
    instance = repeated(2, "a")
    last = boundlab.Edge("on:j3", "off:a")
    assert boundlab.run("ocs", instance).state.fraction(last) == F(15, 64)
    assert boundlab.distribution("ocs", instance).chance(last) == F(14, 64)


def test_samples_agree_with_the_exact_expectation():
    low, high = boundlab.sample("ocs", repeated(2), samples=2000).interval
    assert low < boundlab.distribution("ocs", repeated(2)).expected < high


def test_perfect_correlation_has_no_coins():
    with pytest.raises(InputError, match="fractional only"):
        boundlab.distribution("perfect-correlation", "correlation-conflict")


@pytest.mark.parametrize(
    "name, instance, parameters, message",
    [
        ("two-choice", [("j", "a", 2)], {}, "weight"),
        ("ocs", [("j", "a"), ("k", "a"), ("j", "b")], {}, "arrived earlier"),
        ("perfect-correlation", [("j", "a"), ("-", "j", "a")], {}, "departs"),
        ("ocs-selection", "two-choice-tight", {}, "degree above 2"),
        ("two-choice", repeated(algorithms.MAX_ROUNDS + 1), {}, "more than 2,000 times"),
        *(("ocs", "ocs-star", {"kmax": bad}, "kmax must") for bad in (-1, 201, F(1, 2), True, (1, 2))),
        *(("ocs", "two-choice-tight", {"k": bad}, "k must") for bad in (0, 8, F(3, 2))),
        ("ocs", "ocs-star", {"padded": 2}, "true or false"),
        ("ocs", "correlation-conflict", {"third": 2}, "3 or 4"),
    ],
)
def test_bad_input_is_refused(name, instance, parameters, message):
    with pytest.raises(InputError, match=message):
        boundlab.run(name, instance, parameters)


def test_correlation_is_infeasible_only_for_both_cases_with_fair_rounds():
    assert boundlab.solve("ocs-correlation").status == "infeasible"
    assert [boundlab.solve("ocs-correlation", {"third": t}).value for t in (3, 4)] == [F(1, 2), 0]
    unfair = joint_choices()
    unfair.rows = {name: row for name, row in unfair.rows.items() if not name.startswith("fair")}
    assert boundlab.solve(unfair).status == "optimal"
    with pytest.raises(InputError, match="third is"):
        joint_choices(2)


def test_sequences_of_pairs_are_all_there_and_agree_with_draw():
    found = list(choice_distributions(4))
    assert Counter(len(pairs) for pairs, _ in found) == {1: 1, 2: 3, 3: 16, 4: 139}
    for pairs, chances in found:
        assert sum(chances.values()) == 1
        if len(pairs) == 3:
            rounds = [(t, pair.index(0)) for t, pair in enumerate(pairs) if 0 in pair]
            chosen = sum(p for made, p in chances.items() if any(made >> t & 1 == at for t, at in rounds))
            assert (
                boundlab.distribution("ocs-selection", of_arrivals(pairs, "pairs")).chance("off:0") == chosen
            )


def test_survey_rejects_a_stronger_bound_and_a_biased_coin(monkeypatch):
    assert "15/64 > 7/30" in survey(2, F(1, 15)).violation
    monkeypatch.setattr(algorithms, "select", lambda pair, world, coins: int(coins.flip(F(1, 3))))
    assert not survey(1, F(1, 16)).fair and not ignores_order(transitions())


def test_a_round_that_depends_on_a_neighbour_passed_over_is_not_proved(monkeypatch):
    """This rule has a table, but it counts neighbours, so three of them do not stand for more."""
    arrive = PerfectCorrelation.arrive

    def counting(self, edges, run):
        arrive(self, edges, run)
        if len(edges) == 3:
            self.rounds[edges[0].u] = 1

    monkeypatch.setattr(PerfectCorrelation, "arrive", counting)
    decision = boundlab.decide(claims.perfect_correlation)
    (failing,) = [finding.text for finding in decision.evidence.findings if not finding.holds]
    assert decision.verdict == "gap" and "without the other neighbours" in failing


def test_cases_reject_a_round_that_lives_on_an_earlier_surplus():
    class Borrowing(TwoChoice):
        ratio = F(1, 10)

        def randomized_shares(self, k):
            return Shares(F(1, 10), F(1, 10))

        def deterministic_shares(self, k):
            return Shares(F(3, 10), F(3, 10))

    assert boundlab.run(Borrowing, repeated(1, "a")).valid
    assert "the duals rise by 3/5" in check_cases(Borrowing, cases_by_level(1)).problem


def test_cases_reject_a_falling_dual():
    class Falling(PerfectCorrelation):
        def deterministic_shares(self, k):
            return Shares(F(-1, 100), F(51, 100)) if k else super().deterministic_shares(k)

    assert "a dual falls" in check_cases(Falling, cases_by_level(1)).problem


@pytest.mark.parametrize(
    "name, expected, shown",
    [
        ("two-choice", "checked", "2/3, 5/9, 14/27, 41/81, towards 1/2"),
        ("perfect-correlation", "proved", "5/9"),
        ("correlation-infeasible", "proved", "infeasible"),
        ("selection", "checked", "1/2, 15/64, 7/64, 209/4096"),
        ("competitive", "checked", str(OCS_RATIO)),
        ("ratio", "proved", f"{OCS_RATIO} ≈ 0.50510596 at kmax = 7; 49/97"),
        ("table", "proved", "0.50510596"),
    ],
)
def test_verdicts(name, expected, shown, decided):
    decision = decided(CLAIMS[f"ocs/{name}"])
    assert decision.verdict == decision.expected == expected
    assert shown in decision.computed


def test_printed_table_breaks_six_rows_slightly(decided):
    evidence = decided(claims.table).evidence
    broken = evidence.tables[0][2]
    assert len(broken) == 6 and all(0 < F(amount) < F("6e-9") for _, amount in broken)


@pytest.mark.parametrize(
    "name, published, outcome",
    [
        ("two-choice", "0.51", "refuted"),
        ("perfect-correlation", "4/7", "refuted"),
        ("perfect-correlation", "1/2", "gap"),
        ("correlation-infeasible", "optimal", "refuted"),
        ("selection", "1/15", "refuted"),
        ("competitive", "0.506", "gap"),
        ("ratio", "0.506", "refuted"),
        ("table", "0.5052", "refuted"),
    ],
)
def test_a_wrong_constant_changes_the_verdict(name, published, outcome, each_table_once):
    assert verdict(name, published=published) == outcome


def test_a_misprinted_entry_refutes_the_table(monkeypatch):
    monkeypatch.setattr(claims, "TABLE", (*claims.TABLE[:7], ("0.66308594", "0.00184245", "0.00184246")))
    assert verdict("table") == "refuted"


@pytest.mark.parametrize(
    "name, algorithm",
    [
        ("two-choice", TwoChoice),
        ("perfect-correlation", PerfectCorrelation),
        ("competitive", CorrelatedGreedy),
    ],
)
def test_a_wrong_dual_rule_leaves_a_gap(name, algorithm, monkeypatch):
    monkeypatch.setattr(algorithm, "deterministic_shares", algorithm.randomized_shares)
    assert verdict(name) == "gap"


def test_an_independent_coin_is_not_the_ocs(monkeypatch):
    monkeypatch.setattr(algorithms, "select", lambda pair, world, coins: int(coins.flip()))
    assert verdict("selection") == "refuted"
    assert verdict("competitive") == "gap"
