"""Coq confirms that an exported statement, at small sizes, has the rows of the concrete LP."""

import json
import re
from pathlib import Path

import pytest
from coefficients import COEFFICIENTS, i, n, with_coefficient
from coq_rows import Case, Goal, assert_confirmed, case, lp_goals, module_without_proof, split_export
from coq_runs import STORED, needs_coq
from gallery import PROVED
from random_families import SEEDS, random_family, sizes
from support import ROOT, cli, slow
from sympy import Abs, Eq, Ne, Piecewise, Sum, symbols

from boundlab import Family, prove
from boundlab.api.models import resolve_model
from boundlab.check.proof.theorem import Theorem
from boundlab.coq import coq_text
from boundlab.coq.statement import Statement
from boundlab.formats.formula import read_formula
from boundlab.model.instantiate import instantiate
from boundlab.model.text import expression_text

pytestmark = needs_coq

INFINITE = "ocs-infinite"
RELATIONS = {"--value": "==", "--at-most": "<=", "--at-least": ">="}


def family_named(name):
    return resolve_model(name, {})[0]


def exported(name):
    """A stored proof's text before the module LP, and the module."""
    return split_export(coq_text(json.loads(STORED[name].read_text())))


def stored_module(name):
    """Quicker than `exported`, which also translates the proof."""
    document = json.loads(STORED[name].read_text())
    return Statement(Theorem(document["family"], document["claim"]), document["claim"]).text()


def small(family, *steps):
    """Settings this many steps above the least. Integer parameters differ, so that a swap would show."""
    integers = [(name, own) for name, own in family.parameters.items() if own.integer]
    return [
        {
            name: own.at_least + (step + k * bool(step)) * own.multiple_of
            for k, (name, own) in enumerate(integers)
        }
        for step in (steps if integers else steps[:1])
    ]


def gallery_claim(name):
    """The family, the relation and the value in a command of the gallery."""
    model, *options = PROVED[name]
    (option,) = RELATIONS.keys() & options
    return family_named(str(ROOT / model)), RELATIONS[option], options[options.index(option) + 1]


def test_the_file_that_the_command_writes():
    assert cli("check", STORED["min-index-degree"], "--coq", "stored.v").status == 0
    opening, module = split_export(Path("stored.v").read_text())
    assert module == stored_module("min-index-degree")
    family = family_named("min-index-degree")
    assert_confirmed([case(family, module, [{"d": 1}, {"d": 3}], "==")], opening)


def paper_case(name, module, *steps):
    family = family_named(name)
    # The value has a branch on each side of 1/2.
    settings = [{"eps": eps} for eps in ("1/5", 2)] if "eps" in family.parameters else small(family, *steps)
    return case(family, module, settings, "==")


def infinite_case(module, last):
    """Every range is cut at `last`. Those rows reach one variable further, so the concrete LP does too."""
    family = family_named(INFINITE)
    values = family.settings({})
    lp, beyond = instantiate(family, values, last + 1), f"_{last + 1}"
    lp.compact_rows = {name: row for name, row in lp.rows.items() if not name.endswith(beyond)}
    lp.bounds |= {name: (None, None) for name in lp.bounds if name.endswith(beyond)}
    return Case(INFINITE, module.replace("0 <= k ->", f"0 <= k <= {last} ->"), lp_goals(family, values, lp))


def test_the_papers_statements():
    cases = [paper_case(name, stored_module(name), 2) for name in STORED if name != INFINITE]
    assert len(cases) >= 7
    assert_confirmed([*cases, infinite_case(stored_module(INFINITE), 2)])


@pytest.mark.slow
@pytest.mark.parametrize("name", STORED)
def test_each_papers_file_at_more_sizes(name):
    opening, module = exported(name)
    own = infinite_case(module, 6) if name == INFINITE else paper_case(name, module, 0, 1, 3, 4)
    assert module == stored_module(name)
    assert_confirmed([own], opening)


def test_the_gallerys_statements():
    cases = []
    for name in PROVED:
        family, relation, text = gallery_claim(name)
        value = read_formula(text, family.meanings())
        claim = {"conditions": [], "relation": relation, "value": expression_text(value)}
        cases.append(case(family, module_without_proof(family, claim), small(family, 1), relation))
    assert len(cases) >= 9
    assert_confirmed(cases)


@pytest.mark.slow
@pytest.mark.parametrize("name", PROVED)
def test_each_file_of_the_gallery(name):
    (model, *options), (family, relation, _) = PROVED[name], gallery_claim(name)
    assert cli("prove", ROOT / model, *options, "--coq", "fresh.v").status == 0
    opening, module = split_export(Path("fresh.v").read_text())
    assert_confirmed([case(family, module, small(family, 0, 2, 3), relation)], opening)


def at_places(family, *places):
    """Settings of a random family, by their places among its sizes."""
    (name,), allowed = family.parameters, sizes(family)
    return [{name: allowed[min(place, len(allowed) - 1)]} for place in places]


def test_the_random_families():
    families = map(random_family, SEEDS)
    assert_confirmed(
        [case(family, module_without_proof(family), at_places(family, 2)) for family in families]
    )


@pytest.mark.slow
@pytest.mark.parametrize("part", range(4))
def test_the_random_families_with_their_proved_values(part, each_proof_once):
    cases = []
    for family in map(random_family, SEEDS[part::4]):
        proof = prove(family)
        module = split_export(proof.coq())[1] if proof else module_without_proof(family)
        cases.append(case(family, module, at_places(family, 0, 1, 3, 5), "==" if proof else None))
    assert_confirmed(cases)


def in_one_row(coefficient):
    """Coq evaluates the coefficient once for each index, where `with_coefficient` has it three times."""
    family = Family("functions")
    family.parameter("n", at_least=0)
    x = family.variable("x", lower=None)
    family.require("row", coefficient * x <= 1, (i, -3, n))
    family.maximize(x)
    return family


@pytest.mark.parametrize(
    "build, size", [(in_one_row, 3), *(slow(with_coefficient, size) for size in (0, 1, 4))]
)
def test_every_function_has_its_meaning(build, size):
    cases = []
    for coefficient in COEFFICIENTS:
        family = build(coefficient)
        cases.append(
            case(family, module_without_proof(family), [{"n": size}])._replace(title=str(coefficient))
        )
    assert_confirmed(cases)


def test_conditions_on_rows_on_variables_and_on_terms():
    family, j, k = Family("conditions"), *symbols("j k")
    family.parameter("n", at_least=1)
    x = family.variables("x", (i, 1, n))
    y = family.variables("y", (i, 1, n), (j, 1, n), where=Ne(i, j), lower=None)
    family.maximize(Sum(x[i] + y[i, 1], (i, 1, n)))
    family.require("apart", x[i] - x[j] <= 1 / Abs(i - j), (i, 1, n), (j, 1, n), Ne(i, j))
    family.require("later", Sum(y[i, k], (k, 1, n)) >= x[j] - i, (i, 1, n), (j, 1, n), (i < j) & Ne(j, 2))
    family.require("pieces", Eq(Piecewise((x[i], i < 2), (y[i, 1] / 2, True)), 1), (i, 1, n))
    family.require("large", x[1] <= 7, where=n > 2)
    module, goals = module_without_proof(family), []
    assert "i <> j :> R -> " in module
    for values in ({"n": 2}, {"n": 3}):
        # The statement has y at every index, and must make no use of those that do not exist.
        goals += lp_goals(family, values)
    assert_confirmed([Case(family.name, module, goals)])


def test_the_estimate_of_a_limit():
    """With the value 2^(d-1)/(2^d - 1), d times the distance from 1/2 is 9/1022 at d = 9."""
    estimate = "LP.near_limit 9%Z <-> (9 >= 9 -> -2 <= 9 / 1022 <= 2)"
    same = "unfold LP.near_limit; replace (9 * (LP.value 9 - 1 / 2)) with (9 / 1022) by settle; reflexivity"
    goals = [Goal("limit", estimate, same), Goal("limit", estimate.replace("1022", "511"), same, True)]
    assert_confirmed([Case("min-index-degree", stored_module("min-index-degree"), goals)])


#: Faults in the statement of min-index-degree: the goal that must fail, a text, and its replacement.
FAULTS = {
    "a changed coefficient": ("rows", "p i / 2", "p i / 3"),
    "a changed constant": ("rows", "p i) <= 1", "p i) <= 2"),
    "a reversed row": ("rows", "p i) <= 1", "p i) >= 1"),
    "a dropped row": ("rows", "(Sum 1 d (fun i : Z => p i) <= 1) /\\", ""),
    "a dropped bound": ("rows", "(c >= 0) /\\", ""),
    "a repeated row": ("rows", "p i >= 0).", "p i >= 0) /\\ (p d >= 0)."),
    "a shortened range of rows": ("rows", "1 <= n <= d", "1 <= n <= d - 1"),
    "a shortened last range": ("rows", "1 <= i <= d ->", "1 <= i <= d - 1 ->"),
    "a shortened sum": ("rows", "Sum 1 d", "Sum 2 d"),
    "another objective": ("objective", ": R := c.", ": R := c + p d."),
    "no parameters": ("allowed", "d >= 1.", "d >= 1 /\\ d <= 0."),
    "more parameters": ("excluded", "d >= 1.", "d >= 0."),
    "another value": ("value", "2 ** (d - 1)", "2 ** d"),
    "the other sense": ("claim", "p <= value d", "p >= value d"),
}


def spoiled(module, old, new):
    assert module.count(old) == 1, old
    return case(family_named("min-index-degree"), module.replace(old, new), [{"d": 3}], "==")


def test_each_fault_is_refused_by_its_goal_and_by_no_other():
    module, cases = stored_module("min-index-degree"), []
    for title, (topic, old, new) in FAULTS.items():
        wrong = spoiled(module, old, new)
        assert topic in [goal.topic for goal in wrong.goals]
        cases.append(
            Case(title, wrong.module, [goal._replace(refused=goal.topic == topic) for goal in wrong.goals])
        )
    assert_confirmed(cases)


def test_a_failure_names_the_family_and_the_row():
    with pytest.raises(AssertionError, match="min-index-degree: rows") as failure:
        assert_confirmed([spoiled(stored_module("min-index-degree"), "p i / 2", "p i / 3")])
    assert re.search(r"(?s)the row.*x1 1%Z / Q2R 3.*is not", str(failure.value))
