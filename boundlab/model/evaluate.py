"""Compile a SymPy expression once into a plain function over exact numbers."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial, reduce
from typing import Any

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef

from ..check.numbers import MAX_DIGITS, brief, simplest
from ..errors import InputError
from .irrational import DIVIDES_BY_ZERO, Ball, constant, elementary, extreme, power
from .program import Sequence

# Values are ints and Fractions, Balls if irrational numbers are allowed, or rational functions when a
# parameter is left open.
Scope = dict[str, Any]
Compiled = Callable[[Scope], Any]

MAX_ARGUMENT = 100_000


class Irrational(InputError):
    """An exact rational number is needed where the value is irrational, or may be."""


def _irrational(cause: str) -> Irrational:
    return Irrational(f"{cause}; `solve --enclose` certifies bounds for such an LP")


def whole(value: Any, what: object) -> int:
    if isinstance(value, int | Fraction) and value.denominator == 1:
        return value.numerator
    raise InputError(f"{what} must be an integer, not {value}")


def _argument(value: Any, what: object) -> int:
    if abs(number := whole(value, what)) > MAX_ARGUMENT:
        raise InputError(f"{what} is beyond the limit of {MAX_ARGUMENT:,}")
    return number


def _root(base: Any, exponent: Fraction, irrational: bool) -> Any:
    if not isinstance(base, int | Fraction):
        raise _irrational(f"a root such as {base}^({exponent}) is irrational in general")
    if base == 1:
        return 1
    if base > 0:
        (top, top_is_exact), (bottom, bottom_is_exact) = (
            sympy.integer_nthroot(part, exponent.denominator) for part in base.as_integer_ratio()
        )
        if top_is_exact and bottom_is_exact:
            return _power(simplest(Fraction(int(top), int(bottom))), exponent.numerator)
        if not irrational:
            raise _irrational(f"the root ({brief(base)})^({brief(exponent)}) is irrational")
    return power(base, exponent)


def _real_power(base: Any, exponent: Any) -> Any:
    if isinstance(base, Ball) or isinstance(exponent, Ball):
        return power(base, exponent)
    return _root(base, exponent, irrational=True) if exponent.denominator > 1 else _power(base, exponent)


def _power(base: Any, exponent: Any) -> Any:
    if isinstance(exponent, Fraction) and exponent.denominator > 1:
        return _root(base, exponent, irrational=False)
    n = _argument(exponent, "an exponent")
    if isinstance(base, int | Fraction):
        if max(base.numerator.bit_length(), base.denominator.bit_length()) * abs(n) > 4 * MAX_DIGITS:
            raise InputError(f"a power has more than {MAX_DIGITS:,} digits")
        if n < 0 and base == 0:
            raise InputError(DIVIDES_BY_ZERO)
        return base**n if n >= 0 else simplest(Fraction(base) ** n)
    return base**n


_PLAIN: dict[Any, Callable[..., Any]] = {
    sympy.Add: lambda *parts: reduce(operator.add, parts),
    sympy.Mul: lambda *parts: reduce(operator.mul, parts),
    sympy.Pow: _power,
    sympy.Max: max,
    sympy.Min: min,
    sympy.Abs: abs,
    sympy.floor: math.floor,
    sympy.ceiling: math.ceil,
    sympy.Mod: operator.mod,
    sympy.KroneckerDelta: lambda a, b: int(a == b),
    sympy.Eq: operator.eq,
    sympy.Ne: operator.ne,
    sympy.LessThan: operator.le,
    sympy.GreaterThan: operator.ge,
    sympy.StrictLessThan: operator.lt,
    sympy.StrictGreaterThan: operator.gt,
    sympy.And: lambda *parts: all(parts),
    sympy.Or: lambda *parts: any(parts),
}
_ON_INTEGERS = (sympy.fibonacci, sympy.lucas, sympy.factorial, sympy.binomial, sympy.harmonic)
# SymPy and Arb give these the same names and, wherever they are real, the same values.
_ELEMENTARY = "exp log sin cos tan cot sec csc asin acos atan sinh cosh tanh coth asinh acosh atanh"
_REAL: dict[Any, Callable[..., Any]] = {
    **{getattr(sympy, name): partial(elementary, name) for name in _ELEMENTARY.split()},
    sympy.E.func: partial(constant, "const_e"),
    sympy.pi.func: partial(constant, "pi"),
    sympy.EulerGamma.func: partial(constant, "const_euler"),
    sympy.GoldenRatio.func: lambda: (1 + elementary("sqrt", 5)) / 2,
    sympy.Pow: _real_power,
    sympy.Max: partial(extreme, max),
    sympy.Min: partial(extreme, min),
}


class Compiler:
    """Compiles the expressions of one family at one choice of its parameters.

    With `irrational`, a value that is not plainly rational is a Ball, at python-flint's current precision.
    """

    def __init__(
        self, sequences: Mapping[str, Sequence], parameters: Scope, irrational: bool = False
    ) -> None:
        self._functions = _PLAIN | _REAL if irrational else _PLAIN
        self._sequences, self._parameters, self._irrational = sequences, parameters, irrational
        self._values: dict[str, list[Any]] = {}
        self._extending: set[str] = set()

    def __call__(self, expression: Expr) -> Compiled:
        if expression.is_Rational:
            number = simplest(Fraction(int(expression.p), int(expression.q)))
            return lambda scope: number
        if expression is sympy.true:
            return lambda scope: True
        if isinstance(expression, sympy.Symbol):
            return operator.itemgetter(str(expression))
        if isinstance(expression, sympy.Piecewise):
            pieces = [(self(value), self(condition)) for value, condition in expression.args]
            return lambda scope: _first_that_applies(pieces, scope, expression)
        if isinstance(expression, sympy.Sum | sympy.Product):
            return self._fold(expression)
        if expression.func is sympy.log and len(expression.args) == 2:
            return self(sympy.log(expression.args[0]) / sympy.log(expression.args[1]))
        if expression.func in self._functions:
            function = self._functions[expression.func]
        elif expression.func in _ON_INTEGERS:
            function = _through_sympy(expression.func)
        elif isinstance(expression, AppliedUndef) and expression.name in self._sequences:
            function = self._sequence(expression.name)
        elif expression.func in _REAL:
            raise _irrational(f"{expression} has no exact rational value")
        else:
            raise InputError(f"{expression} has no exact rational value")
        parts = [self(argument) for argument in expression.args]
        return lambda scope: function(*[part(scope) for part in parts])

    def coefficient(self, expression: Expr) -> Compiled:
        """As a call, but SymPy gets a chance to see a zero that intervals cannot, as in E - exp(i/n) at n."""
        compiled = self(expression)
        if not self._irrational or not _cancels_safely(expression):
            return compiled

        def value(scope: Scope) -> Any:
            if isinstance(found := compiled(scope), Ball) and found.interval.contains(0):
                numbers = {x: sympy.Rational(scope[str(x)]) for x in expression.free_symbols}
                return 0 if expression.xreplace(numbers) is sympy.S.Zero else found
            return found

        return value

    def _fold(self, expression: Expr) -> Compiled:
        *inner, (index, first, last) = expression.limits
        body = self(expression.func(expression.function, *inner) if inner else expression.function)
        low, high, name = self(first), self(last), str(index)
        fold: Any = sum if isinstance(expression, sympy.Sum) else math.prod
        return lambda scope: fold(
            body(scope | {name: k})
            for k in range(_argument(low(scope), first), _argument(high(scope), last) + 1)
        )

    def _sequence(self, name: str) -> Callable[[Any], Any]:
        sequence = self._sequences[name]
        for part in (*sequence.initial, sequence.rule):
            for symbol in part.free_symbols - {sequence.index}:
                if str(symbol) not in self._parameters:
                    raise InputError(f"the sequence {name} uses {symbol}, which is not a parameter")

        def value(position: Any) -> Any:
            k, values = _argument(position, f"the index of {name}"), self._values.setdefault(name, [])
            if k < 0 or (k >= len(values) and name in self._extending):
                raise InputError(f"{name}({k}) is needed, but is not defined by earlier values")
            if k >= len(values):
                self._extending.add(name)
                for n in range(len(values), k + 1):
                    source = sequence.initial[n] if n < len(sequence.initial) else sequence.rule
                    values.append(self(source)(self._parameters | {str(sequence.index): n}))
                self._extending.remove(name)
            return values[k]

        return value


def _cancels_safely(part: Expr, functions: tuple[Any, ...] = (sympy.exp, sympy.sin, sympy.cos)) -> bool:
    """Whether SymPy works this out by identities alone. It estimates a sign, and can get one wrong."""
    if part.func in functions:
        return _cancels_safely(part.args[0], ())
    if part.is_Add or part.is_Mul or (part.is_Pow and part.exp in (-2, -1, 2, 3)):
        return all(_cancels_safely(argument, functions) for argument in part.args)
    return bool(part.is_Rational or part.is_Symbol or part in (sympy.E, sympy.pi))


def _first_that_applies(pieces: list[tuple[Compiled, Compiled]], scope: Scope, expression: Expr) -> Any:
    for value, condition in pieces:
        if condition(scope):
            return value(scope)
    raise InputError(f"no piece of {expression} applies")


def _through_sympy(function: Any) -> Callable[..., Any]:
    def apply(*arguments: Any) -> Any:
        result = function(*(_argument(a, f"the argument of {function}") for a in arguments))
        if not result.is_Rational:
            raise InputError(f"{function}{arguments} has no rational value")
        return simplest(Fraction(int(result.p), int(result.q)))

    return apply
