"""Whether a proof file is about a given family, for `check --model`.

A file keeps the spelling of the release that wrote it, so terms may stand in another order.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from ..check.proof.terms import Term, parse
from ..errors import InputError, Rejected, unknown
from ..model.expression import Call, Constant, Expression, Name, add, multiply, operands
from ..model.polynomial import expanded
from ..model.program import Program
from ..model.text import names_of
from .failure import NotProved
from .statement import family_statement, fixing

_MIRRORED = {"<": ">", "<=": ">="}


def _inside(index: str, bound: Mapping[str, int]) -> dict[str, int]:
    """An index is known by its depth alone."""
    return {**bound, index: 1 + max(bound.values(), default=0)}


def _normal(term: Term, bound: Mapping[str, int]) -> Expression:
    """A term of the checker, multiplied out. It is only for comparing, so any head may stand in a call."""
    match term:
        case int():
            return Constant(term)
        case str():
            return Name(f"#{bound[term]}" if term in bound else term)
        case "^", int(divisor), -1 if divisor:
            return Constant(Fraction(1, divisor))
        case ("Sum" | "Product") as kind, body, ("..", index, first, last):
            return Call(
                kind, (_normal(body, _inside(index, bound)), _normal(first, bound), _normal(last, bound))
            )
    head, parts = term[0], [_normal(part, bound) for part in term[1:]]
    if head in ("+", "*"):
        return expanded(add(*parts) if head == "+" else multiply(*parts))
    if head in ("Max", "Min"):
        return Call(head, tuple(sorted(operands(Call(head, tuple(parts)), head), key=repr)))
    if head in ("<", "<=", ">", ">=", "==", "!="):
        gap, opposite = expanded(parts[0] - parts[1]), expanded(parts[1] - parts[0])
        if head in ("==", "!="):
            return Call(head, (min(gap, opposite, key=repr),))
        return Call(_MIRRORED[head], (opposite,)) if head in _MIRRORED else Call(head, (gap,))
    return Call(head, tuple(parts))


def _entry(entry: dict[str, Any]) -> dict[str, Any]:
    """A row or a variable, with its ranges."""
    bound: dict[str, int] = {}
    ranges = []
    for text in entry["for"]:
        head, index, first, last = parse(text)
        ranges.append((head, _normal(first, bound), _normal(last, bound)))
        bound = _inside(index, bound)
    return {key: ranges if key == "for" else _normal(parse(text), bound) for key, text in entry.items()}


def _program(statement: dict[str, Any]) -> dict[str, Any]:
    sequences = {
        name: (
            [_normal(parse(text), {}) for text in own["initial"]],
            _normal(parse(own["rule"]), {own["index"]: 1}),
        )
        for name, own in statement["sequences"].items()
    }
    return statement | {
        "objective": _normal(parse(statement["objective"]), {}),
        "sequences": sequences,
        "variables": {name: _entry(entry) for name, entry in statement["variables"].items()},
        "rows": {name: _entry(entry) for name, entry in statement["rows"].items()},
    }


def same_program(ours: dict[str, Any], theirs: Any) -> bool:
    """`theirs` comes from a file. If it is malformed, it is not the same, and the checker will say why."""
    try:
        return ours == theirs or _program(ours) == _program(theirs)
    except (InputError, AttributeError, IndexError, KeyError, TypeError, ValueError, RecursionError):
        return False


def statement_for(family: Program, values: Mapping[str, Any], document: Any) -> dict[str, Any]:
    """The family's statement, for a proof that must also cover these values of its parameters."""
    claim = document.get("claim")
    narrowing = claim.get("conditions") if isinstance(claim, dict) else None
    for name in values.keys() - family.parameters.keys():
        raise unknown(f"parameter of {family.name}", name, family.parameters)
    covered = {fixing(family, name, family.parameters[name].checked(x)) for name, x in values.items()}
    others = [names_of(family)[name] for name in family.parameters if name not in values]
    for condition in map(str, narrowing if values and isinstance(narrowing, list) else ()):
        name, _, number = condition.partition(" == ")
        if condition not in covered and not (
            name in others and number.replace("/", "").lstrip("-").isdigit()
        ):
            raise Rejected(f"it is about other parameters: it assumes {condition}")
    try:
        own = family_statement(family)
    except NotProved as reason:
        raise Rejected(f"it is about another family: {reason}") from None
    return document["family"] if same_program(own, document.get("family")) else own
