"""Find a basis with HiGHS, and improve it by iterative refinement (Gleixner, Steffy and Wolter).

The solution is kept in fixed point. Each round magnifies what is still violated, has HiGHS correct
it from the same basis, and adds the correction. No basis is factorised exactly here.
"""

import math
from typing import Any

import highspy
import numpy as np

from .control import Control
from .methods import fastest
from .session import CHOOSE_METHOD, Model, Session, Status
from .system import Array, System, bit_lengths, integers
from .vertex import Basis, Vertex

_FAR = 1 << 40  # magnified bounds beyond this are dropped
_DEAR = 1 << 30  # magnified costs beyond this are capped
_SPARE_BITS = 192
_STATUSES = [getattr(highspy.HighsBasisStatus, name) for name in ("kLower", "kBasic", "kUpper", "kZero")]


def _exponents(system: System) -> tuple[Array, Array]:
    """Powers of two for the equations and for z that bring the entries into the range HiGHS keeps."""
    n, structural = system.n, system.entry_columns < system.n
    own_slack = bit_lengths(system.entries[system.entry_columns == system.entry_rows + n]) - 1
    rows = bit_lengths(integers(system.row_scales)) - 1 + own_slack
    columns = np.zeros(n, dtype=np.int64)
    i, j = system.entry_rows[structural], system.entry_columns[structural]
    sizes = bit_lengths(system.entries[structural])
    if len(sizes) and np.abs(sizes - rows[i]).max() > 24:
        # The largest entry of each row, then of each column, becomes 1. Geometric means do far worse
        # on rows whose entries span many powers of ten; what HiGHS then drops, refinement restores.
        rows += _largest(sizes - rows[i], i, system.m) - 1
        columns -= _largest(sizes - rows[i], j, n) - 1
    return rows, np.concatenate([columns, rows - own_slack])


def _largest(sizes: Array, groups: Array, count: int) -> Array:
    largest = np.full(count, absent := -(1 << 40))
    np.maximum.at(largest, groups, sizes)
    return np.where(largest == absent, 1, largest)


def _floats(values: Array, units: Array, zoom: int, limit: int) -> Array:
    """values / units * 2^zoom, capped at the limit."""
    result = np.zeros(len(values))
    live = np.flatnonzero(values.astype(bool))
    values, units = values[live], units[live]
    near = bit_lengths(values) - bit_lengths(units) + zoom <= limit.bit_length()
    result[live[~near]] = np.where(values[~near] > 0, limit, -limit)
    values, units = values[near], units[near]
    result[live[near]] = (values << zoom) / units if zoom >= 0 else values / (units << -zoom)
    return np.clip(result, -limit, limit)


def _fixed(floats: Array, units: Array, zoom: int) -> Array:
    """floats * units / 2^zoom, to the nearest integer or so."""
    result = np.zeros(len(floats), dtype=object)
    live = np.flatnonzero(np.isfinite(floats) & (floats != 0))
    mantissas, powers = np.frexp(floats[live])
    shifts = powers.astype(np.int64) - 53 - zoom
    product = (mantissas * 2.0**53).astype(np.int64).astype(object) * units[live]
    result[live] = (product << np.maximum(shifts, 0).astype(object)) >> np.maximum(-shifts, 0).astype(object)
    return result


def _depth(values: Array, units: Array) -> float:
    """About -log2 of the largest |value / unit|."""
    live = values.astype(bool)
    return int((bit_lengths(units[live]) - bit_lengths(values[live])).min()) if live.any() else math.inf


def _cost_zoom(cost: Array, units: Array) -> int:
    """The power of two that brings costs of unusual size into the range that suits HiGHS."""
    live = cost.astype(bool)
    depths = np.sort(bit_lengths(units[live]) - bit_lengths(cost[live])).tolist()
    if not depths or abs(depths[0]) <= 20:
        return 0
    if depths[0] > 0:
        return int(depths[0])
    # A few huge penalties must not push the ordinary costs below the tolerance.
    return int(min(0, depths[len(depths) // 2], depths[0] + _DEAR.bit_length() - 2))


class Refiner:
    def __init__(self, system: System, control: Control) -> None:
        self._system, self._control = system, control
        self._row_powers, self._powers = _exponents(system)
        self._margin = int(np.abs(np.concatenate([self._row_powers, self._powers, [0]])).max())
        self._set_precision(0)
        shifts = self._powers[system.entry_columns] - self._row_powers[system.entry_rows]
        up, down = np.maximum(shifts, 0).astype(object), np.maximum(-shifts, 0).astype(object)
        self._matrix = _floats(system.entries << up, 1 << down, 0, _FAR)
        self._options = {"small_matrix_value": 1e-12, "simplex_iteration_limit": 20 * system.size + 1000}
        self._session: Session
        self._loaded = False
        self._latest: tuple[Basis, Any] | None = None
        self._rounds = 0

    def _set_precision(self, bits: int) -> None:
        """Choose the fixed point; each unit is the integer that HiGHS sees as 1 before magnification."""
        system, self._bits = self._system, bits + self._margin
        rows, columns = self._row_powers.astype(object), self._powers.astype(object)
        self._z_units = system.bound_scale << (self._bits + columns)
        self._row_units = system.bound_scale << (self._bits + rows)
        self._cost_units = system.cost_scale << (self._bits - columns)
        self._y_units = system.cost_scale << (self._bits - rows)
        self._lower, self._upper = system.lower << self._bits, system.upper << self._bits

    def _gaps(self, z: Array, zoom: int) -> tuple[Array, Array]:
        """The bounds on a correction to z, magnified."""
        system, gaps = self._system, []
        for has, bounds, sign in ((system.has_lower, self._lower, -1), (system.has_upper, self._upper, 1)):
            gap = np.full(system.size, sign * np.inf)
            gap[has] = _floats(bounds[has] - z[has], self._z_units[has], zoom, _FAR)
            gap[sign * gap >= _FAR] = sign * np.inf
            gaps.append(gap)
        return gaps[0], gaps[1]

    def first_basis(self) -> Basis | None:
        """An optimal basis in doubles, or None if HiGHS sees no optimum."""
        system, n = self._system, self._system.n
        self._control.report("solving in doubles")
        cost = system.cost << self._bits
        costs = _floats(cost, self._cost_units, _cost_zoom(cost, self._cost_units), _DEAR)
        lower, upper = self._gaps(np.zeros(system.size, dtype=object), 0)
        if system.differenced:
            self._loaded, model = True, self._with_slacks(costs, (lower, upper), np.zeros(system.m))
        else:
            # Without explicit slacks HiGHS presolves far better.
            keep = system.entry_columns < n
            model = (
                costs[:n], (lower[:n], upper[:n]), (lower[n:], upper[n:]),
                system.starts - np.arange(system.m + 1), system.entry_columns[keep], self._matrix[keep],
            )  # fmt: skip
        self._session, status = fastest(model, self._control, **self._options)
        if status == Status.kMemoryLimit:
            raise MemoryError  # the exact pivots that would follow need more, and hours
        return self._basis() if status == Status.kOptimal else None

    def _with_slacks(self, costs: Array, bounds: tuple[Array, Array], right: Array) -> Model:
        return costs, bounds, (right, right), self._system.starts, self._system.entry_columns, self._matrix

    def _basis(self) -> Basis | None:
        system, highs = self._system, self._session.highs
        if not (found := highs.getBasis()).valid:
            return None
        basic, at_upper = np.zeros((2, system.size), dtype=bool)
        boxed = (system.has_lower & system.has_upper & ~system.fixed).any()
        if self._rounds and system.m and not boxed:
            # Far faster than the statuses, but it can crash unless the simplex method has run.
            # It numbers row i as -1 - i.
            members = np.asarray(highs.getBasicVariables()[1])
            basic[np.where(members < 0, system.n - 1 - members, members)] = True
        else:
            columns, rows = (np.fromiter(map(int, s), np.int64) for s in (found.col_status, found.row_status))
            codes = columns if self._loaded else np.concatenate([columns, rows])
            basic, at_upper = codes == 1, codes == 2
            basic[system.n :] |= rows == 1
        basis = Basis.of(system, basic, at_upper)
        self._latest = (basis, found) if self._loaded else None
        return basis

    def _start_from(self, basis: Basis) -> None:
        if self._latest and self._latest[0] is basis:
            self._session.highs.setBasis(self._latest[1])
            return
        system, start = self._system, highspy.HighsBasis()
        codes = np.select([basis.basic, basis.at_upper, system.has_lower], [1, 2, 0], 3)
        start.col_status = [_STATUSES[code] for code in codes.tolist()]
        start.row_status = [_STATUSES[0]] * system.m
        start.valid = True
        self._session.highs.setBasis(start)

    def improve(self, vertex: Vertex) -> Basis | None:
        """Refine until the basis stops changing. None if HiGHS cannot change it at all."""
        system, basis = self._system, vertex.basis
        reduced, dual_denominator = vertex.dual
        finest = max(vertex.denominator, dual_denominator) * system.bound_scale * system.cost_scale
        depth = finest.bit_length() + _SPARE_BITS
        self._set_precision(depth + 64)
        z = (vertex.primal << self._bits) // vertex.denominator
        d = (reduced << self._bits) // dual_denominator
        # HiGHS chooses the primal method for a feasible basis. The dual method would give up
        # feasibility to mend a few reduced costs, and on a degenerate LP take long to regain it.
        self._session.set(solver="simplex", simplex_strategy=CHOOSE_METHOD)
        zooms, quiet, moved = (0, 0), 0, False
        while quiet < 2:
            z = np.where(basis.basic, z, basis.resting_values(system) << self._bits)
            residual = -system.times(z)
            wanted = self._depths(basis, z, d, residual)
            # A side that is already right has no scale of its own, and only creeps deeper.
            zooms = tuple(int(w) if w < depth else min(old + 30, depth) for w, old in zip(wanted, zooms))  # type: ignore[assignment]
            self._rounds += 1
            self._control.report(f"refinement round {self._rounds}, at 2^{-min(zooms)}")
            for primal_zoom, dual_zoom in (zooms, (min(zooms[0], 0), zooms[1]), (zooms[0], min(zooms[1], 0))):
                if corrected := self._correct(basis, z, d, residual, primal_zoom, dual_zoom):
                    break
            else:
                break
            same = (corrected.basic == basis.basic).all() and (corrected.at_upper == basis.at_upper).all()
            basis, quiet, moved = corrected, quiet + 1 if same else 0, moved or not same
            solution = self._session.highs.getSolution()
            z = z + _fixed(np.array(solution.col_value), self._z_units, primal_zoom)
            d = d - system.transposed_times(_fixed(np.array(solution.row_dual), self._y_units, dual_zoom))
            if self._rounds > 50 + depth // 4:
                break
        return basis if moved else None

    def _depths(self, basis: Basis, z: Array, d: Array, residual: Array) -> tuple[float, float]:
        system = self._system
        low = system.has_lower & basis.basic & (z < self._lower)
        high = system.has_upper & basis.basic & (z > self._upper)
        wrong = basis.basic | basis.improving(system, d)
        primal = min(
            _depth(self._lower[low] - z[low], self._z_units[low]),
            _depth(self._upper[high] - z[high], self._z_units[high]),
            _depth(residual, self._row_units),
        )
        return primal, _depth(d[wrong], self._cost_units[wrong])

    def _correct(
        self, basis: Basis, z: Array, d: Array, residual: Array, primal_zoom: int, dual_zoom: int
    ) -> Basis | None:
        costs = _floats(d, self._cost_units, dual_zoom, _DEAR)
        right = _floats(residual, self._row_units, primal_zoom, _FAR)
        self._loaded = True
        if not self._session.load(*self._with_slacks(costs, self._gaps(z, primal_zoom), right)):
            return None
        self._start_from(basis)
        return self._basis() if self._session.run() == Status.kOptimal else None
