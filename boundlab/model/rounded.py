"""Notice rounded fractions, such as 0.3333333333333333, and restore them on request."""

import warnings
from collections.abc import Iterable
from fractions import Fraction
from itertools import chain
from typing import Any

from ..check.numbers import Number, show, simplest
from .linear import Constraint
from .lp import LP

_LEAST_DIGITS = 10
_MOST_DIGITS = 17


def _intended(value: Number) -> Number | None:
    """A far simpler number that rounds to this decimal of 10 to 17 digits, give or take float error."""
    if value.denominator % 5 or value.denominator.bit_length() > 200 or 10**60 % value.denominator:
        return None
    digits = len(str(abs(value.numerator) * 10**60 // value.denominator).rstrip("0"))
    if not _LEAST_DIGITS <= digits <= _MOST_DIGITS:
        return None
    guess = Fraction(value).limit_denominator(10**6)
    # Chance alone gives a fraction about as many digits as the decimal has, so demand four fewer.
    simple = 0 < abs(guess.numerator) * guess.denominator < 10 ** (min(digits, 15) - 4)
    close = abs(guess - value) <= abs(guess) * Fraction(5, 10 ** min(digits, 15))
    return simplest(guess) if simple and close and guess != value else None


def _rounded_numbers(lp: LP) -> dict[Number, tuple[Number, str]]:
    """Each suspect, with what was probably meant and the first place where it stands."""
    places: Iterable[tuple[str, Any]] = chain(
        [("the objective", (*lp.objective.values(), lp.constant))],
        ((name, (*row.terms.values(), row.lower, row.upper)) for name, row in lp.compact_rows.items()),
        (("a sum", terms.values()) for terms in lp.sums.values()),
        lp.bounds.items(),
    )
    found: dict[Number, tuple[Number, str]] = {}
    seen: set[int] = set()  # a large LP holds each of its numbers in many places
    for place, values in places:
        for value in values if Fraction in set(map(type, values)) else ():
            if type(value) is Fraction and id(value) not in seen:
                seen.add(id(value))
                if value.denominator > 1000 and (meant := _intended(value)) is not None:
                    found.setdefault(value, (meant, place))
    return found


def _decimal(value: Number) -> str:
    return f"{float(value)!r}"


def warn_if_rounded(lp: LP) -> None:
    if found := _rounded_numbers(lp):
        value, (meant, place) = next(iter(found.items()))
        others = f" (and {len(found) - 1} other numbers)" if len(found) > 1 else ""
        warnings.warn(
            f"{_decimal(value)} in {place} looks like a rounded {show(meant)}{others}. It is solved as it "
            "stands; --restore-fractions replaces it",
            stacklevel=3,
        )


def warn_if_any_is_rounded(numbers: Iterable[Number]) -> None:
    """The same for the numbers that are written in a family."""
    for value in numbers:
        if (meant := _intended(value)) is not None:
            warnings.warn(
                f"{_decimal(value)} looks like a rounded {show(meant)}, and is taken as it stands. "
                "Calculating with floats rounds, so write Rational(1, 10) for 0.1, and x / 3 for 1/3 * x",
                stacklevel=3,
            )
            return


def restored(lp: LP) -> LP:
    """A copy with the suspects replaced, and a warning for each."""
    result = lp.copy()
    if not _rounded_numbers(lp):
        return result
    result.rows = result.rows  # a rounded number may be the product of one in a sum and one before it
    found = _rounded_numbers(result)
    for value, (meant, place) in found.items():
        warnings.warn(f"restored {_decimal(value)} to {show(meant)}, first in {place}", stacklevel=3)

    def fixed(value: Any) -> Any:
        return found[value][0] if value in found else value

    result.objective, result.constant = {x: fixed(a) for x, a in lp.objective.items()}, fixed(lp.constant)
    result.bounds = {x: (fixed(lower), fixed(upper)) for x, (lower, upper) in lp.bounds.items()}
    for name, row in result.rows.items():
        result.rows[name] = Constraint(
            {x: fixed(a) for x, a in row.terms.items()}, fixed(row.lower), fixed(row.upper)
        )
    return result
