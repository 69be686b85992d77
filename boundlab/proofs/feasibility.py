"""Prove that closed forms satisfy every row and bound of a family, for every value of its parameter."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import sympy
from sympy import Expr, Symbol

from ..model.family import Family
from ..model.terms import Loop, Row, Term, Variables
from .cases import ONE, ZERO, Case, Split
from .normal import Form, Quotient
from .signs import Argument, argue_sign
from .surds import NotProved

_MAX_CASES = 600
_MAX_STRIDE = 12


@dataclass(frozen=True)
class ClosedForm:
    """A variable's value: the first exception whose position is its index, and otherwise `general`."""

    general: Expr
    exceptions: tuple[tuple[Expr, Expr], ...] = ()


Point = Mapping[str, ClosedForm]


@dataclass(frozen=True)
class Domain:
    """The parameter is `step * t` for all integers t >= `least`. Other parameters are fixed in `base`."""

    base: Case
    parameter: Symbol | None = None
    step: int = 1
    least: int = 0

    def at(self, t: Form | int) -> Case:
        return (
            self.base if self.parameter is None else self.base.where(self.parameter, Form.of(t) * self.step)
        )

    def covering(self, loops: tuple[Loop, ...]) -> Iterator[tuple[Case, Form]]:
        """Cases that cover the domain and the loop, each with a form that is negative outside them."""
        a, b = Form.basic("a"), Form.basic("b")
        whole = self.at(a + self.least)
        if not loops:
            yield whole, Form()
            return
        (loop,) = loops
        first, last = self.at(Form.basic("t")).limits(loop)
        length, slopes = (0, {}) if last is None else (last - first).affine()
        if last is None:
            yield whole.where(loop[0], whole.limits(loop)[0] + b), Form()
        elif not slopes:
            yield from ((whole.where(loop[0], whole.limits(loop)[0] + k), Form()) for k in range(length + 1))
        elif 0 < (stride := slopes["t"]) <= _MAX_STRIDE:
            # The index is a strides and a rest from the start of its range, and b whole strides from its end.
            for rest in range(stride):
                case = self.at(t := a + b - (length - rest) // stride)
                yield case.where(loop[0], case.limits(loop)[0] + a * stride + rest), t - self.least
        else:
            raise NotProved("its range shrinks as the parameter grows, or grows too fast")


@dataclass
class Obligation:
    """One thing shown for all cases: in each, the quantity and the argument for its sign, unless it is 0."""

    title: str
    symbols: list[Symbol]
    cases: list[tuple[Case, Quotient, Argument | None]] = field(default_factory=list)


class Verifier:
    def __init__(self, domain: Domain, wider: Domain) -> None:
        """Whatever is shown on the `wider` domain holds on the domain too, and mostly takes fewer cases."""
        self._domains = wider, domain
        self.obligations: list[Obligation] = []
        #: Each denominator that was met, up to sign, with the argument that it is positive.
        self.denominators: dict[frozenset[object], tuple[int, Argument]] = {}

    def show(
        self, title: str, loops: tuple[Loop, ...], quantity: Callable[[Case], Quotient], zero: bool
    ) -> None:
        """Show that the quantity is 0, or nonnegative, throughout the domain and the loops."""
        try:
            self._show_on(self._domains[0], title, loops, quantity, zero)
        except NotProved:
            self._show_on(self._domains[1], title, loops, quantity, zero)

    def _show_on(
        self,
        domain: Domain,
        title: str,
        loops: tuple[Loop, ...],
        quantity: Callable[[Case], Quotient],
        zero: bool,
    ) -> None:
        named = [domain.parameter] if domain.parameter else []
        obligation = Obligation(title, [*(loop[0] for loop in loops), *named])
        try:
            pending = [case.where(_INSIDE, inside) for case, inside in domain.covering(loops)][::-1]
            for _ in range(_MAX_CASES):
                if not pending:
                    self.obligations.append(obligation)
                    return
                case = pending.pop()
                try:
                    if case.holds(case.values[_INSIDE.name]):
                        value = quantity(case)
                        obligation.cases.append((case, value, self._argument(value, zero)))
                except Split as split:
                    pending += reversed(case.divided(split.variable))
            raise NotProved("it has too many cases")
        except NotProved as reason:
            raise NotProved(f"{title}: {reason}") from None

    def _argument(self, value: Quotient, zero: bool) -> Argument | None:
        sign = self._sign_of_denominator(value.bottom) if value.bottom.variables() else 1
        if not value.top:
            return None
        if zero:
            raise NotProved("the two sides differ")
        if (argument := argue_sign(value.top * sign)) is None:
            raise NotProved("it fails, or no argument for its sign was found")
        return argument

    def _sign_of_denominator(self, bottom: Form) -> int:
        if (key := frozenset(bottom.terms.items())) not in self.denominators:
            sign = 1 if bottom.at(dict.fromkeys(bottom.variables(), 0)) > 0 else -1
            if (argument := argue_sign(bottom * sign, strict=True)) is None:
                raise NotProved("a denominator may vanish or change its sign")
            self.denominators[key] = sign, argument
        return self.denominators[key][0]

    def feasible(self, family: Family, point: Point, side: str) -> None:
        for block in family.unknowns.values():
            itself = (Term(sympy.S.One, block.name, tuple(loop[0] for loop in block.loops)),)
            for word, relation, bound in (("lower", ">=", block.lower), ("upper", "<=", block.upper)):
                if bound is not None:
                    row = Row(block.name, itself, relation, (Term(bound),), block.loops)
                    self._row(f"{side} {word} bound on {block.name}", family, point, row)
        for row in family.rows.values():
            self._row(f"{side} row {row.name}", family, point, row)

    def _row(self, title: str, family: Family, point: Point, row: Row) -> None:
        terms = tuple(-term for term in row.terms) if row.relation == "<=" else row.terms
        self.show(title, row.loops, lambda case: evaluate(terms, family, point, case), row.relation == "==")


_INSIDE = Symbol("(inside)")


def evaluate(terms: tuple[Term, ...], family: Family, point: Point, case: Case) -> Quotient:
    """The sum of the terms at the point. Adding like denominators first keeps the result small."""
    groups: dict[frozenset[object], Quotient] = {}
    for term in terms:
        value = _Evaluation(family, point, case).term(term, case)
        key = frozenset(value.bottom.terms.items())
        groups[key] = groups[key] + value if key in groups else value
    return sum(groups.values(), ZERO)


@dataclass(frozen=True)
class _Evaluation:
    family: Family
    point: Point
    outer: Case

    def term(self, term: Term, case: Case, general_only: bool = False) -> Quotient:
        indices = {loop[0] for loop in term.loops}
        if not all(case.holds(case.index(g)) for g in term.guards if not g.free_symbols & indices):
            return ZERO
        if not term.loops:
            return case.value(term.coefficient) * self._variable(term, case, general_only)
        loop, inner = term.loops[0], replace(term, loops=term.loops[1:])
        if (cases := case.short_range(loop)) is not None:
            return sum((self.term(inner, each, general_only) for each in cases), ZERO)
        if term.variable is None or not self.point[term.variable].exceptions:
            return case.total(loop, lambda each: self.term(inner, each))
        if inner.loops or general_only:
            raise NotProved("a double sum runs over a variable with exceptional values")
        # Sum the general form, then put right each exception that the sum meets.
        total = case.total(loop, lambda each: self.term(inner, each, general_only=True))
        slope = next((s for s in (1, -1) if not (term.indices[0] - s * loop[0]).has(loop[0])), None)
        if slope is None:
            raise NotProved("a sum does not step through its variable one index at a time")
        offset = case.index(term.indices[0] - slope * loop[0])
        met: list[Form] = []
        for position, _ in self.point[term.variable].exceptions:
            at = (self._parameters(case).index(position) - offset) * slope
            if case.within(at, *case.limits(loop)) and not any(case.equal(at, other) for other in met):
                met.append(at)
                there = case.where(loop[0], at)
                total += self.term(inner, there) - self.term(inner, there, general_only=True)
        return total

    def _parameters(self, case: Case) -> Case:
        """The case with only the parameters named, so that a row's index cannot leak into a closed form."""
        return replace(case, values={name: self.outer.values[name] for name in self.family.parameters})

    def _variable(self, term: Term, case: Case, general_only: bool) -> Quotient:
        if term.variable is None:
            return ONE
        block: Variables = self.family.unknowns[term.variable]
        form, own = self.point[block.name], self._parameters(case)
        if not block.loops:
            return own.value(form.general)
        (index,) = map(case.index, term.indices)
        if not own.within(index, *own.limits(block.loops[0])):
            raise NotProved(f"{block.name} is used outside its range")
        for position, value in () if general_only else form.exceptions:
            if own.equal(index, own.index(position)):
                return own.value(value)
        return own.where(block.loops[0][0], index).value(form.general)
