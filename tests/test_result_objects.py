"""A failed result is false, and every result says what it holds for."""

import html
from dataclasses import replace
from pathlib import Path

import pytest
from support import cli, write

import boundlab
from boundlab import LP, check_table, claim, decide, reproduce
from boundlab.formats.table import read_table
from boundlab.papers.free_disposal.algorithms import Forest

BROKEN = {"repair": False}
PATH = [("b", "c"), ("a", "b"), ("c", "d")]
BOASTER = """
from boundlab.online.algorithm import Greedy

class Boaster(Greedy):
    def __init__(self, claims=1):
        self.ratio = claims
"""


def says(result, *words):
    shown = [repr(result), html.unescape(result._repr_html_())]
    return all(word in text for word in words for text in shown)


def test_a_verification_is_false_unless_proved():
    failed, proved = boundlab.verify("forest", BROKEN), boundlab.verify("greedy", max_degree=2)
    assert not failed and says(failed, "not proved", "forest (repair = false)", "free-disposal", "forests")
    assert proved and says(proved, "proved 1/2", "edge model", "maximum degree 2")


def test_a_design_names_its_class():
    found = boundlab.design("growing-tree", 2, max_degree=3)
    assert found and says(found, "grid = 2", "edge model", "growing trees with maximum degree 3")


def test_a_rejected_run_is_false():
    rejected = boundlab.run("forest", "leaf-merge", BROKEN)
    assert not rejected and says(rejected, "repair = false", "free-disposal model", "leaf-merge")
    assert boundlab.run("greedy", PATH)
    assert says(boundlab.run(Forest(repair=False), PATH), "Forest (repair = false)")
    assert says(boundlab.run("recourse-greedy", PATH, {"k": 4}), "k = 4", "budget of 4")
    assert says(boundlab.run("growing-tree", "caterpillar", {"n": 5}), "(n = 5)")


def test_an_attack_that_finds_a_failure_is_false():
    write("mine.py", BOASTER)
    failed = boundlab.attack("mine.py:Boaster", 3, graphs="forest", max_degree=2)
    assert not failed and says(failed, "claims = 1", "forests with maximum degree 2 and at most 3 edges")
    assert boundlab.attack("greedy", 3)


@pytest.mark.parametrize("edges", [0, -1, 201])
def test_attack_names_its_own_limit(edges):
    outcome = cli("attack", "greedy", "--edges", edges)
    assert outcome.status == 2 and "200" in outcome.err and "1,000" not in outcome.err


@pytest.mark.parametrize(
    "command, words, fields",
    [
        (["run", "forest", "leaf-merge"], "on leaf-merge", {"instance": "leaf-merge"}),
        (["attack", "forest", "--edges", "3"], "at most 3 edges", {"max_edges": 3}),
        (["verify", "forest", "--max-degree", "2"], "maximum degree 2", {"max_degree": 2}),
    ],
)
def test_a_command_states_its_conditions(command, words, fields):
    text = cli(*command, "-p", "repair=false").out
    assert "forest (repair = false) in the free-disposal model" in text and words in text
    fields = fields | {"parameters": {"repair": "false"}, "arrivals": "free-disposal", "graphs": "forest"}
    stated = cli(*command, "-p", "repair=false", "--json").json["conditions"]
    assert {name: stated[name] for name in fields} == fields


def claim_that(name, kind, truth):
    def gather(evidence):
        getattr(evidence, kind)(truth, "it holds")
        evidence.scope("n up to 9")

    return claim(name, published=1)(gather)


def test_a_claim_that_fails_is_false():
    good, refuted = claim_that("good", "holds", True), claim_that("refuted", "holds", False)
    assert decide(good) and says(decide(good), "n up to 9")
    assert not decide(refuted) and not decide(claim_that("gap", "step", False))
    assert reproduce(good) and not reproduce(good, refuted)
    on_record = reproduce(replace(refuted, expected="refuted"))
    assert on_record and not on_record[0]


def test_the_overviews_say_that_a_checked_claim_has_a_range():
    script = "from boundlab import claim\n"
    script += "def gather(e):\n    e.holds(True, 'so')\n    e.scope('n up to 9')\n"
    script += "a, b = claim('a', published=1)(gather), claim('b', published=1)(gather)\n"
    assert "only on the finite range" in cli("reproduce", write("mine.py", script), "--out", "report").out
    assert "n up to 9" in Path("report/index.html").read_text().partition("<h1>Evidence")[0]


def test_a_table_that_breaks_a_row_is_false():
    lp = LP()
    lp.require("cap", lp.variable("x") <= 1)
    assert check_table(lp, {"x": 1}) and not check_table(lp, {"x": 2})


@pytest.mark.parametrize("name", ["h.tex", "H.TEX"])
def test_a_table_is_written_as_latex_with_its_parameters(name):
    outcome = cli("table", "min-index-degree", "-p", "d=3", "--decimals", 3, "--to", name, "--json")
    text = Path(name).read_text()
    assert text.startswith(r"\documentclass") and "min-index-degree (d = 3)" in text
    assert outcome.json["conditions"]["parameters"] == {"d": "3"}
    values = outcome.json["rounded"]["values"]
    assert {name: str(value) for name, value in read_table(name, values).items()} == values
