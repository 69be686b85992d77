"""Evaluate a family's expressions to normal form, within one case of a case analysis.

In a case every index and parameter is an affine function of free integers that are at least 0.
A comparison that the case does not settle raises Split, and the case is divided.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from typing import Any

import sympy
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef

from ..model.terms import Loop
from .normal import Form, Quotient
from .surds import NotProved, square_root

ZERO, ONE = Quotient(0), Quotient(1)
_ROOT_FIVE = square_root(Fraction(5))
_GOLDEN = (1 + _ROOT_FIVE) / 2, (1 - _ROOT_FIVE) / 2
_SHORT_SUM = 60
_MAX_POWER = 60


@lru_cache(maxsize=4096)
def _names(expression: Expr) -> list[str]:
    return sorted(symbol.name for symbol in expression.free_symbols)


class Split(Exception):
    def __init__(self, variable: str) -> None:
        self.variable = variable


@dataclass(frozen=True)
class Case:
    #: The value of each symbol, by name.
    values: Mapping[str, Form]
    #: The closed form of each named sequence, in the variable "k".
    sequences: Mapping[str, Form] = field(default_factory=dict)
    #: The summation variables in use, each with its limits; None is infinity.
    summing: tuple[tuple[str, Form, Form | None], ...] = ()
    #: The values found so far, shared by all cases that derive from one another.
    known: dict[Any, Quotient] = field(default_factory=dict)

    def where(self, symbol: Symbol, value: Form) -> Case:
        return replace(self, values={**self.values, symbol.name: value})

    def divided(self, variable: str) -> tuple[Case, Case]:
        """The cases in which the free integer is 0, and in which it is larger."""
        zero, larger = (
            replace(
                self, values={name: form.substituted(variable, new) for name, form in self.values.items()}
            )
            for new in (0, Form.basic(variable) + 1)
        )
        return zero, larger

    def holds(self, form: Form) -> bool:
        """True if an affine form is at least 0 throughout the case, False if it is below throughout."""
        constant, slopes = form.affine()
        for name, first, last in reversed(self.summing):
            if name in slopes:
                at_last = slopes[name] > 0 if last is None else self.holds(form.substituted(name, last))
                if self.holds(form.substituted(name, first)) != at_last:
                    raise NotProved("a condition changes within a sum")
                return at_last
        if constant >= 0 and all(slope > 0 for slope in slopes.values()):
            return True
        if constant < 0 and all(slope < 0 for slope in slopes.values()):
            return False
        if min(slopes.values()) < 0 < max(slopes.values()):
            raise NotProved("a condition divides a range at a point that moves with the parameter")
        raise Split(min(slopes))

    def equal(self, first: Form, second: Form) -> bool:
        return self.holds(first - second) and self.holds(second - first)

    def index(self, expression: Expr) -> Form:
        form = self.value(expression).whole()
        form.affine()
        return form

    def within(self, position: Form, first: Form, last: Form | None) -> bool:
        return self.holds(position - first) and (last is None or self.holds(last - position))

    def limits(self, loop: Loop) -> tuple[Form, Form | None]:
        return self.index(loop[1]), None if loop[2] == sympy.oo else self.index(loop[2])

    def value(self, e: Expr) -> Quotient:
        if e.is_Atom or self.summing:
            return self._value(e)
        # Closed forms are met again and again at the same few indices.
        key = e, *((name, *self.values[name].terms.items()) for name in _names(e) if name in self.values)
        if key not in self.known:
            self.known[key] = self._value(e)
        return self.known[key]

    def _value(self, e: Expr) -> Quotient:
        if e.is_Rational:
            return Quotient(Fraction(int(e.p), int(e.q)))
        if isinstance(e, Symbol) and e.name in self.values:
            return Quotient(self.values[e.name])
        if e.is_Add or e.is_Mul:
            first, *rest = map(self.value, e.args)
            for part in rest:
                first = first + part if e.is_Add else first * part
            return first
        if e.is_Pow:
            return self._power(*e.args)
        if e is sympy.GoldenRatio:
            return Quotient(_GOLDEN[0])
        if isinstance(e, sympy.fibonacci | sympy.lucas) and len(e.args) == 1:
            up, down = map(self.index(e.args[0]).exponential, _GOLDEN)
            return Quotient(up + down if isinstance(e, sympy.lucas) else (up - down) * (1 / _ROOT_FIVE))
        if isinstance(e, AppliedUndef) and e.name in self.sequences:
            if not self.holds(position := self.index(e.args[0])):
                raise NotProved(f"{e} is used below index 0")
            return Quotient(self.sequences[e.name].substituted("k", position))
        if isinstance(e, sympy.Max | sympy.Min):
            best, *others = map(self.index, e.args)
            for other in others:
                best = (
                    best if self.holds(best - other if isinstance(e, sympy.Max) else other - best) else other
                )
            return Quotient(best)
        if isinstance(e, sympy.Piecewise):
            for value, condition in e.args:
                if self._is_true(condition):
                    return self.value(value)
        if isinstance(e, sympy.Sum):
            *inner, loop = e.limits
            body = sympy.Sum(e.function, *inner) if inner else e.function
            return self.total(tuple(loop), lambda case: case.value(body))
        raise NotProved(f"{e} is not a quotient of sums of polynomials times powers")

    def _power(self, base: Expr, exponent: Expr) -> Quotient:
        if exponent.is_Rational and exponent.q == 2 and base.is_Rational:
            return Quotient(square_root(Fraction(int(base.p), int(base.q))) ** int(exponent.p))
        value, power = self.value(base), self.index(exponent)
        if value.top and not value.top.variables() and not value.bottom.variables():
            return Quotient(power.exponential(value.number()))
        count, slopes = power.affine()
        if slopes or not 0 < abs(count) <= _MAX_POWER:
            raise NotProved(f"a power of {base} is not a polynomial times powers")
        result = value
        for _ in range(abs(count) - 1):
            result *= value
        return result if count > 0 else result.inverse()

    def _is_true(self, condition: Expr) -> bool:
        if condition is sympy.true:
            return True
        if isinstance(condition, sympy.And | sympy.Or):
            return (all if isinstance(condition, sympy.And) else any)(map(self._is_true, condition.args))
        if not condition.is_Relational:
            raise NotProved(f"the condition {condition} is not a comparison")
        gap = self.index(condition.lhs) - self.index(condition.rhs)
        if condition.rel_op in ("==", "!="):
            return self.equal(gap, Form()) == (condition.rel_op == "==")
        return self.holds({">=": gap, ">": gap - 1, "<=": -gap, "<": -gap - 1}[condition.rel_op])

    def short_range(self, loop: Loop) -> list[Case] | None:
        """A case for each value of the loop's index, if there are only a fixed few."""
        first, last = self.limits(loop)
        if last is None:
            return None
        if not self.holds(last - first):
            return []
        length, slopes = (last - first).affine()
        return (
            None
            if slopes or length > _SHORT_SUM
            else [self.where(loop[0], first + k) for k in range(length + 1)]
        )

    def total(self, loop: Loop, summand: Callable[[Case], Quotient]) -> Quotient:
        """The sum over the loop, by telescoping."""
        if (cases := self.short_range(loop)) is not None:
            return sum(map(summand, cases), ZERO)
        (first, last), name = self.limits(loop), f"sum{len(self.summing)}"
        term = summand(
            replace(self.where(loop[0], Form.basic(name)), summing=(*self.summing, (name, first, last)))
        )
        if name in term.bottom.variables():
            raise NotProved("a sum has its index in a denominator")
        primitive = term.top.antidifference(name)
        if last is None and not all(-1 < base < 1 for base in primitive.bases(name)):
            raise NotProved("an infinite sum does not converge")
        at_end = Form() if last is None else primitive.substituted(name, last + 1)
        return Quotient(at_end - primitive.substituted(name, first), term.bottom)
