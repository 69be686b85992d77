"""Find closed forms of an optimal solution from solved instances. The verifier judges what is found."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import sympy
from sympy import Expr

from ..model.family import Family
from ..model.instantiate import indexed_name, instantiate
from ..model.linear import Constraint
from ..model.lp import LP
from ..model.terms import Variables
from ..solvers import solve_lp
from .display import quotient_expression
from .feasibility import ClosedForm, Domain, Point
from .fitting import coefficients_in, fit_quotient, fit_recurrence, recurrence_basis
from .infinite import is_infinite
from .normal import Form, Quotient
from .surds import NotProved

#: So many indices at each end of a range may be exceptions.
ENDS = 3
_SAMPLES = 24
_SHORTEST = 22
_HORIZON = 320

Table = dict[int, list[Fraction]]  # for each t, a block's values in index order


def settings_at(domain: Domain, t: int) -> dict[str, Any]:
    values = {name: form.at({}) for name, form in domain.at(t).values.items()}
    return {name: v.numerator if v.denominator == 1 else v for name, v in values.items()}  # type: ignore[union-attr]


def indices_of(block: Variables, domain: Domain, t: int, horizon: int = 0) -> list[tuple[int, ...]]:
    if not block.loops:
        return [()]
    first, last = domain.at(t).limits(block.loops[0])
    return [(k,) for k in range(first.affine()[0], (horizon if last is None else last.affine()[0]) + 1)]


def _optimal_point(lp: LP, weights: dict[str, int]) -> dict[str, Fraction]:
    """With weights: the optimal point that maximises them, so that ties break alike at every size."""
    solution = solve_lp(lp)
    if solution.value is None:
        raise NotProved(f"{lp.name} is {solution.status} at a large parameter")
    if not weights:
        return solution.primal
    face = lp.copy()
    face.rows["(optimal)"] = Constraint(lp.objective, *[solution.value - lp.constant] * 2)
    face.sense, face.objective = "max", dict(weights)
    refined = solve_lp(face)
    return refined.primal if refined.status == "optimal" else solution.primal


class Discovery:
    def __init__(self, domain: Domain) -> None:
        self._domain = domain
        self._denominators = [Form.of(1)]
        self._symbols = {"t": domain.parameter / domain.step} if domain.parameter else {}

    def points(self, family: Family) -> Iterator[Point]:
        """Candidates for an optimal point, one for each way of breaking ties."""
        for tilt in (0, 1, -1):
            tables = self._tables(family, tilt)
            point = {name: self._fit(family.unknowns[name], table) for name, table in tables.items()}
            if all(point.values()):
                yield {name: form for name, form in point.items() if form}

    def _tables(self, family: Family, tilt: int) -> dict[str, Table]:
        domain, blocks, start = self._domain, family.unknowns.values(), max(self._domain.least, _SHORTEST)
        if domain.parameter is None:
            return self._limits(family)
        tables: dict[str, Table] = {block.name: {} for block in blocks}
        for t in range(start, start + _SAMPLES):
            names = {b.name: [indexed_name(b.name, k) for k in indices_of(b, domain, t)] for b in blocks}
            weights = {
                name: tilt * (place + 1) * (3 * t + k) ** (place % 2 + 1)
                for place, own in enumerate(names.values() if tilt else ())
                for k, name in enumerate(own)
            }
            values = _optimal_point(instantiate(family, settings_at(domain, t)), weights)
            for name, own in names.items():
                tables[name][t] = [values[each] for each in own]
        return tables

    def _limits(self, family: Family) -> dict[str, Table]:
        """The start of an infinite LP's solution: the simple fractions that a long truncation is near."""
        lp = instantiate(family, settings_at(self._domain, 0), _HORIZON if is_infinite(family) else None)
        values, tables = _optimal_point(lp, {}), {}
        for block in family.unknowns.values():
            indices = indices_of(block, self._domain, 0, _HORIZON)[: _SHORTEST - ENDS]
            tables[block.name] = {0: [_simple_near(values[indexed_name(block.name, k)]) for k in indices]}
        return tables

    def _fit(self, block: Variables, table: Table) -> ClosedForm | None:
        for denominator in self._candidates(table):
            scaled = {t: [x * denominator.at({"t": t}) for x in row] for t, row in table.items()}
            if found := self._fit_over(block, scaled, denominator):
                return found
        return None

    def _candidates(self, table: Table) -> Iterator[Form]:
        yield from self._denominators[::-1]
        for end in (0, -1) if len(table) > 1 and all(table.values()) else ():
            if (
                guess := fit_quotient({t: row[end] for t, row in table.items()}, "t")
            ) and guess.bottom.variables():
                # A denominator comes scaled by its leading term; its conjugates' product would be rational.
                for bottom in _rational_multiples(guess.bottom):
                    self._denominators.append(bottom)
                    yield bottom

    def _in_t(self, values: list[Any], start: int) -> Form | None:
        return Form.of(values[0]) if len(values) == 1 else fit_recurrence(values, start, "t")

    def _fit_over(
        self, block: Variables, table: dict[int, list[Any]], denominator: Form
    ) -> ClosedForm | None:
        start, rows = min(table), list(table.values())
        symbols = self._symbols | ({"i": block.loops[0][0]} if block.loops else {})

        def shown(form: Form) -> Expr:
            return quotient_expression(Quotient(form, denominator), symbols)

        if not block.loops:
            form = self._in_t([row[0] for row in rows], start)
            return None if form is None else ClosedForm(shown(form))
        _, first, last = block.loops[0]
        if min(map(len, rows)) <= 4 * ENDS:
            general: Form | None = Form()
            places = [(first + k, k) for k in range(len(rows[0]))] if len(set(map(len, rows))) == 1 else None
        else:
            general = self._general(block, table, ENDS if last != sympy.oo else 0)
            places = [(first + k, k) for k in range(ENDS)]
            places += [(last - k, -1 - k) for k in range(ENDS if last != sympy.oo else 0)]
        if general is None or places is None:
            return None
        exceptions = []
        for position, k in places:
            if (form := self._in_t([row[k] for row in rows], start)) is None:
                return None
            if form - general.substituted("i", self._domain.at(Form.basic("t")).index(position)):
                exceptions.append((position, shown(form)))
        return ClosedForm(shown(general), tuple(exceptions))

    def _general(self, block: Variables, table: dict[int, list[Any]], tail: int) -> Form | None:
        middles = {t: row[ENDS : len(row) - tail] for t, row in table.items()}
        bases = [recurrence_basis(middle) for middle in list(middles.values())[-2:]]
        if None in bases:
            return None
        basis = list(dict.fromkeys(pair for found in bases for pair in found or ()))
        combinations = []
        for t, middle in middles.items():
            offset = indices_of(block, self._domain, t, _HORIZON)[ENDS][0]
            if (found := coefficients_in(basis, middle, offset)) is None:
                return None
            combinations.append(found)
        general = Form()
        for (power, base), values in zip(basis, zip(*combinations)):
            if (coefficient := self._in_t(list(values), min(table))) is None:
                return None
            general += coefficient * Form.basic("i", power, base)
        return general


def _rational_multiples(form: Form) -> Iterator[Form]:
    """The form over one of its own terms, if that makes its values rational."""
    for key, a in form.terms.items():
        multiple = form * Form.basic("t", 0, Fraction(1) / (key[0][2] if key else 1)) * (Fraction(1) / a)
        if all(isinstance(multiple.at({"t": t}), Fraction) for t in range(4)):
            yield multiple
            return


def _simple_near(value: Fraction) -> Fraction:
    """The first continued-fraction convergent that is far closer than its size explains."""
    for bits in range(8, 400, 8):
        guess = value.limit_denominator(1 << bits)
        if abs(guess - value) * guess.denominator**2 * 2**30 < min(abs(value), Fraction(1)) or guess == value:
            return guess
    return value
