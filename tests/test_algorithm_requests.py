"""What `run`, `attack` and `verify` say to a request that is unusual, or that they cannot serve."""

import inspect
from fractions import Fraction

import pytest
from support import cli, write

import boundlab
from boundlab import InputError, Rejected
from boundlab.adversaries.classes import MAX_HISTORIES
from boundlab.cli import adversaries, runs, verifications
from boundlab.tabular.verify import MAX_MOVES


def test_min_index_on_paths_is_verified_by_name():
    assert boundlab.verify("min-index-on-paths").ratio == Fraction(2, 3)


def test_a_designed_table_is_verified_as_a_table():
    designed = boundlab.design("growing-tree", 3, "free-disposal")
    again = boundlab.verify(designed)
    assert again.proved and again.statement == designed.statement
    with pytest.raises(InputError, match="states its own class"):
        boundlab.verify(designed, max_degree=0)


def test_a_table_takes_no_parameters():
    boundlab.verify("greedy").save("table.json")
    with pytest.raises(InputError, match="table.json is already built"):
        boundlab.attack("table.json", 2, {"k": 1})


def test_what_is_no_algorithm_is_called_by_its_name():
    with pytest.raises(InputError, match="mine.py:X is not a subclass"):
        boundlab.run(f"{write('mine.py', 'X = 3')}:X", [(0, 1)])


@pytest.mark.parametrize("randomized", [boundlab.distribution, boundlab.sample])
def test_a_draw_that_crashes_is_rejected_with_its_line(randomized):
    class Crashing(boundlab.Algorithm):
        def arrive(self, edge, run):
            pass

        def draw(self, change, world, coins):
            raise KeyError("coin")

    with pytest.raises(Rejected, match=r"stopped with KeyError: 'coin' \(.*, line \d+\)"):
        randomized(Crashing, [(0, 1)])


@pytest.mark.parametrize(
    "options, message",
    [({"max_degree": 0}, "at least 1"), ({"weights": [1, 2]}, "unweighted")],
)
def test_attack_refuses_what_it_would_not_do(options, message):
    with pytest.raises(InputError, match=message):
        boundlab.attack("bounded-degree", 3, **options)


def test_attack_claims_no_random_sequences_where_it_drew_none():
    assert "random" not in cli("attack", "greedy", "--edges", "9", "--limit", "0", "--samples", "0").out


def test_no_growing_tree_is_drawn_by_vertices():
    with pytest.raises(InputError, match="arrive by edges"):
        boundlab.random_instance("growing-tree", arrivals="vertex")


def test_the_commands_have_the_defaults_of_the_code_behind_them():
    def default(function, name):
        return inspect.signature(function).parameters[name].default

    assert default(verifications.verify, "limit") == default(boundlab.verify, "limit") == MAX_MOVES
    assert default(adversaries.adversary, "max_histories") == MAX_HISTORIES
    assert all(default(runs.attack, name) == default(boundlab.attack, name) for name in ("limit", "samples"))
