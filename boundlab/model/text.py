"""Spell a family out as text, in Python's syntax: for a reader, and as the statement of a proof file.

It only spells out what is there, and never simplifies.
"""

from __future__ import annotations

import keyword
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import filterfalse
from typing import Any

from ..check.errors import printable
from .conditions import condition_of, is_indicator
from .expression import (
    INFINITY,
    OPPOSITE,
    Call,
    Cases,
    Constant,
    Expression,
    Fold,
    Loop,
    Member,
    Name,
    Variable,
    operands,
    split_number,
)
from .functions import FUNCTIONS
from .program import Program
from .terms import Term

_RESERVED = {name for name, own in FUNCTIONS.items() if own.value} | {"sqrt", "Sum", "Product", "any", "oo"}
_NUMBER = re.compile(r"-?[0-9/]+")
_REPEATED = 500  # characters; a longer branch is written only once
#: How tightly each kind of expression binds.
_CHOICE, _SUM, _PRODUCT, _POWER, _ATOM = range(5)

#: What the text calls each parameter and index, each (name, "sequence") and each (name, "variable").
Names = Mapping[str | tuple[str, str], str]


def plain_name(name: str, taken: Iterable[str]) -> str:
    """The name itself wherever a proof file can hold it."""
    name = re.sub("[^0-9A-Za-zα-ξπ-ωΓΔΘΛΞΠΣΦΨΩ]", "_", name)
    name = name if name.isidentifier() and name[0] != "_" else f"x{name}"
    while keyword.iskeyword(name) or name in {*taken, *_RESERVED}:
        name += "_"
    return name


def names_of(family: Program) -> Names:
    names: dict[str | tuple[str, str], str] = {}
    for name in family.parameters:
        names[name] = plain_name(name, names.values())
    for kind, own in (("sequence", family.sequences), ("variable", family.unknowns)):
        for name in own:
            names[name, kind] = plain_name(name, names.values())
    return names


def with_index(names: Names, index: str) -> Names:
    """An index that hides another one leaves that one's spelling taken."""
    hidden: Names = {(names[index], "hidden"): names[index]} if index in names else {}
    return {**names, **hidden, index: plain_name(index, names.values())}


def choice_text(condition: Expression, then: str, otherwise: str, names: Names) -> str:
    """A proof file has no "and" and no "or". They become choices within choices, which repeat a branch."""
    match condition:
        case Call("and" | "or" as connective, ()):
            return then if connective == "and" else otherwise
        case Call("and" | "or", (only,)):
            return choice_text(only, then, otherwise, names)
        case Call("and" | "or" as connective, _) if (
            len(otherwise if connective == "and" else then) > _REPEATED
        ):
            return f"{then} if ({choice_text(condition, '1', '0', names)}) > 0 else {otherwise}"
        case Call("and" | "or" as connective, (first, *rest)):
            later = f"({choice_text(Call(connective, tuple(rest)), then, otherwise, names)})"
            branches = (later, otherwise) if connective == "and" else (then, later)
            return choice_text(first, *branches, names)
    return f"{then} if {_text(condition, names)} else {otherwise}"


def _integer(number: int) -> str:
    """Python writes no very long integer in decimals."""
    return str(number) if number.bit_length() < 10_000 else hex(number)


def _sum(parts: list[str]) -> str:
    """Numbers come after the other summands of their sign, and plus comes before minus."""
    ordered = sorted(parts, key=lambda part: (part[0] == "-", _NUMBER.fullmatch(part) is not None, part))
    # Python's parser cannot take a chain of thousands, so a long sum is written in groups.
    if len(parts) > 100:
        return " + ".join(f"({_sum(ordered[k::10])})" for k in range(10))
    return (
        "".join(f" - {p[1:]}" if k and p[0] == "-" else f" + {p}" if k else p for k, p in enumerate(ordered))
        or "0"
    )


def _product(product: Expression, names: Names, last: str = "") -> str:
    number, factors = split_number(product)
    above, below = [], []
    for factor in factors:
        match factor:
            case Call("^", (base, Constant(int(exponent)))) if exponent < 0:
                below.append(
                    _text(base, names, _ATOM) + (f"**{_integer(-exponent)}" if exponent < -1 else "")
                )
            case _:
                above.append(_text(factor, names, _POWER))
    above = sorted(above) + ([last] if last else [])
    if abs(number.numerator) != 1 or not above:
        above.insert(0, _integer(abs(number.numerator)))
    below = ([_integer(number.denominator)] if number.denominator != 1 else []) + sorted(below)
    return ("-" if number < 0 else "") + "/".join(["*".join(above), *below])


def _range(loop: Loop, names: Names) -> tuple[str, Names]:
    """Its text, and the names within it."""
    last, inner = "oo" if loop.last == INFINITY else _text(loop.last, names), with_index(names, loop.name)
    return f"({inner[loop.name]}, {_text(loop.first, names)}, {last})", inner


def _spelt(expression: Expression, names: Names) -> tuple[str, int]:
    """The text, and how tightly it binds."""
    match expression:
        case Constant(value) if value >= 0 and value.denominator == 1:
            return _integer(value.numerator), _ATOM
        case Name(name):
            return names.get(name, name), _ATOM
        case Call("+", _):
            return _sum([_text(part, names, _PRODUCT) for part in operands(expression, "+")]), _SUM
        case Call("^", (base, Constant(int(exponent)))) if exponent < 0:
            return _product(expression, names), _PRODUCT
        case Constant() | Call("*", _):
            return _product(expression, names), _PRODUCT
        case Call("^", (Constant(int()) as base, Constant(exponent))) if 2 * exponent == 1:
            return f"sqrt({_text(base, names)})", _ATOM
        case Call("^", (base, exponent)):
            return f"{_text(base, names, _ATOM)}**{_text(exponent, names, _ATOM)}", _POWER
        case Call(relation, (left, right)) if relation in OPPOSITE:
            return f"{_text(left, names, _SUM)} {relation} {_text(right, names, _SUM)}", _CHOICE
        case Call("and" | "or" as connective, parts):
            return f" {connective} ".join(_text(part, names, _SUM) for part in parts), _CHOICE
        case Call("Max" | "Min", (only,)):
            return _spelt(only, names)
        case Call("Max" | "Min" as function, parts):
            written, *others = sorted(_text(part, names) for part in parts)
            for other in others:
                written = f"{function}({written}, {other})"
            return written, _ATOM
        case Call(function, parts) if definition := FUNCTIONS[function].definition:
            return _spelt(definition(*parts), names)
        case Call(function, parts):
            return f"{function}({', '.join(_text(part, names) for part in parts)})", _ATOM
        case Member(sequence, position):
            return f"{names.get((sequence, 'sequence'), sequence)}({_text(position, names)})", _ATOM
        case Variable(name, indices):
            inside = f"[{', '.join(_text(index, names) for index in indices)}]" if indices else ""
            return names.get((name, "variable"), name) + inside, _ATOM
        case Fold(kind, loop, body):
            own, inner = _range(loop, names)
            return f"{kind}({_text(body, inner)}, {own})", _ATOM
    assert isinstance(expression, Cases)
    written = "1/0"  # where no piece applies, it has no value
    for piece, condition in reversed(expression.pieces):
        written = choice_text(condition, _text(piece, names, _SUM), written, names)
    return written, _CHOICE


def _text(expression: Expression, names: Names, binding: int = _CHOICE) -> str:
    """`binding` is how tightly the operator around the expression binds."""
    written, own = _spelt(expression, names)
    return f"({written})" if own < binding else written


def expression_text(expression: Expression, names: Names | None = None) -> str:
    return _text(expression, {name: name for name in expression.names} if names is None else names)


def _ranges(loops: Iterable[Loop], names: Names) -> tuple[list[str], Names]:
    texts = []
    for loop in loops:
        own, names = _range(loop, names)
        texts.append(own)
    return texts, names


def _term(term: Term, names: Names) -> str:
    ranges, inner = _ranges(term.loops, names)
    variable = _text(Variable(term.variable, term.indices), inner) if term.variable else ""
    written = _product(term.coefficient, inner, variable)
    for guard in filter(is_indicator, reversed(term.guards)):
        written = f"({choice_text(condition_of(guard), written, '0', inner)})"
    for guard in filterfalse(is_indicator, term.guards):
        written = f"({written} if {_text(guard, inner, _SUM)} >= 0 else 0)"
    for loop in reversed(ranges):
        written = f"Sum({written}, {loop})"
    return written


def program_text(family: Program) -> dict[str, Any]:
    """Each part of the family as text, in the layout of a proof file."""
    names, conditions = names_of(family), []
    for name, own in family.parameters.items():
        for relation, end in ((">=", own.at_least), ("<=", own.at_most)):
            if end is not None:
                conditions.append(f"{names[name]} {relation} {_text(Constant(end), names)}")
        if own.integer and own.multiple_of > 1:
            conditions.append(f"Mod({names[name]}, {own.multiple_of}) == 0")
    sequences, variables, rows = {}, {}, {}
    for name, sequence in family.sequences.items():
        inner = with_index(names, sequence.index)
        sequences[names[name, "sequence"]] = {
            "index": inner[sequence.index],
            "initial": [_text(value, names) for value in sequence.initial],
            "rule": _text(sequence.rule, inner),
        }
    for name, block in family.unknowns.items():
        ranges, inner = _ranges(block.loops, names)
        sides = (("lower", block.lower), ("upper", block.upper))
        bounds = {side: _text(bound, inner, _SUM) for side, bound in sides if bound is not None}
        variables[names[name, "variable"]] = {"for": ranges} | bounds
    for name, row in family.rows.items():
        ranges, inner = _ranges(row.loops, names)
        left, right = (_sum([_term(term, inner) for term in side]) for side in (row.left, row.right))
        rows[name] = {"for": ranges, "row": f"{left} {row.relation} {right}"}
    return {
        "name": family.name,
        "parameters": {
            names[name]: "integer" if p.integer else "real" for name, p in family.parameters.items()
        },
        "conditions": conditions,
        "sequences": sequences,
        "sense": family.sense,
        "objective": _sum([_term(term, names) for term in family.objective]),
        "variables": variables,
        "rows": rows,
    }


def program_lines(family: Program) -> Iterator[str]:
    """The same for a person, with a line for each row, variable and sequence."""
    parts = program_text(family)
    yield f"{parts['sense']}imize {parts['objective']}"
    for name, row in parts["rows"].items():
        yield f"{printable(name)}: {row['row']}" + "".join(f" for {loop}" for loop in row["for"])
    for name, block in parts["variables"].items():
        indices = ", ".join(loop[1:].partition(",")[0] for loop in block["for"])
        line = f"{name}[{indices}]" if indices else name
        if "upper" in block:
            line = (f"{block['lower']} <= " if "lower" in block else "") + f"{line} <= {block['upper']}"
        else:
            line += f" >= {block['lower']}" if "lower" in block else " is free"
        yield line + "".join(f" for {loop}" for loop in block["for"])
    for name, sequence in parts["sequences"].items():
        start = "".join(f"{name}({k}) = {value}, " for k, value in enumerate(sequence["initial"]))
        yield f"{start}and from there on {name}({sequence['index']}) = {sequence['rule']}"
