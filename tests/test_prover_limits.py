"""How the prover gives up."""

import pytest
import sympy

import boundlab


def test_a_search_that_runs_out_of_cases_before_any_goal_says_not_proved(monkeypatch):
    monkeypatch.setattr("boundlab.proofs.steps.search.MAX_CASES", 0)
    proof = boundlab.prove("fibonacci")
    assert not proof.proved and "cases" in proof.statement


@pytest.mark.parametrize("name", ["f", "k", "i"])
def test_a_sequence_may_have_the_name_of_an_index(name):
    family, i = boundlab.Family("doubling"), sympy.Symbol("i")
    n = family.parameter("n", at_least=1)
    sequence = family.sequence(name, [1], lambda f, k: 2 * f(k - 1))
    x = family.variables("x", (i, 1, n))
    family.require("cap", x[i] <= sequence(i), (i, 1, n))
    family.maximize(x[n])
    assert boundlab.prove(family, "2^n").proved
