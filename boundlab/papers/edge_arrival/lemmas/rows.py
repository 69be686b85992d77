"""The rows of the Min-Index LPs, recovered from sequences so that the printed ones can be compared."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from boundlab import LP, Instance, Rejected, min_index_lp, solve, total

from ..algorithms import Number


class Counts(NamedTuple):
    """A sequence's optimum, and the size of each matching at its end."""

    optimum: Number
    sizes: tuple[Number, ...]


def counts(instance: Instance) -> Counts:
    terms = min_index_lp([instance]).rows["sequence_1"].terms
    return Counts(terms["c"], tuple(-terms[f"p_{i}"] for i in range(1, len(terms))))


def growth(counted: Sequence[Counts]) -> Counts:
    """What each sequence adds to the one before, which must be the same throughout. It is the limit's row."""
    steps = {
        Counts(new.optimum - old.optimum, tuple(b - a for a, b in zip(old.sizes, new.sizes, strict=True)))
        for old, new in zip(counted, counted[1:])
    }
    if len(steps) != 1:
        raise Rejected("the sequences' counts do not grow linearly")
    return steps.pop()


def program(name: str, rows: Sequence[Counts]) -> LP:
    """The Min-Index LP with these rows."""
    lp = LP(name)
    c, p = lp.variable("c"), lp.variables("p", range(1, max(len(row.sizes) for row in rows) + 1))
    lp.maximize(c)
    for number, (optimum, sizes) in enumerate(rows, 1):
        lp.require(f"sequence_{number}", optimum * c <= total(k * p[i] for i, k in enumerate(sizes, 1)))
    lp.require("total", total(p.values()) <= 1)
    return lp


def optimum_of(lp: LP) -> Fraction:
    """The checked optimum, where its certificate is not worth keeping."""
    value = solve(lp).value
    if value is None:
        raise Rejected(f"{lp.name} has no optimum")
    return value


def same_program(first: LP, second: LP) -> bool:
    """Whether the LPs differ only in their rows' names, order and positive scale."""
    heads = [(lp.sense, lp.objective, lp.constant, lp.bounds) for lp in (first, second)]
    return heads[0] == heads[1] and set(_inequalities(first)) == set(_inequalities(second))


def _inequalities(lp: LP) -> Iterable[tuple[frozenset[tuple[str, Fraction]], Fraction]]:
    """Each side of each row as terms <= bound, with a largest coefficient of size 1."""
    for row in lp.rows.values():
        size = max((abs(Fraction(a)) for a in row.terms.values()), default=0) or 1
        for side, scale in ((row.upper, Fraction(1, size)), (row.lower, Fraction(-1, size))):
            if side is not None:
                yield frozenset((name, a * scale) for name, a in row.terms.items() if a), side * scale
