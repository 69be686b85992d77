"""Buchbinder, Segev and Tkach: the algorithms, the instances and the cases on forests."""

import json
from fractions import Fraction
from itertools import count, product

import pytest

import boundlab
from boundlab import InputError, Instance, Rejected, random_instance
from boundlab.papers.edge_arrival import instances, programs
from boundlab.papers.edge_arrival.algorithms import PATH_P, BoundedDegree, MinIndex, MinIndexOnPaths
from boundlab.papers.edge_arrival.lemmas.cases import forest_cases
from boundlab.papers.edge_arrival.lemmas.rows import Counts, counts, growth, program, same_program
from boundlab.papers.edge_arrival.lemmas.shapes import is_bipartite, is_tree

TRIANGLE = [(0, 1), (1, 2), (2, 0)]


@pytest.fixture
def written_ratio(tmp_path):
    """The ratio in a written run's header, once the file has passed the checker."""

    def check(algorithm, instance, **parameters):
        path = tmp_path / "run.jsonl"
        assert boundlab.run(algorithm, instance, parameters, trace=path).valid
        assert boundlab.check_file(path).valid
        return Fraction(json.loads(path.read_text().partition("\n")[0])["ratio"])

    return check


@pytest.mark.parametrize("seed", range(8))
def test_random_instances(written_ratio, seed):
    assert written_ratio("min-index", random_instance("forest", 150, seed)) == Fraction(5, 9)
    paths = random_instance("any", 150, seed, max_degree=2)
    assert written_ratio("min-index", paths, p=PATH_P) == Fraction(2, 3)
    d = seed + 1
    graph = random_instance("any", 150, seed, max_degree=d)
    assert written_ratio("bounded-degree", graph, d=d) == Fraction(2 ** (d - 1), 2**d - 1)


@pytest.mark.parametrize("name", ["min-index-edge", "min-index-comb", "min-index-gadgets", "fibonacci-path"])
def test_min_index_on_the_hard_trees(written_ratio, name):
    assert written_ratio("min-index", name) == Fraction(5, 9)


@pytest.mark.parametrize("length", range(3, 9))
def test_min_index_on_cycles(written_ratio, length):
    cycle = [(k, (k + 1) % length) for k in range(length)]
    assert written_ratio("min-index", cycle, p=PATH_P) == Fraction(2, 3)


@pytest.mark.parametrize("d", range(1, 7))
def test_bounded_degree_is_tight_on_the_regular_sequence(written_ratio, d):
    ratio = boundlab.run("bounded-degree", "min-index-regular", {"d": d}).ratio
    assert (
        written_ratio("bounded-degree", "min-index-regular", d=d) == ratio == Fraction(2 ** (d - 1), 2**d - 1)
    )


def test_duals_are_fitted_outside_the_theorems(written_ratio):
    assert written_ratio("min-index", TRIANGLE) == Fraction(2, 3)
    assert written_ratio("min-index", "min-index-path", p=1) == Fraction(1, 2)
    assert written_ratio("min-index", "min-index-comb", p=PATH_P) == Fraction(13, 24)
    assert written_ratio("min-index", "min-index-edge", p=(0, 1)) == 0


def test_a_long_path_needs_no_recursion(written_ratio):
    assert written_ratio("min-index", [(k, k + 1) for k in range(5000)]) == Fraction(5, 9)


def test_arrivals_follow_the_placement_rule_in_every_case():
    names, edges, expected = count(), [], {}

    def vertex_in(taken):
        vertex = next(names)
        for index in range(3):
            if taken >> index & 1:
                edges.append((vertex, vertex_in(2**index - 1)))
        return vertex

    for at_u, at_v in product(range(8), repeat=2):
        edges.append((vertex_in(at_u), vertex_in(at_v)))
        free = [p for i, p in enumerate(MinIndex().p) if not (at_u | at_v) >> i & 1]
        expected[len(edges) - 1] = free[0] if free else 0
    result = boundlab.run("min-index", edges)
    fractions = [result.state.fraction(edge) for edge in result.state.edges]
    assert result.valid and {k: fractions[k] for k in expected} == expected


def test_duals_do_not_depend_on_which_end_is_named_first():
    edges = [edge[:2] for edge in random_instance("growing-tree", 40, 3).edges]
    first, second = (boundlab.run("min-index", e).state for e in (edges, [(v, u) for u, v in edges]))
    assert all(first.dual(end) == second.dual(end) for edge in edges for end in edge)


def test_the_draw_outputs_one_whole_matching():
    drawn = boundlab.distribution("min-index", "min-index-comb", {"n": 2})
    sizes = {len(matching): chance for matching, chance in drawn.matchings.items()}
    assert sizes == {2: Fraction(5, 9), 3: Fraction(1, 3), 4: Fraction(1, 9)}
    assert boundlab.distribution("min-index", "min-index-edge", {"p": Fraction(1, 4)}).expected == Fraction(
        1, 4
    )


def test_instances_outside_the_class_are_refused():
    with pytest.raises(InputError, match="edge 4.*degree above 3"):
        boundlab.run("bounded-degree", [(0, k) for k in range(1, 5)])
    with pytest.raises(InputError, match="weight"):
        boundlab.run("min-index", [(0, 1, 2)])


@pytest.mark.parametrize("p", [0, 2, True, (), (1, 1), (Fraction(3, 2), Fraction(-1, 2)), "half", ((1,),)])
def test_bad_probabilities_are_refused(p):
    with pytest.raises(InputError):
        MinIndex(p)


@pytest.mark.parametrize("size", [0, -1, True, Fraction(3, 2), (2, 3), 10**9])
@pytest.mark.parametrize(
    "make", [BoundedDegree, instances.comb, instances.gadgets, instances.regular, instances.fibonacci_path]
)
def test_bad_sizes_are_refused(make, size):
    with pytest.raises(InputError, match="whole number"):
        make(size)


@pytest.mark.parametrize("n", [1, 2, 7])
def test_counts_of_the_sequences(n):
    assert counts(instances.comb(n)) == (2 * n, (n, n + 1, 2 * n))
    assert counts(instances.gadgets(n)) == (6 * n, (3 * n, 4 * n, 3 * n + 1, 2 * n - 1))
    assert counts(instances.regular(n + 1)) == (2 * n, (n,) * n + (2 * n,))
    assert boundlab.optimum(instances.fibonacci_path(n + 1)) == 2 * n


@pytest.mark.parametrize("m, value", list(enumerate(["8/13", "14/23", "3/5", "40/67", "22/37"], 4)))
def test_the_adversary_on_the_growing_path(m, value):
    bound = boundlab.adversary(instances.fibonacci_path(n) for n in range(1, m + 1))
    assert bound.value == boundlab.solve("fibonacci", {"m": m}).value == Fraction(value)


def test_the_cases_prove_the_ratio_on_forests():
    cases = forest_cases(MinIndex())
    assert (cases.count, cases.ratio) == (160, Fraction(5, 9))


def test_the_table_on_paths_is_that_of_the_offered_algorithm():
    table, paths = boundlab.verify(MinIndexOnPaths).algorithm(), random_instance("any", 60, 0, max_degree=2)
    played, offered = boundlab.run(table, paths).state, boundlab.run("min-index", paths, {"p": PATH_P}).state
    assert all(
        played.fraction(e) == offered.fraction(e) and played.dual(e.u) == offered.dual(e.u)
        for e in played.edges
    )


@pytest.mark.parametrize("index, side, change", list(product(range(3), range(2), (-1, 1))))
def test_any_forged_forest_share_is_caught(index, side, change):
    algorithm = MinIndex()
    shares = [list(pair) for pair in algorithm.forest_shares]
    shares[index][side] += Fraction(change, 100)
    algorithm.forest_shares = shares
    assert forest_cases(algorithm).ratio < Fraction(5, 9)


@pytest.mark.parametrize(
    "place", [lambda u, v: 0, lambda u, v: None, lambda u, v: 7, lambda u, v: None if u else 0]
)
def test_a_forged_placement_is_caught(monkeypatch, place):
    monkeypatch.setattr(MinIndex, "place", staticmethod(place))
    assert forest_cases(MinIndex()).ratio == 0


def test_forged_probabilities_are_caught():
    algorithm = MinIndex()
    algorithm.p = (1, 1, 1)
    assert forest_cases(algorithm).faults


def test_other_rows_are_told_apart():
    printed, edge = programs.min_index_paths().at(), Counts(1, (1,))
    assert same_program(program("scaled", [Counts(4, (2, 4)), edge]), printed)
    assert not same_program(program("changed", [edge, Counts(2, (1, 3))]), printed)
    assert not same_program(program("short", [Counts(2, (1, 2))]), printed)
    with pytest.raises(Rejected, match="linearly"):
        growth([Counts(n, (n * n,)) for n in range(1, 4)])


def test_shapes():
    path = Instance([(0, 1), (2, 3), (1, 2)])
    assert is_tree(path, 2) and is_bipartite(path, 2)
    assert not is_tree(path, 1) and not is_bipartite(path, 1) and not is_tree(path, 2, growing=True)
    assert not is_bipartite(Instance(TRIANGLE), 2) and not is_tree(Instance([*TRIANGLE, (3, 4)]), 2)
