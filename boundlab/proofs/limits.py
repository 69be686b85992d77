"""The limit of a value as one integer grows."""

from functools import cmp_to_key
from typing import Any

import sympy
from gmpy2 import mpq
from sympy import Expr, Symbol

from ..errors import TimeLimit
from ..limits import Deadline
from .steps.algebra import Poly, Ratio
from .steps.signs import constant_sign

_SECONDS = 5
#: SymPy takes the limits of these as those of sequences, and spends many seconds on it.
DISCRETE = sympy.Sum, sympy.Product, sympy.binomial, sympy.factorial


def _faster(first: Any, second: Any) -> int:
    return constant_sign(first[0] - second[0]) or int(first[1] - second[1] or first[2] - second[2])


def _leader(poly: Poly, name: str) -> tuple[Poly, int, bool, Poly] | None:
    """The fastest term: its base, its degree, whether it alternates, and its coefficient."""
    ring, terms = poly.ring, list[Any]()
    for monomial, part in poly.collected(lambda atom: name in atom.names).items():
        base, degree, alternates = ring.number(1), 0, False
        for atom, k in ring.powers(monomial):
            if atom.kind == "call" or (atom.kind == "power" and atom.detail.names):
                return None
            base *= atom.detail**k if atom.kind == "power" else 1
            degree, alternates = degree + k * (atom.kind == "variable"), alternates or atom.kind == "sign"
        terms.append((base, degree, alternates, part))
    return max(terms, key=cmp_to_key(_faster))


def eventual_sign(value: Ratio) -> int | None:
    """The sign that a value in one integer has from some point on, if its fastest terms show that."""
    sign, name = 1, next(iter(value.names), "")
    for poly, times in ((value.top, 1), *value.bottom.items()):
        if len(value.names) > 1 or (leader := _leader(poly, name)) is None or leader[2]:
            return None
        sign *= constant_sign(leader[3]) ** times
    return sign


def exact_limit(value: Ratio, name: str) -> Ratio | None:
    """The finite limit of a quotient of polynomials and powers of constants, if it plainly has one."""
    base, degree, alternates = Ratio(value.ring.number(mpq(1))), 0, False
    result = base
    for poly, times in ((value.top, 1), *((f, -k) for f, k in value.bottom.items())) if value else ():
        if (leader := _leader(poly, name)) is None or (leader[2] and times < 0):
            return None
        base, result = base * Ratio(leader[0]) ** times, result * Ratio(leader[3]) ** times
        degree, alternates = degree + leader[1] * times, alternates or leader[2]
    growth = constant_sign((base - 1).top) or degree
    return value * 0 if growth < 0 or not value else None if growth or alternates else result


def limit_by_sympy(formula: Expr, symbol: Symbol) -> Expr | None:
    """SymPy's limit, if it comes soon and the formula's values bear it out. It may be infinite."""
    try:
        with Deadline(_SECONDS).interrupting():
            return _confirmed_limit(formula, symbol)
    except (
        TimeLimit,
        ArithmeticError,
        AttributeError,
        NotImplementedError,
        TypeError,
        ValueError,
        RecursionError,
    ):
        return None


def _confirmed_limit(formula: Expr, symbol: Symbol) -> Expr | None:
    n = sympy.Dummy(positive=True, integer=True)
    general = formula.subs(symbol, n)
    found = sympy.limit_seq(general, n) if general.has(*DISCRETE) else None
    found = sympy.limit(general, n, sympy.oo) if found is None else found
    if not found.is_number or not found.is_extended_real or found.has(sympy.Limit, sympy.AccumBounds):
        return None
    near, far = (general.evalf(30, subs={n: size}) for size in (100, 3001))
    if found.is_infinite:
        return found if (far - near) * sympy.sign(found) > 0 else None
    return found if abs(far - found) <= abs(near - found) * 0.9 + 1e-20 else None
