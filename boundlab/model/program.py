"""The plain data of a family, which is all that the concrete LP, the dual and the proofs read."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from sympy import Symbol

from ..check.numbers import Number, brief
from ..errors import InputError
from .expression import Expression, Loop
from .names import Sense
from .numbers import exact
from .symbols import ParameterSymbol
from .terms import Row, Term, Variables


@dataclass(frozen=True)
class Parameter:
    """A parameter's symbol, its usual value, and the values that it may take."""

    symbol: ParameterSymbol
    default: Number | None
    at_least: Number | None
    at_most: Number | None
    integer: bool
    multiple_of: int

    def __post_init__(self) -> None:
        low, high, name, step = self.at_least, self.at_most, self.symbol.name, self.multiple_of
        if low is not None and high is not None and low > (high // step * step if self.integer else high):
            kind = "number" if not self.integer else "integer" if step == 1 else f"multiple of {brief(step)}"
            raise InputError(
                f"parameter {name} has no value: no {kind} is at least {brief(low)} and at most {brief(high)}"
            )

    @property
    def declared_symbol(self) -> Symbol:
        """The symbol that a user of SymPy would declare for it."""
        return Symbol(self.symbol.name, integer=True) if self.integer else Symbol(self.symbol.name, real=True)

    def checked(self, value: Any) -> Number:
        name = self.symbol.name
        try:
            number = exact(value)
        except InputError as error:
            raise InputError(f"parameter {name}: {error}") from None
        if self.integer and number.denominator != 1:
            raise InputError(f"parameter {name} must be an integer, not {brief(number)}")
        if self.integer and number % self.multiple_of:
            raise InputError(
                f"parameter {name} must be a multiple of {self.multiple_of}, not {brief(number)}"
            )
        if self.at_least is not None and number < self.at_least:
            raise InputError(f"parameter {name} must be at least {self.at_least}, not {brief(number)}")
        if self.at_most is not None and number > self.at_most:
            raise InputError(f"parameter {name} must be at most {self.at_most}, not {brief(number)}")
        return number


@dataclass(frozen=True)
class Sequence:
    """f(0), f(1), ... are `initial`; after those, f(index) is `rule`, which may use earlier values."""

    initial: tuple[Expression, ...]
    index: str
    rule: Expression

    @property
    def parameters(self) -> frozenset[str]:
        """The names that it uses. They need to be declared only by the time that it is used."""
        return (self.rule.names - {self.index}).union(*(value.names for value in self.initial))


@dataclass(frozen=True)
class Ratio:
    """A program with a ratio as its objective, before scaling. The denominator is never negative."""

    numerator: tuple[Term, ...]
    denominator: tuple[Term, ...]
    unknowns: dict[str, Variables]
    rows: dict[str, Row]
    #: The name of the variable that stands for 1/denominator, where the scaled program needs one.
    scale: str = ""


class Program:
    """An indexed linear program."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.parameters: dict[str, Parameter] = {}
        self.sequences: dict[str, Sequence] = {}
        self.unknowns: dict[str, Variables] = {}
        self.rows: dict[str, Row] = {}
        self.sense: Sense = "max"
        self.objective: tuple[Term, ...] = ()
        #: What was scaled to give the variables, the rows and the objective, if anything.
        self.ratio: Ratio | None = None

    def ranges(self) -> list[tuple[str, tuple[Loop, ...]]]:
        """The name and the ranges of each variable and each row."""
        parts: list[Variables | Row] = [*self.unknowns.values(), *self.rows.values()]
        return [(part.name, part.loops) for part in parts]

    def terms(self) -> list[Term]:
        """Those of the objective and of every row."""
        return [*self.objective, *(term for row in self.rows.values() for term in (*row.left, *row.right))]

    def loops(self) -> list[Loop]:
        """Those of every variable, row and term."""
        nests = [*(loops for _, loops in self.ranges()), *(term.loops for term in self.terms())]
        return [loop for loops in nests for loop in loops]

    def expressions(self) -> Iterator[Expression]:
        """Every end of a range, coefficient, index, guard and bound."""
        for loop in self.loops():
            yield from (loop.first, loop.last)
        for term in self.terms():
            yield from (term.coefficient, *term.indices, *term.guards)
        for block in self.unknowns.values():
            yield from (bound for bound in (block.lower, block.upper) if bound is not None)

    def all_parts(self) -> Iterator[Expression]:
        """Each of its expressions, and every expression within them."""
        return (part for expression in self.expressions() for part in expression.walk())

    def meanings(self) -> tuple[tuple[Symbol, str], ...]:
        """Each symbol that is a parameter, even within a sum whose index has its name, with that name."""
        return tuple(
            (symbol, name)
            for name, own in self.parameters.items()
            for symbol in (own.declared_symbol, own.symbol)
        )

    def parameter_symbols(self) -> dict[str, Symbol]:
        """Each parameter's symbol, by its name."""
        return {name: parameter.symbol for name, parameter in self.parameters.items()}

    def symbols(self, loops: tuple[Loop, ...]) -> set[Symbol]:
        """The symbols of the parameters and of the indices of these loops."""
        return {*self.parameter_symbols().values(), *(Symbol(str(loop[0])) for loop in loops)}

    @property
    def reals(self) -> set[str]:
        """The parameters that need not be integers. Every other name stands for an integer."""
        return {name for name, parameter in self.parameters.items() if not parameter.integer}

    def names(self) -> set[str]:
        return {*self.parameters, *self.sequences, *self.unknowns, *self.rows}
