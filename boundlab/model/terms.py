"""The indexed form of a row: a sum of terms, each summed over its own loops."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from .expression import ONE, Expression, Loop, Name


@dataclass(frozen=True)
class Term:
    """The sum over `loops`, outermost first, of coefficient * variable[indices].

    Only the summands at which every guard is nonnegative count. Without a variable it is a constant.
    No two loops of a term and of its row have the same name, and none has a parameter's.
    """

    coefficient: Expression
    variable: str | None = None
    indices: tuple[Expression, ...] = ()
    loops: tuple[Loop, ...] = ()
    guards: tuple[Expression, ...] = ()

    def __neg__(self) -> Term:
        return replace(self, coefficient=-self.coefficient)

    def substituted(self, values: Mapping[str, Expression]) -> Term:
        return Term(
            self.coefficient.substituted(values),
            self.variable,
            tuple(index.substituted(values) for index in self.indices),
            substituted_loops(self.loops, values),
            tuple(guard.substituted(values) for guard in self.guards),
        )


@dataclass(frozen=True)
class Row:
    """left `relation` right, for all values of the loops. The relation is <=, >= or ==."""

    name: str
    left: tuple[Term, ...]
    relation: str
    right: tuple[Term, ...]
    loops: tuple[Loop, ...] = ()
    #: The row exists where these are nonnegative. Elsewhere its terms' own guards make it 0 against 0.
    guards: tuple[Expression, ...] = ()
    #: The variable for a Max, Min or Abs that this row bounds by one argument.
    defines: str | None = None

    @property
    def terms(self) -> tuple[Term, ...]:
        """The terms of left - right."""
        return (*self.left, *(-term for term in self.right))


@dataclass(frozen=True)
class Variables:
    """One variable for each value of the loops. A bound of None is no bound."""

    name: str
    loops: tuple[Loop, ...]
    lower: Expression | None
    upper: Expression | None
    #: The variable exists where these are nonnegative. Elsewhere every term with it has a guard that fails.
    guards: tuple[Expression, ...] = ()
    #: "max", "min" or "abs", if the variable takes the place of that function.
    stands_for: str | None = None

    def bound_row(self, name: str, side: str) -> Row:
        """The "lower" or the "upper" bound, as a row."""
        bound, relation = (self.lower, ">=") if side == "lower" else (self.upper, "<=")
        assert bound is not None
        itself = Term(ONE, self.name, indices_of(self.loops), (), self.guards)
        return Row(name, (itself,), relation, (Term(bound, guards=self.guards),), self.loops, self.guards)


def indices_of(loops: tuple[Loop, ...]) -> tuple[Expression, ...]:
    return tuple(Name(loop.name) for loop in loops)


def substituted_loops(loops: tuple[Loop, ...], values: Mapping[str, Expression]) -> tuple[Loop, ...]:
    """A loop's own index may be given another name, but no other value."""
    result = []
    for name, first, last in loops:
        index = values.get(name, Name(name))
        assert isinstance(index, Name)
        result.append(Loop(index.name, first.substituted(values), last.substituted(values)))
    return tuple(result)
