"""A family means what the user wrote: against plain twins that never touch SymPy, and on known traps."""

import pickle
import warnings
from collections import Counter
from contextlib import suppress
from fractions import Fraction

import pytest
import sympy
from proof_reader import concrete_lp, evaluate, scope_of
from support import cli, python, seeds, slow, write
from sympy import (
    Abs,
    Max,
    Min,
    Mod,
    Ne,
    Piecewise,
    Product,
    Rational,
    Sum,
    Symbol,
    binomial,
    ceiling,
    symbols,
)
from twins import PLAIN, Draw, TwinFamily, Undefined, declare

from boundlab import Family, InputError, formula, prove, solve
from boundlab.check.proof.terms import Language
from boundlab.formats.formula import read_formula
from boundlab.model.evaluate import Compiler
from boundlab.model.functions import FUNCTIONS
from boundlab.model.text import expression_text
from boundlab.proofs.statement import family_statement

i, j, k = symbols("i j k")
DECLARATIONS = {"plain": {}, "integer": {"integer": True}}
#: What SymPy itself raises for an expression with no value, such as Mod(i, 0).
SYMPY_REFUSES = ArithmeticError, TypeError, ValueError
POINTS = (1, Fraction(1, 2)), (4, Fraction(-3, 2))


def contents(lp):
    """Each variable and each row is known by its place. A row that says 0 <= 0 is none."""
    places = {name: place for place, name in enumerate(lp.bounds)}

    def terms(own):
        return {places[name]: a for name, a in own.items() if a}

    rows = [(terms(row.terms), row.lower, row.upper) for row in lp.rows.values()]
    return lp.sense, terms(lp.objective), lp.constant, list(lp.bounds.values()), [r for r in rows if r[0]]


def compare_with_twin(seed, assumptions):
    """Fails if they differ, and otherwise says how far the comparison went."""
    twin = TwinFamily(seed)
    try:
        family = twin.family(**assumptions)
    except SYMPY_REFUSES:
        return "refused"
    statement, outcome = family_statement(family), "undefined"
    for n, e in POINTS:
        try:
            plain, ours = twin.lp(n, e), family.at(n=n, e=e)
        except (Undefined, KeyError):
            continue
        except InputError:
            return "refused"
        assert contents(ours) == contents(plain), f"the LP of seed {seed} at n = {n}"
        assert contents(concrete_lp(statement, [n, e])) == contents(plain), f"the statement of seed {seed}"
        if (optimum := solve(plain).value) is not None:
            assert solve(family.dual().at(n=n, e=e)).value == optimum, f"the dual of seed {seed} at n = {n}"
            outcome = "agreed"
    return outcome


@pytest.mark.parametrize("declared", DECLARATIONS)
@pytest.mark.parametrize("first", [0, 50, *(slow(first) for first in range(100, 350, 50))])
def test_the_lp_its_dual_and_its_statement_agree_with_a_plain_twin(first, declared):
    outcomes = Counter(compare_with_twin(seed, DECLARATIONS[declared]) for seed in range(first, first + 50))
    assert outcomes["agreed"] >= 25, outcomes


def points_compared(twin, assumptions):
    """The twin as a bound: in the LP, in the statement, and with that text read back as a formula."""
    family = Family("f")
    own = declare(family, 0, **assumptions)
    try:
        written = twin.build(own)
        family.variables("x", (own["i"], own["n"] - 2, own["n"] - 2), lower=None, upper=written)
    except SYMPY_REFUSES:
        return 0
    values = []
    for n in (0, 2, 4, 7):
        at = {"n": n, "i": n - 2, "e": Fraction(n - 3, 2)}
        with suppress(Undefined, InputError):
            meant, ((_, upper),) = twin.value(at), family.at(n=n, e=at["e"]).bounds.values()
            assert upper == meant, (written, at)
            values.append((at, meant))
    statement = family_statement(family) if values else None
    for at, meant in values:
        stated = statement["variables"]["x"]["upper"]
        assert evaluate(stated, scope_of(statement, [at["n"], at["e"]]) | at) == meant, (stated, at)
        with suppress(InputError):  # it may be past a limit on formulas
            again = read_formula(stated, [(Symbol(name), name) for name in "nie"], ["f"])
            assert Compiler(family.sequences, at)(again)(at) == meant, (stated, at)
    return len(values)


@pytest.mark.parametrize("declared", DECLARATIONS)
@pytest.mark.parametrize("first", [0, *(slow(first) for first in range(500, 4000, 500))])
def test_a_random_coefficient_agrees_with_a_plain_twin(first, declared):
    twins = (Draw(seed).number(["n", "i", "i"], 2) for seed in range(first, first + 500))
    assert sum(points_compared(twin, DECLARATIONS[declared]) for twin in twins) > 1500


@pytest.mark.parametrize("declared", DECLARATIONS)
@pytest.mark.parametrize("seed", seeds(2, 10))
def test_every_function_within_every_other_agrees_with_a_plain_twin(seed, declared):
    draw = Draw(seed)
    twins = (draw.nested(outer, inner, ["n", "i"]) for outer in PLAIN for inner in PLAIN)
    assert sum(points_compared(twin, DECLARATIONS[declared]) for twin in twins) > 700


def test_the_twins_draw_every_function_that_has_exact_values():
    exact = {name for name, own in FUNCTIONS.items() if not own.arb_name and own.counts != (0,)}
    assert set().union(*(TwinFamily(seed).draw.used for seed in range(50))) == set(PLAIN) >= exact


def test_the_checker_knows_just_the_functions_that_are_worked_out_directly():
    known = {name for name in Language().functions if not name.startswith("_")} | {"floor"}
    assert known == {name for name, own in FUNCTIONS.items() if own.value}


def capped(cap):
    """Maximize the sum of x[1..n], where x[i] is at most the cap."""
    family = Family("capped")
    n = family.parameter("n", at_least=1)
    index = next((symbol for symbol in cap.free_symbols if symbol.name == "i"), i)
    x = family.variables("x", (index, 1, n))
    family.maximize(Sum(x[index], (index, 1, n)))
    family.require("cap", x[index] <= cap, (index, 1, n))
    return family


@pytest.mark.parametrize("declared", DECLARATIONS)
@pytest.mark.parametrize(
    "cap, optimum",
    [
        (lambda i: Max(1, binomial(i, 3)), 37),
        (lambda i: Min(5, binomial(i, 3)), 15),
        (lambda i: Abs(binomial(i, 5)), 7),
        (lambda i: Piecewise((1, binomial(i, 3) > 0), (2, True)), 8),
        (lambda i: Mod(4 * Mod(i, 3), 10), 24),
        (lambda i: Mod(-i, 3 * i), 42),
        (lambda i: Abs(binomial(-2, i)), 27),
        (lambda i: ceiling(Product(0, (j, 3, i))), 2),
        (lambda i: sympy.rf(i, i) / sympy.ff(2 * i - 1, i), 6),
        (lambda i: Abs(2**i - 9), 98),
        (lambda i: i + Mod(Sum(binomial(2, j) * 2 ** (2 - j) / 9, (j, 0, 2)), 1), 21),
        (lambda i: sympy.floor(Sum(Product(k, (k, j, 2)), (j, 1, 5))) + Abs(Product(0, (j, 3, 1))), 48),
        (lambda i: Abs((-1) ** (i * (i + 1) / 2)) + Abs((-1) ** sympy.floor(i / 2) * i), 27),
        (lambda i: Min(4, Max(2, i), Max(3, Min(1, i))), 16),
        (lambda i: i + sympy.floor(Sum(j / 2, (j, 5, 2))) + Max(-1, Sum(j, (j, 5, 2))), 21),
        (lambda i: sympy.harmonic(i, 0), 21),
    ],
)
def test_sympy_does_not_decide_what_a_cap_is(cap, optimum, declared):
    family = capped(cap(Symbol("i", **DECLARATIONS[declared])))
    assert solve(family, {"n": 6}).value == solve(family.dual(), {"n": 6}).value == optimum
    assert prove(family, optimum, {"n": 6}) and not prove(family, optimum + 1, {"n": 6})


@pytest.mark.parametrize("kind, empty", [(Sum, sympy.S.Zero), (Product, sympy.S.One)])
@pytest.mark.parametrize("body", [0, -1, 2, 1 - 1 / (j + 1), sympy.Abs(j)], ids=str)
def test_sympy_says_nothing_false_of_an_empty_range(kind, empty, body):
    """SymPy tries its rules in a random order, so a false one shows only when each is asked."""
    for last in (0, -3, i):
        for fact, rule in kind._prop_handler.items():
            assert rule(kind(body, (j, 1, last))) in (None, getattr(empty, f"is_{fact}")), (fact, last)


def test_a_binomial_under_a_maximum_gives_no_false_theorem():
    family = capped(Max(1, binomial(i, 3)))
    assert prove(family, "n").counterexample == {"n": 4}
    assert not (proof := prove(family)) or proof.value.subs("n", 6).doit() == 37


def test_rows_under_a_condition_on_a_binomial_stay():
    family = capped(sympy.Integer(2))
    family.require("tight", sympy.IndexedBase("x")[i] <= 1, (i, 1, Symbol("n")), where=binomial(i, 3) > 0)
    assert solve(family, {"n": 6}).value == 8


@pytest.mark.parametrize("declared", [None, *DECLARATIONS.values()])
def test_a_claimed_value_is_read_as_it_was_written(declared):
    text, d = "2^(d-1)/(2^d-1)*Max(1,binomial(d,3))", Symbol("d", **declared or {})
    value = text if declared is None else 2 ** (d - 1) / (2**d - 1) * Max(1, binomial(d, 3))
    assert prove("min-index-degree", value).counterexample == {"d": 4}
    assert formula(text, d).subs(d, 4) == Rational(32, 15)
    assert cli("sweep", "min-index-degree", "-p", "d=1..5", "--value", text, "--jobs", 1).status == 1


@pytest.mark.parametrize(
    "value, is_true",
    [
        ("2*max(n/2 + 1) - 2", True),
        ("2*max(n/2 + 1) - 1", False),
        ("n*sqrt(2)*sqrt(3)/sqrt(6)", True),
        ("n*sqrt(8)*sqrt(1/2)/2", True),
        ("n + (n - 3)/(n - 3) - 1", False),
        ("n + 0/(n - 3)", False),
        ("n + RisingFactorial(n, 1) - FallingFactorial(n, 1)", True),
        ("n + 1/(n - 3) - 1/(n - 3)", False),
    ],
)
def test_a_formula_means_what_it_says(value, is_true):
    family = capped(sympy.S.One)
    for proof in (prove(family, value), prove(family, value, {"n": 3})):
        assert proof.proved is is_true and (proof.counterexample is None) is is_true, proof.statement


def test_a_formula_that_is_zero_over_zero_is_undefined():
    assert (
        "the given bound is undefined" in prove(capped(sympy.S.One), at_least="(n^2 - n)/(n - 1)").statement
    )
    assert not prove(capped(sympy.S.One), at_least="(n - 40)/(n - 40)")


def test_related_roots_refute_nothing():
    value = "n + (1 + sqrt(2))*(1 + sqrt(3)) - sqrt(6) - sqrt(3) - sqrt(2) - 1"
    assert prove(capped(sympy.S.One), value).counterexample is None


@pytest.mark.parametrize("old", [Symbol("n", integer=True), Symbol("n"), "n", None], ids=repr)
def test_a_parameter_is_substituted_everywhere_or_nowhere(old):
    n, own = Family("f").parameter("n"), Symbol("n", integer=True)
    assert Sum(n * i, (i, 1, n)).subs(old or n, 3).doit() == 18
    assert (
        Sum(own * n * i, (i, 1, own)).subs(n, 3).doit()
        == Sum(own * n * i, (i, 1, n)).subs(own, 3).doit()
        == 54
    )
    assert Sum(own * n, (own, 1, 3)).subs(old or n, 2).doit() == 12
    assert Sum(own, (own, 1, 3)).subs(n, 2).doit() == 6


def test_many_pieces_with_joined_conditions_stay_short():
    pieces = [(k, (i > k) & (i < k + 2) | sympy.Eq(i, -k)) for k in range(1, 19)]
    family = capped(Piecewise(*pieces, (0, True)))
    assert len(family.text()) < 5000 and prove(family, None, {"n": 4}).value == 6
    assert contents(concrete_lp(family_statement(family), [20])) == contents(family.at(n=20))


def test_floats_are_read_with_all_their_digits_and_a_rounded_one_is_named():
    digits = "0.63212055882855767840447622983"
    assert solve(capped(sympy.Float(digits, 30)), {"n": 1}).value == Fraction(digits)
    with pytest.warns(UserWarning, match="0.30000000000000004 looks like a rounded 3/10"):
        prove(capped(0.1 * (i + 3)), None, {"n": 1})


def test_a_remainder_of_a_remainder_of_a_parameter():
    family = Family("f")
    n, x = family.parameter("n", at_least=1), family.variable("x")
    family.maximize(x)
    family.require("cap", x <= Mod(4 * Mod(n, 3), 10))
    assert prove(family, parameters={"n": 2}).value == 8


def test_parameters_and_a_sequences_index_assume_nothing():
    family, given = Family("f"), []
    given += [family.parameter("n", at_least=1), family.parameter("e", integer=False)]
    family.sequence("f", [1], lambda f, k: given.append(k) or f(k - 1))
    assert [symbol.assumptions0 for symbol in given] == [{"commutative": True}] * 3


ESCAPES = """
from sympy import Piecewise, Product, Rational, Sum, symbols
{early}
i, j, n, x, y = *symbols("i j n"), *map(__import__("sympy").IndexedBase, "xy")
survive = Sum(Product(Piecewise((Rational(1, 2), j < i), (1, True)), (j, 1, n)) * x[i], (i, 1, n))
squares = Sum(i * Sum(Piecewise((1, j <= i), (0, True)), (j, 1, n)), (i, 1, n))
import boundlab

for objective, row in ((Sum(x[i], (i, 1, n)), survive <= j), (y[1], y[j] <= squares)):
    family = boundlab.Family("f")
    family.parameter("n", at_least=1), family.variables("x", (i, 1, n)), family.variables("y", (i, 1, n))
    family.maximize(objective)
    try:
        family.require("r", row, (j, 1, n))
        print(boundlab.solve(family, dict(n=3)).value, boundlab.prove(family, None, dict(n=3)).value)
    except boundlab.InputError as error:
        print(error)
"""


def test_a_condition_stays_within_its_sum_or_its_product():
    assert python(write("escapes.py", ESCAPES.format(early="import boundlab"))).out == "4 4\n14 14\n"


@pytest.mark.parametrize("imports", ["import boundlab, sympy", "import sympy, boundlab"])
def test_the_order_of_the_imports_does_not_matter(imports):
    script = f"""{imports}
i = sympy.Symbol("i", integer=True)
cap = sympy.Max(1, sympy.binomial(i, 3))
F = boundlab.Family("F")
F.maximize(sympy.Sum(F.variables("x", (i, 1, 6), upper=cap)[i], (i, 1, 6)))
if __name__ == "__main__":
    print(boundlab.solve(F).value)
"""
    assert python(write("order.py", script)).out == "37\n"
    assert python("-m", "boundlab", "solve", "order.py:F").out.startswith("optimal 37\n")


def test_a_pickled_parameter_may_be_what_first_imports_sympy():
    code = f"import pickle; print(pickle.loads({pickle.dumps(Family('f').parameter('n'))}))"
    assert python("-c", code).out == "n\n"


def test_sympy_still_works_out_sums_whose_ranges_run_forwards():
    assert int(Sum(Product(k, (k, 1, j)), (j, 1, 4))) == 33 and int(Product(j, (j, 1, 0))) == 1
    assert Sum(Product(k, (k, 1, j - 1)), (j, 1, 4)) > 9 and Sum(j, (j, 5, 2)).doit() == -7


def test_a_condition_that_was_moved_before_boundlab_was_imported_is_refused():
    lines = python(write("escapes.py", ESCAPES.format(early=""))).out.splitlines()
    assert len(lines) == 2 and all(
        line.startswith("row 'r': a condition on j stands outside") for line in lines
    )


@pytest.mark.parametrize(
    "cap, cause",
    [
        (sympy.zeta(i), "not among the functions"),
        (sympy.fibonacci(i, 3), "takes 1 argument"),
        (Sum(1 / j**2, (j, 1, sympy.oo)), "infinite"),
        (sympy.Function("g")(i), "g is not a sequence"),
        (Piecewise((1, sympy.Contains(i, sympy.Interval(1, 2))), (0, True)), "not made of comparisons"),
        (sympy.factorial(i - 2), "factorial has no value at -1"),
    ],
    ids=str,
)
def test_what_cannot_be_read_is_refused_with_its_row(cap, cause):
    with pytest.raises(InputError, match=f"row 'cap.*{cause}"):
        capped(cap).at(n=3)


def test_a_function_never_passes_for_a_sequence_of_its_name():
    family = Family("f")
    n, x = family.parameter("n", at_least=1), family.variable("x")
    own = family.sequence("exp", [1], lambda f, k: f(k - 1))
    family.maximize(x)
    family.require("cap", x <= own(n))
    assert prove(family, own(n)) and "cannot speak of exp" in prove(family, sympy.exp(n)).statement
    family.require("real", x <= sympy.exp(-n))
    assert "cannot speak of exp" in prove(family).statement


def test_an_expression_that_is_nested_too_deeply_is_refused():
    deep = i
    for _ in range(600):
        deep = sympy.floor(deep, evaluate=False)
    with pytest.raises(InputError, match="nested too deeply"):
        Family("f").variables("x", (i, 1, 2), upper=deep)


def test_substitution_captures_nothing():
    own = read_formula("Sum(j * a, (j, 1, b))", [(Symbol(name), name) for name in "ab"])
    j_itself = read_formula("j", [(j, "j")])
    assert expression_text(own.substituted({"a": j_itself, "b": j_itself})) == "Sum(i*j, (i, 1, j))"


def test_a_variable_that_a_condition_excludes_counts_as_zero_in_every_form():
    family = Family("f")
    y = family.variables("y", (i, 1, 2), (j, 1, 2), where=Ne(i, j), lower=1, upper=3)
    with warnings.catch_warnings(action="error"):
        family.maximize(y[1, 1] + Sum(y[i, i] + y[i, 3 - i], (i, 1, 2)))
    assert solve(family).value == solve(family.dual()).value == prove(family).value == 6
