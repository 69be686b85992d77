"""A family's parameters that are open, and its exact solutions at some of their values."""

from __future__ import annotations

import math
import random
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Any

import sympy

from ...check.numbers import Number, brief, simplest
from ...errors import InputError
from ...model.dual import multiplier_sign, priced_rows
from ...model.evaluate import Compiler
from ...model.expression import OPPOSITE, Call, Constant, Loop
from ...model.family import Family
from ...model.functions import whole
from ...model.instantiate import indexed_name, instantiate
from ...model.linear import Constraint
from ...model.lp import LP
from ...model.program import Parameter
from ...model.symbolic import symbolic
from ...solvers import Solution as Solved
from ...solvers import solve_lp
from ...solvers.control import Control
from ..failure import NotProved
from .choices import Formula, Solution, table

Point = dict[str, Number]
Index = tuple[int, ...]

#: So many of a parameter's smallest values are solved outright, and may be exceptions.
SMALL = 8
#: A parameter's residues are treated one by one up to this modulus.
MAX_MODULUS = 60
_LATEST_CHANGE, _LARGEST_SAMPLE = 32, 8000


class TooLarge(NotProved):
    """No other way of breaking ties would help."""


def words(point: Mapping[str, Number]) -> str:
    return " and ".join(f"{name} = {brief(value)}" for name, value in point.items())


def values_of(parameter: Parameter, count: int, start: int = 0) -> list[Number]:
    """An integer parameter's values in order, from the one at this place; fewer if its range ends."""
    if parameter.at_least is None:
        raise NotProved(f"the parameter {parameter.symbol} needs a least value; declare it with at_least")
    step = parameter.multiple_of
    least = math.ceil(Fraction(parameter.at_least) / step)
    values = range((least + start) * step, (least + start + count) * step, step)
    return [value for value in values if parameter.at_most is None or value <= parameter.at_most]


def _real_near(parameter: Parameter, generator: random.Random) -> Number:
    """A value close to the default, since a solution's pattern may change further off."""
    low, high = parameter.at_least, parameter.at_most
    width = 1 if low is None or high is None else high - low
    middle = low + Fraction(width, 2) if low is not None else 1 if high is None else high - Fraction(1, 2)
    centre = middle if parameter.default is None else parameter.default
    shift = Fraction(generator.randint(1, 40), 1000) * width
    return simplest(Fraction(centre + shift if high is None or centre + shift < high else centre - shift))


@dataclass(frozen=True)
class Region:
    """The values of a family's parameters that a statement is about."""

    family: Family
    fixed: Point
    control: Control
    #: For some open parameters, the modulus and the residue that they are held to.
    residues: Mapping[str, tuple[int, int]] = field(default_factory=dict)

    #: Two open parameters, of which samples take the second well above the first.
    order: tuple[str, str] | None = None

    @cached_property
    def head(self) -> int:
        """The largest number in a range, a comparison or an offset, since a pattern may change that late."""
        places = [end for loop in self.family.loops() for end in (loop.first, loop.last)]
        for part in self.family.all_parts():
            if isinstance(part, Call) and part.function in ("+", "Max", "Min", *OPPOSITE):
                places += part.arguments
        sizes = [abs(int(x.value)) for x in places if isinstance(x, Constant) and x.value.denominator == 1]
        return max((size for size in sizes if SMALL // 2 < size <= _LATEST_CHANGE), default=0)

    @property
    def open(self) -> dict[str, Parameter]:
        return {name: p for name, p in self.family.parameters.items() if name not in self.fixed}

    @property
    def is_wide(self) -> bool:
        """Whether a row or a variable has several indices, so that instances grow fast."""
        return any(len(loops) > 1 for _, loops in self.family.ranges())

    def where(self, point: Point) -> Region:
        return replace(self, fixed=self.fixed | point)

    def far_point(self, number: int, size: int) -> Point:
        """One of many unrelated points, at which each integer is about `size` places into its range."""
        generator, point = random.Random(number), Point()
        for place, (name, parameter) in enumerate(self.open.items()):
            if not parameter.integer:
                point[name] = _real_near(parameter, generator)
                continue
            modulus, residue = self.residues.get(name, (1, 0))
            below = max(0, -values_of(parameter, 1)[0] // parameter.multiple_of)
            skip = number if place == 0 else 3 * place + generator.randrange(11)
            options = values_of(parameter, modulus * (skip + 2), int(below + size))
            options = options or values_of(parameter, int(below + size))[::-1]
            options = [value for value in options if value % modulus == residue]
            if not options:
                raise NotProved(f"no value of {name} has the residue {residue} modulo {modulus}")
            point[name] = options[skip % len(options)]
        if self.order:
            low, high = self.order
            step = math.lcm(self.open[high].multiple_of, self.residues.get(high, (1, 0))[0])
            point[high] += max(point[low], 0) // step * step
        return point

    def small_points(self) -> list[Point]:
        """The corner of the region, smallest first."""
        count = {1: SMALL, 2: 5}.get(len(self.open), 3)
        axes = [
            values_of(p, count)
            if p.integer
            else list(
                dict.fromkeys(
                    x
                    for x in (p.default, p.at_least, p.at_most, _real_near(p, random.Random(0)))
                    if x is not None
                )
            )
            for p in self.open.values()
        ]
        places = sorted(product(*map(range, map(len, axes))), key=sum)[:100]
        return [{name: axis[k] for name, axis, k in zip(self.open, axes, place)} for place in places]

    def program(self, point: Point) -> LP:
        self.control.remaining()
        try:
            return instantiate(self.family, self.fixed | point)
        except InputError as error:
            if not self.open:
                raise
            raise NotProved(f"the LP cannot be built at {words(point)}: {error}") from None

    def solve(self, lp: LP) -> Solved:
        seconds = self.control.remaining()
        return solve_lp(lp, None if seconds == math.inf else seconds)

    def optimum(self, point: Point) -> Solved:
        solved = self.solve(self.program(point))
        if solved.value is None:
            where = f" at {words(point)}" if point else ""
            raise NotProved(f"{self.family.name} is {solved.status}{where}")
        return solved

    def indices(self, loops: tuple[Loop, ...], point: Point) -> list[Index]:
        values = self.fixed | point
        compile, found = Compiler(self.family.sequences, values), list[Index]([()])
        for _, first, last in loops:
            ends, longer = (compile(first), compile(last)), list[Index]()
            for prefix in found:
                scope = values | {loop.name: k for loop, k in zip(loops, prefix)}
                low, high = (whole(end(scope), "a limit") for end in ends)
                longer += [(*prefix, k) for k in range(low, high + 1)]
            found = longer
        return found

    def tables(self, point: Point, values: Mapping[str, Any], parts: Any) -> Solution:
        """The values of a concrete LP's variables, or of its rows, as formulas."""
        found: Solution = {}
        for part in parts:
            entries: dict[Index, Formula] = {
                k: values.get(indexed_name(part.name, k), sympy.S.Zero)
                for k in self.indices(part.loops, point)
            }
            found[part.name] = table([sympy.Symbol(loop.name) for loop in part.loops], entries)
        return found

    def primal_table(self, point: Point, values: Mapping[str, Any]) -> Solution:
        return self.tables(point, values, self.family.unknowns.values())

    def dual_table(self, point: Point, rates: Mapping[str, Any], pressing: Mapping[str, Any]) -> Solution:
        """From a certificate's duals, and each bound's multiplier under the name (variable, relation)."""
        values = {}
        for row in (rows := priced_rows(self.family)):
            for k in self.indices(row.loops, point):
                name = indexed_name(row.name, k)
                if row.name in self.family.rows:
                    values[name] = multiplier_sign(self.family, row) * symbolic(rates.get(name, 0))
                else:
                    own = indexed_name(str(row.left[0].variable), k) + row.relation
                    values[name] = pressing.get(own, sympy.S.Zero)
        return self.tables(point, values, rows)

    def solved_tables(self, point: Point) -> tuple[Solution, Solution, Fraction]:
        solved = self.optimum(point)
        lp, pressing = solved.lp, {}
        reduced = {name: lp.objective.get(name, 0) for name in lp.bounds}
        for row, rate in solved.dual.items():
            for name, a in lp.rows[row].terms.items():
                reduced[name] -= rate * a
        for name, cost in reduced.items():
            pressing[name + ("<=" if (cost > 0) == (lp.sense == "max") else ">=")] = symbolic(abs(cost))
        primal = {name: symbolic(x) for name, x in solved.primal.items()}
        assert solved.value is not None
        return self.primal_table(point, primal), self.dual_table(point, solved.dual, pressing), solved.value


@dataclass(frozen=True)
class Sample:
    point: Point
    lp: LP
    values: Mapping[str, Fraction]

    def at(self, block: str, index: Index) -> Fraction:
        return self.values[indexed_name(block, index)]

    def is_tight(self, name: str, index: Index, side: int | None = None) -> bool:
        """A row, or with `side` a variable's lower (0) or upper (1) bound. False if there is no such row."""
        name = indexed_name(name, index)
        if side is not None:
            return name in self.values and self.values[name] == self.lp.bounds[name][side]
        row = self.lp.rows.get(name)
        return row is not None and activity(row.terms, self.values) in (row.lower, row.upper)


def activity(terms: Mapping[str, Number], values: Mapping[str, Any]) -> Any:
    return sum(a * values[name] for name, a in terms.items())


def sample(region: Region, point: Point, tilt: int) -> Sample:
    """With a tilt, the optimal point that is best in a fixed direction, so that ties break alike."""
    if sum(len(region.indices(loops, point)) for _, loops in region.family.ranges()) > _LARGEST_SAMPLE:
        raise TooLarge(f"an instance that could show it has over {_LARGEST_SAMPLE:,} rows and variables")
    solved = region.optimum(point)
    lp, size = solved.lp, len(solved.lp.bounds)
    if tilt and solved.value is not None:
        face = lp.copy()
        face.rows["(optimal)"] = Constraint(lp.objective, *[solved.value - lp.constant] * 2)
        face.sense, face.objective = "max", {}
        for place, block in enumerate(region.family.unknowns.values()):
            for k, index in enumerate(region.indices(block.loops, point)):
                weight = 3 * size + (k if abs(tilt) == 1 else -k)
                face.objective[indexed_name(block.name, index)] = (
                    tilt * (place + 1) * weight ** (place % 2 + 1)
                )
        if (refined := region.solve(face)).status == "optimal":
            solved = refined
    return Sample(point, lp, {name: solved.primal.get(name, Fraction(0)) for name in lp.bounds})
