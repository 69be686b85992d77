"""Transcribe a Family into the statement of a proof file.

This step is trusted, so it only spells out what is there, and never simplifies. SymPy holds the expressions.
"""

import keyword
import re
from collections.abc import Iterable, Mapping
from itertools import filterfalse
from typing import Any

import sympy
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef

from ..errors import Rejected, unknown
from ..model.conditions import condition_of, is_indicator
from ..model.family import Family
from ..model.terms import PRIME, Loop, Term, symbolic
from .failure import NotProved

#: Those that the checker knows under the same name. SymPy calls rf RisingFactorial.
_FUNCTIONS = {
    getattr(sympy, name): (name, count)
    for count, names in ((1, "Abs floor ceiling harmonic factorial fibonacci lucas"), (2, "Mod binomial rf"))
    for name in names.split()
}
_RESERVED = {name for name, _ in _FUNCTIONS.values()} | {"Max", "Min", "sqrt", "Sum", "Product", "any", "oo"}
_SUM, _PRODUCT, _POWER, _ATOM = 1, 2, 3, 4

Names = Mapping[Any, str]


def plain_name(name: str, taken: Iterable[str]) -> str:
    """The name itself wherever a proof file can hold it."""
    name = re.sub("[^0-9A-Za-zα-ξπ-ωΓΔΘΛΞΠΣΦΨΩ]", "_", name.replace(PRIME, ""))
    name = name if name.isidentifier() and name[0] != "_" else f"x{name}"
    while keyword.iskeyword(name) or name in {*taken, *_RESERVED}:
        name += "_"
    return name


def with_index(names: Names, index: Symbol) -> Names:
    return {
        **names,
        index.name: plain_name(index.name, names.values()),
        (len(names),): names.get(index.name, ""),
    }


def choice_text(condition: Any, then: str, otherwise: str, names: Names) -> str:
    if condition in (sympy.true, sympy.false):
        return then if condition else otherwise
    if isinstance(condition, sympy.And | sympy.Or):
        first, *rest = sorted(condition.args, key=str)
        later = f"({choice_text(condition.func(*rest), then, otherwise, names)})"
        return choice_text(
            first, *((later, otherwise) if condition.func is sympy.And else (then, later)), names
        )
    if not condition.is_Relational:
        raise NotProved(f"the condition {condition} is not a comparison")
    left, right = (_text(side, names, _SUM) for side in condition.args)
    return f"{then} if {left} {condition.rel_op} {right} else {otherwise}"


def _sum(parts: list[str]) -> str:
    ordered = sorted(
        parts, key=lambda part: (part[0] == "-", part.lstrip("-")[0].isdigit() and len(part) < 4, part)
    )
    # Python's parser cannot take a chain of thousands, so a long sum is written in groups.
    if len(parts) > 100:
        return " + ".join(f"({_sum(ordered[k::10])})" for k in range(10))
    return (
        "".join(f" - {p[1:]}" if k and p[0] == "-" else f" + {p}" if k else p for k, p in enumerate(ordered))
        or "0"
    )


def _product(e: Expr, names: Names, last: str = "") -> str:
    number, rest = e.as_coeff_Mul(rational=True)
    factors = [f for f in sympy.Mul.make_args(rest) if f != 1]
    below = [f for f in factors if f.is_Pow and f.exp.is_Integer and f.exp < 0]
    above = sorted(_text(f, names, _POWER) for f in factors if f not in below) + [last] * bool(last)
    top = [_text(abs(number.p), names, _ATOM)] * (abs(number.p) != 1 or not above) + above
    bottom = [_text(number.q, names, _ATOM)] * (number.q != 1)
    bottom += sorted(_text(f.base, names, _ATOM) + (f"**{-f.exp}" if f.exp != -1 else "") for f in below)
    return "-" * (number.p < 0) + "/".join(["*".join(top), *bottom])


def _function_name(e: Any, names: Names) -> str | None:
    if isinstance(e, AppliedUndef):
        return names.get((e.name, "sequence"))
    name, count = _FUNCTIONS.get(e.func, (None, -1))
    return name if count == len(e.args) else None


def _text(e: Any, names: Names, binding: int = 0) -> str:
    """`binding` is how tightly the operator around the expression binds."""
    e = symbolic(e) if isinstance(e, int) else e
    if e.is_Integer and e >= 0:
        written, own = str(e) if e.p.bit_length() < 10_000 else hex(e.p), _ATOM
    elif e.is_Symbol:
        written, own = names.get(e.name, e.name), _ATOM
    elif e.is_Add:
        written, own = _sum([_text(part, names, _PRODUCT) for part in e.args]), _SUM
    elif e.is_Rational or e.is_Mul or (e.is_Pow and e.exp.is_Integer and e.exp < 0):
        written, own = _product(e, names), _PRODUCT
    elif e is sympy.GoldenRatio:
        written, own = "(1 + sqrt(5))/2", _PRODUCT
    elif e.is_Pow and e.base.is_Integer and e.exp == sympy.S.Half:
        written, own = f"sqrt({_text(e.base, names)})", _ATOM
    elif e.is_Pow:
        written, own = f"{_text(e.base, names, _ATOM)}**{_text(e.exp, names, _ATOM)}", _POWER
    elif isinstance(e, sympy.Max | sympy.Min):
        (written, *others), own = sorted(_text(part, names) for part in e.args), _ATOM
        for other in others:
            written = f"{e.func.__name__}({written}, {other})"
    elif isinstance(e, sympy.ff):
        written, own = f"rf({_text(e.args[0] - e.args[1] + 1, names)}, {_text(e.args[1], names)})", _ATOM
    elif isinstance(e, sympy.KroneckerDelta):
        written, own = choice_text(sympy.Eq(*e.args[:2], evaluate=False), "1", "0", names), 0
    elif isinstance(e, sympy.Piecewise):
        written, own = "1/0", 0
        for value, condition in reversed(e.args):
            written = choice_text(condition, _text(value, names, _SUM), written, names)
    elif isinstance(e, sympy.Sum | sympy.Product):
        if len({s.name for s in e.atoms(Symbol)}) < len(e.atoms(Symbol)):
            raise NotProved(f"two different symbols in {e} have the same name")
        ranges, inner = _ranges(e.limits[::-1], names)
        written, own = _text(e.function, inner), _ATOM
        for loop in reversed(ranges):
            written = f"{e.func.__name__}({written}, {loop})"
    elif name := _function_name(e, names):
        written, own = f"{name}({', '.join(_text(part, names) for part in e.args)})", _ATOM
    else:
        raise NotProved(f"a proof cannot speak of {e}")
    return f"({written})" if own < binding else written


def formula_text(expression: Expr, names: Names | None = None) -> str:
    return _text(expression, names or {})


def _ranges(loops: Iterable[Loop], names: Names) -> tuple[list[str], Names]:
    texts = []
    for index, first, last in loops:
        ends = _text(first, names), "oo" if last == sympy.oo else _text(last, names)
        names = with_index(names, index)
        texts.append(f"({names[index.name]}, {ends[0]}, {ends[1]})")
    return texts, names


def _term(term: Term, names: Names) -> str:
    ranges, inner = _ranges(term.loops, names)
    indices = f"[{', '.join(_text(index, inner) for index in term.indices)}]" if term.indices else ""
    written = _product(
        term.coefficient, inner, names[term.variable, "variable"] + indices if term.variable else ""
    )
    for guard in filter(is_indicator, reversed(term.guards)):
        written = f"({choice_text(condition_of(guard), written, '0', inner)})"
    for guard in filterfalse(is_indicator, term.guards):
        written = f"({written} if {_text(guard, inner, _SUM)} >= 0 else 0)"
    for loop in reversed(ranges):
        written = f"Sum({written}, {loop})"
    return written


def names_of(family: Family) -> Names:
    """What the file calls each parameter, sequence and variable."""
    names: dict[Any, str] = {}
    for name in (*family.parameters, *family.sequences):
        names[name] = plain_name(name, names.values())
    # An index may have a sequence's name, and then takes its entry.
    names |= {(name, "sequence"): names[name] for name in family.sequences}
    for name in family.unknowns:
        names[name, "variable"] = plain_name(name, names.values())
    return names


def family_statement(family: Family) -> dict[str, Any]:
    names, conditions = names_of(family), []
    for name, own in family.parameters.items():
        ends = ((">=", own.at_least), ("<=", own.at_most))
        conditions += [
            f"{names[name]} {r} {_text(symbolic(end), names)}" for r, end in ends if end is not None
        ]
        conditions += [f"Mod({names[name]}, {own.multiple_of}) == 0"] * (own.integer and own.multiple_of > 1)
    sequences, variables, rows = {}, {}, {}
    for name, sequence in family.sequences.items():
        inner = with_index(names, sequence.index)
        initial = [_text(value, names) for value in sequence.initial]
        sequences[names[name]] = {
            "index": inner[sequence.index.name],
            "initial": initial,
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


def fixing(family: Family, name: str, value: Any) -> str:
    return f"{names_of(family)[name]} == {formula_text(symbolic(value))}"


def statement_for(family: Family, values: Mapping[str, Any], document: Any) -> dict[str, Any]:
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
        return family_statement(family)
    except NotProved as reason:
        raise Rejected(f"it is about another family: {reason}") from None
