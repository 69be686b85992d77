"""An LP as a paper prints it: parameters, indexed variables, sums and rows "for all"."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import sympy
from sympy import Expr, IndexedBase, Symbol
from sympy.logic.boolalg import Boolean

from ..check.numbers import Number, brief
from ..errors import InputError, quote, unknown
from .assumptions import contradiction
from .conditions import condition_of, guards_for
from .linear import exact
from .lp import LP, Sense
from .program import Parameter, Program, Ratio, Sequence
from .ratio import as_ratio, denominator_sign, scale
from .reading import Reader, piecewise
from .splitting import (
    CONCAVE,
    CONVEX,
    SHAPE_OF_LEFT,
    Place,
    Splitter,
    has_variable,
    refuse_escaped_conditions,
)
from .terms import (
    Loop,
    Row,
    Term,
    Variables,
    as_loop,
    sealed,
    sealed_loop,
    substituted_loops,
    symbolic,
    unused_symbol,
)

__all__ = ["Family", "Parameter"]


class Family(Program):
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
        super().__init__(name)
        #: The optimum as published, if known. It is drawn beside computed values and never replaces them.
        self.closed_form: Expr | None = None
        self._warned: set[Symbol] = set()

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
        symbol = Symbol(name, integer=True) if integer else Symbol(name, real=True)
        with _at(f"parameter {name}"):
            usual, least, most = (
                None if value is None else exact(value) for value in (default, at_least, at_most)
            )
            step = exact(multiple_of)
            if step.denominator != 1 or step < 1:
                raise InputError(f"multiple_of must be a positive integer, not {brief(step)}")
        parameter = Parameter(symbol, usual, least, most, integer, int(step))
        with self._unscaled():
            self._claim_name(name)
            self._make_way_for(symbol)
            self.parameters[name] = parameter
        return symbol

    def sequence(self, name: str, initial: Iterable[Any], rule: Callable[[Any, Symbol], Any]) -> Any:
        """A named sequence f from its first values and `rule(f, k)`, the value of f(k) after them."""
        self._claim_name(name)
        function = sympy.Function(name)
        index = _sequence_index(self.parameters)
        with _at(where := f"sequence {quote(name)}"):
            first = tuple(sealed(self._reader(where, ())(value)) for value in initial)
            read = self._reader(where, ((index, len(first), sympy.oo),))
            later = sealed(read(rule(function, index))).xreplace({read.loops[0][0]: index})
        self.sequences[name] = Sequence(first, index, later)
        return function

    def variable(self, name: str, *, lower: Any = 0, upper: Any = None) -> Symbol:
        """One variable, nonnegative unless `lower` says otherwise; None is no bound."""
        self._declare(name, (), None, lower, upper)
        return Symbol(name)

    def variables(
        self, name: str, *ranges: Any, where: Any = None, lower: Any = 0, upper: Any = None
    ) -> IndexedBase:
        """A variable for each index in the ranges, each written (index, first, last).

        A condition such as `Ne(i, j)`, after the ranges or as `where`, leaves some out as if 0.
        """
        self._declare(name, ranges, where, lower, upper)
        return IndexedBase(name)

    def maximize(self, objective: Any) -> None:
        self._set_objective("max", objective)

    def minimize(self, objective: Any) -> None:
        self._set_objective("min", objective)

    def require(self, name: str, constraint: Any, *ranges: Any, where: Any = None) -> None:
        """Add a row for each index in the ranges. Write an equation as `Eq(left, right)`.

        A condition such as `Ne(i, j)`, after the ranges or as `where`, leaves the other rows out.
        """
        title = f"row {quote(name)}"
        if not isinstance(constraint, sympy.LessThan | sympy.GreaterThan | sympy.Eq):
            raise InputError(f"{title} is {constraint}; write <=, >= or Eq(left, right), never ==, < or >")
        with self._unscaled():
            if name in self.rows:
                raise InputError(f"the row name {quote(name)} is repeated")
            with _at(title):
                read, guards = self._domain(title, ranges, where)
                split, shape = Splitter(self, name), SHAPE_OF_LEFT[constraint.rel_op]
                loops = tuple(map(sealed_loop, read.loops))
                left, right = (
                    split(self._expression(read, side), Place(sign * shape, loops, guards))
                    for sign, side in zip((1, -1), constraint.args)
                )
            self.rows[name] = Row(name, left, constraint.rel_op, right, loops, guards)
            self.unknowns |= split.unknowns
            self.rows |= split.rows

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
        return self._built(parameters)

    def _built(self, parameters: dict[str, Any], irrational: bool = False) -> LP:
        from .instantiate import instantiate

        lp = instantiate(self, self.settings(parameters), unused=False, share=True, irrational=irrational)
        if self.ratio:
            note = f"the variables of {self.name} are scaled to make the denominator of its objective 1"
            if self.ratio.scale in self.unknowns:
                note += f"; divide their values by that of {self.ratio.scale} to undo this"
            warnings.warn(note, stacklevel=1)
        return lp

    def dual(self) -> Family:
        """The dual, again indexed: a variable for each row and a row for each variable."""
        from .dual import write_dual

        write_dual(self, dual := Family(f"{self.name}-dual"))
        return dual

    def __repr__(self) -> str:
        return f"<Family {self.name}({', '.join(self.parameters)})>"

    def _repr_latex_(self) -> str:
        from .latex import printed_latex

        return f"$${printed_latex(self)}$$"

    @contextmanager
    def _unscaled(self) -> Iterator[None]:
        """Every change is made to the program before scaling, since a ratio may come before the rows."""
        if ratio := self.ratio:
            self.unknowns, self.rows, self.objective = dict(ratio.unknowns), dict(ratio.rows), ratio.numerator
        try:
            yield
        finally:
            if self.ratio:
                scale(self, Ratio(self.objective, self.ratio.denominator, self.unknowns, self.rows))

    def _claim_name(self, name: str) -> None:
        if name in self.parameters or name in self.sequences or name in self.unknowns:
            raise InputError(f"the name {quote(name)} is already used in {self.name}")

    def _make_way_for(self, parameter: Symbol) -> None:
        """Rename each earlier index that has a new parameter's name. Only a sequence can have meant it."""
        below = self.ratio.denominator if self.ratio else ()
        terms = (*self.objective, *below, *(term for row in self.rows.values() for term in row.terms))
        loops = [loop for _, own in self.ranges() for loop in own] + [x for term in terms for x in term.loops]
        taken = {parameter, *self.symbols(tuple(loops)), *map(Symbol, [*self.unknowns, *self.sequences])}
        new = {Symbol(parameter.name, integer=True): unused_symbol(parameter, taken)}

        def renamed(side: tuple[Term, ...]) -> tuple[Term, ...]:
            return tuple(term.substituted(new) for term in side)

        def moved(part: Row | Variables) -> dict[str, Any]:
            guards = tuple(guard.xreplace(new) for guard in part.guards)
            return {"loops": substituted_loops(part.loops, new), "guards": guards}

        self.objective = renamed(self.objective)
        self.ratio = self.ratio and replace(self.ratio, denominator=renamed(below))
        for name, row in self.rows.items():
            self.rows[name] = replace(row, left=renamed(row.left), right=renamed(row.right), **moved(row))
        for name, block in self.unknowns.items():
            low, high = (None if x is None else x.xreplace(new) for x in (block.lower, block.upper))
            self.unknowns[name] = replace(block, lower=low, upper=high, **moved(block))
        for name, sequence in self.sequences.items():
            *first, rule = (
                part.xreplace({Symbol(parameter.name): parameter})
                for part in (*sequence.initial, sequence.rule)
            )
            index = _sequence_index([*self.parameters, parameter.name])
            self.sequences[name] = Sequence(tuple(first), index, rule.xreplace({sequence.index: index}))

    def _declare(self, name: str, ranges: tuple[Any, ...], where: Any, lower: Any, upper: Any) -> None:
        with self._unscaled():
            self._claim_name(name)
            with _at(title := f"variable {quote(name)}"):
                read, guards = self._domain(title, ranges, where)
                low = None if lower is None or lower == -sympy.oo else sealed(read(lower))
                high = None if upper is None or upper == sympy.oo else sealed(read(upper))
                bounds = [bound for bound in (low, high) if bound is not None]
                for bound in bounds:
                    self._require_bound(bound.free_symbols, read.loops)
            if guards and not (all(x.is_Rational for x in bounds) and (low or 0) <= 0 <= (high or 0)):
                # A proof states the bounds of the excluded variables too, so those must allow 0.
                exists = sympy.And(*map(condition_of, guards))
                low, high = (x if x is None else piecewise((x, exists), (0, True)) for x in (low, high))
            self.unknowns[name] = Variables(name, tuple(map(sealed_loop, read.loops)), low, high, guards)

    def _domain(self, title: str, ranges: tuple[Any, ...], where: Any) -> tuple[Reader, tuple[Expr, ...]]:
        """The reader within the ranges, and the guards for the conditions that come with them."""
        conditions = [part for part in ranges if _is_condition(part)] + ([] if where is None else [where])
        read = self._reader(title, tuple(part for part in ranges if not _is_condition(part)))
        guards: tuple[Expr, ...] = ()
        for written in conditions:
            if not isinstance(written, Boolean):
                raise InputError(
                    f"the condition is {written}, which is not a SymPy condition. Python decides i != j and "
                    "i == j at once, so write Ne(i, j) or Eq(i, j), and join conditions with & or |"
                )
            if has_variable(condition := read.condition(written), self.unknowns):
                raise InputError(f"the condition {written} may use indices and parameters, but no variable")
            self._require_bound(condition.free_symbols, read.loops)
            guards += guards_for(condition)
        return read, guards

    def _reader(self, where: str, ranges: tuple[Any, ...]) -> Reader:
        """The reader of what stands within these ranges. Every expression enters through one."""

        def notice(written: Symbol, plain: Symbol, loops: tuple[Loop, ...]) -> None:
            if written not in self._warned and (found := contradiction(self, written, plain, loops)):
                self._warned.add(written)
                warnings.warn(
                    f"{self.name}, {where}: {found}. boundlab ignores the assumption, but SymPy may "
                    "already have simplified what you wrote by it; declare the symbol without it",
                    stacklevel=1,
                )

        known = [*(parameter.symbol for parameter in self.parameters.values()), *map(Symbol, self.unknowns)]
        read, loops = Reader(tuple(zip(known, known)), notice), list(map(as_loop, ranges))
        for loop in loops:
            named = {written.name for written, _ in read.meanings if not written.is_Dummy}
            if loop[0].name in named and not loop[0].is_Dummy:
                raise InputError(f"the index {loop[0]} has the name of another symbol")
            read = read.within(loop, [other[0] for other in loops])
            _, first, last = read.loops[-1]
            self._require_bound(first.free_symbols | last.free_symbols, read.loops[:-1])
        return read

    def _require_bound(self, symbols: set[Symbol], loops: tuple[Loop, ...]) -> None:
        for symbol in symbols - self.symbols(loops):
            raise InputError(
                f"{symbol} is not a parameter, a variable or an index with a range at this place. If a range "
                "uses it, mind the order: a row or a variable lists its outer range first, as in (i, 1, n), "
                "(j, 1, i), while SymPy's Sum lists its inner range first, as in (j, 1, i), (i, 1, n)"
            )

    def _expression(self, read: Reader, written: Any) -> Expr:
        refuse_escaped_conditions(symbolic(written), self.unknowns)
        expression = read(written)
        symbols = {
            s for s in expression.free_symbols if isinstance(s, Symbol) and s.name not in self.unknowns
        }
        self._require_bound(symbols, read.loops)
        return expression

    def _set_objective(self, sense: Sense, objective: Any) -> None:
        with self._unscaled(), _at(title := "the objective"):
            top, bottom = as_ratio(self._expression(self._reader(title, ()), objective), self.unknowns)
            split, shape, ratio = Splitter(self, "objective"), CONCAVE if sense == "max" else CONVEX, None
            if bottom is not None:
                for part in bottom.atoms(sympy.Max, sympy.Min, sympy.Abs):
                    if has_variable(part, self.unknowns):
                        raise InputError(
                            f"the denominator must be linear, and {part} is not. Put a variable in its "
                            "place, and bound that variable by rows"
                        )
                sign = denominator_sign(self, bottom, split(bottom, Place(shape)))
                top, ratio = sign * top, Ratio((), split(sign * bottom, Place(shape)), {}, {})
            terms = split(top, Place(shape))
            self._forget(self.objective)
            self.sense, self.objective, self.ratio = sense, terms, ratio
            self.unknowns |= split.unknowns
            self.rows |= split.rows

    def _forget(self, terms: tuple[Term, ...]) -> None:
        """Remove the variables and rows that were made for a Max, Min or Abs in these terms."""
        for name in {term.variable for term in terms if term.variable}:
            if self.unknowns[name].stands_for:
                for row in [row for row in self.rows.values() if row.defines == name]:
                    self._forget(self.rows.pop(row.name).right)
                del self.unknowns[name]


def _is_condition(part: Any) -> bool:
    return isinstance(part, bool | Boolean) and not isinstance(part, Symbol)


def _sequence_index(parameters: Iterable[str]) -> Symbol:
    """A Dummy prints with an underscore before its name, and neither spelling may be a parameter's."""
    taken = {Symbol(name.removeprefix("_")) for name in parameters}
    return sympy.Dummy(unused_symbol(Symbol("k"), taken).name, integer=True)


@contextmanager
def _at(where: str) -> Iterator[None]:
    """Say in which part of the family bad input was found."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
