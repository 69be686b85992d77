"""Check lower and upper bounds on an LP's optimum: a feasible point for one side, multipliers for the other.

A number of the LP may have a radius. The bounds then hold for every LP whose numbers lie within their
radii of the stated ones. Each side is reduced to the plain check, on an LP that allows for the worst case.
"""

from fractions import Fraction
from typing import Any, NamedTuple

from .certificate import (
    Bounds,
    Program,
    Vector,
    feasible_value,
    read_program,
    read_vector,
    upper_bound,
    values_at,
    without_sums,
)
from .errors import InputError, Rejected, quote, unknown
from .numbers import Number, brief, outward, parse
from .text import field, refuse_misspellings, require_version

ENCLOSURE = "boundlab-enclosure"


class Radii(NamedTuple):
    """How far each number may be from its stated value. One that is not listed is exact."""

    objective: Vector
    constant: Number
    lower: Vector
    upper: Vector
    sides: Vector
    terms: dict[str, Vector]


def read_radii(part: Any, lp: Program) -> Radii:
    radii, names = field(part, "radii", dict, {}), {**lp.variables, **lp.sums}
    for name in radii.keys() - Radii._fields:
        raise unknown("kind of radius", name, Radii._fields)
    for name in (terms := field(radii, "terms", dict, {})).keys() - lp.rows.keys():
        raise unknown("row", name, lp.rows)
    read = Radii(
        read_vector(field(radii, "objective", dict, {}), lp.variables, "variable"),
        parse(radii.get("constant", 0)),
        read_vector(field(radii, "lower", dict, {}), lp.variables, "variable"),
        read_vector(field(radii, "upper", dict, {}), lp.variables, "variable"),
        read_vector(field(radii, "sides", dict, {}), lp.rows, "row"),
        {name: read_vector(field(terms, name, dict), names, "variable") for name in terms},
    )
    vectors = (read.objective, read.lower, read.upper, read.sides, *read.terms.values())
    if read.constant < 0 or any(radius < 0 for vector in vectors for radius in vector.values()):
        raise Rejected("a radius is negative")
    return read


def _size(value: Number) -> Number:
    return -value if value < 0 else value


def widened(pairs: dict[str, Bounds], below: Vector, above: Vector, sign: int) -> dict[str, Bounds]:
    """Each pair of bounds moved apart by its two margins, or together if the sign is -1."""
    result = dict(pairs)
    for name in below.keys() | above.keys():
        low, high = pairs[name]
        result[name] = (
            None if low is None else low - sign * below.get(name, 0),
            None if high is None else high + sign * above.get(name, 0),
        )
    return result


def attained(lp: Program, radii: Radii, point: Vector, sign: int) -> Number:
    """The point is feasible in each LP within the radii. Return the least that sign * objective is there."""
    x, denominator = values_at(lp, point)

    def error(terms: Vector) -> Fraction:
        return Fraction(sum(radius * _size(x[name]) for name, radius in terms.items()), denominator)

    margins = {**radii.sides} | {row: error(r) + radii.sides.get(row, 0) for row, r in radii.terms.items()}
    inner = lp._replace(
        variables=widened(lp.variables, radii.lower, radii.upper, -1),
        sides=widened(lp.sides, margins, margins, -1),
    )
    return sign * (feasible_value(inner, point) + lp.constant) - error(radii.objective) - radii.constant


def ceiling(lp: Program, radii: Radii, multipliers: Vector, sign: int) -> Number:
    """The bound on sign * objective, over the feasible points of each LP within the radii."""
    outer = lp._replace(
        variables=widened(lp.variables, radii.lower, radii.upper, 1),
        sides=widened(lp.sides, radii.sides, radii.sides, 1),
    )
    # The true reduced cost of x is within errors[x] of the stated one, which adds up to errors[x] * |x|.
    errors = dict(radii.objective)
    for row, terms in radii.terms.items():
        for name, radius in terms.items():
            errors[name] = errors.get(name, 0) + _size(multipliers.get(row, 0)) * radius
    sizes = {name: {part: _size(a) for part, a in terms.items()} for name, terms in lp.sums.items()}
    objective, constant = dict(lp.objective), sign * lp.constant + radii.constant
    for name, error in without_sums(lp._replace(sums=sizes), errors).items():
        # |x| <= x + |low| - low, and |x| <= -x + |high| + high.
        lines = [
            (_size(end) - s * end, s) for s, end in zip((1, -1), outer.variables[name]) if end is not None
        ]
        if error and not lines:
            raise Rejected(f"the variable {quote(name)} has an inexact coefficient, so it needs a bound")
        offset, slope = min(lines, default=(0, 0))
        objective[name], constant = objective.get(name, 0) + sign * slope * error, constant + offset * error
    return upper_bound(outer, objective, multipliers, sign) + constant


def verify_enclosure(document: Any) -> str:
    """Return what the enclosure proves, or raise Rejected with the first thing that fails."""
    require_version(document, ENCLOSURE)
    lp = read_program(field(document, "lp", dict), with_sums=True)
    refuse_misspellings(document, {"lower", "upper", "primal", "dual"})
    refuse_misspellings(document["lp"], {"radii", "sums"})
    if "radii" in document:
        raise InputError("the field 'radii' belongs inside 'lp'")
    radii = read_radii(document["lp"], lp)
    primal = read_vector(field(document, "primal", dict, {}), lp.variables, "variable")
    dual = read_vector(field(document, "dual", dict, {}), lp.rows, "row")
    sign, near, far = (1, "lower", "upper") if lp.sense == "max" else (-1, "upper", "lower")
    stated = {side: parse(document[side]) for side in ("lower", "upper") if document.get(side) is not None}
    if not stated:
        raise Rejected("neither a lower nor an upper bound is stated")
    for side, claimed in stated.items():
        found = sign * (attained(lp, radii, primal, sign) if side == near else ceiling(lp, radii, dual, sign))
        if claimed > found if side == "lower" else claimed < found:
            raise Rejected(
                f"the {'primal' if side == near else 'dual'} gives {brief(found)}, but the {side} bound is "
                f"stated as {brief(claimed)}: they differ by {brief(_size(found - claimed))}"
            )
    words = {"lower": "at least", "upper": "at most"}
    bounds = " and ".join(f"{words[side]} {outward(value, side)}" for side, value in stated.items())
    return (
        f"the {lp.sense}imum is {bounds}"
        + ("" if near in stated else ", if the LP is feasible")
        + ("" if far in stated else ", if the LP is bounded")
        + (", for every LP whose numbers lie within the certificate's intervals" if any(radii) else "")
    )
