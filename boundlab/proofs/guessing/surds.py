"""Exact arithmetic and comparison for real numbers a + b sqrt(d)."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import isqrt
from typing import Any

from ..failure import NotProved


@dataclass(frozen=True, slots=True)
class Surd:
    """b is not 0 and d is not a square, so the number is irrational. All others are Fractions."""

    a: Fraction
    b: Fraction
    d: int

    def _parts(self, other: Any) -> tuple[Fraction, Fraction]:
        if not isinstance(other, Surd):
            return Fraction(other), Fraction(0)
        if other.d != self.d:
            raise NotProved(f"it needs both sqrt({self.d}) and sqrt({other.d})")
        return other.a, other.b

    def _new(self, a: Fraction, b: Fraction) -> Real:
        return Surd(a, b, self.d) if b else a

    def __add__(self, other: Any) -> Real:
        a, b = self._parts(other)
        return self._new(self.a + a, self.b + b)

    def __mul__(self, other: Any) -> Real:
        if not isinstance(other, Surd):
            return self._new(self.a * other, self.b * other)
        a, b = self._parts(other)
        return self._new(self.a * a + self.b * b * self.d, self.a * b + self.b * a)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Surd:
        return Surd(-self.a, -self.b, self.d)

    def __sub__(self, other: Any) -> Real:
        return self + -other

    def __rsub__(self, other: Any) -> Real:
        return -self + other

    def __rtruediv__(self, other: Any) -> Real:
        norm = self.a**2 - self.b**2 * self.d
        return Surd(self.a / norm, -self.b / norm, self.d) * other

    def __truediv__(self, other: Any) -> Real:
        return self * (Fraction(1) / other)

    def __pow__(self, n: int) -> Real:
        return _power(self, n)

    def _is_positive(self) -> bool:
        return (self.a if self.a**2 > self.b**2 * self.d else self.b) > 0

    def __gt__(self, other: Any) -> bool:
        difference = self - other
        return difference._is_positive() if isinstance(difference, Surd) else difference > 0

    def __lt__(self, other: Any) -> bool:
        return -self > -other

    def __ge__(self, other: Any) -> bool:
        return not self < other

    def __le__(self, other: Any) -> bool:
        return not self > other

    def __abs__(self) -> Surd:
        return self if self._is_positive() else -self


Real = Fraction | Surd


@cache
def _power(base: Surd, n: int) -> Real:
    if n <= 0:
        return Fraction(1) / _power(base, -n) if n else Fraction(1)
    half = _power(base, n // 2)
    return half * half * (base if n % 2 else 1)


def fraction_of(value: Any) -> Fraction:
    """From any rational, such as gmpy2's, whose parts a Fraction would otherwise keep as they are."""
    return Fraction(int(value.numerator), int(value.denominator))


def square_root(value: Fraction) -> Real:
    if value < 0:
        raise NotProved("it needs complex numbers")
    inside, outside = value.numerator * value.denominator, Fraction(1, value.denominator)
    if isqrt(inside) ** 2 == inside:
        return outside * isqrt(inside)
    for factor in range(2, 1000):
        while inside % factor**2 == 0:
            inside, outside = inside // factor**2, outside * factor
    return Surd(Fraction(0), outside, inside)
