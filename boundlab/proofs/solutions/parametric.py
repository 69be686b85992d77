"""The exact optimum as a piecewise rational function of one continuous parameter.

A basis that is optimal at one point is solved over the field of rational functions. It stays optimal
until one of its slacks or reduced costs changes sign, which happens only at a root of a polynomial.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import sympy
from sympy import Expr, Symbol, oo
from sympy.polys.matrices import DomainMatrix

from ...check.numbers import Number
from ...errors import InputError
from ...markup import html_table
from ...model.family import Family
from ...model.instantiate import instantiate
from ...model.lp import LP
from ...model.numbers import exact
from ...model.symbolic import symbolic
from ...settings import Settings, with_settings
from ...solvers import solve_lp
from ...solvers.control import Control
from ...solvers.exact import least_violation_lp, optimal_vertex
from ..failure import NotProved

MAX_PIECES = 200
MAX_SIZE = 300


@dataclass(frozen=True)
class Piece:
    """The optimum strictly between two breakpoints; None where the LP is infeasible."""

    low: Expr
    high: Expr
    value: Expr | None


@dataclass(frozen=True)
class Basis:
    """A piece's solution in the parameter, and the ends of the piece at which it is no longer defined."""

    piece: Piece
    poles: set[Expr]
    primal: dict[str, Expr]
    #: Each row's dual, as in a certificate.
    rates: dict[str, Expr]
    #: The multiplier of each bound that binds, under the variable's name and <= or >=.
    pressing: dict[str, Expr]


@dataclass(frozen=True)
class Pieces:
    """`unsettled` are the breakpoints at which neither neighbouring formula is known to hold."""

    parameter: Symbol
    pieces: list[Piece]
    unsettled: list[Expr]
    #: The other parameters, defaults included.
    fixed: Settings = field(default_factory=dict, compare=False)

    @property
    def breakpoints(self) -> list[Expr]:
        return [piece.low for piece in self.pieces[1:]]

    def _repr_html_(self) -> str:
        rows = [(p.low, p.high, "infeasible" if p.value is None else p.value) for p in self.pieces]
        caption = with_settings(f"The optimum in {self.parameter}", self.fixed)
        return html_table(caption, ("from", "to", "value"), rows)


class _Function:
    """A rational function of the parameter that mixes with ints and Fractions, as `instantiate` needs."""

    def __init__(self, element: Any) -> None:
        self.element = element

    def _other(self, value: Any) -> Any:
        return value.element if isinstance(value, _Function) else self.element.field(symbolic(value))

    def __add__(self, other: Any) -> "_Function":
        return _Function(self.element + self._other(other))

    def __mul__(self, other: Any) -> "_Function":
        return _Function(self.element * self._other(other))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "_Function":
        return self * -1

    def __pow__(self, n: int) -> "_Function":
        if n < 0 and not self.element.numer.is_ground:
            raise NotProved("the LP divides by its parameter; multiply that row out")
        return _Function(self.element**n)

    def __eq__(self, other: object) -> bool:
        raise NotProved("the LP's shape depends on a comparison with its parameter")

    def __bool__(self) -> bool:
        return bool(self.element)


def _basis_functions(
    lp: LP, basic: list[bool], at_upper: list[bool], field: Any
) -> tuple[Any, list[Any], Any, tuple[dict[str, Expr], ...]]:
    """The basis's value, the functions that are >= 0 where it is optimal, its poles, and its solutions."""

    def lift(value: Any) -> Any:
        return value.element if isinstance(value, _Function) else field.from_sympy(symbolic(value))

    names, rows = list(lp.bounds), list(lp.rows.values())
    bounds = [*lp.bounds.values(), *((row.lower, row.upper) for row in rows)]
    n, m, sign = len(names), len(rows), -1 if lp.sense == "max" else 1
    matrix = [
        [lift(row.terms.get(x, 0)) for x in names] + [lift(-(i == k)) for k in range(m)]
        for i, row in enumerate(rows)
    ]
    cost = [sign * lift(lp.objective.get(x, 0)) for x in names] + [field.zero] * m
    z = [
        field.zero if b or pair[up] is None else lift(pair[up])
        for b, up, pair in zip(basic, at_upper, bounds)
    ]
    chosen = [j for j in range(n + m) if basic[j]]
    square = DomainMatrix([[row[j] for j in chosen] for row in matrix], (m, m), field)

    def solved(system: Any, right: list[Any]) -> list[Any]:
        reduced = system.hstack(DomainMatrix([[b] for b in right], (m, 1), field)).to_sparse().rref()[0]
        return [row[-1] for row in reduced.to_list()]

    for j, value in zip(
        chosen, solved(square, [-sum((a * x for a, x in zip(row, z)), field.zero) for row in matrix])
    ):
        z[j] = value
    y = solved(square.transpose(), [cost[j] for j in chosen])
    conditions, pressing = [], {}
    for j, (lower, upper) in enumerate(bounds):
        conditions += [side * (z[j] - lift(b)) for side, b in ((1, lower), (-1, upper)) if b is not None]
        reduced = cost[j] - sum((y[i] * matrix[i][j] for i in range(m) if matrix[i][j]), field.zero)
        fixed = lower is not None and upper is not None and lift(lower) == lift(upper)
        if not fixed:
            conditions += (
                [-reduced] if at_upper[j] else [reduced] if lower is not None else [reduced, -reduced]
            )
        for relation, side in (("<=", -1), (">=", 1)) if j < n and reduced else ():
            if fixed or at_upper[j] == (side < 0):
                own = field.to_sympy(side * reduced)
                pressing[names[j] + relation] = sympy.Max(own, 0) if fixed else own
    value = sign * sum((c * x for c, x in zip(cost, z)), field.zero) + lift(lp.constant)
    poles = {entry.denom for entry in (*z, *y)}
    primal = {name: field.to_sympy(x) for name, x in zip(names, z)}
    rates = {name: field.to_sympy(sign * rate) for name, rate in zip(lp.rows, y)}
    return value, conditions, poles, (primal, rates, pressing)


class _Explorer:
    def __init__(self, family: Family, name: str, fixed: Mapping[str, Number], control: Control) -> None:
        self.family, self.name, self.fixed, self.control = family, name, dict(fixed), control
        self.symbol = family.parameters[name].symbol
        self.field = sympy.QQ.frac_field(self.symbol)
        try:
            self.lp = instantiate(family, self.fixed | {name: _Function(self.field.from_sympy(self.symbol))})
        except (TypeError, AttributeError, InputError) as error:
            raise NotProved(f"the LP's numbers are not polynomials in {name}: {error}") from None
        if len(self.lp.rows) + len(self.lp.bounds) > MAX_SIZE:
            raise NotProved(f"the LP has more than {MAX_SIZE} rows and variables")

    def around(self, point: Expr, low: Expr, high: Expr) -> Basis | None:
        """The piece around a rational point, cut to (low, high). None if the point is a breakpoint."""
        concrete, general = instantiate(self.family, self.fixed | {self.name: exact(point)}), self.lp
        solution = solve_lp(concrete)
        if solution.status == "unbounded" or (solution.status == "infeasible" and not solution.dual):
            raise NotProved(f"the LP is {solution.status} at {self.name} = {point}")
        if infeasible := solution.value is None:
            concrete, general = least_violation_lp(concrete), least_violation_lp(general)
        vertex = optimal_vertex(concrete, self.control, known_to_exist=True)
        assert vertex is not None
        basis = vertex.basis
        value, conditions, poles, solutions = _basis_functions(
            general, basis.basic.tolist(), basis.at_upper.tolist(), self.field
        )
        strict = poles | ({value.numer} if infeasible else set())
        weak = {factor for c in conditions if c for factor, times in c.numer.factor_list()[1] if times % 2}
        limits: list[Expr] = []
        ends = set()
        for polynomial in strict | weak:
            roots = [] if polynomial.is_ground else sympy.Poly(polynomial.as_expr(), self.symbol).real_roots()
            limits += roots
            ends |= set(roots) if polynomial in strict else set()
        at = sympy.QQ(int(point.p), int(point.q))
        if point in limits or any(c and c.numer(at) * c.denom(at) <= 0 for c in conditions):
            return None
        if not infeasible and Fraction(str(value.numer(at) / value.denom(at))) != solution.value:
            raise NotProved(f"the formula and the certificate differ at {self.name} = {point}")
        low = max([low, *(root for root in limits if root < point)])
        high = min([high, *(root for root in limits if root > point)])
        piece = Piece(low, high, None if infeasible else self.field.to_sympy(value))
        return Basis(piece, {low, high} & ends, *solutions)


def _rational_between(low: Expr, high: Expr, share: Expr) -> Expr:
    if low == -oo or high == oo:
        return (
            share
            if (low, high) == (-oo, oo)
            else sympy.floor(high) - share
            if low == -oo
            else sympy.ceiling(low) + share
        )
    for digits in (3, 10, 30, 100, 300):
        point = (
            sympy.floor((low + share * (high - low)).evalf(digits + 20) * 10**digits)
            / sympy.Integer(10) ** digits
        )
        if low < point < high:
            return point
    raise NotProved("two breakpoints are too close to separate")


def optimal_bases(
    family: Family, name: str, fixed: Mapping[str, Number], low: Any, high: Any, control: Control
) -> list[Basis]:
    """In order, for low <= parameter <= high, where None is no limit."""
    explorer = _Explorer(family, name, fixed, control)
    gaps = [(-oo if low is None else symbolic(low), oo if high is None else symbolic(high))]
    if not gaps[0][0] < gaps[0][1]:
        raise InputError(f"the range of {name} must have its lower end first")
    found: list[Basis] = []
    while gaps:
        start, stop = gaps.pop()
        points = (_rational_between(start, stop, sympy.Rational(k, 23)) for k in (11, 7, 17, 3, 20))
        basis = next(filter(None, (explorer.around(point, start, stop) for point in points)), None)
        if basis is None or len(found) >= MAX_PIECES:
            raise NotProved(f"no piece was found between {start} and {stop}, or there are over {MAX_PIECES}")
        found.append(basis)
        gaps += [(a, b) for a, b in ((start, basis.piece.low), (basis.piece.high, stop)) if a != b]
    return sorted(found, key=lambda basis: basis.piece.low)


def merged_pieces(symbol: Symbol, bases: list[Basis]) -> Pieces:
    ends = {
        basis.piece: [end for end in (basis.piece.low, basis.piece.high) if end.is_finite] for basis in bases
    }
    settled = {end for basis in bases for end in ends[basis.piece] if end not in basis.poles}
    merged: list[Piece] = []
    for piece in ends:
        if merged and piece.value == merged[-1].value and piece.low in settled:
            merged[-1] = Piece(merged[-1].low, piece.high, piece.value)
        else:
            merged.append(piece)
    unsettled = dict.fromkeys(end for own in ends.values() for end in own if end not in settled)
    return Pieces(symbol, merged, list(unsettled))


def piecewise_optimum(family: Family, name: str, fixed: Mapping[str, Number], low: Any, high: Any) -> Pieces:
    """The optimum for low <= parameter <= high, where None is no limit."""
    return merged_pieces(
        family.parameters[name].symbol, optimal_bases(family, name, fixed, low, high, Control())
    )
