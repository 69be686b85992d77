"""`solve --enclose`: certified bounds from floating solutions."""

import json
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from support import ROOT, SHARED, cli, example, needs_shared, python, small_lps, write
from sympy import E, Eq, Sum, exp, log, sqrt, symbols

import boundlab
from boundlab import Family, InputError, check_certificate
from boundlab.solvers import enclose

i, j = symbols("i j")
IRRATIONAL = f"{ROOT}/examples/fhtz_irrational.py:F"


@pytest.fixture
def _no_exact_solver(monkeypatch):
    monkeypatch.delattr(enclose, "solve_within")


@given(small_lps())
def test_the_bounds_hold_the_exact_optimum(lp):
    exact, bounds = boundlab.solve(lp), boundlab.enclose(lp)
    assert check_certificate(bounds.certificate(), lp.to_dict())
    if exact.status == "optimal":
        assert bounds.lower <= exact.value <= bounds.upper <= bounds.lower + Fraction(1, 10**8)
    else:
        assert (bounds.status, bounds.lower, bounds.upper) == (exact.status, None, None)


@pytest.mark.filterwarnings("ignore:the variables of .* are scaled")
@pytest.mark.usefixtures("_no_exact_solver", "_sharing_everything")
@pytest.mark.parametrize(
    "name, size",
    [("tang_zhang", {"n": 16}), ("mahdian_yan", {"n": 9}), ("jms", {"k": 12}), ("secretary", {"n": 300})],
)
def test_a_repair_is_close_and_has_short_numbers(name, size):
    lp = example(name).at(**size)
    bounds = boundlab.enclose(lp)
    assert bounds.lower <= boundlab.solve(lp).value <= bounds.upper < bounds.lower + Fraction(1, 10**9)
    assert max(x.denominator for x in (*bounds.primal.values(), *bounds.dual.values())) < 10**30


@pytest.mark.usefixtures("_no_exact_solver", "_sharing_everything")
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("name, size", [("tang_zhang", {"n": 16}), ("mahdian_yan", {"n": 7})])
def test_a_solution_with_six_decimals_and_either_sign_of_duals_is_repaired(name, size, sign):
    lp = example(name).at(**size)
    exact = boundlab.solve(lp)
    primal = {name: round(float(x), 6) for name, x in exact.primal.items()}
    dual = {name: sign * round(float(y), 6) for name, y in exact.dual.items()}
    bounds = boundlab.enclose(lp, start={"primal": primal, "dual": dual})
    assert (
        exact.value - Fraction(1, 1000)
        < bounds.lower
        <= exact.value
        <= bounds.upper
        < exact.value + Fraction(1, 1000)
    )


@needs_shared
@pytest.mark.usefixtures("_no_exact_solver")
@pytest.mark.parametrize("name", ["afiro", "adlittle", "kb2", "recipe"])
def test_public_lps_with_equations_and_boxes_are_repaired(name):
    lp = boundlab.load(SHARED / "lp-files" / "netlib" / f"{name}.mps")
    value, bounds = boundlab.solve(lp).value, boundlab.enclose(lp, start=boundlab.solve(lp, solver="highs"))
    assert bounds.lower <= value <= bounds.upper < bounds.lower + abs(value) / 10**6


def test_the_command_takes_a_file_and_certifies_the_sides_that_it_holds():
    answer = cli("solve", "fibonacci", "-p", "m=30", "--solver", "highs", "--json").json
    write("primal.sol", "".join(f"{name} {x:.9f}\n" for name, x in answer["primal"].items()))
    found = cli("solve", "fibonacci", "-p", "m=30", "--enclose", "--from", "primal.sol", "--json").json
    assert (
        found["upper"] is None
        and 0 <= boundlab.solve("fibonacci", {"m": 30}).value - Fraction(found["lower"]) < 1e-6
    )
    assert found["notes"] == ["no upper bound: the given solution has no dual"]
    refused = cli("solve", "fibonacci", "-p", "m=30", "--enclose", "--from", "primal.sol", "--side", "upper")
    assert refused.status == 2 and "needs a dual" in refused.err


def test_one_side_can_be_asked_for():
    bounds = boundlab.enclose(example("mahdian_yan"), side="lower")
    assert bounds.upper is None and not bounds.primal and round(float(bounds.lower), 6) == 0.667052


def test_a_rough_solve_gives_a_rough_bound():
    lp = example("mahdian_yan").at(n=8)
    loss = boundlab.solve(lp).value - boundlab.enclose(lp, side="lower", tolerance=1e-5).lower
    assert 0 <= loss < Fraction(1, 200)


def test_no_bound_comes_from_a_point_of_an_infeasible_lp():
    path = write("none.lp", "max\n x\nst\n a: x <= 1\n b: x >= 1.0000000000001\nend\n")
    outcome = cli("solve", path, "--enclose", "--from", write("x.sol", "x 1\n"), "--cert", "c.json", "--json")
    assert outcome.status == 1 and outcome.json["lower"] is None and outcome.json["status"] == "unknown"


@pytest.mark.parametrize(
    "arguments",
    [
        ["--side", "lower"],
        ["--enclose", "--side", "both ways"],
        ["--enclose", "--solver", "highs"],
        ["--enclose", "--cert", "a.vipr"],
        ["--enclose", "--tolerance", "0"],
        ["--enclose", "--from", "missing.sol"],
    ],
)
def test_options_that_do_not_fit_are_bad_input(arguments):
    assert cli("solve", "fibonacci", *arguments).status == 2


def test_irrational_coefficients_are_enclosed_and_checked_against_the_model():
    refused = cli("solve", IRRATIONAL)
    assert refused.status == 2 and "--enclose" in refused.err
    found = cli("solve", IRRATIONAL, "--enclose", "--cert", "c.json", "--json").json
    assert (
        Fraction("0.508986431")
        < Fraction(found["lower"])
        < Fraction(found["upper"])
        < Fraction("0.508986432")
    )
    alone = python("-S", "-m", "boundlab.check", "c.json", env={"PYTHONPATH": str(ROOT)})
    assert alone.status == 0 and "within the certificate's intervals" in alone.out
    assert cli("check", "c.json", "--model", IRRATIONAL).status == 0
    assert cli("check", "c.json", "--model", f"{ROOT}/examples/fhtz_unweighted.py:F").status == 1
    with open("c.json") as file:
        document = json.load(file)
    del document["lp"]["radii"]
    assert cli("check", write("bare.json", json.dumps(document)), "--model", IRRATIONAL).status == 1


def holds(bounds, value):
    low, high = (sympy.Rational(x.numerator, x.denominator) for x in (bounds.lower, bounds.upper))
    return (value - low).evalf(60) >= 0 and (high - value).evalf(60) >= 0 and high - low < 1e-9 * abs(value)


@pytest.mark.parametrize("scale", [1, sympy.Rational(1, 10**40), 10**400], ids=["1", "tiny", "huge"])
def test_every_kind_of_number_may_be_irrational(scale):
    family = Family("all")
    x, y = family.variable("x", upper=sqrt(2)), family.variable("y", lower=-log(3))
    z = family.variable("z", lower=None, upper=0)
    family.minimize(scale * (E - sqrt(3) * x + y - z / 2))
    family.require("row", exp(2) * z <= -sqrt(5))
    assert holds(boundlab.enclose(family), scale * (E - sqrt(6) - log(3) + sqrt(5) / exp(2) / 2))


@pytest.mark.usefixtures("_sharing_everything")
def test_a_shared_sum_may_have_an_irrational_factor():
    family = Family("ranking")
    x = family.variables("x", (i, 1, 250))
    family.minimize(Sum(x[i], (i, 1, 250)))
    family.require("row", x[i] + Sum(x[j], (j, 1, i - 1)) * sqrt(2) / 500 >= 1, (i, 1, 250))
    bounds, rate = boundlab.enclose(family), sqrt(2) / 500
    assert bounds.certificate()["lp"]["sums"] and holds(bounds, (1 - (1 - rate) ** 250) / rate)


def test_an_irrational_equation_gives_only_the_side_of_the_dual():
    family = Family("equation")
    x = family.variable("x")
    family.maximize(x)
    family.require("fixed", Eq(x, sqrt(2)))
    bounds = boundlab.enclose(family)
    assert (
        bounds.lower is None
        and 2 < bounds.upper**2 < 2 + 1e-9
        and "'fixed' is an equation" in bounds.notes[0]
    )


def test_an_exact_bound_stays_exact_beside_an_irrational_one():
    family = Family("forced")
    x, y = family.variable("x", upper=sqrt(2)), family.variable("y", lower=1)
    family.maximize(x + y)
    family.require("both", x + y <= 1)
    assert holds(boundlab.enclose(family), 1)


def test_each_row_gets_room_on_its_own_scale():
    family = Family("scales")
    x, y = family.variable("x"), family.variable("y")
    family.maximize(x + y)
    family.require("small", sqrt(2) * x <= 1)
    family.require("large", sqrt(2) * y <= 10**40)
    assert holds(boundlab.enclose(family), (10**40 + 1) / sqrt(2))


@pytest.mark.parametrize("side", [E - exp(i / 6), sympy.sin(sympy.pi * i / 6)])
def test_a_side_that_is_exactly_zero_is_seen_to_be(side):
    family = Family("zero")
    x = family.variables("x", (i, 1, 6))
    family.maximize(Sum(x[i], (i, 1, 6)))
    family.require("cap", x[i] <= side, (i, 1, 6))
    assert holds(boundlab.enclose(family), sum(side.subs(i, k) for k in range(1, 7)))


@pytest.mark.parametrize(
    "cost, size",
    [
        (-exp(5 * i) * sympy.Min(0, log(1 - exp(-5 * i))), 40),
        (1 + sympy.Max(0, log(i) / log(2) - 3), 8),
        (10**90 * (exp(1 / i**3) - 1), 10**30),
        (1 + (log(i) / log(2) - 3) ** 2, 8),
    ],
)
def test_a_number_near_zero_is_not_taken_for_zero(cost, size):
    family = Family("near")
    n, x = family.parameter("n"), family.variable("x", upper=1)
    family.maximize(cost.subs(i, n) * x)
    bounds = boundlab.enclose(family, {"n": size})
    assert 0.99 < bounds.lower <= bounds.upper < 1.01


def test_a_given_solution_is_checked_for_names_and_numbers():
    for start in ({"primal": {"nobody": 1}}, {"primal": {"c": float("nan")}}, {"c": 1}, {"dual": [1]}):
        with pytest.raises(InputError):
            boundlab.enclose("fibonacci", start=start)
