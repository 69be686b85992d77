"""Compile an expression once into a plain function over exact numbers."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial, reduce
from typing import Any

import gmpy2

from ..check.numbers import MAX_DIGITS, brief, simplest
from ..errors import InputError
from .expression import (
    FALSE,
    HALF,
    TRUE,
    Call,
    Cases,
    Constant,
    Expression,
    Fold,
    Member,
    Name,
    multiply,
    operands,
)
from .functions import FUNCTIONS, MAX_ARGUMENT, modest
from .irrational import DIVIDES_BY_ZERO, Ball, constant, elementary, extreme, power
from .program import Sequence
from .symbolic import to_sympy
from .text import expression_text

# Values are ints and Fractions, Balls if irrational numbers are allowed, or rational functions when a
# parameter is left open.
Scope = dict[str, Any]
Compiled = Callable[[Scope], Any]


class Irrational(InputError):
    """An exact rational number is needed where the value is irrational, or may be."""


def _irrational(cause: str) -> Irrational:
    return Irrational(f"{cause}; `solve --enclose` certifies bounds for such an LP")


def _root(base: Any, exponent: Fraction, irrational: bool) -> Any:
    if not isinstance(base, int | Fraction):
        raise _irrational(f"a root such as {base}^({exponent}) is irrational in general")
    if base == 1:
        return 1
    if base > 0 and exponent.denominator <= MAX_ARGUMENT:
        (top, top_is_exact), (bottom, bottom_is_exact) = (
            gmpy2.iroot(part, exponent.denominator) for part in base.as_integer_ratio()
        )
        if top_is_exact and bottom_is_exact:
            return _power(simplest(Fraction(int(top), int(bottom))), exponent.numerator)
    if base > 0 and not irrational:
        raise _irrational(f"the root ({brief(base)})^({brief(exponent)}) is irrational")
    return power(base, exponent)


def _real_power(base: Any, exponent: Any) -> Any:
    if isinstance(base, Ball) or isinstance(exponent, Ball):
        return power(base, exponent)
    return _root(base, exponent, irrational=True) if exponent.denominator > 1 else _power(base, exponent)


def _power(base: Any, exponent: Any) -> Any:
    if isinstance(exponent, Fraction) and exponent.denominator > 1:
        return _root(base, exponent, irrational=False)
    n = modest(exponent, "an exponent")
    if isinstance(base, int | Fraction):
        if max(base.numerator.bit_length(), base.denominator.bit_length()) * abs(n) > 4 * MAX_DIGITS:
            raise InputError(f"a power has more than {MAX_DIGITS:,} digits")
        if n < 0 and base == 0:
            raise InputError(DIVIDES_BY_ZERO)
        return base**n if n >= 0 else simplest(Fraction(base) ** n)
    return base**n


_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": lambda *parts: reduce(operator.add, parts),
    "*": lambda *parts: reduce(operator.mul, parts),
    "^": _power,
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    ">=": operator.ge,
    "<": operator.lt,
    ">": operator.gt,
}
_ON_BALLS: dict[str, Callable[..., Any]] = {
    "^": _real_power,
    "Max": partial(extreme, max),
    "Min": partial(extreme, min),
}


class Compiler:
    """Compiles the expressions of one family at one choice of its parameters.

    With `irrational`, a value that is not plainly rational is a Ball, at python-flint's current precision.
    """

    def __init__(
        self, sequences: Mapping[str, Sequence], parameters: Scope, irrational: bool = False
    ) -> None:
        self._operators = _OPERATORS | _ON_BALLS if irrational else _OPERATORS
        self._sequences, self._parameters, self._irrational = sequences, parameters, irrational
        self._values: dict[str, list[Any]] = {}
        self._extending: set[str] = set()

    def __call__(self, expression: Expression) -> Compiled:
        match expression:
            case Constant(value):
                number = simplest(Fraction(value))
                return lambda scope: number
            case Name(name):
                return operator.itemgetter(name)
            case Cases(pieces):
                compiled = [(self(value), self(condition)) for value, condition in pieces]
                return lambda scope: _first_that_applies(compiled, scope, expression)
            case Fold():
                return self._fold(expression)
            case Member(name, position):
                member, place = self._sequence(name), self(position)
                return lambda scope: member(place(scope))
        assert isinstance(expression, Call)
        return self._call(expression)

    def _call(self, call: Call) -> Compiled:
        entry = FUNCTIONS.get(call.function)
        if entry and entry.definition:
            return self(entry.definition(*call.arguments))
        parts = [self(argument) for argument in call.arguments]
        if call.function in ("and", "or"):
            quantifier = all if call.function == "and" else any
            return lambda scope: quantifier(part(scope) for part in parts)
        if call.function in self._operators:
            function = self._operators[call.function]
        elif entry is None:
            raise InputError("an infinite sum or product has no exact value here")
        elif entry.value:
            function = entry.value
        elif self._irrational and entry.arb_name:
            function = partial(elementary if parts else constant, entry.arb_name)
        else:
            raise _irrational(f"{expression_text(call).removesuffix('()')} has no exact rational value")
        return lambda scope: function(*[part(scope) for part in parts])

    def coefficient(self, expression: Expression) -> Compiled:
        """As a call, but SymPy gets a chance to see a zero that intervals cannot, as in E - exp(i/n) at n."""
        compiled = self(expression)
        if not self._irrational or not _cancels_safely(expression):
            return compiled

        def value(scope: Scope) -> Any:
            if isinstance(found := compiled(scope), Ball) and found.interval.contains(0):
                numbers = {name: Constant(scope[name]) for name in expression.names}
                return 0 if to_sympy(expression.substituted(numbers), evaluate=True) == 0 else found
            return found

        return value

    def _fold(self, expression: Fold) -> Compiled:
        name, first, last = expression.loop
        body, low, high = self(expression.body), self(first), self(last)
        fold: Any = sum if expression.kind == "Sum" else math.prod
        what = f"an end of the range of {name}"
        return lambda scope: fold(
            body(scope | {name: k}) for k in range(modest(low(scope), what), modest(high(scope), what) + 1)
        )

    def _sequence(self, name: str) -> Callable[[Any], Any]:
        if name not in self._sequences:
            raise InputError(
                f"{name}(...) has no exact rational value: {name} is not a sequence of the family"
            )
        sequence = self._sequences[name]
        for stray in sorted(sequence.parameters - self._parameters.keys()):
            raise InputError(f"the sequence {name} uses {stray}, which is not a parameter")

        def value(position: Any) -> Any:
            k, values = modest(position, f"the index of {name}"), self._values.setdefault(name, [])
            if k < 0 or (k >= len(values) and name in self._extending):
                raise InputError(f"{name}({k}) is needed, but is not defined by earlier values")
            if k >= len(values):
                self._extending.add(name)
                for n in range(len(values), k + 1):
                    source = sequence.initial[n] if n < len(sequence.initial) else sequence.rule
                    values.append(self(source)(self._parameters | {sequence.index: n}))
                self._extending.remove(name)
            return values[k]

        return value


def with_number(expression: Expression) -> Expression:
    """A call of numbers becomes its value, and a case that is settled is taken or dropped."""
    match expression:
        case Cases(pieces):
            left = tuple(piece for piece in pieces if piece[1] != FALSE)
            return left[0][0] if left and left[0][1] == TRUE else Cases(left)
        case Call("*"):
            return _with_one_root(expression)
        case Call(_, (_, *_) as arguments) if all(isinstance(part, Constant) for part in arguments):
            try:
                value = Compiler({}, {})(expression)({})
            except Irrational:
                return _with_plain_root(expression)
            except (InputError, ZeroDivisionError):
                return expression
            if isinstance(value, bool):
                return TRUE if value else FALSE
            return Constant(simplest(Fraction(value)))
    return expression


def _with_plain_root(expression: Expression) -> Expression:
    """A proof knows the square roots of integers only, so (1/8)**(3/2) is written as sqrt(2)/32."""
    match expression:
        case Call("^", (Constant(base), Constant(exponent))) if base > 0 and exponent.denominator == 2:
            square = base.numerator * base.denominator
            outside = Fraction(_power(base, math.floor(exponent)), base.denominator)
            for factor in range(2, 1000):
                while square % factor**2 == 0:
                    square, outside = square // factor**2, outside * factor
            return Constant(outside) * Call("^", (Constant(square), HALF))
    return expression


def _with_one_root(product: Expression) -> Expression:
    """A proof takes sqrt(2)*sqrt(3) and sqrt(6) for unrelated, so the roots in a product are joined."""
    square, others = Fraction(1), []
    for factor in operands(product, "*"):
        match factor:
            case Call("^", (Constant(int(own)), exponent)) if own > 0 and exponent == HALF:
                square *= own
            case Call("^", (Call("^", (Constant(int(own)), exponent)), Constant(-1))) if (
                own > 0 and exponent == HALF
            ):
                square /= own
            case _:
                others.append(factor)
    return multiply(with_number(Call("^", (Constant(simplest(square)), HALF))), *others)


def worked_out(expression: Expression) -> Expression:
    """With a number for each call of numbers, from the inside out."""
    return with_number(expression.with_parts(tuple(map(worked_out, expression.parts))))


def _cancels_safely(part: Expression, functions: tuple[str, ...] = ("exp", "sin", "cos")) -> bool:
    """Whether SymPy works this out by identities alone. It estimates a sign, and can get one wrong."""
    match part:
        case Call(function, (argument,)) if function in functions:
            return _cancels_safely(argument, ())
        case Call("+" | "*", arguments):
            return all(_cancels_safely(argument, functions) for argument in arguments)
        case Call("^", (base, Constant(-2 | -1 | 2 | 3))):
            return _cancels_safely(base, functions)
    return isinstance(part, Constant | Name) or part in (Call("E"), Call("pi"))


def _first_that_applies(pieces: list[tuple[Compiled, Compiled]], scope: Scope, cases: Expression) -> Any:
    for value, condition in pieces:
        if condition(scope):
            return value(scope)
    raise InputError(f"no piece of {expression_text(cases)} applies" if pieces else DIVIDES_BY_ZERO)
