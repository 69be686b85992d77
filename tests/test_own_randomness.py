"""One run of an algorithm with randomness of its own never passes for all of its runs."""

import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest
from support import cli, write

import boundlab
from boundlab import InputError

TRIANGLE = "a 1\na 2\na 3\nb 2\nb 3\nc 3\n"
RANKING = """
import os, random, secrets, uuid
import numpy as np
from random import random as uniform
from boundlab import Algorithm

shared = np.random.default_rng()

class Ranking(Algorithm):
    arrivals, graphs, dual_at = "vertex", "bipartite", None

    def __init__(self):
        self.rank, self.own = {{}}, {own}

    def arrive(self, edges, run):
        for edge in edges:
            self.rank.setdefault(edge.v, {rank})
        if free := [edge for edge in edges if run.load(edge.v) == 0]:
            run.match(min(free, key=lambda edge: self.rank[edge.v]), 1)
"""
SOURCES = [
    ("None", "random.random()"),
    ("None", "uniform()"),
    ("None", "np.random.rand()"),
    ("None", "shared.random()"),
    ("None", "secrets.randbits(30)"),
    ("None", "os.urandom(4)"),
    ("None", "uuid.uuid4()"),
    ("None", "np.random.default_rng().random()"),
    ("random.Random()", "self.own.random()"),
    ("random.SystemRandom()", "self.own.random()"),
    ("np.random.RandomState()", "self.own.rand()"),
    ("random.Random().sample(range(99), 99)", "self.own[len(self.rank)]"),
    # No number of repeats would show these.
    ("None", "random.random() < 1e-12"),
    ("None", "np.random.rand() < 1e-12"),
    ("np.random.default_rng()", "self.own.random() < 1e-12"),
]
RUN = "run", "mine.py:Ranking", "triangle.txt"


def prepare(own, rank, more=""):
    write("triangle.txt", TRIANGLE)
    write("mine.py", RANKING.format(own=own, rank=rank) + more)


@pytest.mark.parametrize("own, rank", SOURCES)
@pytest.mark.parametrize(
    "command", [(*RUN, "--samples", 2000), (*RUN, "--distribution"), ("attack", RUN[1], "--edges", 5)]
)
def test_randomness_outside_draw_is_refused(own, rank, command):
    prepare(own, rank)
    outcome = cli(*command)
    assert outcome.status == 2 and "Ranking uses randomness of its own" in outcome.err


def test_a_single_run_may_be_random():
    prepare("None", "random.random()")
    assert cli(*RUN, "--json").json["value"] in ("2", "3")


def test_a_fixed_seed_can_be_attacked_but_not_sampled():
    prepare("random.Random(1)", "self.own.random()")
    assert boundlab.attack(RUN[1], 3).worst_ratio == Fraction(1, 2)
    with pytest.raises(InputError, match="draws from its attribute 'own'"):
        boundlab.sample(*RUN[1:])


DRAW = """
    def draw(self, change, world, coins):
        if free := [edge for edge in change.edges if world.is_free(edge.v)]:
            world.match(random.choice(free))
"""


def test_randomness_within_draw_can_be_sampled_but_not_enumerated():
    prepare("None", "0", DRAW)
    assert 2 < boundlab.sample(*RUN[1:], samples=500).mean < 3
    with pytest.raises(InputError, match="randomness of its own"):
        boundlab.distribution(*RUN[1:])


def test_a_deterministic_algorithm_is_not_blamed_for_another_thread():
    elsewhere, draws = ThreadPoolExecutor(1), iter(random.random, None)

    class Busy(boundlab.Algorithm):
        dual_at = None

        def arrive(self, edge, run):
            elsewhere.submit(next, draws).result()
            run.match(edge, 1)

    before = random.getstate()
    with elsewhere:
        assert boundlab.distribution(Busy, [("a", "b")]).expected == 1
    assert random.getstate() != before


def test_numpy_may_be_used_for_other_things():
    prepare("None", "np.float64(len(self.rank))")
    assert boundlab.distribution(*RUN[1:]).expected == 3
