"""Show that a coefficient is nonnegative wherever it has a value. The answer False only means "not shown"."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

from .expression import (
    INFINITY,
    ONE,
    ZERO,
    Call,
    Cases,
    Constant,
    Expression,
    Fold,
    Loop,
    Name,
    add,
    multiply,
    operands,
    split_number,
)
from .functions import FUNCTIONS
from .polynomial import Polynomial, expanded
from .program import Parameter


@dataclass(frozen=True)
class Signs:
    """What is known: each name's range, the outermost first, and guards that hold.

    INFINITY, at either end of a range, stands for no limit.
    """

    ranges: tuple[Loop, ...]
    reals: frozenset[str] = frozenset()
    guards: tuple[Expression, ...] = ()

    @staticmethod
    def of(parameters: Iterable[Parameter]) -> Signs:
        ranges, reals = [], set()
        for parameter in parameters:
            ends = (INFINITY if x is None else Constant(x) for x in (parameter.at_least, parameter.at_most))
            ranges.append(Loop(parameter.symbol.name, *ends))
            if not parameter.integer:
                reals.add(parameter.symbol.name)
        return Signs(tuple(ranges), frozenset(reals))

    def within(self, loops: tuple[Loop, ...], guards: tuple[Expression, ...] = ()) -> Signs:
        # Within a range, that range is not empty.
        lengths = (last - first for _, first, last in loops if last != INFINITY)
        return Signs((*self.ranges, *loops), self.reals, (*self.guards, *lengths, *guards))

    def nonnegative(self, expression: Expression) -> bool:
        match expression:
            case Constant(value):
                return value >= 0
            case Call("*", _):
                others = [factor for factor in operands(expression, "*") if not self.nonnegative(factor)]
                return len(others) % 2 == 0 and all(map(self._nonpositive, others))
            case Call("^", (base, exponent)):
                return self._is_even(exponent) or self.nonnegative(base)
            case Call("+", _) | Name():
                return self._sum(expression)
            case Call("binomial", (top, _)):
                return self._is_even(top + top) and self.nonnegative(top)
            case Call(name, arguments) if name in FUNCTIONS:
                needed = {"always": (), "all": arguments, "last": arguments[-1:]}
                if (rule := FUNCTIONS[name].nonnegative) == "any":
                    return any(map(self.nonnegative, arguments))
                return rule is not None and all(map(self.nonnegative, needed[rule]))
            case Cases(pieces):
                return all(self.nonnegative(value) for value, _ in pieces)
            case Fold():
                fold = expression.avoiding([loop.name for loop in self.ranges])
                return self.within((fold.loop,)).nonnegative(fold.body)
        return False

    def _is_even(self, expression: Expression) -> bool:
        own = Polynomial.of(expression)
        return own.is_whole(self.reals) and all(a % 2 == 0 for a in own.terms.values())

    def _nonpositive(self, factor: Expression) -> bool:
        match factor:
            case Call("^", (base, exponent)):
                return self._is_even(exponent + ONE) and self._nonpositive(base)
            case Cases(pieces):
                return all(self.nonnegative(-value) for value, _ in pieces)
            case Constant() | Name() | Call("+", _):
                return self._sum(-factor)
        return False

    def _sum(self, expression: Expression) -> bool:
        summands = operands(expression, "+")
        if len(summands) > 1 and all(map(self.nonnegative, summands)):
            return True
        if Polynomial.of(expression).is_plain():
            return self._polynomial(expression)
        lowered = tuple(map(self._at_least, summands))
        if lowered != summands and self.nonnegative(add(*lowered)):
            return True
        top, bottom = _as_quotient(expression)
        return any(self._polynomial(sign * top) and self._polynomial(sign * bottom) for sign in (ONE, -ONE))

    def _at_least(self, summand: Expression) -> Expression:
        """A number below a multiple of a power, as in 1 - (1 - 1/n)**i, or else the summand itself."""
        match split_number(summand):
            case number, (Call("^", (base, exponent)),) if self.nonnegative(exponent) and self.nonnegative(
                base
            ):
                if self.nonnegative(base - ONE if number > 0 else ONE - base):
                    return Constant(number)
        return summand

    def _polynomial(self, expression: Expression) -> bool:
        return any(self._by_ranges(expression - guard) for guard in (ZERO, *self.guards))

    def _by_ranges(self, expression: Expression, distances: frozenset[str] = frozenset()) -> bool:
        """Measure the innermost name from an end of its range, until only such distances are left."""
        polynomial = Polynomial.of(expression := expanded(expression))
        if not polynomial.is_plain():
            return False
        used = [place for place, loop in enumerate(self.ranges) if loop.name in expression.names]
        if used:
            name, first, last = self.ranges[used[-1]]
            outer = replace(self, ranges=self.ranges[: used[-1]])
            for end, value in ((first, first + Name(name)), (last, last - Name(name))):
                if end != INFINITY and outer._by_ranges(
                    expression.substituted({name: value}), distances | {name}
                ):
                    return True
        return all(
            a > 0 and all(k % 2 == 0 or atom.names <= distances for atom, k in monomial)
            for monomial, a in polynomial.terms.items()
        )


def _as_quotient(expression: Expression) -> tuple[Expression, Expression]:
    """A numerator and a denominator, which are polynomials if the expression is a rational function."""
    match expression:
        case Call("^", (base, Constant(int(exponent)))) if abs(exponent) <= 8:
            top, bottom = (multiply(*[part] * abs(exponent)) for part in _as_quotient(base))
            return (top, bottom) if exponent > 0 else (bottom, top)
        case Call("*", factors):
            tops, bottoms = zip(*map(_as_quotient, factors))
            return multiply(*tops), multiply(*bottoms)
        case Call("+", summands):
            top, bottom = ZERO, ONE
            for above, below in map(_as_quotient, summands):
                top, bottom = (
                    (top + above, bottom)
                    if below == bottom
                    else (top * below + above * bottom, bottom * below)
                )
            return top, bottom
    return expression, ONE
