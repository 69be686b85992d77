"""Turn a Family into the concrete LP at given parameters."""

from __future__ import annotations

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import takewhile
from operator import itemgetter
from typing import Any, NamedTuple

from ..check.files import collector_paused
from ..errors import InputError, quote
from .evaluate import Compiled, Compiler, Scope
from .expression import INFINITY, ONE, Call, Constant, Expression, Loop, Name, divide, split_number
from .irrational import DIVIDES_BY_ZERO
from .linear import Constraint
from .lp import LP, FullRows
from .polynomial import Polynomial
from .program import Program
from .ranges import MAX_ENTRIES, MAX_SIZE, Ranges, index_names, remembered, tidy, too_large
from .sums import Adder, Form, SharedSums, add_to, separated
from .terms import Row, Term

#: Sums are shared in an LP with this many rows and variables, or with this many entries in its sums, if
#: they overlap this many times over. The exact engine does as well on a smaller LP that is written in full.
SHARE_FROM = 10_000
SHARE_FROM_ENTRIES = 2_000_000
OVERLAP = 4


class Heading(NamedTuple):
    """What the terms of one shared sum have in common."""

    loops: tuple[Loop, ...]
    guards: tuple[Expression, ...]
    factor: Expression
    #: The row's indices that the summand uses.
    keys: frozenset[str]


def indexed_name(name: str, indices: tuple[int, ...]) -> str:
    return f"{name}_{'_'.join(map(str, indices)).replace('-', 'm')}" if indices else name


def _merged(terms: tuple[Term, ...]) -> list[Term]:
    """Terms that differ only in their coefficients become one, which saves an addition in every row."""
    coefficients: dict[Term, list[Expression]] = {}
    for term in terms:
        coefficients.setdefault(replace(term, coefficient=ONE), []).append(term.coefficient)
    return [
        replace(term, coefficient=Call("+", tuple(own)) if len(own) > 1 else own[0])
        for term, own in coefficients.items()
    ]


def _always_rational(expression: Expression, reals: set[str]) -> bool:
    match expression:
        case Call("^", (base, exponent)):
            return Polynomial.of(exponent).is_whole(reals) and _always_rational(base, reals)
        case Call("+" | "*", parts):
            return all(_always_rational(part, reals) for part in parts)
    return isinstance(expression, Constant | Name)


class _Builder:
    """Builds one concrete LP, and knows which part it is at, for its messages."""

    def __init__(self, family: Program, values: Scope, horizon: int | None, irrational: bool) -> None:
        self.family, self.irrational = family, irrational
        self.ranges = Ranges(Compiler(family.sequences, values, irrational), values, horizon)
        self.names: dict[str, dict[tuple[int, ...], str]] = {}
        self.shared = SharedSums(self.ranges, family.names())
        #: For a row and a term of it, the parts in which the term is shared.
        self.plan: dict[tuple[str, Term], list[tuple[Heading, Term]]] = {}
        self.where, self.full_entries = "", 0

    @contextmanager
    def naming_the_place(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise type(error)(f"{self.family.name}, {self.where}: {error}") from None
        except ZeroDivisionError:
            raise InputError(f"{self.family.name}, {self.where}: {DIVIDES_BY_ZERO}") from None

    def measure(self, share: bool) -> None:
        """Choose the sums to share, and refuse an LP past the limits before any of it is built."""
        count, size, counts = self.ranges.count, 0, {}
        for kind, blocks in (("row", self.family.rows), ("variable", self.family.unknowns)):
            for part in blocks.values():
                self.where = f"{kind} {quote(part.name)}"
                counts[kind, part.name] = own = count(part.loops)
                if own > MAX_ENTRIES:
                    raise too_large()
                if (size := size + (0 if part.guards else own)) > MAX_SIZE:
                    raise InputError(
                        f"the limits are {MAX_SIZE:,} rows and variables, {MAX_ENTRIES:,} entries"
                    )
        lengths = {}
        for row in self.family.rows.values():
            self.where = f"row {quote(row.name)}"
            for term in _merged(row.terms):
                if term.loops:
                    lengths[row.name, term] = self._length(row, term)
        self.full_entries, entries = sum(counts.values()) + sum(lengths.values()), sum(counts.values())
        share = share and (entries >= SHARE_FROM or sum(lengths.values()) > SHARE_FROM_ENTRIES)
        for (name, term), length in lengths.items():
            self.where, row = f"row {quote(name)}", self.family.rows[name]
            distinct = counts["variable", term.variable] if term.variable else counts["row", name]
            repeats = length >= OVERLAP * max(distinct, counts["row", name]) or length > MAX_ENTRIES
            if share and repeats and (parts := self._parts(row, term)):
                self.plan[name, term] = parts
            elif (entries := entries + (0 if row.guards else length)) > MAX_ENTRIES:
                raise too_large()

    def _length(self, row: Row, term: Term) -> int:
        try:
            return self.ranges.count(row.loops + term.loops)
        except (InputError, ZeroDivisionError):
            if row.guards:  # its ends may be undefined in a row that the condition leaves out
                return 0
            raise

    def _parts(self, row: Row, term: Term) -> list[tuple[Heading, Term]] | None:
        """The term as multiples of sums whose summands stay the same as some index of the row moves."""
        inner, outer = index_names(term.loops), index_names(row.loops)
        before = tuple(takewhile(lambda guard: not guard.names & inner, term.guards))
        summand = replace(term, guards=term.guards[len(before) :])
        outer -= set().union(*(part.names for part in (*summand.indices, *summand.guards)))
        pairs = separated(term.coefficient, inner, outer) if outer else None
        if pairs is None and len(outer) > 1:
            # The coefficient itself may need some of those indices, and still leave one free.
            free = outer - term.coefficient.names
            pairs = separated(term.coefficient, inner, free) if free else None
        if not pairs or (
            self.irrational and not all(_always_rational(own, self.family.reals) for _, own in pairs)
        ):
            return None
        parts = []
        for factor, own in pairs:
            keys = self.ranges.indices_in(own, *summand.indices, *summand.guards) & index_names(row.loops)
            parts.append(
                (Heading(term.loops, before, factor, frozenset(keys)), replace(summand, coefficient=own))
            )
        return parts

    def _position(self, term: Term, around: set[str]) -> Compiled:
        """A function that gives the term's indices."""
        names = [index.name for index in term.indices if isinstance(index, Name)]
        if len(names) == len(term.indices) > 1:
            return itemgetter(*names)
        parts = [self.ranges.value(index, set()) for index in term.indices]

        def position(scope: Scope) -> tuple[int, ...]:
            return tuple([part(scope) for part in parts])

        return (
            remembered(position, used)
            if (used := self.ranges.indices_in(*term.indices)) < around
            else position
        )

    def plain(self, term: Term, around: set[str]) -> Adder:
        """A function that adds the term, at the scope's indices, to a row."""
        ranges, around = self.ranges, around | index_names(term.loops)
        coefficient, position = ranges.value(term.coefficient, around), self._position(term, around)
        guards = [ranges.value(guard, around) for guard in term.guards]
        names = self.names[term.variable] if term.variable else {(): None}
        endless = term.variable and any(v.last == INFINITY for v in self.family.unknowns[term.variable].loops)

        def add_one(scope: Scope, form: Form) -> None:
            if guards and any(guard(scope) < 0 for guard in guards):
                return
            if (key := position(scope)) in names:
                name, a = names[key], coefficient(scope)
                form[name] = tidy(form[name] + a) if name in form else a
            elif not (endless and ranges.horizon is not None and max(key) > ranges.horizon):
                raise InputError(f"{term.variable}[{', '.join(map(str, key))}] is outside its range")

        if not term.loops:
            return add_one
        walk = ranges.walker(term.loops)

        def add_all(scope: Scope, form: Form) -> None:
            for _ in walk(scope):
                add_one(scope, form)

        return add_all

    def _shared(self, heading: Heading, terms: list[Term], around: set[str]) -> Adder:
        """A function that adds a multiple of a shared sum to a row."""
        ranges, (loops, before, factor, keys) = self.ranges, heading
        total, multiple = self.shared.adder(terms, around, self.plain), ranges.value(factor, around)
        ends, guards = ranges.ends(loops[0], around), [ranges.value(guard, around) for guard in before]

        def entries(scope: Scope) -> list[tuple[str | None, Any]]:
            own: Form = {}
            if not guards or (ends(scope) and all(guard(scope) >= 0 for guard in guards)):
                total(scope, own)
            return [(name, tidy(a * multiple(scope))) for name, a in own.items() if a]

        used = ranges.indices_around(loops, keys) | ranges.indices_in(factor, *before)
        recall = remembered(entries, used) if used < around else entries

        def add(scope: Scope, form: Form) -> None:
            for name, a in recall(scope):
                add_to(form, name, a)

        return add

    def adders(self, row: Row) -> list[Adder]:
        around, groups, adders = index_names(row.loops), dict[Heading, list[Term]](), []
        for term in _merged(row.terms):
            if (row.name, term) not in self.plan:
                adders.append(self.plain(term, around))
            for heading, summand in self.plan.get((row.name, term), ()):
                groups.setdefault(heading, []).append(summand)
        for heading, terms in groups.items():
            # With its first number outside, a sum is the same object wherever it stands.
            lead = Constant(split_number(terms[0].coefficient)[0] or 1)
            terms = [replace(term, coefficient=divide(term.coefficient, lead)) for term in terms]
            adders.append(self._shared(heading._replace(factor=heading.factor * lead), terms, around))
        return adders

    def declare(self, lp: LP, unused: bool) -> None:
        for block in self.family.unknowns.values():
            self.where = f"variable {quote(block.name)}"
            names, scope = self.names.setdefault(block.name, {}), dict(self.ranges.values)
            low, high = (
                (lambda _: None) if side is None else self.ranges.value(side, index_names(block.loops))
                for side in (block.lower, block.upper)
            )
            for indices in self.ranges.members(block.loops, () if unused else block.guards, scope):
                name = names[indices] = indexed_name(block.name, indices)
                if name in lp.bounds:
                    raise InputError(f"the name {quote(name)} is also another variable's")
                lp.bounds[name] = low(scope), high(scope)

    def require(self, lp: LP, row: Row) -> None:
        self.where = f"row {quote(row.name)}"
        adders, scope, rows = self.adders(row), dict(self.ranges.values), lp.compact_rows
        sides: dict[int, tuple[Any, Any]] = {}  # by the id of a constant, which stays alive here
        for indices in self.ranges.members(row.loops, row.guards, scope):
            name = indexed_name(row.name, indices)
            self.where = f"row {name!r}"
            if name in rows:
                raise InputError(f"the row name {quote(name)} is repeated")
            terms, constant = _summed(adders, scope)
            if id(constant) not in sides:
                sides[id(constant)] = -constant, constant
            side = sides[id(constant)][0]
            rows[name] = Constraint(
                terms, None if row.relation == "<=" else side, None if row.relation == ">=" else side
            )


def _summed(adders: list[Adder], scope: Scope) -> tuple[dict[str, Any], Any]:
    form: Any = {}
    for add in adders:
        add(scope, form)
    constant = form.pop(None, 0)
    return {name: a for name, a in form.items() if a}, constant


def _rows_in_full(family: Program, values: Scope, unused: bool) -> dict[str, Constraint]:
    return instantiate(family, values, unused=unused).rows


def instantiate(
    family: Program,
    values: Scope,
    horizon: int | None = None,
    *,
    unused: bool = True,
    share: bool = False,
    irrational: bool = False,
) -> LP:
    """The LP at these values. With a horizon, infinite ranges stop there and later variables are 0.

    With `unused`, the variables that a condition excludes stay, in no row, as in a proof's statement.
    With `share`, a large LP names the sums that its rows share. With `irrational`, numbers may be balls.
    """
    builder, lp = _Builder(family, values, horizon, irrational), LP(family.name)
    with builder.naming_the_place(), collector_paused():
        builder.measure(share)
        builder.declare(lp, unused)
        builder.where, lp.sense = "the objective", family.sense
        objective = [builder.plain(term, set()) for term in family.objective]
        lp.objective, lp.constant = _summed(objective, dict(values))
        for row in family.rows.values():
            builder.require(lp, row)
    lp.sums, lp.built_at = builder.shared.definitions(), dict(values)
    if lp.sums and not irrational:
        as_now = Program(family.name)
        vars(as_now).update({name: copy.copy(getattr(family, name)) for name in vars(as_now)})
        lp.full_rows = FullRows(partial(_rows_in_full, as_now, dict(values), unused), builder.full_entries)
    return lp
