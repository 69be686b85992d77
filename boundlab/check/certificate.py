"""Check a certificate that an LP is optimal, infeasible or unbounded.

All three rest on one inequality. For multipliers y on the rows, any x has

    c.x = sum_i y_i (row i at x) + sum_j d_j x_j,   where d = c - sum_i y_i (row i),

and if x is feasible, each term is at most its value at the bound that its sign points to.

A compact certificate gives names to sums that its rows share. It is about the LP that results when each
name is replaced by its definition: a point gives each sum its value, and d passes from a sum to its parts.
"""

from collections.abc import Collection, Mapping
from fractions import Fraction
from math import lcm
from operator import mul
from typing import Any, NamedTuple

from .errors import InputError, Rejected, quote, unknown
from .numbers import Number, brief, parse
from .text import field, refuse_misspellings, require_version

Vector = Mapping[str, Number]
Bounds = tuple[Number | None, Number | None]

CERTIFICATE = "boundlab-certificate"
COMPACT = "boundlab-compact-certificate"
MAX_GROWTH = 100


class Program(NamedTuple):
    sense: str
    objective: Vector
    constant: Number
    variables: dict[str, Bounds]
    rows: dict[str, Vector]
    sides: dict[str, Bounds]
    sums: Mapping[str, Vector] = {}


def read_vector(entries: dict[str, Any], names: Mapping[str, Any], kind: str) -> Vector:
    if not entries.keys() <= names.keys():
        raise unknown(kind, next(name for name in entries if name not in names), names)
    if set(map(type, entries.values())) <= {int, Fraction}:
        return entries
    return {name: parse(value) for name, value in entries.items()}


def _bounds(pair: Any) -> Bounds:
    if not isinstance(pair, list | tuple) or len(pair) != 2:
        raise InputError(f"bounds are written [lower, upper], not {quote(pair)}")
    return None if pair[0] is None else parse(pair[0]), None if pair[1] is None else parse(pair[1])


def _refuse_growth(sums: dict[str, Vector]) -> None:
    """Multiples of multiples would let a short file stand for numbers of any length."""
    growth: dict[str, int] = {}
    for name, terms in sums.items():
        earlier = ((a, growth[part]) for part, a in terms.items() if part in growth)
        growth[name] = 1 + sum(abs(a.numerator) * a.denominator * own for a, own in earlier)
        if growth[name] > 10**MAX_GROWTH:
            raise InputError(
                f"the sum {quote(name)} multiplies earlier ones past the limit of 10^{MAX_GROWTH}"
            )


def read_program(lp: Any, with_sums: bool = False) -> Program:
    sense = field(lp, "sense", str)
    refuse_misspellings(lp, {"sense", "objective", "constant", "variables", "rows"})
    if sense not in ("max", "min"):
        raise unknown("sense", sense, ["max", "min"])
    variables = {name: _bounds(pair) for name, pair in field(lp, "variables", dict).items()}
    sums: dict[str, Vector] = {}
    names: dict[str, Any] = dict(variables)
    for name in (definitions := field(lp, "sums", dict, {}) if with_sums else {}):
        if name in variables:
            raise InputError(f"{quote(name)} is the name of a variable and of a sum")
        sums[name] = names[name] = read_vector(
            field(definitions, name, dict), names, "variable or earlier sum"
        )
    _refuse_growth(sums)
    rows: dict[str, Vector] = {}
    sides: dict[str, Bounds] = {}
    for row in field(lp, "rows", list):
        name = field(row, "name", str)
        refuse_misspellings(row, {"name", "terms", "lower", "upper"})
        if name in rows:
            raise InputError(f"the row name {quote(name)} is repeated")
        rows[name] = read_vector(field(row, "terms", dict), names, "variable")
        sides[name] = _bounds((row.get("lower"), row.get("upper")))
    objective = read_vector(field(lp, "objective", dict), variables, "variable")
    return Program(sense, objective, parse(lp.get("constant", 0)), variables, rows, sides, sums)


def _cleared(values: Collection[Number]) -> tuple[list[int], int]:
    """Integers and one positive denominator that stand for these numbers."""
    common = 1
    for denominator in {value.denominator for value in values}:
        if common % denominator:
            common = lcm(common, denominator)
    return [value.numerator * (common // value.denominator) for value in values], common


def _require_within(what: str, name: str, top: Number, bottom: int, bounds: Bounds, direction: bool) -> None:
    """top/bottom lies within the bounds; for a direction, it does not move towards either."""
    for sign, bound in zip((-1, 1), bounds):
        if bound is not None:
            bound = 0 if direction else bound
            if sign * (top * bound.denominator - bound.numerator * bottom) > 0:
                value = Fraction(top, bottom)
                raise Rejected(
                    f"the {'ray' if direction else 'primal'} breaks {what} {quote(name)}: {brief(value)} "
                    f"{'>' if sign > 0 else '<'} {brief(bound)}, by {brief(abs(value - bound))}"
                )


def values_at(lp: Program, point: Vector) -> tuple[dict[str, Number], int]:
    """The value of each variable and each sum, as numerators over one positive denominator."""
    numerators, denominator = _cleared([point.get(name, 0) for name in lp.variables])
    x: dict[str, Number] = dict(zip(lp.variables, numerators))
    for name, terms in lp.sums.items():
        x[name] = sum(a * x[part] for part, a in terms.items())
    return x, denominator


def without_sums(lp: Program, terms: Vector) -> dict[str, Number]:
    """The same combination, of variables alone."""
    result = dict(terms)
    for name in reversed(list(lp.sums)):
        if factor := result.pop(name, 0):
            for part, a in lp.sums[name].items():
                result[part] = result.get(part, 0) + factor * a
    return result


def feasible_value(lp: Program, point: Vector, direction: bool = False) -> Fraction:
    """Check every bound and row at the point, and return c.x."""
    x, denominator = values_at(lp, point)

    def activity(terms: Vector) -> tuple[Number, int]:
        coefficients, scale = _cleared(terms.values())
        return sum(map(mul, coefficients, map(x.__getitem__, terms))), scale * denominator

    for name, bounds in lp.variables.items():
        _require_within("the bound on", name, x[name], denominator, bounds, direction)
    for name, terms in lp.rows.items():
        _require_within("row", name, *activity(terms), lp.sides[name], direction)
    return Fraction(*activity(lp.objective))


def upper_bound(lp: Program, objective: Vector, multipliers: Vector, sign: int) -> Fraction:
    """The bound on sign * objective.x over all feasible x that the multipliers give."""
    used = {name: value for name, value in multipliers.items() if value}
    y, denominator = _cleared(used.values())
    rows = [_cleared(terms.values()) for terms in (objective, *(lp.rows[name] for name in used))]
    scale = lcm(*{row_scale for _, row_scale in rows})
    # From here on y and d are numerators over denominator * scale.
    d: dict[str, Number] = {
        name: a * denominator * (scale // rows[0][1]) for name, a in zip(objective, rows[0][0])
    }
    for name, multiplier, (coefficients, row_scale) in zip(used, y, rows[1:]):
        factor = multiplier * (scale // row_scale)
        for variable, a in zip(lp.rows[name], coefficients):
            d[variable] = d.get(variable, 0) - factor * a
    d = without_sums(lp, d)
    terms: list[tuple[str, str, Number, Bounds]]
    terms = [("the dual of row", name, sign * value * scale, lp.sides[name]) for name, value in zip(used, y)]
    terms += [("the reduced cost of", name, sign * d[name], lp.variables[name]) for name in d if d[name]]
    bounds = []
    for what, name, value, (lower, upper) in terms:
        bound = upper if value > 0 else lower
        if bound is None:
            raise Rejected(
                f"{what} {quote(name)} is {brief(Fraction(sign * value, denominator * scale))}, "
                f"which needs {'an upper' if value > 0 else 'a lower'} bound, and there is none"
            )
        bounds.append(bound)
    cleared, bound_scale = _cleared(bounds)
    total = sum(term[2] * bound for term, bound in zip(terms, cleared))
    return Fraction(total, denominator * scale * bound_scale)


def _require_value(whose: str, found: Number, claimed: Number) -> None:
    if found != claimed:
        raise Rejected(
            f"the {whose} gives {brief(found)}, but the value is stated as {brief(claimed)}: "
            f"they differ by {brief(abs(Fraction(found - claimed)))}"
        )


def verify_certificate(document: Any) -> str:
    """Return what the certificate proves, or raise Rejected with the first thing that fails."""
    compact = field(document, "format", str) == COMPACT
    require_version(document, COMPACT if compact else CERTIFICATE)
    lp = read_program(field(document, "lp", dict), with_sums=compact)
    status = field(document, "status", str)
    refuse_misspellings(document, {"value", "primal", "dual", "ray", "adversary"})
    primal = read_vector(field(document, "primal", dict, {}), lp.variables, "variable")
    ray = read_vector(field(document, "ray", dict, {}), lp.variables, "variable")
    dual = read_vector(field(document, "dual", dict, {}), lp.rows, "row")
    sign = 1 if lp.sense == "max" else -1
    if status == "optimal":
        if document.get("value") is None:
            raise Rejected("the status is optimal, but no value is stated")
        value = parse(document["value"])
        _require_value("primal", feasible_value(lp, primal) + lp.constant, value)
        _require_value("dual", sign * upper_bound(lp, lp.objective, dual, sign) + lp.constant, value)
        return f"the {lp.sense}imum is {brief(value)}"
    if status == "infeasible":
        pairs = [*lp.variables.values(), *lp.sides.values()]
        crossed = any(low is not None and high is not None and low > high for low, high in pairs)
        if not crossed and (bound := upper_bound(lp, {}, dual, 1)) >= 0:
            raise Rejected(f"the multipliers give 0 <= {brief(bound)}, which is no contradiction")
    elif status == "unbounded":
        feasible_value(lp, primal)
        if sign * feasible_value(lp, ray, direction=True) <= 0:
            raise Rejected("the ray does not improve the objective")
    else:
        raise unknown("status", status, ["optimal", "infeasible", "unbounded"])
    if document.get("value") is not None:
        raise Rejected(f"an {status} LP has no value, but one is stated")
    return f"the LP is {status}"
