"""From the two sides and the limit to the theorem LP.claim."""

from collections.abc import Iterator
from typing import NamedTuple

from ..check.proof.terms import minus
from .agreement import Agreement, by
from .dual import bounding_side
from .primal import feasible_side
from .program import Program
from .script import Piece, braced, lemma, one_by_one, sentences
from .terms import applied, spelled, variable


class Horizon(NamedTuple):
    """From `start` on, the multipliers up to N bound an infinite LP within constant/N of the value."""

    start: str
    constant: str


def conclusions(program: Program, horizon: Horizon | None) -> Iterator[Piece]:
    """The last lemmas of the section."""
    yield from program.pieces()
    if program.theorem.relation != program.worse:
        yield from feasible_side(program)
    if program.theorem.relation != program.theorem.better:
        yield from bounding_side(program)
        yield _within_value(program, horizon)
    if program.statement.limit:
        yield _near_limit(program)


def _within_value(program: Program, horizon: Horizon | None) -> Piece:
    direction, worse, far = program.direction, program.worse, variable("_N")

    def claim(gain: str, value: str) -> str:
        if horizon is None:
            return f"{gain} {worse} {value}"
        return f"0 < {far} -> {far} * ({direction} * ({gain} - {value})) <= {direction} * {horizon.constant}"

    # Stated for any numbers, so that the tactic need not look into the terms.
    known = f"{far} * (k + -1 * v) {worse} {horizon.constant}" if horizon else f"k + -1 * v {worse} 0"
    general = f"forall o k v, {direction} * o <= {direction} * k -> {known} -> {claim('o', 'v')}"
    rows = f"(proj1 {applied('feasible_same', *program.variables)} Feasible)"
    proof = sentences(
        f"assert (General : {general}) by ({f'generalize {far}; ' if horizon else ''}by_signs)",
        f"intros {' '.join([*program.variables, 'Feasible'])}",
        "rewrite objective_same, value_same",
        f"exact (General _ _ _ (bounded _ {rows}) {program.goals('dual objective')[0]})",
    )
    bounded = f"{program.is_feasible} -> {claim(program.gain, program.value)}"
    return lemma("within_value", program.for_all(bounded), proof)


def _near_limit(program: Program) -> Piece:
    (size, _, limit, _), agreement = program.statement.limit, Agreement(program.statement)
    gap = spelled(("*", size, minus(program.statement.value, limit)))
    same = by("times_same", agreement.real(size), by("minus_same", "exact value_same", agreement.real(limit)))
    bounds = (f"exact {goal}" for goal in program.goals("the limit"))
    proof = by(f"(limit_same {spelled(size)} {gap})", agreement.real(size), same, *bounds)
    claim = applied("LP.near_limit", *program.parameters)
    return lemma("near_limit", claim, sentences("unfold LP.near_limit", proof))


def final_theorem(program: Program, horizon: Horizon | None, example: list[str]) -> str:
    """It stands after the section, so each lemma takes the parameters. `example` has values for those."""
    theorem, parameters, variables = program.theorem, program.parameters, program.variables
    at = [*parameters, horizon.start, "Allowed", "(Rge_refl _)"] if horizon else [*parameters, "Allowed"]
    bound, parts = f"exact {applied('within_value', *at, *variables, 'Feasible')}.", []
    if horizon:
        close = applied("within_value", *parameters, "N Allowed Far", *variables, "Feasible")
        bound = sentences(
            f"pose proof (beyond_every_horizon _ _ {horizon.start} (fun N Far => {close}))", "lra"
        )
    if theorem.relation != theorem.better:
        parts.append(f"intros {' '.join([*variables, 'Feasible'])}.\n{bound}")
    if theorem.relation != program.worse:
        opening = sentences(
            f"destruct {applied('reached', *at)} as ({' & '.join([*variables, 'Feasible', 'Reached'])})",
            *(f"exists {name}" for name in variables),
            "split; [exact Feasible|]",
        )
        exactly = f"assert ({program.gain} {program.worse} {program.value}).\n{braced(bound)}\nlra."
        parts.append(f"{opening}\n{exactly if theorem.relation == '==' else 'exact Reached.'}")
    if program.statement.limit:
        parts.append(f"exact {applied('near_limit', *at)}.")
    possible = sentences(
        *(f"exists {value}" for value in example[: len(parameters)]),
        f"exact {applied('example', *example, *['eq_refl'] * len(example))}",
    )
    proof = one_by_one([possible, f"intros {' '.join([*parameters, 'Allowed'])}.\n{one_by_one(parts)}"])
    text = lemma("theorem", "LP.claim", f"unfold LP.claim.\n{proof}").text
    return f"Theorem{text.removeprefix('Lemma')}\n\nPrint Assumptions theorem."
