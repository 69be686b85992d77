"""Typeset a Family or an LP as a paper would print it."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from ..markup import latex_text
from .conditions import condition_of, is_indicator
from .expression import INFINITY, ONE, ZERO, Constant, Expression, Loop, Name, add, operands, split_number
from .lp import LP
from .polynomial import expanded
from .program import Program
from .terms import Row, Term, Variables
from .typesetting import RELATIONS, factor_latex, is_negated, math, name_latex, sum_latex

_LINE_LENGTH = 60  # in symbols, roughly


def _subject(guard: Expression, indices: list[str]) -> Expression:
    """What stands on the left of a condition: its part with the innermost index, or else with any name."""
    summands = operands(guard, "+")
    for index in reversed(indices):
        if index in guard.names:
            return add(*(summand for summand in summands if index in summand.names))
    return add(*(summand for summand in summands if summand.names))


def _conditions(guards: list[Expression], indices: list[str]) -> list[str]:
    parts, plain = [], {expanded(guard) for guard in guards if not is_indicator(guard)}
    for guard in plain:
        main, is_equation = _subject(guard, indices), expanded(-guard) in plain
        flipped = split_number(operands(main, "+")[0])[0] < 0
        left, right = (-main, guard - main) if flipped else (main, main - guard)
        if not (is_equation and flipped):
            relation = "==" if is_equation else "<=" if flipped else ">="
            parts.append(f"{math(left)} {RELATIONS[relation]} {math(right)}")
    return sorted(parts) + [
        math(condition_of(guard)) for guard in dict.fromkeys(guards) if is_indicator(guard)
    ]


@dataclass(frozen=True)
class _Known:
    """The variables, and the rows that define those which are to be printed as a Max, Min or Abs."""

    variables: dict[str, Variables]
    definitions: list[Row] = field(default_factory=list)


def _variable(name: str, indices: tuple[Expression, ...], known: _Known) -> str:
    block, rows = known.variables[name], [row for row in known.definitions if row.defines == name]
    if not rows:
        return name_latex(name, map(math, indices))
    arguments = [_side(row.right, known, row.loops, row.guards, one_line=True) for row in rows]
    if block.stands_for == "abs":
        return rf"\left|{arguments[0]}\right|"
    arguments += ["0"] * (ZERO in (block.lower, block.upper))
    return rf"\{block.stands_for}\left({', '.join(arguments)}\right)"


def _term(term: Term, known: _Known, outer: tuple[Loop, ...], given: tuple[Expression, ...]) -> str:
    """With its sign. Guards that only say that the variable exists are left to the convention."""
    negative = is_negated(term.coefficient)
    size = -term.coefficient if negative else term.coefficient
    parts = [sum_latex("Sum", loop) for loop in term.loops]
    ranges = known.variables[term.variable].loops if term.variable else ()
    at = {loop.name: index for loop, index in zip(ranges, term.indices)}
    implied = set()
    for name, first, last in ranges:
        implied |= {
            expanded((Name(name) - first).substituted(at)),
            expanded((last - Name(name)).substituted(at)),
        }
    guards = [guard for guard in term.guards if guard not in given and expanded(guard) not in implied]
    parts += [
        f"[{condition}]" for condition in _conditions(guards, [loop.name for loop in outer + term.loops])
    ]
    if size != ONE or not (term.variable or guards):
        parts.append(factor_latex(size) if term.variable or parts or negative else math(size))
    if term.variable:
        parts.append(_variable(term.variable, term.indices, known))
    return ("- " if negative else "+ ") + r"\,".join(parts)


def _side(
    terms: Iterable[Term],
    known: _Known,
    outer: tuple[Loop, ...] = (),
    given: tuple[Expression, ...] = (),
    one_line: bool = False,
) -> str:
    parts = sorted((_term(term, known, outer, given) for term in terms), key=lambda part: part[0] == "-")
    if one_line:
        return (" ".join(parts) or "0").removeprefix("+ ")
    lines = [""]
    for part in parts:
        if lines[-1] and len(re.sub(r"\\[a-z]+|[{}\\ ,_^]", "", lines[-1] + part)) > _LINE_LENGTH:
            lines.append("")
        lines[-1] += " " + part
    return (r" && \\ & \quad".join(lines).strip() or "0").removeprefix("+ ")


def ranges_latex(loops: Iterable[Loop], guards: Iterable[Expression] = ()) -> str:
    loops = list(loops)
    parts = [
        rf"{name_latex(i)} \ge {math(first)}"
        if last == INFINITY
        else rf"{name_latex(i)} = {math(first)}, \dots, {math(last)}"
        for i, first, last in loops
    ]
    start = r"\forall\, " if parts else r"\text{if } "
    parts += _conditions(list(guards), [loop.name for loop in loops])
    return start + r",\ ".join(parts) if parts else ""


def _domain(name: str, lower: Any, upper: Any) -> str:
    if upper is None:
        return rf"{name} \text{{ free}}" if lower is None else rf"{name} \ge {math(lower)}"
    return ("" if lower is None else rf"{math(lower)} \le ") + rf"{name} \le {math(upper)}"


def _display(sense: str, objective: str, lines: list[tuple[str, str]], environment: str) -> str:
    rows = [rf"\text{{{sense}imize}}\quad & {objective} &&"]
    rows += [
        (r"\text{subject to}\quad" if k == 0 else "") + f" & {body} && {remark}"
        for k, (body, remark) in enumerate(lines)
    ]
    return f"\\begin{{{environment}}}\n" + " \\\\\n".join(rows) + f"\n\\end{{{environment}}}"


def _lines(
    family: Program, rows: Iterable[Row], blocks: Iterable[Variables], known: _Known
) -> list[tuple[str, str]]:
    lines = []
    for row in rows:
        left, right = (_side(side, known, row.loops, row.guards) for side in (row.left, row.right))
        lines.append((f"{left} {RELATIONS[row.relation]} {right}", ranges_latex(row.loops, row.guards)))
    for (loops, guards, lower, upper), alike in groupby(
        blocks, lambda b: (b.loops, b.guards, b.lower, b.upper)
    ):
        names = r",\ ".join(
            name_latex(block.name, (name_latex(loop.name) for loop in loops)) for block in alike
        )
        lines.append((_domain(names, lower, upper), ranges_latex(loops, guards)))
    for name, sequence in family.sequences.items():
        start = [f"{name_latex(name, [str(k)])} = {math(value)}" for k, value in enumerate(sequence.initial)]
        rule = f"{name_latex(name, [name_latex(sequence.index)])} = {math(sequence.rule)}"
        after = ranges_latex([Loop(sequence.index, Constant(len(start)), INFINITY)])
        lines.append((r"\text{where } " + r",\ ".join([*start, rule]), after))
    return lines


def family_latex(family: Program, environment: str = "aligned") -> str:
    """The linear program that is solved."""
    known = _Known(family.unknowns)
    lines = _lines(family, family.rows.values(), family.unknowns.values(), known)
    return _display(family.sense, _side(family.objective, known), lines, environment)


def printed_latex(family: Program, environment: str = "aligned") -> str:
    """The program as it was written, with its Max, Min, Abs and ratio."""
    source = family.ratio or family
    known = _Known(source.unknowns, [row for row in source.rows.values() if row.defines])
    if ratio := family.ratio:
        top, bottom = (_side(side, known, one_line=True) for side in (ratio.numerator, ratio.denominator))
        objective = rf"\frac{{{top}}}{{{bottom}}}"
    else:
        objective = _side(family.objective, known)
    rows = [row for row in source.rows.values() if not row.defines]
    blocks = [block for block in source.unknowns.values() if not block.stands_for]
    return _display(family.sense, objective, _lines(family, rows, blocks, known), environment)


def _lp_latex(lp: LP, environment: str) -> str:
    known = _Known({name: Variables(name, (), None, None) for name in lp.bounds})

    def side(terms: dict[str, Any], constant: Any = 0) -> str:
        parts = [Term(Constant(a), name) for name, a in terms.items()]
        return _side([*parts, Term(Constant(constant))] if constant else parts, known)

    lines = []
    for name, row in lp.rows.items():
        fixed = row.lower is not None and row.lower == row.upper
        body = (
            f"{side(row.terms)} = {math(row.lower)}"
            if fixed
            else _domain(side(row.terms), row.lower, row.upper)
        )
        lines.append((body, rf"\text{{({latex_text(name)})}}"))
    lines += [(_domain(name_latex(name), *bounds), "") for name, bounds in lp.bounds.items()]
    return _display(lp.sense, side(lp.objective, lp.constant), lines, environment)


def program_latex(model: Program | LP) -> str:
    """A display for a LaTeX document, with the conventions that it needs."""
    if isinstance(model, LP):
        return _lp_latex(model, "align*")
    text = family_latex(model, "align*")
    if (printed := printed_latex(model, "align*")) != text:
        scaled = ", whose variables are scaled to make the denominator $1$" if model.ratio else ""
        text = f"{printed}\nwhich is solved as the following linear program{scaled}:\n{text}"
    if any(t.guards for t in model.objective) or any(
        set(term.guards) - set(row.guards) for row in model.rows.values() for term in row.terms
    ):
        text += "\nA variable outside its range is $0$, and $[P]$ is $1$ if $P$ holds and $0$ otherwise."
    return text


def document(body: str) -> str:
    return (
        "\\documentclass{article}\n\\usepackage{amsmath}\n\\usepackage[margin=2cm]{geometry}\n"
        f"\\allowdisplaybreaks\n\\begin{{document}}\n{body}\n\\end{{document}}\n"
    )
