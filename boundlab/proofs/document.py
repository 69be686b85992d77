"""Put a theorem, its two solutions and its steps into a proof file, and hand that to the checker."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any

from ..check.proof import verify_proof
from ..check.proof.duality import read_theorem
from ..check.proof.theorem import Goal
from ..errors import InputError, Rejected
from ..model.dual import priced_rows
from ..model.expression import Constant
from ..model.text import names_of
from .failure import NotProved
from .solutions.bench import conditions_of, names_within
from .solutions.choices import Formula, Solution, as_text
from .solutions.instances import Region
from .statement import family_statement
from .steps.algebra import Ratio
from .steps.scope import Scope
from .steps.search import Search, labels_in, written


@dataclass
class Plan:
    """What is to be proved, and the solutions to prove it with."""

    region: Region
    relation: str
    value: Formula
    primal: Solution | None = None
    dual: Solution | None = None
    #: For an infinite LP, the name of the index at which the dual stops, and the file's field on it.
    horizon: tuple[str, dict[str, str]] | None = None
    limit: dict[str, str] | None = None


class Unclosed(NotProved):
    def __init__(self, goal: Goal, reason: NotProved) -> None:
        super().__init__(f"{goal.title}: {reason}")
        self.goal, self.reason = goal, reason


@dataclass
class Checked:
    """A proof that the checker has accepted, and what the search saw of it."""

    document: dict[str, Any]
    search: Search
    cases: list[tuple[Goal, list[tuple[Scope, Ratio]]]] = field(default_factory=list)


def _theorem(plan: Plan) -> dict[str, Any]:
    region, family = plan.region, plan.region.family
    names, example = names_of(family), region.fixed | region.small_points()[0]
    claim = {
        "conditions": conditions_of(region),
        "relation": plan.relation,
        "value": as_text(plan.value, names),
    }
    document: dict[str, Any] = {
        "format": "boundlab-proof",
        "version": 1,
        "family": family_statement(family),
        "claim": claim | ({"limit": plan.limit} if plan.limit else {}),
        "example": {names[name]: as_text(Constant(value), names) for name, value in example.items()},
    }
    document["order"] = {part: list(document["family"][part]) for part in ("sequences", "variables", "rows")}
    if plan.primal is not None:
        document["primal"] = {
            names[name, "variable"]: as_text(plan.primal[name], names_within(names, block.loops))
            for name, block in family.unknowns.items()
        }
    if plan.dual is not None:
        document["dual"] = {}
        if plan.horizon:
            names, document["dual"]["horizon"] = {**names, plan.horizon[0]: "_N"}, plan.horizon[1]
            document["example"]["_N"] = plan.horizon[1]["from"]
        for row in priced_rows(family):
            side = "lower" if row.relation == ">=" else "upper"
            own = row.name in family.rows
            title = (
                f"row {row.name}"
                if own
                else f"{side} bound on {names[str(row.left[0].variable), 'variable']}"
            )
            document["dual"][title] = as_text(plan.dual[row.name], names_within(names, row.loops))
    return document


def carry_out(plan: Plan) -> Checked:
    """A limit that cannot be shown is left out of the theorem."""
    control, document = plan.region.control, _theorem(plan)
    try:
        theorem = read_theorem(document)
    except InputError as error:
        raise NotProved(f"a proof cannot state this: {error}") from None
    kinds = theorem.kinds | ({"_N": "integer"} if plan.horizon else {})
    search = Search(theorem.language.functions, kinds, theorem.given, control.remaining)
    result, proofs = Checked(document, search), list[Any]()
    for goal in theorem.goals:
        control.report(f"finding the steps for {goal.title}")
        try:
            proofs.append({"goal": goal.title, "steps": written(search.close(*goal[1:]))})
        except NotProved as reason:
            if not goal.title.startswith("the limit"):
                raise Unclosed(goal, reason) from None
            del document["claim"]["limit"]
            proofs = [proof for proof in proofs if not proof["goal"].startswith("the limit")]
            break
        result.cases.append((goal, search.leaves))
    document["lemmas"], document["proofs"] = written(search.root.steps, labels_in(proofs)), proofs
    control.report("checking the proof")
    try:
        verify_proof(json.loads(json.dumps(document)))
    except (Rejected, InputError) as fault:
        raise NotProved(f"the checker does not accept the steps that were found: {fault}") from None
    return result


def proof_text(document: dict[str, Any]) -> str:
    """JSON with the theorem spread out for reading, and each lemma and each goal on a line."""
    parts = []
    for name, part in document.items():
        if isinstance(part, list):
            body = "[" + ",".join(f"\n  {json.dumps(entry)}" for entry in part) + "]"
        else:
            body = json.dumps(part, indent=1).replace("\n", "\n ")
        parts.append(f"{json.dumps(name)}: {body}")
    return "{" + ",\n ".join(parts) + "}\n"
