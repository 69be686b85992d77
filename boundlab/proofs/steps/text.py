"""Build terms of the proof language, and write them as text."""

from collections.abc import Iterable, Mapping
from typing import Any

from ...model.expression import OPPOSITE as OPPOSITE

Term = Any  # an int, a name, or a tuple of an operator and its operands
Fact = tuple[str, Term, Term]

_LONGEST_CHAIN = 16


def _joined(operator: str, parts: list[Term], unit: int) -> Term:
    # Python's parser recurses on a long chain, so one is written as a balanced tree.
    if len(parts) > _LONGEST_CHAIN:
        half = len(parts) // 2
        return operator, _joined(operator, parts[:half], unit), _joined(operator, parts[half:], unit)
    result = parts[0] if parts else unit
    for part in parts[1:]:
        result = operator, result, part
    return result


def add(parts: Iterable[Term]) -> Term:
    return _joined("+", [part for part in parts if part != 0], 0)


def multiply(parts: Iterable[Term]) -> Term:
    return _joined("*", [part for part in parts if part != 1], 1)


def subtract(left: Term, right: Term) -> Term:
    return left if right == 0 else ("+", left, -right if isinstance(right, int) else ("*", -1, right))


def raised(base: Term, exponent: Term) -> Term:
    return base if exponent == 1 else ("^", base, exponent)


def numeral(number: Any) -> Term:
    top, bottom = int(number.numerator), int(number.denominator)
    return top if bottom == 1 else ("*", top, ("^", bottom, -1))


def sign_fact(term: Term, strict: bool) -> Fact:
    return ">" if strict else ">=", term, 0


def replaced(term: Term, values: Mapping[str, Term]) -> Term:
    if isinstance(term, tuple):
        return term[0], *(replaced(part, values) for part in term[1:])
    return values.get(term, term)


def variables_of(term: Term) -> set[str]:
    if isinstance(term, tuple):
        return set().union(*map(variables_of, term[1:]))
    return {term} if isinstance(term, str) else set()


def text(term: Term, binding: int = 0) -> str:
    """`binding` is how tightly the operator around the term binds."""
    match term:
        case int():
            # Python refuses to convert very long decimals, but not hexadecimals.
            written, own = (str(term) if term.bit_length() < 10_000 else hex(term)), 2 if term < 0 else 9
        case str():
            written, own = term, 9
        case "+", left, ("*", -1, right):
            written, own = f"{text(left, 1)} - {text(right, 2)}", 1
        case "+", left, right:
            written, own = f"{text(left, 1)} + {text(right, 2)}", 1
        case "*", left, ("^", right, -1):
            written, own = f"{text(left, 2)}/{text(right, 3)}", 2
        case "*", left, right:
            written, own = f"{text(left, 2)}*{text(right, 3)}", 2
        case "^", base, exponent:
            written, own = f"{text(base, 9)}**{text(exponent, 9)}", 3
        case "if", condition, then, otherwise:
            written, own = f"{text(then, 1)} if {text(condition)} else {text(otherwise)}", 0
        case relation, left, right if relation in OPPOSITE:
            written, own = f"{text(left, 1)} {relation} {text(right, 1)}", 0
        case _:
            written, own = f"{term[0]}({', '.join(map(text, term[1:]))})", 9
    return f"({written})" if own < binding else written
