"""Hand numbers and our expressions to SymPy: for the search, and for results that a user works with."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import sympy
from sympy import Expr, Symbol

from . import sympy_guard  # noqa: F401  (it must be in place before a sum is built)
from .expression import INFINITY, OPPOSITE, Call, Cases, Constant, Expression, Fold, Member, Name
from .numbers import exact
from .reading import Reader

_OPERATORS = {"+": sympy.Add, "*": sympy.Mul, "^": sympy.Pow, "and": sympy.And, "or": sympy.Or}


def symbolic(value: Any) -> Expr:
    """A SymPy expression with exact numbers. Text is read as a number, never evaluated."""
    if not isinstance(value, sympy.Basic):
        number = exact(value)
        return sympy.Rational(number.numerator, number.denominator)
    return value.xreplace({x: symbolic(exact(x)) for x in value.atoms(sympy.Float)})


def by_name(written: Any) -> Reader:
    """A reader for a SymPy expression in which each free symbol stands for its name."""
    return Reader(tuple((symbol, symbol.name) for symbol in getattr(written, "free_symbols", ())))


def from_sympy(written: Any) -> Expression:
    return by_name(written)(written)


def to_sympy(
    expression: Expression, symbols: Mapping[str, Symbol] | None = None, evaluate: bool = False
) -> Any:
    """A name that is not among the symbols gets one that assumes nothing.

    SymPy collects sums, products and powers. Only with `evaluate` may it simplify anything else.
    """
    known = symbols or {}

    def convert(part: Expression) -> Any:
        return to_sympy(part, known, evaluate)

    match expression:
        case Constant(value):
            return symbolic(value)
        case Name(name):
            return known.get(name, Symbol(name))
        case Member(sequence, position):
            return sympy.Function(sequence)(convert(position))
        case Cases(pieces):
            pairs = [(convert(value), convert(when)) for value, when in pieces]
            return sympy.Piecewise(*pairs, evaluate=evaluate) if pairs else sympy.nan
        case Fold():
            fold = expression.avoiding(known)
            index, first, last = fold.loop
            body, limits = convert(fold.body), sympy.Tuple(Symbol(index), convert(first), convert(last))
            return getattr(sympy, fold.kind)(body, limits)
        case Call(operator, parts) if operator in _OPERATORS:
            return _OPERATORS[operator](*map(convert, parts))
        case Call(relation, (left, right)) if relation in OPPOSITE:
            return sympy.Rel(convert(left), convert(right), relation, evaluate=evaluate)
    assert isinstance(expression, Call)
    if expression == INFINITY or not expression.arguments:
        return getattr(sympy, expression.function)
    arguments = list(map(convert, expression.arguments))
    if expression.function == "Mod" and arguments[1] == 0:
        return sympy.nan
    # To simplify a remainder with symbols, SymPy would multiply out every power in it.
    simplify = evaluate and (expression.function != "Mod" or all(x.is_Rational for x in arguments))
    return getattr(sympy, expression.function)(*arguments, evaluate=simplify)
