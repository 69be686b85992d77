"""Families of the kinds that papers write. Each proved value is compared with exact solves."""

import itertools

import pytest
import sympy
from support import cli, slow, write
from sympy import Abs, Max, Min, Piecewise, Rational, Sum, symbols

import boundlab
from boundlab import Family, prove

i, j = symbols("i j")
FAMILIES = {}


def family(*names, **options):
    def register(rows):
        def build():
            lp = Family(rows.__name__)
            rows(lp, *(lp.parameter(name, **({"at_least": 1} | options)) for name in names))
            return lp

        FAMILIES[rows.__name__] = build

    return register


def ranking(lp, n, gain=1):
    x = lp.variables("x", (i, 1, n))
    lp.minimize(Sum(x[i], (i, 1, n)) / n)
    lp.require("lemma", 1 - x[i] <= gain * Sum(x[j], (j, 1, i)) / n, (i, 1, n))


@family("n")
def a_base_in_the_parameter(lp, n):
    ranking(lp, n, gain=3)


@family("n", at_most=12)
def a_bounded_parameter(lp, n):
    ranking(lp, n)


@family("n")
def a_product(lp, n):
    x = lp.variables("x", (i, 0, n), upper=1)
    lp.maximize(x[n])
    lp.require("decay", 2 * i * x[i] <= (2 * i - 1) * x[i - 1], (i, 1, n))


@family("n")
def harmonic_numbers(lp, n):
    x = lp.variables("x", (i, 0, n))
    lp.maximize(Sum(x[i], (i, 0, n)))
    lp.require("start", x[0] <= 0)
    lp.require("rise", x[i] <= x[i - 1] + 1 / i, (i, 1, n))


@family("n")
def a_change_at_the_middle(lp, n):
    x = lp.variables("x", (i, 1, n))
    lp.maximize(Sum(x[i], (i, 1, n)))
    lp.require("left", x[i] <= i, (i, 1, n))
    lp.require("right", x[i] <= n + 1 - i, (i, 1, n))


@family("n")
def a_bent_coefficient(lp, n):
    x = lp.variables("x", (i, 0, n))
    lp.maximize(Sum(x[i], (i, 0, n)))
    lp.require("cap", x[i] <= Abs(n - 2 * i), (i, 0, n))


@family("n")
def a_late_row(lp, n):
    x = lp.variables("x", (i, 1, n), upper=1)
    lp.maximize(Sum(x[i], (i, 1, n)))
    lp.require("half", 2 * x[i] <= 1, (i, 12, n))


@family("n")
def a_slow_start(lp, n):
    x = lp.variables("x", (i, 0, n))
    lp.maximize(Sum(x[i], (i, 0, n)))
    lp.require("cap", Sum(x[j], (j, 0, i)) <= 2 - Rational(7, 8) ** Max(i - 1, 0), (i, 0, n))


@family("r", "s")
def a_change_at_a_parameter(lp, r, s):
    x = lp.variables("x", (i, 1, r + s))
    lp.maximize(Sum(x[i], (i, 1, r + s)))
    lp.require("cap", x[i] <= Piecewise((1, i <= r), (1 / i, True)), (i, 1, r + s))


@family("k", "m")
def either_parameter_may_be_larger(lp, k, m):
    x = lp.variables("x", (i, 1, m))
    lp.maximize(Sum(x[i], (i, 1, m)))
    lp.require("cap", x[i] <= Min(i, k), (i, 1, m))


@family("n")
def a_triangle_of_variables(lp, n):
    x = lp.variables("x", (i, 1, n), (j, 1, i))
    lp.maximize(Sum(x[i, j], (j, 1, i), (i, 1, n)))
    lp.require("first", x[i, 1] <= i, (i, 1, n))
    lp.require("halve", 2 * x[i, j] <= x[i, j - 1], (i, 1, n), (j, 2, i))


@family("n")
def rows_for_all_pairs(lp, n):
    x = lp.variables("x", (i, 1, n))
    lp.maximize(Sum(x[i], (i, 1, n)))
    lp.require("first", x[1] <= 1)
    lp.require("pair", x[j] <= x[i] + (j - i) ** 2, (i, 1, n), (j, i + 1, n))


@family("n")
def an_assignment(lp, n):
    x = lp.variables("x", (i, 1, n), (j, 1, n))
    lp.maximize(Sum((n**2 - (i - j) ** 2) * x[i, j], (j, 1, n), (i, 1, n)))
    lp.require("row", Sum(x[i, j], (j, 1, n)) <= 1, (i, 1, n))


def unaided(name):
    lp = FAMILIES[name]()
    return prove(lp, for_all=list(lp.parameters), time_limit=120)


@pytest.mark.parametrize("name", [slow(name) if name == "a_bounded_parameter" else name for name in FAMILIES])
def test_it_is_proved_unaided_and_agrees_with_exact_solves(name, each_proof_once, monkeypatch):
    if name == "a_product":
        # SymPy would use up all its time on this value's limit, which is not looked at here.
        monkeypatch.setattr("boundlab.proofs.limits._SECONDS", 0.2)
    lp, proof = FAMILIES[name](), unaided(name)
    assert proof, proof.statement
    for values in itertools.product((1, 2, 5, 12), repeat=len(lp.parameters)):
        at = {p.symbol: value for p, value in zip(lp.parameters.values(), values)}
        assert proof.value.subs(at).doit() == boundlab.solve(lp, dict(zip(lp.parameters, values))).value


def test_a_limit_says_whether_the_checker_covers_it(each_proof_once):
    proof = unaided("a_base_in_the_parameter")
    assert proof.limit.equals((1 - sympy.exp(-3)) / 3) and not proof.limit_checked
    proof = unaided("a_slow_start")
    assert proof.limit == 2 and proof.limit_checked


def test_a_bound_holds_up_to_the_parameters_end_and_no_further():
    assert "for all 1 <= n <= 12" in prove(FAMILIES["a_bounded_parameter"](), at_most="62/100").statement
    lp = Family("ranking")
    ranking(lp, lp.parameter("n", at_least=1))
    assert prove(lp, at_most="62/100").counterexample == {"n": 15}
    assert prove(lp, at_least="1/2") and prove(lp, at_most="2/3")


def test_a_failure_names_the_row_and_advises_an_option_that_works():
    source = """
from sympy import Sum, symbols
from boundlab import Family
i = symbols("i")
lp = Family("squares")
n = lp.parameter("n", at_least=1)
x = lp.variables("x", (i, 1, n))
lp.maximize(x[n])
lp.require("cap", x[i] <= Sum(1 / symbols("j") ** 2, (symbols("j"), 1, i)), (i, 1, n))
"""
    write("a.py", source)
    wrong = cli("prove", "a.py:lp", "--at-least", "1", "--primal", "x[i]=1 + Max(i - 100, 0)")
    assert wrong.status == 1 and "primal row cap, where i >= 10" in wrong.out and "--primal" in wrong.out
    assert cli("prove", "a.py:lp", "--at-least", "1", "--primal", "x[i]=Sum(1/k^2, (k, 1, i))").status == 0


def test_the_written_proof_is_tidy(each_proof_once):
    text = unaided("a_base_in_the_parameter").latex()
    assert text.index("Theorem") < text.index("primal solution") < text.index("Tight")
    assert r"\max" not in text and r"\min\left" not in text and r"\le 0]" not in text


def test_a_hopeless_request_ends_soon_with_its_reason():
    assert "gives 49/97, not 1/2" in prove("ocs-infinite", at_most="1/2").statement
    lp, k = Family("cube"), symbols("k")
    n = lp.parameter("n", at_least=1)
    x = lp.variables("x", (i, 1, n), (j, 1, n), (k, 1, n), upper=1)
    lp.maximize(x[1, 1, 1])
    assert "over 8,000 rows and variables" in prove(lp).statement
