"""A large LP names the sums that its rows share, and stays the LP that its user wrote."""

import copy
import json
import random
from fractions import Fraction

import pytest
from support import ROOT, cli, example, python, seeds, write
from sympy import Eq, Max, Min, Ne, Piecewise, Rational, Sum, symbols

import boundlab
from boundlab import Family, InputError, TimeLimit, check_certificate
from boundlab.check.certificate import read_program, without_sums
from boundlab.model import instantiate
from boundlab.solvers import solution as solutions

i, j, s, t = symbols("i j s t")


def random_family(seed):
    pick, family = random.Random(seed).choice, Family("sums")
    n = family.parameter("n")
    x = family.variables("x", (i, 0, 2 * n), lower=pick([0, -1]), upper=pick([1, 2, None]))
    y = family.variables("y", (i, 0, n), (j, 0, 2 * n), where=pick([None, Ne(i, j)]), upper=1)

    def part():
        ends = pick(
            [(1, i), (j, n), (j, i), (i, i + j), (2 * i - 1, 2 * i), (n - i, n - j), (1, n), (0, Min(i, j))]
        )
        summand = pick(
            [x[s], x[s] + x[s + 1 - Min(s, 1)], y[i, s], y[j, s] - y[i, s], x[s] + 1, s * x[s] - s]
        )
        weight = pick(
            [1, 1, -2, s, i - s, (j + s) ** 2 / n, 1 / (s + 1), 2 ** (s - i), i / (s + j), Max(s, i)]
        )
        if pick([0, 0, 0, 1]):
            return Sum(weight * y[t, s], (s, *ends), (t, *pick([(0, j), (1, n), (i, n)])))
        if pick([0, 0, 0, 1]):
            summand = Piecewise((summand, pick([Ne(s, 2), Ne(s, i), s <= j])), (0, True))
        return pick([1, -1, Rational(1, 3), j / n]) * Sum(weight * summand, (s, *ends))

    family.maximize(Sum(x[s], (s, 0, n)) - y[1, 2])
    for name in "ab":
        left, right = part() + x[i], part() + pick([0, 1, i])
        row = pick([left <= right, left <= right, left >= right - 9, Eq(left, right + y[i, 0])])
        family.require(name, row, (i, 1, n), (j, 1, pick([n, i])), where=pick([None, None, Ne(i, j)]))
    return family


@pytest.mark.usefixtures("_sharing_everything")
@pytest.mark.parametrize("seed", seeds(10, 20))
def test_substituting_the_sums_gives_the_rows_in_full(seed):
    compact = random_family(seed).at(n=4)
    stated, solved = read_program(compact.to_dict(compact=True), with_sums=True), boundlab.solve(compact)
    full = compact.copy()
    for name, row in full.rows.items():
        substituted = {x: a for x, a in without_sums(stated, stated.rows[name]).items() if a}
        assert (substituted, stated.sides[name]) == (row.terms, (row.lower, row.upper))
    assert list(stated.rows) == list(full.rows) and not full.sums
    plain = boundlab.solve(full)
    assert (solved.status, solved.value) == (plain.status, plain.value)
    assert check_certificate(solved.certificate(compact=True), full.to_dict())
    assert check_certificate(solved.certificate(compact=False), full.to_dict())


@pytest.mark.usefixtures("_sharing_everything")
def test_most_of_the_random_families_do_share():
    assert sum(bool(random_family(seed).at(n=4).sums) for seed in range(10)) >= 7


@pytest.mark.usefixtures("_sharing_everything")
def test_a_sum_is_never_worked_out_where_no_row_has_it():
    family = Family("gap")
    x = family.variables("x", (s, 1, 9), upper=1)
    family.maximize(Sum(x[s], (s, 1, 9)))
    family.require("halves", Sum(x[s] / (s - 5) ** 2, (s, 5 * i + 1, 5 * i + 4)) <= 1, (i, 0, 1))
    family.require("empty", Sum(x[s], (s, 1, i - 1)) / (i - 1) <= 1, (i, 1, 9))
    lp = family.at()
    assert lp.sums and boundlab.solve(lp).value == Fraction(491, 72) + Fraction(4, 3)


def test_each_prefix_sum_has_one_name_whichever_rows_use_it():
    lp = example("mahdian_yan").at(n=15)
    assert 0 < len(lp.sums) <= 15**3 and sum(len(row.terms) <= 2 for row in lp.compact_rows.values()) > 15**3


@pytest.mark.usefixtures("_sharing_everything")
def test_a_change_to_the_family_does_not_reach_an_lp_that_was_built():
    family = example("secretary")
    lp = family.at(n=300)
    family.require("later", family.variable("z") <= 1)
    lp.require("mine", lp.variable("extra") <= 2)
    assert lp.sums and len(lp.rows) == 301 and list(lp.rows)[-1] == "mine"
    assert len(lp.rows["reach_300"].terms) == 300 and not lp.sums


@pytest.mark.usefixtures("_sharing_everything")
@pytest.mark.parametrize("solver", ["highs", "scipy"])
def test_a_floating_answer_has_only_the_users_names(solver):
    lp = example("secretary").at(n=300)
    found, exact = boundlab.solve(lp, solver=solver), boundlab.solve(lp)
    assert list(found.primal) == list(lp.bounds) and list(found.dual) == list(lp.compact_rows)
    assert all(abs(found.primal[name] - x) < 1e-7 for name, x in exact.primal.items())


@pytest.mark.usefixtures("_sharing_everything")
def test_a_certificate_is_in_full_unless_that_is_very_long(monkeypatch):
    model = f"{ROOT}/examples/secretary.py:F"
    cli("solve", model, "-p", "n=60", "--cert", "full.json")
    monkeypatch.setattr(solutions, "FULL_UP_TO", 1000)
    cli("solve", model, "-p", "n=60", "--cert", "compact.json")
    full, compact = (json.load(open(name)) for name in ("full.json", "compact.json"))  # noqa: SIM115
    assert (full["format"], compact["format"]) == ("boundlab-certificate", "boundlab-compact-certificate")
    assert all(full[part] == compact[part] for part in ("value", "primal", "dual"))
    assert python("-S", "-m", "boundlab.check", "compact.json", env={"PYTHONPATH": str(ROOT)}).status == 0
    cli("export", model, "-p", "n=60", "--to", "same.lp")
    for name in ("full.json", "compact.json"):
        assert cli("check", name, "--model", model, "-p", "n=60").status == 0
        assert cli("check", name, "--model", "same.lp").status == 0
        assert cli("check", name, "--model", model, "-p", "n=61").status == 1
    assert cli("solve", model, "-p", "n=60", "--cert", "a.vipr").status == 0


COMPACT = {
    "format": "boundlab-compact-certificate", "version": 1,
    "lp": {"sense": "max", "objective": {"x": "1", "y": "1", "z": "1"},
           "variables": {"x": ["0", None], "y": ["0", None], "z": ["0", None]},
           "sums": {"two": {"x": "1", "y": "1"}, "three": {"two": "1/2", "z": "1"}},
           "rows": [{"name": "a", "terms": {"two": "1"}, "upper": "1"},
                    {"name": "b", "terms": {"three": "1"}, "upper": "1"}]},
    "status": "optimal", "value": "3/2", "primal": {"x": "1", "z": "1/2"}, "dual": {"a": "1/2", "b": "1"},
}  # fmt: skip


def forged(**sums):
    document = copy.deepcopy(COMPACT)
    document["lp"]["sums"] |= sums
    return document


@pytest.mark.parametrize(
    "sums", [{"two": {"x": "1"}}, {"two": {"x": "2", "y": "1"}}, {"three": {"two": "1/3", "z": "1"}}]
)
def test_a_forged_definition_is_rejected(sums):
    assert check_certificate(COMPACT).statement == "the maximum is 3/2"
    assert not check_certificate(forged(**sums))


@pytest.mark.parametrize(
    "document",
    [
        forged(two={"two": "1"}),
        forged(two={"three": "1"}),
        forged(x={"y": "1"}),
        COMPACT | {"primal": {"two": "1", "z": "1/2"}},
        COMPACT | {"format": "boundlab-certificate"},
        COMPACT | {"version": 2},
        COMPACT | {"adversary": {}},
    ],
)
def test_a_circular_or_misplaced_sum_is_refused(document):
    with pytest.raises(InputError):
        check_certificate(document)


def test_sums_may_not_stand_for_numbers_of_any_length():
    chain = {"s0": {"x": "1"}} | {f"s{k}": {f"s{k - 1}": "1e-9000"} for k in range(1, 400)}
    with pytest.raises(InputError, match="past the limit"):
        check_certificate(forged(**chain))


@pytest.mark.usefixtures("_sharing_everything")
def test_the_factor_of_a_window_with_no_summands_is_not_worked_out():
    family = Family("window")
    x = family.variables("x", (s, 0, 12), upper=1)
    family.require("r", Sum(Piecewise((x[s] / (6 - i), s < 6), (0, True)), (s, i, i + 5)) <= 1, (i, 1, 6))
    assert family.at().compact_rows["r_6"].terms == {}


def test_the_same_rows_over_other_sums_are_another_lp():
    other = forged(two={"x": "1", "y": "2"})["lp"]
    assert check_certificate(COMPACT, COMPACT["lp"]) and not check_certificate(COMPACT, other)


@pytest.mark.parametrize("name, size", [("tang_zhang", 400), ("tang_zhang", 10**5), ("mahdian_yan", 200)])
def test_a_size_past_the_limit_is_refused_before_it_is_built(name, size, monkeypatch):
    monkeypatch.delattr(instantiate._Builder, "declare")
    with pytest.raises(InputError, match="the limits are"):
        example(name).at(n=size)


def test_the_time_limit_covers_building():
    with pytest.raises(TimeLimit):
        boundlab.solve(example("tang_zhang"), {"n": 220}, time_limit=0.2)
    write("slow.py", "def lp():\n    while True:\n        pass\n")
    for more in ([], ["--enclose"], ["--solver", "highs"]):
        outcome = cli("solve", "slow.py:lp", "--time-limit", "0.1", *more)
        assert outcome.status == 1 and "time limit of 0.1 s" in outcome.err
