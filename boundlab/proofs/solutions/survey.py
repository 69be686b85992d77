"""Solved instances of a family, and the positions at which their pattern changes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise

from ...model.expression import INFINITY, ONE, OPPOSITE, ZERO, Call, Expression, Loop, Name, divide
from ...model.family import Family
from ...model.polynomial import expanded
from ..failure import NotProved
from ..steps.text import Term, subtract
from .bench import Bench
from .instances import Sample, sample
from .shapes import affine_fit

#: So many indices at each end of a run may be exceptions, and so many instances must agree on a pattern.
ENDS, COMPARED = 3, 3
LONGEST_TABLE = 40

Held = dict[str, int]


@dataclass(frozen=True)
class Limit:
    """A row, or a variable's lower (side 0) or upper (side 1) bound."""

    title: str
    name: str
    loops: tuple[Loop, ...]
    side: int | None = None


def _gaps(family: Family) -> Iterator[Expression]:
    """Each difference whose sign the family asks about."""
    yield from (guard for term in family.terms() for guard in term.guards)
    for part in family.all_parts():
        match part:
            case Call("Abs", (argument,)):
                yield argument
            case Call(function, arguments) if function in ("Max", "Min", *OPPOSITE):
                yield from (a - b for a, b in pairwise(arguments))


def _written_cuts(family: Family) -> Iterator[Expression]:
    """Where a range starts or ends, or a condition on one index turns, as the family itself says."""
    for _, first, last in family.loops():
        ends = (first,) if last == INFINITY else (first, last + ONE)
        yield from (end for end in ends if end.names <= family.parameters.keys())
    for gap in _gaps(family):
        if len(indices := gap.names - family.parameters.keys()) == 1:
            (index,) = indices
            rest, one_on = (expanded(gap.substituted({index: value})) for value in (ZERO, ONE))
            slope = expanded(one_on - rest)
            if slope != ZERO and expanded(gap - rest - slope * Name(index)) == ZERO:
                yield Call("ceiling", (divide(-rest, slope),))


class Survey:
    def __init__(self, bench: Bench, size: int, tilt: int) -> None:
        self.bench, self.region, self.family = bench, bench.region, bench.region.family
        self.sample: Callable[[int], Sample] = cache(
            lambda number: sample(self.region, self.region.far_point(number, size), tilt)
        )
        self.limits = [Limit(f"row {name}", name, row.loops) for name, row in self.family.rows.items()]
        for name, block in self.family.unknowns.items():
            own = bench.names[name, "variable"]
            for side, (word, bound) in enumerate((("lower", block.lower), ("upper", block.upper))):
                self.limits += [Limit(f"{word} bound on {own}", name, block.loops, side)] * (
                    bound is not None
                )

    def place(self, term: Term, number: int, held: Held | None = None) -> int:
        return int(self.bench.rational(term, self.sample(number).point, held))

    def ends(self, loops: tuple[Loop, ...], depth: int) -> tuple[Term, Term]:
        first, last = (self.bench.term(end, loops[:depth]) for end in loops[depth][1:])
        return first, last

    def _changes(self, row: Limit) -> list[Term]:
        """The positions, away from the ends, at which a row turns tight or slack."""
        found: list[list[int]] = []
        for own in map(self.sample, range(count := 2 * len(self.region.open) + 5)):
            inner = [k for (k,) in self.region.indices(row.loops, own.point)][ENDS:-ENDS]
            tight = {k: own.is_tight(row.name, (k,), row.side) for k in inner}
            changes = [k for before, k in pairwise(inner) if tight[before] != tight[k]]
            found.append(changes[:1] + [k for before, k in pairwise(changes) if k - before > ENDS])
            if len(found[-1]) != len(found[0]) or not 0 < len(found[0]) < 4:
                return []
        at = [self.bench.named(self.sample(number).point) for number in range(count)]
        lines = ([(list(point.values()), k) for point, k in zip(at, own)] for own in zip(*found))
        return [fit for line in lines if (fit := affine_fit(list(at[0]), line)) is not None]

    @cached_property
    def cuts(self) -> list[Term]:
        """Each is the first position of a new pattern. Those that lie close together count once."""
        seen = [cut for row in self.limits if len(row.loops) == 1 for cut in self._changes(row)]
        for written in dict.fromkeys(_written_cuts(self.family)):
            with suppress(NotProved):
                self.place(term := self.bench.term(written), 0)
                seen.append(term)
        found: list[Term] = []
        for cut in seen:
            gaps = (max(abs(self.place(subtract(cut, old), k)) for k in range(COMPARED)) for old in found)
            found += [cut] * all(gap > ENDS for gap in gaps)
        return found

    def stretches(self, first: Term, last: Term, cuts: list[Term], held: Held) -> list[tuple[Term, Term]]:
        low, high = self.place(first, 0, held), self.place(last, 0, held)
        places = {self.place(cut, 0, held): cut for cut in cuts}
        inside = [places[k] for k in sorted(places) if low + ENDS < k <= high - ENDS]
        return list(zip([first, *inside], [*(subtract(cut, 1) for cut in inside), last]))
