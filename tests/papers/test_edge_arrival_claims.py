"""Buchbinder, Segev and Tkach: the verdicts, and what changes them."""

from dataclasses import replace
from fractions import Fraction

import pytest
from support import rejected_files
from sympy import sqrt

from boundlab import Claim, decide
from boundlab.papers.edge_arrival import claims, instances
from boundlab.papers.edge_arrival.algorithms import BoundedDegree, MinIndex
from boundlab.papers.edge_arrival.lemmas.formulas import agrees, enclosure
from boundlab.tabular.result import Verification

NAMES = [name for name, value in vars(claims).items() if isinstance(value, Claim)]
pytestmark = pytest.mark.usefixtures("each_proof_once")


@pytest.mark.parametrize("name", NAMES)
def test_verdict_and_kept_files(name, decided):
    decision = decided(getattr(claims, name))
    assert decision.verdict == decision.expected
    assert not rejected_files(decision)


@pytest.mark.parametrize(
    "name, shown",
    [
        ("paths_upper", "2/3"),
        ("forest_lower", "5/9"),
        ("forest_upper", "5/9"),
        ("degree_program", "2^(d-1)/(2^d - 1)"),
        ("golden_limit", "0.5914"),
        ("general_upper", "0.5914"),
    ],
)
def test_the_headline_values_are_shown(name, shown, decided):
    decision = decided(getattr(claims, name))
    assert shown in decision.published and shown in decision.computed


@pytest.mark.parametrize(
    "name, published, verdict",
    [
        ("paths_lower", "7/10", "refuted"),
        ("paths_cover", "7/10", "gap"),
        ("forest_lower", "4/7", "refuted"),
        ("forest_lower", "1/2", "gap"),
        ("degree_lower", "(1 + 1/2^(d-1))/2", "refuted"),
        ("paths_upper", "3/5", "refuted"),
        ("forest_upper", "6/11", "refuted"),
        ("forest_upper", "4/7", "gap"),
        ("degree_program", "(1 + 1/2^(d-1))/2", "refuted"),
        ("degree_upper", "1/2", "gap"),
        ("golden_limit", "2/(3 + 1/phi^2), about 0.5913", "refuted"),
        ("general_upper", "2/(3 + 1/phi), about 0.5914", "gap"),
    ],
)
def test_a_wrong_constant_changes_the_verdict(name, published, verdict, each_table_once):
    assert decide(replace(getattr(claims, name), published=published)).verdict == verdict


def swapped_shares():
    return tuple(pair[::-1] for pair in MinIndex.forest_shares)


@pytest.mark.parametrize(
    "name, owner, rule, wrong, verdict",
    [
        ("forest_lower", MinIndex, "forest_shares", swapped_shares(), "gap"),
        ("forest_lower", MinIndex, "place", lambda self, u, v: None if u | v else 0, "refuted"),
        ("paths_lower", MinIndex, "path_shares", lambda self, i, u, v: (self.p[i] / 2,) * 2, "gap"),
        ("paths_cover", MinIndex, "path_shares", lambda self, i, u, v: (self.p[i], 0), "gap"),
        ("degree_lower", BoundedDegree, "fraction", lambda self, u, v: Fraction(1, self.units), "refuted"),
        ("degree_upper", MinIndex, "place", lambda self, u, v: None if u | v else 0, "gap"),
        ("forest_upper", instances, "GADGET_PATH", (1, 2, 1, 2, 1, 2, 1, 2, 1), "gap"),
    ],
)
def test_a_wrong_rule_changes_the_verdict(monkeypatch, name, owner, rule, wrong, verdict):
    monkeypatch.setattr(owner, rule, wrong)
    assert decide(getattr(claims, name)).verdict == verdict


@pytest.mark.parametrize(
    "name, part, field, text",
    [
        ("paths_cover", "states", "floor", "no dual ever falls"),
        ("degree_lower", "kinds", "fraction", "Lemma 5"),
    ],
)
def test_what_is_read_off_a_table_can_fail(name, part, field, text, monkeypatch, each_table_once):
    def lowered(table):
        *others, last = table.document[part]
        return table.document | {part: [*others, last | {field: 0}]}

    monkeypatch.setattr(Verification, "certificate", lowered)
    failing = [each.text for each in decide(getattr(claims, name)).evidence.findings if not each.holds]
    assert failing and all(text in each for each in failing)


def test_the_golden_constant_is_compared_exactly():
    limit = 4 / (9 - sqrt(5))
    low, high = enclosure(limit)
    assert (9 - 4 / low) ** 2 < 5 < (9 - 4 / high) ** 2
    assert agrees(limit, "2/(3 + 1/phi^2), about 0.591372")
    assert not agrees(limit, "2/(3 + 1/phi^2) + 1/10^60") and not agrees(limit, "0.591371")
