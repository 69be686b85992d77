"""The normal form: sums of polynomials times powers, and their quotients.

The functions n^p b^n are linearly independent, so such a sum is 0 exactly when it has no terms.
Guessing needs the bases b as ordered numbers. The search's arithmetic in steps/algebra.py cannot serve: it
makes an atom of each power, and only within a proof's scope.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from ..failure import NotProved
from .surds import Real

Factor = tuple[str, int, Real]  # (n, p, b) stands for n^p b^n; b is never 0
Key = tuple[Factor, ...]

_ONE = Fraction(1)
_MAX_TERMS = 20_000


def _product(first: Key, second: Key) -> Key:
    factors = {name: (power, base) for name, power, base in first}
    for name, power, base in second:
        old_power, old_base = factors.get(name, (0, _ONE))
        factors[name] = old_power + power, old_base * base
    return tuple((name, *factors[name]) for name in sorted(factors) if factors[name] != (0, _ONE))


def factor_of(key: Key, name: str) -> tuple[int, Real]:
    return next(((power, base) for own, power, base in key if own == name), (0, _ONE))


class Form:
    """A sum of terms coefficient * product of n^p b^n, over integer variables n."""

    __slots__ = ("terms",)

    def __init__(self, terms: Iterable[tuple[Key, Real]] = ()) -> None:
        sums: dict[Key, Real] = {}
        for key, coefficient in terms:
            sums[key] = sums[key] + coefficient if key in sums else coefficient
        self.terms = {key: coefficient for key, coefficient in sums.items() if coefficient != 0}

    @staticmethod
    def of(value: Any) -> Form:
        if isinstance(value, Form):
            return value
        return Form([((), Fraction(value) if isinstance(value, int) else value)])

    @staticmethod
    def basic(name: str, power: int = 1, base: Real = _ONE) -> Form:
        return Form([(_product((), ((name, power, base),)), _ONE)])

    def __add__(self, other: Any) -> Form:
        return Form([*self.terms.items(), *Form.of(other).terms.items()])

    def __mul__(self, other: Any) -> Form:
        theirs = (other := Form.of(other)).terms
        if self is _UNIT or other is _UNIT:
            return other if self is _UNIT else self
        if len(self.terms) * len(theirs) > _MAX_TERMS:
            raise NotProved("an expression has too many terms")
        return Form(
            (_product(k, j) if j else k, a * b) for k, a in self.terms.items() for j, b in theirs.items()
        )

    def __neg__(self) -> Form:
        return self * -1

    def __sub__(self, other: Any) -> Form:
        return self + -Form.of(other)

    def __bool__(self) -> bool:
        return bool(self.terms)

    def variables(self) -> list[str]:
        return sorted({factor[0] for key in self.terms for factor in key})

    def bases(self, name: str) -> set[Real]:
        return {factor_of(key, name)[1] for key in self.terms}

    def at(self, point: Mapping[str, int]) -> Real:
        total: Real = Fraction(0)
        for key, a in self.terms.items():
            for name, power, base in key:
                a = a * point[name] ** power * base ** point[name]
            total = total + a
        return total

    def growth(self, key: Key) -> list[Any]:
        return [
            (abs(base), power, base) for power, base in (factor_of(key, name) for name in self.variables())
        ]


_UNIT = Form.of(1)


class Quotient:
    """top / bottom, scaled so that the fastest-growing term of the denominator is 1."""

    __slots__ = ("top", "bottom")

    def __init__(self, top: Any, bottom: Form = _UNIT) -> None:
        self.top, self.bottom = Form.of(top), _UNIT
        if not bottom:
            raise NotProved("it divides by zero")
        if bottom is not _UNIT and bottom.terms != _UNIT.terms:
            key = max(bottom.terms, key=bottom.growth)
            unit = Form(
                [(_product((), tuple((n, 0, _ONE / b) for n, _, b in key)), _ONE / bottom.terms[key])]
            )
            unit = _UNIT if unit.terms == _UNIT.terms else unit
            self.top, self.bottom = self.top * unit, bottom * unit
