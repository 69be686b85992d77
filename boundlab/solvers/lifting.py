"""Solve a sparse integer system exactly: factorise it modulo a prime, then lift (Dixon's method).

Elimination in rationals spends its time on huge intermediate fractions. Here nothing grows but the answer.
"""

from collections.abc import Iterable
from typing import Any

import gmpy2
from gmpy2 import mpz

from .control import Control
from .modular import Elimination, FilledIn, Sparse, Vector, transpose

PRIME = mpz(2) ** 1279 - 1
_LEAP = 2048


class Nucleus:
    """A matrix that is ready for lifting. `pivots` is short if it is singular modulo the prime.

    `size` is the number of rows of the whole system, which sets the limit on digits.
    """

    def __init__(self, matrix: Sparse, control: Control, prime: Any, size: int) -> None:
        self._matrix, self._control, self._size = matrix, control, size
        try:
            # A long prime needs few steps of lifting, each of which is a loop in Python.
            self._factors = Elimination(matrix, control, prime)
        except FilledIn:
            self._factors = Elimination(matrix, control, short_prime(prime))
        self.pivots = self._factors.pivots

    def solve(self, right: Vector, transposed: bool = False) -> tuple[Vector, Any]:
        """The nonzero numerators and a positive denominator of x with A x = right, or with x A = right."""
        if not any(right.values()):
            return {}, mpz(1)
        matrix = transpose(self._matrix) if transposed else self._matrix
        step = self._factors.solve_transposed if transposed else self._factors.solve
        prime = self._factors.prime
        number = type(prime)  # Python's integers are faster than GMP's when they are short
        residual, modulus = {i: number(b) for i, b in right.items()}, mpz(1)
        x: Vector = {}
        next_attempt = 0
        while True:
            self._control.remaining()
            digits = step({i: value % prime for i, value in residual.items()})
            x = {j: x[j] + modulus * digit for j, digit in digits.items()} if x else digits
            modulus *= prime
            if modulus.bit_length() > next_attempt:
                next_attempt = modulus.bit_length() * 5 // 4
                if found := _reconstruct(x, modulus):
                    numerators, denominator = found
                    if all(_dot(matrix[i], numerators) == denominator * b for i, b in right.items()):
                        return {j: value for j, value in numerators.items() if value}, denominator
                # The modulus must be twice as long as the answer before the answer shows.
                self._control.allow(modulus.bit_length() // 2, self._size)
            for i, row in matrix.items():
                residual[i] = (residual[i] - _dot(row, digits)) // prime


def short_prime(prime: Any) -> int:
    """A prime that fits a machine word, and that changes with the long one."""
    return int(gmpy2.next_prime(2**58 + prime % 2**58))


def _dot(row: dict[int, int], x: dict[int, Any]) -> Any:
    total = 0
    for j, a in row.items():
        total += a * x[j]
    return total


def _leap(a: Any, b: Any) -> tuple[Any, Any, Any, Any]:
    """The matrix of as many of Euclid's steps as the leading bits of a and b decide (Lehmer's method)."""
    shift = a.bit_length() - 2 * _LEAP
    a, b, r, s, t, u = a >> shift, b >> shift, 1, 0, 0, 1
    while b.bit_length() > _LEAP + 64:
        quotient, remainder = divmod(a, b)
        if remainder.bit_length() <= _LEAP + 64:
            break
        a, b, r, s, t, u = b, remainder, t, u, r - quotient * t, s - quotient * u
    return r, s, t, u


def _denominator(residue: Any, modulus: Any, limit: Any) -> Any:
    """The least q > 0 for which q * residue is within the limit of a multiple of the modulus."""
    a, b, previous, q = modulus, residue, 0, 1
    while b > limit:
        if b.bit_length() > limit.bit_length() + 2 * _LEAP:
            r, s, t, u = _leap(a, b)
            # The steps were Euclid's own exactly if they leave two decreasing positive remainders.
            if (first := r * a + s * b) > (second := t * a + u * b) > limit:
                a, b, previous, q = first, second, r * previous + s * q, t * previous + u * q
        quotient, remainder = divmod(a, b)
        a, b, previous, q = b, remainder, q, previous - quotient * q
    return abs(q)


def _reconstruct(x: dict[int, Any], modulus: Any) -> tuple[dict[int, Any], Any] | None:
    """Small numerators over one denominator with these residues, if there are any."""
    limit, denominator = gmpy2.isqrt(modulus) >> 10, mpz(1)
    # A mixture of all entries almost surely has the whole denominator, so one search usually does.
    mixture = sum((k * k % 251 + 1) * value for k, value in enumerate(x.values()))
    residues: Iterable[Any] = (mixture, *x.values())
    numerators: list[Any] = []
    for residue in residues:
        value = residue * denominator % modulus
        if limit < value < modulus - limit:
            factor = _denominator(value, modulus, limit)
            denominator *= factor
            if denominator > limit:
                return None
            numerators = [n * factor for n in numerators]
            value = value * factor % modulus
        numerators.append(value if value <= limit else value - modulus)
    return dict(zip(x, numerators[1:])), denominator
