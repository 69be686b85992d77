"""Bhangale, Chakraborty and Harsha: verdicts, and that wrong constants and wrong rules change them."""

from dataclasses import replace
from fractions import Fraction as F

import pytest

from boundlab import Claim, InputError, Rejected, check_file, decide, solve
from boundlab.papers.degree_two import claims
from boundlab.papers.degree_two.algorithms import HalfHalf, WaterLevel
from boundlab.papers.degree_two.lemmas import intervals

CLAIMS = {c.id.partition("/")[2]: c for c in vars(claims).values() if isinstance(c, Claim)}
VERDICTS = {
    "separation": "proved",
    "yao-as-printed": "gap",
    "eta-upper": "checked",
    "eta-lower": "checked",
    "level-bound": "proved",
    "stepwise-gain": "refuted",
    "fractional-upper": "proved",
    "fractional-lower": "proved",
}
ERRORS = {"yao-as-printed": "3/4 at k = 2, against 23/32", "stepwise-gain": "0 (a gain of 0 against 15/64)"}


@pytest.mark.parametrize("name", CLAIMS)
def test_verdict_and_kept_files(tmp_path, name, decided):
    decision = decided(CLAIMS[name])
    assert decision.verdict == decision.expected == VERDICTS[name]
    assert sum(not finding.holds for finding in decision.evidence.findings) == (name in ERRORS)
    if name in ERRORS:
        assert decision.computed == ERRORS[name]
    kept = [file for file in decision.evidence.files if not file.endswith(".txt")]
    assert kept
    for file in kept:
        (tmp_path / file).write_text(decision.evidence.files[file])
        assert check_file(tmp_path / file).valid


@pytest.mark.parametrize(
    ("name", "published", "verdict"),
    [
        ("separation", "23/32", "gap"),
        ("separation", "4/5", "refuted"),
        ("eta-upper", "0.717771", "refuted"),
        ("eta-upper", "2/3", "refuted"),
        ("eta-lower", "0.717773", "refuted"),
        ("level-bound", "49/100", "refuted"),
        ("stepwise-gain", "0", "checked"),
        ("fractional-upper", "0.7499", "refuted"),
        ("fractional-lower", "0.7501", "refuted"),
    ],
)
def test_a_wrong_constant_changes_the_verdict(name, published, verdict, each_table_once):
    assert decide(replace(CLAIMS[name], published=published)).verdict == verdict


def biased(self, change, world, coins):
    if free := [edge for edge in change.edges if world.is_free(edge.v)]:
        world.match(free[0] if coins.flip(F(2, 3)) else free[-1])


def blind(self, change, world, coins):
    if world.is_free((edge := coins.choose(change.edges)).v):
        world.match(edge)


@pytest.mark.parametrize(
    ("owner", "method", "rule", "name", "verdict"),
    [
        (HalfHalf, "draw", biased, "level-bound", "refuted"),
        (HalfHalf, "draw", blind, "level-bound", "refuted"),
        (HalfHalf, "draw", blind, "eta-lower", "refuted"),
        (HalfHalf, "draw", biased, "eta-upper", "gap"),
        (HalfHalf, "next_level", lambda self, p, q: max(p, q) + 1, "eta-lower", "gap"),
        (HalfHalf, "next_level", lambda self, p, q: min(p + q + 2, self.cap), "level-bound", "gap"),
        (WaterLevel, "alpha", lambda self, load: load * F(3, 4), "fractional-lower", "gap"),
    ],
)
def test_a_wrong_rule_changes_the_verdict(monkeypatch, owner, method, rule, name, verdict):
    monkeypatch.setattr(owner, method, rule)
    assert decide(CLAIMS[name]).verdict == verdict


class WrongOnASliver(WaterLevel):
    """Wrong only at loads that no short sequence reaches."""

    def arrive(self, edges, run):
        if not 1 - F(1, 2**30) < run.load(edges[0].v) < 1 - F(1, 2**32):
            super().arrive(edges, run)


class Quadratic(WaterLevel):
    def alpha(self, load):
        return super().alpha(load) + (1 - load) * (load - F(1, 2))


class Overfull(WaterLevel):
    def arrive(self, edges, run):
        super().arrive(edges, run)
        run.match(edges[0], 2)


class Overpaid(WaterLevel):
    def arrive(self, edges, run):
        super().arrive(edges, run)
        run.add_dual(edges[0].u, F(1, 100))


class Counting(WaterLevel):
    """Right on the first arrivals, which are all that the cases and the short runs would show."""

    seen = 0

    def arrive(self, edges, run):
        self.seen += 1
        if self.seen < 1000:
            super().arrive(edges, run)


class Noting(WaterLevel):
    def arrive(self, edges, run):
        super().arrive(edges, run)
        run.note = edges


def test_an_algorithm_with_a_memory_is_not_proved(monkeypatch):
    monkeypatch.setattr(claims, "WaterLevel", Counting)
    decision = decide(CLAIMS["fractional-lower"])
    assert decision.verdict == "gap" and "keeps no state" in decision.scope


def test_shuffling_each_phase_gives_the_papers_value():
    assert solve("yao-game", {"repair": False, "shuffle": True}).value == F(23, 32)
    with pytest.raises(InputError, match="needs repair=false"):
        solve("yao-game", {"shuffle": True})


@pytest.mark.parametrize(
    ("algorithm", "ratio", "fault"),
    [
        (WaterLevel(0), F(751, 1000), "not covered"),
        (WrongOnASliver(0), F(3, 4), "different answers"),
        (Quadratic(0), F(3, 4), "not affine"),
        (Overfull(0), F(3, 4), "overfull"),
        (Overfull(0), F(3, 4), "loses the invariant"),
        (Overpaid(0), F(3, 4), "gain more"),
        (Counting(0), F(3, 4), "state of its own"),
        (Noting(0), F(3, 4), "state of its own"),
    ],
)
def test_the_case_check_rejects(algorithm, ratio, fault):
    assert any(fault in text for text in intervals.failures(algorithm, ratio))


def test_affine_values_compare_on_the_open_interval():
    x = intervals.Affine([F(1, 2), F(1)])
    assert F(1, 2) < x < 1 and x != 1 and 2 * x - x == x and 1 - x / 2 > F(1, 2)
    with pytest.raises(Rejected):
        min(x, F(3, 4))
    with pytest.raises(Rejected):
        x * 0.5
