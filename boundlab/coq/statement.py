"""The LP and its theorem as plain Coq definitions: the one part of an export that a referee must read.

Integer parameters, indices and exponents have the type Z, and everything else is real.
"""

import re
import textwrap
from collections.abc import Iterable
from typing import Any

from ..check.proof.terms import Fact, Term, names_in
from ..check.proof.theorem import Loops, Theorem, written
from .guards import with_premises
from .script import Piece, comment, label, needed
from .terms import FOLDS, SYMBOLS, listed, numeral, unlifted

#: Coq's keywords, and the names that the definitions themselves use.
_RESERVED = """
    as at by cofix else end exists exists2 fix for forall fun if IF in let match mod return then using where
    with Axiom CoFixpoint Definition Eval Fixpoint Hypothesis Parameter Prop SProp Set Theorem Type Variable
    R Z recurrence natural_fibonacci allowed feasible objective value near_limit claim
"""
_ATOM, _POWER, _PRODUCT, _SUM, _OPEN = range(5)
_WIDTH = 110
_LIMIT = "parameter", "from", "value", "constant"


def identifier(name: str) -> str:
    """A user's name has no prime, so one that gains a prime is still unlike every other."""
    if name.startswith("_"):
        # These belong to the standard functions, within which no name of the user's can appear.
        return "natural_fibonacci" if name == "_fibonacci" else name[1:]
    return f"{name}'" if name in _RESERVED.split() else name


def sugared(term: Term) -> Any:
    """The term's top node, with the subtraction, division or negation that the parser took apart."""
    match term:
        case "+", left, ("*", -1, right):
            return "-", left, right
        case "*", left, ("^", right, -1):
            return "/", left, right
        case "*", -1, inner:
            return "-", inner
    return term


class Statement:
    def __init__(self, theorem: Theorem, claim: dict[str, Any]) -> None:
        self.theorem, self.language = theorem, theorem.language
        self.parameters = list(theorem.kinds)
        self._reals = {name for name, kind in theorem.kinds.items() if kind == "real"}
        #: The conditions on the parameters, without the proof's own on a horizon.
        self.conditions = [self.plain(fact) for fact in theorem.given if fact[1] != "_N"]
        self.value = self.plain(theorem.value)
        #: For a limit: the parameter, where the estimate starts, the limit, and the constant.
        self.limit = [written(claim["limit"][key]) for key in _LIMIT] if "limit" in claim else []
        #: The standard functions and the user's sequences, each with the parameters that it depends on.
        self.functions: dict[str, list[str]] = {}
        for name, (kind, _, body, initial) in self.language.functions.items():
            if kind == "sequence" or (kind == "formula" and not name.startswith("_")):
                used = names_in(self.plain(("", body, *initial)))
                used.update(*(self.functions.get(other, ()) for other in [*used]))
                self.functions[name] = [parameter for parameter in self.parameters if parameter in used]

    def plain(self, term: Term) -> Any:
        return unlifted(term, self.language)

    def reals_in(self, name: str) -> set[str]:
        """The names that are not integers within this function's definition."""
        kind, arguments, _, _ = self.language.functions[name]
        return set(arguments) if kind == "formula" else self._reals

    def printer(self, inside: str | None = None) -> "Printer":
        reals = {*self._reals, *self.theorem.blocks} if inside is None else self.reals_in(inside)
        return Printer(self, reals, inside)

    def kind(self, name: str) -> str:
        """The type of a parameter or of a block of variables."""
        if name in self.theorem.blocks:
            return "Z -> " * len(self.theorem.blocks[name]) + "R"
        return "R" if name in self._reals else "Z"

    def _binders(self, names: Iterable[str]) -> str:
        return "".join(f" ({identifier(name)} : {self.kind(name)})" for name in names)

    def _function(self, name: str) -> Piece:
        kind, arguments, body, initial = self.language.functions[name]
        printer, own = self.printer(name), identifier(name)
        text, binders = printer.real(self.plain(body)), " ".join(map(identifier, arguments))
        if kind == "formula":
            return Piece((own,), _definition(f"{own} ({binders} : R) : R", text))
        start = listed(printer.entry(self.plain(value)) for value in initial)
        rule = f"recurrence {start} (fun {own} {binders} => {text})"
        return Piece((own,), _definition(f"{own}{self._binders(self.functions[name])} : Z -> R", rule))

    def _near_limit(self) -> str:
        (size, start, limit, constant), printer = self.limit, self.printer()
        value = " ".join(["value", *map(identifier, self.parameters)])
        gap = f"{printer.real(size, _PRODUCT)} * ({value} - {printer.real(limit, _PRODUCT)})"
        estimate = f"{printer.fact(('>=', size, start))} -> {-constant} <= {gap} <= {constant}"
        return _definition(f"near_limit{self._binders(self.parameters)} : Prop", estimate)

    def _claim(self) -> str:
        theorem = self.theorem
        parameters, variables = self._binders(self.parameters), self._binders(theorem.blocks)
        at = "".join(f" {identifier(name)}" for name in self.parameters)
        point = at + "".join(f" {identifier(name)}" for name in theorem.blocks)
        worse, parts = "<=" if theorem.better == ">=" else ">=", []
        if theorem.relation != theorem.better:
            bound = f"feasible{point} -> objective{point} {worse} value{at}"
            parts.append(
                ("No feasible point does better than the value.", _under("forall", variables, bound))
            )
        if theorem.relation != worse:
            relation = SYMBOLS.get(theorem.relation, theorem.relation)
            reached = f"feasible{point} /\\ objective{point} {relation} value{at}"
            parts.append(("Some feasible point reaches it.", _under("exists", variables, reached)))
        if self.limit:
            parts.append(("The estimate above holds.", f"near_limit{at}"))
        possible = _under("exists", parameters, f"allowed{at}")
        opening = _under("forall", parameters, f"allowed{at} ->")
        head = f"  (* The conditions on the parameters can be met. *)\n  ({possible}) /\\\n  ({opening}"
        return f"Definition claim : Prop :=\n{head}\n{textwrap.indent(_conjunction(parts), '  ')})."

    def text(self, proof: str = "") -> str:
        """It also defines the functions that only the proof uses, as LP.name."""
        theorem, printer = self.theorem, self.printer()
        parameters = self._binders(self.parameters)
        point = parameters + self._binders(theorem.blocks)
        rows = [(label(title), printer.row(loops, row)) for title, loops, row in theorem.rows]
        conditions = " /\\ ".join(map(printer.fact, self.conditions)) or "True"
        sense = "maximized" if theorem.better == ">=" else "minimized"
        ranges = "; ".join(
            f"{identifier(name)} {' '.join(identifier(loop[0]) for loop in loops)} for "
            + " and ".join(map(printer.range, loops))
            for name, loops in theorem.blocks.items()
            if loops
        )
        parts = [
            _definition(f"allowed{parameters} : Prop", conditions),
            f"(* It is {sense}. *)\n" + _definition(f"objective{point} : R", printer.real(theorem.objective)),
            (f"{_wrapped(comment(f'The indexed variables are {ranges}.'), '')}\n" if ranges else "")
            + f"Definition feasible{point} : Prop :=\n{_conjunction(rows) or '  True'}.",
            _definition(f"value{parameters} : R", printer.real(self.value)),
            *([self._near_limit()] if self.limit else []),
            self._claim(),
        ]
        borrowed = re.findall(r"\bLP\.([\w']+)", proof)
        functions = needed(map(self._function, self.functions), "\n".join(parts + borrowed))
        return "\n\n".join(["Module LP.", *functions, *parts, "End LP."])


def _under(quantifier: str, binders: str, text: str) -> str:
    return f"{quantifier}{binders}, {text}" if binders else text


def _wrapped(text: str, margin: str = "  ") -> str:
    options: dict[str, Any] = {"break_long_words": False, "break_on_hyphens": False}
    return textwrap.fill(text, _WIDTH, initial_indent=margin, subsequent_indent=margin + "   ", **options)


def _definition(head: str, body: str) -> str:
    line = f"Definition {head} := {body}."
    return line if len(line) <= _WIDTH else f"Definition {head} :=\n{_wrapped(body)}."


def _conjunction(parts: list[tuple[str, str]]) -> str:
    return " /\\\n".join(f"  {comment(remark)}\n{_wrapped(f'({text})')}" for remark, text in parts)


class Printer:
    """Terms as a person would write them. Within a sequence's own rule, its name is a bound variable."""

    def __init__(self, statement: Statement, reals: set[str], inside: str | None) -> None:
        self.statement, self.reals, self.inside = statement, reals, inside

    def is_whole(self, term: Term) -> bool:
        """Whether the term is written in Z as it stands."""
        match sugared(term):
            case int() | ("floor", _):
                return True
            case str():
                return term not in self.reals
            case "+" | "-" | "*", *operands:
                return all(map(self.is_whole, operands))
        return False

    def is_sequence(self, name: str) -> bool:
        return name in self.statement.functions and self.statement.language.functions[name].kind == "sequence"

    def whole(self, term: Term) -> str:
        """An argument of type Z. The checker has shown that rounding it down changes nothing."""
        if isinstance(term, str) and self.is_whole(term):
            return identifier(term)
        if not self.is_whole(term):
            return f"(floor {self.real(term, _ATOM)})"
        return self._at(term, _ATOM, True) + "%Z"

    def real(self, term: Term, level: int = _OPEN) -> str:
        return self._at(term, level, False)

    def fact(self, fact: Fact) -> str:
        relation, left, right = fact
        text = f"{self.real(left, _SUM)} {SYMBOLS.get(relation, relation)} {self.real(right, _SUM)}"
        # Coq takes the type of an equation from its left side.
        return text + " :> R" if relation in SYMBOLS and self._may_pass_for_whole(left) else text

    def entry(self, term: Term) -> str:
        """Coq takes the type of a list from its entries."""
        is_cast = self._may_pass_for_whole(term) and not isinstance(term, int)
        return f"({self.real(term, _SUM)} : R)" if is_cast else self.real(term, _SUM)

    def _may_pass_for_whole(self, term: Term) -> bool:
        return term[0] in ("if", "floor") if isinstance(term, tuple) else self.is_whole(term)

    def range(self, loop: tuple[str, Term, Term]) -> str:
        index, first, last = loop
        return f"{self.real(first, _SUM)} <= {identifier(index)}" + (
            "" if last == "oo" else f" <= {self.real(last, _SUM)}"
        )

    def row(self, loops: Loops, row: Fact) -> str:
        premises, row = with_premises(row)
        ranges = (f"forall {identifier(loop[0])} : Z, {self.range(loop)}" for loop in loops)
        return " -> ".join([*ranges, *map(self.fact, [*premises, row])])

    def _at(self, term: Term, level: int, whole: bool) -> str:
        own, text = self._spelled(term, whole)
        return f"({text})" if own > level else text

    def _spelled(self, term: Term, whole: bool) -> tuple[int, str]:
        """How loosely the text binds, and the text."""
        match sugared(term):
            case int():
                return _PRODUCT if term < 0 else _ATOM, numeral(term).strip("()")
            case str():
                return _ATOM, identifier(term)
            case "-", inner:
                # Directly before a numeral, the sign would become part of it.
                text = self._at(inner, _POWER, whole)
                return _PRODUCT, f"- ({text})" if text[0].isdigit() else f"- {text}"
            case ("+" | "-" | "*" | "/") as operator, left, right:
                level = _SUM if operator in "+-" else _PRODUCT
                return level, f"{self._at(left, level, whole)} {operator} {self._at(right, level - 1, whole)}"
            case "^", base, int(exponent) if exponent >= 0:
                return _POWER, f"{self.real(base, _ATOM)} ^ {exponent}"
            case "^", base, exponent:
                return _POWER, f"{self.real(base, _ATOM)} ** {self.whole(exponent).removesuffix('%Z')}"
            case "if", (relation, left, right), then, otherwise:
                test = f"{self.real(left, _SUM)} {SYMBOLS.get(relation, relation)}? {self.real(right, _SUM)}"
                return _OPEN, f"if {test} then {self.real(then, _SUM)} else {self.real(otherwise)}"
            case kind, body, ("..", index, first, last) if kind in FOLDS:
                limits = f"{self.real(first, _ATOM)} {self.real(last, _ATOM)}"
                return _POWER, f"{kind} {limits} (fun {identifier(index)} : Z => {self.real(body)})"
            case "[]", name, *indices:
                return _POWER, " ".join([identifier(name), *map(self.whole, indices)])
            case "floor", inner if whole:
                return _POWER, f"floor {self.real(inner, _ATOM)}{'' if isinstance(inner, str) else '%R'}"
            case name, index if self.is_sequence(name):
                parameters = [] if name == self.inside else self.statement.functions[name]
                return _POWER, " ".join([*map(identifier, [name, *parameters]), self.whole(index)])
        return _POWER, " ".join([identifier(term[0]), *(self.real(part, _ATOM) for part in term[1:])])
