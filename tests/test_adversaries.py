import copy
import itertools
import json
import random
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest
from support import cli, write

import boundlab
from boundlab import adversary, adversary_for_class, check_certificate, random_instance

PATH = [("b", "c"), ("a", "b"), ("c", "d")]


def growing_path(rounds):
    edges = [("l1", "r1")] + [(f"{s}{i - 1}", f"{s}{i}") for i in range(2, rounds + 1) for s in "lr"]
    return edges + [(f"{s}{i}", f"leaf-{s}{i}") for i in range(1, rounds - 1) for s in "lr"]


def caterpillars(n):
    for choices in itertools.product("ab", repeat=n - 1):
        parents = itertools.accumulate(choices, initial="root")
        yield [(parent, parent + child) for parent in parents for child in "ab"]


def weighted_caterpillar(n, weight):
    return [edge for i in range(n) for edge in ((i, f"v{i}", weight(i)), (i, i + 1, weight(i + 1)))]


def test_the_smallest_adversaries():
    assert adversary([PATH]).value == Fraction(2, 3)
    assert adversary([PATH], "free-disposal").value == 1
    assert adversary([[(1, "a"), (1, "b"), (2, "a")]], "vertex").value == Fraction(3, 4)


@pytest.mark.parametrize("m", range(4, 11))
def test_the_growing_path_gives_the_fibonacci_bound(m):
    assert adversary(map(growing_path, range(1, m + 1))).value == boundlab.solve("fibonacci", {"m": m}).value


@pytest.mark.parametrize("n, value", [(4, "23/32"), (5, "57/80")])
def test_the_caterpillar_on_either_child(n, value):
    assert adversary(caterpillars(n), "free-disposal").value == Fraction(value)


@pytest.mark.parametrize(
    "graphs, edges, arrivals, degree, value",
    [
        ("any", 5, "edge", None, "2/3"),
        ("growing-tree", 6, "edge", 3, "2/3"),
        ("growing-tree", 6, "free-disposal", None, "3/4"),
        ("any", 4, "vertex", None, "3/4"),
    ],
)
def test_a_whole_class(graphs, edges, arrivals, degree, value):
    bound = adversary_for_class(graphs, edges, arrivals, max_degree=degree)
    assert (bound.value, bound.exhaustive) == (Fraction(value), True)


def test_ordinal_algorithms_share_their_decisions():
    def value(n, ordinal=True):
        pair = [weighted_caterpillar(n, w) for w in (lambda i: 1 + Fraction(i, 1000), lambda i: 1000**i)]
        return adversary(pair, "free-disposal", ordinal=ordinal).value

    assert value(2) == Fraction(1999999, 2998999) < value(2, ordinal=False)
    assert round(value(20), 7) == Fraction("0.5131816")


def test_the_extracted_sequences_give_the_bound_by_themselves():
    options = "--graphs growing-tree --edges 7 --max-degree 3 --out found --cert c.json --json"
    outcome = cli("adversary", *options.split())
    assert outcome.json["value"] == "5/8" and "histories" in outcome.err
    assert sum(Fraction(entry["weight"]) for entry in outcome.json["sequences"]) == 1
    assert cli("adversary", *Path("found").iterdir(), "--json").json["value"] == "5/8"
    assert "ratio above 5/8" in cli("check", "c.json").out


def test_a_class_that_is_too_large_is_refused_with_advice():
    outcome = cli("adversary", "--graphs", "any", "--edges", 30)
    assert outcome.status == 2 and "--search" in outcome.err


def test_a_search_returns_a_certified_bound():
    bound = adversary_for_class("growing-tree", 20, max_degree=3, search=0.3, jobs=1)
    assert Fraction(59, 100) < bound.value <= Fraction(2, 3) and not bound.exhaustive
    assert check_certificate(bound.certificate())


@pytest.mark.parametrize("arrivals", ["edge", "free-disposal", "vertex"])
@pytest.mark.parametrize("seed", range(5))
def test_names_ends_and_order_never_change_the_value(arrivals, seed):
    generator = random.Random(seed)
    sequences = [
        random_instance("any", 6, 9 * seed + k, arrivals=arrivals, max_weight=2).edges for k in range(9)
    ]

    def disguised(edges):
        names = sorted({v for edge in edges for v in edge[:2]})
        new = dict(zip(names, generator.sample(names, len(names))))
        if arrivals != "vertex":
            return [(*generator.sample([new[u], new[v]], 2), w) for u, v, w in edges]
        groups = [list(group) for _, group in itertools.groupby(edges, lambda edge: edge.u)]
        return [(new[u], new[v], w) for group in groups for u, v, w in generator.sample(group, len(group))]

    assert adversary(sequences, arrivals).value == adversary(map(disguised, sequences[::-1]), arrivals).value


def forge(bound, change):
    bound.save("c.json")
    document = json.loads(Path("c.json").read_text())
    assert check_certificate(copy.deepcopy(document))
    change(document["adversary"], [sequence["steps"] for sequence in document["adversary"]["sequences"]])
    return check_certificate(document)


@pytest.mark.parametrize(
    "change, cause",
    [
        (lambda part, s: s[0][2].update(matching=[0, 1]), "not a matching"),
        (lambda part, s: s[0][2].update(matching=[1, 7]), "not a matching"),
        (lambda part, s: s[0][2].update(matching=[1, 1]), "not a matching"),
        (lambda part, s: s[0][2].update(matching=[1]), "another LP"),
        (lambda part, s: s[0][2].update(edges=[["a", "d", "1"]]), "not a matching"),
        (lambda part, s: s[0][2].update(edges=[["c", "b", "1"]]), "repeated edge"),
        (lambda part, s: s[1][2].update(history=s[0][2]["history"]), "renaming"),
        (lambda part, s: s[1][1].update(renaming={}), "renaming"),
        (lambda part, s: s[0][1].update(symmetries=[{"a": "c", "c": "a"}]), "renaming"),
        (lambda part, s: part.update(arrivals="free-disposal"), "another LP"),
        (lambda part, s: part["sequences"].pop(), "another LP"),
    ],
)
def test_a_forged_witness_is_rejected(change, cause):
    bound = adversary([PATH, [(1, 2), (2, 3), (2, 4)]])
    assert cause in forge(bound, change).problems[0]


def test_a_bound_on_ordinal_algorithms_does_not_pass_for_all_algorithms():
    bound = adversary([[(0, 1, 1), (1, 2, 2)], [(0, 1, 1), (1, 2, 9)]], ordinal=True)
    assert "renaming" in forge(bound, lambda part, s: part.update(ordinal=False)).problems[0]


def test_a_symmetry_must_respect_the_weights():
    bound = adversary([[(1, "a"), (1, "b"), (2, "a")]], "vertex")
    assert "renaming" in forge(bound, lambda part, s: s[0][0]["edges"][1].__setitem__(2, "2")).problems[0]


def sentence(sequences, *arguments, **options):
    return check_certificate(adversary(sequences, *arguments, **options).certificate()).statement


def edges_of(text):
    return [tuple(pair) for pair in text.split()]


@pytest.mark.parametrize(
    "sequences, graphs",
    [
        (["ab"], "growing trees of maximum degree 1 with at most 1 edge,"),
        (["bc ab cd", "ab ac ad"], "growing trees of maximum degree 3 with at most 3 edges"),
        (["ab cd bc"], "forests of maximum degree 2"),
        (["ab cd bc da"], "bipartite graphs of maximum degree 2"),
        (["ab cd ac db"], "bipartite graphs of maximum degree 2"),
        (["ab cd ac de eb", "ab"], "general graphs of maximum degree 2 with at most 5 edges"),
        (["ab", "ab bc ca xy"], "general graphs"),
    ],
)
def test_the_sentence_names_the_prefixes_and_the_graphs(sequences, graphs):
    found = sentence(map(edges_of, sequences))
    assert "on every prefix" in found and graphs in found and found.endswith("unweighted")


@pytest.mark.parametrize("seed", range(20))
def test_the_class_and_the_degree_agree_with_networkx(seed):
    generator = random.Random(seed)
    edges = generator.sample(list(itertools.combinations(range(6), 2)), generator.randint(2, 6))
    graph = nx.Graph(edges)
    classes = {
        "growing trees": all(nx.is_tree(nx.Graph(edges[: k + 1])) for k in range(len(edges))),
        "forests": nx.is_forest(graph),
        "bipartite graphs": nx.is_bipartite(graph),
        "general graphs": True,
    }
    degree = max(d for _, d in graph.degree)
    assert f"{next(filter(classes.get, classes))} of maximum degree {degree} " in sentence([edges])


def test_the_sentence_names_the_weights_and_the_online_degree():
    assert sentence([[(0, 1, "1/2"), (1, 2, 9)]]).endswith("have weights in {1/2, 9}")
    assert "5 different weights, from 1 to 5" in sentence([[(0, k, k) for k in range(1, 6)]])
    assert "ordinal algorithm in the free-disposal" in sentence([PATH], "free-disposal", ordinal=True)
    assert "degree 3 (2 at an online vertex)" in sentence([edges_of("1a 1b 2a 3a")], "vertex")


def test_a_forged_label_does_not_change_the_sentence():
    edges = [("a", "b", 1), ("b", "c", 3), ("c", "a", 1)]
    labels = {"graphs": "forest", "max_degree": 1, "weights": ["1"]}
    found = forge(adversary([edges]), lambda part, s: part.update(labels)).statement
    assert found == sentence([edges]) and "general graphs of maximum degree 2" in found


def test_an_adversary_without_edges_is_refused():
    lp = boundlab.LP()
    lp.maximize(lp.variable("c", upper=1))
    part = {"arrivals": "edge", "sequences": [{"steps": []}]}
    with pytest.raises(boundlab.InputError, match="no edge arrives"):
        check_certificate(boundlab.solve(lp).certificate() | {"adversary": part})


def test_the_min_index_rows_are_counted_from_the_run():
    rows = boundlab.min_index_lp([PATH[:1], PATH]).rows
    assert [row.terms for row in rows.values()][:2] == [{"c": 1, "p_1": -1}, {"c": 2, "p_1": -1, "p_2": -2}]
    assert cli("adversary", write("g.txt", "b c\na b\nc d\n"), "--min-index", "--json").json["value"] == "2/3"
