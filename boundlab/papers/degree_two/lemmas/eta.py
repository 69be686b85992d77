"""The constant eta, and the dual values that Section 4.2 writes in terms of it.

Every condition here is linear in eta, so one that holds at both ends of an enclosure holds at eta.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

HALF = Fraction(1, 2)


def partial_eta(terms: int) -> Fraction:
    """1 minus the first terms of the sum of 2^-(2^i + i - 1); it falls to eta."""
    return 1 - sum((HALF ** (2**i + i - 1) for i in range(1, terms + 1)), Fraction(0))


def enclosure(terms: int = 9) -> tuple[Fraction, Fraction]:
    """Rationals around eta. Each term is under half the last, so a tail is under twice its first term."""
    high = partial_eta(terms)
    return high - 2 * (high - partial_eta(terms + 1)), high


def primal_gain(p: int, q: int) -> Fraction:
    """The paper's increase of the primal when an online vertex meets neighbours at levels p and q."""
    return HALF**p + HALF**q - 2 * HALF ** (p + q + 1)


def alpha(level: int, eta: Fraction) -> Fraction:
    """The least dual of an offline vertex at this level: Lemma 9, and the cases before it."""
    if level in (0, 2):
        return 2 - 2 * eta if level else Fraction(0)
    m = level.bit_length()
    if level != 2**m - 1:
        return eta
    terms = (2 ** (m - 1 - i) * (HALF ** (2**i - 2) - HALF ** (2 * (2**i - 2) + 2)) for i in range(1, m))
    return sum(terms) + 2 ** (m - 1) - level * eta


def lemma_failures(levels: int, eta: Fraction) -> Iterator[tuple[int, int]]:
    """The pairs of levels at which an arrival cannot pay for Lemma 9's duals."""
    share = [alpha(level, eta) for level in range(2 * levels + 2)]
    for q in range(levels + 1):
        for p in range(q + 1):
            new = share[p + q + 1]
            beta = eta - new
            # This is convex in eta, so the two ends of an enclosure still decide it.
            cost = beta + sum(new - old for old in (share[p], share[q]) if old < new)
            if not 0 <= beta <= 1 or cost > primal_gain(p, q):
                yield p, q


class Update(NamedTuple):
    """A printed case: the neighbours' levels, the primal's gain, their duals before and after, and beta."""

    p: int
    q: int
    gain: Fraction
    old: tuple[Fraction, Fraction]
    new: Fraction
    beta: Fraction


def printed_updates(eta: Fraction) -> list[Update]:
    """The cases for the new levels 1 to 3, from the text, and 4 to 7, from the tables of Lemma 9."""
    zero, whole = Fraction(0), Fraction(1)
    one, two, three, seven = 1 - eta, 2 - 2 * eta, Fraction(11, 4) - 3 * eta, Fraction(367, 64) - 7 * eta

    def gain(first: int, second: int, less: int) -> Fraction:
        return Fraction(1, first) + Fraction(1, second) - Fraction(1, less)

    return [
        Update(0, 0, whole, (zero, zero), one, 2 * eta - 1),
        Update(0, 1, whole, (zero, one), two, 3 * eta - 2),
        Update(1, 1, Fraction(3, 4), (one, one), three, Fraction(3, 4) - 2 * three + 2 * one),
        Update(0, 2, whole, (zero, two), eta, zero),
        Update(0, 3, whole, (zero, three), eta, zero),
        Update(1, 2, gain(2, 4, 8), (one, two), eta, zero),
        Update(0, 4, whole, (zero, eta), eta, zero),
        Update(1, 3, gain(2, 8, 16), (one, three), eta, zero),
        Update(2, 2, gain(4, 4, 16), (two, two), eta, zero),
        Update(0, 5, whole, (zero, eta), eta, zero),
        Update(1, 4, gain(2, 16, 32), (one, eta), eta, zero),
        Update(2, 3, gain(4, 8, 32), (two, three), eta, zero),
        Update(0, 6, whole, (zero, eta), eta, zero),
        Update(1, 5, gain(2, 32, 64), (one, eta), eta, zero),
        Update(2, 4, gain(4, 16, 64), (two, eta), eta, zero),
        Update(3, 3, gain(8, 8, 64), (three, three), seven, 8 * eta - Fraction(367, 64)),
    ]


def is_sound(update: Update, eta: Fraction) -> bool:
    """Whether the case agrees with the primal rule and the lemma, covers both edges, and is paid for."""
    p, q, gain, old, new, beta = update
    return (
        gain == primal_gain(p, q)
        and old == (alpha(p, eta), alpha(q, eta))
        and new >= max(alpha(p + q + 1, eta), *old)
        and 0 <= beta <= 1
        and new + beta >= eta
        and 2 * new - sum(old) + beta <= gain
    )
