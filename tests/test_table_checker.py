import copy
import json
import random
from fractions import Fraction as F
from functools import cache

import pytest
from support import ROOT, cli, python, write

import boundlab
from boundlab import InputError, check_certificate, random_instance
from boundlab.check.table_format import read_table
from boundlab.tabular.document import completed
from boundlab.tabular.player import TablePlayer

pytestmark = pytest.mark.usefixtures("each_table_once")
TINY = F(1, 10**30)
ALGORITHMS = {
    "greedy": {},
    "growing-tree": {},
    "bounded-degree": {"d": 3},
    "half-half": {"cap": 2},
    "forest": {},
}


@cache
def _table(name):
    return boundlab.verify(name, ALGORITHMS[name]).certificate()


def table(name):
    return copy.deepcopy(_table(name))


def fault(document):
    result = check_certificate(document)
    return result.problems[0] if result.problems else ""


@pytest.mark.parametrize("name", ALGORITHMS)
def test_a_higher_ratio_or_a_missing_move_is_rejected(name):
    document = table(name)
    assert not fault(document)
    assert "not covered" in fault(document | {"ratio": document["ratio"] + F(1, 16)})
    assert "not closed" in fault(document | {"moves": document["moves"][:-1]})


@pytest.mark.parametrize(
    "name, change, complaint",
    [
        ("growing-tree", {"ratio": F(2, 3) + TINY}, "not covered"),
        ("growing-tree", {"arrivals": "edge"}, "illegally"),
        ("growing-tree", {"graphs": "forest"}, "not closed"),
        ("growing-tree", {"surplus": TINY}, "pays for"),
        ("growing-tree", {"surplus": -1}, "surplus"),
        ("forest", {"graphs": "bipartite"}, "surplus"),
        ("forest", {"surplus": F(1, 4) - TINY}, "pays for"),
        ("forest", {"surplus": F(1, 4) + TINY}, "pays for"),
        ("bounded-degree", {"max_degree": 4}, "not closed"),
        ("bounded-degree", {"max_degree": None}, "not closed"),
        ("half-half", {"online_degree": 3}, "not closed"),
    ],
)
def test_a_table_proves_no_more_than_its_class(name, change, complaint):
    assert complaint in fault(table(name) | change)


def test_a_state_cannot_escape_its_moves():
    for name, field, value in [("bounded-degree", "degree", 3), ("greedy", "online", True)]:
        document = table(name)
        document["states"][1][field] = value
        assert "leads to state 1" in fault(document)


def test_a_floor_that_a_later_move_breaks_is_rejected():
    document = table("growing-tree")
    for state in document["states"]:
        state["floor"] = state["dual"]
    assert "lower floor" in fault(document)


def test_a_message_needs_a_reaction_from_every_state_with_its_port():
    document = table("growing-tree")
    document["messages"][0]["reactions"].pop()
    assert "no reaction" in fault(document)


def test_an_edge_that_is_called_settled_needs_the_floors():
    document = table("growing-tree")
    for kind in document["kinds"]:
        kind["settled"] = True
    assert "not covered" in fault(document)


def test_an_edge_may_not_rise():
    document = table("growing-tree")
    whole = next(k for k, kind in enumerate(document["kinds"]) if kind["fraction"] == 1)
    next(own for own in document["messages"] if own["port"][0] != whole)["becomes"] = whole
    assert "illegally" in fault(document)


def test_a_tree_may_not_pass_for_a_new_vertex():
    document = table("greedy")
    move = next(own for own in document["moves"] if own["to"][1] == 2)
    move["to"][1] = 0
    assert "no edge" in fault(document)


def test_rounding_is_promised_only_where_it_is_lossless():
    assert "loses nothing" in check_certificate(table("forest")).statement
    assert "loses nothing" not in check_certificate(table("greedy")).statement
    # Between two ends with load 4/7, the fraction 2/7 is more than the chance that both are free.
    on_forests = check_certificate(table("bounded-degree") | {"graphs": "forest"})
    assert on_forests and "loses nothing" not in on_forests.statement


@pytest.mark.parametrize(
    "change",
    [
        {"version": 2},
        {"states": []},
        {"arrivals": "recourse"},
        {"arrivals": "vertex"},
        {"max_degree": 0},
        {"max_degre": 3},
        {"moves": [{"from": [0, 0], "edges": [0], "to": [1, -1]}]},
        {"moves": [{"from": [0, 0], "edges": [9], "to": [1, 1]}]},
        {"moves": [{"from": [0, 0], "edges": [0], "to": [1]}]},
        {"moves": [{"from": [0, 0], "edges": [0], "to": [1, 1]}] * 2},
        {"moves": [{"from": [0, 0], "edges": [0], "to": [1, 1], "sends": [[0, 0, 0]]}]},
    ],
)
def test_a_malformed_table_is_refused(change):
    document = {name: part for name, part in table("greedy").items() if name != "max_degree"}
    with pytest.raises(InputError):
        check_certificate(document | change)


def test_a_bad_number_is_named_with_its_field():
    with pytest.raises(InputError, match="in the field 'ratio', '1/0' divides by zero"):
        check_certificate(table("greedy") | {"ratio": "1/0"})
    with pytest.raises(InputError, match="in the field 'fraction', 'half' is not a number"):
        check_certificate(table("greedy") | {"kinds": [{"fraction": "half"}]})


def mutated(document, pick):
    """One number of a state or a kind is moved, or one entry points elsewhere. The invariants are redone."""
    part = pick(["states", "kinds", "moves", "moves", "messages" if document["messages"] else "moves"])
    entry, states = pick(document[part]), range(1, len(document["states"]))
    if part == "states":
        entry["dual"] += pick([-1, 1]) * F(1, pick([3, 7, 12]))
    elif part == "kinds":
        entry.update(pick([{"tracked": not entry["tracked"]}, {"fraction": entry["fraction"] + F(1, 7)}]))
    elif part == "messages":
        pick(entry["reactions"])[2] = pick(states)
    else:
        entry["to"][pick([0, -1])] = pick(states)
    return completed(document | {"ratio": document["ratio"] * pick([1, F(3, 4), F(1, 2)])})


@pytest.mark.parametrize("name", ["greedy", "growing-tree", "bounded-degree", "half-half"])
def test_a_changed_table_that_is_accepted_passes_the_run_checker(name):
    pick, verdicts = random.Random(0).choice, set()
    for _ in range(150):
        verdicts.add(valid := bool(check_certificate(document := mutated(table(name), pick))))
        kind = {key: document[key] for key in ("arrivals", "max_degree", "online_degree")}
        for seed in range(3 if valid else 0):
            instance = random_instance(document["graphs"], 40, seed, **kind)
            assert boundlab.run(TablePlayer(read_table(document)), instance).valid
    assert verdicts == {True, False}


def test_a_file_is_checked_with_nothing_installed_and_a_forged_one_fails_when_played():
    assert cli("verify", "growing-tree", "--cert", "table.json.gz").status == 0
    assert python("-S", "-m", "boundlab.check", "table.json.gz", env={"PYTHONPATH": str(ROOT)}).status == 0
    assert cli("check", "table.json.gz", "--model", "fibonacci").status == 2
    forged = json.loads(boundlab.verify("growing-tree").text()) | {"ratio": "3/4"}
    path = write("forged.json", json.dumps(forged))
    assert [cli(*words).status for words in (["check", path], ["verify", path], ["run", path, "random"])] == [
        1
    ] * 3
    assert cli("run", write("cut.json", json.dumps(forged)[:-9]), "random").status == 2
