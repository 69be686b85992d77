"""Guess a quotient of polynomials in n and in a term or two such as (1 - 1/n)^n, H_n or n!."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from itertools import combinations, product
from math import comb, factorial, gcd
from typing import Any

import sympy
from flint import nmod_mat
from gmpy2 import lcm, mpq
from sympy import Expr, Rational, Symbol

from .fitting import HELD_OUT, PRIME, whole_kernel_vector

N = Symbol("n")
LARGEST = 2000
_MAX_UNKNOWNS = 40

Words = tuple[int, ...]  # places in the list of 1 and the atoms


@dataclass(frozen=True)
class Atom:
    at: Callable[[int], Any]
    #: Ways to write it, each as (T, r) where the atom is T times the rational function r.
    spellings: Callable[[], list[tuple[Expr, Expr]]]
    #: A common atom is also tried in pairs.
    common: bool = False


def _power(top: Expr, bottom: Expr, at: Callable[[int], Any], times: int, common: bool) -> Atom:
    def spellings() -> list[tuple[Expr, Expr]]:
        base = top / bottom
        shown = sympy.expand(base) if bottom.is_Mul or bottom.is_Pow or bottom == N else base
        return [(shown ** (times * N + shift), base**-shift) for shift in (0, -1, 1, -2, 2, -3, 3)]

    return Atom(lambda n: at(n) ** (times * n), spellings, common)


def _linear(a: int, b: int, c: int, n: int) -> Any:
    return mpq(a * n + b, a * n + c)


def _plain(expression: Expr, at: Callable[[int], Any], common: bool = False) -> Atom:
    return Atom(at, lambda: [(expression, sympy.S.One)], common)


def _partial_sums(term: Callable[[int], Any]) -> Callable[[int], Any]:
    sums = [mpq(0)]

    def at(n: int) -> Any:
        while len(sums) <= n:
            sums.append(sums[-1] + term(len(sums)))
        return sums[n]

    return at


def _atoms() -> Iterator[Atom]:
    h, j, f = _partial_sums(lambda k: mpq(1, k)), Symbol("j"), sympy.factorial(N)
    yield _plain(sympy.harmonic(N), h, True)
    yield _plain(sympy.harmonic(2 * N), lambda n: h(2 * n), True)
    yield _plain(sympy.harmonic(3 * N), lambda n: h(3 * n), True)
    yield _plain(sympy.harmonic(sympy.floor(N / 2)), lambda n: h(n // 2), True)
    yield _plain(sympy.harmonic(N) ** 2, lambda n: h(n) ** 2, True)
    yield _plain(sympy.Sum(1 / j**2, (j, 1, N)), _partial_sums(lambda k: mpq(1, k * k)), True)
    yield _plain(f, factorial, True)
    yield _plain(N**N / f, lambda n: mpq(n**n, factorial(n)))
    yield _plain(N**N, lambda n: n**n)
    yield _plain(sympy.binomial(N, sympy.floor(N / 2)) / 2**N, lambda n: mpq(comb(n, n // 2), 2**n))
    for b in (1, 2, 4):
        yield _plain(sympy.binomial(2 * N, N) / b**N, partial(lambda b, n: mpq(comb(2 * n, n), b**n), b))
    for b, c in ((-1, 1), (1, 2), (1, 3), (2, 3)):
        yield _plain(Rational(b, c) ** N, partial(pow, mpq(b, c)), True)
    # Of a base and its inverse, the one below 1 is taken, since it is defined at more small n.
    for times, a, (b, c) in product((1, 2, 3), (1, 2, 3, 4), combinations(range(-4, 5), 2)):
        if gcd(a, b, c) == 1:
            common = times <= 2 and a <= 2 and max(abs(b), abs(c)) <= 2 and b * c == 0
            yield _power(a * N + b, a * N + c, partial(_linear, a, b, c), times, common)
    for b, c in ((-1, 0), (0, 1)):
        yield _power(N**2 + b, N**2 + c, partial(lambda b, c, n: _linear(n, b, c, n), b, c), 1, False)


def _modular(value: Any) -> int:
    top, bottom = int(value.numerator % PRIME), int(value.denominator % PRIME)
    return top * pow(bottom, PRIME - 2, PRIME) % PRIME


def polynomial_relation(rows: Mapping[int, Sequence[Any]], residues: Any = None) -> list[Expr] | None:
    """Polynomials in N of least degree that combine each point's row to 0, with points to spare."""
    if not rows:
        return None
    width = len(next(iter(rows.values())))
    count = min(len(rows) - HELD_OUT + 1, _MAX_UNKNOWNS) // width
    if count < 1:
        return None
    residues = residues or {n: list(map(_modular, row)) for n, row in rows.items()}
    table = [
        [x * power % PRIME for power in _powers(n)[:count] for x in row]
        for n, row in list(residues.items())[-_MAX_UNKNOWNS - 8 :]
    ]
    if nmod_mat(table, PRIME).rank() == count * width:
        return None
    count = next(
        k for k in range(1, count + 1) if nmod_mat([r[: k * width] for r in table], PRIME).rank() < k * width
    )
    whole = []
    for n, row in rows.items():
        scale = lcm(*(x.denominator for x in row))
        whole.append([int(x * scale) * n**p for p in range(count) for x in row])
    if (found := whole_kernel_vector(whole)) is None:
        return None
    return [sympy.Add(*(a * N**p for p, a in enumerate(found[k::width]))) for k in range(width)]


@cache
def _powers(n: int) -> list[int]:
    return [pow(n, p, PRIME) for p in range(_MAX_UNKNOWNS)]


def _spelled(top: list[tuple[Expr, Expr]], bottom: list[tuple[Expr, Expr]]) -> Iterator[Expr]:
    """The quotient of two sums of (polynomial, word), with each polynomial in turn divided out."""
    for unit in [a for a, _ in bottom + top if a != 0]:
        for sign in (1, -1):
            above, below = (
                sympy.Add(*(sympy.factor(a / (sign * unit)) * word for a, word in side))
                for side in (top, bottom)
            )
            if below != 0:
                yield above / below


def _fits(
    values: Mapping[int, Any], chosen: Sequence[tuple[Atom, Any]], top: Words, bottom: Words
) -> Iterator[Expr]:
    rows, residues = {}, {}
    for n, (value, residue) in values.items():
        if all(n in table for _, table in chosen):
            words = [(1, 1), *(table[n] for _, table in chosen)]
            residues[n] = [words[k][1] for k in top] + [-residue * words[k][1] for k in bottom]
            rows[n] = _Row(value, words, top, bottom)
    if (found := polynomial_relation(rows, residues)) is None:
        return
    options: list[Expr] = []
    for spelling in product(*(atom.spellings()[: 7 if len(chosen) == 1 else 3] for atom, _ in chosen)):
        named = [(sympy.S.One, sympy.S.One), *spelling]
        terms = [(a * named[k][1], named[k][0]) for a, k in zip(found, top + bottom)]
        options += _spelled(terms[: len(top)], terms[len(top) :])
    yield from sorted(options, key=lambda option: len(str(option)))


@dataclass(frozen=True)
class _Row(Sequence[Any]):
    """A row whose exact entries, which are long, are multiplied out only if the quick test passes."""

    value: Any
    words: list[Any]
    top: Words
    bottom: Words

    def __len__(self) -> int:
        return len(self.top) + len(self.bottom)

    def __getitem__(self, k: Any) -> Any:
        return self.words[(self.top + self.bottom)[k]][0] * (1 if k < len(self.top) else -self.value)


def quotients_of_atoms(values: Mapping[int, Fraction]) -> Iterator[Expr]:
    """Candidates in N, simplest first. One may be undefined at a point, so the caller checks them."""
    own = {n: (mpq(value), _modular(value)) for n, value in values.items()}
    yield from _fits(own, [], (0,), (0,))
    tables = []
    for atom in _atoms():
        table = {}
        for n in values:
            try:
                table[n] = (x := atom.at(n)), _modular(x)
            except ZeroDivisionError:
                continue
        tables.append((atom, table))
    shapes: list[tuple[Words, Words]] = [((1,), (0,)), ((0,), (1,)), ((0, 1), (0,)), ((0,), (0, 1))]
    for (top, bottom), entry in product([*shapes, ((1,), (0, 1)), ((0, 1), (1,)), ((0, 1), (0, 1))], tables):
        yield from _fits(own, [entry], top, bottom)
    pairs = list(combinations([entry for entry in tables if entry[0].common], 2))
    for (top, bottom), pair in product((((0, 1, 2), (0,)), ((0,), (0, 1, 2)), ((0, 1, 2), (0, 1, 2))), pairs):
        yield from _fits(own, pair, top, bottom)
