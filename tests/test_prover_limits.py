"""How the prover gives up."""

import boundlab


def test_a_search_that_runs_out_of_cases_before_any_goal_says_not_proved(monkeypatch):
    monkeypatch.setattr("boundlab.proofs.steps.search.MAX_CASES", 0)
    proof = boundlab.prove("fibonacci")
    assert not proof.proved and "cases" in proof.statement
