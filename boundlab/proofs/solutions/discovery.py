"""Find an optimal solution for all large parameters.

Solved instances show where the solution's pattern changes, the shape of each run, and which rows are tight.
The tight rows then determine the constants in those shapes, as a linear system over the parameters.
"""

from __future__ import annotations

from collections.abc import Iterator

import sympy

from ...model.terms import Variables
from ..failure import NotProved
from ..limits import exact_limit
from ..steps.algebra import Ratio
from ..steps.equations import Equations
from ..steps.text import Term, add, replaced, subtract
from .bench import Bench
from .choices import Formula, Solution, choose, equal
from .instances import TooLarge
from .patterns import Pattern, Patterns, TooShort, ansatz
from .survey import COMPARED, ENDS, LONGEST_TABLE, Held, Limit, Survey

_SIZE, _TILTS = 22, (0, 1, -1, 2, -2)


class Discovery:
    def __init__(self, bench: Bench, size: int, tilt: int) -> None:
        self.bench, self.blocks = bench, bench.region.family.unknowns
        self.survey = Survey(bench, size, tilt)
        self.patterns, self.place = Patterns(self.survey), self.survey.place
        self.constants: dict[str, Term] = {}

    def _positions(
        self, row: Limit, chosen: list[Term], held: list[Held]
    ) -> Iterator[tuple[list[Term], list[Held]]]:
        """Places to state a row: as terms, and as numbers in each sample. A name is any index of a run."""
        names, depth = self.bench.indices(row.loops), len(chosen)
        if depth == len(names):
            yield chosen, held
            return
        first, last = (replaced(end, dict(zip(names, chosen))) for end in self.survey.ends(row.loops, depth))
        cuts = [
            *(self.survey.cuts if self.patterns.has_cuts else ()),
            *(term for term in chosen if term in names),
        ]
        for low, high in self.survey.stretches(first, last, cuts, held[0]):
            ends = [(self.place(low, k, at), self.place(high, k, at)) for k, at in enumerate(held)]
            lengths = {b - a + 1 for a, b in ends}
            steady = len(lengths) == 1 and not any(term in names for term in chosen)
            if not steady and min(lengths) > 2 * ENDS + 2:
                middles = [
                    at | {names[depth]: (a + b) // 2 + k - 1}
                    for k, (at, (a, b)) in enumerate(zip(held, ends))
                ]
                yield from self._positions(row, [*chosen, names[depth]], middles)
            near = range(min(*lengths, LONGEST_TABLE if steady else ENDS + 2))
            for term in [add([low, k]) for k in near] + [subtract(high, k) for k in near if not steady]:
                places = [at | {names[depth]: self.place(term, k, at)} for k, at in enumerate(held)]
                yield from self._positions(row, [*chosen, term], places)

    def _tight_rows(self) -> list[tuple[Term, Held]]:
        """Those that hold along a whole run come first, since each gives several equations."""
        found = []
        for row in self.survey.limits:
            names = self.bench.indices(row.loops)
            for terms, held in self._positions(row, [], [{} for _ in range(COMPARED)]):
                indices = enumerate(tuple(at[name] for name in names) for at in held)
                if all(self.survey.sample(k).is_tight(row.name, index, row.side) for k, index in indices):
                    free = {name: held[0][name] for name in names if name in terms}
                    found.append((self.bench.slack(row.title, terms), free))
        return sorted(found, key=lambda pair: -len(pair[1]))

    def _worked(self, term: Term, held: Held) -> Ratio:
        return self.bench.far(lambda scope: scope.at(term, self.constants), self.survey.sample(0).point, held)

    def _solved_patterns(self) -> dict[str, Pattern]:
        patterns = {name: self.patterns.of(block) for name, block in self.blocks.items()}
        for name, pattern in patterns.items():
            self.bench.define(name, ansatz(pattern, self.bench.indices(self.blocks[name].loops)))
        equations = Equations(self.bench.search.ring, self.patterns.constants)
        for slack, free in self._tight_rows():
            if equations.determined():
                break
            if not equations.require([(self._worked(slack, free), free)]):
                raise NotProved("the rows that are tight in the solved instances contradict their pattern")
        self.constants = {name: value.term for name, value in equations.solution().items()}
        return patterns

    def _covers(self, block: Variables, formula: Formula, outer: Term) -> bool:
        """Whether the formula also gives the values at this position of the first index."""
        term, names = self.bench.term(formula, block.loops), self.bench.indices(block.loops)
        try:
            return all(
                self.bench.rational(term, own.point, dict(zip(names, index))) == own.at(block.name, index)
                for k, own in enumerate(map(self.survey.sample, range(COMPARED)))
                for index in self.bench.region.indices(block.loops, own.point)
                if index[0] == self.place(outer, k)
            )
        except NotProved:
            return False

    def _formula(self, pattern: Pattern, block: Variables, held: Held, far: str | None) -> Formula:
        bench, depth = self.bench, len(held)
        if not isinstance(pattern, list):
            value = self._worked(pattern, held)
            if (limit := value if far is None else exact_limit(value, far)) is None:
                raise NotProved(f"{block.name} has no limit as the LP is cut off later and later")
            return bench.expression(limit, block.loops)
        name, symbol, result = bench.indices(block.loops)[depth], sympy.Symbol(block.loops[depth].name), None
        for piece in reversed(pattern):
            position, place = self._worked(piece.position, held), self.place(piece.position, 0, held)
            receding = far in position.names
            if piece.single and (
                receding or (result is not None and not depth and self._covers(block, result, piece.position))
            ):
                continue
            own = self._formula(
                piece.body, block, held | {name: place - (0 if piece.single else ENDS + 1)}, far
            )
            shown = bench.expression(position, block.loops)
            condition = equal(symbol, shown) if piece.single else sympy.Le(symbol, shown, evaluate=False)
            result = own if result is None or receding else choose(condition, own, result)
        return sympy.S.Zero if result is None else result

    def solution(self, far: str | None = None) -> Solution:
        """With `far`, the limit of the solution as that parameter grows."""
        patterns = self._solved_patterns()
        return {name: self._formula(patterns[name], block, {}, far) for name, block in self.blocks.items()}


def candidates(bench: Bench, far: str | None = None) -> Iterator[Solution | NotProved]:
    """A solution, or the reason for none, for each way of breaking ties that gives another optimal point."""
    region, seen = bench.region, []
    is_wide = region.is_wide
    step = min((p.multiple_of for p in region.open.values() if p.integer), default=1)
    sizes = [(_SIZE * times + region.head) // step + 1 for times in ((1, 2) if is_wide else (1, 2, 4))]
    for tilt in _TILTS[:3] if is_wide else _TILTS:
        for size in sizes:
            discovery = Discovery(bench, size, tilt)
            try:
                if (points := [discovery.survey.sample(k).values for k in range(2)]) not in seen:
                    seen.append(points)
                    yield discovery.solution(far)
            except NotProved as reason:
                if isinstance(reason, TooShort) and size < sizes[-1]:
                    seen.pop()
                    continue
                yield reason
                if isinstance(reason, TooLarge):
                    return
            break
