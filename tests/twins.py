"""Seeded random families, each with a plain Python twin that never touches SymPy.

An expression is drawn as a pair: a function that builds it in SymPy, and one that works it out from a dict of
the parameters and indices. The letters of sums and products are reused freely, and the innermost one counts.
"""

import math
import operator
import random
from fractions import Fraction
from typing import NamedTuple

import sympy

from boundlab import LP, Family, total

LETTERS = "ijk"


class Undefined(Exception):
    """The twin has no value here, or one that is too large to be worth a test."""


class Twin(NamedTuple):
    build: object  # takes the SymPy symbols by their names
    value: object  # takes the values by their names


def _small(number, least=-12):
    if number != int(number) or not least <= number <= 12:
        raise Undefined
    return int(number)


def _nonzero(number):
    if number == 0:
        raise Undefined
    return Fraction(number)


def _recurrent(now, following, position):
    for _ in range(abs(_small(position))):
        now, following = (following, now + following) if position > 0 else (following - now, now)
    return now


def _falling(top, count):
    return math.prod(top - k for k in range(_small(count, 0)))


def _power(base, exponent):
    return (_nonzero(base) if exponent < 0 else Fraction(base)) ** _small(exponent)


#: Each function's arguments, "z" for an integer and "q" for any number, its result, and its plain meaning.
PLAIN = {
    "Max": ("**", "*", max),
    "Min": ("**", "*", min),
    "Abs": ("*", "*", abs),
    "floor": ("q", "z", math.floor),
    "ceiling": ("q", "z", math.ceil),
    "Mod": ("**", "*", lambda a, b: a - b * math.floor(a / _nonzero(b))),
    "factorial": ("z", "z", lambda n: math.factorial(_small(n, 0))),
    "rf": ("*z", "*", lambda a, n: _falling(a + n - 1, n)),
    "ff": ("*z", "*", _falling),
    "binomial": ("*z", "*", lambda a, k: Fraction(_falling(a, k), math.factorial(int(k))) if k >= 0 else 0),
    "harmonic": ("z", "q", lambda n: sum(Fraction(1, k + 1) for k in range(_small(n, 0)))),
    "fibonacci": ("z", "z", lambda n: _recurrent(0, 1, n)),
    "lucas": ("z", "z", lambda n: _recurrent(2, 1, n)),
    "KroneckerDelta": ("qq", "z", lambda a, b: int(a == b)),
    "sign": ("q", "z", lambda a: (a > 0) - (a < 0)),
    "Heaviside": ("q", "q", lambda a: Fraction((a > 0) + (a >= 0), 2)),
    "Add": ("**", "*", operator.add),
    "Mul": ("**", "*", operator.mul),
    "Pow": ("qz", "q", _power),
}
_RELATIONS = {"Lt": operator.lt, "Le": operator.le, "Gt": operator.gt, "Ge": operator.ge}
_RELATIONS |= {"Eq": operator.eq, "Ne": operator.ne}
_CONNECTIVES = {
    "And": (2, lambda a, b: a and b),
    "Or": (2, lambda a, b: a or b),
    "Not": (1, operator.not_),
    "Xor": (2, operator.xor),
    "Implies": (2, lambda a, b: b or not a),
    "Equivalent": (2, operator.eq),
    "ITE": (3, lambda a, b, c: b if a else c),
}


def _applied(name, plain, parts):
    return Twin(
        lambda symbols: getattr(sympy, name)(*(part.build(symbols) for part in parts)),
        lambda at: plain(*(part.value(at) for part in parts)),
    )


def _constant(number):
    return Twin(lambda symbols: sympy.Rational(number.numerator, number.denominator), lambda at: number)


def _letter(name):
    return Twin(lambda symbols: symbols[name], lambda at: at[name])


def declare(family, least, **assumptions):
    """The SymPy symbols that a twin is built from, by their names."""
    symbols = {letter: sympy.Symbol(letter, **assumptions) for letter in LETTERS}
    symbols["n"] = n = family.parameter("n", at_least=least)
    symbols["e"] = family.parameter("e", integer=False, at_least=-2, at_most=2)
    return symbols | {"f": family.sequence("f", [1], lambda f, k: f(k - 1) + n)}


class Draw:
    """Draws twins. `scope` holds the integer names that are in use, and `e` is a rational parameter."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        #: The functions of PLAIN that have been drawn.
        self.used = set()

    def leaf(self, scope, kind="z"):
        if kind == "q" and self.random.random() < 0.3:
            return self.pick([_letter("e"), _constant(Fraction(self.pick([-3, 1, 5]), self.pick([2, 3])))])
        return (
            _letter(self.pick(scope)) if self.random.random() < 0.6 else _constant(self.random.randint(-2, 5))
        )

    def number(self, scope, depth, kind="q"):
        if depth == 0 or self.random.random() < 0.15:
            return self.leaf(scope, kind)
        names = [name for name, (_, result, _) in PLAIN.items() if kind == "q" or result != "q"]
        name = self.pick([*names, "Add", "Mul", "Mul", "Max", "Mod", "sequence", *["fold", "cases"] * 3])
        if name == "fold":
            return self.fold(
                self.pick(["Sum", "Product"]), scope, lambda inner: self.number(inner, depth - 1, kind)
            )
        if name == "sequence":
            position = self.number(scope, depth - 1, "z")
            return Twin(
                lambda symbols: symbols["f"](position.build(symbols)),
                lambda at: _small(position.value(at), 0) * at["n"] + 1,
            )
        if name == "cases":
            return self.cases(scope, depth - 1, lambda: self.number(scope, depth - 1, kind))
        self.used.add(name)
        kinds, _, plain = PLAIN[name]
        return _applied(name, plain, [self.number(scope, depth - 1, own.replace("*", kind)) for own in kinds])

    def nested(self, outer, inner, scope):
        """One function directly within another, beside letters and small numbers."""

        def small():
            return (
                _letter(self.pick(scope))
                if self.random.random() < 0.5
                else _constant(self.pick([-2, 0, 1, 3, 5]))
            )

        own = _applied(inner, PLAIN[inner][2], [_letter("i"), small()][: len(PLAIN[inner][0])])
        multiple = own if PLAIN[inner][1] == "q" else _applied("Mul", operator.mul, [_constant(4), own])
        parts = [self.pick([own, own, multiple]), small()]
        parts = parts[: len(PLAIN[outer][0])]
        return _applied(outer, PLAIN[outer][2], self.random.sample(parts, len(parts)))

    def condition(self, scope, depth):
        if depth and self.random.random() < 0.3:
            count, plain = _CONNECTIVES[name := self.pick(sorted(_CONNECTIVES))]
            return _applied(name, plain, [self.condition(scope, depth - 1) for _ in range(count)])
        name = self.pick(sorted(_RELATIONS))
        return _applied(name, _RELATIONS[name], [self.number(scope, depth), _letter(self.pick(scope))])

    def cases(self, scope, depth, piece):
        pieces = [(piece(), self.condition(scope, depth)) for _ in range(self.pick([1, 1, 2]))]
        last = piece()
        return Twin(
            lambda symbols: sympy.Piecewise(
                *((value.build(symbols), when.build(symbols)) for value, when in pieces),
                (last.build(symbols), True),
            ),
            lambda at: next((value for value, when in pieces if when.value(at)), last).value(at),
        )

    def fold(self, kind, scope, body, ends=None):
        index = self.pick(LETTERS)
        first, last = ends or (self.pick([_constant(1), self.leaf(scope)]), _letter(self.pick(scope)))
        inside = body([*scope, index, index])

        def value(at):
            parts = [inside.value(at | {index: k}) for k in range(first.value(at), last.value(at) + 1)]
            return sum(parts) if kind == "Sum" else math.prod(parts)

        def build(symbols):
            limits = symbols[index], first.build(symbols), last.build(symbols)
            return getattr(sympy, kind)(inside.build(symbols), limits)

        return Twin(build, value)

    def linear(self, scope, depth):
        """A linear expression in x[1], ..., x[n]. Its twin is one of `LP`'s expressions."""
        shape = self.pick(["sum", "sum", "times", "times", "plus", "cases"]) if depth else "variable"
        if shape == "sum":
            ends = _constant(1), _letter(self.pick(scope))
            return self.fold("Sum", scope, lambda inner: self.linear(inner, depth - 1), ends)
        if shape == "cases":
            return self.cases(scope, 1, lambda: self.pick([self.linear(scope, depth - 1), self.leaf(scope)]))
        if shape == "times":
            return _applied("Mul", operator.mul, [self.number(scope, 2), self.linear(scope, depth - 1)])
        if shape == "plus":
            return _applied("Add", operator.add, [self.linear(scope, depth - 1) for _ in range(2)])
        index, mirrored = self.pick(scope), self.random.random() < 0.3

        def element(at):
            return at["x"][at["n"] + 1 - at[index] if mirrored else at[index]]

        return Twin(element, element)


class TwinFamily:
    """Maximize over x[1..n] within bounds, under one row for each index at which a condition holds."""

    def __init__(self, seed):
        self.draw = draw = Draw(seed)
        self.index = draw.pick(LETTERS)
        scope = ["n", self.index, self.index]
        self.upper, self.cost = draw.number(scope, 3), draw.number(scope, 2)
        self.left, self.right = draw.linear(scope, 3), draw.number(scope, 3)
        self.where = draw.condition(scope, 2) if draw.random.random() < 0.4 else None

    def family(self, **assumptions):
        """The Family, with the indices declared under these assumptions."""
        family = Family("twin")
        symbols = declare(family, 1, **assumptions)
        every = symbols[self.index], 1, symbols["n"]
        symbols["x"] = x = family.variables("x", every, lower=None, upper=self.upper.build(symbols))
        slack = family.variables("slack", every)
        gain = self.cost.build(symbols) ** 2 * x[every[0]] - 1000 * slack[every[0]]
        family.maximize(sympy.Sum(gain, every))
        row = self.left.build(symbols) <= self.right.build(symbols) + slack[every[0]]
        family.require("row", row, every, where=self.where and self.where.build(symbols))
        family.require("floor", x[every[0]] + slack[every[0]] >= -5, every)
        return family

    def lp(self, n, e):
        """The same LP from plain loops. It raises Undefined where the twin has no value."""
        lp, indices = LP(), range(1, n + 1)
        places = {k: {"n": n, "e": e, self.index: k} for k in indices}
        x = {k: lp.variable(f"x_{k}", lower=None, upper=self.upper.value(places[k])) for k in indices}
        slack = lp.variables("slack", indices)
        lp.maximize(total(self.cost.value(places[k]) ** 2 * x[k] - 1000 * slack[k] for k in indices))
        for k in indices:
            at = places[k] | {"x": x}
            if self.where is None or self.where.value(at):
                lp.require(f"row_{k}", self.left.value(at) - slack[k] <= self.right.value(at))
        for k in indices:
            lp.require(f"floor_{k}", x[k] + slack[k] >= -5)
        return lp
