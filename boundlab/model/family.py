"""An LP as a paper prints it: parameters, indexed variables, sums and rows "for all"."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import sympy
from sympy import Expr, IndexedBase, Symbol

from ..check.numbers import Number, brief
from ..errors import InputError, quote, unknown
from .linear import exact
from .lp import LP, Sense
from .terms import Loop, Row, Term, Variables, as_loop, linear_terms, sealed, symbolic


@dataclass(frozen=True)
class Parameter:
    symbol: Symbol
    default: Number | None
    at_least: Number | None
    at_most: Number | None
    integer: bool
    multiple_of: int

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

    initial: tuple[Expr, ...]
    index: Symbol
    rule: Expr


class Family:
    """The one definition behind the solver's input, the dual, the LaTeX and the proofs.

    >>> from sympy import Sum, symbols
    >>> i = symbols("i")
    >>> lp = Family("chain")
    >>> n = lp.parameter("n", at_least=1, default=3)
    >>> x = lp.variables("x", (i, 1, n))
    >>> lp.maximize(Sum(x[i], (i, 1, n)))
    >>> lp.require("link", x[i - 1] + 2 * x[i] <= 2, (i, 2, n))
    >>> list(lp.at(n=4).rows)
    ['link_2', 'link_3', 'link_4']
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self.parameters: dict[str, Parameter] = {}
        self.sequences: dict[str, Sequence] = {}
        self.unknowns: dict[str, Variables] = {}
        self.rows: dict[str, Row] = {}
        self.sense: Sense = "max"
        self.objective: tuple[Term, ...] = ()
        #: The optimum as published, if known. It is drawn beside computed values and never replaces them.
        self.closed_form: Expr | None = None

    def parameter(
        self,
        name: str,
        *,
        default: Any = None,
        at_least: Any = None,
        at_most: Any = None,
        integer: bool = True,
        multiple_of: int = 1,
    ) -> Symbol:
        """A parameter: an integer, or with `integer=False` any rational number."""
        self._claim_name(name)
        symbol = Symbol(name, integer=True) if integer else Symbol(name, real=True)
        usual, least, most = (
            None if value is None else exact(value) for value in (default, at_least, at_most)
        )
        self.parameters[name] = Parameter(symbol, usual, least, most, integer, multiple_of)
        return symbol

    def sequence(self, name: str, initial: Iterable[Any], rule: Callable[[Any, Symbol], Any]) -> Any:
        """A named sequence f from its first values and `rule(f, k)`, the value of f(k) after them."""
        self._claim_name(name)
        function, index = sympy.Function(name), sympy.Dummy("k", integer=True)
        self.sequences[name] = Sequence(tuple(map(symbolic, initial)), index, symbolic(rule(function, index)))
        return function

    def variable(self, name: str, *, lower: Any = 0, upper: Any = None) -> Symbol:
        """One variable, nonnegative unless `lower` says otherwise; None is no bound."""
        self._declare(name, (), lower, upper)
        return Symbol(name)

    def variables(self, name: str, *ranges: Any, lower: Any = 0, upper: Any = None) -> IndexedBase:
        """A variable for each index in the ranges, each written (index, first, last)."""
        self._declare(name, ranges, lower, upper)
        return IndexedBase(name)

    def maximize(self, objective: Any) -> None:
        self.sense, self.objective = "max", self._terms("the objective", objective, ())

    def minimize(self, objective: Any) -> None:
        self.sense, self.objective = "min", self._terms("the objective", objective, ())

    def require(self, name: str, constraint: Any, *ranges: Any) -> None:
        """Add a row for each index in the ranges. Write an equation as `Eq(left, right)`."""
        where = f"row {quote(name)}"
        if name in self.rows:
            raise InputError(f"the row name {quote(name)} is repeated")
        if not isinstance(constraint, sympy.LessThan | sympy.GreaterThan | sympy.Eq):
            raise InputError(f"{where} is {constraint}; write <=, >= or Eq(left, right), never ==, < or >")
        loops = self._loops(where, ranges)
        left, right = (self._terms(where, side, loops) for side in constraint.args)
        self.rows[name] = Row(name, left, constraint.rel_op, right, loops)

    def settings(self, given: dict[str, Any], leaving_open: str | None = None) -> dict[str, Number]:
        """Every parameter's exact value, from those given and the defaults."""
        for name in given.keys() - self.parameters.keys():
            raise unknown(f"parameter of {self.name}", name, self.parameters)
        values = {}
        for name, parameter in self.parameters.items():
            if name == leaving_open:
                continue
            if name not in given and parameter.default is None:
                raise InputError(f"{self.name} needs a value for its parameter {name}")
            values[name] = parameter.checked(given.get(name, parameter.default))
        return values

    def at(self, /, **parameters: Any) -> LP:
        """The concrete LP at these parameters. Variable y[3] is named y_3, and rows likewise."""
        from .instantiate import instantiate

        return instantiate(self, self.settings(parameters))

    def ranges(self) -> list[tuple[str, tuple[Loop, ...]]]:
        """The name and the ranges of each variable and each row."""
        parts: list[Variables | Row] = [*self.unknowns.values(), *self.rows.values()]
        return [(part.name, part.loops) for part in parts]

    def dual(self) -> Family:
        """The dual, again indexed: a variable for each row and a row for each variable."""
        from .dual import dual_family

        return dual_family(self)

    def __repr__(self) -> str:
        return f"<Family {self.name}({', '.join(self.parameters)})>"

    def _repr_latex_(self) -> str:
        from .latex import family_latex

        return f"$${family_latex(self)}$$"

    def _claim_name(self, name: str) -> None:
        if name in self.parameters or name in self.sequences or name in self.unknowns:
            raise InputError(f"the name {quote(name)} is already used in {self.name}")

    def _declare(self, name: str, ranges: tuple[Any, ...], lower: Any, upper: Any) -> None:
        self._claim_name(name)
        where = f"variable {quote(name)}"
        loops = self._loops(where, ranges)
        low = None if lower is None or lower == -sympy.oo else sealed(symbolic(lower))
        high = None if upper is None or upper == sympy.oo else sealed(symbolic(upper))
        for bound in (low, high):
            self._require_bound(where, set() if bound is None else bound.free_symbols, loops)
        self.unknowns[name] = Variables(name, loops, low, high)

    def _symbols(self, loops: tuple[Loop, ...]) -> set[Symbol]:
        return {parameter.symbol for parameter in self.parameters.values()} | {loop[0] for loop in loops}

    def _loops(self, where: str, ranges: tuple[Any, ...]) -> tuple[Loop, ...]:
        loops: tuple[Loop, ...] = ()
        for index, first, last in map(as_loop, ranges):
            if index.name in self.unknowns or index.name in {s.name for s in self._symbols(loops)}:
                raise InputError(f"{where}: the index {index} has the name of another symbol")
            self._require_bound(where, first.free_symbols | last.free_symbols, loops)
            loops += ((index, first, last),)
        return loops

    def _require_bound(self, where: str, symbols: set[Symbol], loops: tuple[Loop, ...]) -> None:
        for symbol in symbols - self._symbols(loops):
            raise InputError(f"{where}: {symbol} is not a parameter, a variable or an index with a range")

    def _terms(self, where: str, expression: Any, loops: tuple[Loop, ...]) -> tuple[Term, ...]:
        try:
            terms = linear_terms(symbolic(expression), self.unknowns, self._symbols(loops))
        except InputError as error:
            raise InputError(f"{where}: {error}") from None
        for term in terms:
            self._require_bound(where, term.free_symbols(), loops)
            if term.variable and len(term.indices) != (count := len(self.unknowns[term.variable].loops)):
                raise InputError(f"{where}: {term.variable} takes {count} indices, not {len(term.indices)}")
        return terms
