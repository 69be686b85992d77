"""The LP as forms, and the lemmas which say that these are the LP of the statement."""

from collections.abc import Iterator, Mapping

from ..check.proof.theorem import Goal, Theorem
from .agreement import Agreement, conjunction, parameter
from .forms import Form, Forms, over
from .guards import with_premises
from .script import Piece, lemma, sentences
from .statement import Statement
from .terms import RELATIONS, applied, holding, variable


class Program:
    """`goal_names` has Coq's name for each goal."""

    def __init__(self, statement: Statement, goal_names: Mapping[Goal, str]) -> None:
        self.statement, self.theorem, self.goal_names = statement, statement.theorem, goal_names
        self.forms = Forms(self.theorem, goal_names)
        self.objective = self.forms.of(self.theorem.objective)
        #: Multiplying by the direction makes a minimum a maximum.
        self.direction, self.worse = ("1", "<=") if self.theorem.better == ">=" else ("(-1)", ">=")
        self.parameters = [*map(parameter, statement.parameters)]
        self.variables = [*map(variable, self.theorem.blocks)]
        self.binders = "".join(f" ({variable(x)} : {statement.kind(x)})" for x in self.theorem.blocks)
        #: The statement's own words, at the section's parameters and at those variables.
        self.value = applied("LP.value", *self.parameters)
        self.is_feasible = applied("LP.feasible", *self.parameters, *self.variables)
        self.gain = applied("LP.objective", *self.parameters, *self.variables)

    def goals(self, title: str) -> list[str]:
        return [name for goal, name in self.goal_names.items() if goal.title == title]

    def for_all(self, text: str, quantifier: str = "forall") -> str:
        return f"{quantifier}{self.binders}, {text}" if self.variables else text

    def at(self, point: str, form: Form) -> str:
        return f"(at_point true {point} {self.forms.text(form)})"

    def point(self, name: str, binders: str, entry: str, index: str) -> Piece:
        """A point's definition. `entry` has a gap for a block's name, and `index` one for each index."""
        cases = ""
        for number, (block, loops) in enumerate(self.theorem.blocks.items()):
            indices = (index.format(f"(nth {k} indices 0)") for k in range(len(loops)))
            cases += f"{number}%nat => {applied(entry.format(block), *indices)} | "
        body = f"fun b indices => match b with {cases}_ => 0 end"
        return Piece((name,), f"Definition {name}{binders} : point :=\n  {body}.")

    def pieces(self) -> Iterator[Piece]:
        theorem, forms, agreement = self.theorem, self.forms, Agreement(self.statement)
        yield forms.declared()
        yield self.point("point_of", self.binders, variable("{}"), "(floor {})")
        point, as_forms = applied("point_of", *self.variables), []
        for _, loops, (relation, *sides) in theorem.rows:
            holds = f"holds {RELATIONS[relation]}"
            as_forms.append(over(loops, applied(holds, *(self.at("x", forms.of(side)) for side in sides))))
        yield Piece(("rows",), f"Definition rows (x : point) : Prop :=\n  {_all(as_forms)}.")
        same = conjunction(agreement.row(loops, row) for _, loops, row in theorem.rows)
        proof = sentences("intros", "unfold LP.feasible", *_to_stated_rows(theorem), same)
        yield lemma("feasible_same", self.for_all(f"{self.is_feasible} <-> rows {point}"), proof)
        proof = sentences("intros", "unfold LP.objective", agreement.through(theorem.objective))
        yield lemma("objective_same", self.for_all(f"{self.gain} = {self.at(point, self.objective)}"), proof)
        yield forms.in_range("objective_in_range", self.objective, [])


def _to_stated_rows(theorem: Theorem) -> Iterator[str]:
    """Tactics that turn `rows`, on the right of an equivalence, into rows of the statement's shape."""
    guarded, stated, alike = [], [], []
    for _, loops, row in theorem.rows:
        premises, plain = with_premises(row)
        guarded.append(over(loops, holding(row)))
        stated.append(over(loops, f"({' -> '.join(map(holding, [*premises, plain]))})"))
        inside = (f"apply each_{'from_' * (last == 'oo')}alike; intro" for _, _, last in loops)
        opening = [*inside, "unfold choose"] if premises else []
        alike.append("; ".join([*opening, *["by_premise"] * len(premises), "reflexivity"]))
    yield f"apply (iff_trans (B := {_all(guarded)})); [|reflexivity]"
    if any(tactic != "reflexivity" for tactic in alike):
        yield f"apply (iff_trans (B := {_all(stated)})); [|{conjunction(alike)}]"


def _all(facts: list[str]) -> str:
    return " /\\\n  ".join(facts) or "True"
