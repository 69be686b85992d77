from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from sympy import Eq, Sum

import boundlab
from boundlab import LP, Family, InputError, exact, solve
from boundlab.api import resolve_model
from boundlab.model.dual import multiplier_sign

i, j = sympy.symbols("i j")
FAMILIES = ["min-index-paths", "min-index-forest", "min-index-degree", "min-index-design", "fibonacci", "ocs"]
FAMILIES += ["growing-trees", "l-greedy", "departure"]


def family(name):
    return resolve_model(name, None)[0]


def fresh():
    lp = Family("f")
    n = lp.parameter("n", at_least=2, at_most=50, default=4)
    return lp, n, lp.variables("x", (i, 1, n))


@pytest.mark.parametrize(
    "value", [0.1, "0.1", "1/10", "1e-1", Decimal("0.1"), np.float32(0.1), sympy.Float(0.1)]
)
def test_a_float_is_read_from_its_shortest_decimal(value):
    assert exact(value) == Fraction(1, 10)


def test_a_float_in_a_family_is_read_from_its_shortest_decimal():
    lp, _, x = fresh()
    lp.require("r", 0.1 * x[1] <= 0.3)
    assert (lp.at().rows["r"].terms, lp.at().rows["r"].upper) == ({"x_1": Fraction(1, 10)}, Fraction(3, 10))


@pytest.mark.parametrize(
    "mistake",
    [
        lambda x, y: x * y,
        lambda x, y: x**2,
        lambda x, y: 1 / x,
        lambda x, y: x < y,
        lambda x, y: 0 <= x <= 1,
        lambda x, y: x * float("nan"),
        lambda x, y: LP().maximize(x),
    ],
)
def test_what_is_not_a_linear_constraint_is_refused(mistake):
    lp = LP()
    with pytest.raises(InputError):
        mistake(lp.variable("x"), lp.variable("y"))


@pytest.mark.parametrize(
    "row, cause",
    [
        (lambda x, n: x[1] * x[2] <= 1, "not linear"),
        (lambda x, n: Sum(x[i] ** 2, (i, 1, n)) <= 1, "not linear"),
        (lambda x, n: sympy.Max(x[1], 0) >= 1, "not linear"),
        (lambda x, n: x[1] == 1, "never =="),
        (lambda x, n: x[1] < 1, "never =="),
        (lambda x, n: x[j] <= 1, "j is not a parameter"),
        (lambda x, n: x[1, 2] <= 1, "takes 1 indices"),
        (lambda x, n: x[n + 1] <= 1, r"x\[5\] is outside its range"),
        (lambda x, n: sympy.sqrt(2) * x[1] <= 1, "irrational"),
        (lambda x, n: x[1] / (n - 4) <= 1, "divides by zero"),
    ],
)
def test_a_bad_row_is_refused_by_name(row, cause):
    lp, n, x = fresh()
    with pytest.raises(InputError, match=f"row 'bad'.*{cause}"):
        lp.require("bad", row(x, n))
        lp.at()


@pytest.mark.parametrize(
    "given, cause",
    [
        ({"n": 1}, "at least 2"),
        ({"n": 51}, "at most 50"),
        ({"n": "5/2"}, "an integer"),
        ({"N": 3}, "mean 'n'"),
    ],
)
def test_a_parameter_out_of_range_is_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        fresh()[0].at(**given)


@pytest.mark.parametrize("m", [10**7, 10**9])
def test_an_absurd_size_is_refused_before_it_is_built(m):
    with pytest.raises(InputError, match="row 'stop': the limits"):
        boundlab.load("fibonacci", {"m": m})


def test_a_sum_over_no_index_is_empty_and_an_inner_index_hides_nothing():
    lp, n, x = fresh()
    lp.require("empty", Sum(x[j], (j, i + 2, i)) + x[i] <= 1, (i, 1, 1))
    lp.require("inner", i * Sum(i * x[i], (i, 1, 2)) <= 1, (i, 3, 3))
    assert [row.terms for row in lp.at().rows.values()] == [{"x_1": 1}, {"x_1": 3, "x_2": 6}]


@pytest.mark.parametrize("name", FAMILIES)
def test_the_symbolic_dual_is_the_transpose(name):
    primal = family(name)
    lp, dual = primal.at(), primal.dual().at()
    signs = {row: multiplier_sign(primal, primal.rows[row.rstrip("0123456789_")]) for row in lp.rows}
    for variable in lp.bounds:
        column = {row: signs[row] * a for row, found in lp.rows.items() if (a := found.terms.get(variable))}
        assert dual.rows[variable].terms == column
    assert solve(dual).value == solve(lp).value == solve(lp.dual()).value


def test_the_dual_of_a_minimum_with_bounds_equations_and_strides():
    lp = Family("mixed")
    n = lp.parameter("n", default=6)
    x, y = lp.variables("x", (i, 0, 2 * n), upper=i + 3), lp.variables("y", (i, 1, n), lower=None)
    z = lp.variable("z", lower=None, upper=0)
    lp.minimize(Sum((i + 1) * x[i], (i, 0, 2 * n)) + y[n] - z + 7)
    lp.require("stride", x[2 * i] + Sum(x[n - j], (j, i, n)) + z >= i, (i, 1, n))
    lp.require("tie", Eq(y[i], Sum(x[i + j] / 2, (j, 0, 2 - i))), (i, 1, n))
    assert solve(lp.dual()).value == solve(lp).value == solve(lp.dual().dual()).value > 7
