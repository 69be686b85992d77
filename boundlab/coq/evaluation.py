"""The checker's evaluation of terms, with a Coq proof for everything that it works out unasked.

The checker itself computes each value. A term here may have such a Value as a leaf.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial, reduce
from typing import Any

from ..check.proof.evaluation import Bindings
from ..check.proof.rules import Context
from ..check.proof.terms import NEGATION, Fact, Language, Term, substituted
from ..check.proof.values import Value
from .arithmetic import Expression, Given, Instances, Unknowns, Witness
from .scope import Scope
from .script import sentences
from .terms import FOLDS, RELATIONS, applied, bound, function, integrality, numeral, spelled, stated
from .values import Spelling

_HEADS = {"^": "power", "floor": "(fun a => IZR (floor a))", "sqrt": "sqrt"}


def congruence(head: str, equalities: Any) -> str:
    """A proof that the function agrees at equal arguments."""
    return reduce(partial(applied, "applied_same"), equalities, f"(eq_refl {head})")


class Explainer(Context):
    def __init__(self, language: Language) -> None:
        super().__init__(language)
        #: Shared by all branches.
        self.instances, self.spelling = Instances(), Spelling()
        self.scope = Scope()
        #: The proofs behind the checker's aliases, signs and calls. A call that is an atom needs none.
        self.alias_proofs: dict[str, str] = {}
        self.sign_proofs: dict[Any, Given] = {}
        self.call_proofs: dict[Any, str | None] = {}
        #: The calls whose value a step has replaced.
        self.rewritten: set[Any] = set()

    def branch(self, integers: Any = (), given: Any = ()) -> Any:
        inner: Any = super().branch(integers, given)
        for part in ("alias_proofs", "sign_proofs", "call_proofs", "rewritten"):
            setattr(inner, part, getattr(self, part).copy())
        inner.scope = Scope(self.scope, integers)
        return inner

    def atom_number(self, key: Any) -> int:
        if key not in self.atoms:
            self.spelling.add_atom(key)
        return super().atom_number(key)

    def value(self, term: Term, bound: Bindings) -> Value:
        # The checker has accepted the proof within its limit on work, and explaining repeats that work.
        self.work[0] = 0
        while isinstance(term, tuple) and term[0] == "()":
            term = term[1]
        return term if isinstance(term, Value) else super().value(term, bound)

    def key(self, name: str, *parts: Term) -> Any:
        return name, *(self.value(part, {}).key() for part in parts)

    def text(self, term: Term) -> str:
        return spelled(self.spelling.written(term))

    def statement(self, fact: Fact) -> str:
        return stated(self.spelling.written(fact))

    def conclude(self, fact: Fact, witness: Witness) -> str:
        """A proof of the fact, whose left side minus its right equals the witness."""
        if isinstance(witness, Given) and self.statement(witness.fact) == self.statement(fact):
            return witness.proof
        return self.instances.proof(fact, witness, self._expression)

    def equality(self, left: Term, right: Term) -> str:
        """A proof that two terms with the same value are equal."""
        if self.text(left) == self.text(right):
            return f"(@eq_refl R {self.text(left)})"
        return self.conclude(("==", left, right), Fraction(0))

    def settled(self, fact: Fact) -> str:
        """A proof of a fact that follows from a number's sign, or from one that was recorded."""
        gap = self.value(fact[1], {}) - self.value(fact[2], {})
        number = gap.number()
        return self.conclude(fact, self.sign_proofs[gap.key()] if number is None else number)

    def integer(self, value: Value) -> str:
        def proof(term: Term) -> str:
            match term:
                case int():
                    return f"(integer_IZR {numeral(term)})"
                case str():
                    return integrality(term)
                case "^", base, exponent:
                    return f"(integer_power {exponent} {proof(base)})"
            return applied("integer_plus" if term[0] == "+" else "integer_times", *map(proof, term[1:]))

        _, term = self.spelling.written(value)
        if isinstance(term, tuple):
            return self.scope.derive(f"integer {spelled(term)}", lambda: f"exact {proof(term)}.")
        return proof(term)

    def allow_inverse(self, value: Value, nonzero: Callable[[], str]) -> None:
        """From a proof that the value is not 0, derive what every use of its inverse needs."""
        if value.number() is None:
            peel = "apply nonzero_left in Nonzero. " * ((value.scale > 1) + len(value.bottom))
            opening = f"assert (Nonzero : {self.text(value)} <> 0) by exact"
            closing = f"{peel}exact (Rinv_l _ Nonzero)."
            self.scope.derive(
                self.spelling.inversion(value.top.items()), lambda: f"{opening} {nonzero()}.\n{closing}"
            )

    def fold_of(self, name: str, values: Mapping[str, Term]) -> str:
        """The term of this sum or product, as a function of its index."""
        _, (_, index, *free), body, _ = self.language.functions[name]
        # Under this name the index captures no variable of the arguments.
        return bound("'", self.text(substituted(body, {own: values[own] for own in free} | {index: "'"})))

    def _expression(self, term: Term, unknowns: Unknowns) -> Expression:
        """The term as arithmetic on unknowns, which are tied to what the checker takes them to be."""
        match term:
            case int() | Value():
                return self.spelling.expression(term, unknowns, self.scope.facts)
            case "()", inner:
                return self._expression(inner, unknowns)
            case str() if term not in self.aliases:
                return unknowns.free(term)
            case "*", left, right if not self.value(left, {}).top:
                # The checker does not work out what is multiplied by 0.
                return "Mul", self._expression(left, unknowns), unknowns.free(self.spelling.written(right))
            case ("+" | "*") as operator, left, right:
                operands = self._expression(left, unknowns), self._expression(right, unknowns)
                return "Add" if operator == "+" else "Mul", *operands
            case "^", int(base), -1 if base > 0 and self.key(*term) not in self.rewritten:
                return "Over", base
            case "^", base, int(exponent) if exponent >= 0 and self.key(*term) not in self.rewritten:
                return "Pow", self._expression(base, unknowns), exponent
        replacement, proof = self._replacement(term)
        if proof is None:
            return self._expression(replacement, unknowns)
        return unknowns.tied(
            self.text(term), "Equals", lambda: (self._expression(replacement, unknowns), proof)
        )

    def _replacement(self, term: Term) -> tuple[Term, str | None]:
        """What a variable, a choice or a call stands for, and the proof, unless both are spelled alike."""
        if isinstance(term, str):
            return self.aliases[term], self.alias_proofs[term]
        if term[0] == "if":
            branch, turns = self._chosen(term)
            statement = self.statement(("==", term, branch))
            return branch, self.scope.derive(statement, lambda: self._following(turns, "reflexivity"))
        name, parts, value = term[0], term[1:], self.value(term, {})
        if self.text(term) == self.text(value):
            return value, None

        def tactic() -> str:
            arguments, chain = [self.value(part, {}) for part in parts], []
            if name == "^" and isinstance(parts[1], int):
                chain.append(f"(eq_sym (power_fixed {self.text(parts[0])} {numeral(parts[1])}))")
            if [*map(self.text, parts)] != [*map(self.text, arguments)]:
                chain.append(
                    congruence(_HEADS.get(name) or function(name), map(self.equality, parts, arguments))
                )
            chain += filter(None, [self.call_proofs[self.key(*term)]])
            return f"exact {reduce(partial(applied, 'eq_trans'), chain)}."

        return value, self.scope.derive(self.statement(("==", term, value)), tactic)

    def _chosen(self, term: Term) -> tuple[Term, list[tuple[str, Fact]]]:
        """The branch that nested choices lead to, and the lemma and the fact for each turn on the way."""
        turns = []
        while isinstance(term, tuple) and term[0] == "if":
            _, (relation, left, right), then, otherwise = term
            holds = self.holds(term[1], {})
            rule = f"(choose_{'first' if holds else 'second'} {RELATIONS[relation]})"
            turns.append((rule, (relation if holds else NEGATION[relation], left, right)))
            term = then if holds else otherwise
        return term, turns

    def _following(self, turns: list[tuple[str, Fact]], ending: str) -> str:
        return sentences(*(f"apply {rule}; [exact {self.settled(fact)}|]" for rule, fact in turns), ending)

    def _work_out(self, name: str, arguments: list[Value], key: Any) -> Value:
        value, call = super()._work_out(name, arguments, key), (name, *arguments)
        if name == "^" and (arguments[1].number() or 0) < 0:
            self.allow_inverse(arguments[0], lambda: self.settled(("!=", arguments[0], 0)))

        def tactic() -> str:
            own = self.language.functions.get(name)
            if own is None or own.kind != "formula":
                return f"exact {self._unfolded(name, arguments, value)}."
            # A formula may be a long table of cases, of which only the one that applies is written out.
            branch, turns = self._chosen(substituted(own.body, dict(zip(own.arguments, arguments))))
            return (
                f"unfold {function(name)}.\n{self._following(turns, f'exact {self.equality(branch, value)}')}"
            )

        is_atom = self.text(call) == self.text(value)
        self.call_proofs[key] = (
            None if is_atom else self.scope.derive(self.statement(("==", call, value)), tactic)
        )
        return value

    def _unfolded(self, name: str, arguments: list[Value], value: Value) -> str:
        """A proof that any call but a formula's has the value that the checker gave it."""
        if name == "^":
            return self._power(arguments[0], self.whole(arguments[1]) or 0, value)
        if name == "floor":
            (inner,) = arguments
            if inner.number() is None:
                return self.integer(inner)
            ends = self.settled(("<=", value, inner)), self.settled(("<", inner, ("+", value, 1)))
            return applied("floor_is", self.text(inner), self.text(value), self.integer(value), *ends)
        kind, names, body, initial = self.language.functions[name]
        values: dict[str, Term] = dict(zip(names, arguments))
        if kind in FOLDS:
            rule, unfolded = self._unrolled(name, values)
        elif (place := self.whole(arguments[0]) or 0) < 0:
            return f"(before_start_{name} {-place})"
        elif place < len(initial):
            rule, unfolded = f"initial_{place}_{name}", initial[place]
        else:
            late = self.settled((">=", place, len(initial)))
            rule = applied(f"step_{name}", str(place), self.integer(arguments[0]), late)
            unfolded = substituted(body, values)
        return applied("eq_trans", rule, self.equality(unfolded, value))

    def _unrolled(self, name: str, values: dict[str, Any]) -> tuple[str, Term]:
        """For a sum or a product of a fixed length, the proof that it equals its terms, and those."""
        kind, (start, index, *_), body, _ = self.language.functions[name]
        first, last = values[start], values[index]
        gap = self.whole(last - first) or 0
        total: Term = 0 if kind == "Sum" else 1
        for k in range(gap + 1):
            total = "+" if kind == "Sum" else "*", total, substituted(body, values | {index: ("+", first, k)})
        ends = self.text(first), self.text(last), numeral(gap)
        premises = self.integer(first), self.equality(last, ("+", first, gap))
        return applied(f"fold_fixed {kind}_commutes", self.fold_of(name, values), *ends, *premises), total

    def _power(self, base: Value, exponent: int, value: Value) -> str:
        raised = base if exponent == -1 else ("^", base, abs(exponent))
        fact = ("==", raised, value) if exponent >= 0 else ("==", ("*", raised, value), 1)
        proof = self.instances.proof(
            fact, Fraction(0), partial(self.spelling.expression, facts=self.scope.facts)
        )
        rule = applied("power_fixed", self.text(base), numeral(exponent))
        return applied("eq_trans", rule, proof if exponent >= 0 else f"(inverse_is _ _ {proof})")
