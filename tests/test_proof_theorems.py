"""What the proof checker says that a file proves: one-sided bounds and limits, in any order of keys."""

import json
import random

import pytest
from proof_files import by, changed, fault, have, proof_file, with_lemmas
from support import ROOT, cli, slow, write

from boundlab import check_certificate
from boundlab.check.proof import evaluation
from boundlab.check.proof.order import orders
from boundlab.coq import coq_text

#: With 1 <= n <= 5, the limit's goals follow from the contradiction with n >= 6.
VACUOUS = proof_file(
    {"objective": "2*n", "conditions": ["n >= 1", "n <= 5"]},
    {"value": "2*n", "limit": {"parameter": "n", "value": "7", "from": "6", "constant": "0"}},
    ["0", "0", *[[["absurd", "given0 + -1*condition1 + 1"]]] * 2],
    primal={},
    dual={},
)
#: The constant c tends to c as n grows.
CONSTANT = proof_file(
    {"objective": "c", "parameters": {"n": "integer", "c": "integer"}, "conditions": []},
    {"value": "c", "limit": {"parameter": "n", "value": "c", "from": "1", "constant": "0"}},
    ["0"] * 4,
    primal={},
    dual={},
    example={"n": "4", "c": "4"},
)


def test_a_limit_in_a_parameter_that_cannot_grow_is_rejected():
    outcome = cli("check", write("limit.json", json.dumps(VACUOUS)))
    assert outcome.status == 1 and "'n <= 5' may keep n from growing" in outcome.out
    assert fault(changed(VACUOUS, {"claim/limit": None, "proofs": VACUOUS["proofs"][:2]})) is None


@pytest.mark.parametrize("part", ["family", "claim"])
@pytest.mark.parametrize(
    "condition",
    [
        "n == 4",
        "n < 5",
        "c >= n",
        "-n >= -5",
        "n >= n*n - 20",
        "2*n - 9 <= n",
        "n != Max(n, 5)",
        "Mod(n, 7) == n",
        "Mod(20, n) == 0",
        "Mod(n, n - 2) == 0",
        "n >= Sum(n - 3, (k, 1, 2))",
    ],
)
def test_no_condition_may_hold_the_parameter_back(part, condition):
    document = changed(CONSTANT, {f"{part}/conditions": [condition]})
    assert "may keep n from growing" in fault(document)


@pytest.mark.parametrize("condition", ["n >= 1", "n > c - 1", "c <= n", "n != 7", "c == 4", "c <= 9"])
def test_other_conditions_leave_the_limit_standing(condition):
    statement = check_certificate(changed(CONSTANT, {"claim/conditions": [condition]})).statement
    assert "the optimum's limit as n grows is c" in statement


@pytest.mark.parametrize(
    "changes, reason",
    [
        ({"claim/limit/value": "n", "claim/value": "n", "family/objective": "n"}, "depends on n"),
        ({"claim/limit/value": "Sum(n, (k, 1, 1))"}, "depends on n"),
        ({"claim/limit/value": "f(0)"}, "depends on n"),
        ({"claim/limit/value": "g(0)"}, "depends on n"),
        ({"claim/limit/constant": "n"}, "must be an integer"),
        ({"claim/limit/from": "n + 1"}, "must be an integer"),
        ({"claim/limit/to": "5"}, "unknown field"),
    ],
)
def test_a_limit_does_not_depend_on_its_parameter(changes, reason):
    sequences = {
        "f": {"index": "k", "initial": ["n"], "rule": "0"},
        "g": {"index": "k", "initial": [], "rule": "Sum(f(0), (j, 1, 1))"},
    }
    assert reason in fault(changed(CONSTANT, {"family/sequences": sequences} | changes))


@pytest.mark.parametrize(
    "sense, relation, words",
    [
        ("max", "<=", "no feasible point of 'small' is above c"),
        ("min", ">=", "no feasible point of 'small' is below c"),
        ("max", ">=", "the optimum of 'small' is at least c (some feasible point reaches that"),
        ("min", "<=", "the optimum of 'small' is at most c (some feasible point reaches that"),
    ],
)
def test_a_bound_says_what_its_side_shows(sense, relation, words):
    changes = {"family/sense": sense, "claim/relation": relation, "proofs/3": None}
    statement = check_certificate(changed(CONSTANT, changes)).statement
    assert words in statement and "the bound's limit as n grows is c" in statement
    assert "optimum's" not in statement


def reordered(part, arrange):
    if isinstance(part, dict):
        return {key: reordered(part[key], arrange) for key in arrange(list(part))}
    return [reordered(inner, arrange) for inner in part] if isinstance(part, list) else part


def shuffled(keys):
    return random.Random(str(keys)).sample(keys, len(keys))


STORED = sorted([*ROOT.glob("lps/*/*-proof.json"), *ROOT.glob("tests/version-1/proof*.json")])


@pytest.mark.parametrize("arrange", [sorted, slow(reversed), slow(shuffled)])
@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_a_stored_proof_holds_in_any_order_of_its_keys(path, arrange):
    assert fault(reordered(json.loads(path.read_text()), arrange)) is None


def test_the_coq_export_is_the_same_in_any_order_of_the_keys():
    document = json.loads((ROOT / "tests" / "version-1" / "proof.json").read_text())
    assert coq_text(reordered(document, reversed)) == coq_text(document)


def test_an_order_that_the_titles_leave_open_is_found():
    """This upper bound's equations have no goal on a sign to place them by."""
    document = json.loads((ROOT / "tests" / "version-1" / "proof-bound.json").read_text())
    assert coq_text(reordered(document, sorted)).count("Lemma goal_") == len(document["proofs"])
    for arrange in (list, sorted, reversed):
        assert fault(own := reordered(document, arrange)) is None
        assert fault(changed(own, {"claim/value": "1 + 2/n"})) is not None


#: Its goals have no titles, and their steps fit only if the row `tight` comes first.
UNTITLED = proof_file(
    {
        "objective": "x",
        "variables": {"x": {"for": []}},
        "rows": {"tight": {"for": [], "row": "x <= 1"}, "loose": {"for": [], "row": "x <= 2"}},
    },
    {"relation": ">=", "value": "1"},
    ["0", "-1", "0"],
    primal={"x": "1"},
)


def test_the_field_order_stands_in_for_titles():
    document = reordered(UNTITLED, sorted)
    assert "primal row loose" in fault(document)
    assert fault(document | {"order": {"rows": ["tight", "loose"]}}) is None


@pytest.mark.parametrize("rows", [["tight"], ["tight", "tight"], ["tight", "loose", "more"], ["tight", []]])
def test_an_order_cannot_drop_a_row(rows):
    forged = changed(UNTITLED, {"family/rows/loose/row": "x <= 0", "proofs/1": None, "order": {"rows": rows}})
    assert "each of the rows once" in fault(forged)


def test_titles_cannot_drop_a_row():
    proofs = [{"goal": goal, "steps": by("0")} for goal in ("primal row tight", "primal objective")]
    assert "3 goals" in fault(changed(UNTITLED, {"family/rows/loose/row": "x <= 0", "proofs": proofs}))


def test_wrong_titles_do_not_spoil_a_proof_that_holds_as_written():
    assert (
        fault(changed(UNTITLED, {"proofs/0/goal": "primal row loose", "proofs/1/goal": "primal row tight"}))
        is None
    )


def in_open_order(rows):
    """A false proof whose titles say nothing of the order of its rows."""
    family = {"rows": {f"r{k}": {"for": ["(i, 1, n)"], "row": "x <= 1"} for k in range(rows)}}
    family["conditions"] = ["Sum(k, (k, 1, 50)) > 0"]
    return changed(UNTITLED, {f"family/{part}": new for part, new in family.items()} | {"proofs/0/goal": "?"})


def test_all_orders_share_one_limit_on_work(monkeypatch):
    """A file of twenty lines once took sixty times the limit."""
    monkeypatch.setattr(evaluation, "MAX_WORK", 2000)
    done, combined = [], evaluation.Evaluator._combined
    monkeypatch.setattr(
        evaluation.Evaluator, "_combined", lambda *arguments: (combined(*arguments), done.append(1))[0]
    )
    assert "7 goals" in fault(in_open_order(5))
    assert 50 <= len(done) <= 2000 / 10


@pytest.mark.parametrize("rows, tried", [(3, 6), (30, 60), (1000, 1)])
def test_the_search_for_an_order_is_bounded(rows, tried):
    assert len(list(orders(in_open_order(rows)))) == tried


def test_a_lemma_takes_its_conditions_in_the_order_of_their_numbers():
    lemma = ["have", "sum", [], {"h10": "b >= 0", "h9": "a >= 0"}, "a + b >= 0", by("h9 + h10")]
    used, swapped = (have("a + b >= 0", f"sum({w})", ["a >= 0", "b >= 0"]) for w in ("g0, g1", "g1, g0"))
    assert fault(with_lemmas(lemma, used)) is None
    assert "a witness differs" in fault(with_lemmas(lemma, swapped))
