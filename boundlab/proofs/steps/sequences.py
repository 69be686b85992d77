"""Give a sequence that is defined by a recurrence a closed form, and prove it by induction."""

from sympy import Symbol

from ...check.proof.terms import parse
from ...model.symbolic import from_sympy
from ...model.text import expression_text
from ..failure import NotProved
from ..guessing.fitting import fit_recurrence
from ..guessing.formulas import form_expression
from ..guessing.surds import fraction_of
from .algebra import Ratio
from .scope import Scope, Split
from .telescoping import antidifference, antiquotient
from .text import Term, add, multiply, replaced, subtract

_FARTHEST, _FITTED = 20_000, 24


def _without(term: Term, new: dict[Term, Term]) -> Term:
    if term in new or not isinstance(term, tuple):
        return new.get(term, term)
    return term[0], *(_without(part, new) for part in term[1:])


def _rule(scope: Scope, name: str, m: str) -> tuple[list[Ratio], Ratio]:
    """The rule at position m: the coefficients of the values before it, nearest first, and the rest."""
    _, (index,), body, initial = scope.tactics.functions[name]
    calls = [(name, ("+", index, ("*", -1, back))) for back in range(1, len(initial) + 1)]

    def at(chosen: Term, size: int = 1) -> Ratio:
        return scope.at(_without(body, {call: size * (call == chosen) for call in calls}), {index: m})

    if any(at(call, 2) + at(None) != at(call) * 2 for call in calls):
        raise NotProved(f"the rule of the sequence {name} is not linear")
    return [at(call) - at(None) for call in calls], at(None)


def first_order(scope: Scope, m: str, rate: Ratio, rest: Ratio) -> tuple[Term, Term] | None:
    """For f(m + 1) = rate * f(m) + rest: a solution without the rest, and one with it."""
    if not rate or (growth := antiquotient(scope, rate, m)) is None:
        return None
    total = antidifference(scope, rest / scope.at(growth, {m: ("+", m, 1)}), m)
    return None if total is None else (growth, multiply([growth, total]))


def _closed_form(root: Scope, name: str, m: str) -> tuple[int, Term]:
    count, dry = len(root.tactics.functions[name].initial), root.child(m, recording=False)
    dry.assume("", (">=", m, count)).settle()
    rates, rest = _rule(dry, name, m)
    if not any(rates):
        return count, rest.term
    if not any(rates[1:]) and (rates[0].names or rest.names - {m} or dry.value((name, count - 1)).names):
        later = (dry.at(part.term, {m: ("+", m, 1)}) for part in (rates[0], rest))
        if found := first_order(dry, m, *later):
            growth, particular = (dry.at(term, {m: count - 1}) for term in found)
            share = (dry.value((name, count - 1)) - particular) / growth
            return count - 1, add([multiply([share.term, found[0]]), found[1]])
    values = [dry.value((name, k)).rational() for k in range(count + _FITTED)]
    for start in range(count + 1) if None not in values else ():
        exact = [fraction_of(v) for v in values[start:]]
        if (form := fit_recurrence(exact, start, "k")) is not None:
            expression = form_expression(form, {"k": Symbol("k")}, fibonacci=False)
            return start, replaced(parse(expression_text(from_sympy(expression))), {"k": m})
    raise NotProved(f"no closed form was found for the sequence {name}")


def _lemma(root: Scope, name: str) -> tuple[str, int, str, Term]:
    tactics, m = root.tactics, root.fresh("m")
    start, closed = _closed_form(root, name, m)
    _, (index,), body, initial = tactics.functions[name]
    label, given, n = tactics.label(), tactics.label(), root.fresh("u")
    outer, claim = root.child(n).assume(given, (">=", n, start)).settle(), ("==", (name, m), closed)

    def closer(scope: Scope) -> Term | None:
        position = scope.value(m)
        if position.rational() is not None:
            return None
        if scope.at_least(position - start - len(initial)) is None:
            raise Split(position - scope.system.ends(m)[0] - 1)
        parts: list[Term] = [(f"{name}_step", m, scope.require(position - len(initial)))]
        scope.value(closed)
        for back, rate in enumerate(_rule(scope, name, m)[0], 1):
            scope.at(closed, {m: (earlier := subtract(m, back))}), scope.value(rate.term)
            begun = "*", -1, scope.require(position - back - start)
            parts.append(("*", ("any", rate.term), (label, earlier, begun, -back)))
        return add(parts)

    base = tactics.prove(outer.child(), replaced(claim, {m: start}))
    later = tactics.prove(outer.child(m).assume(f"{label}_first", ("<", start, m)), claim, closer)
    outer.emit("induct", label, m, start, n, claim, base, later)
    outer.at(closed, {m: n})
    outer.emit("by", (label, n, ("*", -1, given), 0))
    return root.have(replaced(claim, {m: n}), outer.steps, [n], {given: (">=", n, start)}), start, m, closed


def sequence(scope: Scope, term: Term) -> Ratio:
    name, position = term[0], scope.value(term[1])
    _, (index,), body, initial = scope.tactics.functions[name]
    if (number := position.rational()) is not None:
        if number.denominator != 1 or not 0 <= number <= _FARTHEST:
            raise NotProved(f"the sequence {name} is needed at {number}")
        if (name, int(number) - 1) not in scope.memo:
            for earlier in range(int(number)):
                scope.value((name, earlier))
        return (
            scope.value(initial[int(number)])
            if number < len(initial)
            else scope.at(body, {index: int(number)})
        )
    if (key := ("sequence", name)) not in scope.tactics.found:
        try:
            scope.tactics.found[key] = _lemma(scope.tactics.root, name)
        except Split:
            raise NotProved(f"the sequence {name} has a different closed form in different cases") from None
    lemma, start, m, closed = scope.tactics.found[key]
    if (begun := scope.at_least(position - start)) is None:
        for earlier in reversed(range(start)):
            scope.at_least(position - earlier)
        raise NotProved(f"the sequence {name} is needed before its start")
    return scope.rewrite(term, replaced(closed, {m: position.term}), (lemma, position.term, begun))
