"""Our own expressions. Everything that a family says is translated into these once, and they never reason.

Every expression is a real number or a condition. `add` and `multiply` collect numbers and like terms, and
nothing else is ever simplified.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from ..check.numbers import Number, simplest

#: Each comparison, with the one that holds just where it fails.
OPPOSITE = {"<": ">=", "<=": ">", "==": "!=", "!=": "==", ">=": "<", ">": "<="}


class Expression:
    """What all kinds of expressions share."""

    @property
    def parts(self) -> tuple[Expression, ...]:
        """The expressions directly within this one."""
        return ()

    def with_parts(self, parts: tuple[Expression, ...]) -> Expression:
        """The same kind of expression, with these parts."""
        return self

    @cached_property
    def names(self) -> frozenset[str]:
        """The parameters and indices on which it depends."""
        return frozenset().union(*(part.names for part in self.parts))

    def walk(self) -> Iterator[Expression]:
        """Itself, and every expression within it."""
        pending: list[Expression] = [self]
        while pending:
            yield (part := pending.pop())
            pending += reversed(part.parts)

    def substituted(self, values: Mapping[str, Expression]) -> Expression:
        """With these values for these names, all at once."""
        if self.names.isdisjoint(values):
            return self
        return self.with_parts(tuple(part.substituted(values) for part in self.parts))

    def __add__(self, other: Expression) -> Expression:
        return add(self, other)

    def __sub__(self, other: Expression) -> Expression:
        return add(self, -other)

    def __mul__(self, other: Expression) -> Expression:
        return multiply(self, other)

    def __neg__(self) -> Expression:
        return multiply(Constant(-1), self)


@dataclass(frozen=True)
class Constant(Expression):
    """A rational number."""

    value: Number


@dataclass(frozen=True)
class Name(Expression):
    """A parameter or an index."""

    name: str

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset([self.name])

    def substituted(self, values: Mapping[str, Expression]) -> Expression:
        return values.get(self.name, self)


@dataclass(frozen=True)
class Call(Expression):
    """`function` is +, *, ^, a comparison, "and", "or", or a name in the table of functions."""

    function: str
    arguments: tuple[Expression, ...] = ()

    @property
    def parts(self) -> tuple[Expression, ...]:
        return self.arguments

    def with_parts(self, parts: tuple[Expression, ...]) -> Expression:
        if self.function == "+":
            return add(*parts)
        return multiply(*parts) if self.function == "*" else Call(self.function, parts)


@dataclass(frozen=True)
class Member(Expression):
    """The value of one of the family's sequences at a position."""

    sequence: str
    position: Expression

    @property
    def parts(self) -> tuple[Expression, ...]:
        return (self.position,)

    def with_parts(self, parts: tuple[Expression, ...]) -> Expression:
        return Member(self.sequence, *parts)


@dataclass(frozen=True)
class Variable(Expression):
    """A variable of the LP. It stands in an expression only until that is split into linear terms."""

    name: str
    indices: tuple[Expression, ...] = ()

    @property
    def parts(self) -> tuple[Expression, ...]:
        return self.indices

    def with_parts(self, parts: tuple[Expression, ...]) -> Expression:
        return Variable(self.name, parts)


@dataclass(frozen=True)
class Cases(Expression):
    """Pairs of a value and a condition. The first that applies counts; with none, it has no value."""

    pieces: tuple[tuple[Expression, Expression], ...]

    @property
    def parts(self) -> tuple[Expression, ...]:
        return tuple(part for piece in self.pieces for part in piece)

    def with_parts(self, parts: tuple[Expression, ...]) -> Expression:
        return Cases(tuple(zip(parts[::2], parts[1::2])))


class Loop(NamedTuple):
    """An index that takes each integer from `first` to `last`, and none if `last` is below `first`."""

    name: str
    first: Expression
    last: Expression


@dataclass(frozen=True)
class Fold(Expression):
    """The "Sum" or the "Product" of the body over a loop."""

    kind: str
    loop: Loop
    body: Expression

    @property
    def parts(self) -> tuple[Expression, ...]:
        return self.loop.first, self.loop.last, self.body

    def with_parts(self, parts: tuple[Expression, ...]) -> Expression:
        return Fold(self.kind, Loop(self.loop.name, parts[0], parts[1]), parts[2])

    @cached_property
    def names(self) -> frozenset[str]:
        return self.loop.first.names | self.loop.last.names | (self.body.names - {self.loop.name})

    def avoiding(self, taken: Collection[str]) -> Fold:
        """The same sum or product, with an index whose name is not one of these."""
        index, first, last = self.loop
        if index not in taken:
            return self
        new = unused_name(index, {*taken, *self.names})
        return Fold(self.kind, Loop(new, first, last), self.body.substituted({index: Name(new)}))

    def substituted(self, values: Mapping[str, Expression]) -> Expression:
        values = {name: values[name] for name in self.names if name in values}
        # The index must neither be replaced, nor capture a name in a value.
        safe = self.avoiding({*values, *(name for value in values.values() for name in value.names)})
        return safe.with_parts(tuple(part.substituted(values) for part in safe.parts))


ZERO, HALF, ONE = Constant(0), Constant(Fraction(1, 2)), Constant(1)
TRUE, FALSE = Call("and"), Call("or")
UNDEFINED = Cases(())
#: It may stand only as the last index of a loop.
INFINITY = Call("oo")


def unused_name(wanted: str, taken: Collection[str]) -> str:
    """The name itself or, if it is taken, another one for an index."""
    spare = (wanted, *"jiltsr", *(f"j{k}" for k in range(len(taken))))
    return next(name for name in spare if name not in taken)


def operands(expression: Expression, operator: str) -> tuple[Expression, ...]:
    """The summands for "+", the factors for "*", and so on. Any other expression is its own one operand."""
    if isinstance(expression, Call) and expression.function == operator:
        return tuple(part for argument in expression.arguments for part in operands(argument, operator))
    return (expression,)


def split_number(*factors: Expression) -> tuple[Number, tuple[Expression, ...]]:
    """The product of the numbers among these factors, and the other factors."""
    number, others = Fraction(1), []
    for factor in (part for each in factors for part in operands(each, "*")):
        if isinstance(factor, Constant):
            number *= factor.value
        else:
            others.append(factor)
    return simplest(number), tuple(others)


def _always_has_a_value(expression: Expression) -> bool:
    match expression:
        case Call("^", (base, Constant(int(exponent)))):
            return exponent >= 0 and _always_has_a_value(base)
        case Call("+" | "*", parts):
            return all(map(_always_has_a_value, parts))
    return isinstance(expression, Constant | Name | Variable)


def multiply(*factors: Expression) -> Expression:
    number, others = split_number(*factors)
    # A factor of 0 must not hide a division by 0.
    if not others or (number == 0 and all(map(_always_has_a_value, others))):
        return Constant(number)
    if number == 1:
        return others[0] if len(others) == 1 else Call("*", others)
    if len(others) == 1 and len(summands := operands(others[0], "+")) > 1:
        return add(*(multiply(Constant(number), summand) for summand in summands))
    return Call("*", (Constant(number), *others))


def add(*summands: Expression) -> Expression:
    multiples: dict[tuple[Expression, ...], Number] = {}
    for summand in (part for each in summands for part in operands(each, "+")):
        number, others = split_number(summand)
        multiples[others] = multiples.get(others, 0) + number
    products = (multiply(Constant(number), *others) for others, number in multiples.items())
    parts = [product for product in products if product != ZERO]
    return Call("+", tuple(parts)) if len(parts) > 1 else parts[0] if parts else ZERO


def power(base: Expression, exponent: Expression) -> Expression:
    return Call("^", (base, exponent))


def divide(dividend: Expression, divisor: Expression) -> Expression:
    if isinstance(divisor, Constant) and divisor != ZERO:
        return dividend * Constant(1 / Fraction(divisor.value))
    return dividend * power(divisor, Constant(-1))


def choice(condition: Expression, then: Expression, otherwise: Expression) -> Expression:
    return Cases(((then, condition), (otherwise, TRUE)))


def negated(condition: Expression) -> Expression:
    assert isinstance(condition, Call)
    if condition.function in OPPOSITE:
        return Call(OPPOSITE[condition.function], condition.arguments)
    return Call("or" if condition.function == "and" else "and", tuple(map(negated, condition.arguments)))


def has_variable(expression: Expression) -> bool:
    return any(isinstance(part, Variable) for part in expression.walk())
