"""Whole theorems that the proof checker accepts, and forgeries that it refuses."""

import json
import random
import re
from functools import cache

import pytest
from proof_files import by, changed, fault, have, proof_file
from proof_reader import concrete_lp, evaluate
from support import ROOT, cli, python, write

import boundlab
from boundlab import check_certificate, check_file

#: The largest x with 0 <= x <= n and x <= 2n is n.
CAPPED = proof_file(
    {
        "objective": "x",
        "variables": {"x": {"for": [], "lower": "0"}},
        "rows": {"cap": {"for": [], "row": "x <= n"}, "loose": {"for": [], "row": "x <= 2*n"}},
    },
    {"value": "n"},
    ["0", "-condition0 - 1", "condition0 + 1", "0", "1", "0", "0"],
    primal={"x": "n"},
    dual={"row cap": "1"},
)
#: With y <= x[i] for i from 1 to n, y can be 1. The first steps show that the range and x[i] exist.
INDEXED = proof_file(
    {
        "objective": "y",
        "variables": {"y": {"for": []}, "x": {"for": ["(i, 1, n)"]}},
        "rows": {"below": {"for": ["(i, 1, n)"], "row": "y <= x[i]"}},
    },
    {"relation": ">=", "value": "1"},
    ["0", *([["absurd", w]] for w in ("given4 - given1", "given0 - given3", "given2")), "-given0", "0"],
    primal={"x": "i", "y": "1"},
)
#: The constant 1/n is within 1/n of 0.
NONZERO = [["sign", "n", "condition0 + 1"]]
RECIPROCAL = proof_file(
    {"objective": "1/n"},
    {
        "relation": ">=",
        "value": "1/n",
        "limit": {"parameter": "n", "value": "0", "from": "1", "constant": "1"},
    },
    ["condition0 + 1", "condition0 + 1", "0", "condition0 + 1", "0", "2"],
    primal={},
    lemmas=NONZERO,
)
#: f(n + 1) = 2 f(n), by the step of the file's own sequence.
DOUBLING = proof_file(
    {"sequences": {"f": {"index": "k", "initial": ["1"], "rule": "2*f(k - 1)"}}},
    {"relation": ">=", "value": "0"},
    ["0", "given0", "0"],
    primal={},
    lemmas=[have("f(n + 1) == 2*f(n)", "f_step(n + 1, condition0 + 1)"), have("f(10) == 1024", "0")],
)
#: A bound on an LP with infinitely many rows.
ENDLESS = proof_file(
    {
        "objective": "x",
        "variables": {"x": {"for": []}},
        "rows": {"cap": {"for": [], "row": "x <= 1"}, "all": {"for": ["(i, 1, oo)"], "row": "x <= i"}},
    },
    {"relation": "<=", "value": "1"},
    ["1", "0", "-1"],
    dual={"row cap": "1", "horizon": {"from": "1", "constant": "1"}},
    example={"n": "1", "_N": "1"},
)


@pytest.mark.parametrize(
    "document, words",
    [
        (CAPPED, ["every integer n", "n >= 1", "is n\n", "maximize x", "x <= n", "x <= 2*n", "x >= 0"]),
        (INDEXED, ["is at least 1", "y <= x[i] for (i, 1, n)"]),
        (RECIPROCAL, ["is at least 1/n", "once n >= 1"]),
        (DOUBLING, ["f(0) = 1", "f(k) = 2*f(k - 1)"]),
        (ENDLESS, ["is above 1", "(i, 1, oo)"]),
    ],
)
def test_a_hand_written_proof_is_accepted_and_its_theorem_is_stated(document, words):
    assert fault(document) is None
    assert [part for part in words if part not in check_certificate(document).statement] == []


def steps(*witnesses):
    return [{"steps": by(witness)} for witness in witnesses]


FEASIBLE = "0", "-condition0 - 1", "condition0 + 1"
#: The file, the changes, and what the refusal must name. Where they can, the changes mend the other steps.
FORGERIES = {
    "larger value": (CAPPED, {"claim/value": "n + 1", "proofs/3/steps": by("-1")}, "primal objective"),
    "smaller value": (CAPPED, {"claim/value": "n - 1", "proofs/3/steps": by("1")}, "dual objective"),
    "sense": (CAPPED, {"family/sense": "min"}, "dual row x"),
    "objective": (CAPPED, {"family/objective": "2*x", "proofs/3/steps": by("condition0 + 1")}, "dual row x"),
    "relation": (INDEXED, {"claim/relation": "=="}, "dual"),
    "strict relation": (CAPPED, {"claim/relation": "<"}, "relation"),
    "tighter row": (CAPPED, {"family/rows/cap/row": "x <= n - 1"}, "primal row cap"),
    "looser row": (
        CAPPED, {"family/rows/cap/row": "x <= n + 1", "proofs/0/steps": by("-1")}, "dual objective"
    ),
    "reversed row": (CAPPED, {"family/rows/cap/row": "x >= n"}, "dual row x"),
    "strict row": (CAPPED, {"family/rows/cap/row": "x < n"}, "row cap"),
    "bound": (CAPPED, {"family/variables/x/lower": "2"}, "primal lower bound on x"),
    "parameter's range": (CAPPED, {"family/conditions": ["n >= -1"]}, "primal row loose"),
    "index's range": (
        INDEXED,
        {"family/variables/x/for": ["(i, 0, n)"], "family/rows/below/for": ["(i, 0, n)"]},
        "primal row below",
    ),
    "range with a real end": (INDEXED, {"family/parameters/n": "real"}, "the range"),
    "dropped goal": (CAPPED, {"claim/value": "n - 1", "proofs/3/steps": by("1"), "proofs/6": None}, "goals"),
    "no goals": (CAPPED, {"proofs": []}, "goals"),
    "dual sign": (
        CAPPED,
        {
            "claim/value": "0",
            "dual": {"row cap": "2", "row loose": "-1"},
            "proofs": steps(*FEASIBLE, "condition0 + 1", "2", "-1", "0", "0"),
        },
        "dual sign of row loose",
    ),
    "no dual": (
        CAPPED,
        {"claim/value": "0", "dual": {}, "proofs": steps(*FEASIBLE, "condition0 + 1", "1", "0")},
        "dual row x",
    ),
    "free variable": (
        ENDLESS, {"claim/value": "2", "dual/row cap": "2", "proofs": steps("2", "-1", "-1")}, "dual row x"
    ),
    "product of variables": (CAPPED, {"family/rows/cap/row": "x*x <= n"}, "'x' is unknown or out of place"),
    "power of a variable": (CAPPED, {"family/rows/cap/row": "x**2 <= n"}, "not linear"),
    "function of a variable": (CAPPED, {"family/rows/cap/row": "Abs(x) <= n"}, "not linear"),
    "variable in a condition": (
        CAPPED, {"family/rows/cap/row": "(x if x >= 0 else 0) <= n"}, "'x' is unknown or out of place"
    ),
    "index above its range": (INDEXED, {"family/rows/below/row": "y <= x[i + 1]"}, "row below is defined"),
    "index below its range": (INDEXED, {"family/rows/below/row": "y <= x[i - 1]"}, "row below is defined"),
    "index between integers": (
        INDEXED, {"family/rows/below/row": "y <= x[(i + 1)/2]"}, "row below is defined"
    ),
    "two indices for one": (INDEXED, {"family/rows/below/row": "y <= x[i, i]"}, "indices"),
    "division by zero": (
        RECIPROCAL, {"family/conditions": ["n >= 0"], "lemmas": [], "proofs/0/steps": by("condition0")},
        "the value is defined",
    ),
    "division by zero times 0": (
        CAPPED,
        {"family/rows/cap/row": "x <= n + 0*(1/(n - 1))", "proofs": steps("condition0") + CAPPED["proofs"]},
        "row cap is defined",
    ),
    "vacuous conditions": (CAPPED, {"claim/conditions": ["n <= 0"]}, "the example"),
    "conditions that no integer meets": (
        CAPPED, {"claim/conditions": ["2*n == 3"], "example/n": "3/2"}, "the example"
    ),
    "no horizon": (ENDLESS, {"dual": {"row all": "1 if i == 1 else 0"}, "example/_N": None}, "_N"),
    "gap at the horizon": (
        ENDLESS, {"claim/value": "99/100", "proofs/2/steps": by("-99/100")}, "dual objective"
    ),
    "horizon in the theorem": (ENDLESS, {"claim/value": "1 - 1/_N"}, "underscore"),
    "endless sum": (ENDLESS, {"family/objective": "Sum(x, (i, 1, oo))"}, "oo"),
    "false limit": (RECIPROCAL, {"claim/limit/value": "1"}, "the limit"),
    "false rate": (RECIPROCAL, {"claim/limit/constant": "0", "proofs/4/steps": by("1")}, "the limit"),
    "circular sequence": (DOUBLING, {"family/sequences/f/rule": "f(k) + 1"}, "the rule of f"),
    "sequence's first value": (DOUBLING, {"lemmas/0": have("1 == 0", "f_step(0, -1)")}, "the lemmas"),
    "comment in a row": (CAPPED, {"family/rows/cap/row": "x <= n # + 1"}, "formula"),
    "newer version": (CAPPED, {"version": 2}, "version"),
}  # fmt: skip


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forged_theorem_is_refused_for_its_own_fault(name):
    document, changes, reason = FORGERIES[name]
    assert reason in (fault(changed(document, changes)) or "")


SCRIPT = """
from sympy import Sum, symbols
from boundlab import Family

def build(top):
    i, lp = symbols("i"), Family("chain")
    n, c = lp.parameter("n", at_least=1, default=3), lp.parameter("c", at_least=1, default=1)
    x = lp.variables("x", (i, 1, n))
    lp.maximize(Sum(x[i], (i, 1, n)))
    lp.require("first", x[1] <= c)
    lp.require("link", x[i] <= x[i - 1] + top, (i, 2, n))
    return lp

chain, other = build(2), build(3)
concrete = chain.at()
"""


@cache
def real_proof():
    exec(SCRIPT, names := {})
    return boundlab.prove(names["chain"], parameters={"c": 1}).certificate()


def _texts(part, path=""):
    if isinstance(part, dict | list):
        for key, inner in part.items() if isinstance(part, dict) else enumerate(part):
            yield from _texts(inner, f"{path}{key}/")
    elif isinstance(part, str):
        yield path[:-1], part


SWAPS = {"<=": ">=", ">=": "<=", "==": "<=", "+": "-", "-": "+", "*": "+", "max": "min", "n": "c", "i": "n"}
TOKEN = re.compile(r"\b(\d+|max|n|i)\b|[<>=]=|[-+]|(?<!\*)\*(?!\*)")


def _mutations(document, parts):
    for path, text in _texts({part: document[part] for part in parts}):
        for token in TOKEN.finditer(text):
            old = token[0]
            for new in [SWAPS[old]] if old in SWAPS else [int(old) + 1, abs(int(old) - 1)]:
                yield {path: f"{text[: token.start()]}{new}{text[token.end() :]}"}


def test_no_mutation_of_a_real_proof_gives_a_false_theorem():
    document, draw = real_proof(), random.Random(0)
    theorems = list(_mutations(document, ["family", "claim"]))
    arguments = list(_mutations(document, ["primal", "dual", "lemmas", "proofs"]))
    mutants = theorems + [draw.choice(theorems) | draw.choice(arguments) for _ in range(100)]
    accepted = [own for changes in mutants if not fault(own := changed(document, changes))]
    assert len(theorems) > 40 and len(accepted) < len(mutants) / 5
    for own in accepted:
        family, claim = own["family"], own["claim"]
        for at in ({"n": n, "c": c} for n in range(-1, 6) for c in range(3)):
            if all(evaluate(fact, at) for fact in family["conditions"] + claim["conditions"]):
                optimum = boundlab.solve(concrete_lp(family, at.values())).value
                assert evaluate(f"optimum {claim['relation']} ({claim['value']})", at | {"optimum": optimum})


def test_most_mutations_of_the_steps_of_a_real_proof_are_noticed():
    document = real_proof()
    mutants = random.Random(1).sample(list(_mutations(document, ["lemmas", "proofs"])), 100)
    assert sum(fault(changed(document, changes)) is not None for changes in mutants) >= 75


def test_the_checker_runs_with_nothing_installed(tmp_path):
    def run(document):
        path = write(tmp_path / "proof.json", json.dumps(document))
        return python("-S", "-m", "boundlab.check", path, cwd=ROOT)

    good = run(real_proof())
    assert good.status == 0 and check_file("proof.json").statement in good.out
    forged = run(changed(real_proof(), {"claim/value": "n**2 + 1"}))
    assert forged.status == 1 and forged.out.startswith("REJECTED")
    newer = run(changed(real_proof(), {"version": 2}))
    assert newer.status == 2 and "version" in newer.err and "Traceback" not in newer.err


@pytest.mark.parametrize(
    "arguments, status, words",
    [
        (["chain.py:chain"], 0, "c == 1"),
        (["chain.py:chain", "-p", "c=1"], 0, "c == 1"),
        (["chain.py:chain", "-p", "n=7"], 0, "every integer n"),
        (["chain.py:other"], 1, "another family"),
        (["fibonacci"], 1, "another family"),
        (["chain.py:chain", "-p", "c=2"], 1, "other parameters"),
        (["chain.py:chain", "-p", "n=0"], 2, "at least 1"),
        (["chain.py:concrete"], None, "LP"),
    ],
)
def test_check_with_a_model_demands_that_family(arguments, status, words):
    write("chain.py", SCRIPT)
    result = cli("check", write("proof.json", json.dumps(real_proof())), "--model", *arguments)
    assert result.status in ((1, 2) if status is None else (status,))
    assert words in result.out + result.err


@pytest.mark.parametrize("parameter", ["0", "d - d", "e"])
def test_a_limit_is_taken_in_a_parameter(parameter):
    """In a constant, any limit would hold from 1 on."""
    document = json.loads((ROOT / "tests" / "version-1" / "proof.json").read_text())
    assert fault(document) is None
    assert "one of the parameters" in fault(changed(document, {"claim/limit/parameter": parameter}))
