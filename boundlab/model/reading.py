"""Translate a user's SymPy expression, node for node, into one of our own.

Nothing here builds a SymPy expression or asks SymPy about one, so no assumption of a symbol has any effect.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import sympy
from sympy import Dummy, Symbol
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from ..errors import InputError
from .expression import (
    FALSE,
    INFINITY,
    ONE,
    TRUE,
    UNDEFINED,
    ZERO,
    Call,
    Cases,
    Constant,
    Expression,
    Fold,
    Loop,
    Member,
    Name,
    Variable,
    choice,
    divide,
    negated,
    power,
    unused_name,
)
from .functions import FUNCTIONS, call
from .numbers import exact
from .polynomial import Polynomial

#: SymPy has a class for each function, and one object of a class of its own for each constant.
_FUNCTION_NAMES = {
    (type(own) if isinstance(own := getattr(sympy, name), sympy.Basic) else own): name for name in FUNCTIONS
}


class UnknownSymbol(InputError):
    """A symbol stands where nothing gives it a meaning."""

    def __init__(self, name: str) -> None:
        super().__init__(
            f"{name} is not a parameter, a variable or an index with a range at this place. If a range "
            "uses it, mind the order: a row or a variable lists its outer range first, as in (i, 1, n), "
            "(j, 1, i), while SymPy's Sum lists its inner range first, as in (j, 1, i), (i, 1, n)"
        )
        self.name = name

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return UnknownSymbol, (self.name,)


def _ignore(written: Symbol, name: str, loops: tuple[Loop, ...]) -> None:
    """The `notice` of a reader whose caller has no use for it."""


@dataclass(frozen=True)
class Reader:
    """Reads the expressions that stand within some ranges.

    A symbol means the innermost index or parameter that was declared with that very symbol or, if there is
    none, the innermost index, parameter or variable of its name. A Dummy means only itself.
    """

    #: Each parameter and index as it was declared, with its name in our expressions; the outermost first.
    meanings: tuple[tuple[Symbol, str], ...]
    variables: Collection[str] = ()
    #: Is told of each use of a parameter or an index: the symbol, its name, and the ranges around it.
    notice: Callable[[Symbol, str, tuple[Loop, ...]], None] = _ignore
    loops: tuple[Loop, ...] = ()

    def within(self, index: Symbol, first: Any, last: Any, nearby: Iterable[Symbol] = ()) -> Reader:
        """The reader inside one more range. An index whose name is taken gets one that is not `nearby`."""
        name, taken = index.name, {*self.variables, *(name for _, name in self.meanings)}
        if name in taken:
            name = unused_name(name, taken | {symbol.name for symbol in nearby})
        loops = (*self.loops, Loop(name, self(first), INFINITY if last == sympy.oo else self(last)))
        # Even an index that no longer occurs may have been simplified away by a false assumption.
        self.notice(index, name, loops)
        return replace(self, meanings=(*self.meanings, (index, name)), loops=loops)

    def __call__(self, part: Any) -> Expression:
        """A number. Text is read as a numeral, and never evaluated."""
        if not isinstance(part, sympy.Basic) or isinstance(part, sympy.Rational | sympy.Float):
            return Constant(exact(part))
        if part is sympy.nan or part is sympy.zoo:
            return UNDEFINED
        if isinstance(part, Symbol | sympy.Idx):
            return self._symbol(part)
        if isinstance(part, sympy.Indexed):
            return self._variable(part.base.name, tuple(map(self, part.indices)))
        if isinstance(part, sympy.Add):
            # The order of printing is a matter of looks, so only the order is taken from SymPy.
            places = {summand: place for place, summand in enumerate(part.as_ordered_terms())}
            return Call("+", tuple(map(self, sorted(part.args, key=lambda x: places.get(x, 0)))))
        if isinstance(part, sympy.Mul | sympy.Pow):
            return Call("*" if isinstance(part, sympy.Mul) else "^", tuple(map(self, part.args)))
        if isinstance(part, sympy.Sum | sympy.Product):
            return self._fold(part)
        if isinstance(part, sympy.Piecewise):
            _refuse_moved_conditions([when for _, when in part.args], [when for _, when in part.args])
            return Cases(tuple((self(value), self.condition(when)) for value, when in part.args))
        return self._call(part)

    def _call(self, part: Any) -> Expression:
        kind, arguments = type(part), part.args
        if isinstance(part, AppliedUndef) and len(arguments) == 1:
            return Member(part.name, self(arguments[0]))
        if kind is sympy.log and len(arguments) == 2:
            return divide(*(call("log", self(argument)) for argument in arguments))
        if kind is sympy.harmonic and len(arguments) == 2:
            last, order = map(self, arguments)
            k = unused_name("k", {*self.variables, *(name for _, name in self.meanings)})
            total = Fold("Sum", Loop(k, ONE, last), power(Name(k), -order))
            return choice(Call(">=", (last, ZERO)), total, UNDEFINED)
        # Since SymPy does not know that i is real, it writes Abs((-2)**i) as 2**re(i)*exp(-pi*im(i)).
        if kind is sympy.exp and arguments[0].has(sympy.im) and not Polynomial.of(self(arguments[0])).terms:
            return ONE
        if kind in _FUNCTION_NAMES:
            return call(_FUNCTION_NAMES[kind], *map(self, arguments))
        if kind in (sympy.re, sympy.conjugate, sympy.UnevaluatedExpr):
            return self(arguments[0])
        if kind is sympy.im:
            return ZERO * self(arguments[0])
        raise InputError(f"{part} is not among the functions of a family, so it has no exact rational value")

    def condition(self, part: Any) -> Expression:
        """A condition, with only comparisons, "and" and "or". A bare symbol e means e != 0."""
        if part is sympy.true or part is sympy.false:
            return TRUE if part is sympy.true else FALSE
        if isinstance(part, Symbol):
            return Call("!=", (self(part), ZERO))
        if isinstance(part, Relational) and all(isinstance(side, sympy.Expr) for side in part.args):
            return Call(part.rel_op, tuple(map(self, part.args)))
        if isinstance(part, sympy.And | sympy.Or):
            parts = tuple(map(self.condition, sorted(part.args, key=str)))
            return Call("and" if isinstance(part, sympy.And) else "or", parts)
        if type(part) not in _CONNECTIVES:
            raise InputError(f"the condition {part} is not made of comparisons")
        return _CONNECTIVES[type(part)](*map(self.condition, part.args))

    def _fold(self, part: Any) -> Expression:
        if isinstance(cases := part.function, sympy.Piecewise):
            _refuse_moved_conditions([when for _, when in cases.args], [value for value, _ in cases.args])
        inside = self
        for limits in reversed(part.limits):
            if len(limits) != 3 or not isinstance(limits[0], Symbol | sympy.Idx):
                raise InputError(f"a range is written (index, first, last), unlike that of {part}")
            inside = inside.within(limits[0], limits[1], limits[2], nearby=part.atoms(Symbol))
        result = inside(part.function)
        for loop in reversed(inside.loops[len(self.loops) :]):
            result = Fold("Sum" if isinstance(part, sympy.Sum) else "Product", loop, result)
        return result

    def _symbol(self, symbol: Symbol) -> Expression:
        meant = [name for written, name in self.meanings if written == symbol]
        is_variable = symbol.name in self.variables and not isinstance(symbol, Dummy)
        if (
            not meant
            and not isinstance(symbol, Dummy)
            and not (is_variable and symbol == Symbol(symbol.name))
        ):
            named = ((written, name) for written, name in self.meanings if not isinstance(written, Dummy))
            meant = [name for written, name in named if written.name == symbol.name]
        if meant:
            self.notice(symbol, meant[-1], self.loops)
            return Name(meant[-1])
        if not is_variable:
            raise UnknownSymbol(symbol.name)
        return Variable(symbol.name)

    def _variable(self, name: str, indices: tuple[Expression, ...]) -> Expression:
        if name not in self.variables:
            raise InputError(f"{name} is not a variable")
        return Variable(name, indices)


def _if(condition: Expression, then: Expression, otherwise: Expression) -> Expression:
    return Call("or", (Call("and", (condition, then)), Call("and", (negated(condition), otherwise))))


def _differ(first: Expression, second: Expression) -> Expression:
    return _if(first, negated(second), second)


_CONNECTIVES: dict[type, Callable[..., Expression]] = {
    sympy.Not: negated,
    sympy.ITE: _if,
    sympy.Implies: lambda premise, conclusion: Call("or", (negated(premise), conclusion)),
    sympy.Xor: lambda *parts: reduce(_differ, parts),
    sympy.Ne: _differ,
    sympy.Eq: lambda first, second: negated(_differ(first, second)),
    sympy.Equivalent: lambda *parts: Call("or", (Call("and", parts), negated(Call("or", parts)))),
}


def _refuse_moved_conditions(conditions: list[Any], beside: list[Any]) -> None:
    """SymPy lifts a Piecewise out of an inner sum or product even if its condition speaks of that index."""
    inner = {
        index for part in beside for fold in part.atoms(sympy.Sum, sympy.Product) for index in fold.variables
    }
    used = {symbol.name for condition in conditions for symbol in condition.free_symbols}
    for name in sorted(used & {index.name for index in inner}):
        raise InputError(
            f"a condition on {name} stands outside a sum or a product over {name}, and SymPy may have moved "
            "it there, which changes the meaning. Write nested sums as one Sum with several ranges, put the "
            "condition into the ends of the inner range, or give the two indices different letters"
        )
