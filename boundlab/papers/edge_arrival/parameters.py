"""Checks of the parameters that the algorithms and the instances take."""

from fractions import Fraction
from typing import Any

from boundlab import InputError, exact

Number = int | Fraction


def probabilities(p: Any) -> tuple[Number, ...]:
    """One for each matching. Trailing zeros are dropped: no earlier matching depends on a later one."""
    given = p if isinstance(p, tuple | list) else (p,)
    if any(isinstance(chance, bool) for chance in given):
        raise InputError("p must be numbers, as in p=2/3,1/3")
    chances = [exact(chance) for chance in given]
    if any(chance < 0 for chance in chances) or not 0 < sum(chances) <= 1:
        raise InputError("p must be nonnegative, with a sum above 0 and at most 1, as in p=2/3,1/3")
    while not chances[-1]:
        chances.pop()
    return tuple(chances)
