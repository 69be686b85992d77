"""Max, Min, Abs, ratios and conditions in a Family, against LPs that are made linear with plain loops."""

import random
from fractions import Fraction
from itertools import product

import pytest
from sympy import Abs, Eq, Max, Min, Mod, Ne, Piecewise, Rational, Sum, binomial, floor, symbols

import boundlab
from boundlab import LP, Family, total
from boundlab.errors import InputError
from boundlab.model.expression import Loop
from boundlab.model.latex import program_latex
from boundlab.model.signs import Signs
from boundlab.model.symbolic import from_sympy

pytestmark = pytest.mark.filterwarnings("ignore:the variables of .* are scaled")
i, j = symbols("i j")


def fresh(**bounds):
    family = Family("f")
    n = family.parameter("n", at_least=1)
    return family, n, family.variables("x", (i, 1, n), **bounds)


def outcome(lp):
    solution = boundlab.solve(lp)
    return solution.value if solution.status == "optimal" else solution.status


def optimum(family, **parameters):
    """The family's optimum, which its dual and the dual of that must share."""
    value = outcome(family.at(**parameters))
    if not isinstance(value, str):
        assert outcome((dual := family.dual()).at(**parameters)) == value
        assert outcome(dual.dual().at(**parameters)) == value
    return value


def jms(printed):
    family = Family("jms")
    k, f = family.parameter("k", at_least=1), family.variable("f")
    a, d = family.variables("alpha", (j, 1, k)), family.variables("d", (j, 1, k))
    r = family.variables("r", (i, 1, k), (j, 1, i - 1))
    gain, cost = Sum(a[j], (j, 1, k)), f + Sum(d[j], (j, 1, k))
    family.maximize(gain / cost if printed else gain)
    family.require("order", a[j] <= a[j + 1], (j, 1, k - 1))
    family.require("switch", r[i, j] >= r[i + 1, j], (i, 1, k - 1), (j, 1, i - 1))
    family.require("metric", a[i] <= r[i, j] + d[i] + d[j], (i, 1, k), (j, 1, i - 1))
    if printed:
        offers = Sum(Max(r[i, j] - d[j], 0), (j, 1, i - 1)) + Sum(Max(a[i] - d[j], 0), (j, i, k))
    else:
        x = family.variables("x", (i, 1, k), (j, 1, k))
        family.require("scale", cost <= 1)
        family.require("old", x[i, j] >= r[i, j] - d[j], (i, 1, k), (j, 1, i - 1))
        family.require("new", x[i, j] >= a[i] - d[j], (i, 1, k), (j, i, k))
        offers = Sum(x[i, j], (j, 1, k))
    family.require("open", offers <= f, (i, 1, k))
    return family


def test_jms_as_printed_has_the_values_of_its_linear_form():
    printed, linear = jms(True), jms(False)
    assert [optimum(printed, k=k) for k in (1, 2, 3, 6)] == [outcome(linear.at(k=k)) for k in (1, 2, 3, 6)]
    written, solved = program_latex(printed).split("which is solved as")
    assert r"\max\left(r_{i,j} - d_{j}, 0\right)" in written and r"\frac{\sum" in written
    assert "open" not in written and "open" in solved


def convex(rng, x, n, depth):
    """A random convex expression, and a function that lists the linear pieces of which it is the largest."""
    a, b, c = (rng.randint(-3, 3) for _ in range(3))
    kind = rng.choice(["max", "min", "sum", "weight", "abs"]) if depth else "linear"
    line = a * x[i] + b * x[n + 1 - i] + c
    if kind == "linear":
        return line, lambda y, m, k: [a * y[k] + b * y[m + 1 - k] + c]
    if kind == "abs":
        return Abs(line), lambda y, m, k: [s * (a * y[k] + b * y[m + 1 - k] + c) for s in (1, -1)]
    (left, ls), (right, rs) = (convex(rng, x, n, depth - 1) for _ in range(2))
    if kind == "weight":
        return (n - i) * left / n, lambda y, m, k: [Fraction(m - k, m) * p for p in ls(y, m, k)]
    if kind == "sum":
        return left + right, lambda *at: [p + q for p in ls(*at) for q in rs(*at)]
    return Max(left, right) if kind == "max" else -Min(-left, -right), lambda *at: ls(*at) + rs(*at)


@pytest.mark.parametrize("seed", range(12))
def test_convex_rows_and_objectives_match_their_pieces(seed):
    rng, (family, n, x) = random.Random(seed), fresh(lower=-2, upper=3)
    (cost, costs), (load, loads) = convex(rng, x, n, 2), convex(rng, x, n, 2)
    family.minimize(Sum(cost, (i, 1, n)))
    family.require("load", load + x[1] <= 3, (i, 1, n), where=Ne(i, 2))
    for m in (1, 4):
        lp, indices = LP(), range(1, m + 1)
        y, t = lp.variables("y", indices, lower=-2, upper=3), lp.variables("t", indices, lower=None)
        lp.minimize(total(t.values()))
        for k in indices:
            rows = [t[k] >= p for p in costs(y, m, k)] + [p + y[1] <= 3 for p in loads(y, m, k) if k != 2]
            for number, row in enumerate(rows):
                lp.require(f"r{k}_{number}", row)
        assert optimum(family, n=m) == outcome(lp)


@pytest.mark.parametrize("seed", range(10))
def test_a_ratio_is_the_best_ratio_at_a_corner_of_the_box(seed):
    rng = random.Random(seed)
    low, sign, best = rng.randint(0, 2), rng.choice([1, -1]), rng.choice([min, max])
    (family, n, x), (a, b, c) = fresh(lower=low, upper=i + 2), (rng.randint(-4, 4) for _ in range(3))
    ratio = c + (Sum((a + i) * x[i], (i, 1, n)) + b) / (sign * Sum(i * x[i], (i, 1, n)) + sign)
    (family.maximize if best is max else family.minimize)(ratio)
    values = [
        c + Fraction(sum((a + k) * v for k, v in point) + b, sign * sum(k * v for k, v in point) + sign)
        for point in product(*([(k, low), (k, k + 2)] for k in (1, 2, 3)))
    ]
    assert optimum(family, n=3) == best(values)


def test_a_ratio_at_its_edges():
    def value(objective, *rows):
        family = Family("f")
        x, y = family.variable("x"), family.variable("y")
        family.maximize(objective(x, y))
        for number, row in enumerate(rows):
            family.require(f"r{number}", row(x, y))
        return optimum(family)

    assert value(lambda x, y: x / (x + 1)) == 1
    assert value(lambda x, y: Min(x, 2 * y) / (x + y)) == Fraction(2, 3)
    assert value(lambda x, y: x / y, lambda x, y: x <= 1) == "unbounded"
    assert value(lambda x, y: x / y, lambda x, y: y <= 0) == "infeasible"
    # Scaled by 0, these two rows would have the solution x = y = 1.
    assert value(lambda x, y: x / y, lambda x, y: x >= y + 1, lambda x, y: x <= y) == "infeasible"


def test_scaled_values_are_announced_and_can_be_undone():
    family, n, x = fresh(upper=3)
    family.maximize(x[1] / (x[1] + 1))
    with pytest.warns(UserWarning, match="divide their values by that of scale"):
        primal = boundlab.solve(family.at(n=1)).primal
    assert primal["x_1"] / primal["scale"] == 3


def test_a_new_objective_or_a_refused_row_leaves_nothing_behind():
    family, n, x = fresh(upper=3)
    family.minimize(Max(Abs(x[1] - 1), x[n]) / (x[1] + 1))
    with pytest.raises(InputError):
        family.require("bad", Abs(x[1]) <= Abs(x[n]))
    family.parameter("i", default=0)
    assert optimum(family, n=1) == Fraction(1, 3)
    family.maximize(x[1])
    assert (list(family.unknowns), family.rows, optimum(family, n=1)) == (["x"], {}, 3)


CONDITIONS = [Ne(i, j), i < j, Eq(i + 1, j), (i > j + 1) | (i < j), Eq(Mod(i + j, 2), 1), Ne(i, j) & (j > 1)]


@pytest.mark.parametrize("condition", CONDITIONS, ids=str)
def test_conditions_on_rows_variables_and_sums(condition):
    family, n, x = fresh(upper=5)
    y = family.variables("y", (i, 1, n), (j, 1, n), where=condition, lower=1 / Abs(i - j), upper=2)
    family.maximize(Sum(i * x[i], (i, 1, n)) - Sum(y[i, j], (i, 1, n), (j, 1, n)))
    family.require("pair", Max(x[i], x[j] / Abs(i - j)) <= y[i, j], (i, 1, n), (j, 1, n), condition)
    family.require("all", Sum(Piecewise((x[j] / (j - i), condition), (1, True)), (j, 1, n)) <= 5, (i, 1, n))
    indices = range(1, 5)
    pairs = [(a, b) for a in indices for b in indices if condition.subs({i: a, j: b})]
    lp = LP()
    u = lp.variables("x", indices, upper=5)
    v = {(a, b): lp.variable(f"y_{a}_{b}", lower=Fraction(1, abs(a - b)), upper=2) for a, b in pairs}
    lp.maximize(total(a * u[a] for a in indices) - total(v.values()))
    for a, b in pairs:
        lp.require(f"first_{a}_{b}", u[a] <= v[a, b])
        lp.require(f"second_{a}_{b}", u[b] / abs(a - b) <= v[a, b])
    for a in indices:
        lp.require(f"all_{a}", total(u[b] / (b - a) if (a, b) in pairs else 1 for b in indices) <= 5)
    assert optimum(family, n=4) == outcome(lp) != "infeasible"
    concrete, names = family.at(n=4), {f"pair_{a}_{b}" for a, b in pairs}
    for found in (concrete.rows, family.dual().at(n=4).bounds):
        assert {name for name in found if name.startswith("pair") and "max" not in name} == names
    assert {name: bounds for name, bounds in concrete.bounds.items() if "max" not in name} == lp.bounds


def test_excluded_rows_may_leave_the_range_and_missing_pieces_are_refused():
    family, n, x = fresh(upper=1)
    family.require("next", x[i] <= x[i + 1], (i, 1, n), where=Ne(i, n))
    assert list(family.at(n=3).rows) == ["next_1", "next_2"] and r"i \neq n" in program_latex(family)
    family.maximize(Sum(Piecewise((2, i <= 2)) * x[i], (i, 1, n)))
    assert optimum(family, n=2) == 4
    with pytest.raises(InputError, match="no piece"):
        family.at(n=3)


@pytest.mark.parametrize(
    "write, advice",
    [
        (lambda f, n, x: f.require("r", x[i] <= x[j], (i, 1, n), (j, 1, n), i != j), r"write Ne\(i, j\)"),
        (lambda f, n, x: f.variables("y", (i, 1, n), where=i == n), r"Eq\(i, j\)"),
        (lambda f, n, x: f.require("r", x[i] <= 1, (i, 1, n), x[i] > 0), "no variable"),
        (lambda f, n, x: f.require("r", x[i] <= 1, (i, 1, n), i < j), "j is not a parameter"),
        (lambda f, n, x: f.require("r", Eq(Abs(x[1]), 1)), "one direction"),
        (lambda f, n, x: f.require("r", Abs(Max(x[1], x[n])) <= 1), "not give a convex"),
        (lambda f, n, x: f.require("r", x[1] / x[n] <= 1), "multiply both sides"),
        (lambda f, n, x: f.maximize(Max(x[1], x[n])), "smaller side"),
        (lambda f, n, x: f.minimize(Sum((n - i - 1) * Abs(x[i]), (i, 1, n))), "never negative"),
        (lambda f, n, x: f.maximize(x[1] / (x[n] - 1)), "sign of the denominator"),
        (lambda f, n, x: f.maximize(x[1] / Max(x[n], 1)), "denominator must be linear"),
        (lambda f, n, x: f.maximize(x[1] / x[n] + x[1]), "whole objective"),
        (lambda f, n, x: f.maximize(Piecewise((x[1], x[1] > 1), (0, True))), "depends on a variable"),
        (
            lambda f, n, x: f.maximize(Sum(Piecewise((Sum(x[i], (i, 1, n)), i < 2), (0, True)), (i, 1, n))),
            "one Sum with several ranges",
        ),
    ],
)
def test_what_is_not_a_linear_program_is_refused_with_advice(write, advice):
    with pytest.raises(InputError, match=advice):
        write(*fresh())


def test_a_sign_that_is_shown_holds_everywhere():
    n, a, b = symbols("n a b")
    ranges = (
        Loop(name, *map(from_sympy, ends)) for name, *ends in (("n", 1, 4), ("a", 0, n), ("b", a + 1, n))
    )
    signs, rng, shown = Signs((next(ranges),)).within(tuple(ranges)), random.Random(0), 0
    for e in [1 / n, n - a - 1, 1 - b / n, 1 - (1 - 1 / n) ** a, (a - n) / (a - b), binomial(a, b)]:
        assert signs.nonnegative(from_sympy(e)), e
    for e in [binomial(a / 2, 2), binomial(a - b, 3), (a - b) ** (a / 2), Sum(a - b, (b, a + 1, 2 * n))]:
        assert not signs.nonnegative(from_sympy(e)), e
    points = [{n: m, a: p, b: q} for m in range(1, 5) for p in range(m + 1) for q in range(p + 1, m + 1)]
    parts = [n, a, b, 1, 2, n - b, a - b, 1 / n, (-1) ** a, floor(n / 2), Min(a, 1 - b), (1 - 2 / n) ** b]
    for _ in range(120):
        e = Rational(1) * rng.choice(parts) * rng.choice(parts) + rng.choice([-1, 0, 1]) * rng.choice(parts)
        if signs.nonnegative(from_sympy(e)):
            shown += 1
            assert all(e.xreplace({s: Rational(v) for s, v in point.items()}) >= 0 for point in points), e
    assert shown > 20


def test_a_row_for_every_pair_is_proved_from_given_solutions():
    family = Family("pairs")
    n = family.parameter("n", at_least=2)
    x = family.variables("x", (i, 1, n))
    family.maximize(Sum(x[i], (i, 1, n)))
    family.require("pair", x[i] + x[j] <= 1, (i, 1, n), (j, 1, n), Ne(i, j))
    assert boundlab.prove(family, "n/2", primal={"x": "1/2"}, dual={"pair": "1/(2*(n - 1))"}).proved


def test_what_a_hint_leaves_out_may_be_0():
    family = Family("pairs")
    n = family.parameter("n", at_least=2)
    x = family.variables("x", (i, 1, n), upper=1)
    family.maximize(Sum(x[i], (i, 1, n)))
    family.require("pair", x[i] + x[j] <= 1, (i, 1, n), (j, 1, n), Ne(i, j))
    assert boundlab.prove(family, at_most="n/2", dual={"pair": "1/(2*(n - 1))"}).proved
    too_small = boundlab.prove(family, at_most="n/2", dual={"pair": "1/(2*n)"})
    assert not too_small.proved and "With 0 for the rest, the given one fails: at n = " in too_small.statement


def skipping(family, n, x):
    family.maximize(Sum(x[i], (i, 1, n)))
    family.require("half", 2 * x[i] <= 1, (i, 1, n), where=Ne(i, 1))


def excess(family, n, x):
    family.minimize(Sum(Max(2 - x[i], 0), (i, 1, n)))


def share(family, n, x):
    family.maximize(Sum(x[i], (i, 1, n)) / (Sum(x[i], (i, 1, n)) + 1))


def weights(family, n, x):
    family.maximize(Sum(Piecewise((1, i <= 1), (3, True)) * x[i], (i, 1, n)))


@pytest.mark.parametrize(
    "write, value", [(skipping, "(n + 1)/2"), (excess, "n"), (share, "n/(n + 1)"), (weights, "3*n - 2")]
)
def test_these_forms_are_proved(write, value):
    family, n, x = fresh(upper=1)
    write(family, n, x)
    proof = boundlab.prove(family, value)
    assert proof.proved, proof.statement


def test_a_dual_with_excluded_variables_is_proved():
    family, n, x = fresh(upper=1)
    skipping(family, n, x)
    assert boundlab.prove(family.dual(), "(n + 1)/2").proved
