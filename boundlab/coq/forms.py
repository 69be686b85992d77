"""The LP's linear expressions in the library's type `form`, and the tactics that take them apart."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ..check.proof.terms import NEGATION, Fact, Term, names_in, substituted
from ..check.proof.theorem import Goal, Loops, Replacement, Theorem, limits, plus
from .agreement import by
from .script import Piece, braced, lemma, refusal
from .terms import (
    RELATIONS,
    applied,
    bound,
    integrality,
    introduced,
    listed,
    spelled,
    stated,
    unlifted,
    variable,
)

#: A constructor of `form` with its arguments, of which a Total has its summand and its range.
#: ("Named", name, form) is a form that Coq knows by that name.
Form = tuple[Any, ...]


class Place(NamedTuple):
    """The integers and the facts that are at hand. Coq calls the facts given_0, given_1 and so on."""

    integers: tuple[str, ...] = ()
    given: tuple[Fact, ...] = ()

    @staticmethod
    def within(loops: Loops) -> "Place":
        return Place(tuple(index for index, _, _ in loops), tuple(limits(loops)))

    def hypotheses(self) -> list[str]:
        return [f"given_{k}" for k in range(len(self.given))]

    def use(self, name: str) -> str:
        """A lemma that `quantified` states, applied to what is at hand."""
        return applied(
            name, *map(variable, self.integers), *map(integrality, self.integers), *self.hypotheses()
        )


def over(loops: Loops, text: str) -> str:
    for index, first, last in reversed(loops):
        ends = f"each_from {spelled(first)}" if last == "oo" else f"each {spelled(first)} {spelled(last)}"
        text = f"{ends} {bound(index, text)}"
    return text


def loop_names(loops: Loops) -> list[list[str]]:
    """For each loop of `over`, what it brings in, under the names that Place.within gives."""
    hypotheses = iter(Place.within(loops).hypotheses())
    return [
        [variable(index), integrality(index), *(next(hypotheses) for end in ends if end != "oo")]
        for index, *ends in loops
    ]


def at_indices(name: str, loops: Loops) -> str:
    """A fact that `over` states, at the indices that `loop_names` brings in."""
    return applied(name, *(own for names in loop_names(loops) for own in names))


class Forms:
    def __init__(self, theorem: Theorem, goal_names: Mapping[Goal, str]) -> None:
        self.theorem, self.language = theorem, theorem.language
        self.numbers = {name: k for k, name in enumerate(theorem.blocks)}
        #: The goals that say that some facts cannot hold together, by those facts.
        refuting = (goal for goal in goal_names if goal.claim == ("!=", 0, 0))
        self._refutations = {self._key(goal.integers, goal.given): goal_names[goal] for goal in refuting}

    def _key(self, integers: tuple[str, ...], given: Iterable[Fact]) -> Any:
        return integers, *(unlifted(fact, self.language, 0) for fact in given)

    def _is_fixed(self, term: Term) -> bool:
        return not names_in(term) & self.numbers.keys()

    def of(self, term: Term) -> Form:
        match term:
            case _ if self._is_fixed(term):
                return "Fixed", term
            case str():
                return "Var", term
            case "[]", *variable_and_indices:
                return "Var", *variable_and_indices
            case "+", left, right:
                return "Plus", self.of(left), self.of(right)
            case "*", left, right:
                return (
                    ("Scaled", self.of(right), left)
                    if self._is_fixed(left)
                    else ("Times", self.of(left), right)
                )
            case "Sum", summand, loop:
                return "Total", self.of(summand), loop
        return "Choice", term[1], self.of(term[2]), self.of(term[3])

    def text(self, form: Form) -> str:
        match form:
            case "Named", name, _:
                return str(name)
            case "Fixed", term:
                arguments = [spelled(term)]
            case "Var", name, *indices:
                arguments = [str(self.numbers[name]), listed(map(spelled, indices))]
            case "Times", inner, factor:
                arguments = [self.text(inner), spelled(factor)]
            case "Scaled", inner, factor:
                arguments = [spelled(factor), self.text(inner)]
            case "Total", inner, (_, index, first, last):
                arguments = [bound(index, self.text(inner)), spelled(first), spelled(last)]
            case "Choice", (relation, left, right), then, otherwise:
                arguments = [
                    RELATIONS[relation],
                    spelled(left),
                    spelled(right),
                    self.text(then),
                    self.text(otherwise),
                ]
            case _:
                arguments = [*map(self.text, form[1:])]
        return applied(form[0], *arguments)

    def evaluated(self, form: Form, at: Replacement, constants: bool = True) -> tuple[Term, str]:
        """What `Theorem.linear` makes of the form, and the tactic that shows this to be its value."""
        kind = form[0]
        if kind == "Named":
            return self.evaluated(form[2], at, constants)
        if kind in ("Fixed", "Var"):
            return at(form[1], [*form[2:]]) if kind == "Var" else form[1] if constants else 0, "reflexivity"
        if kind in ("Plus", "Choice"):
            (a, ours), (b, theirs) = (self.evaluated(part, at, constants) for part in form[-2:])
            if kind == "Plus":
                return plus(a, b), by(
                    "right_kept" if a == 0 else "left_kept" if b == 0 else "plus_kept", ours, theirs
                )
            kept = bool(a or b)
            return ("if", form[1], a, b) if kept else 0, by(
                "Choice_kept" if kept else "Choice_dropped", ours, theirs
            )
        inner, tactic = self.evaluated(form[1], at, constants)
        rule = f"{kind}_kept" if inner else f"{kind}_dropped"
        if kind == "Total":
            return inner and ("Sum", inner, form[2]), by(rule, f"intro; {tactic}")
        return inner and ("*", inner, form[2]), by(rule, tactic)

    def conditions(self, block: str) -> list[Fact]:
        """When a variable of this block exists: its indices are integers, and lie within their limits."""
        found, body = [], self.language.functions[f"_exists_{block}"].body
        while body != 0:
            _, condition, body, _ = body
            found.append(condition)
        return found

    def declared(self) -> Piece:
        cases = ""
        for block, number in self.numbers.items():
            indices = [variable(index) for index, _, _ in self.theorem.blocks[block]]
            facts = " -> ".join(
                [*map(stated, self.conditions(block)), f"declared {number} {listed(indices)}"]
            )
            cases += f"\n  | declared_{number}{''.join(f' ({index} : R)' for index in indices)} : {facts}"
        return Piece((), f"Inductive declared : nat -> list R -> Prop :={cases}.")

    def each_variable(self, proofs: Iterable[str]) -> str:
        """Close a goal on all declared variables by one proof for each block, at Place.within its ranges."""
        patterns = []
        for loops in self.theorem.blocks.values():
            place = Place.within([(f"_at_{index}", first, last) for index, first, last in loops])
            patterns.append(place.use("").strip("( )"))
        return "\n".join(
            [f"intros ? ? Declared. destruct Declared as [{' | '.join(patterns)}].", *map(braced, proofs)]
        )

    def in_range(self, name: str, form: Form, loops: Loops) -> Piece:
        """The lemma that a form uses each variable within its range, all along these loops."""
        opening = "".join(f"intros {' '.join(names)}.\n" for names in loop_names(loops))
        claim = over(loops, f"uses_only declared {self.text(form)}")
        return lemma(name, claim, opening + self._in_range(form, Place.within(loops)))

    def _in_range(self, form: Form, place: Place) -> str:
        """This meets the variables in the order, and under the names, in which `Theorem.defined` does."""
        next_fact = f"given_{len(place.given)}"
        match form:
            case "Fixed", _:
                return "exact I."
            case "Var", block, *indices:
                return self._exists(block, indices, place)
            case "Total", summand, (_, index, first, last):
                k = f"_index{len(place.integers)}"
                inner = Place((*place.integers, k), (*place.given, (">=", k, first), ("<=", k, last)))
                opening = introduced([k], *inner.hypotheses()[-2:])
                return f"{opening}\n{self._in_range(substituted(summand, {index: k}), inner)}"
            case "Choice", (relation, left, right), *branches:
                facts = (relation, left, right), (NEGATION[relation], left, right)
                inside = (place._replace(given=(*place.given, fact)) for fact in facts)
                proofs = [f"intro {next_fact}.\n{self._in_range(*pair)}" for pair in zip(branches, inside)]
            case "Plus", *operands:
                proofs = [self._in_range(operand, place) for operand in operands]
            case _:
                return self._in_range(form[1], place)
        return "\n".join(["apply conj.", *map(braced, proofs)])

    def _exists(self, block: str, indices: list[Term], place: Place) -> str:
        integers, shown = place.integers, []
        names = (index for index, _, _ in self.theorem.blocks[block])
        at = {name: self.language.lift(index, integers) for name, index in zip(names, indices)}
        given, lines = [self.language.fact(fact, integers) for fact in place.given], []
        kept = {name: ("()", index) for name, index in at.items()}
        for condition in self.conditions(block):
            relation, left, right = fact = substituted(condition, at)
            # Outside its range, the checker's stand-in for a variable is 0 ** -1.
            outside = self._key(integers, [*given, (NEGATION[relation], left, right), ("<", -1, 0)])
            if (goal := self._refutations.get(outside)) is None:
                raise refusal(f"an index of {block} divides by 0")
            proof = Place(integers, tuple(given)).use(goal)
            own = f"given_{len(given)}"
            lines.append(f"pose proof (refuted {RELATIONS[relation]} _ _ {proof}) as {own}.")
            if (wanted := stated(substituted(condition, kept))) != stated(fact):
                # A number has become an exponent, which the goal spells as a fixed power.
                same = f"generalize {own}; rewrite ?power_fixed; exact (fun same => same)"
                lines.append(f"assert ({own}' : {wanted}) by ({same}).")
                own += "'"
            given.append(fact)
            shown.append(own)
        return "\n".join(
            [*lines, f"exact {applied(f'declared_{self.numbers[block]}', *map(spelled, indices), *shown)}."]
        )
