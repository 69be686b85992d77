"""The designer: the values of its games, its honesty, and its tables in play."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from support import cli

import boundlab
from boundlab.api.designs import design
from boundlab.solvers.control import Control
from boundlab.tabular.games.backtracking import search
from boundlab.tabular.games.game import Game

DISPOSAL = "free-disposal"
TREE = [("a", "b"), ("b", "c"), ("a", "d"), ("c", "e"), ("b", "f"), ("e", "g"), ("c", "h")]
FOREST = [("a", "b"), ("c", "d"), ("b", "c"), ("e", "f"), ("f", "g"), ("d", "g"), ("a", "h"), ("c", "i")]


@pytest.mark.parametrize(
    ("graphs", "grid", "arrivals", "degree", "ratio"),
    [
        ("growing-tree", 16, "edge", None, "9/16"),
        ("growing-tree", 23, "edge", None, "13/23"),
        ("growing-tree", 100, "edge", None, "57/100"),
        ("growing-tree", 12, DISPOSAL, None, "2/3"),
        ("forest", 16, "edge", None, "9/16"),
        ("any", 20, "edge", 4, "11/20"),
        ("bipartite", 17, "edge", 3, "10/17"),
        ("any", 6, DISPOSAL, 2, "2/3"),
        ("any", 5, "edge", 1, "1"),
        ("any", 7, "edge", None, "1/2"),
        ("forest", 9, "edge", 50, "5/9"),
    ],
)
def test_the_value_of_a_game(graphs, grid, arrivals, degree, ratio):
    found = design(graphs, grid, arrivals, max_degree=degree)
    assert found.proved and found.ratio == Fraction(ratio)
    assert found.lossless == (graphs in ("forest", "growing-tree"))
    assert found.rule[-1].startswith("This is the best")
    table = found.algorithm()
    assert (table.graphs, table.arrivals, table.max_degree) == (graphs, arrivals, degree)


def is_closed(grid, cover, surplus, least):
    """The forest game without disposal, written out plainly. A state is (has an edge, load, dual)."""
    states = [(0, 0, 0), *((1, load, dual) for load, dual in enumerate(least))]
    return all(
        (s and t and y + z >= cover)
        or any(
            max(cover, max(y, least[k + x]) + max(z, least[m + x])) <= y + z + x + surplus * (s + t - 1)
            for x in range((grid - k) * (grid - m) // grid + 1)
        )
        for (s, k, y), (t, m, z) in product(states, states)
    )


def rising(length, low, high):
    if not length:
        yield ()
    for first in range(low, high + 1) if length else ():
        yield from ((first, *rest) for rest in rising(length - 1, first, high))


def test_the_search_agrees_with_trying_every_set():
    outcomes = set()
    for (grid, cover), surplus in product([(4, 2), (6, 3), (7, 4), (9, 4), (9, 5)], range(4)):
        steps = search(Game(grid, cover, "forest", False, None, surplus), 0, Control())
        found = next((least for least in steps if least is not None), None)
        exists = any(is_closed(grid, cover, surplus, least) for least in rising(grid + 1, 0, cover))
        assert (found is not None) == exists
        assert found is None or is_closed(grid, cover, surplus, np.ravel(found[1]).tolist())
        outcomes.add(exists)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    ("graphs", "grid", "arrivals", "edges"),
    [
        ("growing-tree", 16, "edge", TREE),
        ("growing-tree", 3, DISPOSAL, TREE),
        ("forest", 16, "edge", FOREST),
        ("forest", 22, DISPOSAL, FOREST),
    ],
)
def test_a_designed_table_is_played_and_rounded(graphs, grid, arrivals, edges):
    found = design(graphs, grid, arrivals)
    attack = boundlab.attack(found.algorithm(), 4, jobs=1)
    assert attack.failing is None and attack.worst_ratio >= found.ratio
    run, rounded = boundlab.run(found.algorithm(), edges), boundlab.distribution(found.algorithm(), edges)
    assert run.ratio >= found.ratio and len(rounded.matchings) > 1
    assert [rounded.chance(e) for e in run.state.edges] == list(map(run.state.fraction, run.state.edges))


def test_running_out_of_time_leaves_a_table_and_says_so():
    found = design("any", 119, DISPOSAL, time_limit=0.05)
    assert found.proved and found.ratio == Fraction(1, 2)
    assert found.rule[-1].startswith("This is only the best found")


def test_a_table_that_is_too_large_gives_way_to_a_smaller_one(monkeypatch):
    monkeypatch.setattr("boundlab.tabular.games.strategy.MAX_OPEN_STATES", 5)
    found = design("forest", 16)
    assert found.ratio == Fraction(1, 2) and "reached 9/16, unchecked" in found.rule[-1]


def test_a_large_table_is_described_by_its_thresholds():
    rule = design("any", 20, max_degree=4).rule
    assert [line.split(":")[0] for line in rule if line[0] == " "] == [f"  degree {k}" for k in (1, 2, 3, 4)]


def test_the_command_writes_a_table_that_passes_check():
    outcome = cli("design", "--graphs", "growing-tree", "--grid", 16, "--cert", "table.json.gz", "--json")
    assert outcome.status == 0 and (outcome.json["proved"], outcome.json["ratio"]) == (True, "9/16")
    assert boundlab.check_file("table.json.gz").statement == outcome.json["statement"]


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ("--graphs forests --grid 9", "forest"),
        ("--graphs forest --grid 0", "from 1 to the limit of 120"),
        ("--graphs forest --grid 121", "limit of 120"),
        ("--graphs growing-tree --grid 301", "limit of 300"),
        ("--graphs forest --grid 9 --arrivals vertex", "edge or free-disposal"),
        ("--graphs forest --grid 9 --max-degree 0", "degree"),
        ("--graphs forest --grid 9 --time-limit 0", "positive"),
    ],
)
def test_bad_input_is_refused(options, complaint):
    outcome = cli("design", *options.split(), "--json")
    assert outcome.status == 2 and outcome.json["proved"] is False and complaint in outcome.err
