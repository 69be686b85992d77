"""The parameters that the algorithms and the instances share."""

from fractions import Fraction
from math import isqrt
from typing import Any

from boundlab import InputError, whole_number

MAX_BUDGET = 1000


def rational(name: str, value: Any, least: Fraction, most: int) -> Fraction:
    if type(value) not in (int, Fraction) or not least <= value <= most:
        raise InputError(f"{name} must be a rational number from {least} to {most:,}, not {value}")
    return Fraction(value)


def even_budget(k: Any) -> int:
    if whole_number("k", k, 4, MAX_BUDGET) % 2:
        raise InputError(f"k must be even, not {k}")
    return int(k)


def usual_length(k: int) -> int:
    """Theorem 2's choice of L."""
    return isqrt(k - 1)
