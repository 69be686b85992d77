"""From the primal goals to the lemma `reached`: some feasible point is as good as the value."""

from collections.abc import Iterator

from .agreement import by
from .evaluation import congruence
from .forms import Form, Place, at_indices, loop_names
from .program import Program
from .script import Piece, braced, lemma, one_by_one, sentences
from .terms import RELATIONS, applied, function, integrality, spelled


def _at_primal(program: Program, form: Form, in_range: str) -> tuple[str, str]:
    """The form's value as the goals spell it, and the proof that it has this value at the typed solution."""
    term, tactic = program.forms.evaluated(form, lambda block, at: (f"_primal_{block}", *at))
    rule = f"(points_agree declared _ primal _ _ primal_same {in_range})"
    return spelled(term), braced(sentences(by(rule, tactic)))


def feasible_side(program: Program) -> Iterator[Piece]:
    theorem, forms = program.theorem, program.forms
    yield program.point("primal", "", function("_primal_{}"), "{}")
    # The statement's variables take their indices in Z, and the proof's take them in R.
    typed, agreements = [], []
    for block, loops in theorem.blocks.items():
        formula, indices = function(f"_primal_{block}"), [f"z{k}" for k in range(len(loops))]
        call = applied(formula, *(f"(IZR {index})" for index in indices))
        typed.append(f"(fun {' '.join(indices)} : Z => {call})" if indices else call)
        wholes = (integrality(f"_at_{index}") for index, _, _ in loops)
        agreements.append(f"exact {congruence(formula, wholes)}.")
    point = applied("point_of", *typed)
    agree = f"forall b indices, declared b indices -> {point} b indices = primal b indices"
    yield lemma("primal_same", agree, forms.each_variable(agreements))

    proofs = []
    for k, (title, loops, (relation, *sides)) in enumerate(theorem.rows):
        values, equalities = [], []
        for name, side in zip((f"left_in_range_{k}", f"right_in_range_{k}"), sides):
            yield forms.in_range(name, forms.of(side), loops)
            value, equality = _at_primal(program, forms.of(side), at_indices(name, loops))
            values.append(value)
            equalities.append(equality)
        goal = Place.within(loops).use(*program.goals(f"primal {title}"))
        rule = applied("holds_at", RELATIONS[relation], "_ _", *values, "_ _", goal)
        opening = (f"intros {' '.join(names)}" for names in loop_names(loops))
        proofs.append("\n".join([sentences(*opening, f"refine {rule}"), *equalities]))
    yield lemma("primal_rows", f"rows {point}", f"unfold rows.\n{one_by_one(proofs)}")

    value, equality = _at_primal(program, program.objective, "objective_in_range")
    (goal,) = program.goals("primal objective")
    rule = applied("holds_at", RELATIONS[theorem.better], "_ _", value, "_ _ value_same", goal)
    feasible = "split; [apply feasible_same, primal_rows|]"
    proof = sentences(
        *(f"exists {own}" for own in typed), feasible, "rewrite objective_same", f"refine {rule}"
    )
    claim = f"{program.is_feasible} /\\ {program.gain} {theorem.better} {program.value}"
    yield lemma("reached", program.for_all(claim, "exists"), f"{proof}\n{equality}")
