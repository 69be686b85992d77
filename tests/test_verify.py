import itertools
import random
from collections import Counter, defaultdict
from contextlib import suppress
from fractions import Fraction as F

import pytest
from support import cli, slow

import boundlab
from boundlab import Algorithm, InputError, random_instance, verify
from boundlab.online.algorithm import Greedy
from boundlab.papers.edge_arrival.algorithms import BoundedDegree
from boundlab.papers.free_disposal.algorithms import GrowingTree, assign
from boundlab.tabular.samples import THOROUGH_RUNS


@pytest.mark.parametrize("d", [1, 2, 3, 4, 5])
def test_bounded_degree_is_proved_for_each_degree(d, each_table_once):
    found = cli("verify", "bounded-degree", "-p", f"d={d}", "--json").json
    assert (found["proved"], F(found["ratio"])) == (True, F(2 ** (d - 1), 2**d - 1))


def test_the_repaired_forest_algorithm_is_proved_and_its_table_plays_like_it(each_table_once):
    result = verify("forest")
    assert (result.proved, result.ratio, result.lossless) == (True, F(5, 8), True)
    result.save("forest.json")
    for seed in range(1000, 1006):
        instance = random_instance("forest", 12 if seed % 2 else 200, seed)
        code, table = (boundlab.run(each, instance) for each in ("forest", result))
        assert table.valid and all(
            table.state.fraction(e) == code.state.fraction(e) for e in code.state.edges
        )
        if seed % 2:
            drawn = boundlab.distribution("forest.json", instance)
            assert all(drawn.chance(edge) == table.state.fraction(edge) for edge in table.state.edges)


def test_the_printed_forest_algorithm_fails_with_an_instance_that_replays():
    outcome = cli(
        "verify", "forest", "-p", "repair=false", "--witness", "w.txt", "--cert", "c.json", "--json"
    )
    assert (outcome.status, outcome.json["proved"], outcome.json["ratio"]) == (1, False, None)
    assert "overfull" in cli("run", "forest", "w.txt", "-p", "repair=false").out
    assert cli("run", "forest", "w.txt").status == 0 and cli("check", "c.json").status == 2


def test_a_fault_that_random_runs_miss_gets_an_instance_from_the_states():
    class Deep(BoundedDegree):
        def arrive(self, edge, run):
            rare = run.load(edge.u) * self.units == 30 and run.load(edge.v) * self.units == 29
            super().arrive(edge, run)
            if rare:
                run.match(edge, 1)

    result = verify(Deep(5))
    assert not result.proved and not boundlab.run(Deep(5), result.failing).valid


CALLS = [0]
TICKS = itertools.count()


def late(condition):
    """Greedy, until the condition says that it is time to overfill a vertex."""

    class Late(Greedy):
        calls = 0

        def __init__(self):
            self.count, self.seen, self.depth = 0, set(), defaultdict(int)

        arrive = lambda self, edge, run: (  # noqa: E731
            run.match(edge, 2) if condition(self, edge, run) else Greedy.arrive(self, edge, run)
        )

    return Late


def by_attribute(limit):
    def condition(self, edge, run):
        self.count += 1
        return self.count > limit

    return condition


def by_class(self, edge, run):
    type(self).calls += 1
    return self.calls > 10**9


def by_global(self, edge, run):
    CALLS[0] += 1
    return CALLS[0] > 10**9


def by_set(self, edge, run):
    self.seen.add(edge)
    return len(self.seen) > 10**6


def behind_a_bare_except(self, edge, run):
    with suppress(BaseException):
        return len(run.edges) > 10**6


def in_a_rare_state(self, edge, run):
    self.count += (
        not run.load(edge.u) and not run.load(edge.v) and run.degree(edge.u) > 5 < run.degree(edge.v)
    )
    return self.count > 10**6


def by_a_shared_label(self, edge, run):
    self.depth[edge.v] = self.depth.setdefault(edge.u, [])


def by_depth(self, edge, run):
    self.depth[edge.v] = self.depth[edge.u] + 1
    return self.depth[edge.v] > 10**6


@pytest.mark.parametrize(
    "condition, reason",
    [
        (by_attribute(50), "run fails at step 51"),
        (by_attribute(10**6), "attribute 'count'"),
        (by_class, "'calls'"),
        (by_global, "'CALLS'"),
        (lambda self, edge, run: next(TICKS) > 10**9, "'TICKS'"),
        (by_set, "counts it"),
        (by_depth, "do not close"),
        (lambda self, edge, run: len(run.edges) > 10**6, "run.edges"),
        (lambda self, edge, run: run.value > 10**6, "run.value"),
        (lambda self, edge, run: run.degree(edge.u) > 50, "run fails"),
        (lambda self, edge, run: run.degree(edge.u) > 10**6, "degrees beyond"),
        (lambda self, edge, run: len(run.edges_at(edge.u)) > 50, "run fails"),
        (lambda self, edge, run: int(edge.u) > 1000, "run fails"),
        (lambda self, edge, run: int(edge.u) > 10**9, "names of vertices"),
        (lambda self, edge, run: edge.v == "hub", "names of vertices"),
        (lambda self, edge, run: len(run.edges_at(edge.v)) == 1000, "counts all the edges"),
        (
            lambda self, edge, run: all(sum(1 for _ in run.edges_at(v)) > 1000 for v in edge[:2]),
            "cannot keep",
        ),
        (lambda self, edge, run, step=itertools.count().__next__: step() > 10**9, "default argument"),  # noqa: B008
        (by_a_shared_label, "several vertices"),
        (lambda self, edge, run, calls=[]: calls.append(1) or len(calls) > 10**9, "default argument"),
        (lambda self, edge, run: random.random() < 1e-12, "random module"),
        (behind_a_bare_except, "run.edges"),
        (in_a_rare_state, "attribute 'count'"),
    ],
)
def test_a_class_that_misbehaves_late_is_never_proved(condition, reason, monkeypatch):
    monkeypatch.setattr("boundlab.tabular.samples.THOROUGH_RUNS", 2)
    result = verify(late(condition), limit=5000)
    assert not result.proved and reason in result.statement


def test_the_same_class_is_proved_if_it_never_misbehaves():
    assert verify(late(lambda *arguments: False)).proved


class WithAllEdges(GrowingTree):
    def arrive(self, edge, run):
        for other in run.edges_at(edge.parent):
            if run.fraction(other) >= F(2, 3):
                assign(other, F(1, 3), other.parent, run)
        assign(edge, 1 - sum(map(run.fraction, run.edges_at(edge.parent))), edge.parent, run)


class ByCounts(Algorithm):
    max_degree, ratio = 2, F(2, 3)

    def __init__(self):
        self.thirds, self.past = Counter(), defaultdict(list)

    def arrive(self, edge, run):
        thirds = min(2, 3 - self.thirds[edge.u], 3 - self.thirds[edge.v])
        run.match(edge, F(thirds, 3))
        for end in edge[:2]:
            self.thirds.update([end] * thirds)
            self.past[end].append(thirds)
            run.add_dual(end, F(2 - run.degree(end), 3))


@pytest.mark.parametrize("runs", [2, slow(THOROUGH_RUNS)])
@pytest.mark.parametrize("algorithm", [WithAllEdges, ByCounts])
def test_other_styles_of_code_are_proved(algorithm, runs, monkeypatch):
    monkeypatch.setattr("boundlab.tabular.samples.THOROUGH_RUNS", runs)
    assert verify(algorithm).proved


def test_states_that_do_not_close_are_not_proved_and_say_so():
    result = verify("water-level", {"cap": 0}, limit=5000)
    assert not result.proved and result.failing is None and "do not close" in result.statement


@pytest.mark.parametrize(
    "name, reason", [("min-index", "end"), ("ordinal", "weights"), ("two-choice", "online degree")]
)
def test_what_a_table_cannot_hold_is_named(name, reason):
    outcome = cli("verify", name)
    assert outcome.status == 1 and outcome.out.startswith("not proved") and reason in outcome.out


def test_a_class_can_be_narrowed_but_not_widened():
    assert "online degree at most 3" in verify("perfect-correlation", online_degree=3).statement
    with pytest.raises(InputError, match="only the class"):
        verify("growing-tree", graphs="any")
