"""The conditions under which weak duality holds for an LP with infinitely many rows and variables.

Weak duality exchanges two sums. That is sound if the double sum converges absolutely, as it does when
all feasible points are bounded, rows grow polynomially and the multipliers decay geometrically.
"""

from dataclasses import replace

import sympy

from ..model.family import Family
from ..model.terms import Loop, Row, Variables
from .cases import Case
from .feasibility import Point, evaluate
from .normal import Form, factor_of
from .surds import NotProved


def is_endless(loops: tuple[Loop, ...]) -> bool:
    return any(last == sympy.oo for _, _, last in loops)


def is_infinite(family: Family) -> bool:
    return any(is_endless(loops) for _, loops in family.ranges())


def _along(loop: Loop, case: Case) -> Case:
    """The loop's index far out: past every exception that a sum or a condition could single out."""
    return case.where(loop[0], case.limits(loop)[0] + Form.basic("b") + 1000)


def _is_bounded(form: Form) -> bool:
    return all(not key or -1 < factor_of(key, "b")[1] < 1 for key in form.terms)


def _bounds_block(row: Row, block: Variables, family: Family, case: Case) -> bool:
    """Whether the row keeps a positive multiple of block[k], plus nonnegative terms, below a constant."""
    if row.relation == "==" or [loop[1:] for loop in row.loops] != [loop[1:] for loop in block.loops]:
        return False
    terms = row.terms if row.relation == "<=" else tuple(-term for term in row.terms)
    linear = [term for term in terms if term.variable]
    packing = all(
        term.coefficient.is_Rational
        and term.coefficient > 0
        and family.unknowns[str(term.variable)].lower == 0
        for term in linear
    )
    itself = (
        replace(linear[0], variable=block.name, indices=(row.loops[0][0],), loops=(), guards=())
        if linear
        else None
    )
    if not packing or not any(itself and replace(itself, coefficient=t.coefficient) == t for t in linear):
        return False
    side = evaluate(
        tuple(term for term in terms if not term.variable), family, {}, _along(row.loops[0], case)
    )
    return _is_bounded(side.whole())


def require_weak_duality(family: Family, dual: Family, multipliers: Point, case: Case) -> str:
    """The reason why it holds, in words."""
    for term in (*family.objective, *(term for row in family.rows.values() for term in row.terms)):
        if term.variable and (is_endless(term.loops) or not term.coefficient.is_polynomial()):
            raise NotProved("an infinite LP needs finite sums of variables, with polynomial coefficients")
    reasons = []
    for block in family.unknowns.values():
        if is_endless(block.loops):
            boxed = all(side is not None and side.is_Rational for side in (block.lower, block.upper))
            row = next((r for r in family.rows.values() if _bounds_block(r, block, family, case)), None)
            if row is None and not boxed:
                raise NotProved(f"no row shows that {block.name} is bounded, which weak duality needs here")
            reasons.append(f"{block.name} is bounded by {f'row {row.name}' if row else 'its bounds'}")
    for name, block in dual.unknowns.items():
        if is_endless(block.loops):
            form = _along(block.loops[0], case).value(multipliers[name].general).whole()
            if not all(-1 < base < 1 for base in form.bases("b")):
                raise NotProved(f"the multipliers of {name} do not decay geometrically")
    return "; ".join([*reasons, "the rows have polynomial size", "the multipliers decay geometrically"])
