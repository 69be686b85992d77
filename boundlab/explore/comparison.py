"""Compare a formula with a sweep's exact values."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import sympy

from ..check.numbers import Number, brief
from ..errors import InputError
from ..formats.formula import read_formula
from ..model.evaluate import Compiler, worked_out
from ..model.expression import Constant
from ..model.family import Family
from ..model.numbers import exact
from ..proofs.failure import NotProved
from ..proofs.solutions.bench import Bench
from ..proofs.solutions.instances import Region
from ..proofs.steps.signs import constant_sign
from ..solvers.control import Control


class Claimed:
    """A formula in the swept parameters and, for a family, in its defaults and its sequences."""

    def __init__(self, source: Any, names: Iterable[str], family: Family | None = None) -> None:
        known = family.parameters if family else {}
        self._defaults = {name: p.default for name, p in known.items() if p.default is not None}
        self._sequences = family.sequences if family else {}
        meanings = [(sympy.Symbol(name), name) for name in (*names, *self._defaults)]
        self.formula = read_formula(source, meanings, self._sequences)

    def fault(self, parameters: Mapping[str, Any], optimum: Fraction) -> str | None:
        """The formula's value at this point, if that is not the optimum."""
        given = self._defaults | dict(parameters)
        needed = given if self._sequences else self.formula.names
        point = {name: exact(given[name]) for name in needed}
        try:
            value = Compiler(self._sequences, point)(self.formula)(point)
        except (InputError, ZeroDivisionError) as reason:
            if isinstance(reason, ZeroDivisionError) or "divides by zero" in str(reason):
                return "undefined"
            return self._irrational_fault(point, optimum, reason)
        return None if value == optimum else brief(value)

    def _irrational_fault(self, point: dict[str, Number], optimum: Fraction, cause: Exception) -> str | None:
        """The prover's arithmetic has roots, which may cancel, as they do in Binet's formula."""
        numbers = worked_out(self.formula.substituted({name: Constant(x) for name, x in point.items()}))
        try:
            bench = Bench(Region(Family("formula"), {}, Control()))
            value = bench.exact(bench.term(numbers), {})
            return str(bench.expression(value)) if constant_sign((-value + optimum).top) else None
        except NotProved as reason:
            if "divides by zero" in str(reason):
                return "undefined"
            where = ", ".join(f"{name} = {brief(x)}" for name, x in point.items())
            raise InputError(f"the formula cannot be worked out exactly at {where}: {cause}") from None
