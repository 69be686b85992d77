import math
import operator
import random
from fractions import Fraction

import flint
import mpmath
import pytest
import sympy
from sympy import E, Max, Min, Mod, Piecewise, Product, Rational, Sum, ceiling, exp, floor, log, pi, sqrt

from boundlab.errors import InputError
from boundlab.model.evaluate import Compiler, Irrational
from boundlab.model.expression import ONE
from boundlab.model.functions import whole
from boundlab.model.irrational import PRECISIONS, Ball, enclosed
from boundlab.model.linear import Constraint
from boundlab.model.lp import LP
from boundlab.model.program import Sequence
from boundlab.model.symbolic import from_sympy

x, y, k = sympy.symbols("x y k")
g = sympy.Function("g")
ZERO = sqrt(x) * sqrt(x + 1) - sqrt(x * x + x)  # SymPy does not see that this is 0
FUNCTIONS = "exp log sin cos tan cot sec csc asin acos atan sinh cosh tanh coth asinh acosh atanh"


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(400):
        yield


def value(expression, at=2, sequences=None, irrational=True):
    return Compiler(sequences or {}, {"x": at}, irrational)(from_sympy(expression))({"x": at})


def rounded(expression, at=2, sequences=None):
    def build():
        lp = LP()
        lp.constant = value(expression, at, sequences)
        return lp

    lp, radii = enclosed(build)
    return lp.constant, radii.get("constant", 0)


def real(number):
    return mpmath.mpf(number.numerator) / number.denominator


def assert_close(midpoint, radius, truth):
    assert type(midpoint) in (int, Fraction) and type(radius) in (int, Fraction)
    assert abs(real(midpoint) - truth) <= real(radius) + abs(truth) * mpmath.mpf(10) ** -380
    assert radius <= abs(midpoint) / Fraction(10**28) if midpoint else radius <= Fraction(1, 10**90)


def random_expression(rng, depth, at):
    """An expression in x, and its value by mpmath."""
    if depth == 0:
        shift = Fraction(rng.randint(-30, 30), 13)
        constants = [(pi, mpmath.pi), (E, mpmath.e), (sympy.GoldenRatio, mpmath.phi)]
        constants += [(sympy.EulerGamma, mpmath.euler)]
        return rng.choice(constants + [(x + Rational(shift), real(at + shift))] * 4)
    (a, p), (b, q) = (random_expression(rng, depth - 1, at) for _ in range(2))
    name = rng.choice(FUNCTIONS.split())
    function, truth = rng.choice(
        [
            (lambda: getattr(sympy, name)(a, evaluate=False), lambda: getattr(mpmath, name)(p)),
            (lambda: sympy.Add(a, b, evaluate=False), lambda: p + q),
            (lambda: sympy.Mul(a, b, evaluate=False), lambda: p * q),
            (lambda: sympy.Pow(sympy.Abs(a, evaluate=False), b, evaluate=False), lambda: abs(p) ** q),
            (lambda: sympy.Pow(a, -3, evaluate=False), lambda: p**-3),
            (lambda: Max(a, b, evaluate=False), lambda: max(p, q)),
        ]
    )
    if isinstance(result := truth(), mpmath.mpc) or not 1e-6 < abs(result) < 50:
        return a, p
    return function(), result


def test_random_expressions_agree_with_mpmath():
    rng, inexact = random.Random(1), 0
    for _ in range(100):
        at = Fraction(2 * rng.randint(1, 40) + 1, 32)
        expression, truth = random_expression(rng, 3, at)
        midpoint, radius = rounded(expression, at)
        assert_close(midpoint, radius, truth)
        inexact += radius > 0
    assert inexact > 70


@pytest.mark.parametrize("name", FUNCTIONS.split())
def test_each_function_has_the_branch_that_sympy_has(name):
    for at in map(Fraction, ("-5/2", "-1/3", "1/3", "5/2")):
        truth = getattr(sympy, name)(Rational(at), evaluate=False).evalf(60)
        if truth.is_real:
            assert_close(*rounded(getattr(sympy, name)(x), at), mpmath.mpf(truth))
        else:
            with pytest.raises(InputError, match="a finite real number"):
                value(getattr(sympy, name)(x), at)


def test_sums_products_pieces_and_remainders():
    root = mpmath.sqrt(2)
    for expression, truth in [
        (Sum(sqrt(k), (k, 1, x + 1)), 1 + root + mpmath.sqrt(3)),
        (Product(exp(1 / k), (k, 1, x)), mpmath.exp(1.5)),
        (Piecewise((log(-x), sqrt(x) > 2), (x**pi, True)), 2**mpmath.pi),
        (Mod(-5, sqrt(x)), 4 * root - 5),
        (Mod(sqrt(x), -1), root - 2),
        (log(3, x, evaluate=False), mpmath.log(3, 2)),
        (Min(sqrt(x) + ZERO, sqrt(x), evaluate=False), root),
        (exp(10_000 * x), mpmath.exp(20_000)),
        (exp(-10_000 * x), mpmath.exp(-20_000)),
    ]:
        assert_close(*rounded(expression), truth)


def test_a_ball_mixes_with_exact_numbers_on_either_side():
    def approximately(result):
        return float(result.interval if isinstance(result, Ball) else result)

    ball = value(sqrt(x))
    for name in ("add", "sub", "mul", "truediv", "mod", "pow"):
        apply = getattr(operator, name)
        for number in (3, Fraction(2, 7)):
            truth = apply(mpmath.sqrt(2), real(number))
            assert approximately(apply(ball, number)) == pytest.approx(truth)
            if name != "pow" or number == 3:  # Fraction turns itself into a float in a power
                truth = apply(real(number), mpmath.sqrt(2))
                assert approximately(apply(number, ball)) == pytest.approx(truth)
    assert -ball < 1 <= abs(-ball) < Fraction(3, 2) and ball != 1 and ball >= ball and value(ZERO)
    assert (math.floor(-ball), math.ceil(-ball)) == (-2, -1)
    assert type(0 * ball) is type(ball * Fraction(0)) is type(0 / ball) is int
    with pytest.raises(TypeError):
        ball * 0.1


@pytest.mark.parametrize(
    "expression, at, expected",
    [
        (sqrt(x), Fraction(9, 4), Fraction(3, 2)),
        (x ** Rational(-2, 3), Fraction(1, 27), 9),
        (sqrt(x), 0, 0),
        (x**pi, 0, 0),
        (x**pi, 1, 1),
        (pi**x, 0, 1),
        (exp(x) / 3, 0, Fraction(1, 3)),
        (log(x) + sympy.acos(x) + sympy.acosh(x), 1, 0),
        (sympy.cos(x) + sympy.sin(x) + sympy.tanh(x), 0, 1),
        (x * pi, 0, 0),
        (Max(Rational(5, 3), sqrt(x)), 2, Fraction(5, 3)),
        (floor(100 * sqrt(x)) + ceiling(pi * x), 2, 148),
    ],
)
def test_plainly_rational_values_stay_exact(expression, at, expected):
    result = value(expression, at)
    assert type(result) is type(expected) and result == expected


@pytest.mark.parametrize(
    "expression, cause",
    [
        (log(-x), "a finite real number"),
        (log(x - 2), "a finite real number"),
        (sympy.tan(pi / x), "a finite real number"),
        (sqrt(-x), "is not real"),
        ((x - 10) ** Rational(1, 3), "is not real"),
        ((x - pi) ** pi, "is not real"),
        ((x - 2) ** -pi, "divides by zero"),
        (Mod(pi, x - 2), "divides by zero"),
        (1 / ZERO, "too close to tell apart"),
        (sqrt(ZERO), "too close to tell apart"),
        (Piecewise((1, ZERO >= 0), (0, True)), "too close to tell apart"),
        (sympy.KroneckerDelta(ZERO, 0), "too close to tell apart"),
        (floor(ZERO), "too close to one"),
        (ceiling(ZERO), "too close to one"),
        (Mod(ZERO, 3), "too close to one"),
        (exp(10**9 * x), r"limit of 10\^10000"),
        (Sum(k, (k, 1, sqrt(x))), "must be an integer"),
        (sympy.factorial(sqrt(x)), "must be an integer"),
        (sympy.I * x, "no exact rational value$"),
    ],
)
def test_what_cannot_be_enclosed_is_refused(expression, cause):
    before = flint.ctx.prec
    with pytest.raises(InputError, match=cause):
        rounded(expression)
    assert flint.ctx.prec == before


def test_a_ball_is_no_index():
    for use in (lambda ball: whole(ball, "n"), lambda ball: (ball,) in {(0,): "x_0"}):
        with pytest.raises(InputError, match="must be an integer"):
            use(value(ZERO))


@pytest.mark.parametrize("expression", [sqrt(x), sqrt(1 / x), exp(x), pi, sympy.GoldenRatio])
def test_the_default_mode_points_to_enclose(expression):
    with pytest.raises(Irrational, match="`solve --enclose` certifies bounds for such an LP$"):
        value(expression, irrational=False)


def test_a_long_recurrence_stays_narrow():
    rule = from_sympy(g(k - 1) - (13 * sqrt(13) - 35) / 108 * g(k - 2))
    sequence = Sequence((ONE, ONE), "k", rule)
    gamma, earlier, truth = (13 * mpmath.sqrt(13) - 35) / 108, 1, 1
    for _ in range(999):
        earlier, truth = truth, truth - gamma * earlier
    midpoint, radius = rounded(g(x) / 2**x, 1000, {"g": sequence})
    assert midpoint > 0
    assert_close(midpoint, radius, truth / 2**1000)


def test_precision_rises_only_for_an_error_that_it_may_cure():
    def build():
        tried.append(flint.ctx.prec)
        try:
            assert value(sqrt(x), 1 + Fraction(1, 10**200)) > 1
        except InputError as error:
            raise InputError(f"row 'a': {error}") from None
        raise InputError("another fault")

    tried = []
    with pytest.raises(InputError, match="another fault"):
        enclosed(build)
    assert tried == list(PRECISIONS[:2])


@pytest.mark.parametrize("middle, width", [(1, 3), (1000, 7), (-(10**40), 10**20), (0, 99), (5, 0)])
def test_a_ball_that_stays_wide_gets_a_radius_that_covers_it(middle, width):
    def build():
        lp = LP()
        lp.constant = Ball(flint.arb(middle, width))
        return lp

    lp, radii = enclosed(build)
    assert abs(lp.constant - middle) + width <= radii["constant"] <= 1000 * width + 1


def test_a_tiny_number_becomes_zero():
    assert rounded(exp(-(10**9) * x)) == (0, Fraction(1, 10**10_000))


def test_every_place_gets_its_midpoint_and_radius():
    def build():
        lp, root, zero, large = LP(), value(sqrt(x)), value(ZERO), value(1000 * pi)
        lp.objective, lp.constant = {"a": root, "b": 1}, root
        lp.bounds = {"a": (root, large), "b": (0, None), "c": (None, root)}
        shared = {"a": zero, "b": Fraction(1, 3), "sum": root}
        lp.compact_rows["one"] = Constraint(shared, None, 1)
        lp.compact_rows["two"] = Constraint(shared, -large, root)
        lp.compact_rows["exact"] = Constraint({"a": 1}, 0, 0)
        return lp

    lp, radii = enclosed(build)
    root, large = Fraction("1.41421356237309504880168872421"), Fraction("3141.59265358979323846264338328")
    small, wide, tiny = Fraction("1e-29"), Fraction("1e-26"), Fraction("1e-300")
    terms = {"a": 0, "b": Fraction(1, 3), "sum": root}
    assert (lp.objective, lp.constant) == ({"a": root, "b": 1}, root)
    assert lp.bounds == {"a": (root, large), "b": (0, None), "c": (None, root)}
    assert lp.compact_rows == {
        "one": Constraint(terms, None, 1),
        "two": Constraint(terms, -large, root),
        "exact": Constraint({"a": 1}, 0, 0),
    }
    assert radii == {
        "objective": {"a": small},
        "constant": small,
        "lower": {"a": small},
        "upper": {"a": wide, "c": small},
        "sides": {"two": wide},
        "terms": {"one": {"a": tiny, "sum": small}, "two": {"a": tiny, "sum": small}},
    }
    assert enclosed(lambda: lp)[1] == {}
