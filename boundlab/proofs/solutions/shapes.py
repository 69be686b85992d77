"""Guess the shape of a run of values from the recurrence that they satisfy, and solve that recurrence."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import lcm, prod
from typing import Any

import flint

from ..failure import NotProved
from ..guessing.fitting import HELD_OUT, PRIME, recurrence_basis, whole_kernel_vector
from ..guessing.formulas import real_expression
from ..guessing.surds import Real
from ..steps.scope import Scope
from ..steps.sequences import first_order
from ..steps.telescoping import antidifference
from ..steps.text import Term, add, multiply, raised
from .bench import Bench
from .instances import Point

_MAX_DEGREE = 3


@dataclass(frozen=True)
class Line:
    """The values along one index, at one point of the parameters. The middle is free of exceptions."""

    point: Point
    values: dict[int, Fraction]
    middle: range
    #: The other indices that are held at a value.
    held: dict[str, int]


@dataclass(frozen=True)
class Shape:
    """The values are a combination of the basis. `extends` says if a line's value at an index is too."""

    basis: list[Term]
    extends: Callable[[int, int], bool]


Lines = Callable[[int], Line]


def _monomials(count: int, degree: int) -> list[tuple[int, ...]]:
    return sorted((e for e in product(range(degree + 1), repeat=count) if sum(e) <= degree), key=sum)


def _evaluated(monomials: list[tuple[int, ...]], values: Sequence[Any]) -> list[Any]:
    return [prod(value**k for value, k in zip(values, exponents)) for exponents in monomials]


def relation(
    names: list[str], data: Sequence[tuple[Sequence[Any], Sequence[Any]]], degree: int
) -> list[Term] | None:
    """Polynomials p, not all 0, for which the sum of p(at) * value is 0 for each pair (at, values)."""
    monomials = _monomials(len(names), degree)
    rows = [[Fraction(x * m) for x in values for m in _evaluated(monomials, at)] for at, values in data]
    if len(rows) < len(rows[0]) + HELD_OUT - 1:
        return None
    whole = [[int(a * scale) for a in row] for row in rows for scale in [lcm(*(a.denominator for a in row))]]
    if flint.nmod_mat(flint.fmpz_mat(whole), PRIME).rank() == len(rows[0]):
        return None
    if (found := whole_kernel_vector(whole)) is None:
        return None
    terms = [multiply(raised(name, k) for name, k in zip(names, e) if k) for e in monomials]
    parts = [found[k : k + len(terms)] for k in range(0, len(found), len(terms))]
    return [add(multiply([a, term]) for a, term in zip(part, terms) if a) for part in parts]


def _moving(bench: Bench, line: Line) -> dict[str, Any]:
    return bench.named(line.point) | line.held


def _fitted_bases(bench: Bench, lines: Lines, steady: set[Real]) -> list[tuple[int, Term]] | None:
    """The roots that change with the parameters, as rational functions of them."""
    names, found = list(_moving(bench, lines(0))), list[list[tuple[int, Any]]]()
    for degree in (1, 2):
        while len(found) < 2 * len(_monomials(len(names), degree)) + HELD_OUT:
            line = lines(len(found))
            basis = recurrence_basis([line.values[k] for k in line.middle]) or ()
            found.append(
                sorted((pair for pair in basis if pair[1] not in steady), key=lambda pair: pair[::-1])
            )
            if len(found[-1]) != len(found[0]) or not all(
                isinstance(root, Fraction) for _, root in found[-1]
            ):
                return None
        at = [list(_moving(bench, lines(k)).values()) for k in range(len(found))]
        fits = [
            relation(names, [(x, (-1, root)) for x, (_, root) in zip(at, own)], degree) for own in zip(*found)
        ]
        if all(fits):
            return [
                (power, ("*", fit[0], ("^", fit[1], -1))) for (power, _), fit in zip(found[0], fits) if fit
            ]
    return None


def _constant_coefficients(bench: Bench, lines: Lines, index: str) -> Shape | None:
    """Polynomials times powers, whose bases may depend on the parameters."""
    bases = [recurrence_basis([lines(k).values[i] for i in lines(k).middle]) for k in range(3)]
    if None in bases:
        return None
    own = [basis or [] for basis in bases]
    roots = [{root for _, root in basis} for basis in own]
    steady = {root for root in set().union(*roots) if sum(root in found for found in roots) > 1}
    pairs = dict.fromkeys(pair for basis in own for pair in basis if pair[1] in steady)
    terms = [(power, bench.term(real_expression(root))) for power, root in pairs]
    if any(found - steady for found in roots):
        if (fitted := _fitted_bases(bench, lines, steady)) is None:
            return None
        terms += fitted

    def extends(number: int, position: int) -> bool:
        line, coefficients = lines(number), list[Any]([1])
        for _, root in own[number]:
            coefficients = [b - root * a for a, b in zip([*coefficients, 0], [0, *coefficients])]
        start = position if position < line.middle.start else position - len(own[number])
        return bool(sum(a * line.values[start + k] for k, a in enumerate(coefficients)) == 0)

    return Shape(
        [multiply([raised(index, p) if p else 1, 1 if b == 1 else ("^", b, index)]) for p, b in terms],
        extends,
    )


def _first_order(bench: Bench, lines: Lines, index: str) -> Iterator[Shape]:
    """The values, or their differences, satisfy a(i) x[i + 1] + b(i) x[i] + c(i) = 0 with polynomials."""
    names = [index, *_moving(bench, lines(0))]
    for degree, (differences, plain) in product(
        range(1, _MAX_DEGREE + 1), ((0, True), (1, True), (0, False))
    ):

        def parts(line: Line, i: int, differences: int = differences, plain: bool = plain) -> list[Any]:
            pair = [line.values[k + differences] - differences * line.values[k] for k in (i + 1, i)]
            return pair if plain else [*pair, 1]

        count = len(_monomials(len(names) - 1, degree)) + HELD_OUT
        data = [
            ([i, *_moving(bench, line).values()], parts(line, i))
            for line in map(lines, range(count))
            for i in line.middle[:-2][:16]
        ]
        if (found := relation(names, data, degree)) is None or 0 in found[:2]:
            continue

        def solved(scope: Scope, found: list[Term] = found, differences: int = differences) -> list[Term]:
            a, b, c = map(scope.value, [*found, 0][:3])
            growth, particular = first_order(scope, index, -b / a, -c / a) or (None, None)
            total = antidifference(scope, scope.value(growth), index) if growth and differences else growth
            if total is None:
                raise NotProved("its recurrence has no solution in closed form")
            return [
                scope.value(term).term for term in (total, particular or 0, differences) if scope.value(term)
            ]

        def extends(
            number: int,
            position: int,
            found: list[Term] = found,
            differences: int = differences,
            parts: Any = parts,
        ) -> bool:
            line = lines(number)
            i = position if position < line.middle.start else position - 1 - differences
            values = [bench.rational(term, line.point, line.held | {index: i}) for term in found]
            return 0 not in values[:2] and sum(a * x for a, x in zip(values, parts(line, i))) == 0

        line = lines(0)
        # A coefficient that vanishes within the run lets one recurrence span a change of pattern.
        inner = ((k, i + 1 + differences) for k in range(3) for i in lines(k).middle[: -1 - differences])
        if not all(extends(k, position) for k, position in inner):
            continue
        try:
            basis = bench.far(solved, line.point, line.held | {index: line.middle[len(line.middle) // 2]})
        except NotProved:
            continue
        yield Shape(basis, extends)


def shape_of(bench: Bench, lines: Lines, index: str) -> Shape | None:
    return _constant_coefficients(bench, lines, index) or next(_first_order(bench, lines, index), None)


def affine_fit(names: list[str], data: Sequence[tuple[Sequence[Any], int]]) -> Term | None:
    found = relation(names, [(at, (-1, value)) for at, value in data], 1)
    if found is None or not isinstance(found[1], int) or not found[1]:
        return None
    return "floor", multiply([found[0], raised(found[1], -1)])
