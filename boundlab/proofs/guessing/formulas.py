"""Normal forms as SymPy expressions that a reader would recognise."""

from collections.abc import Mapping
from fractions import Fraction
from math import gcd, lcm

import sympy
from sympy import Expr

from ...model.symbolic import symbolic
from .normal import Form, Quotient, factor_of
from .surds import Real, Surd


def real_expression(value: Real) -> Expr:
    if isinstance(value, Surd):
        return symbolic(value.a) + symbolic(value.b) * sympy.sqrt(value.d)
    return symbolic(value)


def _is_golden(base: Real) -> bool:
    return isinstance(base, Surd) and base * base == base + 1


def form_expression(form: Form, symbols: Mapping[str, Expr], fibonacci: bool = True) -> Expr:
    terms, rewritten = [], False
    for key, a in form.terms.items():
        term = real_expression(a)
        for name, power, base in key:
            n, b = symbols[name], real_expression(base)
            sign = 1 if _is_golden(base) else -1
            if fibonacci and base != 1 and all(x == 1 or _is_golden(x**sign) for x in form.bases(name)):
                g, k = real_expression(base**sign), sign * n
                term, rewritten = term * n**power * (g * sympy.fibonacci(k) + sympy.fibonacci(k - 1)), True
            else:
                term *= n**power * (b**n if base != 1 else 1)
        terms.append(term)
    return sympy.expand(sympy.Add(*terms), func=False) if rewritten else sympy.Add(*terms)


def quotient_expression(value: Quotient, symbols: Mapping[str, Expr]) -> Expr:
    """With the denominator's bases and coefficients made whole again, as far as they can be."""
    top, bottom = value.top, value.bottom
    if not bottom.variables():
        return form_expression(top, symbols)
    for name in bottom.variables():
        options = [Form.basic(name, 0, Fraction(1) / base) for base in bottom.bases(name)]
        best = min(
            options,
            key=lambda option: (sum(map(_ugliness, (bottom * option).bases(name))), str(option.terms)),
        )  # noqa: B023
        top, bottom = top * best, bottom * best
    plain = min(bottom.terms, key=lambda key: [_ugliness(factor_of(key, n)[1]) for n in bottom.variables()])
    unit = Fraction(1) / bottom.terms[plain]
    above, below = (form_expression(form * unit, symbols) for form in (top, bottom))
    numbers = [term.as_coeff_Mul()[0] for side in (above, below) for term in sympy.Add.make_args(side)]
    scale = sympy.Rational(lcm(*(int(a.q) for a in numbers)), gcd(*(int(a.p) for a in numbers)))
    scale *= 1 if (bottom * unit).at(dict.fromkeys(bottom.variables(), 50)) > 0 else -1
    above, below = (
        sympy.Add(*(scale * term for term in sympy.Add.make_args(side))) for side in (above, below)
    )
    shared = gcd(*(int(term.as_coeff_Mul()[0]) for term in sympy.Add.make_args(below)))
    if (folded := sympy.powsimp(above / shared)).is_Pow:
        return folded / sympy.Add(*(term / shared for term in sympy.Add.make_args(below)))
    return above / below


def _ugliness(base: Real) -> int:
    if isinstance(base, Surd):
        return 1 if _is_golden(base) else 5 + _ugliness(base.a) + _ugliness(base.b)
    return abs(base.numerator) + 3 * base.denominator - 4 + (base < 0)
