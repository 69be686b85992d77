"""Judge a printed table as a solution of an LP, and find one that is short and exactly feasible."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..check.numbers import Number
from ..errors import InputError, SolverError, unknown
from ..markup import html_table
from ..model.linear import Constraint
from ..model.lp import LP
from ..model.numbers import exact
from ..model.violations import activity, violations
from ..solvers import Solution, solve_lp
from ..solvers.exact import least_violation_lp

MAX_DECIMALS = 1000


@dataclass(frozen=True)
class TableCheck:
    """`violations` are the rows, and the bounds of variables, that are broken, each with the amount.

    It is false if there are any.
    """

    violations: list[tuple[str, Fraction]]
    value: Fraction
    #: The variables that the table leaves out, at the values chosen for them.
    filled: dict[str, Fraction]

    def __bool__(self) -> bool:
        return not self.violations

    def _repr_html_(self) -> str:
        return html_table(f"{len(self.violations)} broken", ("row", "by"), self.violations)


@dataclass(frozen=True)
class RoundedTable:
    """`solution` certifies the table: it solves the LP with every variable fixed at its entry."""

    values: dict[str, Fraction]
    value: Fraction
    solution: Solution

    def _repr_html_(self) -> str:
        return html_table("An exactly feasible table", ("variable", "value"), self.values.items())


def _fixed(lp: LP, values: Mapping[str, Number]) -> LP:
    copy = lp.copy()
    copy.name = f"{lp.name}-table"
    copy.bounds |= {name: (value, value) for name, value in values.items()}
    return copy


def check_table(lp: LP, table: Mapping[str, Any]) -> TableCheck:
    """Which rows a proposed solution breaks. Variables that it omits get the best values that break least."""
    for name in table.keys() - lp.bounds.keys():
        raise unknown("variable", name, lp.bounds)
    values: dict[str, Any] = {name: exact(value) for name, value in table.items()}
    filled = {}
    if missing := [name for name in lp.bounds if name not in values]:
        elastic = least_violation_lp(_fixed(lp, values))
        nearest = solve_lp(elastic)
        if nearest.value is None:
            raise InputError("the LP has a variable whose bounds cross")
        elastic.rows["(least violation)"] = Constraint(elastic.objective, nearest.value, None)
        elastic.sense, elastic.objective = lp.sense, lp.objective
        best = solve_lp(elastic)
        filled = {name: (best if best.status == "optimal" else nearest).primal[name] for name in missing}
    values |= filled
    return TableCheck(violations(lp, values), activity(lp.objective, values) + lp.constant, filled)


def _with_margin(lp: LP, margin: Fraction, scale: int) -> LP:
    """Each inequality tightened by the margin per unit of its coefficients; bounds moved onto the grid."""
    tight = lp.copy()
    for name, (lower, upper) in lp.bounds.items():
        tight.bounds[name] = (
            lower and Fraction(math.ceil(lower * scale), scale),
            upper and Fraction(math.floor(upper * scale), scale),
        )
    for name, row in lp.rows.items():
        if row.lower != row.upper:
            room = margin * sum(max(a, -a) for a in row.terms.values())
            lower, upper = (None if s is None else s + k * room for s, k in ((row.lower, 1), (row.upper, -1)))
            tight.rows[name] = Constraint(row.terms, lower, upper)
    return tight


def _dive(lp: LP, scale: int) -> dict[str, Fraction] | None:
    """Fix one variable at a time to its better neighbour on the grid; this copes with equations."""
    values: dict[str, Fraction] = {}
    solution = solve_lp(lp)
    for name in sorted(lp.bounds, key=lambda name: name in lp.objective):
        options = {Fraction(cut(solution.primal[name] * scale), scale) for cut in (math.floor, math.ceil)}
        if len(options) > 1:
            trials = [solve_lp(_fixed(lp, values | {name: option})) for option in sorted(options)]
            if not (trials := [trial for trial in trials if trial.value is not None]):
                return None
            solution = (max if lp.sense == "max" else min)(trials, key=lambda trial: trial.value or 0)
        values[name] = solution.primal[name]
    return values


def round_table(lp: LP, decimals: int) -> RoundedTable:
    """A solution with this many decimals that is exactly feasible, and nearly optimal."""
    if not 0 <= decimals <= MAX_DECIMALS:
        raise InputError(f"the number of decimals must be from 0 to {MAX_DECIMALS:,}")
    scale = 10**decimals
    if (status := solve_lp(on_grid := _with_margin(lp, Fraction(0), scale)).status) != "optimal":
        raise SolverError(f"there is no best table with {decimals} decimals: the LP is {status}")
    tables = [_dive(on_grid, scale)] if len(lp.bounds) <= 60 else []
    # Rounding moves each variable by half a unit at most, so the last margin always suffices if it fits.
    for share in (0, Fraction(1, 8), Fraction(1, 2)):
        if (solution := solve_lp(_with_margin(lp, Fraction(share) / scale, scale))).value is not None:
            tables.append({name: Fraction(round(x * scale), scale) for name, x in solution.primal.items()})
    feasible = [table for table in tables if table is not None and not violations(lp, table)]
    if not feasible:
        raise SolverError(f"no exactly feasible table with {decimals} decimals was found; try more")
    best = (max if lp.sense == "max" else min)(feasible, key=lambda table: activity(lp.objective, table))
    solution = solve_lp(_fixed(lp, best))
    assert solution.value is not None
    return RoundedTable(best, solution.value, solution)
