"""What must be shown of the limit of a theorem's value, as one parameter grows and the others stay."""

from typing import Any

from ..errors import InputError, Rejected, quote
from ..text import field
from .terms import Fact, Language, Term, minus, names_in
from .theorem import Goal, Theorem, integer_field, only_fields, written


def _depends(term: Term, parameter: str, language: Language) -> bool:
    """Also through the functions that the term calls, since a sum or a sequence may use any parameter."""
    seen, waiting = set[str](), names_in(term)
    while waiting:
        seen.add(name := waiting.pop())
        if function := language.functions.get(name):
            waiting |= names_in((function.body, *function.initial)) - seen
    return parameter in seen


def _lets_grow(condition: Fact, parameter: str, language: Language) -> bool:
    """Whether it stays true when the parameter gains any large enough multiple of some positive integer."""
    match condition:
        case (">=" | ">" | "!=", side, other) if side == parameter:
            return not _depends(other, parameter, language)
        case ("<=" | "<" | "!=", other, side) if side == parameter:
            return not _depends(other, parameter, language)
        case (_, ("Mod", side, int(modulus)), other) if side == parameter and modulus > 0:
            return not _depends(other, parameter, language)
    return not _depends(condition, parameter, language)


def add_limit(theorem: Theorem, entry: Any) -> None:
    name, text, language = field(entry, "parameter", str), field(entry, "value", str), theorem.language
    only_fields(entry, "parameter value from constant")
    if name not in theorem.kinds:
        raise InputError("a limit is taken in one of the parameters")
    start, constant = integer_field(entry, "from"), integer_field(entry, "constant")
    limit = language.lift(written(text), ())
    if _depends(limit, name, language):
        raise Rejected(f"the limit {quote(text)} depends on {name}, which is the parameter that grows")
    for words, condition in zip(theorem.conditions, theorem.given):
        if not _lets_grow(condition, name, language):
            raise Rejected(
                f"it states a limit, but the condition {quote(words)} may keep {name} from growing"
            )
    gap = "*", name, minus(theorem.value, limit)
    theorem.defined(Goal("the limit", (), (), ("==", gap, 0)))
    for claim in (("<=", gap, constant), (">=", gap, -constant)):
        theorem.goals.append(Goal("the limit", (), ((">=", name, start),), claim))
    what = "optimum" if theorem.relation == "==" else "bound"
    estimate = f"{name} * |{what} - ({text})| <= {constant} once {name} >= {start}"
    theorem.lines.append(f"and the {what}'s limit as {name} grows is {text}, since {estimate}")
