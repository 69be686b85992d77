"""Name a number that is known only to some digits, where those digits make chance unlikely."""

from fractions import Fraction
from math import prod

import mpmath
import sympy
from sympy import E, Expr, log, pi, sqrt

from ...model.symbolic import symbolic

_CONSTANTS = (E, E**2, sqrt(E), E**3, log(2), log(3), log(sympy.Rational(3, 2)), pi, pi**2, sqrt(pi))
#: About how likely a random number is to lie this close to a constant of one kind that is no more complex.
_CHANCE = Fraction(1, 10**6)


def _relation(numbers: list[mpmath.mpf], error: Fraction) -> list[int] | None:
    tolerance = 100 * mpmath.mpf(error.numerator) / error.denominator
    found: list[int] | None = mpmath.pslq(numbers, tol=tolerance, maxcoeff=10**9, maxsteps=2000)
    return found if found and prod(2 * abs(a) + 1 for a in found) * error <= _CHANCE else None


def identify(estimate: Fraction, error: Fraction) -> Expr | None:
    """A rational, a quadratic surd or (a + b c)/(d + e c) for a well-known c, within the error."""
    if 3 * error > _CHANCE:
        return None
    if abs(estimate) <= error:
        return sympy.S.Zero
    # Next to a huge or a tiny number, the search's own tolerance would mean nothing.
    if not 1e-9 < abs(estimate) < 1e9:
        return None
    options: list[Expr] = []
    with mpmath.workdps(100):
        x, one = mpmath.mpf(estimate.numerator) / estimate.denominator, mpmath.mpf(1)
        if (r := _relation([one, x], error)) and r[1]:
            options.append(sympy.Rational(-r[0], r[1]))
        if (r := _relation([one, x, x * x], error)) and r[2] and (square := r[1] ** 2 - 4 * r[0] * r[2]) > 0:
            options += [(-r[1] + sign * sqrt(square)) / (2 * r[2]) for sign in (1, -1)]
        for constant in _CONSTANTS:
            c = mpmath.mpf(str(constant.evalf(100)))
            if (r := _relation([one, c, x, x * c], error)) and (r[2] or r[3]):
                top, bottom = -r[0] - r[1] * constant, r[2] + r[3] * constant
                sign = 1 if bottom > 0 else -1
                options.append(
                    (sign * top) / (sign * bottom) if r[2] and r[3] else sympy.expand(top / bottom)
                )
    return next((c for c in options if abs(c.evalf(100) - symbolic(estimate)) <= symbolic(error)), None)
