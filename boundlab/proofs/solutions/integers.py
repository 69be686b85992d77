"""One side's solution for all values of the open parameters: a general form, and its small exceptions."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import sympy

from ...check.numbers import brief
from ...model.instantiate import indexed_name
from ...model.symbolic import symbolic
from ..failure import NotProved
from ..steps.scope import Residue
from .bench import Bench
from .choices import Formula, Solution, choose, equal
from .discovery import candidates
from .instances import MAX_MODULUS, SMALL, Point, Region, activity, values_of, words

#: If need be, a range is proved value by value: up to so many values of it, and of all parameters together.
_MOST_VALUES, _MOST_POINTS = 200, 6000


@dataclass(frozen=True)
class Found:
    solution: Solution
    #: Its objective, unless that has no closed form and was not asked for.
    value: Formula | None = None


class NoPattern(NotProved):
    """No solution was found, as opposed to one that fails."""


def _either(condition: Any, then: Found, otherwise: Found, same_value: bool = False) -> Found:
    solution = {name: choose(condition, then.solution[name], own) for name, own in otherwise.solution.items()}
    if same_value or then.value is None or otherwise.value is None:
        return Found(solution, otherwise.value if same_value else None)
    return Found(solution, choose(condition, then.value, otherwise.value))


def _orders(region: Region) -> list[tuple[str, str]]:
    """Both ways round, where exactly two integers are open and can grow without end."""
    names = [name for name, p in region.open.items() if p.integer and p.at_most is None]
    return [(names[0], names[1]), (names[1], names[0])] if len(names) == 2 and not region.order else []


@dataclass(frozen=True)
class Side:
    """The primal, or the dual family. `given` are the user's formulas."""

    name: str
    given: Solution
    needs_value: bool
    #: Whether the solution must be optimal, and not just feasible.
    optimal: bool

    def fault(self, bench: Bench, solution: Solution, point: Point, optimal: bool) -> str | None:
        """What is wrong with the solution at this point."""
        region, values = bench.region, {}
        lp = region.program(point)
        for name, block in region.family.unknowns.items():
            term, names = bench.term(solution[name], block.loops), bench.indices(block.loops)
            for index in region.indices(block.loops, point):
                try:
                    values[indexed_name(name, index)] = bench.rational(term, point, dict(zip(names, index)))
                except NotProved as reason:
                    return f"{self.name} variable {indexed_name(name, index)}: {reason}"
        checks = [(f"bound on {name}", values[name], *ends) for name, ends in lp.bounds.items()]
        checks += [
            (f"row {name}", activity(r.terms, values), r.lower, r.upper) for name, r in lp.rows.items()
        ]
        for title, value, low, high in checks:
            if (excess := max(0 if low is None else low - value, 0 if high is None else value - high)) > 0:
                return f"{self.name} {title} is broken by {brief(excess)}"
        objective = activity(lp.objective, values) + lp.constant
        if optimal and objective != (best := region.optimum(point).value):
            return f"the {self.name} objective is {brief(objective)}, but the optimum is {brief(best or 0)}"
        return None

    def _proposals(self, bench: Bench) -> Iterator[Solution | NotProved]:
        if self.given.keys() == bench.region.family.unknowns.keys():
            yield self.given
        else:
            for found in candidates(bench):
                yield found if isinstance(found, NotProved) else found | self.given

    def _general(self, region: Region) -> Found:
        bench = Bench(region)
        failure: NotProved | None = None
        complete = self.given.keys() == region.family.unknowns.keys()
        points = (
            [region.far_point(k, SMALL + region.head) for k in range(2)]
            if complete
            else [region.far_point(1, 27 + region.head)]
        )
        points += [replace(region, order=order).far_point(0, SMALL) for order in _orders(region)]
        for solution in self._proposals(bench):
            if isinstance(solution, NotProved):
                failure = failure or NoPattern(str(solution))
                continue
            faults = ((p, self.fault(bench, solution, p, self.optimal or not self.given)) for p in points)
            if wrong := next((f"at {words(point)}, {fault}" for point, fault in faults if fault), None):
                failure = (
                    NotProved(wrong)
                    if self.given
                    else failure or NoPattern("no guessed pattern held at larger sizes")
                )
                continue
            try:
                return Found(solution, bench.objective(solution))
            except (NotProved, Residue):
                if self.needs_value:
                    raise
                return Found(solution)
        raise failure or NoPattern("no pattern was found")

    def _by_residues(self, region: Region) -> Found:
        """Where one formula will not do, one for each residue of a parameter may."""
        integers = {name: p for name, p in region.open.items() if p.integer}
        try:
            return self._general(region)
        except Residue as need:
            names = Bench(region).names
            name = next((own for own in integers if names[own] == need.name), next(iter(integers)))
            tries, failure = [(name, need.modulus)], NotProved(f"too much depends on the residues of {name}")
        except NoPattern as reason:
            moduli = (2,) if region.is_wide else (2, 3)
            tries, failure = [(name, modulus) for modulus in moduli for name in integers], reason
            if region.residues or _orders(region):
                raise
        for name, times in tries:
            step, residue = region.residues.get(name, (integers[name].multiple_of, 0))
            if (modulus := step * times) > MAX_MODULUS:
                break
            try:
                classes = {
                    rest: self._by_residues(
                        replace(region, residues={**region.residues, name: (modulus, rest)})
                    )
                    for rest in range(residue, modulus, step)
                }
            except NoPattern:
                continue
            result = classes.popitem()[1]
            for rest, found in reversed(classes.items()):
                result = _either(
                    equal(sympy.Mod(integers[name].symbol, modulus, evaluate=False), rest), found, result
                )
            return result
        raise failure

    def _by_order(self, region: Region) -> Found:
        """Two parameters may need one formula where the first is the smaller, and another where it is not."""
        try:
            return self._by_residues(region)
        except NoPattern:
            if not (orders := _orders(region)):
                raise
        rising, falling = (self._by_residues(replace(region, order=order)) for order in orders)
        (low, high), bench, far = orders[0], Bench(region), region.far_point(0, SMALL)
        step = math.lcm(region.open[low].multiple_of, region.open[high].multiple_of)
        base = max(far[low], far[high]) // step * step + step
        near = [{low: base, high: base + step * k} for k in (-2, -1, 0, 1, 2)]
        start = next((p for p in near if all(self._is_right(bench, rising, far | p))), near[-1])
        symbols = region.open[low].symbol + start[high] - base, region.open[high].symbol
        return _either(sympy.Le(*symbols, evaluate=False), rising, falling)

    def _is_right(self, bench: Bench, found: Found, point: Point) -> tuple[bool, bool]:
        """Whether the solution is right at this point, and whether the value is."""
        if self.given and not self.optimal:
            return self.fault(bench, found.solution, point, False) is None, True
        solution = self.fault(bench, found.solution, point, True) is None
        try:
            value = (
                found.value is None
                or bench.rational(bench.term(found.value), point) == bench.region.optimum(point).value
            )
        except NotProved:
            value = False
        return solution or (
            not self.optimal and self.fault(bench, found.solution, point, False) is None
        ), value

    def _with_exceptions(self, region: Region, found: Found) -> Found:
        bench, integers = Bench(region), {name: p for name, p in region.open.items() if p.integer}
        far = region.far_point(0, SMALL + region.head)
        places: list[Point] = [
            {name: value}
            for name, p in region.open.items()
            for value in (
                values_of(p, SMALL + region.head // p.multiple_of) if p.integer else [p.at_least, p.at_most]
            )
            if value is not None
        ]
        places += region.small_points() if len(integers) == len(region.open) > 1 else []
        for place in places:
            solution, value = self._is_right(bench, found, far | place)
            if not (solution and value):
                own = replace(self, given={}).find(region.where(place))
                condition = sympy.And(*(equal(region.open[name].symbol, x) for name, x in place.items()))
                found = _either(
                    condition, Found(found.solution, own.value) if solution else own, found, value
                )
        return found

    def _value_by_value(self, region: Region, name: str) -> Found:
        parameter = region.open[name]
        found = {x: self.find(region.where({name: x})) for x in values_of(parameter, _MOST_VALUES)}

        def tree(values: list[Any]) -> Found:
            if len(values) == 1:
                return found[values[0]]
            low, high = values[: len(values) // 2], values[len(values) // 2 :]
            return _either(sympy.Le(parameter.symbol, low[-1], evaluate=False), tree(low), tree(high))

        return tree(list(found))

    def find(self, region: Region) -> Found:
        if not region.open:
            solved = region.optimum({})
            values = {name: symbolic(x) for name, x in solved.primal.items()}
            return Found(region.primal_table({}, values), symbolic(solved.value or Fraction(0)))
        counts = {name: len(values_of(p, _MOST_VALUES + 1)) for name, p in region.open.items() if p.integer}
        fewest = min(counts, key=counts.__getitem__, default=None)
        try:
            return self._with_exceptions(region, self._by_order(region))
        except NotProved:
            if (
                fewest is None
                or counts[fewest] > _MOST_VALUES
                or math.prod(counts.values()) > _MOST_POINTS
                or self.given
            ):
                raise
        return self._value_by_value(region, fewest)
