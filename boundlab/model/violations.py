"""By how much a proposed point breaks an LP. The checker has its own test, which stops at a fault."""

from collections.abc import Mapping
from fractions import Fraction

from ..check.numbers import Number
from .lp import LP


def activity(terms: Mapping[str, Number], point: Mapping[str, Number]) -> Fraction:
    return Fraction(sum(a * point[name] for name, a in terms.items() if point[name]))


def violations(lp: LP, point: Mapping[str, Number]) -> list[tuple[str, Fraction]]:
    """The rows, and then the bounds of variables, that are broken, each with the amount."""
    levels = [(name, activity(row.terms, point), row.lower, row.upper) for name, row in lp.rows.items()]
    levels += [(f"the bound on {name}", Fraction(point[name]), *pair) for name, pair in lp.bounds.items()]
    found = []
    for name, level, lower, upper in levels:
        excess = max(0 if lower is None else lower - level, 0 if upper is None else level - upper)
        if excess > 0:
            found.append((name, Fraction(excess)))
    return found
