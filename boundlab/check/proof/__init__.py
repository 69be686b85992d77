"""Check a proof of an LP's optimum, or of a bound on it, for all values of its parameters."""

from typing import Any

from ..errors import InputError, Rejected, quote
from ..text import field, require_version
from .duality import read_theorem
from .order import orders
from .rules import Context


def verify_proof(document: Any, model: Any = None) -> str:
    """The theorem in words, if every step holds. `model` is the `family` part that it must have."""
    require_version(document, "boundlab-proof")
    family = field(document, "family", dict)
    if model and family != model:
        part = next(part for part in (*model, *family) if family.get(part, ()) != model.get(part, ()))
        raise Rejected(f"it is about another family: the two differ in their {quote(part)}")
    faults: list[Exception] = []
    work = [0]  # the limit on work is for the file, and not for each order
    for ordered in orders(document):
        try:
            return _verify_in_order(ordered, work)
        except (Rejected, InputError) as fault:
            faults.append(fault)
    raise faults[0]


def _verify_in_order(document: dict[str, Any], work: list[int]) -> str:
    where = "the theorem"
    try:
        theorem, proofs = read_theorem(document), field(document, "proofs", list)
        root, parameters = Context(theorem.language), theorem.language.parameters
        integers = {name for name in parameters if theorem.kinds.get(name) != "real"}
        root.integers, root.work = set(map(root.atom_number, integers)), work
        # Conditions that nothing meets would make any value a theorem.
        where, example, values = "the example", root.branch(), field(document, "example", dict)
        example.aliases = {name: example.term(field(values, name, str)) for name in parameters}
        whole = all(example.whole(example.value(name, {})) is not None for name in integers)
        if not whole or not all(example.holds(fact, {}) for fact in theorem.given):
            raise Rejected("it does not meet the conditions on the parameters")
        root, where = root.branch((), {f"condition{k}": f for k, f in enumerate(theorem.given)}), "the lemmas"
        for step in field(document, "lemmas", list):
            root.step(step)
        if len(proofs) != len(theorem.goals):
            raise Rejected(f"the theorem has {len(theorem.goals)} goals, but there are {len(proofs)} proofs")
        for goal, proof in zip(theorem.goals, proofs):
            where, given = quote(goal.title)[1:-1], {f"given{k}": fact for k, fact in enumerate(goal.given)}
            root.branch(goal.integers, given).prove(goal.claim, field(proof, "steps", list))
    except Rejected as fault:
        raise Rejected(f"{where}: {fault}") from None
    except (RecursionError, MemoryError):
        raise InputError("the proof is too large or too deeply nested, or a rewrite is circular") from None
    except ValueError as error:  # also Python's refusal to print a very long number
        raise InputError(str(error)) from None
    return "\n  ".join(theorem.lines)
