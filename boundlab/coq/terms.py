"""The checker's terms in Coq, node for node and with every quantity a real number.

Besides the checker's nodes, a term may hold ("()", term), which keeps a substituted number from being read as
a fixed exponent. The prefixes keep a user's names apart from Coq's and from each other.
"""

from collections.abc import Iterable
from typing import Any

from ..check.proof.terms import Fact, Language, Term, substituted
from .script import refusal

MAX_DIGITS = 4_000
RELATIONS = {"<": "LT", "<=": "LE", "==": "EQ", "!=": "NE", ">=": "GE", ">": "GT"}
SYMBOLS = {"==": "=", "!=": "<>"}
FOLDS = {"Sum": "Rplus 0", "Product": "Rmult 1"}
_TOO_LARGE = 10**MAX_DIGITS


def numeral(number: int) -> str:
    if abs(number) >= _TOO_LARGE:
        raise refusal(f"it has a number of over {MAX_DIGITS:,} digits")
    return f"({number})" if number < 0 else str(number)


def variable(name: str) -> str:
    return "first" if name == "(first)" else f"v_{name}"


def function(name: str) -> str:
    return f"f_{name}"


def integrality(name: str) -> str:
    """The hypothesis that this variable is an integer."""
    return f"i_{name}"


def applied(head: str, *arguments: str) -> str:
    return f"({' '.join([head, *arguments])})" if arguments else head


def listed(items: Iterable[str]) -> str:
    return f"[{'; '.join(items)}]"


def spelled(term: Term) -> str:
    """The text has brackets wherever it could not otherwise stand as an argument."""
    match term:
        case int():
            return numeral(term)
        case str():
            return variable(term)
        case "()", inner:
            return spelled(inner)
        case ("+" | "*") as operator, _, _:
            operands = []
            while isinstance(term, tuple) and term[0] == operator:
                _, term, last = term
                operands.append(last)
            return f"({f' {operator} '.join(map(spelled, [term, *operands[::-1]]))})"
        case "^", base, int(exponent):
            raised = spelled(base) if exponent == -1 else f"{spelled(base)} ^ {abs(exponent)}"
            return f"(/ {raised})" if exponent < 0 else f"({raised})"
        case "^", base, exponent:
            return applied("power", spelled(base), spelled(exponent))
        case "if", (relation, *sides), *branches:
            return applied("choose", RELATIONS[relation], *map(spelled, sides + branches))
        case "floor", inner:
            return f"(IZR (floor {spelled(inner)}))"
        case "sqrt", inner:
            return f"(sqrt {spelled(inner)})"
        case ("Sum" | "Product") as kind, body, ("..", index, first, last):
            return applied(f"fold {FOLDS[kind]}", bound(index, spelled(body)), spelled(first), spelled(last))
        case "[]", name, *indices:
            return applied(variable(name), *(f"(floor {spelled(index)})" for index in indices))
    return applied(function(term[0]), *map(spelled, term[1:]))


def bound(index: str, body: str) -> str:
    return f"(fun {variable(index)} : R => {body})"


def stated(fact: Fact) -> str:
    relation, left, right = fact
    return f"{spelled(left)} {SYMBOLS.get(relation, relation)} {spelled(right)}"


def holding(fact: Fact) -> str:
    """The same as `stated`, in the form that the lemmas on any relation take."""
    return applied("holds", RELATIONS[fact[0]], spelled(fact[1]), spelled(fact[2]))


def quantified(integers: Iterable[str], given: Iterable[Fact], claim: Fact) -> str:
    names = list(map(variable, integers))
    parts = [*(f"integer {name}" for name in names), *map(stated, (*given, claim))]
    return (f"forall {' '.join(names)} : R, " if names else "") + " -> ".join(parts)


def introduced(integers: Iterable[str], *hypotheses: str) -> str:
    """The tactic that opens what `quantified` states."""
    names = [*map(variable, integers), *map(integrality, integers), *hypotheses]
    return f"intros {' '.join(names)}." if names else ""


def unlifted(term: Term, language: Language, depth: int | None = None) -> Any:
    """The term with its sums and products written out. Given a depth, their indices are numbered from it."""
    if not isinstance(term, tuple):
        return term
    name, *parts = term[0], *(unlifted(part, language, depth) for part in term[1:])
    kind, arguments, body, _ = language.functions.get(name, ("", (), 0, ()))
    if kind not in FOLDS:
        return name, *parts
    index = arguments[1] if depth is None else f"#{depth}"
    inner = substituted(body, dict(zip(arguments, term[1:])) | {arguments[1]: index})
    return kind, unlifted(inner, language, None if depth is None else depth + 1), ("..", index, *parts[:2])
