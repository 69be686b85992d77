"""Jiang and Zhang's algorithms, instances and rounding."""

import random
from fractions import Fraction as F
from pathlib import Path

import pytest

import boundlab
from boundlab import Algorithm, InputError, Instance, Play, Rejected, all_instances, random_instance
from boundlab.papers.free_disposal.algorithms import Forest
from boundlab.papers.free_disposal.instances import (
    adaptive_caterpillars,
    caterpillar,
    flat_caterpillar,
    leaf_merge,
    steep_caterpillar,
)
from boundlab.papers.free_disposal.lemmas import failing_forest, first_breach

RATIOS = {"growing-tree": F(2, 3), "forest": F(5, 8), "ordinal": F(1, 2)}
SHARED_WITNESS = Path(__file__).parents[3] / "shared" / "instances" / "forest-leaf-merge.txt"


def eighths(edges, **parameters):
    """The final fractions in arrival order, and the duals that are not 0."""
    result = boundlab.run("forest", edges, parameters)
    assert result.valid
    run = result.state
    duals = {v: 8 * run.dual(v) for edge in run.edges for v in edge[:2] if run.dual(v)}
    return [8 * run.fraction(edge) for edge in run.edges], duals


@pytest.mark.parametrize(
    "algorithm, instance",
    [
        *((name, "random") for name in RATIOS),
        *((name, "caterpillar") for name in RATIOS),
        ("forest", "leaf-merge"),
        ("ordinal", "caterpillar-flat"),
        ("ordinal", "caterpillar-steep"),
    ],
)
def test_written_run_passes(algorithm, instance, tmp_path):
    trace = tmp_path / "run.jsonl"
    for parameters in [{"edges": 150, "seed": seed} for seed in range(6)] if instance == "random" else [{}]:
        result = boundlab.run(algorithm, instance, parameters, trace=trace)
        assert result.valid and result.ratio >= result.certified >= RATIOS[algorithm]
        assert f'"ratio": "{RATIOS[algorithm]}"' in trace.read_text().splitlines()[0]
        assert boundlab.check_file(trace).valid


def test_growing_tree_is_tight_on_the_caterpillar():
    assert boundlab.run("growing-tree", "caterpillar", {"n": 30}).ratio == F(2, 3)


@pytest.mark.parametrize(
    "algorithm, edges",
    [
        ("growing-tree", ["ab", "cd"]),
        ("growing-tree", [("a", "b", 2)]),
        ("ordinal", ["ab", "bc", "ca"]),
        ("forest", ["ab", "bc", "cd", "da"]),
        ("forest", [("a", "b", 2)]),
    ],
)
def test_instance_outside_the_class_is_refused(algorithm, edges):
    with pytest.raises(InputError, match=f"edge {len(edges)}"):
        boundlab.run(algorithm, [tuple(edge) for edge in edges])


@pytest.mark.parametrize(
    "algorithm, instance, parameters",
    [
        ("forest", "leaf-merge", {"repair": 2}),
        ("ordinal", "caterpillar", {"one_bit": F(1, 2)}),
        ("ordinal", "caterpillar", {"n": 0}),
        ("ordinal", "caterpillar", {"n": True}),
        ("ordinal", "caterpillar", {"n": 10**9}),
        ("ordinal", "caterpillar-flat", {"eps": 0}),
        ("ordinal", "caterpillar-steep", {"C": 1}),
        ("ordinal", "caterpillar-steep", {"n": 10**5}),
    ],
)
def test_bad_parameter_is_refused(algorithm, instance, parameters):
    with pytest.raises(InputError, match="parameter"):
        boundlab.run(algorithm, instance, parameters)


TWO_LEAVES = [("r", "a"), ("r", "u"), ("s", "b"), ("s", "v"), ("u", "v")]


def test_merging_two_leaves_is_figure_2():
    assert eighths(TWO_LEAVES) == ([4, 3, 4, 3, 3], {"r": 5, "s": 5, "u": 3, "v": 2})


def test_growing_on_an_unsafe_vertex_releases_the_uncertain_dual():
    assert eighths([*TWO_LEAVES, ("v", "w")]) == ([4, 3, 4, 3, 2, 3], {"r": 5, "s": 5, "u": 2, "v": 5})


def test_merging_a_leaf_with_an_unsafe_vertex_is_figure_4():
    fractions, duals = eighths([*TWO_LEAVES, ("t", "c"), ("t", "w"), ("w", "v")])
    assert fractions == [4, 3, 4, 3, 2, 4, 3, 1]
    assert (duals["u"], duals["v"], duals["w"]) == (2, 3, 2)


def test_trivial_merge_is_two_growing_edges():
    assert eighths([("a", "b"), ("c", "d"), ("b", "c")]) == ([4, 5, 3], {"b": 5, "c": 5})


def test_unrepaired_run_is_written_and_rejected(tmp_path):
    trace = tmp_path / "run.jsonl"
    result = boundlab.run("forest", "leaf-merge", {"repair": False}, trace=trace)
    assert result.problems == ("step 8: vertex 5 is overfull: its load is 9/8, over by 1/8",)
    assert not boundlab.check_file(trace).valid


def test_leaf_merge_is_the_reference_witness():
    if not SHARED_WITNESS.exists():
        pytest.skip("the reference instances are not beside this checkout")
    assert boundlab.read_instance(SHARED_WITNESS).edges == leaf_merge().edges


def test_invariants_break_at_the_unmatched_merge_only_without_the_repair():
    breach = first_breach(leaf_merge(), repair=False)
    assert (breach.step, breach.unmatched_merge) == (7, True) and "vertex 5" in breach.problem
    assert first_breach(leaf_merge(), repair=True) is None


def test_search_finds_a_failing_forest_only_without_the_repair():
    assert len(failing_forest(repair=False, tries=100)) == 8
    assert failing_forest(repair=True, tries=30) is None


def test_forest_treats_isomorphic_sequences_alike():
    def history_and_outcome(instance):
        play = Play(Forest())
        for edge in instance.edges:
            play.arrive(*edge)
        run = play.run
        times = {edge: time for time, edge in enumerate(run.edges)}
        past = {v: tuple(times[e] for e in run.edges_at(v)) for edge in times for v in edge[:2]}
        duals = sorted((seen, run.dual(vertex)) for vertex, seen in past.items())
        return tuple(sorted(past.values())), (tuple(map(run.fraction, times)), tuple(duals))

    merged = dict(map(history_and_outcome, all_instances("forest", 5)))
    unmerged = set(map(history_and_outcome, all_instances("forest", 5, merged=False)))
    assert Forest.symmetric and unmerged == set(merged.items())


def test_ordinal_decides_alike_on_both_weightings():
    flat, steep = (boundlab.run("ordinal", make(8)).state for make in (flat_caterpillar, steep_caterpillar))
    assert list(map(flat.fraction, flat.edges)) == list(map(steep.fraction, steep.edges))


@pytest.mark.parametrize("n, value", [(4, F(23, 32)), (5, F(57, 80))])
def test_adaptive_caterpillar(n, value):
    assert boundlab.adversary(adaptive_caterpillars(n), "free-disposal").value == value


def test_ordinal_adversary():
    pair = flat_caterpillar(2), steep_caterpillar(2)
    assert boundlab.adversary(pair, "free-disposal", ordinal=True).value == F(1999999, 2998999)
    assert boundlab.adversary(pair, "free-disposal").value > F(1999999, 2998999)


class Whimsical(Algorithm):
    """A fractional algorithm within Lemma 8's bound that lowers edges anywhere, by random amounts."""

    arrivals, graphs, dual_at = "free-disposal", "forest", None

    def __init__(self, seed=0):
        self.generator = random.Random(seed)

    def share(self):
        return self.generator.choice([0, F(1, 3), F(1, 2), F(3, 4), 1, 1])

    def arrive(self, edge, run):
        certain = {end: e for end in edge[:2] for e in run.matched_at(end) if run.fraction(e) == 1}
        for other in run.edges:
            if other not in certain.values() and self.generator.random() < 0.2:
                run.match(other, run.fraction(other) * self.share())
        free = [1 if end in certain else 1 - run.load(end) for end in edge[:2]]
        run.match(edge, fraction := free[0] * free[1] * self.share())
        for other in certain.values():
            run.match(other, (1 - fraction) * self.share())

    def draw(self, change, world, coins):
        boundlab.lossless_rounding(change, world, coins)


def assert_lossless(algorithm, instance, parameters=None):
    result = boundlab.run(algorithm, instance, parameters, history=True)
    spread = boundlab.distribution(algorithm, instance, parameters)
    assert result.valid and sum(spread.matchings.values()) == 1
    assert all(spread.chance(edge) == result.state.fraction(edge) for edge in result.state.edges)
    assert spread.expected_by_step == [value for value, _, _ in result.history]


def test_rounding_is_lossless_for_any_admissible_algorithm():
    instances = [*all_instances("forest", 4, merged=False)] * 2
    instances += [random_instance("forest", 9, seed) for seed in range(60)]
    for seed, instance in enumerate(instances):
        assert_lossless(Whimsical, instance, {"seed": seed})


@pytest.mark.parametrize(
    "edges",
    [
        [("a", "b"), ("c", "d"), ("b", "c")],
        [("a", "b"), ("r", "c"), ("r", "d"), ("b", "c")],
        [*TWO_LEAVES, ("x", "y"), ("x", "u")],
        [*TWO_LEAVES, ("t", "c"), ("t", "w"), ("w", "v"), ("w", "z")],
        list(leaf_merge()),
    ],
)
def test_rounding_is_lossless_on_each_kind_of_merge(edges):
    assert_lossless("forest", edges)


def test_rounding_never_revives_an_edge():
    class Watched(Whimsical):
        def draw(self, change, world, coins):
            allowed = world.matching | set(change.edges)
            super().draw(change, world, coins)
            assert world.matching <= allowed

    for seed in range(60):
        assert_lossless(Watched, random_instance("forest", 7, seed), {"seed": seed})


def test_rounding_refuses_a_merge_beyond_lemma_8():
    class Filling(Whimsical):
        def arrive(self, edge, run):
            run.match(edge, F(1, 2))

    with pytest.raises(Rejected, match="probability 2"):
        boundlab.distribution(Filling, [("a", "b"), ("c", "d"), ("b", "c")])


def test_one_bit_gives_two_matchings_where_fresh_coins_give_four():
    star = Instance([("r", "a", 1), ("r", "b", 2), ("r", "c", 3), ("a", "d", 1)])
    assert len(boundlab.distribution("ordinal", star).matchings) == 4
    assert len(boundlab.distribution("ordinal", star, {"one_bit": True}).matchings) == 2
    assert_lossless("ordinal", star, {"one_bit": True})


def test_samples_agree_with_the_fractional_value():
    low, high = boundlab.sample("growing-tree", caterpillar(10), samples=400).interval
    assert low < F(20, 3) < high


@pytest.mark.parametrize("name", ["GrowingTree", "Forest", "Ordinal"])
def test_star_is_never_scanned(name, monkeypatch):
    monkeypatch.delattr(boundlab.Run, "edges_at")
    play = Play(getattr(boundlab.papers.free_disposal.algorithms, name)())
    for leaf in range(50):
        play.arrive("centre", leaf)
    assert play.problem is None and len(play.run.matched_at("centre")) <= 3
