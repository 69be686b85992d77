"""Fit linear recurrences, and quotients of their solutions, to exact values."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations
from math import gcd
from typing import Any

import sympy
from flint import fmpz_mat
from gmpy2 import mpq

from ..failure import NotProved
from .normal import Form, Quotient
from .surds import Real, Surd, fraction_of, square_root

#: A guess must also give this many values that were not used to fit it.
HELD_OUT = 3
#: Nearly every candidate fails, and a rank modulo this prime shows that quickly.
PRIME = 2**61 - 1


def kernel_vector(rows: Sequence[Sequence[Any]]) -> list[Any] | None:
    """A nonzero v with rows.v = 0, over any field; its last nonzero entry is 1, and as early as can be."""
    rest, pivots = [list(row) for row in rows], list[list[Any]]()
    for column in range(width := len(rows[0])):
        pivot = next((row for row in rest if row[column] != 0), None)
        if pivot is None:
            return [*(-row[column] for row in pivots), 1, *[0] * (width - column - 1)]
        rest.remove(pivot)
        inverse = 1 / pivot[column]
        pivot = [entry * inverse for entry in pivot]
        for row in (*rest, *pivots):
            if (factor := row[column]) != 0:
                row[column:] = [a - factor * b for a, b in zip(row[column:], pivot[column:])]
        pivots.append(pivot)
    return None


def whole_kernel_vector(rows: list[list[int]]) -> list[int] | None:
    """Coprime integers v, not all 0, with rows.v = 0."""
    kernel, nullity = fmpz_mat(rows).nullspace()
    if not nullity:
        return None
    found = [int(kernel[k, 0]) for k in range(len(rows[0]))]
    unit = gcd(*found)
    return [a // unit for a in found]


def recurrence_basis(values: Sequence[Fraction]) -> list[tuple[int, Real]] | None:
    """The pairs (p, b) whose n^p b^n span the solutions of the values' shortest linear recurrence."""
    order = (len(values) - HELD_OUT) // 2
    if order < 0:
        return None
    exact = list(map(mpq, values))
    found = kernel_vector([exact[k : k + order + 1] for k in range(len(values) - order)])
    if found is None:
        return None
    basis: list[tuple[int, Real]] = []
    polynomial = sympy.Poly(
        [sympy.Rational(int(a.numerator), int(a.denominator)) for a in found[::-1]], sympy.Dummy()
    )
    for factor, multiplicity in polynomial.factor_list()[1]:
        c = [Fraction(int(a.p), int(a.q)) for a in factor.monic().all_coeffs()]
        if len(c) > 3 or c[-1] == 0 or (len(c) == 3 and c[1] ** 2 < 4 * c[2]):
            return None
        roots = (
            [-c[1]] if len(c) == 2 else [(-c[1] + s * square_root(c[1] ** 2 - 4 * c[2])) / 2 for s in (1, -1)]
        )
        basis += [(power, root) for root in roots for power in range(multiplicity)]
    return basis


def coefficients_in(
    basis: Sequence[tuple[int, Real]], values: Sequence[Real], start: int
) -> list[Real] | None:
    """The combination of the basis that gives all these values at start, start + 1, ..."""
    rows = [[*(Fraction(n**p) * b**n for p, b in basis), -value] for n, value in enumerate(values, start)]
    found = kernel_vector(rows[: len(basis) + 1])
    if found is None or found[-1] != 1 or any(sum(a * b for a, b in zip(row, found)) != 0 for row in rows):
        return None
    return found[:-1]


def fit_recurrence(values: Sequence[Real], start: int, name: str) -> Form | None:
    """A sum of polynomials times powers with these values at start, start + 1, ..."""
    if surd := next((value for value in values if isinstance(value, Surd)), None):
        rational = fit_recurrence([v.a if isinstance(v, Surd) else v for v in values], start, name)
        other = fit_recurrence([v.b if isinstance(v, Surd) else Fraction(0) for v in values], start, name)
        return None if rational is None or other is None else rational + other * square_root(Fraction(surd.d))
    basis = recurrence_basis([fraction_of(value) for value in values])
    try:
        if basis is None or (found := coefficients_in(basis, values, start)) is None:
            return None
    except NotProved:
        return None
    return sum((Form.basic(name, p, b) * a for (p, b), a in zip(basis, found)), Form())


def _vocabularies(name: str, with_powers: bool) -> Iterator[list[Form]]:
    """Small sets of rational-valued sequences from which a numerator and a denominator might be built."""

    def up_to(degree: int, *forms: Form) -> list[Form]:
        return [form * Form.basic(name, p) for p in range(degree + 1) for form in (Form.of(1), *forms)]

    yield from map(up_to, range(9))
    if not with_powers:
        return
    bases = [
        Fraction(s * p, q) for p in range(1, 7) for q in range(1, p + 1) for s in (1, -1) if gcd(p, q) == 1
    ][1:]
    powers = [Form.basic(name, 0, base) for base in bases]
    yield from (up_to(degree, power) for power in powers for degree in range(3))
    for p in (1, 2, 3, 4, -1, -2, -3, -4):
        for q in (1, -1, 2, -2, 3, -3):
            if p * p + 4 * q > 0 and isinstance(root := square_root(Fraction(p * p + 4 * q)), Surd):
                up, down = (Form.basic(name, 0, (p + s * root) / 2) for s in (1, -1))
                yield from (up_to(degree, up + down, (up - down) * root) for degree in range(2))
    yield from (up_to(0, *pair) for pair in combinations(powers, 2))


def fit_quotient(values: Mapping[Any, Fraction], name: str) -> Quotient | None:
    """A quotient of two such sums with these values. The points may be rational if no power is needed."""
    points, exact = list(values), list(map(mpq, values.values()))
    whole = all(isinstance(point, int) and abs(point) <= 10_000 for point in points)
    consecutive = whole and points == list(range(points[0], points[0] + len(points)))
    if consecutive and (form := fit_recurrence(list(values.values()), points[0], name)) is not None:
        return Quotient(form)
    for vocabulary in sorted(_vocabularies(name, whole), key=len):
        if (fitted := 2 * len(vocabulary) - 1) + HELD_OUT > len(points):
            break

        def words(point: Any, vocabulary: list[Form] = vocabulary) -> list[Any]:
            return [mpq(_value(form, name, point)) for form in vocabulary]

        def row(k: int) -> list[Any]:
            return [*(w := words(points[k])), *(-exact[k] * a for a in w)]

        found = kernel_vector([row(k) for k in range(fitted)]) or []
        top, bottom = found[: len(vocabulary)], found[len(vocabulary) :]
        if all(
            (below := sum(a * b for a, b in zip(bottom, w)))
            and sum(a * b for a, b in zip(top, w)) == below * value
            for w, value in zip(map(words, points[::-1]), exact[::-1])
        ):
            numerator, denominator = (
                sum((f * fraction_of(a) for f, a in zip(vocabulary, part)), Form()) for part in (top, bottom)
            )
            return Quotient(numerator, denominator)
    return None


def _value(form: Form, name: str, point: Any) -> Any:
    return (
        form.at({name: point})
        if isinstance(point, int)
        else sum(a * point ** (key[0][1] if key else 0) for key, a in form.terms.items())
    )
