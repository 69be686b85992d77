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


MODELS = """
from boundlab import LP, Family

family = Family("cap")
n = family.parameter("n", at_least=1, default=6)
e = family.parameter("e", integer=False, at_least=0, default="1/4")
family.maximize(x := family.variable("x"))
family.require("cap", x <= n + e)

def plain(n=6, scale=2):
    lp = LP()
    lp.maximize(lp.variable("x", upper=scale / n))
    return lp

def wrapped(scale=2):
    return family
"""


@pytest.mark.parametrize("options", [[], ["--enclose"], ["--solver", "highs"]], ids=str)
@pytest.mark.parametrize(
    "name, parameters",
    [
        ("family", {"n": "2", "e": "1/4"}),
        ("plain", {"n": "2", "scale": "2"}),
        ("wrapped", {"scale": "2", "n": "2", "e": "1/4"}),
    ],
)
def test_a_solve_states_every_parameter(name, parameters, options):
    command = ["solve", f"{write('m.py', MODELS)}:{name}", "-p", "n=2", *options]
    assert "for " + ", ".join(map(" = ".join, parameters.items())) in cli(*command).out.splitlines()
    assert cli(*command, "--json").json["conditions"] == {"model": command[1], "parameters": parameters}


def test_a_solution_and_an_enclosure_show_their_parameters():
    model = f"{write('m.py', MODELS)}:family"
    assert says(boundlab.solve(model), "n = 6, e = 1/4", "25/4")
    assert "n = 6, e = 1/4" in repr(boundlab.enclose(model))


@pytest.mark.parametrize(
    "name, fixed",
    [("family", {"e": "1/4"}), ("plain", {"scale": "2"}), ("wrapped", {"scale": "2", "e": "1/4"})],
)
def test_a_sweep_states_what_it_held_fixed(name, fixed):
    model, words = f"{write('m.py', MODELS)}:{name}", ", ".join(map(" = ".join, fixed.items()))
    result = boundlab.sweep(model, {"n": [1, 2]}, jobs=1)
    assert result.fixed == fixed and words in result._repr_html_()
    assert words in boundlab.plot(result).axes[0].get_title()
    command = ["sweep", model, "-p", "n=1,2", "--jobs", 1]
    assert f"for {words}" in cli(*command).out
    assert cli(*command, "--json").json["conditions"]["parameters"] == fixed


def test_pieces_state_what_was_held_fixed():
    model = f"{write('m.py', MODELS)}:wrapped"
    result = boundlab.piecewise(model, "e", 0, 1)
    assert "scale = 2, n = 6" in result._repr_html_()
    assert boundlab.plot(result).axes[0].get_title() == "scale = 2, n = 6"
    command = ["sweep", model, "-p", "e=0..1", "--piecewise"]
    assert "for scale = 2, n = 6" in cli(*command).out
    assert cli(*command, "--json").json["conditions"]["parameters"] == {"scale": "2", "n": "6"}


def test_a_typeset_lp_states_the_parameters_that_were_filled_in():
    model = f"{write('m.py', MODELS)}:wrapped"
    boundlab.export(model, "concrete.tex", {"n": 2})
    boundlab.export(model, "open.tex")
    assert "For scale = 2, n = 2, e = 1/4:" in Path("concrete.tex").read_text()
    assert "For scale = 2:" in Path("open.tex").read_text()


def test_a_sweep_with_a_failed_point_is_false():
    assert boundlab.sweep("min-index-degree", {"d": [1, 2]}, jobs=1)
    assert not boundlab.sweep("min-index-degree", {"d": [0, 1]}, jobs=1)


def test_an_enclosure_without_a_bound_is_false_and_an_infeasible_lp_is_an_answer():
    lp = LP()
    lp.maximize(x := lp.variable("x"))
    lp.require("cap", x <= -1)
    assert not boundlab.enclose(lp, start={"primal": {"x": 0.0}})
    assert boundlab.enclose(lp) and boundlab.solve(lp)


def test_a_bound_names_its_model_and_its_class():
    bound = boundlab.adversary_for_class("forest", 2, "free-disposal")
    assert says(bound, "free-disposal model", "forests with at most 2 edges")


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
