"""Jiang and Zhang's claims, and what changes their verdicts."""

from dataclasses import replace
from fractions import Fraction as F

import pytest
from support import rejected_files

import boundlab
from boundlab import Claim, decide
from boundlab.papers.free_disposal import algorithms, claims
from boundlab.papers.free_disposal.algorithms import Forest, Ordinal

pytestmark = pytest.mark.usefixtures("each_proof_once")
CLAIMS = {c.id.partition("/")[2]: c for c in vars(claims).values() if isinstance(c, Claim)}


@pytest.mark.parametrize(
    "name, verdict, computed",
    [
        ("rounding", "checked", "1"),
        ("growing-lower", "proved", "2/3"),
        ("growing-upper", "checked", "2/3"),
        ("forest-as-printed", "gap", "overfull"),
        ("forest-lower", "proved", "5/8"),
        ("separation", "proved", "after 20 rounds"),
        ("ordinal-lower", "checked", "1/2"),
        ("ordinal-upper", "checked", "0.5131816"),
    ],
)
def test_verdict(name, verdict, computed, decided):
    decision = decided(CLAIMS[name])
    assert decision.verdict == decision.expected == verdict and computed in decision.computed
    assert rejected_files(decision) == (["failing-forest.jsonl"] if name == "forest-as-printed" else [])


@pytest.mark.parametrize(
    "name, published, verdict",
    [
        ("rounding", "99/100", "refuted"),
        ("growing-lower", "67/100", "refuted"),
        ("growing-upper", "66/100", "refuted"),
        ("forest-as-printed", "1", "refuted"),
        ("forest-lower", "2/3", "gap"),
        ("separation", "0.5915", "refuted"),
        ("ordinal-lower", "51/100", "refuted"),
        ("ordinal-upper", "49/100", "gap"),
    ],
)
def test_wrong_constant_changes_the_verdict(name, published, verdict, each_table_once):
    assert decide(replace(CLAIMS[name], published=published)).verdict == verdict


def half_match_if_room(self, edge, run):
    if run.load(edge.parent) < 1:
        run.match(edge, F(1, 2))


@pytest.mark.parametrize(
    "name, owner, attribute, wrong",
    [
        ("growing-lower", algorithms, "ONE_THIRD", F(1, 4)),
        ("forest-lower", Forest, "_make_safe", lambda self, vertex, run: None),
        ("ordinal-lower", Ordinal, "arrive", half_match_if_room),
    ],
)
def test_wrong_rule_changes_the_verdict(name, owner, attribute, wrong, monkeypatch):
    monkeypatch.setattr(owner, attribute, wrong)
    assert decide(CLAIMS[name]).verdict in ("gap", "refuted")


@pytest.mark.parametrize("name", ["rounding", "growing-lower", "forest-lower"])
def test_wrong_rounding_changes_the_verdict(name, monkeypatch, each_table_once):
    """A table does not depend on `draw`, so the claims must try that themselves."""
    monkeypatch.setattr(algorithms, "lossless_rounding", lambda change, world, coins: None)
    assert decide(CLAIMS[name]).verdict in ("gap", "refuted")


def test_a_table_that_cannot_be_rounded_leaves_a_gap(monkeypatch, each_table_once):
    verify = boundlab.Evidence.verify
    monkeypatch.setattr(boundlab.Evidence, "verify", lambda *given: replace(verify(*given), lossless=False))
    assert decide(CLAIMS["forest-lower"]).verdict == "gap"


def test_gap_is_found_and_not_assumed(monkeypatch):
    construct = Forest.__init__
    monkeypatch.setattr(Forest, "__init__", lambda self, repair=True: construct(self, True))
    monkeypatch.setattr(claims, "failing_forest", lambda repair, tries: None)
    assert decide(CLAIMS["forest-as-printed"]).verdict == "checked"
