"""The indexed form of a row: a sum of terms, each summed over its own loops."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import sympy
from sympy import Expr, Sum, Symbol

from ..errors import InputError
from .linear import exact

PRIME = "\u2032"

Loop = tuple[Symbol, Expr, Expr]  # index, first, last; empty when last < first


@dataclass(frozen=True)
class Term:
    """The sum over `loops`, outermost first, of coefficient * variable[indices].

    Only the summands at which every guard is nonnegative count. Without a variable it is a constant.
    """

    coefficient: Expr
    variable: str | None = None
    indices: tuple[Expr, ...] = ()
    loops: tuple[Loop, ...] = ()
    guards: tuple[Expr, ...] = ()

    def __neg__(self) -> Term:
        return replace(self, coefficient=-self.coefficient)

    def substituted(self, values: dict[Symbol, Expr]) -> Term:
        return Term(
            self.coefficient.xreplace(values),
            self.variable,
            tuple(index.xreplace(values) for index in self.indices),
            substituted_loops(self.loops, values),
            tuple(guard.xreplace(values) for guard in self.guards),
        )


@dataclass(frozen=True)
class Row:
    """left `relation` right, for all values of the loops. The relation is <=, >= or ==."""

    name: str
    left: tuple[Term, ...]
    relation: str
    right: tuple[Term, ...]
    loops: tuple[Loop, ...] = ()
    #: The row exists where these are nonnegative. Elsewhere its terms' own guards make it 0 against 0.
    guards: tuple[Expr, ...] = ()
    #: The variable for a Max, Min or Abs that this row bounds by one argument.
    defines: str | None = None

    @property
    def terms(self) -> tuple[Term, ...]:
        """The terms of left - right."""
        return (*self.left, *(-term for term in self.right))


@dataclass(frozen=True)
class Variables:
    """One variable for each value of the loops. A bound of None is no bound."""

    name: str
    loops: tuple[Loop, ...]
    lower: Expr | None
    upper: Expr | None
    #: The variable exists where these are nonnegative. Elsewhere every term with it has a guard that fails.
    guards: tuple[Expr, ...] = ()
    #: "max", "min" or "abs", if the variable takes the place of that function.
    stands_for: str | None = None

    def bound_row(self, name: str, side: str) -> Row:
        """The "lower" or the "upper" bound, as a row."""
        bound, relation = (self.lower, ">=") if side == "lower" else (self.upper, "<=")
        itself = Term(sympy.Integer(1), self.name, tuple(loop[0] for loop in self.loops), (), self.guards)
        return Row(name, (itself,), relation, (Term(bound, guards=self.guards),), self.loops, self.guards)


def substituted_loops(loops: tuple[Loop, ...], values: dict[Symbol, Expr]) -> tuple[Loop, ...]:
    return tuple(tuple(part.xreplace(values) for part in loop) for loop in loops)


def symbolic(value: Any) -> Expr:
    """A SymPy expression with exact numbers. Text is read as a number, never evaluated."""
    if not isinstance(value, sympy.Basic):
        number = exact(value)
        return sympy.Rational(number.numerator, number.denominator)
    return value.xreplace({x: symbolic(exact(x)) for x in value.atoms(sympy.Float)})


def as_loop(loop: Any) -> Loop:
    if not isinstance(loop, tuple | sympy.Tuple) or len(loop) != 3 or not isinstance(loop[0], Symbol):
        raise InputError(f"a range is written (index, first, last) with a SymPy symbol first, not {loop}")
    if PRIME in loop[0].name:
        raise InputError(f"the index {loop[0]} may not have {PRIME} in its name")
    return loop[0], symbolic(loop[1]), symbolic(loop[2])


def sealed_loop(loop: Loop) -> Loop:
    return loop[0], sealed(loop[1]), sealed(loop[2])


def sealed(expression: Expr, depth: int = 1) -> Expr:
    """Prime the index of every sum or product within, so that no later substitution can capture it."""
    if not expression.has(Sum, sympy.Product):
        return expression
    if not isinstance(expression, Sum | sympy.Product):
        return expression.func(*(sealed(argument, depth) for argument in expression.args))
    *inner, (index, first, last) = expression.limits
    body = sealed(expression.func(expression.function, *inner) if inner else expression.function, depth + 1)
    own = Symbol(index.name.rstrip(PRIME) + PRIME * depth, integer=True)
    return expression.func(body.xreplace({index: own}), (own, sealed(first, depth), sealed(last, depth)))


def unused_symbol(wanted: Symbol, used: set[Symbol]) -> Symbol:
    """The symbol itself or, if its name is in use, an index with another name."""
    names = {symbol.name for symbol in used}
    if wanted.name not in names:
        return wanted
    spare = (*"jiltsr", *(f"j{k}" for k in range(len(names))))
    return Symbol(next(name for name in spare if name not in names), integer=True)
