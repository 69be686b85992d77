"""Put a Coq file together: the statement, the library's lemmas, the goals and the theorem."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ..check.proof import verify_proof
from ..check.proof.duality import read_theorem
from ..check.proof.order import orders
from ..check.proof.terms import parse
from ..errors import InputError, Rejected
from .agreement import function_pieces, parameter, parameter_lemmas
from .conclusion import Horizon, conclusions, final_theorem
from .program import Program
from .script import LEMMAS, Piece, comment, label, lemma, library, needed, one_by_one, sentences
from .statement import Statement
from .steps import Translator
from .terms import applied, integrality, numeral, quantified, stated, variable

_GUIDE = """\
(* Written by boundlab. Read as far as "End LP", and let coqc check the rest. The last two commands of the
   file prove LP.claim and list the axioms that it rests on. In Coq, a division by 0 gives 0. *)"""


def _in_order(document: dict[str, Any]) -> dict[str, Any]:
    """In the order in which the checker accepts it."""
    *others, last = orders(document)
    for ordered in others:
        with suppress(Rejected, InputError):
            verify_proof(ordered)
            return ordered
    return last


class Export:
    """The document must be one that the checker accepts."""

    def __init__(self, document: dict[str, Any]) -> None:
        self.document = _in_order(document)
        self.theorem = read_theorem(self.document)
        self.statement = Statement(self.theorem, document["claim"])
        self.horizon = None
        if "_N" in self.theorem.language.parameters:
            entry = document["dual"]["horizon"]
            self.horizon = Horizon(numeral(parse(entry["from"])), numeral(parse(entry["constant"])))
        #: The kind of each parameter of the proof, which for an infinite LP include the horizon.
        self.kinds = self.theorem.kinds | ({"_N": "integer"} if self.horizon else {})
        self.root = Translator(self.theorem.language)
        self.root.integers = {self.root.atom_number(x) for x, kind in self.kinds.items() if kind == "integer"}
        self.goal_names = {goal: f"goal_{k}" for k, goal in enumerate(self.theorem.goals)}
        self.allowed = applied("LP.allowed", *map(parameter, self.statement.parameters))

    def text(self) -> str:
        # Sums are numbered as they are met, so the steps are read first, and in the checker's order.
        example = self._translate_example()
        self._translate_conditions()
        self._translate_goals()
        program = Program(self.statement, self.goal_names)
        last_lemmas = [*conclusions(program, self.horizon)]
        pieces = [
            *library(*LEMMAS),
            *self.root.instances.pieces(),
            Piece((), 'Section Steps.\nSet Default Proof Using "All".'),
            *self._parameters(),
            *function_pieces(self.statement),
            *parameter_lemmas(self.statement),
            *self.root.scope.pieces,
            *last_lemmas,
            Piece((), "End Steps."),
        ]
        ending = final_theorem(program, self.horizon, example)
        proof = [*needed(pieces, ending), ending]
        statement = self.statement.text("\n".join(proof))
        # The reader sees only those definitions that the statement uses.
        seen = needed(library("vocabulary"), statement)
        unseen = [text for text in needed(library("vocabulary"), "\n".join(proof)) if text not in seen]
        title = comment(f"A theorem on the LP {label(self.document['family']['name'])}.")
        return "\n\n".join([f"{title}\n{_GUIDE}", *seen, statement, *unseen, *proof]) + "\n"

    def _parameters(self) -> Iterator[Piece]:
        for name, kind in self.kinds.items():
            own, typed = variable(name), parameter(name)
            if kind == "real":
                yield Piece((), f"Variable {typed} : R.\nLet {own} := {typed}.")
            else:
                yield Piece((), f"Variable {typed} : Z.\nLet {own} := IZR {typed}.")
                yield lemma(integrality(name), f"integer {own}", "apply integer_IZR.")

    def _translate_example(self) -> list[str]:
        """Parameters that meet the conditions. The lemma `example` says that they do."""
        trial = self.root.branch()
        trial.aliases = {name: trial.term(self.document["example"][name]) for name in self.kinds}
        trial.alias_proofs = {name: trial.scope.hypothesis() for name in self.kinds}
        values = {}
        for name in self.kinds:
            try:
                values[name] = trial.value(name, {})
            except Rejected:
                # No condition depends on this parameter, or the checker would have worked it out too.
                values[name] = trial.value(0, {})
        example = self.root.branch()
        example.aliases, example.alias_proofs = values, {name: example.scope.hypothesis() for name in values}
        proofs = [f"exact {example.settled(fact)}." for fact in self.theorem.given if fact[1] != "_N"]
        premises = "".join(f"{example.statement(('==', *pair))} -> " for pair in values.items())
        opening = sentences(
            *(f"intro {name}" for name in example.alias_proofs.values()), "apply allowed_same"
        )
        proof = f"{opening}\n{example.scope.closed_by(one_by_one(proofs))}"
        self.root.scope.pieces.append(lemma("example", premises + self.allowed, proof))
        return [example.text(values[name]) + "%Z" * (kind == "integer") for name, kind in self.kinds.items()]

    def _translate_conditions(self) -> None:
        scope, rest = self.root.scope, "(proj1 allowed_same Allowed)"
        scope.pieces.append(Piece((), f"Hypothesis Allowed : {self.allowed}."))
        for k, fact in enumerate(self.theorem.given):
            if fact[1] == "_N":
                scope.pieces.append(Piece((), f"Hypothesis Far : {stated(fact)}."))
                proof = "Far"
            else:
                proof = rest if k == len(self.statement.conditions) - 1 else f"(proj1 {rest})"
                rest = f"(proj2 {rest})"
            self.root.assume(f"condition{k}", fact, scope.assert_here(stated(fact), f"exact {proof}."))

    def _translate_goals(self) -> None:
        for step in self.document["lemmas"]:
            self.root.step(step)
        for (goal, name), entry in zip(self.goal_names.items(), self.document["proofs"]):
            given, inner = {f"given{k}": f for k, f in enumerate(goal.given)}, self.root.branch(goal.integers)
            proof = inner.proof_for_all(goal.integers, given, goal.claim, entry["steps"])
            text = lemma(name, quantified(goal.integers, goal.given, goal.claim), proof).text
            # Even a goal that the theorem does not need is kept, such as that no divisor is 0.
            self.root.scope.pieces.append(Piece((), f"{comment(goal.title)}\n{text}"))
