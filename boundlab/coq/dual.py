"""From the dual goals to the lemma `bounded`: no feasible point beats the Lagrangian's constant.

The checker takes this argument on trust. Here it is the library's lemma `weak_duality`.
"""

from collections.abc import Iterator
from functools import partial

from ..check.proof.duality import unit_point
from ..check.proof.terms import minus
from .agreement import by
from .forms import Form, Place, at_indices, loop_names
from .program import Program
from .script import Piece, braced, lemma, sentences
from .terms import RELATIONS, applied, spelled

_ANY_SIGN = "(Signs true true true)"


class _Weighted:
    """A row's slack times its multiplier, summed over its ranges."""

    def __init__(self, program: Program, number: int) -> None:
        self.program, self.number = program, number
        self.title, self.loops, (self.relation, left, right) = program.theorem.rows[number]
        self.is_forwards = self.relation == program.theorem.better
        self.slack = program.forms.of(minus(left, right) if self.is_forwards else minus(right, left))
        #: The multipliers of an infinite range stop at the horizon.
        self.used = [(index, first, "_N" if last == "oo" else last) for index, first, last in self.loops]
        self.form: Form = "Times", self.slack, (f"_dual{number}", *(loop[0] for loop in self.loops))
        for loop in reversed(self.used):
            self.form = "Total", self.form, ("..", *loop)
        self.openings = [f"intros {' '.join(names)}" for names in loop_names(self.used)]

    def _here(self, name: str) -> str:
        """A fact on the whole row, at the indices of the sums. It knows nothing of the horizon."""
        groups = zip(loop_names(self.used), loop_names(self.loops))
        return applied(name, *(own for names, wanted in groups for own in names[: len(wanted)]))

    def in_range(self) -> str:
        return sentences(*self.openings, f"exact {self._here(f'slack_in_range_{self.number}')}")

    def helps(self) -> str:
        """That it makes the objective no worse at a feasible point."""
        sign, multiplier = _ANY_SIGN, "I"
        for goal in self.program.goals(f"dual sign of {self.title}"):
            sign, multiplier = "GE", Place.within(self.used).use(goal)
        slack = "(fun a b => a + -1 * b)" if self.is_forwards else "(fun a b => b + -1 * a)"
        row = self._here(f"row_{self.number}")
        rule = applied("slack_helps", slack, RELATIONS[self.relation], sign, row, multiplier)
        inside = (tactic for opening in self.openings for tactic in ("apply total_helps", opening))
        return sentences(*inside, by(rule, "reflexivity", "by_signs"))


def _column(program: Program, block: str, lagrangian: Form) -> str:
    """That no variable of this block helps, whatever its sign allows it to be."""
    theorem = program.theorem
    loops = [(f"_at_{index}", first, last) for index, first, last in theorem.blocks[block]]
    place, signs = Place.within(loops), [_ANY_SIGN, "EQ", "I"]
    column, tactic = program.forms.evaluated(lagrangian, partial(unit_point, block, [*place.integers]), False)
    if block in theorem.signs:
        side, allowed = (
            ("lower", program.worse) if theorem.signs[block] == ">=" else ("upper", theorem.better)
        )
        number = [title for title, _, _ in theorem.rows].index(f"{side} bound on {block}")
        signs = [RELATIONS[theorem.signs[block]], RELATIONS[allowed], at_indices(f"row_{number}", loops)]
    rule = applied("no_help", spelled(column), *signs, place.use(*program.goals(f"dual row {block}")))
    return sentences(by(rule, f"unfold lagrangian; {tactic}", "by_signs"))


def _defined(program: Program, name: str, form: Form) -> Piece:
    return Piece((name,), f"Definition {name} : form :=\n  {program.forms.text(form)}.")


def bounding_side(program: Program) -> Iterator[Piece]:
    theorem, forms, lagrangian = program.theorem, program.forms, program.objective
    helps, in_range = "apply Rle_refl.", "exact objective_in_range."
    for number in range(len(theorem.rows)):
        if f"_dual{number}" in theorem.language.functions:
            part = _Weighted(program, number)
            yield forms.in_range(f"slack_in_range_{number}", part.slack, part.loops)
            # With a name for each part, Coq can take one step without reading the rest.
            yield (term := _defined(program, f"weighted_{number}", part.form))
            longer = "Plus", lagrangian, ("Named", *term.names, part.form)
            yield (total := _defined(program, f"lagrangian_{number}", longer))
            lagrangian = "Named", *total.names, longer
            helps = f"apply added_helps; cycle 1.\n{braced(part.helps())}\n{helps}"
            in_range = f"apply conj; cycle 1.\n{braced(part.in_range())}\n{in_range}"
    yield _defined(program, "lagrangian", lagrangian)
    yield lemma("lagrangian_in_range", "uses_only declared lagrangian", f"unfold lagrangian.\n{in_range}")
    constant, tactic = forms.evaluated(lagrangian, lambda block, at: 0)
    is_constant = f"at_point true origin lagrangian = {spelled(constant)}"
    yield lemma("constant_is", is_constant, sentences("unfold lagrangian", tactic))

    rows, direction = " & ".join(f"row_{k}" for k in range(len(theorem.rows))), program.direction
    proof = [
        f"intros x {f'({rows})' if len(theorem.rows) > 1 else rows or '_'}.",
        f"apply (Rle_trans _ ({direction} * at_point true x lagrangian)).",
        braced(f"unfold lagrangian.\n{helps}"),
        "apply (weak_duality _ declared _ _ _ constant_is lagrangian_in_range).",
        forms.each_variable(_column(program, block, lagrangian) for block in theorem.blocks),
    ]
    claim = f"{direction} * {program.at('x', program.objective)} <= {direction} * {spelled(constant)}"
    yield lemma("bounded", f"forall x, rows x -> {claim}", "\n".join(proof))
