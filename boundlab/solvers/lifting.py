"""Solve a sparse integer system exactly: factorise it modulo a prime, then lift (Dixon's method).

Elimination in rationals spends its time on huge intermediate fractions. Here nothing grows but the answer.
"""

from itertools import chain
from typing import Any

import gmpy2
import numpy as np
from gmpy2 import mpz

from .control import Control
from .modular import Elimination, FilledIn, Sparse, Vector
from .system import Array, integers, sparse_product

PRIME = mpz(2) ** 1279 - 1
_LEAP = 2048
_FIRST_ATTEMPT = 256  # the fewest bits to lift before an attempt at reconstruction


class Nucleus:
    """A matrix that is ready for lifting. `pivots` is short if it is singular modulo the prime.

    `size` is the number of rows of the whole system, which sets the limit on digits.
    """

    def __init__(self, matrix: Sparse, control: Control, prime: Any, size: int) -> None:
        self._control, self._size = control, size
        try:
            # A long prime needs few steps of lifting, each of which is a loop in Python.
            self._factors = Elimination(matrix, control, prime)
        except FilledIn:
            self._factors = Elimination(matrix, control, short_prime(prime))
        self.pivots = self._factors.pivots
        position = {j: k for k, j in enumerate(dict.fromkeys(chain.from_iterable(matrix.values())))}
        self._rows, self._columns = list(matrix), list(position)
        self._entries = integers(chain.from_iterable(map(dict.values, matrix.values())))
        self._places = (
            np.repeat(np.arange(len(matrix)), [len(row) for row in matrix.values()]),
            np.array([position[j] for row in matrix.values() for j in row], dtype=np.int64),
        )

    def solve(self, right: Vector, transposed: bool = False) -> tuple[Vector, Any]:
        """The nonzero numerators and a positive denominator of x with A x = right, or with x A = right."""
        if not any(right.values()):
            return {}, mpz(1)
        factors, prime = self._factors, self._factors.prime
        step = factors.solve_transposed if transposed else factors.solve
        lines, unknowns = (self._columns, self._rows) if transposed else (self._rows, self._columns)
        number = type(prime)  # Python's integers are faster than GMP's when they are short
        residual = wanted = np.array([number(right[i]) for i in lines], dtype=object)
        x, modulus = np.zeros(len(unknowns), dtype=object), mpz(1)
        while True:
            batch = []
            for _ in range(max(modulus.bit_length() // 4, _FIRST_ATTEMPT) // prime.bit_length() + 1):
                self._control.remaining()
                solved = step(dict(zip(lines, residual % prime)))
                batch.append(digits := np.array([solved[j] for j in unknowns], dtype=object))
                residual = (residual - self._times(digits, transposed)) // prime
            x, modulus = x + _from_digits(batch, prime) * modulus, modulus * prime ** len(batch)
            if found := _reconstruct(x, modulus, self._control):
                numerators, denominator = found
                if (self._times(numerators, transposed) == wanted * denominator).all():
                    return {j: value for j, value in zip(unknowns, numerators) if value}, denominator
            # The modulus must be twice as long as the answer before the answer shows.
            self._control.allow(modulus.bit_length() // 2, self._size)

    def _times(self, x: Array, transposed: bool) -> Array:
        """A x, or x A"""
        targets, sources = self._places[::-1] if transposed else self._places
        return sparse_product(self._entries, targets, sources, x, np.ones(len(x), dtype=bool))


def _from_digits(digits: list[Array], base: Any) -> Array:
    """The numbers with these digits, the lowest first. Halving keeps most of the products short."""
    if len(digits) == 1:
        return digits[0]
    half = len(digits) // 2
    return _from_digits(digits[:half], base) + _from_digits(digits[half:], base) * base**half


def short_prime(prime: Any) -> int:
    """A prime that fits a machine word, and that changes with the long one."""
    return int(gmpy2.next_prime(2**58 + prime % 2**58))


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


def _reconstruct(x: Array, modulus: Any, control: Control) -> tuple[Array, Any] | None:
    """Small numerators over one denominator with these residues, if there are any."""
    limit, denominator = gmpy2.isqrt(modulus) >> 10, mpz(1)
    # A mixture of all entries almost surely has the whole denominator, so one search usually does.
    mixture = sum((k * k % 251 + 1) * value for k, value in enumerate(x))
    numerators: list[Any] = []
    for residue in (mixture, *x):
        control.remaining()
        value = residue * denominator % modulus
        if limit < value < modulus - limit:
            factor = _denominator(value, modulus, limit)
            denominator *= factor
            if denominator > limit:
                return None
            numerators = [n * factor for n in numerators]
            value = value * factor % modulus
        numerators.append(value if value <= limit else value - modulus)
    return np.array(numerators[1:], dtype=object), denominator
