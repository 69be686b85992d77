"""Exact numbers to and from text."""

import re
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import lru_cache

from .errors import InputError, quote

Number = int | Fraction

MAX_DIGITS = 200_000
MAX_EXPONENT = 10_000

_QUOTIENT = re.compile(r"([+-]?[0-9]+) ?/ ?([0-9]+)")
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")


def _integer(digits: str) -> int:
    # int() refuses more than 4,300 digits; Decimal converts any length exactly.
    return int(digits) if len(digits) < 600 else int(Decimal(digits))


@lru_cache(maxsize=64)  # the entries of a solution share a few denominators
def _digits(integer: int) -> str:
    return str(Decimal(integer))


def simplest(value: Number) -> Number:
    """An int where the value is whole: ints are many times faster than fractions."""
    return value.numerator if value.denominator == 1 else value


def parse(text: object) -> Number:
    """Read an integer, a decimal or p/q. A number that is already exact passes through."""
    if type(text) is int or type(text) is Fraction:
        return text
    if not isinstance(text, str):
        raise InputError(f"{quote(text)} is not an exact number")
    return _parse(text)


@lru_cache(maxsize=256)  # neighbouring rows share most of their coefficients
def _parse(text: str) -> Number:
    if len(text) > MAX_DIGITS:
        raise InputError(f"the number {quote(text)} has more than {MAX_DIGITS:,} digits")
    text = text.strip()
    if match := _QUOTIENT.fullmatch(text):
        denominator = _integer(match[2])
        if denominator == 0:
            raise InputError(f"{quote(text)} divides by zero")
        return simplest(Fraction(_integer(match[1]), denominator))
    if not (match := _DECIMAL.fullmatch(text)):
        raise InputError(f"{quote(text)} is not a number")
    sign, whole, decimals, power = match.groups("")
    exponent = _integer(power or "0")
    if abs(exponent) > MAX_EXPONENT:
        raise InputError(f"the exponent of {quote(text)} is beyond the limit of {MAX_EXPONENT:,}")
    digits, exponent = _integer(sign + whole + decimals), exponent - len(decimals)
    return digits * 10**exponent if exponent >= 0 else simplest(Fraction(digits, 10**-exponent))


def show(value: Number) -> str:
    """The text p/q, or p for an integer, at any length."""
    top, bottom = value.as_integer_ratio()
    if top.bit_length() < 2000 and bottom.bit_length() < 2000:
        return str(top) if bottom == 1 else f"{top}/{bottom}"
    return _digits(top) if bottom == 1 else f"{_digits(top)}/{_digits(bottom)}"


def decimal(value: Number) -> str:
    """Twelve significant digits, for display only."""
    return f"{Context(28, Emin=MIN_EMIN, Emax=MAX_EMAX).divide(value.numerator, value.denominator):.12g}"


def outward(value: Number, side: str, digits: int = 15) -> str:
    """A decimal that is still a bound on this side, "lower" or "upper"."""
    context = Context(digits, ROUND_FLOOR if side == "lower" else ROUND_CEILING, MIN_EMIN, MAX_EMAX)
    return f"{context.divide(value.numerator, value.denominator):g}"


def brief(value: Number, side: str | None = None) -> str:
    """For messages: the exact text if it is short, else ~ and a decimal, which for a bound is on its side."""
    if value.numerator.bit_length() + value.denominator.bit_length() <= 130:
        return show(value)
    return f"~{outward(value, side, 12) if side else decimal(value)}"
