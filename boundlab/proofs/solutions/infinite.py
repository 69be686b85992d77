"""An infinite LP is cut off at an index N. That LP's dual bounds it, and its primal tends to a solution."""

import copy
from dataclasses import replace
from typing import Any

import sympy

from ...errors import InputError
from ...model.expression import INFINITY, Constant, Expression, Loop, Name
from ...model.family import Family
from ...model.instantiate import instantiate
from ...model.lp import fresh_name
from ...model.program import Parameter
from ...model.symbolic import to_sympy
from ...model.symbols import ParameterSymbol
from ..failure import NotProved
from .bench import Bench
from .choices import Solution, choose
from .discovery import candidates
from .instances import Region
from .integers import Found, Side

#: The cut comes at this index or later, and a row may look so far ahead.
FIRST_CUT, _REACH = 30, 12


def is_infinite(family: Family) -> bool:
    return any(last == INFINITY for _, loops in family.ranges() for _, _, last in loops)


def _ending(loops: tuple[Loop, ...], end: Expression) -> tuple[Loop, ...]:
    return tuple(Loop(index, first, end if last == INFINITY else last) for index, first, last in loops)


def cut_off(region: Region) -> tuple[Region, sympy.Symbol]:
    """The variables up to a new parameter, and every row that needs no others."""
    whole, family = region.family, copy.copy(region.family)
    if any(loop.last == INFINITY for term in whole.terms() for loop in term.loops):
        raise NotProved("an infinite LP needs finite sums in its objective and in each row")
    taken = {*(loop.name for loop in whole.loops()), *whole.parameters, *whole.sequences}
    cut = ParameterSymbol(fresh_name("N", taken))
    family.name = f"{whole.name}, cut off at index {cut},"
    family.parameters = whole.parameters | {cut.name: Parameter(cut, None, FIRST_CUT, None, True, 1)}
    family.unknowns = {
        name: replace(b, loops=_ending(b.loops, Name(cut.name))) for name, b in whole.unknowns.items()
    }
    point, rows = region.fixed | region.far_point(0, 0) | {cut.name: FIRST_CUT}, {}
    for name, row in whole.rows.items():
        for reach in range(_REACH + 1):
            rows[name] = replace(row, loops=_ending(row.loops, Name(cut.name) - Constant(reach)))
            family.rows = {name: rows[name]}
            try:
                instantiate(family, point)
                break
            except InputError as error:
                if reach == _REACH:
                    raise NotProved(f"the LP cannot be cut off: {error}") from None
    family.rows = rows
    return replace(region, family=family), cut


def primal_limit(short: Region, cut: sympy.Symbol) -> Solution:
    bench, failure = Bench(short), None
    for found in candidates(bench, bench.names[cut.name]):
        if not isinstance(found, NotProved):
            return found
        failure = failure or found
    raise failure or NotProved("no pattern was found")


def bounding_dual(short: Region, cut: sympy.Symbol, given: Solution) -> Found:
    """The user's multipliers if they are still feasible when cut off, and otherwise the cut LP's own."""
    short.optimum(short.far_point(0, 0))
    dual = replace(short, family=short.family.dual())
    try:
        found = Side("dual", given, True, not given).find(dual)
    except NotProved:
        if not given:
            raise
        found = Side("dual", {}, True, True).find(dual)
    solution = dict(found.solution)
    for name, block in dual.family.unknowns.items():
        for index, _, last in block.loops:
            if last != Name(cut.name) and cut.name in last.names:
                within = sympy.Le(
                    sympy.Symbol(index), to_sympy(last, dual.family.parameter_symbols()), evaluate=False
                )
                solution[name] = choose(within, solution[name], sympy.S.Zero)
    return Found(solution, found.value)


def horizon(short: Region, cut: sympy.Symbol, bound: Any, value: Any) -> dict[str, str]:
    """A constant C such that the cut LP's bound should lie within C/N of the value."""
    points = [short.far_point(0, 0) | {cut.name: FIRST_CUT * times} for times in (1, 2, 4, 8)]
    constant = Bench(short).gap_constant(bound, value, cut.name, points)
    return {"from": str(FIRST_CUT), "constant": str(constant if short.family.sense == "max" else -constant)}
