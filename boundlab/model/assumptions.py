"""Find a value at which a symbol is not what the user declared it to be.

Our own reading ignores every declaration, but SymPy may have used one while the user built an expression.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice

from sympy import Dummy, Symbol

from ..check.numbers import Number, brief
from ..errors import InputError
from .evaluate import Compiler, Scope
from .expression import INFINITY, Loop
from .program import Parameter, Program
from .simplifications import NOTES
from .symbolic import symbolic

_MAX_POINTS = 2000
# The assumptions that people write come before those that SymPy derives from them.
_USUAL = ("integer", "positive", "nonnegative", "negative", "nonpositive", "nonzero", "even", "odd")


def _samples(parameter: Parameter) -> list[Number]:
    """Some of the parameter's values: the small ones, and those at the ends of its range."""
    step = parameter.multiple_of if parameter.integer else Fraction(1, 2)
    ends = [end for end in (parameter.at_least, parameter.at_most) if end is not None]
    near = [(end // step + k) * step for end in (*ends, 0) for k in (0, 1, -1, 2, -2, 3, -3, 10, -10)]
    found: list[Number] = []
    for value in (*ends, parameter.default, *near, *([Fraction(sum(ends), 2)] if ends else [])):
        with suppress(InputError):
            found += [] if value is None else [parameter.checked(value)]
    return list(dict.fromkeys(found))


def _points(
    family: Program, parameters: list[Parameter], loops: list[Loop], scope: Scope
) -> Iterator[Scope | None]:
    """Sample values of the parameters and indices. A dead end gives None, so that it counts as work."""
    if parameters:
        for value in _samples(parameters[0]):
            yield from _points(family, parameters[1:], loops, scope | {parameters[0].symbol.name: value})
    elif loops:
        (index, first, last), compile = loops[0], Compiler(family.sequences, scope)
        values = []
        with suppress(InputError, ArithmeticError, KeyError):
            low = compile(first)(scope)
            high = max(low, 0) + 10 if last == INFINITY else compile(last)(scope)
            values = [k for k in dict.fromkeys((low, high, 0, low + 1, low + 2)) if low <= k <= high]
        for value in values:
            yield from _points(family, [], loops[1:], scope | {index: value})
        yield None
    else:
        yield scope


def _contradictions(
    family: Program, written: Symbol, name: str, loops: tuple[Loop, ...]
) -> dict[Number, str]:
    """Values that the name takes within the loops and that `written` is assumed not to take, in words."""
    true = Symbol(name, real=True) if name in family.reals else Symbol(name, integer=True)
    facts = dict(written.assumptions0.items() - true.assumptions0.items())
    if not facts:
        return {}
    order = sorted(facts, key=lambda fact: (not facts[fact], (*_USUAL, fact).index(fact), fact))
    needed, ranges = {name}, list[Loop]()
    for loop in reversed(loops):
        if loop.name in needed:
            needed |= loop.first.names | loop.last.names
            ranges.insert(0, loop)
    parameters = [parameter for own, parameter in family.parameters.items() if own in needed]
    points = islice(_points(family, parameters, ranges, {}), _MAX_POINTS)
    found = {}
    for value in dict.fromkeys(point[name] for point in points if point is not None and name in point):
        false = [fact for fact in order if getattr(symbolic(value), f"is_{fact}") is (not facts[fact])]
        if false:
            found[value] = (
                f"the symbol {written.name} was declared with {false[0]}={facts[false[0]]}, "
                f"but its range includes {brief(value)}"
            )
    return found


@dataclass
class Declarations:
    """What one family has seen of the symbols that its author declared."""

    #: Each symbol in its ranges, with how many of its simplifications had been noted by then.
    examined: set[tuple[Symbol, tuple[Loop, ...], int]] = field(default_factory=set)
    warned: set[Symbol] = field(default_factory=set)
    #: The parameters for which the author wrote a symbol of their own, declared as an integer or as real.
    redeclared: set[str] = field(default_factory=set)

    def examine(
        self, family: Program, where: str, written: Symbol, name: str, loops: tuple[Loop, ...]
    ) -> None:
        """Refuse a false declaration by which SymPy has changed a value, and warn once of any other."""
        if type(written) not in (Symbol, Dummy):
            return
        if name in family.parameters and written == family.parameters[name].declared_symbol:
            self.redeclared.add(name)
        changes = list(NOTES.get(written, ()))
        if (written, loops, len(changes)) in self.examined:
            return
        for value, found in _contradictions(family, written, name, loops).items():
            for change in changes:
                if change.fails_at(written, symbolic(value)):
                    # Whoever now does without that expression may go on with the symbol.
                    NOTES.pop(written, None)
                    raise InputError(
                        f"{found}, and SymPy has already {change}. Declare the symbol without it"
                    )
            if written not in self.warned:
                self.warned.add(written)
                warnings.warn(
                    f"{family.name}, {where}: {found}. boundlab ignores the assumption, but SymPy may "
                    "already have simplified what you wrote by it; declare the symbol without it",
                    stacklevel=1,
                )
        self.examined.add((written, loops, len(changes)))
