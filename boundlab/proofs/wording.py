"""A proof's cases and values in the user's own symbols."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy
from sympy import Expr

from ..check.proof.theorem import Goal
from ..model.expression import INFINITY, Call, Expression, Loop, operands
from ..model.family import Family
from ..model.polynomial import expanded
from ..model.terms import Term
from ..model.text import names_of
from .display import expression
from .failure import NotProved
from .solutions.bench import Bench
from .steps.linear import Absurd, System
from .steps.scope import Residue, Scope, Split


def symbols_of(family: Family, scope: Scope) -> dict[str, Expr]:
    names, root = names_of(family), scope.tactics.root
    symbols: dict[str, Expr] = {
        names[name]: parameter.symbol for name, parameter in family.parameters.items()
    }
    for name in scope.variables:
        own = name.removeprefix("_at_").replace("_index", "k").removeprefix("_")
        symbols.setdefault(name, sympy.Symbol(own))
    for (name, modulus), quotient in scope.quotients.items():
        exact = (name, modulus) in root.quotients and scope.value(name) == scope.value(quotient) * modulus
        symbols[quotient] = symbols[name] / modulus if exact else sympy.floor(symbols[name] / modulus)
    return symbols


def case_of(family: Family, goal: Goal, scope: Scope) -> list[Any]:
    """The comparisons that set this case apart from the rest of its goal."""
    root, symbols = scope.tactics.root, symbols_of(family, scope)
    base = root.child(*goal.integers, recording=False)
    base.pending = [("", fact) for fact in goal.given]
    with suppress(Split, Residue, Absurd, NotProved):
        base.settle(substitute=False)
    found = [
        sympy.Eq(symbols[name], expression(scope.value(name), symbols), evaluate=False)
        for name in scope.aliases
        if name not in root.aliases
    ]
    facts = list(scope.system.facts.values())
    for fact in facts[:]:
        others = System(scope.system.reals, [other for other in facts if other is not fact])
        if others.witness(fact.slopes(), fact.strict) is not None:
            facts.remove(fact)
        elif base.system.witness(fact.slopes(), fact.strict) is None:
            name, slope = max(fact.direction, key=lambda pair: scope.variables.index(pair[0]))
            bound = expression(scope.value(name) - scope.value(fact.term()) / slope, symbols)
            relation = (">" if slope > 0 else "<") + "=" * (not fact.strict)
            found.append(sympy.Rel(symbols[name], bound, relation, evaluate=False))
    for own in scope.assumptions:
        value = expression(scope.value(own.term), symbols)
        found.append(sympy.Rel(value, 0, ">" if own.strict else ">=", evaluate=False))
    return found


def plain(comparison: Any) -> str:
    return f"{comparison.lhs} {comparison.rel_op.replace('==', '=')} {comparison.rhs}"


def point_in(scope: Scope, point: Mapping[str, Any]) -> dict[str, Any]:
    """The point with the variables that the case determines."""
    at = {scope.ring.atoms[name]: scope.ring.number(value) for name, value in point.items()}
    values = {name: scope.value(name).composed(at).rational() for name in scope.variables}
    return {name: value for name, value in values.items() if value is not None}


def tidied(bench: Bench) -> Family:
    """The bench's family without the maxima, minima and conditions that its ranges already settle."""
    family = bench.region.family

    def is_settled(gap: Expression, loops: tuple[Loop, ...]) -> bool:
        names = bench.indices(loops)
        scope = bench.search.root.child(*names, recording=False)
        with suppress(Split, Residue, Absurd, NotProved):
            for depth, (_, first, last) in enumerate(loops):
                for relation, end, kind in ((">=", first, "Max"), ("<=", last, "Min")):
                    for part in operands(end, kind) if end != INFINITY else ():
                        scope.assume("", (relation, names[depth], bench.term(part, loops[:depth])))
            slopes = scope.settle(substitute=False).value(bench.term(gap, loops)).affine()
            return slopes is not None and scope.system.witness(slopes, False) is not None
        return False

    def limit(end: Expression, loops: tuple[Loop, ...]) -> Expression:
        if not isinstance(end, Call) or end.function not in ("Max", "Min"):
            return end
        kept = list(dict.fromkeys(end.arguments))
        for part in kept[:]:
            gaps = (
                other - part if end.function == "Max" else part - other for other in kept if other != part
            )
            if any(is_settled(gap, loops) for gap in gaps):
                kept.remove(part)
        return Call(end.function, tuple(kept)) if len(kept) > 1 else kept[0]

    def term(own: Term, outer: tuple[Loop, ...]) -> Term:
        loops = outer
        for index, first, last in own.loops:
            loops += (Loop(index, limit(first, loops), limit(last, loops)),)
        opposite = {guard: expanded(-guard) for guard in own.guards}
        guards = [
            guard for guard in own.guards if opposite[guard] in own.guards or not is_settled(guard, loops)
        ]
        guards += [
            opposite[g] for g in guards if opposite[g] not in guards and is_settled(opposite[g], loops)
        ]
        return replace(own, loops=loops[len(outer) :], guards=tuple(guards))

    result = Family(family.name)
    vars(result).update(vars(family))
    result.rows = {}
    for name, row in family.rows.items():
        left, right = (tuple(term(own, row.loops) for own in side) for side in (row.left, row.right))
        result.rows[name] = replace(row, left=left, right=right)
    return result
