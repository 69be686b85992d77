"""The export is read back by a reader written from the format's description alone."""

from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from support import small_lps

from boundlab import InputError, from_arrays, solve

SENSES = {"L": -1, "E": 0, "G": 1}


def verified(text):
    """The value that the file proves, or "infeasible"."""
    words = iter(text.split())

    def after(*keywords):
        assert [next(words) for _ in keywords] == list(keywords)
        return next(words)

    def sparse(count):
        return {int(next(words)): Fraction(next(words)) for _ in range(int(count))}

    def constraint():
        _, sense, side, count = (next(words) for _ in range(4))
        return SENSES[sense], Fraction(side), objective if count == "OBJ" else sparse(count)

    assert after("VER") == "1.0"
    names = [next(words) for _ in range(int(after("VAR")))]
    assert len(set(names)) == len(names) and after("INT") == "0"
    direction, objective = after("OBJ"), sparse(next(words))
    count, bounds = int(after("CON")), int(next(words))
    constraints = [constraint() for _ in range(count)]
    assert all(len(terms) == 1 for _, _, terms in constraints[:bounds])
    value = None if after("RTP") == "infeas" else Fraction(next(words))
    assert value is None or Fraction(next(words)) == value
    if int(after("SOL")):
        x = sparse(after("optimum"))
        assert all(s * (sum(a * x.get(j, 0) for j, a in t.items()) - b) >= 0 for s, b, t in constraints)
        assert sum(a * x.get(j, 0) for j, a in objective.items()) == value
    assert after("DER") == "1"
    sense, side, terms = constraint()
    used = sparse(after("{", "lin"))
    assert all(y * constraints[k][0] * sense > 0 for k, y in used.items()) and after("}") == "-1"
    assert sum(y * constraints[k][1] for k, y in used.items()) == side
    for j in range(len(names)):
        assert sum(y * constraints[k][2].get(j, 0) for k, y in used.items()) == terms.get(j, 0)
    if value is None:
        assert not terms and sense * side > 0
        return "infeasible"
    assert terms is objective and side == value and sense == (1 if direction == "min" else -1)
    return value


@given(small_lps())
def test_every_answer_but_unbounded_exports_to_a_valid_proof(lp):
    solution = solve(lp)
    if solution.status == "unbounded":
        with pytest.raises(InputError, match="no unbounded status"):
            solution.save("c.vipr")
    else:
        solution.save("c.vipr")
        assert verified(Path("c.vipr").read_text()) == (
            solution.status if solution.value is None else solution.value
        )


def test_crossed_bounds_export_too():
    solve(from_arrays([1], bounds=(2, 1))).save("c.vipr")
    assert verified(Path("c.vipr").read_text()) == "infeasible"


def test_this_reader_rejects_a_forged_proof():
    solve("min-index-forest").save("c.vipr")
    with pytest.raises(AssertionError):
        verified(Path("c.vipr").read_text().replace("bound L 5/9", "bound L 1/2"))
