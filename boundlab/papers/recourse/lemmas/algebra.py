"""Published formulas, and inequalities that hold for all values of their symbols."""

from fractions import Fraction
from typing import Any

import sympy

import boundlab
from boundlab import exact

k, L = sympy.symbols("k L")


def formula(text: Any) -> Any:
    """A published formula in k and L. O(...) is left as it is written."""
    return boundlab.formula(str(text), k, L, functions=["O"])


def value_at(expression: Any, **values: int) -> Fraction:
    return Fraction(exact(expression.subs({sympy.Symbol(name): value for name, value in values.items()})))


def is_zero(expression: Any) -> bool:
    """Whether a rational function is identically 0."""
    return bool(sympy.expand(sympy.numer(sympy.together(expression))) == 0)


def never_negative(expression: Any, *symbols: Any) -> bool:
    """True only if the rational function is defined and at least 0 wherever all the symbols are at least 0.

    The test is that all its coefficients have one sign, and that its denominator has a constant term.
    """
    parts = sympy.fraction(sympy.together(expression))
    if not all(part.free_symbols <= set(symbols) and part.is_polynomial(*symbols) for part in parts):
        return False
    top, bottom = (sympy.Poly(part, *symbols) for part in parts)
    constant = bottom.coeff_monomial(1)
    return bool(constant != 0) and all(
        c.is_Rational and c * constant >= 0 for c in top.coeffs() + bottom.coeffs()
    )
