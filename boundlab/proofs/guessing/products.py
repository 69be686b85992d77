"""Guess products and sums from a first-order recurrence with polynomial coefficients."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

import sympy
from gmpy2 import mpq
from sympy import Expr, Symbol

from ...model.symbolic import symbolic
from .atoms import N, polynomial_relation

_I, _J = Symbol("i"), Symbol("j")


def _product(ratio: Expr, start: int, end: Expr, index: Symbol) -> Expr:
    """The product of the ratio from start to end - 1, written with factorials where it has them."""
    scale, rest = sympy.factor(ratio).as_coeff_Mul()
    found = scale ** (end - start)
    for factor, times in rest.as_powers_dict().items() if rest != 1 else ():
        if not ((shift := factor - N).is_Integer and start + shift >= 1):
            body = sympy.factor(ratio.subs(N, index - 1))
            return sympy.Product(body, (index, start + 1, end))
        found *= (sympy.factorial(end + shift - 1) / sympy.factorial(start + shift - 1)) ** times
    return found


def _ratio(values: Mapping[int, Fraction]) -> Expr | None:
    found = polynomial_relation({n: [mpq(values[n]), -mpq(values[n + 1])] for n in list(values)[:-1]})
    return sympy.cancel(found[0] / found[1]) if found and all(values.values()) and found[1] != 0 else None


def products_and_sums(values: Mapping[int, Fraction]) -> Iterator[Expr]:
    """Candidates in N for values at consecutive points: a constant plus a product, or a sum of products."""
    start, first = min(values), symbolic(values[min(values)])
    if (ratio := _ratio(values)) is not None:
        yield first * _product(ratio, start, N, _J)
    steps = {n: values[n + 1] - values[n] for n in list(values)[:-1]}
    if not all(steps.values()):
        return
    # If v - c is a product, then p v(n) + q (v(n + 1) - v(n)) + r = 0 with r = -c p.
    found = polynomial_relation({n: [mpq(values[n]), mpq(step), mpq(1)] for n, step in steps.items()})
    if found and found[0] != 0 and found[1] != 0 and (c := sympy.cancel(-found[2] / found[0])).is_Rational:
        yield c + (first - c) * _product(sympy.cancel(1 - found[0] / found[1]), start, N, _J)
    found = polynomial_relation({n: [mpq(1), -mpq(step)] for n, step in steps.items()})
    if found and found[1] != 0:
        yield first + sympy.Sum(sympy.factor((found[0] / found[1]).subs(N, _J - 1)), (_J, start + 1, N))
    if (ratio := _ratio(steps)) is not None:
        term = symbolic(steps[start]) * _product(ratio, start, _J - 1, _I)
        yield first + sympy.Sum(term, (_J, start + 1, N))
