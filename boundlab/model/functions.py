"""The one table of the functions and constants that a family or a formula may use, under SymPy's names."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

import gmpy2

from ..check.numbers import Number, simplest
from ..errors import InputError
from .expression import HALF, ONE, TRUE, ZERO, Call, Cases, Constant, Expression, choice, power

MAX_ARGUMENT = 100_000


@dataclass(frozen=True)
class Function:
    """One entry of the table. It has a `value`, a `definition` or an `arb_name`."""

    #: How many arguments it may have; None is any number from 1 on.
    counts: tuple[int, ...] | None
    #: Its LaTeX, in which #1 and #2 are arguments, and #0 is all of them. By default it looks like a call.
    latex: str | None = None
    #: Works out its exact value. The proof checker knows each such function, under the same name.
    value: Callable[..., Any] | None = None
    #: Writes it with other functions.
    definition: Callable[..., Expression] | None = None
    #: What Arb calls a function whose values are irrational, and which only an enclosure can use.
    arb_name: str | None = None
    #: It is never negative: always, or if all of its arguments, any one or the last are not.
    nonnegative: Literal["always", "all", "any", "last"] | None = None
    #: It has about as many digits as a power of 2, or as a power of its argument, with its last as exponent.
    growth: Literal["exponential", "factorial"] | None = None


def whole(value: Any, what: object) -> int:
    if isinstance(value, int | Fraction) and value.denominator == 1:
        return value.numerator
    raise InputError(f"{what} must be an integer, not {value}")


def modest(value: Any, what: object) -> int:
    """An integer that is small enough to count up to."""
    if abs(number := whole(value, what)) > MAX_ARGUMENT:
        raise InputError(f"{what} is beyond the limit of {MAX_ARGUMENT:,}")
    return number


def _count(value: Any, function: str) -> int:
    if (number := modest(value, f"the argument of {function}")) < 0:
        raise InputError(f"{function} has no value at {number}")
    return number


def _factorial(n: Any) -> int:
    return math.factorial(_count(n, "factorial"))


def _rising_factorial(first: Any, count: Any) -> Any:
    return math.prod(first + k for k in range(_count(count, "rf")))


def _binomial(n: Any, k: Any) -> Any:
    if (k := modest(k, "the argument of binomial")) < 0:
        return 0
    if isinstance(n, int | Fraction) and n.denominator == 1:
        return int(gmpy2.bincoef(modest(n, "the argument of binomial"), k))
    return _rising_factorial(n + (1 - k), k) * Fraction(1, math.factorial(k))


def _harmonic(n: Any) -> Number:
    def part(first: int, last: int) -> Any:
        """Halving the range keeps most of the fractions short."""
        if last - first < 8:
            return sum(gmpy2.mpq(1, k) for k in range(first, last + 1))
        middle = (first + last) // 2
        return part(first, middle) + part(middle + 1, last)

    total = part(1, _count(n, "harmonic"))
    return simplest(Fraction(int(total.numerator), int(total.denominator)))


def _fibonacci(n: Any) -> int:
    n = modest(n, "the argument of fibonacci")
    return int(gmpy2.fib(abs(n))) * (-1 if n < 0 and n % 2 == 0 else 1)


def _lucas(n: Any) -> int:
    n = modest(n, "the argument of lucas")
    return int(gmpy2.lucas(abs(n))) * (-1 if n < 0 and n % 2 == 1 else 1)


def _falling_factorial(last: Expression, count: Expression) -> Expression:
    return Call("rf", (last - count + ONE, count))


def _one_if_equal(left: Expression, right: Expression) -> Expression:
    return choice(Call("==", (left, right)), ONE, ZERO)


def _by_sign(x: Expression, below: Expression, at: Expression, above: Expression) -> Expression:
    return Cases(((above, Call(">", (x, ZERO))), (below, Call("<", (x, ZERO))), (at, TRUE)))


_ELEMENTARY = "log sin cos tan cot sec csc asin acos atan sinh cosh tanh coth asinh acosh atanh"

FUNCTIONS: dict[str, Function] = {
    "Max": Function(None, r"\max\left(#0\right)", lambda *parts: max(parts), nonnegative="any"),
    "Min": Function(None, r"\min\left(#0\right)", lambda *parts: min(parts), nonnegative="all"),
    "Abs": Function((1,), r"\left|#1\right|", abs, nonnegative="always"),
    "floor": Function((1,), r"\left\lfloor #1\right\rfloor", math.floor, nonnegative="all"),
    "ceiling": Function((1,), r"\left\lceil #1\right\rceil", math.ceil, nonnegative="all"),
    "Mod": Function((2,), r"\left(#1 \bmod #2\right)", operator.mod, nonnegative="last"),
    "factorial": Function((1,), "#1!", _factorial, nonnegative="always", growth="factorial"),
    "rf": Function((2,), r"{#1}^{\overline{#2}}", _rising_factorial, nonnegative="all", growth="factorial"),
    "binomial": Function((2,), r"\binom{#1}{#2}", _binomial, growth="factorial"),
    "harmonic": Function((1,), "H_{#1}", _harmonic, nonnegative="always", growth="factorial"),
    "fibonacci": Function((1,), "F_{#1}", _fibonacci, nonnegative="all", growth="exponential"),
    "lucas": Function((1,), "L_{#1}", _lucas, nonnegative="all", growth="exponential"),
    "ff": Function((2,), r"{#1}^{\underline{#2}}", definition=_falling_factorial, growth="factorial"),
    "KroneckerDelta": Function((2,), r"\delta_{#0}", definition=_one_if_equal, nonnegative="always"),
    "sign": Function((1,), definition=lambda x: _by_sign(x, -ONE, ZERO, ONE), nonnegative="all"),
    "Heaviside": Function((1, 2), definition=lambda x, at=HALF: _by_sign(x, ZERO, at, ONE)),
    "GoldenRatio": Function((0,), r"\phi", definition=lambda: HALF * (ONE + power(Constant(5), HALF))),
    "E": Function((0,), "e", arb_name="const_e", nonnegative="always"),
    "pi": Function((0,), r"\pi", arb_name="pi", nonnegative="always"),
    "EulerGamma": Function((0,), r"\gamma", arb_name="const_euler", nonnegative="always"),
    "exp": Function((1,), "e^{#1}", arb_name="exp", nonnegative="always"),
    # SymPy and Arb give these the same values wherever they are real.
    **{name: Function((1,), arb_name=name) for name in _ELEMENTARY.split()},
}


def call(name: str, *arguments: Expression) -> Call:
    """A function of the table, if it takes so many arguments."""
    counts = FUNCTIONS[name].counts
    if counts is None and not arguments:
        raise InputError(f"{name} needs an argument")
    if counts is not None and len(arguments) not in counts:
        raise InputError(f"{name} takes {counts[0]} argument{'s' * (counts[0] != 1)}, not {len(arguments)}")
    return Call(name, arguments)
