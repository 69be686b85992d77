"""True statements that need more than one plain step: equal sums under two names, and curved rows."""

import pytest
from support import slow
from sympy import Product, Rational, Sum, factorial, harmonic, symbols

from boundlab import Family, check_certificate, prove

i, j = symbols("i j")
FOLDS = {
    "factorial": lambda n: Sum(1 / factorial(i), (i, 0, n)),
    "power": lambda n: Sum(2**i / (i + 1), (i, 0, n)),
    "harmonic": lambda n: Sum(harmonic(i) / i, (i, 1, n)),
    "product": lambda n: Product(1 + 2**i, (i, 1, n)),
}


@pytest.mark.parametrize("name", ["factorial", "product", slow("power"), slow("harmonic")])
def test_a_sum_with_no_closed_form_is_equal_to_itself(name):
    family = Family("f")
    n, x = family.parameter("n", at_least=1), family.variable("x", lower=None)
    family.maximize(x)
    family.require("cap", x <= FOLDS[name](n))
    proof = prove(family)
    assert proof.proved and check_certificate(proof.certificate()).valid
    assert proof.value.subs(n, 4).doit() == FOLDS[name](4).doit()


def below_curve(curve, bound):
    family = Family("curve")
    n, r = family.parameter("n", at_least=1, default=3), family.variable("r")
    family.maximize(r)
    side = curve(i / n, j / n, n)
    family.require("edge", r <= side, *((index, 0, n) for index in (i, j) if side.has(index)))
    return prove(family, at_least=bound, primal={"r": bound})


@pytest.mark.parametrize(
    "curve, bound",
    [
        (lambda s, t, n: s**2 - s + 1, "0.7"),
        (lambda s, t, n: s**2 - s + 1, "0.749999"),
        (lambda s, t, n: s**2 - s + 1 + 1 / n**2, "3/4"),
        (lambda s, t, n: s**3 - s + 1, "0.615"),
        (lambda s, t, n: s**3 - s + 1 - 1 / (10 * n), "0.5"),
        (lambda s, t, n: s**3 - s + 1 - 1 / (100 * n**3), "0.6"),
        (lambda s, t, n: s**2 + t**2 - s * t - s + 1, "0.6"),
        (lambda s, t, n: s**3 + t**3 - s * t + 1, "0.9"),
    ],
)
def test_a_bound_with_room_to_spare_is_proved(curve, bound):
    proof = below_curve(curve, bound)
    assert proof.proved and proof.value == Rational(bound)
    assert check_certificate(proof.certificate()).valid


def test_a_bound_just_past_the_curve_is_not_proved():
    """The least value of s^3 - s + 1 is 0.615099..., and small n do not come near it."""
    proof = below_curve(lambda s, t, n: s**3 - s + 1, "0.6151")
    assert not proof.proved and "too many cases" not in proof.statement
