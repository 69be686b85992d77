"""Build small proof files by hand, and see what the checker says of them."""

import copy

from boundlab import InputError, check_certificate

#: What a file calls the sum in harmonic(n) and the product in factorial(n).
SUM, PRODUCT = "_fold6", "_fold8"


def by(witness):
    return [["by", witness]]


def have(claim, steps, given=(), integers=(), name="lemma"):
    """The given facts are called g0, g1, ..."""
    facts = {f"g{k}": fact for k, fact in enumerate(given)}
    return ["have", name, list(integers), facts, claim, by(steps) if isinstance(steps, str) else steps]


def proof_file(family, claim, proofs, **parts):
    empty = {"name": "small", "parameters": {"n": "integer"}, "conditions": ["n >= 1"], "sequences": {}}
    return {
        "format": "boundlab-proof",
        "version": 1,
        "family": empty | {"sense": "max", "objective": "0", "variables": {}, "rows": {}} | family,
        "claim": {"conditions": [], "relation": "=="} | claim,
        "example": {"n": "1"},
        "lemmas": [],
        "proofs": [{"steps": by(steps) if isinstance(steps, str) else steps} for steps in proofs],
    } | parts


def with_lemmas(*lemmas):
    """A trivial theorem on any reals a, b and integers m, n, so that only the lemmas are at stake."""
    kinds = {"a": "real", "b": "real", "m": "integer", "n": "integer"}
    return proof_file(
        {"parameters": kinds, "conditions": []},
        {"relation": ">=", "value": "0"},
        ["0"],
        primal={},
        example=dict.fromkeys(kinds, "0"),
        lemmas=list(lemmas),
    )


def fault(document):
    """Why the checker refuses the file, or None."""
    try:
        result = check_certificate(document)
    except InputError as error:
        return str(error)
    return None if result.valid else result.problems[0]


def changed(document, changes):
    """A copy with new values at paths such as "claim/value". None deletes."""
    document = copy.deepcopy(document)
    for path, value in changes.items():
        *outer, last = (int(key) if key.isdigit() else key for key in path.split("/"))
        place = document
        for key in outer:
            place = place[key]
        if value is None:
            del place[last]
        else:
            place[last] = value
    return document
