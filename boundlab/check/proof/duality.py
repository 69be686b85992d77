"""What must be shown of a proof's two solutions.

One side of an optimum needs a feasible point. The other is weak duality: add multiples of the rows' slacks
to the objective. If no variable then has a coefficient that could help, the constant bounds the objective.
An infinite LP uses its rows up to index _N only, and must come within constant/_N of the value for all _N.
"""

from functools import partial, reduce
from typing import Any

from ..text import field
from .limit import add_limit
from .terms import Term, minus, parse, substituted
from .theorem import Goal, Replacement, Theorem, guarded, integer_field, plus


def _feasible_side(theorem: Theorem, point: dict[str, Any]) -> None:
    for name, loops in theorem.blocks.items():
        theorem.language.define(f"_primal_{name}", [i for i, _, _ in loops], parse(field(point, name, str)))
    objective = theorem.better, theorem.objective, theorem.value
    for title, loops, (relation, *sides) in [*theorem.rows, ("objective", [], objective)]:
        left, right = (theorem.linear(side, lambda name, at: (f"_primal_{name}", *at)) for side in sides)
        theorem.goals.append(theorem.goal(f"primal {title}", loops, (relation, left, right)))


def unit_point(block: str, position: list[str], name: str, at: list[Term]) -> Term:
    """The point that is 1 at block[position] and 0 elsewhere, which picks out that coefficient."""
    return guarded([("==", *pair) for pair in zip(at, position)], 1, 0) if name == block else 0


def _bounding_side(theorem: Theorem, dual: dict[str, Any]) -> None:
    language, better, parts = theorem.language, theorem.better, []
    if "horizon" in dual:
        language.parameters.add(language.fresh("_N"))
        theorem.given.append((">=", "_N", integer_field(dual["horizon"], "from")))
    for place, (title, loops, (relation, left, right)) in enumerate(theorem.rows):
        if (multiplier := parse(field(dual, title, str, "0"))) != 0:
            call = f"_dual{place}", *(i for i, _, _ in loops)
            language.define(call[0], call[1:], multiplier)
            used = [(i, first, "_N" if last == "oo" else last) for i, first, last in loops]
            parts.append((minus(left, right) if relation == better else minus(right, left), call, used))
            if relation != "==":
                theorem.goals.append(theorem.goal(f"dual sign of {title}", used, (">=", call, 0)))

    def lagrangian(at: Replacement, constants: bool) -> Term:
        total = theorem.linear(theorem.objective, at, constants)
        for slack, call, used in parts:
            if term := theorem.linear(slack, at, constants):
                total = plus(
                    total, reduce(lambda s, i: ("Sum", s, ("..", *i)), used[::-1], ("*", term, call))
                )
        return total

    worse = "<=" if better == ">=" else ">="
    for block, loops in theorem.blocks.items():
        own = {i: f"_at_{i}" for i, _, _ in loops}
        column = language.lift(lagrangian(partial(unit_point, block, [*own.values()]), False), own.values())
        relation = {None: "==", ">=": worse, "<=": better}[theorem.signs.get(block)]
        given = tuple(substituted(fact, own) for fact in theorem.goal("", loops, ("==", 0, 0)).given)
        theorem.goals.append(Goal(f"dual row {block}", tuple(own.values()), given, (relation, column, 0)))
    excess, allowed = minus(lagrangian(lambda name, at: 0, True), theorem.value), 0
    if "horizon" in dual:
        excess, allowed = ("*", "_N", excess), integer_field(dual["horizon"], "constant")
    theorem.goals.append(theorem.goal("dual objective", [], (worse, excess, allowed)))


def read_theorem(document: Any) -> Theorem:
    """The theorem, with every goal that its proof must close."""
    theorem = Theorem(field(document, "family", dict), claim := field(document, "claim", dict))
    if theorem.relation in ("==", theorem.better):
        _feasible_side(theorem, field(document, "primal", dict))
    if theorem.relation != theorem.better:
        _bounding_side(theorem, field(document, "dual", dict))
    if "limit" in claim:
        add_limit(theorem, claim["limit"])
    theorem.goals = list(dict.fromkeys(theorem.goals))
    return theorem
