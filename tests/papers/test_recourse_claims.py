"""The recourse paper's claims get their verdicts, and lose them when a constant or a rule is wrong."""

from dataclasses import replace
from fractions import Fraction

import pytest
import sympy
from support import rejected_files

import boundlab
from boundlab.papers.recourse import algorithms, claims
from boundlab.papers.recourse.claims.amp_claims import scaled_remainder
from boundlab.papers.recourse.claims.greedy_claims import weight_bound
from boundlab.papers.recourse.claims.table_claims import TABLE_1, PrintedTable
from boundlab.papers.recourse.instances import strings
from boundlab.papers.recourse.lemmas import enclosures
from boundlab.papers.recourse.lemmas.algebra import never_negative

pytestmark = pytest.mark.usefixtures("each_proof_once")
CLAIMS = {name: value for name, value in vars(claims).items() if isinstance(value, boundlab.Claim)}
COMPUTED = {
    "amp": "2.6452573, 2.5980762",
    "l_greedy": "16/21",
    "l_greedy_corrected": "12/17",
    "l_greedy_beats_amp": "better for k in [4, 6, 8, 10, 12], worse for k in [18, 20]",
    "departure_lower": "19/24",
    "table": "40 entries agree to five decimals and 33 to all six; 4 are refuted as bounds",
}


@pytest.mark.parametrize("name", CLAIMS)
def test_each_claim_gets_its_verdict_and_its_files_check(name, decided):
    decision = decided(CLAIMS[name])
    assert decision.verdict == decision.expected
    assert decision.computed.startswith(COMPUTED.get(name, ""))
    assert not rejected_files(decision)


@pytest.mark.parametrize(
    ("name", "published", "verdict"),
    [
        ("amp", "2.64526, 2.59807", "refuted"),
        ("amp_expansion", "1 + (log(k) + 1)/k + O(log(k)^2/k^2)", "proved"),
        ("amp_expansion", "1 + (log(k) + 1)/k + O(log(k)/k^2)", "refuted"),
        ("amp_expansion", "1 + log(k)/k + O(log(k)^2/k^2)", "gap"),
        ("greedy", "7/10, 1/2", "refuted"),
        ("l_greedy", claims.l_greedy_corrected.published, "checked"),
        ("l_greedy_corrected", claims.l_greedy.published, "refuted"),
        ("l_greedy_lower", "(L + k - 4)/(3*floor((L - 1)/2) + k - 2)", "gap"),
        ("arrival_lower", "(k - 2)/(k - 1)", "gap"),
        ("l_greedy_beats_amp", "12", "checked"),
        ("l_greedy_beats_amp", "14", "gap"),
        ("table", PrintedTable(TABLE_1 | {6: ("1.2", "1.263168", "1.466667", "1.869186")}), "refuted"),
        ("full_departure", "2/3", "gap"),
        ("limited_departure", "3/4", "gap"),
        ("departure_four", "69/100", "gap"),
    ],
)
def test_another_constant_gives_another_verdict(name, published, verdict):
    assert boundlab.decide(replace(CLAIMS[name], published=published)).verdict == verdict


def test_an_algorithm_that_ignores_its_budget_is_caught(monkeypatch):
    monkeypatch.setattr(algorithms.WithRecourse, "blocked", lambda self, edge: False)
    decision = boundlab.decide(claims.arrival_lower)
    assert decision.verdict == "gap"
    assert "the budget is 3" in decision.evidence.findings[-1].text


def test_an_l_greedy_that_takes_only_single_edges_is_caught(monkeypatch):
    monkeypatch.setattr(algorithms, "usual_length", lambda k: 0)
    assert boundlab.decide(claims.l_greedy_corrected).verdict == "refuted"


def test_an_amp_that_skips_phases_is_caught(monkeypatch):
    start_phase = algorithms.AMP.start_phase
    monkeypatch.setattr(
        algorithms.AMP, "start_phase", lambda self, run: len(run.edges) < 9 and start_phase(self, run)
    )
    assert boundlab.decide(claims.amp).verdict == "refuted"


def test_a_wrong_move_in_the_string_game_is_caught(monkeypatch):
    plan = strings.plan

    def without_the_split(string, phase, k):
        return [[(0, 5)]] if string == (0, 1, 2, 1, 0) else plan(string, phase, k)

    monkeypatch.setattr(strings, "plan", without_the_split)
    assert strings.faulty_moves(6)
    assert strings.play_strings(algorithms.RecourseGreedy(4), 4, Fraction(1, 10)).problems


def test_the_reference_values_of_the_programs():
    assert (weight_bound(6, 2), weight_bound(10, 3)) == (Fraction(15, 22), Fraction(12, 17))
    assert boundlab.solve("departure", {"k": 4}).value == Fraction(8, 11)


@pytest.mark.parametrize("k", [4, 10, 1000, 10**9])
def test_the_remainder_lies_between_the_proved_bounds(k):
    (low, high), log = scaled_remainder(k), enclosures.log(k - 1)
    assert log[1] ** 2 / 2 < low < high < 6 * (log[0] + 1) ** 2


def test_the_sign_test_accepts_nothing_that_can_be_negative_or_undefined():
    a, b = sympy.symbols("a b")
    assert never_negative((a + 2) / (a + 1) - 1, a)
    for forged in (1 - a / 10**9, 1 / a, 1 / (a - 1), a * b, sympy.log(a), -1 / (a + 1)):
        assert not never_negative(forged, a)
