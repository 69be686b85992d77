"""Write a proof for all values of an integer parameter as LaTeX."""

from collections.abc import Iterator

import sympy
from sympy import Expr, Symbol

from ..markup import latex_text
from ..model.family import Family
from ..model.latex import math, name_latex, program_latex
from ..model.terms import unused_symbol
from .display import form_expression, real_expression
from .feasibility import Obligation, Point, Verifier
from .normal import Form
from .signs import Argument

TRUSTED = (
    "The proof trusts SymPy to hold the rows as they were written, boundlab's derivation of the dual from "
    "them, its exact arithmetic on sums of polynomials times powers, and the four rules for signs that are "
    "used above. No floating-point number, sampling or simplification heuristic decides a step."
)


def sentence(text: str) -> str:
    """Plain text as LaTeX, with its comparisons as symbols."""
    return latex_text(text).replace(r"\textgreater{}=", r"$\ge$").replace(r"\textless{}=", r"$\le$")


def _formula(value: Expr) -> str:
    """A long quotient is written on the line, where LaTeX can break it."""
    if len(text := math(value)) < 150:
        return text
    top, bottom = value.as_numer_denom()
    return math(top) if bottom == 1 else rf"\bigl({math(top)}\bigr) \big/ \bigl({math(bottom)}\bigr)"


def _point(family: Family, point: Point) -> str:
    lines = [r"\begin{itemize}"]
    for name, block in family.unknowns.items():
        form = point[name]
        for at, value in (*form.exceptions, (None, form.general)):
            indices = [loop[0] for loop in block.loops] if at is None else [at]
            otherwise = " otherwise" if form.exceptions and at is None else ""
            left = name_latex(name, map(math, indices))
            lines.append(rf"\item $\displaystyle {left} = {_formula(value)}${otherwise}")
    return "\n".join([*lines, r"\end{itemize}"])


class _Writer:
    def __init__(self, taken: set[Symbol]) -> None:
        a = unused_symbol(Symbol("a", integer=True), taken)
        self.symbols = {"a": a, "b": unused_symbol(Symbol("b", integer=True), taken | {a})}
        self._lemmas: dict[object, int] = {}
        self.lemma_texts: list[str] = []

    def form(self, form: Form) -> str:
        return math(form_expression(form, self.symbols, fibonacci=False))

    def because(self, argument: Argument) -> str:
        """The reason for a sign: on the spot if it is plain, and otherwise a numbered inequality."""
        sign = "> 0" if argument.strict else r"\ge 0"
        if argument.rule == "terms":
            return f"${self.form(argument.form)} {sign}$" + (
                ", term by term" if argument.form.variables() else ""
            )
        key = frozenset(argument.form.terms.items()), argument.strict
        if key not in self._lemmas:
            first, second = map(self.because, argument.parts)
            n = math(self.symbols[argument.variable])
            if argument.rule == "induction":
                rate = math(real_expression(argument.rate)) if argument.rate is not None else ""
                how = rf"Induction on ${n}$. At ${n} = 0$: {first}. "
                how += rf"For $f({n}+1) - \left({rate}\right) f({n})$: {second}."
            elif argument.rule == "parity":
                how = f"With $2{n}$ for ${n}$: {first}. With $2{n}+1$ for ${n}$: {second}."
            else:
                how = f"At ${n} = 0$: {first}. With ${n}+1$ for ${n}$: {second}."
            self.lemma_texts.append(f"$f = {self.form(argument.form)} {sign}$.\\\\ {how}")
            self._lemmas[key] = len(self.lemma_texts)
        return f"see inequality {self._lemmas[key]}"

    def obligation(self, obligation: Obligation) -> Iterator[str]:
        yield rf"\paragraph{{{latex_text(obligation.title[:1].upper() + obligation.title[1:])}.}}"
        if not any(argument for _, _, argument in obligation.cases):
            count = len(obligation.cases)
            yield "The two sides have the same normal form" + (
                f" in each of {count} cases." if count > 1 else "."
            )
            return
        yield r"The slack's numerator, case by case:\begin{itemize}"
        for case, _, argument in obligation.cases:
            where = ", ".join(f"${math(s)} = {self.form(case.values[s.name])}$" for s in obligation.symbols)
            yield rf"\item {where or 'Always'}: {self.because(argument) if argument else '$0$'}."
        yield r"\end{itemize}"


def proof_body(
    family: Family, dual: Family, points: tuple[Point, Point], verifier: Verifier, claim: str, value: Expr,
    remarks: list[str],
) -> str:  # fmt: skip
    blocks = (*family.unknowns.values(), *dual.unknowns.values())
    taken = {Symbol(name) for name in (*family.parameters, *family.unknowns, *dual.unknowns)}
    writer = _Writer(taken | {loop[0] for block in blocks for loop in block.loops})
    a, b = map(math, writer.symbols.values())
    lines = [rf"\section*{{The optimum of {latex_text(family.name)}}}", r"\raggedright"]
    lines += [f"{sentence(claim)}, the optimum of", program_latex(family), rf"is \[{math(value)}.\]"]
    if value.has(sympy.fibonacci):
        lines.append("Here $F$ is the Fibonacci sequence.")
    lines += [r"\subsection*{Two solutions}", "The dual is", program_latex(dual)]
    lines += [
        "Take the primal solution",
        _point(family, points[0]),
        "and the dual solution",
        _point(dual, points[1]),
    ]
    lines += ["Both are feasible and have this value, so both are optimal by weak duality."]
    lines += [
        r"\subsection*{Feasibility and value}",
        f"Below, ${a}$ and ${b}$ are any integers that are at least 0.",
    ]
    for obligation in verifier.obligations:
        lines += writer.obligation(obligation)
    if verifier.denominators:
        lines += [r"\paragraph{Denominators.} Each is positive:\begin{itemize}"]
        lines += [rf"\item {writer.because(argument)}." for _, argument in verifier.denominators.values()]
        lines += [r"\end{itemize}"]
    if writer.lemma_texts:
        lines += [
            r"\subsection*{Inequalities}\begin{enumerate}",
            *(rf"\item {text}" for text in writer.lemma_texts),
        ]
        lines += [r"\end{enumerate}"]
    lines += [r"\subsection*{Instances and trust}", *map(sentence, remarks), TRUSTED]
    return "\n".join(lines)
