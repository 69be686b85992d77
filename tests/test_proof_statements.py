"""What `prove` says carries its conditions everywhere, and released programs and files go on working."""

import copy
import json
import pickle
import shutil
import subprocess
from pathlib import Path

import pytest
import sympy
from support import ROOT, cli, write
from sympy import Rational, Sum, Symbol, symbols

from boundlab import Family, check_certificate, prove, solve
from boundlab.proofs.equivalence import same_program
from boundlab.proofs.statement import family_statement

i, j = symbols("i j")
LATE = """
from boundlab import Family
lp = Family("late")
n, x = lp.parameter("n", at_least=1), lp.variable("x")
lp.{sense}imize({sign}x)
lp.require("cap", x <= 1)
lp.require("need", x >= n / 100)
"""
GREEK = """
from sympy import Sum, symbols
from boundlab import Family
i, F = symbols("κ"), Family("grec é")
n = F.parameter("ν", at_least=1, default=3)
a = F.variables("α", (i, 1, n))
F.maximize(Sum(a[i], (i, 1, n)) + F.variable("β2", upper=1) + F.variable("工", upper=0))
F.require("γ cap", a[i] <= 1, (i, 1, n))
"""


@pytest.mark.parametrize(
    "sense, sign, option, words",
    [("max", "", "--at-most", "is above 1"), ("min", "-", "--at-least", "is below -1")],
)
def test_a_bound_does_not_claim_that_there_is_an_optimum(sense, sign, option, words):
    model = write("late.py", LATE.format(sense=sense, sign=sign)) + ":lp"
    assert cli("solve", model, "-p", "n=101", "--json").json["status"] == "infeasible"
    outcome = cli("prove", model, f"{option}={sign}1", "--tex", "late.tex")
    assert outcome.out.startswith(f"proved: for all n >= 1, no feasible point of late {words}\n")
    assert r"For all n $\ge$ 1, no feasible point of" in Path("late.tex").read_text()


def test_the_limit_of_a_bound_is_not_called_the_optimums():
    outcome = cli("prove", "min-index-degree", "--at-most", 1, "--tex", "bound.tex")
    assert (
        "\nlimit of the bound: 1;" in outcome.out
        and "This bound tends to $1$" in Path("bound.tex").read_text()
    )
    assert cli("prove", "min-index-degree", "--at-most", 1, "--json").json["limit_of"] == "bound"
    assert "this bound tends to" in prove("min-index-degree", at_most=1)._repr_latex_()


@pytest.mark.parametrize(
    "bound, limit",
    [
        ("Min(1, 20000/n)", 0),
        ("1 + Abs(n - 20000)/n", 2),
        ("Min(n, 10^9)", 10**9),
        ("Sum(1/2^j, (j, 20000, n))", None),
    ],
)
def test_a_limit_is_that_of_the_case_which_holds_in_the_end(bound, limit):
    assert prove(squares(lambda n: 0)[0], at_most=bound).tends_to == limit


def test_a_fixed_parameter_stands_in_every_form_of_the_statement():
    proof = prove("min-index-degree", parameters={"d": 3})
    for text in (proof.statement, repr(proof), proof._repr_latex_(), proof.latex().lower()):
        assert "for d = 3, the optimum of" in text
    assert cli("prove", "min-index-degree", "-p", "d=3", "--json").json["scope"] == "for d = 3"
    assert "for all d ≥ 1, the optimum" in prove("min-index-degree")._repr_latex_()
    assert prove("ocs", 1).statement.startswith("at kmax = 0 and gamma = 1/16 the optimum is")


def test_so_do_the_arguments_of_a_function_that_makes_the_family():
    def make(scale=2):
        return squares(lambda n: scale * n)[0]

    proof = prove(make)
    assert proof.statement == "with scale = 2, for all n >= 1, the optimum of squares is 2*n"
    assert "with scale = 2" in proof._repr_latex_() and "with scale = 2" in proof.latex()
    assert prove(make, "n", {"scale": 3}).statement.startswith("with scale = 3, at n = 1 the optimum is 3")
    assert solve(make().at(n=3)).parameters == {"n": "3"}


def test_prove_shows_the_lp_as_it_was_read():
    lines = ["maximize c", "sequence: c <= Sum(p[i]/2, (i, 1, n - 1)) + p[n] for (n, 1, d)"]
    lines += ["total: Sum(p[i], (i, 1, d)) <= 1", "c >= 0", "p[i] >= 0 for (i, 1, d)"]
    for value in ("2^(d-1)/(2^d - 1)", "1"):
        assert cli("prove", "min-index-degree", "--value", value, "--json").json["lp"] == lines
    assert cli("prove", "min-index-degree").out.endswith("as it was read:\n  " + "\n  ".join(lines) + "\n")


def test_names_in_any_script_give_latex_that_compiles():
    model = write("greek.py", GREEK) + ":F"
    assert (
        cli("export", model, "--to", "lp.tex").status == cli("prove", model, "--tex", "proof.tex").status == 0
    )
    for name in ("lp.tex", "proof.tex"):
        text = Path(name).read_text(encoding="utf-8")
        assert text.isascii() and r"\alpha_{\kappa}" in text and r"\beta_{2}" in text
        if shutil.which("pdflatex"):
            assert (
                subprocess.run(
                    ["pdflatex", "-halt-on-error", name], input=b"", capture_output=True
                ).returncode
                == 0
            )


def squares(cap=lambda n: n**2):
    family = Family("squares")
    n, x = family.parameter("n", at_least=1), family.variable("x")
    family.maximize(x)
    family.require("cap", x <= cap(n))
    return family, n


@pytest.mark.parametrize("own", [Symbol("n", integer=True), Symbol("n"), "n", None], ids=repr)
def test_any_symbol_of_a_parameters_name_can_be_substituted(own):
    family, n = squares()
    value = pickle.loads(pickle.dumps(prove(family).value))
    assert value == n**2 and value.subs(own or n, 5) == value.subs({own or n: 5}, simultaneous=True) == 25
    family, n = squares(lambda n: Sum(n, (i, 1, n)))
    assert prove(family, "Sum(n, (k, 1, n))").value.subs(own or n, 5).doit() == 25


def test_the_value_of_a_named_family_is_in_the_symbol_that_a_user_would_declare():
    d, proof = Symbol("d", integer=True), prove("min-index-degree")
    assert proof.value == 2 ** (d - 1) / (2**d - 1) and sympy.limit(proof.value, d, sympy.oo) == Rational(
        1, 2
    )
    for symbol in (d, Symbol("d"), proof.family.parameters["d"].symbol):
        assert proof.value.subs(symbol, 3) == Rational(4, 7)
    assert proof.value == proof.family.closed_form == prove(proof.family).value
    eps = Symbol("eps", real=True)
    assert prove("min-index-forest").value.xreplace({eps: 0}) == Rational(5, 9)


def test_so_is_the_value_of_a_family_that_was_written_with_that_symbol():
    own = Symbol("n", integer=True)
    family, n = squares(lambda n: own**2)
    assert (value := prove(family).value) == own**2 and value.subs(n, 5) == 25
    assert prove(squares()[0], own**2).value == own**2


@pytest.mark.parametrize(
    "path",
    [ROOT / "tests" / "version-1" / f"proof{kind}.json" for kind in ("", "-continuous", "-infinite")],
    ids=lambda p: p.name,
)
def test_a_released_proof_is_still_known_as_its_familys(path):
    name = json.loads(path.read_text())["family"]["name"]
    assert cli("check", path, "--model", name).status == 0
    assert cli("check", path, "--model", "departure").status == 1


def stated(row, ranges=("(i, 1, n)",)):
    statement = family_statement(squares()[0])
    return statement | {"rows": {"cap": {"for": list(ranges), "row": row}}}


ROW = "Sum(2*x*k/3, (k, 1, i)) + (x if i - 2 >= 0 else 0) <= Max(Max(1, n), i)*(n + 1)"


def test_a_statement_is_the_same_in_another_order_and_with_other_letters():
    other = "(x if 2 <= s else 0) + Sum(i*x*(2/3), (i, 1, s)) <= Max(s, Max(n, 1)) + n*Max(Max(n, s), 1)"
    assert same_program(stated(ROW), stated(other, ["(s, 1, n)"]))


@pytest.mark.parametrize(
    "old, new",
    [("2*x", "3*x"), ("/3", "/2"), ("*k", "*i"), ("(k, 1", "(k, 0"), (">= 0", "> 0"), ("i - 2", "2 - i")]
    + [
        ("else 0", "else 1"),
        ("<=", ">="),
        ("<=", "=="),
        ("Max(1", "Min(1"),
        ("Sum", "Product"),
        ("n + 1", "n"),
    ]
    + [
        ("<=", "<= ("),
        ("n + 1", "((((n + x + i + 9)**16)**16)**16)**16"),
        ("n + 1", "(((9**16)**16)**16)" + "**1" * 9),
    ],
)
def test_a_statement_with_another_meaning_is_not_the_same(old, new):
    assert not same_program(stated(ROW), stated(ROW.replace(old, new)))


def test_nor_is_one_with_other_ranges_parameters_or_fields():
    ours = stated(ROW)
    for change in ({"conditions": ["n >= 2"]}, {"parameters": {"n": "real"}}, {"sense": "min"}, {"rows": 5}):
        assert not same_program(ours, ours | change)
    assert not same_program(ours, stated(ROW, ["(i, 2, n)"])) and not same_program(ours, None)
    swapped = (
        stated("x <= i - j", ["(i, 1, n)", "(j, 1, n)"]),
        stated("x <= i - j", ["(j, 1, n)", "(i, 1, n)"]),
    )
    assert not same_program(*swapped)
    document = prove(squares()[0]).certificate()
    forged = copy.deepcopy(document)
    forged["family"]["variables"]["x"]["upper"] = "0"
    assert check_certificate(document) and not same_program(document["family"], forged["family"])
