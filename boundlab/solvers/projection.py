"""Move a few entries of a point so that it meets some equations exactly."""

from collections.abc import Collection
from fractions import Fraction
from math import lcm

from ..check.numbers import Number, simplest
from .control import Control
from .factors import Factors

Point = dict[str, Number]


def projected(
    point: Point, equations: list[tuple[Point, Number]], choices: list[Collection[str]], control: Control
) -> Point:
    """Each equation is its terms and their sum. One that the others already settle may stay unmet.

    The entries that move are from the first of the choices that can meet every equation, or from the last.
    """
    names = list(point)
    position = {name: j for j, name in enumerate(names)}
    common = lcm(*{value.denominator for value in point.values()})
    x = {name: value.numerator * (common // value.denominator) for name, value in point.items() if value}
    rows, residuals = [], []
    for terms, side in equations:
        scale = lcm(side.denominator, *{a.denominator for a in terms.values()})
        rows.append(row := {name: a.numerator * (scale // a.denominator) for name, a in terms.items() if a})
        residuals.append(
            int(side * scale) * common - sum(a * x[name] for name, a in row.items() if name in x)
        )
    if not any(residuals):
        return point
    for movable in choices:
        own = ({position[name]: a for name, a in row.items() if name in movable} for row in rows)
        matrix = {i: row for i, row in enumerate(own) if row}
        if len(pivots := dict(Factors(matrix, control).pivots)) == len(rows):
            break
    columns = set(pivots.values())
    square = {i: {j: a for j, a in matrix[i].items() if j in columns} for i in pivots}
    if len((factors := Factors(square, control)).pivots) < len(square):
        return point
    moves, denominator = factors.solve({i: residuals[i] for i in square})
    moved = {names[j]: point[names[j]] + Fraction(top, denominator * common) for j, top in moves.items()}
    return point | {name: simplest(value) for name, value in moved.items()}
