"""A proof's steps as Coq tactics. Each case follows the rule of the same name in the checker."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from ..check.proof.order import conditions_in_order
from ..check.proof.rules import AXIOMS, Lemma
from ..check.proof.terms import NEGATION, SIGNS, Fact, Language, Term, parse, substituted
from ..check.proof.values import Value
from .arithmetic import Given, Witness
from .evaluation import Explainer
from .script import Piece, braced
from .terms import (
    FOLDS,
    RELATIONS,
    applied,
    bound,
    introduced,
    quantified,
    spelled,
    stated,
)

_RELATION_OF = {frozenset(signs): relation for relation, signs in SIGNS.items()}


class Translator(Explainer):
    def __init__(self, language: Language) -> None:
        super().__init__(language)
        #: Coq's name for each lemma, or the sum or product whose axiom it is.
        self.names: dict[str, str | tuple[str, str]] = {name: name for name in AXIOMS}
        self._name_axioms()

    def _name_axioms(self) -> None:
        for name, (kind, *_) in self.language.functions.items():
            if kind == "sequence":
                self.names[f"{name}_step"] = f"step_{name}"
            elif kind in FOLDS:
                self.names[f"{name}_step"] = f"fold_step {kind}_commutes", name
                self.names[f"{name}_empty"] = f"fold_empty {FOLDS[kind]}", name

    def branch(self, integers: Any = (), given: Any = ()) -> Any:
        inner = super().branch(integers, given)
        inner.names = self.names | {label: inner.scope.hypothesis() for label in dict(given)}
        return inner

    def assume(self, label: str, fact: Fact, name: str) -> None:
        self._assume(label, fact)
        self.names[label] = name

    def proof_for_all(
        self, integers: Iterable[str], given: Mapping[str, Fact], claim: Fact, steps: Any
    ) -> str:
        """The tactics for what `quantified` states. The integers must be variables of this branch."""
        inner = self.branch((), given)
        opening = introduced(integers, *(inner.names[label] for label in given))
        return f"{opening}\n{inner.proof(claim, steps)}".lstrip()

    def proof(self, goal: Fact, steps: Any) -> str:
        *earlier, (rule, witness) = steps
        for step in earlier:
            self.step(step, goal)
        if rule == "by":
            return self.scope.closed_by(f"exact {self._shown(goal, witness)}.")
        return self.scope.closed_by(f"apply absurdity. exact {self._shown(('!=', 0, 0), witness)}.")

    def step(self, step: Any, goal: Fact | None = None) -> None:
        match step:
            case ["have", name, integers, given, claim, steps]:
                inner = self.branch(integers)
                facts = {label: inner._fact(text) for label, text in conditions_in_order(given)}
                own = Lemma(tuple(integers), tuple(integers), tuple(facts.values()), inner._fact(claim))
                self._keep(name, own, inner.proof_for_all(integers, facts, own.claim, steps))
            case ["induct", *parts]:
                self._induct(*parts)
            case ["split", name, condition, steps] if goal is not None:
                relation, left, right = fact = self._fact(condition)
                inner = self.branch((), {name: fact})
                self.assume(name, (NEGATION[relation], left, right), self.scope.hypothesis())
                cases = applied("cases", RELATIONS[relation], spelled(left), spelled(right))
                opening = f"destruct {cases} as [{inner.names[name]}|{self.names[name]}]."
                self.scope.pieces.append(Piece((), f"{opening}\n{braced(inner.proof(goal, steps))}"))
            case ["floor", name, quotient, text]:
                super().step(step)
                self._floor(name, quotient)
            case ["sign", text, witness]:
                value = self.value(self.term(text), {})
                if (shown := self._signed(value, parse(witness))) is not None:
                    self.sign_proofs[value.key()] = shown
                self.signs[value.key()] = self.witness(parse(witness))[1]
            case ["rewrite", old, new, witness]:
                self._rewrite(self.term(old), self.term(new), witness)

    def _keep(self, name: str, own: Lemma, proof: str) -> None:
        self.lemmas[name] = own
        self.names[name] = self.scope.derive(quantified(own.variables, own.given, own.claim), lambda: proof)

    def _induct(
        self, name: str, index: str, first: str, last: str, claim: str, base: Any, later: Any
    ) -> None:
        low, high, inner = self.term(first), self.term(last), self.branch([index])
        start = self.value(low, {})
        fact, within = inner._fact(claim), (("<=", low, index), ("<=", index, high))
        whole = applied("integer_equal _ _", self.equality(low, start), self.integer(start))
        base_proof = self.branch().proof(substituted(fact, {index: ("()", low)}), base)
        bounds = {f"{name}_first": ("<", low, index), f"{name}_last": within[1]}
        inner = inner.branch((), bounds)
        smaller = ("<=", low, "(k)"), ("<", "(k)", index)
        inner.lemmas[name] = Lemma(("(k)",), ("(k)",), smaller, substituted(fact, {index: "(k)"}))
        inner.names[name] = inner.scope.hypothesis()
        opening = introduced([index], *(inner.names[label] for label in (*bounds, name)))
        rule = applied(
            "strong_induction", bound(index, stated(fact)), spelled(low), spelled(high), whole, "_ _"
        )
        step_proof = f"{opening}\n{inner.proof(fact, later)}"
        own = Lemma((index,), (index,), within, fact)
        self._keep(name, own, f"refine {rule}.\n{braced(base_proof)}\n{braced(step_proof)}")

    def _floor(self, name: str, quotient: str) -> None:
        term = spelled(self.lemmas[f"{name}_first"].claim[2])
        self.scope.round_down(quotient, term)
        for label, half in ((f"{name}_first", "proj1"), (f"{name}_last", "proj2")):
            proof = f"exact ({half} (floor_bounds {term}))."
            self.names[label] = self.scope.assert_here(stated(self.lemmas[label].claim), proof)

    def _rewrite(self, old: Term, new: Term, witness: str) -> None:
        if isinstance(old, str):
            self.alias_proofs[old] = self._recorded(("==", old, new), self._witness(parse(witness)))
            self.aliases[old], self.calls, self.signs, self.rewritten = new, {}, {}, set()
            return
        # The checker works out all three, and what it has worked out it remembers.
        shown, _, value = self._witness(parse(witness)), self.value(old, {}), self.value(new, {})
        if isinstance(old, tuple) and old[0] != "if":
            call, key = (old[0], *(self.value(part, {}) for part in old[1:])), self.key(*old)
            if old[0] not in ("+", "*"):
                self.call_proofs[key] = self._recorded(("==", call, value), shown)
                self.calls[key] = value
                self.rewritten.add(key)

    def _shown(self, fact: Fact, witness: str) -> str:
        return self.conclude(fact, self._witness(parse(witness)))

    def _recorded(self, fact: Fact, witness: Witness) -> str:
        return self.scope.derive(self.statement(fact), lambda: f"exact {self.conclude(fact, witness)}.")

    def _signed(self, value: Value, witness: Term) -> Given | None:
        """What the witness shows of the sign of its value, if anything."""
        shown, relation = self._witness(witness), _RELATION_OF.get(frozenset(self.witness(witness)[1]))
        return Given((relation, value, 0), self._recorded((relation, value, 0), shown)) if relation else None

    def _witness(self, term: Term) -> Witness:
        match term:
            case int():
                return Fraction(term)
            case "any", _:
                return "any", self.witness(term)[0]
            case ("+" | "*") as operator, left, right:
                a, b = self._witness(left), self._witness(right)
                if isinstance(a, Fraction) and isinstance(b, Fraction):
                    return a + b if operator == "+" else a * b
                return operator, a, b
            case "^", base, int(exponent):
                if isinstance(inner := self._witness(base), Fraction):
                    return inner**exponent
                inner = inner if exponent >= 0 else self._inverted(base)
                return inner if abs(exponent) == 1 else ("^", inner, abs(exponent))
        name, *parts = term if isinstance(term, tuple) else (term,)
        own, head = self.lemmas[name], self.names[name]
        values = {v: self.witness(("any", part))[0] for v, part in zip(own.variables, parts)}
        arguments = [*map(self.text, values.values())]
        if isinstance(head, tuple):
            head, arguments = f"{head[0]} {self.fold_of(head[1], values)}", arguments[:2]
        arguments += [self.integer(value) for v, value in values.items() if v in own.integers]
        for fact, part in zip(own.given, parts[len(values) :]):
            arguments.append(self.conclude(substituted(fact, values), self._witness(part)))
        return Given(substituted(own.claim, values), applied(head, *arguments))

    def _inverted(self, witness: Term) -> Witness:
        """The inverse of a value has its sign."""
        value = self.witness(witness)[0]
        shown = self._signed(value, witness)
        assert shown is not None, "the checker divides only by a witness that is not 0"
        self.allow_inverse(value, lambda: self.conclude(("!=", value, 0), shown))
        fact = shown.fact[0], value**-1, 0
        product = self.equality(("*", value, fact[1]), 1)
        rule = applied(
            "inverse_sign", RELATIONS[fact[0]], self.text(value), self.text(fact[1]), shown.proof, product
        )
        return Given(fact, rule)
