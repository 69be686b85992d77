"""A solution is a formula for each variable, which may differ from case to case."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import sympy
from sympy import Expr, Symbol

from ...errors import InputError
from ...model.expression import Expression, choice
from ...model.program import Program
from ...model.symbolic import by_name, from_sympy, symbolic, to_sympy
from ...model.text import Names, expression_text, names_of
from ..failure import NotProved


@dataclass(frozen=True)
class Choice:
    """Unlike SymPy's Piecewise, it is cheap to build and is never rearranged."""

    condition: Any
    then: Formula
    otherwise: Formula


#: The search writes SymPy's expressions. A value that the user claims is one of our own.
Formula: TypeAlias = Expr | Choice | Expression
Solution = dict[str, Formula]


def choose(condition: Any, then: Formula, otherwise: Formula) -> Formula:
    if then == otherwise or condition in (sympy.true, sympy.false):
        return then if then == otherwise or condition else otherwise
    return Choice(condition, then, otherwise)


def equal(left: Any, right: Any) -> Any:
    return sympy.Eq(symbolic(left), symbolic(right), evaluate=False)


def translated(formula: Formula) -> Expression:
    """Our own expression for it, node for node."""
    if isinstance(formula, Expression):
        return formula
    try:
        if isinstance(formula, Choice):
            condition = by_name(formula.condition).condition(formula.condition)
            return choice(condition, translated(formula.then), translated(formula.otherwise))
        return from_sympy(formula)
    except InputError as error:
        raise NotProved(f"a proof cannot state a formula: {error}") from None


def as_text(formula: Formula, names: Names) -> str:
    return expression_text(translated(formula), names)


def cases(formula: Formula) -> Iterator[tuple[list[Any], Expr]]:
    """The first case whose conditions all hold applies."""
    if isinstance(formula, Choice):
        yield from (([formula.condition, *more], value) for more, value in cases(formula.then))
        yield from cases(formula.otherwise)
    else:
        yield [], formula


def as_expression(formula: Formula, symbols: Mapping[str, Symbol]) -> Expr:
    """SymPy's expression for it, with its cases as they stand."""
    if isinstance(formula, Expression):
        return to_sympy(formula, symbols)
    if not isinstance(formula, Choice):
        return formula
    pieces = ((value, sympy.And(*conditions)) for conditions, value in cases(formula))
    return sympy.Piecewise(*pieces, evaluate=False)


def as_words(formula: Formula, family: Program) -> str:
    """The formula for a person to read. A user's own is shown as it was read, with the names of the LP."""
    if isinstance(formula, Expression):
        return expression_text(formula, {**names_of(family), **{name: name for name in family.parameters}})
    return str(as_expression(formula, family.parameter_symbols()))


def mapped(formula: Formula, change: Callable[[Any], Any]) -> Formula:
    if not isinstance(formula, Choice):
        return change(formula)
    return choose(change(formula.condition), mapped(formula.then, change), mapped(formula.otherwise, change))


def table(indices: Sequence[Symbol], entries: Mapping[tuple[int, ...], Formula]) -> Formula:
    """A balanced tree of comparisons, so that a long table is not deeply nested."""
    if len(entries) < 2:
        return next(iter(entries.values()), sympy.S.Zero)
    place, values = next(
        (place, values)
        for place in range(len(indices))
        if len(values := sorted({k[place] for k in entries})) > 1
    )
    middle = values[(len(values) - 1) // 2]
    low, high = ({k: v for k, v in entries.items() if (k[place] <= middle) == side} for side in (True, False))
    return choose(sympy.Le(indices[place], middle, evaluate=False), table(indices, low), table(indices, high))
