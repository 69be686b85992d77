"""Real numbers known to lie in an interval, and a rational LP within proved distances of one that has them.

All rounding is Arb's, through python-flint. A comparison of its intervals is true only if it holds for
all of their points, and a result that may be undefined or not real is an interval that is not finite.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

from ..check.numbers import MAX_EXPONENT, Number, brief, simplest
from ..errors import InputError
from .linear import Constraint
from .lp import LP

PRECISIONS = (256, 1024, 4096, 16_384)  # in bits, tried in turn
DIGITS = 30  # of a midpoint
_NARROW_BITS = 128  # enough for DIGITS, with some to spare
_NARROW_ZERO = -100  # a ball around 0 is narrow if it is below this power of ten

_PRECISION_IN_USE = threading.RLock()

DIVIDES_BY_ZERO = "a coefficient divides by zero"


class Undecided(InputError):
    """An interval is too wide to settle a question. A higher precision may settle it."""


@cache
def _flint() -> Any:
    import flint

    return flint


@lru_cache(maxsize=1024)
def _power_of_ten(exponent: int) -> Any:
    return _flint().arb(10**exponent)


def _interval(value: Real) -> Any:
    if isinstance(value, Ball):
        return value.interval
    top = _flint().arb(value.numerator)
    return top if value.denominator == 1 else top / value.denominator


def _text(value: Real) -> str:
    return repr(value) if isinstance(value, Ball) else brief(value)


def _real(interval: Any, formula: str, *operands: Real) -> Real:
    """The number in an interval, which is the value of the formula at the operands."""
    if not abs(interval) < _power_of_ten(MAX_EXPONENT):
        fault = f"below the limit of 10^{MAX_EXPONENT}" if interval.is_finite() else "a finite real number"
        raise Undecided(f"{formula.format(*map(_text, operands))} cannot be shown to be {fault}")
    if interval.is_exact() and (integer := interval.unique_fmpz()) is not None:
        return int(integer)
    return Ball(interval)


def _binary(function: Callable[[Any, Any], Any], reflected: bool = False) -> Callable[[Ball, Any], Any]:
    def method(ball: Ball, other: Any) -> Any:
        if not isinstance(other, _REAL_TYPES):
            return NotImplemented
        return function(other, ball) if reflected else function(ball, other)

    return method


def _is_exactly(value: Real, integer: int) -> bool:
    return not isinstance(value, Ball) and value == integer


def _add(a: Real, b: Real) -> Real:
    return a if _is_exactly(b, 0) else _real(_interval(a) + _interval(b), "{} + {}", a, b)


def _subtract(a: Real, b: Real) -> Real:
    return _real(_interval(a) - _interval(b), "{} - {}", a, b)


def _multiply(a: Real, b: Real) -> Real:
    return a if _is_exactly(b, 1) else _real(_interval(a) * _interval(b), "{} * {}", a, b)


def _divide(a: Real, b: Real) -> Real:
    if _order(b, 0) == 0:
        raise InputError(DIVIDES_BY_ZERO)
    return _real(_interval(a) / _interval(b), "({}) / ({})", a, b)


def _modulo(a: Real, b: Real) -> Real:
    return a - b * math.floor(_divide(a, b))


def _order(a: Real, b: Real) -> int:
    """The sign of a - b."""
    x, y = _interval(a), _interval(b)
    if a is b or x == y:
        return 0
    if x < y or x > y:
        return -1 if x < y else 1
    raise Undecided(f"{_text(a)} and {_text(b)} must be compared, but are equal or too close to tell apart")


def power(base: Real, exponent: Real) -> Real:
    """The principal value, as in SymPy: no root of a negative number is real."""
    if _is_exactly(exponent, 0) or _is_exactly(base, 1):
        return 1
    if isinstance(exponent, Ball) or exponent.denominator > 1 or exponent < 0:
        sign = _order(base, 0)
        if sign == 0 and exponent > 0:
            return 0
        if sign == 0:
            raise InputError(DIVIDES_BY_ZERO)
        if sign < 0 and (isinstance(exponent, Ball) or exponent.denominator > 1):
            raise InputError(
                f"({_text(base)})^({_text(exponent)}) is not real: a negative base needs an integer exponent"
            )
    elif exponent > 1 and _interval(base).contains(0):
        half = power(base, exponent // 2)  # Arb's own power of an interval around 0 is not finite
        return _multiply(_multiply(half, half), base if exponent % 2 else 1)
    elif exponent == 1:
        return base
    return _real(_interval(base) ** _interval(exponent), "({})^({})", base, exponent)


class Ball:
    """One real number, known to lie in an interval. It may be 0, but counts as true, so no term is lost."""

    __slots__ = ("interval",)

    def __init__(self, interval: Any) -> None:
        self.interval = interval

    __add__ = __radd__ = _binary(_add)
    __mul__ = __rmul__ = _binary(_multiply)
    __sub__, __rsub__ = _binary(_subtract), _binary(_subtract, reflected=True)
    __truediv__, __rtruediv__ = _binary(_divide), _binary(_divide, reflected=True)
    __mod__, __rmod__ = _binary(_modulo), _binary(_modulo, reflected=True)
    __pow__, __rpow__ = _binary(power), _binary(power, reflected=True)
    __lt__ = _binary(lambda a, b: _order(a, b) < 0)
    __le__ = _binary(lambda a, b: _order(a, b) <= 0)
    __gt__ = _binary(lambda a, b: _order(a, b) > 0)
    __ge__ = _binary(lambda a, b: _order(a, b) >= 0)

    def __eq__(self, other: Any) -> bool:
        return _order(self, other) == 0 if isinstance(other, _REAL_TYPES) else NotImplemented

    def __hash__(self) -> int:
        # A look-up would otherwise miss the integer that the ball may be equal to.
        raise InputError(f"an index must be an integer, not {self}")

    def __neg__(self) -> Ball:
        return Ball(-self.interval)

    def __abs__(self) -> Ball:
        return Ball(abs(self.interval))

    def __floor__(self) -> int:
        return self._rounded(self.interval.floor())

    def __ceil__(self) -> int:
        return self._rounded(self.interval.ceil())

    def _rounded(self, candidates: Any) -> int:
        if (integer := candidates.unique_fmpz()) is None:
            raise Undecided(f"{self} must be rounded, but is an integer or too close to one to tell")
        return int(integer)

    def __repr__(self) -> str:
        return "~0" if self.interval.contains(0) else f"~{self.interval.mid().str(12, radius=False)}"


Real = int | Fraction | Ball
_REAL_TYPES = (Ball, int, Fraction)


def elementary(name: str, argument: Real) -> Real:
    """The value of the function that Arb knows by this name."""
    return _real(getattr(_interval(argument), name)(), name + "({})", argument)


def constant(name: str) -> Ball:
    """The constant that Arb knows by this name."""
    return Ball(getattr(_flint().arb, name)())


def extreme(choose: Callable[[Any, Any], Real], first: Real, *others: Real) -> Real:
    """The `max` or the `min`. Of two numbers that are too close to order, it is still one or the other."""
    for other in others:
        try:
            first = choose(first, other)
        except Undecided:
            first = Ball(_interval(first).union(_interval(other)))
    return first


@contextmanager
def _own_precision() -> Iterator[Any]:
    """Arb's context. It has one precision for the whole process, so threads take turns."""
    with _PRECISION_IN_USE:
        context = _flint().ctx
        before = context.prec
        try:
            yield context
        finally:
            context.prec = before


def enclosed(build: Callable[[], LP]) -> tuple[LP, dict[str, Any]]:
    """The LP that `build` makes, with decimals for its balls, and how far each may be from the truth.

    `build` is called once for each precision, and must work its balls out anew each time. Balls that are
    still wide at the last precision get radii that are as wide.
    """
    with _own_precision() as context:
        for context.prec in PRECISIONS:
            last = context.prec == PRECISIONS[-1]
            try:
                lp = build()
            except InputError as error:
                if last or not _was_undecided(error):
                    raise
                continue
            balls = {id(a): a for part in _numbers(lp) for a in part if type(a) is Ball}
            if last or all(_is_narrow(ball.interval) for ball in balls.values()):
                break
        return lp, _replace_balls(lp, {key: _decimal(ball.interval) for key, ball in balls.items()})


def _was_undecided(error: BaseException | None) -> bool:
    """Callers raise a new error to say in which row the first one arose."""
    return error is not None and (isinstance(error, Undecided) or _was_undecided(error.__context__))


def _numbers(lp: LP) -> Iterator[Iterable[Any]]:
    yield from (lp.objective.values(), (lp.constant,), *lp.bounds.values())
    for row in lp.compact_rows.values():
        yield row.terms.values()
        yield row.lower, row.upper


def _is_narrow(interval: Any) -> bool:
    if interval.contains(0):
        # At the first precision, a small number is too easily taken for 0.
        return _flint().ctx.prec > PRECISIONS[0] and _size(interval) <= _NARROW_ZERO
    return interval.rel_accuracy_bits() >= _NARROW_BITS


def _size(interval: Any) -> int:
    """The exponent of a power of ten that is a little above the interval's absolute value."""
    mantissa, exponent = interval.abs_upper().man_exp()
    return int(mantissa.bit_length() + exponent) * 30_103 // 100_000 + 1 if mantissa else -2 * MAX_EXPONENT


@lru_cache(maxsize=1024)
def _unit(place: int) -> Number:
    return simplest(Fraction(10) ** place)


def _decimal(interval: Any) -> tuple[Number, Number]:
    """A multiple of a power of ten, and that power, which is at least its distance from any point."""
    place = max(_size(interval) - DIGITS, _size(interval.rad()) + 1, -MAX_EXPONENT)
    if place < _NARROW_ZERO and interval.contains(0):
        place += -place % 20  # so that the radius rarely depends on how Arb's release rounds
    scaled = interval / _power_of_ten(place) if place > 0 else interval * _power_of_ten(-place)
    nearest = ((2 * scaled + 1) / 2).mid().floor().unique_fmpz()
    # This test alone proves the radius; the lines above only choose it.
    if not abs(scaled - nearest) <= 1:
        raise ArithmeticError(f"the interval {interval} was rounded wrongly")
    return simplest(int(nearest) * _unit(place)), _unit(place)


def _replace_balls(lp: LP, decimals: dict[int, tuple[Number, Number]]) -> dict[str, Any]:
    """Put the midpoints into the LP, and return the radii. `decimals` has both, by the id of the ball."""

    def by_name(terms: dict[str, Any]) -> tuple[dict[str, Number], dict[str, Number]]:
        found = {name: decimals[id(a)] for name, a in terms.items() if type(a) is Ball}
        midpoints = terms | {name: pair[0] for name, pair in found.items()} if found else terms
        return midpoints, {name: pair[1] for name, pair in found.items()}

    def together(*values: Any) -> tuple[Any, Number]:
        pairs = [decimals[id(a)] if type(a) is Ball else (a, 0) for a in values]
        return tuple(pair[0] for pair in pairs), max(pair[1] for pair in pairs)

    if not decimals:
        return {}
    lower, upper, sides, terms = {}, {}, {}, {}
    lp.objective, objective = by_name(lp.objective)
    (lp.constant,), offset = together(lp.constant)
    for name, pair in lp.bounds.items():
        ((low,), lower[name]), ((high,), upper[name]) = map(together, pair)
        lp.bounds[name] = low, high
    for name, row in lp.compact_rows.items():
        coefficients, terms[name] = by_name(row.terms)
        ends, sides[name] = together(row.lower, row.upper)
        lp.compact_rows[name] = Constraint(coefficients, *ends)
    places = {"lower": _nonzero(lower), "upper": _nonzero(upper), "sides": _nonzero(sides)}
    return _nonzero({"objective": objective, "constant": offset, **places, "terms": _nonzero(terms)})


def _nonzero(radii: dict[str, Any]) -> dict[str, Any]:
    return {name: radius for name, radius in radii.items() if radius}
