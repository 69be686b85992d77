"""Write a checked proof for a reader: the theorem, the solutions, why each row holds, and an appendix."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy
from sympy import Expr

from ..check.proof.theorem import Goal
from ..markup import latex_text
from ..model.expression import Call, Expression
from ..model.family import Family
from ..model.latex import program_latex
from ..model.typesetting import math, name_latex
from .display import expression
from .document import Checked, Plan
from .failure import NotProved
from .solutions.bench import Bench
from .solutions.choices import Formula, Solution, as_expression, cases, translated
from .steps.algebra import Ratio
from .steps.scope import Residue, Scope, Split
from .steps.search import labels_in
from .wording import case_of, symbols_of, tidied

_TRUST = (
    "This text is a summary of a proof file, every step of which passed boundlab's proof checker. The proof "
    "trusts that checker and the transcription of the LP into the file, and nothing that found the steps."
)
_MOST_LISTED = 40


def claim_words(family: Family, relation: str, name: str) -> str:
    """What is proved, up to the value. A bound by the dual does not show that there is a feasible point."""
    if relation == "==":
        return f"the optimum of {name} is"
    if family.sense == "max":
        return (
            f"no feasible point of {name} is above"
            if relation == "<="
            else f"the optimum of {name} is at least"
        )
    return (
        f"no feasible point of {name} is below" if relation == ">=" else f"the optimum of {name} is at most"
    )


def _sentence(text: str) -> str:
    """Plain text as LaTeX, with its comparisons as symbols."""
    written = latex_text(text[:1].upper() + text[1:])
    return written.replace(r"\textgreater{}=", r"$\ge$").replace(r"\textless{}=", r"$\le$")


def _formula(value: Expr) -> str:
    """A long quotient is written on the line, where LaTeX can break it."""
    if len(text := math(value)) < 150 or value.is_Add:
        return text
    top, bottom = value.as_numer_denom()
    return math(top) if bottom == 1 else rf"\bigl({math(top)}\bigr) \big/ \bigl({math(bottom)}\bigr)"


def _all_of(conditions: list[Any]) -> str:
    parts = (part for c in conditions for part in (c.args if isinstance(c, sympy.And) else [c]))
    return " and ".join(f"${math(part)}$" for part in parts)


def _items(lines: list[str]) -> str:
    more = [f"and {len(lines) - _MOST_LISTED} more, which are in the proof file."] * (
        len(lines) > _MOST_LISTED
    )
    return "\n".join(
        [r"\begin{itemize}", *(rf"\item {line}" for line in lines[:_MOST_LISTED] + more), r"\end{itemize}"]
    )


def _solution(family: Family, solution: Solution) -> str:
    lines = []
    for name, block in family.unknowns.items():
        left, own = (
            name_latex(name, (name_latex(loop.name) for loop in block.loops)),
            list(cases(solution[name])),
        )
        for place, (conditions, value) in enumerate(own):
            when = f" if {_all_of(conditions)}" if conditions else " otherwise" * (place > 0)
            lines.append(rf"$\displaystyle {left} = {_formula(value)}${when}")
    overlap = any(len(list(cases(formula))) > 2 for formula in solution.values())
    return (
        _items(lines) if lines else "which has no entries.\n"
    ) + "Each takes the first case that applies.\n" * overlap


def _agrees(scope: Scope, general: Ratio, value: Ratio) -> bool:
    with suppress(NotProved, Split, Residue):
        return (
            general.names <= set(scope.variables)
            and not scope.child(recording=False).value(general.term) - value
        )
    return False


def _reason(family: Family, goal: Goal, leaves: list[tuple[Scope, Ratio]]) -> str | None:
    """None if it holds with equality. Cases that the most general one's formula covers are not listed."""
    if not any(value for _, value in leaves):
        return None
    sign = -1 if goal.claim[0] == "<=" else 1
    widest, general = min(reversed(leaves), key=lambda leaf: len(leaf[0].aliases))

    def shown(scope: Scope, value: Ratio) -> str:
        return rf"$\displaystyle {_formula(expression(value * sign, symbols_of(family, scope)))}$"

    others = [(scope, value) for scope, value in leaves if not _agrees(scope, general, value)]
    small = [leaf for leaf in others if not any(leaf[0].value(name).names for name in leaf[0].variables)]
    listed = [
        f"{shown(*leaf)} if {_all_of(case_of(family, goal, leaf[0]))};"
        for leaf in others
        if leaf not in small
    ]
    if not others:
        return f"Its slack is {shown(widest, general)}."
    listed += [f"a number that is not negative in {len(small)} single case{'s' * (len(small) > 1)};"] * bool(
        small
    )
    return "Its slack is\n" + _items([*listed, f"{shown(widest, general)} otherwise."])


def _rows(family: Family, checked: Checked) -> Iterator[str]:
    for side in ("primal", "dual"):
        own = [(goal, leaves) for goal, leaves in checked.cases if goal.title.startswith(side)]
        reasons = {goal.title: _reason(family, goal, leaves) for goal, leaves in own}
        if tight := [
            t.removeprefix(side).strip()
            for t, reason in reasons.items()
            if not reason and " row " in f" {t} " and "sign" not in t.split()[1:2]
        ]:
            listed = latex_text(", ".join(tight))
            yield rf"\paragraph{{Tight {side} rows.}} Equality holds throughout {listed}."
        for title, reason in reasons.items():
            # The sign of a solution's own formula needs no repeating.
            if reason and not title.startswith(("dual sign", "primal lower bound")):
                yield rf"\paragraph{{{_sentence(title)}.}} {reason}"
            elif not reason and title.endswith("objective"):
                yield rf"\paragraph{{{_sentence(title)}.}} It equals the value."


def _method(steps: list[Any]) -> str:
    rules = {step[0] for step in steps}
    if "floor" in rules:
        return "by parity"
    return "by induction" if "induct" in rules else "by cases" if "split" in rules else "term by term"


def _appendix(family: Family, checked: Checked) -> Iterator[str]:
    root, lines = checked.search.root, []
    cited = labels_in([own for own in checked.document["proofs"] if not own["goal"].startswith("the limit")])
    kept = {step[1] for step in checked.document["lemmas"] if step[0] == "have" and step[2]} & cited
    for step in (step for step in root.steps if step[0] == "have" and step[1] in kept and step[4][0] != "=="):
        scope = root.child(*step[2], recording=False, careful=False)
        scope.pending = list(step[3].items())
        with suppress(NotProved, Split, Residue):
            value = expression(scope.settle().value(step[4][1]), symbols_of(family, scope))
            relation = ">" if step[4][0] == ">" else r"\ge"
            lines.append(f"${_formula(value)} {relation} 0$, {_method(step[5])}.")
    if lines:
        yield r"\appendix\section{Mechanical inequalities}"
        yield "The signs above reduce to these, in which each $u_j$ is any integer from $0$ on."
        yield "The proof file has the steps of each."
        yield _items(list(dict.fromkeys(lines)))


def _theorem(family: Family, scope: str, relation: str, value: Formula) -> list[str]:
    before, _, after = claim_words(family, relation, "NAME").partition(" NAME ")
    shown = value if isinstance(value, Expression) else as_expression(value, family.parameter_symbols())
    lines = [rf"\section*{{The optimum of {latex_text(family.name)}}}", r"\raggedright"]
    lines += [rf"\paragraph{{Theorem.}} {_sentence(scope)}, {before}", program_latex(family)]
    lines.append(rf"{after} \[{math(shown)}.\]")
    used = {part.function for part in translated(value).walk() if isinstance(part, Call)}
    meanings = {"fibonacci": "$F$ is the Fibonacci sequence", "harmonic": r"$H_n = 1 + 1/2 + \dots + 1/n$"}
    return lines + [f"Here {meaning}." for function, meaning in meanings.items() if function in used]


def proof_body(plan: Plan, checked: Checked, scope: str, limit: Expr | None) -> str:
    family = plan.region.family
    lines = _theorem(family, scope, plan.relation, plan.value)
    if limit is not None:
        doubt = "" if "limit" in checked.document["claim"] else " The checker does not cover this limit."
        lines.append(
            f"This {'optimum' if plan.relation == '==' else 'bound'} tends to ${math(limit)}$.{doubt}"
        )
    lines.append(r"\subsection*{Proof}")
    if plan.primal is not None:
        lines += ["Take the primal solution", _solution(family, plan.primal)]
    if plan.dual is not None:
        dual = family.dual()
        with suppress(NotProved):
            dual = tidied(Bench(replace(plan.region, family=dual)))
        lines += ["The dual is", program_latex(dual), "Take its solution", _solution(dual, plan.dual)]
    if plan.horizon:
        cut, far = name_latex(plan.horizon[0]), plan.horizon[1]
        lines.append(
            rf"Here ${cut} \ge {far['from']}$ is any integer, and the multipliers past index ${cut}$ are "
            rf"$0$, so that every sum is finite. The dual objective is within "
            rf"${far['constant'].lstrip('-')}/{cut}$ of the value."
        )
    what = (
        "each is feasible, and weak duality then gives"
        if plan.dual is not None
        else "it is feasible, which gives"
    )
    lines.append(f"No entry has the wrong sign, and no slack below is negative. So {what} the theorem.")
    lines += [*_rows(family, checked), r"\paragraph{What is trusted.} " + _TRUST, *_appendix(family, checked)]
    return "\n".join(lines)


def certificate_body(family: Family, scope: str, value: Expr) -> str:
    how = "It was solved exactly. The proof trusts the certificate checker, which accepted the solution."
    return "\n".join([*_theorem(family, scope, "==", value), how])
