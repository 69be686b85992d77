"""Jiang and Zhang's claims, and the case check behind Theorem 1."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction as F

import pytest

import boundlab
from boundlab import Claim, decide, random_instance
from boundlab.papers.free_disposal import algorithms, cases, claims
from boundlab.papers.free_disposal.algorithms import Forest, GrowingTree, Ordinal, assign
from boundlab.papers.free_disposal.cases import Link, check_cases
from boundlab.papers.free_disposal.local_view import CaseFailure

CLAIMS = {c.id.partition("/")[2]: c for c in vars(claims).values() if isinstance(c, Claim)}


@pytest.mark.parametrize(
    "name, verdict, computed",
    [
        ("rounding", "checked", "1"),
        ("growing-lower", "proved", "2/3"),
        ("growing-upper", "checked", "2/3"),
        ("forest-as-printed", "gap", "overfull"),
        ("forest-lower", "checked", "worst run"),
        ("separation", "checked", "40/67"),
        ("ordinal-lower", "checked", "1/2"),
        ("ordinal-upper", "checked", "0.5131816"),
    ],
)
def test_verdict(name, verdict, computed, tmp_path):
    decision = decide(CLAIMS[name])
    assert decision.verdict == decision.expected == verdict and computed in decision.computed
    for file, text in decision.evidence.files.items():
        if file.endswith((".json", ".jsonl")):
            (tmp_path / file).write_text(text)
            assert boundlab.check_file(tmp_path / file).valid == (file != "failing-forest.jsonl")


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
def test_wrong_constant_changes_the_verdict(name, published, verdict):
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
        ("rounding", algorithms, "lossless_rounding", lambda change, world, coins: None),
        ("growing-lower", algorithms, "lossless_rounding", lambda change, world, coins: None),
    ],
)
def test_wrong_rule_changes_the_verdict(name, owner, attribute, wrong, monkeypatch):
    monkeypatch.setattr(owner, attribute, wrong)
    assert decide(CLAIMS[name]).verdict in ("gap", "refuted")


def test_gap_is_found_and_not_assumed(monkeypatch):
    construct = Forest.__init__
    monkeypatch.setattr(Forest, "__init__", lambda self, repair=True: construct(self, True))
    monkeypatch.setattr(claims, "failing_forest", lambda repair, tries: None)
    assert decide(CLAIMS["forest-as-printed"]).verdict == "checked"


def test_closure_gives_lemmas_10_and_11():
    found = check_cases(GrowingTree())
    assert (found.least_inner, found.least_beside_leaf, found.ratio) == (F(1, 3), F(2, 3), F(2, 3))


def test_closure_holds_the_states_of_real_runs():
    states = check_cases(GrowingTree()).states
    for seed in range(20):
        run = boundlab.run("growing-tree", random_instance("growing-tree", 60, seed)).state
        for vertex in {end for edge in run.edges for end in edge[:2]}:
            above = sum(run.fraction(e) for e in run.edges_at(vertex) if e.child == vertex)
            below = [e for e in run.edges_at(vertex) if e.parent == vertex]
            links = [Link(run.fraction(e), run.degree(e.child) == 1) for e in below]
            state = cases.State(above).with_children(links)
            assert state in states and state.dual == run.dual(vertex)


def test_closure_gives_a_weaker_rule_its_weaker_ratio(monkeypatch):
    monkeypatch.setattr(algorithms, "ONE_THIRD", F(1, 4))
    assert check_cases(GrowingTree()).ratio == F(1, 2)


def peek_quietly(rule, edge, run):
    with suppress(Exception):
        run.degree(edge.parent)


def revive(rule, edge, run):
    for other in run.matched_at(edge.parent):
        assign(other, 1, other.parent, run)


def halve(rule, edge, run):
    for other in run.matched_at(edge.parent):
        assign(other, F(run.fraction(other), 2), other.parent, run)


@pytest.mark.parametrize(
    "extra, complaint",
    [
        (lambda rule, edge, run: run.dual(edge.parent), "outside the local state"),
        (peek_quietly, "outside the local state"),
        (lambda rule, edge, run: run.load(edge.child), "other than the parent"),
        (lambda rule, edge, run: edge.parent == "7", "constant"),
        (lambda rule, edge, run: str(edge.parent), "name"),
        (lambda rule, edge, run: setattr(rule, "seen", True), "state of its own"),
        (lambda rule, edge, run: setattr(run, "note", True), "state of its own"),
        (lambda rule, edge, run: run.add_dual(edge.child, F(1, 9)), "edge's parent"),
        (lambda rule, edge, run: assign(edge, 1, edge.parent, run), "overfills"),
        (lambda rule, edge, run: assign(edge, -1, edge.parent, run), "negative"),
        (lambda rule, edge, run: 1 // 0, "ZeroDivisionError"),
        (revive, "raises an old edge"),
        (halve, "local states"),
    ],
)
def test_forged_rule_is_rejected(extra, complaint, monkeypatch):
    class Forged(GrowingTree):
        def arrive(self, edge, run):
            super().arrive(edge, run)
            extra(self, edge, run)

    monkeypatch.setattr(cases, "MAX_STATES", 60)
    with pytest.raises(CaseFailure, match=complaint):
        check_cases(Forged())


@pytest.mark.parametrize(
    "draw, complaint",
    [
        (lambda change, world, coins: None, "probability other than"),
        (lambda change, world, coins: world.match(change.edges[0]), "twice|probability other than"),
        (lambda change, world, coins: world.notes, "outside the local state"),
        (lambda change, world, coins: coins.flip(2), "probability 2"),
    ],
)
def test_forged_rounding_is_rejected(draw, complaint, monkeypatch):
    monkeypatch.setattr(algorithms, "lossless_rounding", draw)
    with pytest.raises(CaseFailure, match=complaint):
        check_cases(GrowingTree())
