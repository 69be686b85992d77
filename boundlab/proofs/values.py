"""A proved value as a SymPy expression that a user's program can go on with."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

import sympy
from sympy import Expr
from sympy.core.cache import clear_cache

from ..model.expression import ONE, Call, Expression, Fold
from ..model.family import Family
from ..model.program import Program
from ..model.signs import Signs
from ..model.symbolic import from_sympy, to_sympy
from ..model.symbols import ParameterSymbol
from .solutions.choices import Formula, as_expression, translated


class Symbol(ParameterSymbol):
    """A parameter that is also equal to the symbol which a user of SymPy declares for it.

    It has that symbol's assumptions, so it stands only in results. SymPy orders terms by their class's name.
    """

    __slots__ = ()

    def __eq__(self, other: Any) -> bool:
        return type(other) in (Symbol, sympy.Symbol) and self._hashable_content() == other._hashable_content()

    def __ne__(self, other: Any) -> bool:
        return not self == other

    __hash__ = sympy.Symbol.__hash__


def _with_empty_ranges(value: Expression, signs: Signs) -> Expression:
    """A range that ends before it starts is empty here, while SymPy would count it backwards."""
    if not isinstance(value, Fold):
        return value.with_parts(tuple(_with_empty_ranges(part, signs) for part in value.parts))
    fold = value.avoiding([loop.name for loop in signs.ranges])
    first, last = (_with_empty_ranges(end, signs) for end in (fold.loop.first, fold.loop.last))
    if not signs.nonnegative(last - first + ONE):
        last = Call("Max", (last, first - ONE))
    return fold.with_parts((first, last, _with_empty_ranges(fold.body, signs.within((fold.loop,)))))


def value_for_users(value: Formula, family: Program) -> Expr:
    """The value as an expression that means the same to SymPy, in the symbols that the family gave out."""
    own = translated(value)
    if not any(isinstance(part, Fold) for part in own.walk()):
        return as_expression(value, family.parameter_symbols())
    guarded = _with_empty_ranges(own, Signs.of(family.parameters.values()))
    return to_sympy(guarded, family.parameter_symbols())


def redeclared(family: Family, *formulas: Any) -> set[str]:
    """The parameters for which the user has written a symbol of their own, in the family or a formula."""
    used = {
        symbol
        for formula in (family.closed_form, *formulas)
        for symbol in getattr(formula, "free_symbols", ())
    }
    named = {name for name, parameter in family.parameters.items() if parameter.declared_symbol in used}
    return named | family.declarations.redeclared


def in_declared_symbols(value: Expr, family: Program, names: Collection[str]) -> Expr:
    """For a user who has no symbol from the family for these parameters, and so declares their own."""
    if not any(symbol.name in names for symbol in value.free_symbols):
        return value
    declared = {name: Symbol(name, **family.parameters[name].declared_symbol.assumptions0) for name in names}
    # SymPy's cache takes equal symbols for the same, and would swap ours for the user's or the reverse.
    clear_cache()
    result = to_sympy(from_sympy(value), family.parameter_symbols() | declared)
    clear_cache()
    return result
