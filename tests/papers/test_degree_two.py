"""Bhangale, Chakraborty and Harsha: algorithms, programs and instances."""

from fractions import Fraction as F
from itertools import permutations

import pytest

import boundlab
from boundlab import InputError
from boundlab.papers.degree_two.algorithms import HalfHalf, WaterLevel
from boundlab.papers.degree_two.instances import all_knockouts, all_renamings, instance_of, knockout, yao
from boundlab.papers.degree_two.lemmas import eta
from boundlab.papers.degree_two.lemmas.game import best_response
from boundlab.papers.degree_two.lemmas.levels import small_instances
from boundlab.papers.degree_two.lemmas.older_first import OlderFirst

LOW, HIGH = eta.enclosure()
RATIOS = {"half-half": HIGH - F(1, 10**6), "water-level": F(3, 4)}


def written_run(tmp_path, algorithm, instance, parameters=None):
    result = boundlab.run(algorithm, instance, parameters, trace=tmp_path / "run.jsonl")
    assert result.valid, result.problems
    assert boundlab.check_file(tmp_path / "run.jsonl").valid
    return result


@pytest.mark.parametrize("algorithm", RATIOS)
@pytest.mark.parametrize(
    ("instance", "parameters"),
    [
        *(("random", {"edges": 300, "seed": seed}) for seed in range(5)),
        ("yao", {"k": 7}),
        ("repeated-pair", {"times": 40}),
        ("pair-then-one", {}),
    ],
)
def test_written_runs_pass(tmp_path, algorithm, instance, parameters):
    result = written_run(tmp_path, algorithm, instance, parameters)
    assert result.ratio >= result.certified >= RATIOS[algorithm]


@pytest.mark.parametrize("cap", [1, 2, 3, 7, 12])
def test_half_half_passes_at_every_pair_of_levels(cap):
    arrivals, fresh = [], iter(range(10**6))
    for p in range(cap + 1):
        for q in range(cap + 1):
            a, b = next(fresh), next(fresh)
            arrivals += [(end, next(fresh)) for end in [a] * p + [b] * q] + [(a, b), (a,), (a, b), (b,)]
    result = boundlab.run(HalfHalf(cap), instance_of(arrivals))
    assert result.valid, result.problems
    assert 0 < LOW - HalfHalf(cap).ratio < F(1, 2**cap)


@pytest.mark.parametrize("algorithm", [HalfHalf(1), HalfHalf(2), WaterLevel(2)])
def test_small_caps_survive_attack(algorithm):
    result = boundlab.attack(algorithm, 6, jobs=1)
    assert result.exhaustive and not result.failures


def test_capped_loads_stay_below_the_true_probabilities():
    for instance in [*small_instances(4), yao(3)]:
        state, outcomes = (
            boundlab.run(HalfHalf(2), instance).state,
            boundlab.distribution(HalfHalf(2), instance),
        )
        assert all(state.load(edge.v) <= outcomes.chance(edge.v) for edge in state.edges)


@pytest.mark.parametrize("algorithm", RATIOS)
def test_a_neighbour_without_a_usable_rival_is_filled(algorithm):
    result = boundlab.run(algorithm, instance_of([(1,), (1,), (1, 2), (1, 2), (3, 4), (2, 3)]))
    assert result.valid
    assert [result.state.load(f"off:i{i}") for i in (1, 2, 3, 4)] == [1, 1, 1, F(1, 2)]


@pytest.mark.parametrize(("algorithm", "bits"), [(HalfHalf(), 24), (WaterLevel(), 64), (WaterLevel(0), 200)])
def test_the_cap_keeps_numbers_short_on_a_star(algorithm, bits):
    result = boundlab.run(algorithm, instance_of((0, leaf) for leaf in range(1, 201)))
    assert result.valid
    assert result.state.load("off:i0") == 1 - F(1, 2**bits)


@pytest.mark.parametrize("algorithm", RATIOS)
def test_instances_outside_the_class_are_refused(algorithm):
    with pytest.raises(InputError, match="degree above 2"):
        boundlab.run(algorithm, instance_of([(1, 2, 3)]))
    with pytest.raises(InputError, match="weight"):
        boundlab.run(algorithm, [("j", "i", 2)])


@pytest.mark.parametrize(
    ("algorithm", "instance", "parameters"),
    [
        *(("half-half", "yao", {"cap": cap}) for cap in (0, 512, F(3, 2), True, (1, 2))),
        *(("water-level", "yao", {"cap": cap}) for cap in (1, -1, F(5, 2), False, 10**6)),
        *(("half-half", "yao", {"k": k}) for k in (0, 21, F(1, 2))),
        ("half-half", "repeated-pair", {"times": 0}),
    ],
)
def test_bad_parameters_are_refused(algorithm, instance, parameters):
    with pytest.raises(InputError, match="must be a whole number"):
        boundlab.run(algorithm, instance, parameters)


@pytest.mark.parametrize("parameters", [{"k": 4}, {"k": 3, "repair": False}, {"repair": 2}])
def test_the_game_refuses_bad_parameters(parameters):
    with pytest.raises(InputError, match="must be"):
        boundlab.load("yao-game", parameters)


@pytest.mark.parametrize(
    ("levels", "value"), [(1, F(2, 3)), (2, F(11, 16)), (3, F(367, 512)), (7, F(188159, 262144))]
)
def test_the_lp_of_dual_shares(levels, value):
    assert boundlab.solve("half-half", {"levels": levels}).value == value


def test_the_lp_has_a_cover_row_only_where_the_new_level_has_a_share_of_its_own():
    assert len(boundlab.load("half-half", {"levels": 7}).rows) == 4 * 36 + 16 + 8


def test_eta_and_the_closed_forms():
    assert F("0.71777153013681527") < LOW < HIGH < F("0.71777153013681528")
    assert eta.enclosure(2)[0] < LOW and eta.enclosure(2)[1] > HIGH
    assert [eta.alpha(p, LOW) for p in (0, 1, 2, 3, 4, 7)] == [
        0, 1 - LOW, 2 - 2 * LOW, F(11, 4) - 3 * LOW, LOW, F(367, 64) - 7 * LOW
    ]  # fmt: skip


def test_lemma_9_fails_on_either_side_of_eta():
    assert not list(eta.lemma_failures(31, HIGH))
    assert (15, 15) in eta.lemma_failures(31, HIGH - F(1, 10**9))
    assert list(eta.lemma_failures(31, HIGH + F(1, 10**9)))


@pytest.mark.parametrize("field", ["gain", "new", "beta"])
@pytest.mark.parametrize("error", [F(1, 1000), F(-1, 1000)])
def test_a_misprinted_case_is_rejected(field, error):
    update = eta.printed_updates(LOW)[-1]
    assert eta.is_sound(update, LOW)
    assert not eta.is_sound(update._replace(**{field: getattr(update, field) + error}), LOW)


def test_the_graph_of_figure_1():
    assert knockout(3) == [(1, 5), (2, 6), (3, 7), (4, 8), (5, 7), (6, 8), (7, 8), (8,)]


@pytest.mark.parametrize(
    ("k", "ratio"), [(1, F(3, 4)), (2, F(23, 32)), (3, F(735, 1024)), (4, F(376319, 524288))]
)
def test_half_half_on_yao(k, ratio):
    assert boundlab.distribution("half-half", "yao", {"k": k}).expected == ratio * 2**k


def best_total(sequences, time=0, matched=frozenset()):
    """The most that a deterministic algorithm matches over all the sequences together, by plain recursion."""
    total = 0
    for ends in {arrivals[time] for arrivals in sequences if time < len(arrivals)}:
        group = [arrivals for arrivals in sequences if arrivals[time : time + 1] == [ends]]
        taken = [len(group) + best_total(group, time + 1, matched | {i}) for i in ends if i not in matched]
        total += max([best_total(group, time + 1, matched), *taken])
    return total


def with_shuffled_first_phase():
    return [[*order, *each[2:]] for each in all_renamings(2) for order in permutations(each[:2])]


@pytest.mark.parametrize(
    ("sequences", "value"),
    [
        (list(all_knockouts(2)), F(23, 32)),
        (list(all_renamings(2)), F(3, 4)),
        (with_shuffled_first_phase(), F(23, 32)),
        ([knockout(2)], 1),
    ],
)
def test_the_game_agrees_with_plain_recursion(sequences, value):
    assert boundlab.solve(best_response(sequences, "game")).value == value
    assert F(best_total(sequences), 4 * len(sequences)) == value


def test_older_first_has_three_quarters_over_all_permutations():
    assert sum(boundlab.run(OlderFirst(), instance_of(each)).value for each in all_renamings(2)) == 3 * 24
