"""A floating primal or dual as a point to repair: each is a nearly feasible point of some plain LP."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..check.enclosure import Radii, widened
from ..check.numbers import Number
from ..model.linear import Constraint
from ..model.lp import LP
from .control import Control
from .floats import FloatLP
from .projection import Point
from .repair import Repair
from .system import Array

Values = Mapping[str, float]

_ROOM = 1000


class Proposals(NamedTuple):
    """Exact vectors by the LP's own names: those that cost little, and those that need an LP solved."""

    cheap: Iterator[Point]
    dear: Iterator[Point]


def with_room(lp: LP, radii: Radii, part: str, sizes: Mapping[str, Number]) -> LP:
    """An LP whose optimal "primal" or "dual" stays feasible within the radii, if it has about these sizes."""
    roomy = lp.copy()
    if part == "primal":
        sizes = dict(sizes)
        for name, terms in lp.sums.items():
            sizes[name] = sum(max(a, -a) * sizes[x] for x, a in terms.items())
        margins = dict(radii.sides)
        for name, own in radii.terms.items():
            margins[name] = margins.get(name, 0) + _ROOM * sum(r * sizes[x] for x, r in own.items())
        sides = {name: (lp.compact_rows[name].lower, lp.compact_rows[name].upper) for name in margins}
        for name, pair in widened(sides, margins, margins, -1).items():
            roomy.compact_rows[name] = Constraint(lp.compact_rows[name].terms, *pair)
        roomy.bounds = widened(lp.bounds, radii.lower, radii.upper, -1)
        return roomy
    errors = dict(radii.objective)
    for name, own in radii.terms.items():
        for x, radius in own.items():
            errors[x] = errors.get(x, 0) + _ROOM * radius * sizes[name]
    for name, terms in reversed(lp.sums.items()):
        for x, a in terms.items():
            errors[x] = errors.get(x, 0) + max(a, -a) * errors.get(name, 0)
    for x, (low, high) in lp.bounds.items():
        slope = ((low is not None) - (high is not None)) * (1 if lp.sense == "max" else -1)
        roomy.objective[x] = lp.objective.get(x, 0) + slope * errors.get(x, 0)
    return roomy


def _proposals(repair: Repair, read: Callable[[Point], Point]) -> Proposals:
    return Proposals(map(read, repair.cheap()), map(read, repair.corrected()))


def primal_proposals(lp: LP, floats: FloatLP, primal: Values, radii: Radii, control: Control) -> Proposals:
    """`floats` is the LP with its sums as variables."""
    inner = floats.lp.copy()
    inner.bounds = widened(inner.bounds, radii.lower, radii.upper, -1)
    given = np.array([primal.get(name, 0.0) for name in inner.bounds], dtype=float)
    x = dict(zip(inner.bounds, np.clip(given, *floats.columns).tolist()))
    for name, terms in lp.sums.items():
        x[name] = sum(a * x[part] for part, a in terms.items())
    return _proposals(Repair(inner, floats, np.array(list(x.values()), dtype=float), control), dict)


def dual_proposals(lp: LP, floats: FloatLP, dual: Values, control: Control) -> Proposals:
    """Solvers differ in the sign of their duals, so both signs are tried."""
    given = np.array([dual.get(name, 0.0) for name in lp.compact_rows], dtype=float)
    y = min((_completed(lp, floats, own) for own in (given, -given)), key=lambda own: _defect(floats, own))
    multipliers, owners = _multiplier_lp(floats.lp)
    rounded, by_row = FloatLP(multipliers), dict(zip(floats.lp.rows, y.tolist()))
    start = np.zeros(len(multipliers.bounds))
    start[: len(owners)] = [by_row[row] * sign for row, sign in owners]
    start = np.clip(start, *rounded.columns)
    boxed = np.array([None not in pair for pair in floats.lp.bounds.values()], dtype=bool)
    start[len(owners) :] = (rounded.rows[0] - rounded.matrix() @ start)[boxed]

    def by_rows(point: Point) -> Point:
        found: Point = {}
        for (row, sign), value in zip(owners, point.values()):
            if value:
                found[row] = found.get(row, 0) + sign * value
        return found

    return _proposals(Repair(multipliers, rounded, start, control), by_rows)


def _completed(lp: LP, floats: FloatLP, y: Array) -> Array:
    """The duals without those of an impossible sign, and then those of the equations that define the sums."""
    y = np.concatenate([y, np.zeros(len(lp.sums))])
    y[np.isinf(np.where(floats.sign * y > 0, *floats.rows))] = 0
    load = dict(zip(floats.lp.bounds, (y @ floats.matrix()).tolist()))
    for name, terms in reversed(lp.sums.items()):
        for part, a in terms.items():
            load[part] += a * load[name]
    y[len(lp.compact_rows) :] = [load[name] for name in lp.sums]
    return y


def _defect(floats: FloatLP, y: Array) -> float:
    """How bad a bound the duals give, if a missing bound on a variable is taken to be a very large one."""
    prices = np.concatenate([floats.sign * y, floats.cost - floats.sign * y @ floats.matrix()])
    bounds = np.where(prices > 0, *(np.concatenate(pair) for pair in zip(floats.rows, floats.columns)))
    missing = np.isinf(bounds)
    far = 1e3 * abs(bounds[~missing]).max(initial=1)
    return float(far * abs(prices[missing]).sum() - prices[~missing] @ bounds[~missing])


def _multiplier_lp(lp: LP) -> tuple[LP, list[tuple[str, int]]]:
    """The dual as a minimisation, with the row and the sign that each of its first variables stands for.

    A variable's bound takes up what is left of its cost. One with two bounds has a multiplier for the second.
    """
    sign, dual, owners = 1 if lp.sense == "max" else -1, LP(), list[tuple[str, int]]()
    dual.sense = "min"
    shifts = {x: shift for x, (low, high) in lp.bounds.items() if (shift := high if low is None else low)}
    columns: dict[str, dict[str, Any]] = {name: {} for name in lp.bounds}
    for name, row in lp.rows.items():
        equation = row.lower == row.upper
        offset = sum(a * shifts[x] for x, a in row.terms.items() if x in shifts) if shifts else 0
        for direction, side in ((1, row.upper), (-1, None if equation else row.lower)):
            if side is not None:
                own = str(len(owners))
                owners.append((name, sign * direction))
                dual.bounds[own] = None if equation else 0, None
                dual.objective[own] = direction * (side - offset) if offset or direction < 0 else side
                for x, a in row.terms.items():
                    columns[x][own] = a if direction > 0 else -a
    for x, (low, high) in lp.bounds.items():
        cost = sign * lp.objective.get(x, 0)
        if low is not None and high is not None:
            dual.bounds[f"upper {x}"], dual.objective[f"upper {x}"] = (0, None), high - low
            columns[x][f"upper {x}"] = 1
        only_upper = low is None and high is not None
        dual.rows[x] = Constraint(columns[x], None if only_upper else cost, cost if low is None else None)
    return dual, owners
