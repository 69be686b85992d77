"""The dual of a Family, by exchanging the order of summation."""

from __future__ import annotations

from dataclasses import replace

from .conditions import is_indicator
from .expression import INFINITY, ZERO, Call, Constant, Expression, Loop, Name, operands, unused_name
from .names import fresh_name
from .polynomial import Polynomial, expanded
from .program import Program
from .terms import Row, Term, Variables, indices_of


def _is_sign(block: Variables, side: str) -> bool:
    """Whether this bound is the 0 that makes the variable's dual row an inequality."""
    return block.lower == ZERO if side == "lower" else block.upper == ZERO and block.lower != ZERO


def priced_rows(family: Program) -> list[Row]:
    """The rows, then the bounds other than signs as rows, each under the name of its multiplier."""
    rows = list(family.rows.values())
    for block in family.unknowns.values():
        for side, bound in (("lower", block.lower), ("upper", block.upper)):
            if bound is not None and not _is_sign(block, side):
                name = fresh_name(f"{block.name}_{side}", {row.name for row in rows})
                rows.append(block.bound_row(name, side))
    return rows


def _priced(row: Row, term: Term, avoid: set[str]) -> Term:
    """The term times the row's multiplier, summed over the row's range, on indices not in `avoid`."""
    whole = Term(
        term.coefficient, row.name, indices_of(row.loops) + term.indices, row.loops + term.loops, term.guards
    )
    bound = {loop.name for loop in whole.loops}
    renaming: dict[str, str] = {}
    for index, _, _ in whole.loops:
        renaming[index] = unused_name(index, avoid | set(renaming.values()) | bound - {index})
    return whole.substituted({old: Name(new) for old, new in renaming.items()})


def _is_nonnegative_number(expression: Expression) -> bool:
    return isinstance(number := expanded(expression), Constant) and number.value >= 0


def _extreme(kind: str, old: Expression, new: Expression) -> Expression:
    """The "Max" or the "Min" of two ends of a range, without a part that another beats by a number."""
    if old == INFINITY:
        return new
    sign, parts = Constant(1 if kind == "Max" else -1), operands(old, kind)
    if any(_is_nonnegative_number(sign * (part - new)) for part in parts):
        return old
    kept = [part for part in parts if not _is_nonnegative_number(sign * (new - part))]
    return Call(kind, (*kept, new)) if kept else new


def _solved_for(index: str, gap: Expression) -> tuple[int, Expression] | None:
    """If the gap is plus or minus (index - value): that sign, and the value, which is free of the index."""
    for sign in (1, -1):
        if index not in (value := expanded(Name(index) - Constant(sign) * gap)).names:
            return sign, value
    return None


def _with_limits(
    loops: list[Loop], guards: list[Expression]
) -> tuple[tuple[Loop, ...], tuple[Expression, ...]]:
    """Make each guard a limit of the innermost loop that it mentions, if it can be."""
    left = []
    for guard in dict.fromkeys(expanded(guard) for guard in guards if not is_indicator(guard)):
        mentioned = [place for place, loop in enumerate(loops) if loop.name in guard.names]
        if mentioned and (solved := _solved_for((loop := loops[mentioned[-1]]).name, guard)):
            if solved[0] > 0:
                loops[mentioned[-1]] = loop._replace(first=_extreme("Max", loop.first, solved[1]))
            else:
                loops[mentioned[-1]] = loop._replace(last=_extreme("Min", loop.last, solved[1]))
        elif not _is_nonnegative_number(guard):
            left.append(guard)
    return tuple(loops), (*left, *dict.fromkeys(filter(is_indicator, guards)))


def _column_term(row: Row, term: Term, block: Variables, family: Program) -> Term:
    """What one term of a row gives to the dual row of block[j]: the summands whose index is j."""
    targets = [loop.name for loop in block.loops]
    whole = _priced(row, term, {*family.parameters, *targets})
    own = len(row.loops)
    for position, target in enumerate(targets):
        gap = expanded(whole.indices[own + position] - Name(target))
        for place, (index, first, last) in reversed(list(enumerate(whole.loops))):
            solved, inner = _solved_for(index, gap), whole.loops[place + 1 :]
            if (
                solved
                and Polynomial.of(gap).is_whole(family.reals)
                and gap.names.isdisjoint(x.name for x in inner)
            ):
                within = (
                    (Name(index) - first,) if last == INFINITY else (Name(index) - first, last - Name(index))
                )
                whole = replace(whole, loops=whole.loops[:place] + inner, guards=whole.guards + within)
                whole = whole.substituted({index: solved[1]})
                break
        else:
            whole = replace(whole, guards=(*whole.guards, gap, -gap))
    loops, guards = _with_limits(list(whole.loops), list(whole.guards))
    # What the dual row's own range already says needs no guard.
    implied = [side for j, first, last in block.loops for side in (Name(j) - first, last - Name(j))]
    guards = tuple(g for g in guards if not any(_is_nonnegative_number(g - side) for side in implied))
    return Term(whole.coefficient, row.name, whole.indices[:own], loops, guards)


def write_dual(family: Program, dual: Program) -> None:
    """Fill an empty program with the dual. Every inequality's multiplier is nonnegative, as in a paper."""
    dual.parameters, dual.sequences = dict(family.parameters), dict(family.sequences)
    dual.sense = "min" if family.sense == "max" else "max"
    objective = [term for term in family.objective if term.variable is None]
    columns: dict[str, list[Term]] = {name: [] for name in family.unknowns}
    for row in priced_rows(family):
        dual.unknowns[row.name] = Variables(
            row.name, row.loops, None if row.relation == "==" else ZERO, None, row.guards
        )
        for term in row.terms:
            term = term if multiplier_sign(family, row) > 0 else -term
            if term.variable is None:
                objective.append(-_priced(row, term, set(family.parameters)))
            else:
                columns[term.variable].append(_column_term(row, term, family.unknowns[term.variable], family))
    dual.objective = tuple(objective)
    for name, block in family.unknowns.items():
        costs = [
            replace(_column_term(Row("", (), "==", ()), term, block, family), variable=None)
            for term in family.objective
            if term.variable == name
        ]
        at_least = _is_sign(block, "lower") == (family.sense == "max")
        signed = _is_sign(block, "lower") or _is_sign(block, "upper")
        relation = (">=" if at_least else "<=") if signed else "=="
        dual.rows[name] = Row(name, tuple(columns[name]), relation, tuple(costs), block.loops, block.guards)


def multiplier_sign(family: Program, row: Row) -> int:
    """The row's dual in a certificate is this sign times its variable in the dual family."""
    return -1 if row.relation == (">=" if family.sense == "max" else "<=") else 1
