"""The rules of proof. A proof is a list of steps, of which the last closes the goal.

A witness is arithmetic on established facts. A fact stands for its left side minus its right side, whose
sign is known, so the witness has a value and a set of possible signs. That is the only way to a new fact.
"""

import copy
from collections.abc import Iterable
from typing import Any, NamedTuple

from ..errors import InputError, Rejected, quote
from .evaluation import Bindings, Evaluator
from .order import conditions_in_order
from .terms import NEGATION, SIGNS, Fact, Language, Term, minus, parse, substituted
from .values import Value


class Lemma(NamedTuple):
    """For all values of the variables at which the given facts hold, so does the claim."""

    variables: tuple[str, ...]
    integers: tuple[str, ...]
    given: tuple[Fact, ...]
    claim: Fact


#: Each has its variables, its conditions and its claim. Here m and n are integers, and a, b and c are real.
AXIOMS = {
    "squeeze": ("a", ["a >= 0", "a <= 0"], "a == 0"),
    "strict": ("a", ["a >= 0", "a != 0"], "a > 0"),
    "discrete": ("n", ["n > -1"], "n >= 0"),
    "floor_is": ("a n", ["n <= a", "a < n + 1"], "floor(a) == n"),
    "sqrt_positive": ("a", ["a > 0"], "sqrt(a) > 0"),
    "power_positive": ("a n", ["a > 0"], "a ** n > 0"),
    "power_nonzero": ("a n", ["a != 0"], "a ** n != 0"),
    "power_of_zero": ("n", ["n > 0"], "0 ** n == 0"),
    "power_of_one": ("a n", ["a == 1"], "a ** n == 1"),
    "power_of_sum": ("a m n", ["a != 0"], "a ** (m + n) == a ** m * a ** n"),
    "power_of_multiple": ("a m n", [], "a ** (m * n) == (a ** n) ** m"),
    "power_of_product": ("a b c m n", ["c == a ** m * b"], "c ** n == (a ** n) ** m * b ** n"),
}


def _axioms(language: Language) -> Iterable[tuple[str, Lemma]]:
    for name, (letters, given, claim) in AXIOMS.items():
        yield name, Lemma(tuple(letters.split()), ("m", "n"), tuple(map(parse, given)), parse(claim))
    for name, (kind, names, body, initial) in language.functions.items():
        call = name, *names
        if kind == "sequence":
            yield f"{name}_step", Lemma(names, names, ((">=", names[0], len(initial)),), ("==", call, body))
        elif kind != "formula":
            first, last, *rest = names
            operator, unit = ("+", 0) if kind == "Sum" else ("*", 1)
            longer = operator, (name, first, minus(last, 1), *rest), body
            yield f"{name}_step", Lemma(names, names[:2], (("<=", first, last),), ("==", call, longer))
            yield f"{name}_empty", Lemma(names, names[:2], ((">", first, last),), ("==", call, unit))


class Context(Evaluator):
    """What is established at one place in a proof."""

    def __init__(self, language: Language) -> None:
        super().__init__(language)
        self.lemmas = dict(_axioms(language))

    def branch(self, integers: Iterable[str] = (), given: Any = ()) -> "Context":
        """A copy with new integer variables and more facts, by name."""
        inner = copy.copy(self)
        for part in ("variables", "integers", "aliases", "calls", "signs", "lemmas"):
            setattr(inner, part, getattr(self, part).copy())
        for name in integers:
            inner._declare(name)
        for name, fact in dict(given).items():
            inner._assume(name, fact)
        return inner

    def _declare(self, name: str) -> None:
        self.variables.add(self.language.fresh(name, self.variables))
        self.integers.add(self.atom_number(name))

    def _assume(self, name: str, fact: Fact) -> None:
        self.lemmas[name] = Lemma((), (), (), fact)

    def term(self, text: str) -> Term:
        return self.language.lift(parse(text), self.variables)

    def _fact(self, text: str) -> Fact:
        return self.language.fact(parse(text), self.variables)

    def witness(self, term: Term) -> tuple[Value, set[int]]:
        match term:
            case int():
                return Value.of(term), self.signs_of(Value.of(term))
            case "any", inner:
                return self.value(self.language.lift(inner, self.variables), {}), {-1, 0, 1}
            case ("+" | "*") as operator, left, right:
                (a, ours), (b, theirs) = self.witness(left), self.witness(right)
                products = {s * t for s in ours for t in theirs}
                if operator == "*":
                    return a * b, products
                return a + b, {-1, 0, 1} if -1 in products else {s or t for s in ours for t in theirs}
            case "^", base, int(exponent):
                value, signs = self.witness(base)
                if exponent < 0 and 0 in signs:
                    raise Rejected("a witness divides by a term that may be 0")
                return value**exponent, {sign ** abs(exponent) for sign in signs}
        name, *parts = term if isinstance(term, tuple) else (term,)
        lemma = self.lemmas.get(name)
        if lemma is None or len(parts) != len(lemma.variables) + len(lemma.given):
            raise Rejected(f"{quote(name)} is not established here, or takes other arguments")
        bound = {v: self.witness(("any", part))[0] for v, part in zip(lemma.variables, parts)}
        for variable in bound.keys() & lemma.integers:
            self.whole(bound[variable])
        for fact, part in zip(lemma.given, parts[len(bound) :]):
            self._require(fact, part, bound)
        return self.value(minus(*lemma.claim[1:]), bound), SIGNS[lemma.claim[0]]

    def _require(self, fact: Fact, witness: Term, bound: Bindings) -> set[int]:
        value, signs = self.witness(witness)
        if (value - self.value(minus(*fact[1:]), bound)).top:
            raise Rejected("a witness differs from the term that it is for")
        if not signs <= SIGNS.get(fact[0], signs):
            raise Rejected(f"a witness is not shown to be {fact[0]} 0")
        return signs

    def prove(self, goal: Fact, steps: Any) -> None:
        match steps:
            case [*earlier, [("by" | "absurd") as rule, witness]]:
                for step in earlier:
                    self.step(step, goal)
                self._require(goal if rule == "by" else ("!=", 0, 0), parse(witness), {})
            case _:
                raise Rejected("a proof does not end by closing its goal")

    def step(self, step: Any, goal: Fact | None = None) -> None:
        match step:
            case ["have", str(name), list(integers), dict(given), claim, proof]:
                inner = self.branch(integers)
                facts = {label: inner._fact(text) for label, text in conditions_in_order(given)}
                lemma = Lemma(tuple(integers), tuple(integers), tuple(facts.values()), inner._fact(claim))
                inner.branch((), facts).prove(lemma.claim, proof)
                self.lemmas[name] = lemma
            case ["induct", str(name), variable, first, last, claim, base, later]:
                # Strong induction. In the step, the name stands for the claim at all smaller values.
                low, high, inner = self.term(first), self.term(last), self.branch([variable])
                self.whole(self.value(low, {}))
                fact, within = inner._fact(claim), (("<=", low, variable), ("<=", variable, high))
                self.branch().prove(substituted(fact, {variable: low}), base)
                inner = inner.branch((), {f"{name}_first": ("<", low, variable), f"{name}_last": within[1]})
                smaller = ("<=", low, "(k)"), ("<", "(k)", variable)
                inner.lemmas[name] = Lemma(("(k)",), ("(k)",), smaller, substituted(fact, {variable: "(k)"}))
                inner.prove(fact, later)
                self.lemmas[name] = Lemma((variable,), (variable,), within, fact)
            case ["split", str(name), condition, proof] if goal is not None:
                fact = self._fact(condition)
                self.branch((), {name: fact}).prove(goal, proof)
                self._assume(name, (NEGATION[fact[0]], fact[1], fact[2]))
            case ["floor", str(name), variable, text]:
                term = self.term(text)
                self._declare(variable)
                self._assume(f"{name}_first", ("<=", variable, term))
                self._assume(f"{name}_last", ("<", term, ("+", variable, 1)))
            case ["sign", text, witness]:
                term = self.term(text)
                self.signs[self.value(term, {}).key()] = self._require(("", term, 0), parse(witness), {})
            case ["rewrite", text, replacement, witness]:
                old, new = self.term(text), self.term(replacement)
                self._require(("==", old, new), parse(witness), {})
                if isinstance(old, str):
                    self.aliases[old], self.calls, self.signs = new, {}, {}
                elif isinstance(old, tuple) and old[0] != "if":
                    self.calls[old[0], *(self.value(part, {}).key() for part in old[1:])] = self.value(
                        new, {}
                    )
            case _:
                raise InputError(f"{quote(step)} is not a step")
