"""The ways to a first basis of a large LP, tried on small ones by lowering the thresholds."""

import random

import pytest
from hypothesis import given, settings
from support import example, small_lps

import boundlab
from boundlab import LP
from boundlab.solvers import generation, methods, race


@pytest.mark.parametrize("cores, seconds", [(1, 10.0), (2, 10.0), (2, 1e-9)])
@settings(max_examples=25)
@given(lp=small_lps())
def test_a_race_gives_the_same_answer(cores, seconds, lp):
    alone = boundlab.solve(lp)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(methods, "LARGE", 0)
        patch.setattr(race, "cores", lambda: cores)
        patch.setattr(methods, "_SIMPLEX_SECONDS", seconds)
        raced = boundlab.solve(lp)
    assert (raced.status, raced.value) == (alone.status, alone.value)


def tall(seed, extra=None):
    pick, lp = random.Random(seed).randint, LP()
    x = lp.variables("x", range(6), lower=None)
    lp.maximize(boundlab.total(pick(1, 9) * own for own in x.values()))
    for k in range(3000):
        lp.require(
            f"r{k}",
            boundlab.total(pick(0 if extra == "unbounded" else -50, 50) * own for own in x.values())
            <= pick(90, 99),
        )
    if extra == "unbounded":
        lp.minimize(x[0])
    if extra == "infeasible":
        lp.require("far", boundlab.total(x.values()) >= 1000)
    return lp


@pytest.mark.parametrize("extra", [None, "infeasible", "unbounded"])
def test_a_tall_lp_is_solved_from_few_of_its_rows(extra, monkeypatch):
    lp, messages = tall(1, extra), []
    plain = boundlab.solve(lp)
    monkeypatch.setattr(methods, "LARGE", 0)
    monkeypatch.setattr(generation, "_LEAST_ROWS", 0)
    generated = boundlab.solve(lp, progress=messages.append)
    assert (generated.status, generated.value) == (extra or "optimal", plain.value)
    assert any(f"of {len(lp.rows):,} rows" in message for message in messages)


def test_the_rows_that_the_last_vertex_breaks_are_added(monkeypatch):
    lp, found, real = example("tang_zhang").at(n=30), [], methods.optimal_basis
    plain = boundlab.solve(lp)
    monkeypatch.setattr(methods, "LARGE", 0)
    monkeypatch.setattr(methods, "is_tall", lambda model: True)
    monkeypatch.setattr(methods, "optimal_basis", lambda *a, **k: found.append(real(*a, **k)) or found[-1])
    monkeypatch.setattr(generation, "_TOLERANCES", (1e-2,))
    assert boundlab.solve(lp).value == plain.value and found[0] is not None
