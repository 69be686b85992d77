"""Closed forms guessed from values, and their limits."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import ROUND_UP, Context, Decimal
from fractions import Fraction

import sympy
from sympy import Expr, Symbol

from ..check.numbers import Number
from ..errors import InputError
from ..model.evaluate import Compiler
from ..model.family import Family
from ..model.symbolic import from_sympy
from ..solvers.control import Control
from .document import Plan
from .failure import NotProved
from .guessing.atoms import LARGEST, N, quotients_of_atoms
from .guessing.constants import identify
from .guessing.extrapolation import extrapolate, lies_between
from .guessing.fitting import fit_quotient, fit_recurrence
from .guessing.formulas import form_expression, quotient_expression
from .guessing.products import products_and_sums
from .limits import DISCRETE
from .planning import limit_of as limit_of_value
from .solutions.instances import Region

_FITTED, _SHOWN_DIGITS = 60, 20


@dataclass(frozen=True)
class Limit:
    """A conjecture: the values tend to within `error` of `estimate`, and perhaps to `closed_form`."""

    estimate: Decimal
    error: Decimal
    closed_form: Expr | None


def _gives(formula: Expr, values: Mapping[int, Fraction]) -> bool:
    try:
        at = Compiler({}, {})(from_sympy(formula))
        return all(at({N.name: n}) == value for n, value in values.items())
    except (InputError, ZeroDivisionError):
        return False


def _candidates(values: dict[int, Fraction]) -> Iterator[Expr]:
    points = list(values)
    if points[0] >= 0 and points[-1] <= LARGEST:
        yield from quotients_of_atoms(values)
    step = points[1] - points[0]
    if points != list(range(points[0], points[-1] + 1, step)) or max(map(abs, points)) > LARGEST:
        return
    # Evenly spaced points are numbered consecutively.
    place, numbered = (N - points[0] % step) / step, {n // step: value for n, value in values.items()}
    sides = [(numbered, 1)]
    if all(values.values()):
        sides.append(({n: 1 / Fraction(value) for n, value in numbered.items()}, -1))
    for side, power in sides:
        if form := fit_recurrence(list(side.values()), min(side), "t"):
            yield form_expression(form, {"t": place}) ** power
    for side, power in sides:
        yield from (found.xreplace({N: place}) ** power for found in products_and_sums(side))


def conjecture(values: Mapping[Number, Fraction], name: str) -> Expr | None:
    """A formula that gives every value, with fewer unknowns than there are values."""
    ordered, symbol = dict(sorted(values.items())), Symbol(name)
    if ordered and (found := fit_quotient(ordered, "t")) is not None:
        return quotient_expression(found, {"t": symbol})
    if len(ordered) < 4 or any(n.denominator != 1 for n in ordered):
        return None
    whole = {int(n): value for n, value in ordered.items()}
    for formula in _candidates(dict(list(whole.items())[:_FITTED])):
        if _gives(formula, whole):
            # A sum's index must not capture the parameter.
            return formula.xreplace({symbol: Symbol("t")} | {N: symbol})
    return None


def _rounded(estimate: Fraction, error: Fraction, closed_form: Expr | None) -> Limit:
    """Decimals whose interval contains the exact one, with no digits far beyond the error."""
    up, wide = Context(prec=2, rounding=ROUND_UP), Context(prec=_SHOWN_DIGITS)
    shown = wide.divide(estimate.numerator, estimate.denominator)
    if error:
        last = up.divide(error.numerator, error.denominator).adjusted() - 1
        if abs(estimate) <= error and closed_form == 0:
            shown = Decimal(0)
        elif last > int(shown.as_tuple().exponent):
            shown = shown.quantize(Decimal(1).scaleb(last), context=wide)
    error += abs(Fraction(shown) - estimate)
    return Limit(shown, up.divide(error.numerator, error.denominator), closed_form)


def conjectured_limit(
    values: Mapping[Number, Fraction],
    formula: Expr | None,
    solve: Callable[[int], Fraction | None] | None = None,
) -> Limit | None:
    """The limit of the formula that was guessed for these values, or else one extrapolated from them."""
    if not values or any(n.denominator != 1 for n in values):
        return None
    whole = {int(n): value for n, value in sorted(values.items())}
    if (limit := _limit(whole, formula)) is None or len(points := [n for n in whole if n > 0]) < 2:
        return limit
    # Points far apart may keep in step with a moving threshold, which makes ragged values look smooth.
    last, gap = points[-1], points[-1] - points[-2]
    if gap <= 2 or (solve is None and formula is not None):
        return limit
    if solve is not None:
        between = ((n, solve(n)) for n in sorted({last - 1, last - gap // 2}))
        if all(value is None or lies_between(whole, n, value) for n, value in between):
            return limit
    estimate = Fraction(limit.estimate)
    return _rounded(estimate, Fraction(limit.error) + 2 * abs(whole[last] - estimate), None)


def _limit(whole: dict[int, Fraction], formula: Expr | None) -> Limit | None:
    if formula is not None and not formula.has(*DISCRETE) and (limit := limit_of(formula)) is not None:
        near = limit if limit.is_Rational else sympy.Rational(limit.evalf(60))
        estimate = Fraction(int(near.p), int(near.q))
        return _rounded(estimate, Fraction(0) if limit.is_Rational else abs(estimate) / 10**50, limit)
    if formula is not None and formula.free_symbols and len(points := sorted(whole)) > 1:
        # The formula gives further values for nothing, and with them more digits.
        with suppress(InputError, ZeroDivisionError):
            at, (symbol,), step = (
                Compiler({}, {})(from_sympy(formula)),
                formula.free_symbols,
                points[-1] - points[-2],
            )
            further = range(points[-1], min(points[-1] + 60 * step, LARGEST), step)
            whole = {n: at({symbol.name: n}) for n in further} if len(further) == 60 else whole
    found = extrapolate(whole)
    return None if found is None else _rounded(*found, identify(*found))


def limit_of(formula: Expr) -> Expr | None:
    """The finite limit of a formula in one integer, if one is found."""
    if len(formula.free_symbols) != 1:
        return None if formula.free_symbols else formula
    (symbol,), family = formula.free_symbols, Family("formula")
    own = formula.xreplace({symbol: family.parameter(symbol.name, at_least=1)})
    try:
        limit = limit_of_value(Plan(Region(family, {}, Control()), "==", own))
    except NotProved:
        return None
    return limit if limit is not None and limit.is_finite else None
