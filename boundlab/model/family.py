"""An LP as a paper prints it: parameters, indexed variables, sums and rows "for all"."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import sympy
from sympy import Expr, IndexedBase, Symbol
from sympy.logic.boolalg import Boolean

from ..check.numbers import Number, brief
from ..errors import InputError, quote, unknown
from .assumptions import Declarations
from .conditions import condition_of, guards_for
from .expression import ZERO, Call, Constant, Expression, Name, choice, has_variable, unused_name
from .names import Sense
from .numbers import exact
from .program import Parameter, Program, Ratio, Sequence
from .ratio import as_ratio, denominator_sign, scale
from .reading import Reader, UnknownSymbol
from .splitting import CONCAVE, CONVEX, SHAPE_OF_LEFT, Place, Splitter
from .symbols import ParameterSymbol
from .terms import Row, Term, Variables, substituted_loops
from .text import expression_text, program_lines

if TYPE_CHECKING:
    from .lp import LP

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
        self.declarations = Declarations()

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
        symbol = ParameterSymbol(name)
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
            self._make_way_for(name)
            self.parameters[name] = parameter
        return symbol

    def sequence(self, name: str, initial: Iterable[Any], rule: Callable[[Any, Symbol], Any]) -> Any:
        """A named sequence f from its first values and `rule(f, k)`, the value of f(k) after them."""
        self._claim_name(name)
        function, index = sympy.Function(name), sympy.Dummy("k")
        with _at(where := f"sequence {quote(name)}"):
            first, later = list(initial), rule(function, index)
            self.sequences[name] = _read_sequence(self._reader(where, ()), first, index, later)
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
                left, right = (
                    split(read(side), Place(sign * shape, read.loops, guards))
                    for sign, side in zip((1, -1), constraint.args)
                )
            self.rows[name] = Row(name, left, constraint.rel_op, right, read.loops, guards)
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

    def text(self) -> str:
        """The LP as boundlab read it, with every Max, Min and Abs of variables and any ratio made linear."""
        return "\n".join(program_lines(self))

    def __repr__(self) -> str:
        return f"<Family {self.name}({', '.join(self.parameters)})>"

    def _repr_latex_(self) -> str:
        from ..markup import with_unicode
        from .latex import printed_latex

        return f"$${with_unicode(printed_latex(self))}$$"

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

    def _make_way_for(self, parameter: str) -> None:
        """Rename each earlier index that has a new parameter's name. Only a sequence can have meant it."""
        below = self.ratio.denominator if self.ratio else ()
        loops = [*self.loops(), *(loop for term in below for loop in term.loops)]
        new = {parameter: Name(unused_name(parameter, {parameter, *self.names(), *(x.name for x in loops)}))}

        def renamed(side: tuple[Term, ...]) -> tuple[Term, ...]:
            return tuple(term.substituted(new) for term in side)

        def moved(part: Row | Variables) -> dict[str, Any]:
            guards = tuple(guard.substituted(new) for guard in part.guards)
            return {"loops": substituted_loops(part.loops, new), "guards": guards}

        self.objective = renamed(self.objective)
        self.ratio = self.ratio and replace(self.ratio, denominator=renamed(below))
        for name, row in self.rows.items():
            self.rows[name] = replace(row, left=renamed(row.left), right=renamed(row.right), **moved(row))
        for name, block in self.unknowns.items():
            low, high = (None if x is None else x.substituted(new) for x in (block.lower, block.upper))
            self.unknowns[name] = replace(block, lower=low, upper=high, **moved(block))
        for name, sequence in self.sequences.items():
            if sequence.index == parameter:
                index = unused_name(parameter, {parameter, *self.parameters, *sequence.rule.names})
                rule = sequence.rule.substituted({parameter: Name(index)})
                self.sequences[name] = Sequence(sequence.initial, index, rule)

    def _declare(self, name: str, ranges: tuple[Any, ...], where: Any, lower: Any, upper: Any) -> None:
        with self._unscaled():
            self._claim_name(name)
            with _at(title := f"variable {quote(name)}"):
                read, guards = self._domain(title, ranges, where)
                low = None if lower is None or lower == -sympy.oo else _without_variables(read(lower))
                high = None if upper is None or upper == sympy.oo else _without_variables(read(upper))
            if guards and not _allow_zero(low, high):
                # A proof states the bounds of the excluded variables too, so those must allow 0.
                exists = Call("and", tuple(map(condition_of, guards)))
                low, high = (x if x is None else choice(exists, x, ZERO) for x in (low, high))
            self.unknowns[name] = Variables(name, read.loops, low, high, guards)

    def _domain(
        self, title: str, ranges: tuple[Any, ...], where: Any
    ) -> tuple[Reader, tuple[Expression, ...]]:
        """The reader within the ranges, and the guards for the conditions that come with them."""
        conditions = [part for part in ranges if _is_condition(part)] + ([] if where is None else [where])
        read = self._reader(title, tuple(part for part in ranges if not _is_condition(part)))
        guards: tuple[Expression, ...] = ()
        for written in conditions:
            if not isinstance(written, Boolean):
                raise InputError(
                    f"the condition is {written}, which is not a SymPy condition. Python decides i != j and "
                    "i == j at once, so write Ne(i, j) or Eq(i, j), and join conditions with & or |"
                )
            if has_variable(condition := read.condition(written)):
                raise InputError(f"the condition {written} may use indices and parameters, but no variable")
            guards += guards_for(condition, self.reals)
        return read, guards

    def _reader(self, where: str, ranges: tuple[Any, ...]) -> Reader:
        """The reader of what stands within these ranges. Every expression enters through one."""
        read = Reader(self.meanings(), self.unknowns.keys(), partial(self.declarations.examine, self, where))
        for loop in ranges:
            if not isinstance(loop, tuple | sympy.Tuple) or len(loop) != 3 or not isinstance(loop[0], Symbol):
                raise InputError(
                    f"a range is written (index, first, last) with a SymPy symbol first, not {loop}"
                )
        for index, first, last in ranges:
            named = {*self.unknowns, *(written.name for written, _ in read.meanings if not written.is_Dummy)}
            if index.name in named and not index.is_Dummy:
                raise InputError(f"the index {index} has the name of another symbol")
            read = read.within(index, first, last, nearby=[other[0] for other in ranges])
            _without_variables(read.loops[-1].first)
            _without_variables(read.loops[-1].last)
        return read

    def _set_objective(self, sense: Sense, objective: Any) -> None:
        with self._unscaled(), _at(title := "the objective"):
            top, bottom = as_ratio(self._reader(title, ())(objective))
            split, shape, ratio = Splitter(self, "objective"), CONCAVE if sense == "max" else CONVEX, None
            if bottom is not None:
                for part in bottom.walk():
                    if (
                        isinstance(part, Call)
                        and part.function in ("Max", "Min", "Abs")
                        and has_variable(part)
                    ):
                        raise InputError(
                            f"the denominator must be linear, and {expression_text(part)} is not. Put a "
                            "variable in its place, and bound that variable by rows"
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


def _read_sequence(read: Reader, initial: list[Any], index: Symbol, rule: Any) -> Sequence:
    """A symbol that nothing gives a meaning yet is taken for a parameter that is still to be declared."""
    try:
        inside = read.within(index, len(initial), sympy.oo)
        *start, step = map(_without_variables, [*map(read, initial), inside(rule)])
    except UnknownSymbol as stray:
        late = ParameterSymbol(stray.name), stray.name
        if late in read.meanings:
            raise
        return _read_sequence(replace(read, meanings=(late, *read.meanings)), initial, index, rule)
    return Sequence(tuple(start), inside.loops[0].name, step)


def _is_condition(part: Any) -> bool:
    return isinstance(part, bool | Boolean) and not isinstance(part, Symbol)


def _without_variables(expression: Expression) -> Expression:
    if has_variable(expression):
        raise InputError(
            f"{expression_text(expression)} has a variable, which only a row or the objective may have"
        )
    return expression


def _allow_zero(lower: Expression | None, upper: Expression | None) -> bool:
    """Whether the bounds are numbers, between which 0 lies."""
    low, high = lower or ZERO, upper or ZERO
    return isinstance(low, Constant) and isinstance(high, Constant) and low.value <= 0 <= high.value


@contextmanager
def _at(where: str) -> Iterator[None]:
    """Say in which part of the family bad input was found."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    except RecursionError:
        raise InputError(f"{where}: an expression is nested too deeply") from None
