"""Linear expressions built with operators."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..check.numbers import Number, simplest
from ..errors import InputError
from .numbers import exact


class Linear:
    """A constant plus multiples of variables. Compare it with <=, >= or == to get a constraint."""

    __slots__ = ("terms", "constant")
    __array_ufunc__ = None  # so that a NumPy scalar on the left defers to these operators

    def __init__(self, terms: dict[str, Number] | None = None, constant: Number = 0) -> None:
        self.terms, self.constant = terms or {}, constant

    def __add__(self, other: Any) -> Linear:
        return total((self, other))

    __radd__ = __add__

    def __sub__(self, other: Any) -> Linear:
        return self + -as_linear(other)

    def __rsub__(self, other: Any) -> Linear:
        return -self + other

    def __neg__(self) -> Linear:
        return self * -1

    def __pos__(self) -> Linear:
        return self

    def __mul__(self, other: Any) -> Linear:
        factor = as_linear(other)
        if factor.terms:
            if self.terms:
                raise InputError(f"the product of {self} and {other} is not linear")
            return factor * self
        k = factor.constant
        return Linear({name: simplest(a * k) for name, a in self.terms.items() if k}, self.constant * k)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Linear:
        divisor = as_linear(other)
        if divisor.terms or not divisor.constant:
            raise InputError(f"dividing by {other} is not linear")
        return self * (1 / Fraction(divisor.constant))

    def __rtruediv__(self, other: Any) -> Linear:
        return as_linear(other) / self

    def __pow__(self, other: Any) -> Linear:
        raise InputError(f"a power of {self} is not linear")

    def __le__(self, other: Any) -> Constraint:
        difference = self - other
        return Constraint(difference.terms, None, simplest(-difference.constant))

    def __ge__(self, other: Any) -> Constraint:
        difference = self - other
        return Constraint(difference.terms, simplest(-difference.constant), None)

    def __eq__(self, other: Any) -> Constraint:  # type: ignore[override]
        row = self <= other
        return Constraint(row.terms, row.upper, row.upper)

    def __lt__(self, other: Any) -> Constraint:
        raise InputError("an LP has no strict inequalities; write <= or >=")

    __gt__ = __lt__

    def __repr__(self) -> str:
        parts = [name if a == 1 else f"{a} {name}" for name, a in self.terms.items()]
        return " + ".join([*parts, str(self.constant)] if self.constant or not parts else parts)


@dataclass(frozen=True, slots=True)
class Constraint:
    """lower <= sum of the terms <= upper, where None is no bound."""

    terms: dict[str, Number]
    lower: Number | None
    upper: Number | None

    def __bool__(self) -> bool:
        # Python would otherwise drop one half of `a <= x <= b` without a word.
        raise InputError("a constraint is neither true nor false; write `a <= x <= b` as two constraints")


def as_linear(value: Any) -> Linear:
    return value if isinstance(value, Linear) else Linear(None, exact(value))


def total(parts: Iterable[Any]) -> Linear:
    """The sum of expressions and numbers, in time linear in its length, unlike `sum`."""
    terms: dict[str, Number] = {}
    constant: Number = 0
    for part in map(as_linear, parts):
        constant += part.constant
        for name, a in part.terms.items():
            if name not in terms:
                terms[name] = a
            elif combined := simplest(terms.pop(name) + a):
                terms[name] = combined
    return Linear(terms, constant)
