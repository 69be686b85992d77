"""Exact numbers from Python values."""

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..check.numbers import Number, parse, simplest
from ..errors import InputError, quote


def _of_float(value: Any) -> Number:
    """Its shortest decimal, unless it holds a binary fraction that is too much shorter to be chance."""
    decimal = parse(text := str(value))
    digits = len(text.lower().partition("e")[0].replace(".", "").strip("-0"))
    top, bottom = value.as_integer_ratio()
    bits = top.bit_length() - (top & -top).bit_length() + 1
    return simplest(Fraction(top, bottom)) if bits <= min(44, digits * 10 // 3 - 8) else decimal


def exact(value: Any) -> Number:
    """The exact number that a value stands for: 1/10 for the float 0.1, and 1/2^30 for 0.5**30."""
    if type(value) is int:
        return value
    if type(value) is Fraction:
        return simplest(value)
    if isinstance(value, numbers.Rational):
        return simplest(Fraction(int(value.numerator), int(value.denominator)))
    if getattr(value, "is_Float", False):
        value = float(value) if value._prec <= 53 else str(value)
    if isinstance(value, numbers.Real) and hasattr(value, "as_integer_ratio"):
        return _of_float(value)
    if isinstance(value, str | Decimal | numbers.Real):
        return parse(str(value))
    raise InputError(f"{quote(value)} is not a rational number")


def whole_number(name: str, value: Any, least: int, most: int) -> int:
    """The value of a parameter that must be an integer in a range; anything else is an InputError."""
    if type(value) not in (int, Fraction) or value.denominator != 1 or not least <= value <= most:
        raise InputError(f"parameter {name} must be a whole number from {least} to {most:,}, not {value}")
    return int(value)
