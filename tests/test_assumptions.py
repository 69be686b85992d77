"""What a symbol was declared to be changes neither an LP, nor its dual, nor its LaTeX."""

import random
import warnings
from fractions import Fraction

import pytest
import sympy
from support import cli, seeds, write
from sympy import Dummy, Eq, Max, Min, Mod, Ne, Piecewise, Product, Sum, Symbol

from boundlab import Family, InputError, solve
from boundlab.model.latex import family_latex

quietly = pytest.mark.filterwarnings("ignore:.*was declared with")

i, j = sympy.symbols("i j")
ASSUMPTIONS = [{}, {"integer": True}, {"real": True}, {"integer": False}, {"integer": True, "positive": True}]
ASSUMPTIONS += [{name: True} for name in ("positive", "negative", "nonnegative", "nonzero", "even", "odd")]


def contents(lp):
    rows = {name: (row.terms, row.lower, row.upper) for name, row in lp.rows.items()}
    return lp.sense, lp.objective, lp.constant, lp.bounds, rows


def random_family(seed, symbol):
    """A feasible and bounded family. `symbol(name)` is called anew wherever a symbol is written.

    SymPy simplifies none of these expressions by an assumption, so all writings are the same family.
    """
    generator = random.Random(seed)
    pick, small = generator.choice, lambda: generator.randint(-2, 2)

    def coefficient(*names):
        a, b = (symbol(pick([*names, "n"])) for _ in range(2))
        product = Product(symbol("t") + a, (symbol("t"), 1, 2))
        return pick([1, 2, a + small(), 2**a / 4, product, f(a + 3), symbol("e") * b])

    lp = Family("random")
    lp.parameter("n", at_least=1)
    lp.parameter("e", integer=False, at_least=-1, at_most=1)
    f = lp.sequence(
        "f", [symbol("e")], lambda f, k: f(k - 1) + Sum(symbol("t"), (symbol("t"), 0, symbol("n")))
    )
    low = pick([-2, -1, 0])
    x = lp.variables("x", (symbol("i"), low, symbol("n") + 2), upper=symbol("i") + 4)
    y = lp.variables("y", (symbol("i"), 0, symbol("n")), (symbol("j"), 0, symbol("i")), lower=-1, upper=2)
    every_x = Sum(coefficient("i") * x[symbol("i")], (symbol("i"), low, symbol("n")))
    every_y = Sum(y[symbol("i"), symbol("j")], (symbol("j"), 0, symbol("i")), (symbol("i"), 0, symbol("n")))
    pick([lp.maximize, lp.minimize])(every_x + pick([1, -1]) * every_y)
    for number in range(3):
        own, inner = generator.sample("ijk", 2)
        first, last = pick([(symbol(own), symbol("n")), (low, symbol(own)), (0, symbol("n") - symbol(own))])
        summed = Sum(coefficient(own, inner) * x[symbol(inner) + pick([0, 1])], (symbol(inner), first, last))
        single = pick([x[symbol(own) + 1], y[symbol(own), 0], y[symbol("n"), symbol(own)]])
        left, right = summed + coefficient(own) * single, symbol(own) + generator.randint(0, 3)
        lp.require(f"r{number}", left <= right, (symbol(own), 0, pick([1, symbol("n")])))
    return lp


@quietly
@pytest.mark.parametrize("seed", seeds(8, 25))
def test_assumptions_change_nothing_in_a_random_family(seed):
    generator = random.Random(seed)
    fixed = {name: Symbol(name, **generator.choice(ASSUMPTIONS)) for name in "ijktne"}
    dummies = fixed | {name: Dummy(name, **generator.choice(ASSUMPTIONS)) for name in "ijkt"}
    writings = [fixed.get, dummies.get, lambda name: Symbol(name, **generator.choice(ASSUMPTIONS))]
    plain, others = random_family(seed, Symbol), [random_family(seed, symbol) for symbol in writings]
    points = [{"n": 1, "e": 0}, {"n": 3, "e": Fraction(-1, 2)}]
    for ours, theirs in ((plain, others), (plain.dual(), [other.dual() for other in others])):
        assert {family_latex(other) for other in theirs} == {family_latex(ours)}
        assert all(contents(other.at(**at)) == contents(ours.at(**at)) for other in theirs for at in points)
    for at in points:
        assert solve(others[0].dual().at(**at)).value == solve(plain.at(**at)).value is not None


@quietly
def test_the_dual_keeps_the_index_zero_of_a_positive_symbol():
    i, j, k = sympy.symbols("i j k", integer=True, positive=True)
    lp = Family("positive")
    n = lp.parameter("n", at_least=1)
    with pytest.warns(UserWarning, match="variable 'x': the symbol i .* positive=True, .* includes 0"):
        x = lp.variables("x", (i, 0, n))
    lp.maximize((n - 55) * x[0] + n * x[1])
    lp.require("tail", Sum(x[j], (j, k, n)) <= 1 - k, (k, 0, 1))
    assert solve(lp.at(n=60)).value == solve(lp.dual().at(n=60)).value == 5


def warnings_of(write_row):
    lp = Family("f")
    n, x = lp.parameter("n", at_least=1), lp.variable("x")
    lp.parameter("e", integer=False, at_least=0, at_most=1)
    with warnings.catch_warnings(record=True, action="always") as caught:
        lp.require("r", *write_row(x, n))
    return [str(warning.message) for warning in caught]


p = Symbol("p", integer=True, positive=True)


@pytest.mark.parametrize(
    "row, cause",
    [
        (lambda x, n: (x <= Max(0, p), (p, 0, n)), "positive=True, but its range includes 0"),
        (lambda x, n: (x <= p, (p, 5 - n, 9)), "positive=True"),
        (lambda x, n: (x <= Product(2 + p, (p, i - 1, n)), (i, 1, n)), "includes 0"),
        (lambda x, n: (x <= Symbol("i", even=True), (i, 2, sympy.oo)), "even=True, but its range includes"),
        (lambda x, n: (x <= Symbol("e", positive=True),), "symbol e was declared with positive=True"),
        (lambda x, n: (x <= Symbol("e", integer=True),), "integer=True, but its range includes 1/2"),
    ],
)
def test_a_false_assumption_is_warned_of_once(row, cause):
    (message,) = warnings_of(row)
    assert message.startswith("f, row 'r': ") and cause in message


def test_a_true_assumption_is_not_warned_of():
    positive_n = Symbol("n", positive=True)
    assert not warnings_of(lambda x, n: (x <= Sum(p * positive_n, (p, n - i + 1, n)), (i, 1, n)))


@pytest.mark.parametrize(
    "written, change",
    [
        (lambda: Max(1, p), r"Max\(1, p\) into p"),
        (lambda: Piecewise((1, p > 0), (5, True)), "p > 0 into True"),
        (lambda: Piecewise((1, Eq(p, 0)), (5, True)), r"Eq\(p, 0\) into False"),
        (lambda: sympy.KroneckerDelta(p, 0), "into 0"),
        (lambda: abs(p + 1), r"into p \+ 1"),
        (lambda: sympy.sign(p), "into 1"),
        (lambda: 0**p, "into 0"),
    ],
)
def test_a_false_assumption_that_changed_a_value_is_refused(written, change):
    shared = written()
    assert not warnings_of(lambda x, n: (x <= shared, (p, 1, n)))
    with pytest.raises(InputError, match=f"row 'r': .*positive=True.* SymPy has already turned .*{change}"):
        warnings_of(lambda x, n: (x <= shared, (p, -2, n)))
    assert len(warnings_of(lambda x, n: (x <= p, (p, 0, n)))) == 1


@pytest.mark.parametrize("written", [lambda d: Max(1, d), lambda d: Piecewise((1, d > 0), (2, True))])
def test_so_is_one_on_a_dummy(written):
    dummy = Dummy("d", integer=True, positive=True)
    with pytest.raises(InputError, match="SymPy has already turned"):
        warnings_of(lambda x, n: (x <= written(dummy), (dummy, 0, n)))


def test_the_command_refuses_what_a_false_assumption_changed():
    script = """
from sympy import Max, Symbol
from boundlab import Family
i, lp = Symbol("i", integer=True, positive=True), Family("f")
lp.maximize(lp.variables("x", (i, 0, 1), upper=Max(1, i))[0])
"""
    outcome = cli("solve", write("f.py", script) + ":lp")
    assert outcome.status == 2 and "variable 'x': the symbol i" in outcome.err


@pytest.mark.parametrize("other", [Dummy("i"), Symbol("i", positive=True), Dummy("n"), Dummy("x")])
def test_an_index_captures_no_other_symbol_of_its_name(other):
    lp = Family("f")
    n = lp.parameter("n", default=2)
    x = lp.variables("x", (other, 1, n), upper=other * n)
    lp.maximize(Sum(x[other], (other, 1, n)))
    left = Sum((10 * i + other) * x[other], (other, 1, n))
    lp.require("r", left <= Product(i + other * n, (other, 1, 2)), (i, 3, 3))
    assert contents(lp.at())[3:] == (
        {"x_1": (0, 2), "x_2": (0, 4)},
        {"r_3": ({"x_1": 31, "x_2": 32}, None, 35)},
    )
    assert solve(lp.dual()).value == solve(lp).value == Fraction(35, 31)


def test_a_dummy_is_bound_only_by_itself():
    lp = Family("f")
    x, (a, b) = lp.variable("x"), (Dummy("i"), Dummy("i"))
    lp.require("two", x <= 10 * a + b, (a, 1, 1), (b, 2, 2))
    assert lp.at().rows["two_1_2"].upper == 12
    for used, declared in ((a, b), (a, i), (i, a)):
        with pytest.raises(InputError, match="i is not a parameter"):
            lp.require("bad", x <= used, (declared, 1, 2))


def test_a_parameter_is_not_captured_by_an_earlier_index():
    lp = Family("f")
    f = lp.sequence("f", [Symbol("i", real=True)], lambda f, k: 2 * f(k - 1))
    x = lp.variables("x", (i, 1, 2), upper=i)
    lp.maximize(lp.parameter("i", default=10) * (x[1] + x[2]) + f(1))
    assert solve(lp).value == solve(lp.dual()).value == 50


def test_a_sequence_with_an_unknown_symbol_is_refused():
    lp = Family("f")
    lp.require("r", lp.variable("x") <= lp.sequence("f", [1], lambda f, k: j)(1))
    with pytest.raises(InputError, match="the sequence f uses j"):
        lp.at()


@pytest.mark.parametrize(
    "written, meant",
    [
        (Mod(2 * Mod(i, 3), 5), lambda i: 2 * (i % 3) % 5),
        (Mod(i * Mod(i, 3), 4), lambda i: i * (i % 3) % 4),
        (Mod(3 * i / 2, 2), lambda i: Fraction(3 * i, 2) % 2),
        (Min(1, i) + Max(0, i) + abs(i), lambda i: min(1, i) + max(0, i) + abs(i)),
        (Min(2, Product(sympy.KroneckerDelta(2 * j, 1), (j, 1, i))), lambda i: int(i < 1)),
        (sympy.floor(i / 2) + (-1) ** (2 * i + 1), lambda i: i // 2 - 1),
    ],
)
def test_a_coefficient_keeps_its_value_when_its_index_becomes_an_integer(written, meant):
    lp = Family("f")
    lp.variables("x", (i, -6, 6), upper=written)
    assert [upper for _, upper in lp.at().bounds.values()] == [meant(k) for k in range(-6, 7)]


@pytest.mark.parametrize(
    "condition, holds",
    [
        (i, [-1, 1, 2]),
        (~i, [0]),
        (i & (i < 2), [-1, 1]),
        (~(i & (i < 2)), [0, 2]),
        (sympy.Xor(i, i > 0), [-1]),
        (sympy.Implies(i, i > 1), [0, 2]),
        (sympy.Equivalent(i, i > 0), [0, 1, 2]),
        (sympy.ITE(i > 0, i > 1, i), [-1, 2]),
        (Eq(i > 0, i > 1), [-1, 0, 2]),
        (Ne(i > 0, i > 1), [1]),
        (Piecewise((i, i > 0), (-2 * i, True)) > 1, [-1, 2]),
    ],
)
def test_every_condition_becomes_comparisons(condition, holds):
    if isinstance(condition, Eq | Ne) and sympy.__version__.startswith("1.13"):
        pytest.skip("SymPy 1.13 cannot put an equation of two comparisons into a Piecewise")
    lp = Family("f")
    lp.variables("x", (i, -1, 2), upper=Piecewise((1, condition), (0, True)))
    assert [k for k, (_, upper) in enumerate(lp.at().bounds.values(), -1) if upper] == holds


@pytest.mark.parametrize(
    "options, cause",
    [
        *(({"multiple_of": step}, "multiple_of must be a positive integer") for step in (0, -2, 1.5, "1/2")),
        ({"at_least": 3, "at_most": 2}, "no integer is at least 3 and at most 2"),
        ({"at_least": "1/3", "at_most": "2/3"}, "no integer"),
        ({"at_least": -3, "at_most": -1, "multiple_of": 4}, "no multiple of 4"),
        ({"at_least": 1, "at_most": 0.5, "integer": False}, "no number"),
    ],
)
def test_a_parameter_without_values_is_refused(options, cause):
    with pytest.raises(InputError, match=f"parameter n.*{cause}"):
        Family("f").parameter("n", **options)


def test_a_parameter_may_have_a_single_value():
    lp = Family("f")
    lp.parameter("n", at_least=-5, at_most=-3, multiple_of=4)
    lp.parameter("e", at_least=0.5, at_most=0.5, integer=False)
    assert lp.settings({"n": -4, "e": 0.5}) == {"n": -4, "e": Fraction(1, 2)}
