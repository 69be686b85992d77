import copy
import random
from fractions import Fraction

import pytest

import boundlab
from boundlab import LP, InputError, check_certificate
from boundlab.model.linear import Constraint

TINY = Fraction(1, 10**40)
# max x + y with x + 2y <= 4 and x <= 2: the optimum is 3.
ENCLOSURE = {
    "format": "boundlab-enclosure", "version": 1,
    "lp": {"sense": "max", "objective": {"x": 1, "y": 1}, "variables": {"x": [0, 2], "y": [0, None]},
           "rows": [{"name": "r", "terms": {"x": 1, "y": 2}, "upper": 4}]},
    "lower": 3, "upper": 3, "primal": {"x": 2, "y": 1}, "dual": {"r": Fraction(1, 2)},
}  # fmt: skip


def with_radii(radii, **parts):
    document = copy.deepcopy(ENCLOSURE) | parts
    document["lp"]["radii"] = radii
    return document


def test_the_statement_says_what_each_side_proves():
    assert check_certificate(ENCLOSURE).statement == "the maximum is at least 3 and at most 3"
    only_upper = ENCLOSURE | {"lower": None, "primal": {"x": 9}, "upper": Fraction(10, 3)}
    assert (
        check_certificate(only_upper).statement
        == "the maximum is at most 3.33333333333334, if the LP is feasible"
    )
    only_lower = ENCLOSURE | {"upper": None, "lower": Fraction(2, 3)}
    assert "at least 0.666666666666666, if the LP is bounded" in check_certificate(only_lower).statement


@pytest.mark.parametrize(
    "change",
    [
        {"lower": 3 + TINY},
        {"upper": 3 - TINY},
        {"lower": None, "upper": None},
        {"primal": {"x": 2, "y": 1 + TINY}},
        {"primal": {"x": 2 + TINY, "y": Fraction(1, 2)}, "lower": 0},
        {"dual": {"r": Fraction(1, 2) - TINY}, "upper": 100},
        {"dual": {"r": -1}, "upper": 100},
        {"dual": {}, "upper": 100},
    ],
)
def test_a_forged_enclosure_is_rejected(change):
    assert not check_certificate(ENCLOSURE | change)


@pytest.mark.parametrize("side", ["lower", "upper"])
@pytest.mark.parametrize(
    "radii",
    [
        {"objective": {"x": TINY}},
        {"constant": TINY},
        {"upper": {"x": TINY}},
        {"sides": {"r": TINY}},
        {"terms": {"r": {"x": TINY}}},
        {"terms": {"r": {"y": TINY}}},
        {"sides": {"r": -1}},
    ],
)
def test_every_radius_counts_on_each_side(radii, side):
    assert not check_certificate(with_radii(radii, **{side: None}))


def test_a_free_variable_with_an_inexact_coefficient_gives_no_dual_bound():
    document = with_radii({"objective": {"y": TINY}}, lower=None, upper=100)
    document["lp"]["variables"]["y"] = [None, None]
    assert "needs a bound" in check_certificate(document).problems[0]


@pytest.mark.parametrize("radii", [{"side": {"r": 1}}, {"terms": {"q": {}}}, {"lower": {"r": 1}}])
def test_a_radius_of_nothing_is_refused(radii):
    with pytest.raises(InputError, match="unknown"):
        check_certificate(with_radii(radii))


def test_the_model_must_have_the_same_radii():
    loose = with_radii({"constant": 1}, lower=2, upper=4)
    assert check_certificate(loose, loose["lp"])
    assert not check_certificate(loose, ENCLOSURE["lp"]) and not check_certificate(ENCLOSURE, loose["lp"])
    assert not check_certificate(boundlab.solve(as_lp(ENCLOSURE["lp"])).certificate(), loose["lp"])


def as_lp(part, shake=lambda: 0):
    """The stated LP, with each number moved by `shake` times its radius."""
    lp, radii = LP(), part.get("radii", {})

    def moved(values, radius):
        return [None if value is None else value + shake() * radius for value in values]

    def expanded(terms, own):
        result = {}
        for name, a in terms.items():
            (a,) = moved([a], own.get(name, 0))
            for x, b in part.get("sums", {}).get(name, {name: 1}).items():
                result[x] = result.get(x, 0) + a * b
        return result

    lp.sense, lp.objective = part["sense"], expanded(part["objective"], radii.get("objective", {}))
    lp.bounds = {
        x: tuple(
            moved([end], radii.get(side, {}).get(x, 0))[0] for side, end in zip(("lower", "upper"), pair)
        )
        for x, pair in part["variables"].items()
    }
    for row in part["rows"]:
        sides = moved([row.get("lower"), row.get("upper")], radii.get("sides", {}).get(row["name"], 0))
        lp.rows[row["name"]] = Constraint(
            expanded(row["terms"], radii.get("terms", {}).get(row["name"], {})), *sides
        )
    return lp


def tightest(document, side):
    """The best bound on a grid of 1/64 that the checker accepts, or None."""
    sign, low, high = 1 if side == "lower" else -1, -(2**13), 2**13
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (
            (middle, high)
            if check_certificate(document | {side: sign * Fraction(middle, 64)})
            else (low, middle)
        )
    return None if low == -(2**13) else sign * Fraction(low, 64)


def test_an_accepted_bound_holds_for_every_lp_within_the_radii():
    pick, accepted = random.Random(1).choice, 0
    for _ in range(60):

        def vector(names, values):
            return {name: pick(values) for name in names}

        small, boxes = [0, Fraction(1, 8), Fraction(1, 4)], [(-2, 3), (-3, -1), (1, 3), (-1, None), (None, 2)]
        rows = [
            {"name": r, "terms": vector("xys", [-1, 1, 2]), "lower": pick([None, -9]), "upper": 9}
            for r in "ab"
        ]
        radii = {
            "objective": vector("xy", small),
            "lower": vector("xy", small),
            "upper": vector("xy", small),
            "sides": vector("ab", small),
        }
        part = {
            "sense": pick(["max", "min"]), "objective": vector("xy", [-2, 1, 3]),
            "variables": vector("xy", boxes),
            "sums": {"s": vector("xy", [-1, 1])}, "rows": rows,
            "radii": radii | {"terms": {r: vector("xys", small) for r in "ab"}},
        }  # fmt: skip
        document = {"format": "boundlab-enclosure", "version": 1, "lp": part}
        document |= {"primal": vector("xy", [-2, 0, 2]), "dual": vector("ab", [0, 0, 1, -1, Fraction(1, 2)])}
        low, high = tightest(document, "lower"), tightest(document, "upper")
        accepted += (low is not None) + (high is not None)
        near, far = (low, high) if part["sense"] == "max" else (high, low)
        for _ in range(0 if low is None and high is None else 6):
            solved = boundlab.solve(as_lp(part, lambda: pick([-1, 1])))
            assert near is None or solved.status != "infeasible"
            assert far is None or solved.status != "unbounded"
            if solved.status == "optimal":
                assert (low is None or low <= solved.value) and (high is None or solved.value <= high)
    assert accepted >= 30
