"""Make a ratio objective linear, by scaling the variables to make the denominator 1 (Charnes and Cooper)."""

from __future__ import annotations

from dataclasses import replace

from ..errors import InputError
from .expression import ONE, ZERO, Call, Constant, Expression, add, has_variable, multiply
from .names import fresh_name
from .program import Program, Ratio
from .signs import Signs
from .terms import Row, Term, Variables
from .text import expression_text


def as_ratio(objective: Expression) -> tuple[Expression, Expression | None]:
    """The numerator and the denominator; the objective itself and None if it is not one ratio."""
    match objective:
        case Call("^", (base, Constant(-1))) if has_variable(base):
            return ONE, base
        case Call("+" | "*" as operator, parts) if has_variable(objective):
            fixed = [part for part in parts if not has_variable(part)]
            tops, bottoms = zip(*(as_ratio(part) for part in parts if has_variable(part)))
            below = [part for part in bottoms if part is not None]
            if operator == "+" and below and len(set(bottoms)) == 1:
                return add(*tops, *(part * below[0] for part in fixed)), below[0]
            if operator == "*" and len(below) == 1:
                return multiply(*tops, *fixed), below[0]
    return objective, None


def _never_negative(program: Program, term: Term, outer: Row | None = None) -> bool:
    signs = Signs.of(program.parameters.values())
    here = signs.within((outer.loops if outer else ()) + term.loops, term.guards)
    if term.variable is None:
        return here.nonnegative(term.coefficient)
    block = program.unknowns[term.variable]
    return any(
        bound is not None
        and signs.within(block.loops, block.guards).nonnegative(sign * bound)
        and here.nonnegative(sign * term.coefficient)
        for sign, bound in ((ONE, block.lower), (-ONE, block.upper))
    )


def denominator_sign(program: Program, written: Expression, terms: tuple[Term, ...]) -> Expression:
    """Scaling reaches only the points at which the denominator has one sign, so it must have no other."""
    for sign, signed in ((ONE, terms), (-ONE, [-term for term in terms])):
        if all(_never_negative(program, term) for term in signed):
            return sign
    raise InputError(
        f"the sign of the denominator {expression_text(written)} does not follow from the bounds of its "
        "variables. To count only the points at which it is positive, declare a variable s >= 0, require "
        "Eq(s, the denominator) and divide by s"
    )


def _holds_at_zero(program: Program, row: Row) -> bool:
    constants = [term for term in row.terms if term.variable is None]
    signs = {">=": (1,), "<=": (-1,), "==": (1, -1)}[row.relation]
    return all(_never_negative(program, t if sign > 0 else -t, row) for t in constants for sign in signs)


def scale(program: Program, ratio: Ratio) -> None:
    """Replace the program's variables, rows and objective, which are the ratio's, by the scaled ones."""
    taken = program.names()

    def fresh(name: str) -> str:
        taken.add(name := fresh_name(name, taken))
        return name

    def scaled(terms: tuple[Term, ...]) -> tuple[Term, ...]:
        return tuple(term if term.variable else replace(term, variable=factor) for term in terms)

    factor, rows, unknowns = fresh("scale"), list(ratio.rows.values()), list[Variables]()
    for block in ratio.unknowns.values():
        lower, upper = (ZERO if bound == ZERO else None for bound in (block.lower, block.upper))
        unknowns.append(replace(block, lower=lower, upper=upper))
        for side, bound in (("lower", block.lower), ("upper", block.upper)):
            if bound is not None and bound != ZERO:
                rows.append(block.bound_row(fresh(f"{block.name}_{side}"), side))
    sides = (ratio.numerator, ratio.denominator, *(row.terms for row in rows))
    if any(term.variable is None for side in sides for term in side):
        unknowns.append(Variables(factor, (), ZERO, None))
    surely_feasible = all(_holds_at_zero(program, row) for row in rows)
    rows = [replace(row, left=scaled(row.left), right=scaled(row.right)) for row in rows]
    rows.append(Row(fresh("denominator"), scaled(ratio.denominator), "==", (Term(ONE),)))
    if not surely_feasible:
        # At scale 0 the scaled rows may hold although the rows have no solution. A copy rules that out.
        twin = {name: fresh(f"{name}_witness") for name in ratio.unknowns}
        unknowns += [replace(block, name=twin[name]) for name, block in ratio.unknowns.items()]
        for row in ratio.rows.values():
            left, right = (
                tuple(replace(t, variable=t.variable and twin[t.variable]) for t in side)
                for side in (row.left, row.right)
            )
            rows.append(replace(row, name=fresh(f"{row.name}_witness"), left=left, right=right))
    program.unknowns = {block.name: block for block in unknowns}
    program.rows = {row.name: row for row in rows}
    program.objective, program.ratio = scaled(ratio.numerator), replace(ratio, scale=factor)
