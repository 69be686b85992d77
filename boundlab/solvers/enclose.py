"""Certified bounds on an optimum, from floating solutions that are repaired until the checker takes them."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from ..check.certificate import read_program
from ..check.enclosure import ENCLOSURE, attained, ceiling, read_radii
from ..check.files import collector_paused
from ..check.numbers import Number, outward, parse
from ..errors import InputError, Rejected, SolverError, quote
from ..model.lp import LP
from ..stops import shortage, with_found
from . import solve_within
from .control import Control
from .first_order import rough_solution
from .floats import FloatLP, OutOfRange
from .methods import fastest
from .projection import Point
from .session import TIGHT, Status
from .sides import Values, dual_proposals, primal_proposals, with_room
from .solution import Enclosure, Solution, require_valid
from .system import LARGE
from .widening import Widening

#: Bounds that are further apart than this, relative to their size, are worth a short exact solve.
_WIDE = 1e-10
_TIGHTENING_SECONDS = 5


class _Search:
    """The best bound so far from the primal and from the dual, as the checker's own functions judge it."""

    def __init__(self, lp: LP, radii: dict[str, Any], side: str | None, control: Control) -> None:
        self.lp, self.control = lp, control
        self.stated = lp.to_dict(compact=True) | ({"radii": radii} if radii else {})
        self.program = read_program(self.stated, with_sums=True)
        self.radii = read_radii(self.stated, self.program)
        self.sign = 1 if lp.sense == "max" else -1
        #: The side that each wanted part gives.
        self.sides = {
            part: own
            for part, own in zip(("primal", "dual"), ("lower", "upper")[:: self.sign])
            if side in (None, own)
        }
        #: The bound on sign * objective, with its vector; or why there is none.
        self.found: dict[str, tuple[Number, Point]] = {}
        self.faults = {part: f"no feasible {part} was found near the floating one" for part in self.sides}

    def offer(self, part: str, vectors: Iterable[Point]) -> None:
        """Take the first vector that the checker accepts."""
        judge, names = (attained, self.lp.bounds) if part == "primal" else (ceiling, self.lp.compact_rows)
        for vector in vectors:
            self.control.report(f"checking a repaired {part}")
            own = {name: value for name, value in vector.items() if value and name in names}
            try:
                value = judge(self.program, self.radii, own, self.sign)
            except Rejected as fault:
                self.faults[part] = f"in the last attempt at a repair, {fault}"
                continue
            if part not in self.found or (value > self.found[part][0]) == (part == "primal"):
                self.found[part] = value, own
            return

    def repair(self, vectors: dict[str, Values]) -> None:
        """Try what is cheap on both sides first, so that a time limit leaves as much as it can."""
        floats, dear = FloatLP(Widening(self.lp, keep_variables=True).lp), {}
        for part in self.sides:
            if part not in vectors:
                self.faults[part] = f"the given solution has no {part}"
                continue
            self.control.report(f"rounding the {part}")
            cheap, dear[part] = (
                primal_proposals(self.lp, floats, vectors[part], self.radii, self.control)
                if part == "primal"
                else dual_proposals(self.lp, floats, vectors[part], self.control)
            )
            self.offer(part, cheap)
        for part, proposals in dear.items():
            if part not in self.found:
                self.offer(part, proposals)

    def solve_in_doubles(self, tolerance: float | None) -> None:
        self.control.report("solving in doubles")
        floats = FloatLP((wide := Widening(self.lp)).lp)
        if tolerance is not None:
            solved = rough_solution(floats.model(), tolerance, self.control)
        else:
            session, status = fastest(floats.model(), self.control, **TIGHT)
            own = session.highs.getSolution()
            solved = (own.col_value, own.row_dual) if status == Status.kOptimal else None
        if solved is None:
            self.faults = dict.fromkeys(self.sides, "HiGHS found no optimum")
        else:
            answer = wide.narrowed(floats.optimal("highs", *solved))
            self.repair({"primal": answer.primal, "dual": answer.dual})

    def is_good_enough(self) -> bool:
        if len(self.found) < 2 or len(self.lp.compact_rows) + len(self.lp.bounds) >= LARGE:
            return len(self.found) == len(self.sides)
        low, high = self.found["primal"][0], self.found["dual"][0]
        return bool(high - low <= _WIDE * max(high, -low))

    def exact_vectors(self, solution: Solution, part: str) -> Iterator[Point]:
        """The exact solution's vector, and then those of LPs that leave room for the radii."""
        yield (vector := getattr(solution, part))
        sizes = {name: abs(value) for name, value in vector.items()}
        # The next solution may be another of the optimal ones, whose large entries are elsewhere.
        for own in (sizes, dict.fromkeys(sizes, sum(sizes.values()))):
            second = solve_within(with_room(self.lp, self.radii, part, own), self.control)
            if second.status == "optimal":
                yield getattr(second, part)
            else:
                self.faults[part] = self._without_room(part)

    def _without_room(self, part: str) -> str:
        cause = f"no {part} was found that is feasible for all numbers within the intervals"
        inexact = (name for name in (*self.radii.sides, *self.radii.terms) if part == "primal")
        for name in inexact:
            if (row := self.lp.compact_rows[name]).lower == row.upper:
                return (
                    f"{cause}, since the row {quote(name)} is an equation with an irrational number. "
                    "If one direction is enough, write it as an inequality"
                )
        advice = (
            "rows that fix an irrational value"
            if part == "primal"
            else "a free variable, which needs a bound"
        )
        return f"{cause}; the usual cause is {advice}"

    def enclosure(self) -> Enclosure:
        missing = (part for part in self.sides if part not in self.found)
        notes = tuple(f"no {self.sides[part]} bound: {self.faults[part]}" for part in missing)
        if not self.found:
            return Enclosure(self.lp.name, "unknown", notes=notes)
        document: dict[str, Any] = {"format": ENCLOSURE, "version": 1, "lp": self.stated}
        for part, (signed, vector) in self.found.items():
            value, side = self.sign * signed, self.sides[part]
            document |= {
                side: value if value.denominator < 10**15 else parse(outward(value, side)),
                part: vector,
            }
        return Enclosure(self.lp.name, "enclosed", document, require_valid(document, "the enclosure"), notes)


def _from_nothing(search: _Search, tolerance: float | None) -> Solution | None:
    """The exact solver is the last resort. Its answer is returned if the LP has no optimum."""
    with suppress(OutOfRange):
        search.solve_in_doubles(tolerance)
    if tolerance is not None or search.is_good_enough():
        return None
    if len(search.found) == len(search.sides):
        search.control = Control(min(_TIGHTENING_SECONDS, search.control.remaining()))
    if (exact := solve_within(search.lp, search.control)).status != "optimal":
        search.faults = dict.fromkeys(search.sides, f"with its numbers rounded, the LP is {exact.status}")
        return exact
    for part in search.sides:
        search.offer(part, search.exact_vectors(exact, part))
    return None


def enclose_lp(
    lp: LP,
    radii: dict[str, Any],
    control: Control,
    side: str | None,
    given: dict[str, Values],
    tolerance: float | None,
) -> Enclosure:
    """Bounds on both sides, or on the one named. With a given "primal" or "dual", the LP is not solved."""
    with collector_paused(), np.errstate(all="ignore"):
        search = _Search(lp, radii, side, control)
        if given and not given.keys() & search.sides.keys():
            raise InputError(
                f"the {side} bound needs a {next(iter(search.sides))}, and the given solution has none"
            )
        try:
            with control.interrupting():
                if given:
                    search.repair(given)
                elif (exact := _from_nothing(search, tolerance)) and not radii:
                    return Enclosure(lp.name, exact.status, exact.certificate(), f"the LP is {exact.status}")
        except KeyboardInterrupt as stop:
            search.faults = dict.fromkeys(search.sides, "the search was interrupted")
            raise with_found(stop, search.enclosure() if search.found else None) from None
        except (SolverError, InputError, MemoryError) as error:
            # A limit on time, digits or memory does not take back a bound that is already certified.
            if not search.found:
                raise
            cause = shortage(error) if isinstance(error, MemoryError) else str(error)
            search.faults = dict.fromkeys(search.sides, cause)
        return search.enclosure()
