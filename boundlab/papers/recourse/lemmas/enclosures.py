"""AMP's irrational bounds, each between two rationals."""

from fractions import Fraction
from functools import cache
from math import ceil, factorial, floor

from boundlab import fixed_point

Enclosure = tuple[Fraction, Fraction]

_GRID = 10**40
_TERMS = 40


def _outward(low: Fraction, high: Fraction) -> Enclosure:
    return Fraction(floor(low * _GRID), _GRID), Fraction(ceil(high * _GRID), _GRID)


@cache
def _log_up_to_two(x: Fraction) -> Enclosure:
    """The series of 2 atanh z, whose tail is below a geometric series."""
    z = (x - 1) / (x + 1)
    head = sum((2 * z ** (2 * i + 1) / (2 * i + 1) for i in range(_TERMS)), Fraction(0))
    return _outward(head, head + 2 * z ** (2 * _TERMS + 1) / (1 - z * z))


def log(n: int) -> Enclosure:
    """The natural logarithm of a positive integer."""
    halvings = n.bit_length() - 1
    two, rest = _log_up_to_two(Fraction(2)), _log_up_to_two(Fraction(n, 2**halvings))
    return halvings * two[0] + rest[0], halvings * two[1] + rest[1]


def _exp_up_to_one(low: Fraction, high: Fraction) -> Enclosure:
    """Taylor's series, whose tail is below twice its first term."""
    below, above = (sum((x**i / factorial(i) for i in range(_TERMS)), Fraction(0)) for x in (low, high))
    return _outward(below, above + 2 * high**_TERMS / factorial(_TERMS))


@cache
def best_growth(k: int) -> Enclosure:
    """(k - 1)^(1/(k - 2)), the r that minimises expression (4), for k >= 4."""
    low, high = log(k - 1)
    return _exp_up_to_one(*_outward(low / (k - 2), high / (k - 2)))


def amp_bound(k: int) -> Enclosure:
    """The minimum of expression (4), as OPT/ALG."""
    low, high = best_growth(k)
    return low * (k - 1) / (k - 2), high * (k - 1) / (k - 2)


def original_amp_bound(k: int) -> Enclosure:
    """The minimum of expression (2), the bound of Avitabile, Mathieu and Parkinson, for k >= 4."""
    # The derivative has the sign of (r - 1) r^(k-2) - k - 1/(r - 1), which rises through 0 once.
    low, high = Fraction(1), Fraction(3)
    for _ in range(50):
        r = (low + high) / 2
        low, high = (low, r) if (r - 1) * r ** (k - 2) > k + 1 / (r - 1) else (r, high)

    # The expression is r / (1 - 1/((r - 1) r^(k-2))), and this denominator rises with r.
    def denominator(r: Fraction) -> Fraction:
        return 1 - 1 / ((r - 1) * r ** (k - 2))

    return _outward(low / denominator(high), high / denominator(low))


def decimal(value: Fraction | Enclosure, digits: int = 6) -> str:
    """A nonnegative value, or the middle of an enclosure, rounded for display."""
    middle = (value[0] + value[1]) / 2 if isinstance(value, tuple) else value
    return str(fixed_point(middle, digits))
