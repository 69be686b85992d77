"""The recourse algorithms, their instances and their adversaries."""

from fractions import Fraction
from pathlib import Path

import networkx
import pytest

import boundlab
from boundlab import InputError, Play
from boundlab.papers.recourse.algorithms import AMP, LGreedy, RecourseGreedy
from boundlab.papers.recourse.claims.runs import has_forced_optimum
from boundlab.papers.recourse.instances import l_greedy_counterexample, strings
from boundlab.papers.recourse.instances.games import arrival_game, churn, full_departure_game
from boundlab.papers.recourse.lemmas import enclosures

SHARED = Path(__file__).parents[3] / "shared"
NAMES = ("recourse-greedy", "l-greedy", "amp")


def sizes(algorithm, instance, **parameters):
    result = boundlab.run(algorithm, instance, parameters)
    assert result.valid
    return result.value, result.optimum


def steps(algorithm, instance):
    play = Play(algorithm)
    for step in instance.steps("recourse"):
        play.step(step)
        assert play.problem is None
        yield play.run


def has_augmenting_path(run, usable, longest=99):
    """By trying every alternating path."""

    def reaches_a_free_vertex(path):
        for edge in run.edges_at(path[-1]) if len(path) <= longest else ():
            if usable(edge) and not run.fraction(edge) and (other := edge.other(path[-1])) not in path:
                held = run.matched_at(other)
                if not held or (
                    usable(held[0]) and reaches_a_free_vertex([*path, other, held[0].other(other)])
                ):
                    return True
        return False

    return any(reaches_a_free_vertex([v]) for edge in run.edges for v in edge[:2] if not run.load(v))


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("k", [2, 3, 6])
def test_written_runs_pass_the_checker(name, k, tmp_path):
    randoms = [boundlab.random_instance("any", 50, seed, departures=20) for seed in range(3)]
    for instance in [*randoms, "recourse-greedy-trap", "recourse-path", l_greedy_counterexample(6)]:
        assert boundlab.run(name, instance, {"k": k}, trace=tmp_path / "run.jsonl").valid
        assert boundlab.check_file(tmp_path / "run.jsonl").valid


@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_greedy_leaves_no_unblocked_augmenting_path(k):
    met_a_blocked_edge = False
    for seed in range(12):
        algorithm = RecourseGreedy(k)
        for run in steps(algorithm, churn(algorithm, seed, limited=False)):
            assert not has_augmenting_path(run, lambda edge, greedy=algorithm: not greedy.blocked(edge))
            met_a_blocked_edge |= any(map(algorithm.blocked, run.edges))
    assert met_a_blocked_edge


@pytest.mark.parametrize(("k", "L"), [(2, 1), (4, 0), (4, 1), (4, 2), (7, 3)])
def test_l_greedy_leaves_no_short_path_towards_a_true_optimum(k, L):
    for seed in range(6):
        algorithm = LGreedy(k, L)
        for run in steps(algorithm, churn(algorithm, seed, limited=False)):
            mate, graph = algorithm.optimum.mate, networkx.Graph(edge[:2] for edge in run.edges)
            assert len(mate) == 2 * len(networkx.max_weight_matching(graph))
            differing = {edge for edge in run.edges if run.fraction(edge) != (mate.get(edge.u) == edge.v)}
            usable = {edge for edge in differing if not algorithm.blocked(edge)}
            assert not has_augmenting_path(run, usable.__contains__, 2 * L + 1)


@pytest.mark.parametrize("L", [0, 1, 2, 3])
def test_l_greedy_declines_a_longer_path(L):
    assert sizes("l-greedy", "recourse-path", k=20, L=L, n=L + 1) == (L + 1, L + 1)
    assert sizes("l-greedy", "recourse-path", k=20, L=L, n=L + 2) == (L + 1, L + 2)


def test_amp_moves_only_at_powers_of_r():
    result = boundlab.run("amp", [(f"u{i}", f"v{i}") for i in range(9)], {"r": 2}, history=True)
    assert [value for value, _, _ in result.history] == [1, 2, 2, 4, 4, 4, 4, 8, 8]


def test_default_parameters():
    assert [LGreedy(k).L for k in (4, 6, 10, 16, 18)] == [1, 2, 3, 3, 4]
    assert [AMP(k).r for k in (2, 4, 5, 6)] == [2, Fraction("1.7321"), Fraction("1.7321"), Fraction("1.4953")]


def test_an_edge_that_returns_has_a_fresh_budget():
    assert sizes("recourse-greedy", [("a", "b"), ("-", "a", "b"), ("b", "a")], k=1) == (1, 1)


@pytest.mark.parametrize(("k", "L", "expected"), [(14, 3, (16, 21)), (18, 4, (22, 28))])
def test_the_witnesses_against_theorem_2(k, L, expected):
    assert sizes("l-greedy", "l-greedy-counterexample", k=k) == expected
    if not SHARED.is_dir():
        pytest.skip("the folder of reference instances is absent")
    assert sizes("l-greedy", SHARED / "instances" / f"l-greedy-k{k}.txt", k=k, L=L) == expected


@pytest.mark.parametrize("k", range(4, 21, 4))
@pytest.mark.parametrize("L", range(1, 6))
def test_the_l_greedy_instances_for_any_length(k, L):
    kept = 2 * L + k - 4
    assert sizes("l-greedy", "l-greedy-counterexample", k=k, L=L) == (kept, kept + L - 1 + (k - 2) // (L + 1))
    assert has_forced_optimum(l_greedy_counterexample(k, L))
    if L >= 3:
        assert sizes("l-greedy", "l-greedy-blocked", k=k, L=L) == (L + k - 3, L + k - 3 + (L - 1) // 2)


def test_an_optimum_with_a_choice_is_not_forced():
    assert not has_forced_optimum(boundlab.Instance([("a", "b"), ("a", "c"), ("a", "d"), ("d", "e")]))
    assert not has_forced_optimum(boundlab.Instance([(1, 2), (2, 3), (3, 4), (4, 1), (5, 6)]))


@pytest.mark.parametrize("k", range(1, 7))
def test_the_greedy_trap(k):
    assert sizes("recourse-greedy", "recourse-greedy-trap", k=k, n=5) == (10 + k, 21 + k if k % 2 else 15 + k)


@pytest.mark.parametrize(
    ("name", "instance", "parameters"),
    [
        ("recourse-greedy", "recourse-path", {"k": 0}),
        ("recourse-greedy", "recourse-path", {"k": True}),
        ("recourse-greedy", "recourse-path", {"n": 10**9}),
        ("recourse-greedy", "string-game", {"k": 5}),
        ("recourse-greedy", "string-game", {"eps": 0}),
        ("l-greedy", "recourse-path", {"L": -1}),
        ("l-greedy", "recourse-path", {"k": Fraction(9, 2)}),
        ("l-greedy", "l-greedy-blocked", {"k": 8}),
        ("l-greedy", "l-greedy-counterexample", {"k": 15}),
        ("amp", "recourse-path", {"r": 1}),
        ("amp", "recourse-path", {"r": (2, 3)}),
        ("amp", "recourse-path", {"k": 1}),
        *((name, [("a", "b", 2)], {}) for name in NAMES),
        *((name, [("a", "b"), ("-", "a", "c")], {}) for name in NAMES),
    ],
)
def test_bad_input_is_refused(name, instance, parameters):
    with pytest.raises(InputError):
        boundlab.run(name, instance, parameters)


def test_the_adversaries_take_greedy_to_the_papers_last_positions():
    assert sizes(RecourseGreedy(3), arrival_game(RecourseGreedy(3), 3, rounds=5)) == (12, 17)
    assert sizes(RecourseGreedy(6), arrival_game(RecourseGreedy(6), 6)) == (8, 10)
    assert sizes(RecourseGreedy(7), arrival_game(RecourseGreedy(7), 7)) == (11, 14)
    assert sizes(RecourseGreedy(4), full_departure_game(RecourseGreedy(4))) == (0, 1)
    assert sizes(RecourseGreedy(5), full_departure_game(RecourseGreedy(5))) == (1, 2)


@pytest.mark.parametrize(
    ("k", "phase", "before", "after"),
    [
        (4, 1, "0", "010"),
        (4, 1, "01210", "030 01010"),
        (4, 1, "030", "01410"),
        (4, 1, "01010", "010 01210"),
        (4, 2, "01010", "0121210"),
        (4, 2, "0121210", "030 030 01010"),
        (4, 3, "0121210", "012323210"),
        (6, 2, "01234343210", "050 050 01230 03210"),
    ],
)
def test_the_moves_of_the_string_game(k, phase, before, after):
    found = strings.offspring(tuple(map(int, before)), phase, k)
    assert ["".join(map(str, string)) for string in found] == after.split()


@pytest.mark.parametrize("algorithm", [RecourseGreedy(6), LGreedy(6), AMP(6)])
def test_only_unmatched_edges_depart_in_the_string_game(algorithm):
    game, play = strings.play_strings(algorithm, 6, Fraction(1, 5)), Play(algorithm)
    assert not game.problems and game.instance.departures
    for step in game.instance.steps("recourse"):
        play.step(step)
        assert not (step.departs and play.last[1].get(play.last[0][0]))


def test_a_forged_position_breaks_the_invariants():
    position = strings.Position(6, Fraction(1, 10))
    position.move((0,))
    assert position.broken() == []
    position.strings[strings.valley(4)] = 50
    assert position.broken() == ["the algorithm must augment", "Inv 1"]
    position.phase = 2
    assert position.broken()[1:] == ["Inv 3.1", "Inv 3.2"]


@pytest.mark.parametrize("k", [4, 6, 22, 100])
def test_the_enclosures_are_right_and_narrow(k):
    low, high = enclosures.best_growth(k)
    assert low ** (k - 2) < k - 1 < high ** (k - 2) and high - low < Fraction(1, 10**30)
    low, high = enclosures.original_amp_bound(k)
    grid = [1 + Fraction(i, 200) for i in range(1, 300)]
    values = [r**k * (r - 1) / rest for r in grid if (rest := r ** (k - 1) * (r - 1) - r) > 0]
    assert low <= min(values) < high + Fraction(1, 100) and 0 < high - low < Fraction(1, 10**12)
