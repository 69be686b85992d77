"""Published formulas, read and compared exactly."""

import re
from fractions import Fraction
from math import isqrt
from typing import Any

import sympy

import boundlab
from boundlab import Evidence, Rejected, exact

from ..algorithms import Number

d, m = sympy.symbols("d m", integer=True)
_PHI = (1 + sympy.sqrt(5)) / 2


def formula(published: Any) -> sympy.Expr:
    """A claim's own text as an expression, with F for Fibonacci's numbers and phi the golden ratio."""
    return boundlab.formula(str(published), d, m).subs(sympy.GoldenRatio, _PHI)


def value_at(expression: sympy.Expr, parameter: int) -> Number:
    return exact(expression.subs({d: parameter, m: parameter}))


def fibonacci_limit(expression: sympy.Expr) -> sympy.Expr:
    """The limit of a ratio of linear forms in numbers F(m+k), where F(m+k)/F(m) tends to phi^k."""
    size = sympy.Dummy(positive=True)
    top, bottom = sympy.fraction(expression.replace(sympy.fibonacci, lambda k: size * _PHI ** (k - m)))
    return sympy.diff(top, size) / sympy.diff(bottom, size)


def text(expression: sympy.Expr) -> str:
    """An expression in the notation of the claims."""
    plain = str(expression).replace("**", "^").replace("fibonacci", "F")
    return re.sub(r"\(([dm]) ([+-]) (\d+)\)", r"(\1\2\3)", plain)


def enclosure(number: sympy.Expr) -> tuple[Fraction, Fraction]:
    """Rational bounds on a + b sqrt(5), from an integer square root."""
    b = (expanded := sympy.expand(sympy.radsimp(number))).coeff(sympy.sqrt(5))
    a = sympy.expand(expanded - b * sympy.sqrt(5))
    if not (a.is_Rational and b.is_Rational):
        raise Rejected(f"{number} is not of the form a + b sqrt(5)")
    scale = 10**40
    low, high = sorted(exact(a) + exact(b) * Fraction(isqrt(5 * scale**2) + k, scale) for k in (0, 1))
    return low, high


def agrees(number: sympy.Expr, published: Any) -> bool:
    """Whether the algebraic number is each part of "FORMULA, about DECIMAL": exactly, or at the digits."""
    x = sympy.Dummy()
    return all(
        Evidence.rounds_to(enclosure(number), part)
        if re.fullmatch(r"\d*\.\d+", part)
        else sympy.minimal_polynomial(number - formula(part), x) == x
        for part in str(published).split(", about ")
    )
