"""Coefficients that use every standard function, and a family to put each in."""

import sympy
from sympy import Eq, Max, Min, Ne, Piecewise, Product, Rational, Sum

from boundlab import Family

i, j = sympy.symbols("i j")
n = sympy.Symbol("n", integer=True)

#: For i from -3 to n.
COEFFICIENTS = [
    Rational(-2, 3) ** i,
    -(i**2),
    (-i) ** 3 - 2 ** (-i),
    (i + 4) ** (i - n),
    2 ** (2 ** (i + 3)),
    -3 / (2 * (i + 4) ** 2 * (n + 1)),
    1 / (1 + 1 / (i + 5)) - n * (i - 1),
    Max(i, 1 - i, n / 2),
    Min(i, 2, n - i),
    sympy.Abs(i - 1),
    sympy.floor(i / 2),
    sympy.ceiling(i * n / 3),
    sympy.Mod(i, 3),
    sympy.Mod(i / 2, -n - 1),
    sympy.KroneckerDelta(i, n - 2),
    sympy.factorial(i + 3),
    sympy.harmonic(i + 3),
    sympy.binomial(n, i),
    sympy.binomial(i, n),
    sympy.binomial(i, i - 1),
    sympy.fibonacci(i),
    sympy.lucas(i),
    Sum(j**2, (j, 1, i)),
    Sum(i * j, (j, 0, i), (i, 1, n)),
    Product(j + i, (j, 1, i)),
    Product(Sum(j, (j, 0, j)) + 1, (j, i, n)),
    Piecewise((1, i < 0), (i, i <= 2), (n, Eq(i, n)), (-1, True)),
    Piecewise((1 / i, Ne(i, 0)), (7, True)),
    Piecewise((2, (i > 0) & (i < n) | (i <= -2)), (3, True)),
    Piecewise((2, ~((i >= 0) & Ne(i, n))), (3, True)),
    Piecewise((2, sympy.Xor(i > 0, i < n)), (3, True)),
    Piecewise((2, sympy.Implies(i > 0, i < n)), (3, True)),
    Piecewise((2, sympy.Equivalent(i > 0, i < n)), (3, True)),
    Piecewise((2, sympy.ITE(i > 0, i < n, i < -1)), (3, True)),
    Piecewise((2, i), (3, True)),
    1 - Piecewise((i, i > 1), (2, True)) ** 2,
]


def with_coefficient(coefficient):
    family = Family("functions")
    family.parameter("n", at_least=0)
    x = family.variables("x", (i, -3, n), lower=None, upper=coefficient)
    family.require("row", coefficient * x[i] <= 1 - coefficient, (i, -3, n))
    family.maximize(x[0])
    return family
