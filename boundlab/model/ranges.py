"""The index ranges of a family at given parameters: walk them, count them, and hold them to the limits."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from operator import itemgetter
from typing import Any

from ..check.numbers import simplest
from ..errors import InputError
from .evaluate import Compiled, Compiler, Scope
from .expression import INFINITY, Constant, Expression, Loop, Name
from .functions import whole
from .text import expression_text

MAX_ENTRIES = 20_000_000
MAX_RANGE = 1_000_000
MAX_SIZE = 5_000_000


def tidy(value: Any) -> Any:
    return simplest(value) if type(value) is Fraction else value


def remembered(function: Compiled, names: Iterable[str]) -> Compiled:
    """The function of a scope, worked out once for each value of the names that it depends on."""
    key: Compiled = itemgetter(*ordered) if (ordered := sorted(names)) else lambda scope: None
    memory: dict[Any, Any] = {}

    def recall(scope: Scope) -> Any:
        try:
            return memory[key(scope)]
        except KeyError:
            value = memory[key(scope)] = function(scope)
            return value

    return recall


def index_names(loops: Iterable[Loop]) -> set[str]:
    return {loop.name for loop in loops}


class Ranges:
    """With a horizon, infinite ranges stop there."""

    def __init__(self, compiler: Compiler, values: Scope, horizon: int | None) -> None:
        self._compile, self.values, self.horizon = compiler, values, horizon
        self._entries = 0

    def indices_in(self, *parts: Expression) -> set[str]:
        return {name for part in parts for name in part.names} - self.values.keys()

    def indices_around(self, loops: tuple[Loop, ...], inside: Iterable[str] = ()) -> set[str]:
        """The outer indices on which these loops, and what stands inside them, depend."""
        names = set(inside)
        for index, first, last in reversed(loops):
            names = (names - {index}) | self.indices_in(first, last)
        return names

    def value(self, expression: Expression, around: set[str]) -> Compiled:
        """The compiled expression. It remembers its values if it stays the same as an index around moves."""
        compiled = self._compile.coefficient(expression)
        if isinstance(expression, Constant | Name):
            return compiled

        def value(scope: Scope) -> Any:
            return tidy(compiled(scope))

        return remembered(value, used) if (used := self.indices_in(expression)) < around else value

    def ends(self, loop: Loop, around: set[str]) -> Callable[[Scope], range]:
        _, first, last = loop
        if last == INFINITY:
            if self.horizon is None:
                raise InputError("its range is infinite, so it can be proved but not solved")
            last = Constant(self.horizon)
        low, high = self._compile(first), self._compile(last)
        titles = expression_text(first), expression_text(last)

        def ends(scope: Scope) -> range:
            start, stop = whole(low(scope), titles[0]), whole(high(scope), titles[1]) + 1
            if stop - start > MAX_RANGE:
                raise too_large()
            return range(start, stop)

        return remembered(ends, used) if (used := self.indices_in(first, last)) < around else ends

    def spend(self, entries: int) -> None:
        self._entries += entries
        if self._entries > MAX_ENTRIES:
            raise too_large()

    def walker(self, loops: tuple[Loop, ...]) -> Callable[[Scope], Iterator[tuple[int, ...]]]:
        """A function that sets the loops' indices in the scope to each of their values in turn."""
        spans = [(loop.name, self.ends(loop, set())) for loop in loops]

        def walk(scope: Scope, prefix: tuple[int, ...] = ()) -> Iterator[tuple[int, ...]]:
            if len(prefix) == len(spans):
                yield prefix
                return
            name, ends = spans[len(prefix)]
            self.spend(len(span := ends(scope)))
            for index in span:
                scope[name] = index
                if len(prefix) + 1 == len(spans):
                    yield (*prefix, index)
                else:
                    yield from walk(scope, (*prefix, index))

        return walk

    def members(
        self, loops: tuple[Loop, ...], guards: tuple[Expression, ...], scope: Scope
    ) -> Iterator[tuple[int, ...]]:
        """Set the scope to each index at which every guard is nonnegative."""
        tests = [self._compile(guard) for guard in guards]
        for indices in self.walker(loops)(scope):
            if not tests or all(test(scope) >= 0 for test in tests):
                yield indices

    def count(self, loops: tuple[Loop, ...]) -> int:
        """How many values the loops take, or any number above the limit. Far quicker than a walk."""

        def counter(loop: Loop, inner: tuple[Loop, ...]) -> Compiled:
            name, ends = loop.name, self.ends(loop, set())
            rest: Compiled = counter(inner[0], inner[1:]) if inner else lambda scope: 1
            alike = name not in self.indices_around(inner)

            def count(scope: Scope) -> int:
                total, span = 0, ends(scope)
                for index in span:
                    scope[name] = index
                    if alike:
                        return int(len(span) * rest(scope))
                    if (total := total + rest(scope)) > MAX_ENTRIES:
                        break
                return total

            used = self.indices_around((loop, *inner))
            return remembered(count, used) if len(used) + len(inner) + 1 < len(loops) else count

        return counter(loops[0], loops[1:])(dict(self.values)) if loops else 1


def too_large() -> InputError:
    return InputError(f"the limits are {MAX_RANGE:,} indices in a range, {MAX_ENTRIES:,} in all")
