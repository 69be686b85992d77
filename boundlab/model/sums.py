"""Give names to the partial sums that many rows share, so that each row stays short.

A partial sum is the one before it plus a summand. Equal ones are one object, whichever rows they come
from, and only those that a row or an outer sum uses get a name.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import Any

from .evaluate import Scope
from .expression import ONE, Call, Constant, Expression
from .ranges import Ranges, index_names, tidy
from .terms import Term

Form = dict[str | None, Any]  # the coefficient of each variable or sum; None holds the constant
Adder = Callable[[Scope, Form], None]

_MOST_PARTS = 16


def separated(
    coefficient: Expression, inner: set[str], outer: set[str]
) -> list[tuple[Expression, Expression]] | None:
    """A few pairs whose products add up to the coefficient: one free of `inner`, and one free of `outer`."""
    match coefficient:
        case Constant():
            return [(ONE, coefficient)]
        case Call("*", pieces):
            is_sum = False
        case _ if not coefficient.names & inner:
            return [(coefficient, ONE)]
        case _ if not coefficient.names & outer:
            return [(ONE, coefficient)]
        case Call("+", pieces):
            is_sum = True
        case Call("^", (base, Constant(int(exponent)))) if exponent in (2, 3, 4):
            is_sum, pieces = False, (base,) * exponent
        case _:
            return None
    pairs: list[tuple[Expression, Expression]] = [] if is_sum else [(ONE, ONE)]
    for piece in pieces:
        if (own := separated(piece, inner, outer)) is None:
            return None
        pairs = pairs + own if is_sum else [(a * c, b * d) for (a, b), (c, d) in product(pairs, own)]
        if len(pairs) > _MOST_PARTS:
            return None
    return pairs


class _Chain:
    """The partial sums of one summand, in both directions from an origin."""

    def __init__(self, origin: int) -> None:
        self.origin = origin
        #: For each length, the number of a partial sum and the constant that comes with it.
        self.up: list[tuple[int, Any]] = [(0, 0)]
        self.down: list[tuple[int, Any]] = [(0, 0)]

    def meets(self, span: range) -> bool:
        return span.start < self.origin + len(self.up) - 1 and span.stop > self.origin - len(self.down) + 1


class SharedSums:
    """The partial sums of one LP, and the names of those that are used."""

    def __init__(self, ranges: Ranges, taken: set[str]) -> None:
        self._ranges, self._prefix = ranges, "sum#"
        while any(name.startswith(self._prefix) for name in taken):
            self._prefix += "#"
        #: Each partial sum as the one before it and its last summand. Number 0 is the empty sum.
        self._steps: list[tuple[int, tuple[tuple[str, Any], ...]]] = [(0, ())]
        self._numbers: dict[tuple[int, tuple[tuple[str, Any], ...]], int] = {}
        self._names: dict[int, str] = {}

    def definitions(self) -> dict[str, dict[str, Any]]:
        """Each named sum, from the nearest named one before it."""
        found = {}
        for number, name in sorted(self._names.items()):
            terms: Form = {}
            while True:
                number, summand = self._steps[number]
                for part, a in summand:
                    add_to(terms, part, a)
                if not number or number in self._names:
                    break
            if number:
                add_to(terms, self._names[number], 1)
            found[name] = {part: a for part, a in terms.items() if part is not None and a}
        return found

    def adder(self, terms: list[Term], around: set[str], plain: Callable[[Term, set[str]], Adder]) -> Adder:
        """A function that adds terms with the same loops to a form. `plain` does so for a term with none."""
        loop, *inner = terms[0].loops
        ranges, inside = self._ranges, around | {loop.name}
        summands = [replace(term, loops=tuple(inner)) for term in terms]
        parts = [self.adder(summands, inside, plain)] if inner else [plain(term, inside) for term in summands]
        used = ranges.indices_in(
            *(x for term in terms for x in (term.coefficient, *term.indices, *term.guards))
        )
        keys = sorted(ranges.indices_around(tuple(inner), used) - index_names([loop]))
        ends, name = ranges.ends(loop, around), loop.name
        downward = self._moves(loop.first, keys) and not self._moves(loop.last, keys)
        chains: dict[tuple[int, ...], _Chain] = {}

        def partial(sums: list[tuple[int, Any]], length: int, start: int, step: int, scope: Scope) -> Any:
            ranges.spend(max(length + 1 - len(sums), 0))
            while len(sums) <= length:
                scope[name] = start + step * (len(sums) - 1)
                form: Form = {}
                for add in parts:
                    add(scope, form)
                sums.append(self._extended(*sums[-1], form))
            return sums[length]

        def add(scope: Scope, form: Form) -> None:
            if not (span := ends(scope)):
                return
            chain = chains.get(key := tuple([scope[index] for index in keys]))
            # A chain never crosses a gap, where the summand might not be defined.
            if chain is None or not chain.meets(span):
                chain = chains[key] = _Chain(span.stop if downward else span.start)
            origin = chain.origin
            for end, sign in ((span.stop, 1), (span.start, -1)):
                if end > origin:
                    self._put(form, partial(chain.up, end - origin, origin, 1, scope), sign)
                elif end < origin:
                    self._put(form, partial(chain.down, origin - end, origin - 1, -1, scope), -sign)

        return add

    def _moves(self, end: Expression, keys: list[str]) -> bool:
        return bool(self._ranges.indices_in(end).difference(keys))

    def _extended(self, number: int, constant: Any, form: Form) -> tuple[int, Any]:
        if summand := tuple(sorted((part, a) for part, a in form.items() if part is not None and a)):
            step = number, summand
            number = self._numbers.setdefault(step, len(self._steps))
            if number == len(self._steps):
                self._steps.append(step)
        return number, tidy(constant + form[None]) if None in form else constant

    def _put(self, form: Form, partial: tuple[int, Any], sign: int) -> None:
        number, constant = partial
        if constant:
            add_to(form, None, sign * constant)
        before, summand = self._steps[number]
        if not before and len(summand) < 2:
            for part, a in summand:
                add_to(form, part, sign * a)
        else:
            if number not in self._names:
                self._names[number] = f"{self._prefix}{number}"
            add_to(form, self._names[number], sign)


def add_to(form: Form, name: str | None, a: Any) -> None:
    form[name] = tidy(form[name] + a) if name in form else a
