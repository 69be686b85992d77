import random
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest
from support import cli, slow, write

import boundlab
from boundlab import (
    Algorithm,
    InputError,
    Instance,
    all_instances,
    optimum,
    random_instance,
    read_instance,
    run,
)
from boundlab.formats.edge_list import edge_list_text
from boundlab.online.algorithm import Greedy
from boundlab.online.classes import GraphClass, Guard

PATH = [("b", "c"), ("a", "b"), ("c", "d")]
MINE = """
from boundlab import Algorithm

class Halves(Algorithm):
    dual_at = None

    def __init__(self, ratio=None):
        self.ratio = ratio

    def arrive(self, edge, run):
        run.match(edge, (1 - max(run.load(edge.u), run.load(edge.v))) / 2)

class Crashes(Algorithm):
    def arrive(self, edge, run):
        run.match(edge, 0 / (3 - run.degree(edge.u)))
"""


class Lopsided(Algorithm):
    """Greedy with the whole dual at the first end: wrong only when the second end grows."""

    ratio = Fraction(1, 2)

    def arrive(self, edge, run):
        if not run.load(edge.u) and not run.load(edge.v):
            run.match(edge, 1)
            run.set_dual(edge.u, 1)


@pytest.mark.parametrize("graphs", ["any", "bipartite", "forest"])
@pytest.mark.parametrize("edges, max_weight", [(30, 1), (30, 9), (250, 1), (250, 9)])
def test_the_optimum_agrees_with_networkx(graphs, edges, max_weight):
    for seed in range(12 if edges < 100 else 2):
        instance, graph = random_instance(graphs, edges, seed, max_weight=max_weight), nx.Graph()
        graph.add_weighted_edges_from(instance.edges)
        assert (
            optimum(instance)
            == optimum(graph)
            == graph.edge_subgraph(nx.max_weight_matching(graph)).size("weight")
        )


def test_the_reference_matching_stays_maximum_through_blossoms_and_departures():
    generator = random.Random(0)
    for _ in range(40):
        matching, graph, size = boundlab.Matching(), nx.Graph(), generator.randint(5, 16)
        for _ in range(35):
            u, v = map(str, generator.sample(range(size), 2))
            present = graph.has_edge(u, v)
            (graph.remove_edge if present else graph.add_edge)(u, v)
            (matching.remove if present else matching.add)(u, v)
            assert nx.is_matching(graph, {tuple(sorted(pair)) for pair in matching.mate.items()})
            assert len(matching) == len(nx.max_weight_matching(graph))


@pytest.mark.parametrize("graphs", ["any", "bipartite", "forest", "growing-tree"])
@pytest.mark.parametrize("arrivals", ["edge", "vertex"])
def test_generated_instances_stay_in_their_class(graphs, arrivals):
    if (graphs, arrivals) == ("growing-tree", "vertex"):
        with pytest.raises(InputError, match="arrive by edges"):
            all_instances(graphs, 3, arrivals=arrivals)
        return
    options = {"arrivals": arrivals, "max_degree": 3}
    drawn = [random_instance(graphs, 60, seed, **options) for seed in range(5)]
    assert drawn[0].edges == random_instance(graphs, 60, 0, **options).edges != drawn[1].edges
    for instance in [*drawn, *all_instances(graphs, 4, merged=False, **options)]:
        guard = Guard(GraphClass(graphs=graphs, **options))
        assert sum(len(guard.admit(step)) for step in instance.steps(arrivals)) == len(instance)


def test_the_number_of_forest_sequences():
    sizes = [len(instance) for instance in all_instances("forest", 5, merged=False)]
    assert [sizes.count(n) for n in range(1, 6)] == [1, 3, 17, 141, 1569]


def test_merging_keeps_exactly_one_of_each_kind():
    def shape(instance):
        ends = {v for edge in instance.edges for v in edge[:2]}
        return tuple(sorted(tuple(t for t, edge in enumerate(instance.edges) if v in edge[:2]) for v in ends))

    merged = list(map(shape, all_instances("any", 5)))
    assert sorted(merged) == sorted(set(map(shape, all_instances("any", 5, merged=False))))


@pytest.mark.parametrize(
    "algorithm, text, message",
    [
        ("forest", "a b\n\nb c\n# soon\nc a\n", r"line 5: edge \(c, a\) closes an odd cycle"),
        ("growing-tree", "a b\nc d\n", "line 2: .* does not add one leaf"),
        ("bounded-degree", "a b\na c\na d\na e\n", "line 4: .* degree above 3"),
        ("half-half", "j a\nj b\nj c\n", "line 3: .* degree above 2"),
        ("water-level", "j a\nk a\nj b\n", "line 3: .* arrived earlier"),
        ("greedy", "a b\nb a\n", "line 2: .* second time"),
        ("greedy", "a b 2\n", "line 1: .* weights must be 1"),
        ("greedy", "a b\n- a b\n", "line 2: .* departs"),
    ],
)
def test_an_instance_outside_the_class_is_refused_at_its_line(algorithm, text, message):
    with pytest.raises(InputError, match="^g.txt, " + message):
        run(algorithm, write("g.txt", text), trace="t.jsonl")
    assert not Path("t.jsonl").exists()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "text, encoding",
    [
        ("é b 0.5 # first\n\nb c\n", "utf-8"),
        ("é\tb\t1/2\r\nb\tc\t\r\n", "utf-16"),
        ("Source,Target,Weight\r\né,b,.5\r\n,,\r\nb,c,1\r\n", "utf-8-sig"),
        ("My graph;;\nu;v;w\né;b;0,5\nb;c;1\n", "cp1252"),
        ('sep=;\n"e\u0301";"b";"0,5"\n"b";"c"\n', "utf-8"),
        ("é b 0,5\nb c 1,0\n", "utf-8"),
        ("Weight,Target,Remarks,Source\n0.5,b,first,é\n,c,,b\n", "utf-8"),
        ("Edges of my graph, in order\né b {'weight': 0.5}\nb c {}\n", "utf-8"),
    ],
)
def test_an_edge_list_as_people_save_it(text, encoding):
    assert read_instance(write("g.csv", text, encoding)).edges == [("é", "b", Fraction(1, 2)), ("b", "c", 1)]


@pytest.mark.parametrize(
    "text, message",
    [
        ("a b 1\nb c 1,000\n", "line 2: '1,000' is ambiguous"),
        ("a b\nc\n", "line 2: expected `u v`"),
        ("a b\nb c heavy\n", "line 2: 'heavy' is not a number"),
        ("Hard instance\n0 1\n1 2\n", "line 1: .* may be a title or an edge"),
        ("(a, b)\n(b, c)\n", "line 1: expected `u v`"),
        ("a,b,#DIV/0!\n", "line 1: #DIV/0! is a spreadsheet's error"),
        ("# nothing\n", "no edges"),
    ],
)
def test_an_unclear_edge_list_names_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        read_instance(write("g.txt", text))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "text, entries",
    [
        ("a b\nleft right\nc d #last\n", [("a", "b", 1), ("left", "right", 1), ("c", "d", 1)]),
        ("user,item\n1,2\n- 1,2\n", [("1", "2", 1), ("-", "1", "2")]),
        ("u v\nv w\n", [("u", "v", 1), ("v", "w", 1)]),
        ("a b\t2\n", [("a", "b", 2)]),
    ],
)
def test_headers_are_told_from_edges(text, entries):
    assert list(read_instance(write("g.txt", text))) == entries


def test_what_networkx_writes_is_read_with_its_weights():
    graph = nx.Graph([("a", "b", {"weight": 2, "colour": "red"}), ("b", "c", {"weight": 0.5})])
    nx.write_edgelist(graph, "g.txt")
    assert (
        read_instance("g.txt").edges == Instance(graph).edges == [("a", "b", 2), ("b", "c", Fraction(1, 2))]
    )


def test_a_written_edge_list_reads_back():
    instance = Instance([("a b", "c,d", "1/3"), ("<b>", "=1+1"), ("-", "a b", "c,d"), ('q"', "[red]")])
    assert list(read_instance(write("g.txt", edge_list_text(instance, "why")))) == list(instance)


def test_a_users_algorithm_without_duals_runs_and_is_attacked():
    write("mine.py", MINE)
    outcome = cli("run", "mine.py:Halves", write("g.txt", "b c\na b\nc d\n"), "--json", "--trace", "t.jsonl")
    assert {name: outcome.json[name] for name in ("value", "optimum", "ratio", "certified", "valid")} == {
        "value": "1", "optimum": "2", "ratio": "1/2", "certified": None, "valid": True,
    }  # fmt: skip
    assert boundlab.check_file("t.jsonl")
    attacked = cli(
        "attack", "mine.py:Halves", "--edges", 4, "--jobs", 2, "--limit", 10, "--samples", 200, "--json"
    )
    assert (attacked.status, attacked.json["exhaustive"], attacked.json["failures"]) == (0, False, 0)
    assert cli("attack", "mine.py:Halves", "-p", "ratio=3/5", "--edges", 3).status == 1


def test_a_crash_is_a_failed_run_that_names_its_line():
    write("mine.py", MINE)
    result = boundlab.attack("mine.py:Crashes", 4)
    assert (
        len(result.failing) == 3
        and "ZeroDivisionError" in result.problem
        and "mine.py, line 15" in result.problem
    )


def test_an_attack_tells_the_ends_of_an_edge_apart_unless_promised():
    result = boundlab.attack(Lopsided, 3)
    assert result.exhaustive and result.failing.edges == [("0", "1", 1), ("1", "2", 1)]


def test_a_failure_is_counted_once_and_not_again_in_its_extensions():
    class Overfills(Algorithm):
        def arrive(self, edge, run):
            run.match(edge, 2)

    assert boundlab.attack(Overfills, 6).failures == 1


def test_a_subclass_does_not_inherit_the_promise_of_symmetry():
    class Changed(Greedy):
        arrive = Lopsided.arrive

    assert boundlab.attack(Changed, 2).failures


def test_an_attack_finds_the_worst_ratio_of_a_sound_algorithm():
    result = boundlab.attack("greedy", 4)
    assert (result.worst_ratio, result.failures, result.exhaustive) == (Fraction(1, 2), 0, True)
    assert run("greedy", result.witness).ratio == Fraction(1, 2)


@pytest.mark.parametrize("effort", ["--limit 20000 --samples 600 --jobs 1", slow("")])
def test_an_attack_finds_the_gap_in_the_forest_algorithm_unaided(effort):
    found = cli(*f"attack forest -p repair=false --edges 12 --witness w.txt --json {effort}".split())
    assert found.status == 1 and found.json["failures"] and not found.json["exhaustive"]
    assert cli("run", "forest", "w.txt", "-p", "repair=false").status == 1
    assert cli("run", "forest", "w.txt").status == 0


def test_fitted_duals_prove_the_ratio_against_the_fractional_optimum():
    result = run("min-index", [(0, 1), (1, 2), (0, 2)], {"p": (1,)})
    assert (result.ratio, result.certified) == (1, Fraction(2, 3))


def test_a_sample_is_seeded_and_surrounds_the_exact_mean():
    instance = random_instance("forest", 12, 3)
    expected, estimate = (
        boundlab.distribution("forest", instance).expected,
        boundlab.sample("forest", instance),
    )
    assert (
        expected == run("forest", instance).value and estimate.interval[0] < expected < estimate.interval[1]
    )
    assert estimate == boundlab.sample("forest", instance) != boundlab.sample("forest", instance, seed=1)


def test_a_draw_that_breaks_the_matching_is_rejected():
    class Careless(Lopsided):
        def draw(self, change, world, coins):
            if coins.flip():
                world.match(change.edges[0])

    with pytest.raises(boundlab.Rejected, match="beside a matched edge"):
        boundlab.distribution(Careless, PATH)
