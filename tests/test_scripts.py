"""Users' scripts as they write them: their floats, their arguments, and their way to the workers."""

import random
from fractions import Fraction
from pathlib import Path

import numpy
import pulp
import pytest
from support import cli, python, write

import boundlab
from boundlab import exact

PULP_4 = not pulp.__version__.startswith("3")
BUILD = """
import pulp
{}
def build(k):
    problem = pulp.LpProblem("mine", pulp.LpMaximize)
    x = problem.add_variable("x", 0)
    problem += x + {}
    problem += {}
    return problem
"""
CACHED = """
from functools import cache, lru_cache
from boundlab import Algorithm

@cache
def room(load):
    return 1 - load

@lru_cache(maxsize=8)
def power(n):
    return 2 * power(n - 1) if n else 1

class Fill(Algorithm):
    def arrive(self, edge, run):
        from sibling import least
        run.match(edge, least(room(run.load(edge.u)), room(run.load(edge.v))) * power(2) / 4)
"""


def test_a_float_that_holds_a_short_binary_fraction_is_that_fraction():
    write("a.py", BUILD.format("", 0, "x <= 0.5**k * (15 / 16) ** (k - 1)"))
    assert cli("solve", "a.py:build", "-p", "k=5", "--json").json["value"] == "50625/2097152"
    assert all(exact(0.5**k) == Fraction(1, 2**k) and exact(3.0 * 2**k) == 3 * 2**k for k in range(300))
    assert exact(numpy.float64(-(0.75**20))) == -(Fraction(3, 4) ** 20)
    assert exact(numpy.float32(2**-20)) == Fraction(1, 2**20)


def test_a_typed_decimal_is_still_that_decimal():
    generator = random.Random(0)
    texts = [
        f"{generator.randrange(10**digits)}e-{generator.randrange(20)}"
        for digits in range(1, 11)
        for _ in range(200)
    ]
    assert all(exact(float(text)) == exact(text) for text in [*texts, "0.1", "0.109927468342876", "1e22"])


def test_a_script_does_not_see_our_arguments():
    write(
        "a.py",
        BUILD.format("import sys", 0, "x <= k") + "prob = build(int(sys.argv[1]) if sys.argv[1:] else 3)",
    )
    assert python("-m", "boundlab", "solve", "a.py:prob").out.startswith("optimal 3")


def test_a_fraction_reaches_a_pulp_function_in_every_version():
    write("a.py", BUILD.format("", 5, "x * (1 / 3) <= k"))
    assert cli("solve", "a.py:build", "-p", "k=2.5", "--restore-fractions", "--json").json["value"] == "25/2"
    points = cli("sweep", "a.py:build", "-p", "k=1,2.5", "--restore-fractions", "--jobs", 1, "--json").json[
        "points"
    ]
    assert [point["value"] for point in points] == ["8", "25/2"]


def test_a_script_for_pulp_3_works_or_gets_advice():
    write(
        "a.py",
        "from pulp import *\nx = LpVariable.dicts('x', [0], 0, 2)\np = LpProblem('p', LpMaximize)\np += x[0]",
    )
    outcome = cli("solve", "a.py:p")
    assert "pulp<4" in outcome.err if PULP_4 else outcome.out.startswith("optimal 2")


@pytest.mark.parametrize("model", ["a.py:prob", "a.ipynb:prob"])
def test_what_is_out_of_reach_points_to_audit(model):
    write("a.py", "import pulp\nif __name__ == '__main__':\n    prob = pulp.LpProblem('m')\n")
    outcome = cli("solve", model)
    assert (
        outcome.status == 2 and "boundlab audit a." in outcome.err and "choices are pulp" not in outcome.err
    )


def test_caches_and_sibling_modules_reach_local_workers():
    write("cached.py", CACHED), write("sibling.py", "least = min\n")
    # With fewer edges the attack has only one part, and starts no worker.
    outcome = python("-m", "boundlab", "attack", "cached.py:Fill", "--edges", 5, "--jobs", 2, "--json")
    assert (outcome.status, outcome.json["worst_ratio"]) == (0, "1/2"), outcome.err


def test_sibling_modules_reach_a_cluster_and_an_edit_reaches_it_too():
    distributed = pytest.importorskip("distributed")
    Path("far/tools").mkdir(parents=True)
    write("far/a.py", BUILD.format("from tools.caps import cap", 0, "x <= cap(k)"))
    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster:
        for extra in (1, 10):
            write("far/tools/caps.py", f"def cap(n):\n    return n + {extra}\n")
            command = (
                "sweep",
                "far/a.py:build",
                "-p",
                "k=1..2",
                "--scheduler",
                cluster.scheduler_address,
                "--json",
            )
            points = python("-m", "boundlab", *command).json["points"]
            assert [point["value"] for point in points] == [str(1 + extra), str(2 + extra)]


def test_code_that_cannot_be_sent_gets_a_message():
    write("a.py", BUILD.format("import threading\nlock = threading.Lock()", 0, "x <= k + lock.locked()"))
    outcome = cli("sweep", "a.py:build", "-p", "k=1..3", "--jobs", 2)
    assert outcome.status == 2 and "--jobs 1" in outcome.err


def test_a_closed_form_may_be_text():
    family = boundlab.Family("text")
    family.maximize(family.variable("x", upper=family.parameter("n", at_least=1)))
    family.closed_form = "n"
    figure = boundlab.plot(boundlab.sweep(family, {"n": [1, 2, 5]}, jobs=1))
    assert list(figure.axes[0].lines[1].get_ydata()) == [1, 2, 5]


def test_messages_name_the_real_cause():
    start = "from sympy import *\nfrom boundlab import Family\ni, j = symbols('i j')\nF = Family('f')\n"
    start += "x = F.variables('x', (i, 1, 3), (j, 1, 3))\n"
    write("root.py", start + "F.require('r', x[1, 1] <= sqrt(2))")
    write("order.py", start + "F.maximize(Sum(x[i, j], (i, 1, 3), (j, 1, i)))")
    assert "irrational" in cli("solve", "root.py:F").err
    assert "inner range first" in cli("solve", "order.py:F").err
    assert len(cli("solve", "a" * 100_000 + ".lp").err) < 500


def test_progress_shows_a_plain_exponent():
    messages = []
    boundlab.solve("fibonacci", {"m": 150}, progress=messages.append)
    assert any("at 2^" in message for message in messages) and not any(
        "--" in message for message in messages
    )
