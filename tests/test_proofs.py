import shutil
import subprocess

import pytest
import sympy
from support import cli, slow, write
from sympy import Piecewise, Rational, Sum, oo

import boundlab
from boundlab import Family, InputError, prove

i = sympy.Symbol("i")
n = sympy.Symbol("n", integer=True)
CHAIN = "2*n/3 + 2*(1 - (-1/2)^n)/9"
PRIMAL = {"x": "2*(1 - (-1/2)^i)/3"}
DUAL = {"link[i]": "(1 - (-1/2)^(n - i + 1))/3", "first": "2*(1 - (-1/2)^n)/3"}


def chain(extra=None):
    lp = Family("chain")
    x = lp.variables("x", (i, 1, lp.parameter("n", at_least=1)))
    lp.maximize(Sum(x[i], (i, 1, n)))
    lp.require("first", x[1] <= 1)
    lp.require("link", x[i - 1] + 2 * x[i] <= 2, (i, 2, n))
    if extra:
        lp.require("extra", *extra(x))
    return lp


@pytest.mark.parametrize(
    "name, value, limit",
    [
        ("min-index-degree", "2^(d-1)/(2^d - 1)", Rational(1, 2)),
        ("fibonacci", "(2*F(m+1) - 2)/(3*F(m+1) + F(m-1) - 4)", 4 / (9 - sympy.sqrt(5))),
        ("growing-trees", "2/3 + 2*(1 - (-1/2)^n)/(9*n)", Rational(2, 3)),
        ("ocs", None, Rational(49, 97)),
    ],
)
def test_a_papers_family_is_proved_with_its_limit(name, value, limit, each_proof_once):
    proof = prove(name, value)
    assert proof.proved and proof.limit.equals(limit) and len(proof.instances) > 3
    assert "trusts" in proof.latex()


def test_the_infinite_lp(each_proof_once):
    assert cli("prove", "ocs-infinite", "--json").json["value"] == "49/97"
    assert prove("ocs-infinite", "(3 + gamma)/(6 + gamma)", {"gamma": "3/16"})
    assert not prove("ocs-infinite", "49/97 + 10^-60")


def test_a_family_never_seen_is_proved_from_its_solved_instances():
    proof = prove(chain())
    assert all(proof.value.subs(n, k) == boundlab.solve(chain(), {"n": k}).value for k in (1, 2, 77))
    assert proof.limit is None


def test_a_small_exception_is_part_of_the_result(each_proof_once):
    proof = prove("departure")
    k = proof.family.parameters["k"].symbol
    assert (proof.value.subs(k, 4), proof.value.subs(k, 6)) == (Rational(8, 11), Rational(19, 24))
    assert "at k = 4" in prove("departure", "(k^2 - 4*k + 7)/(k^2 - 3*k + 6)").statement


@pytest.mark.parametrize(
    "error, witness",
    [
        ("+ 10^-60", "n = 1 "),
        ("+ " + "*".join(f"(n - {k})" for k in range(1, 21)), "n = 21 "),
        slow("+ " + "*".join(f"(n - {k})" for k in range(1, 51)), "n = 51 "),
        ("+ floor(n/51)", "n = 51 "),
        ("+ Max(0, n - 50)", "n = 51 "),
        ("+ Max(0, n - 5000)", "n = 5001"),
        ("+ Max(0, 3 - n)", "n = 1 "),
        ("+ (n - 70)/(2*n - 140) - 1/2", "n = 70 "),
    ],
    ids=lambda text: text[:20],
)
def test_a_wrong_value_is_refused_however_late_it_goes_wrong(error, witness):
    proof = prove(chain(), CHAIN + error, primal=PRIMAL, dual=DUAL)
    assert not proof.proved and proof.value is None and witness in proof.statement


def test_closed_forms_from_the_user_are_verified():
    assert prove(chain(), CHAIN, primal=PRIMAL, dual=DUAL)
    assert "primal row link" in prove(chain(), primal=PRIMAL | {"x[n]": "1"}, dual=DUAL).statement
    assert "dual row x" in prove(chain(), primal=PRIMAL, dual=DUAL | {"link[n - 2]": "0"}).statement
    assert "objective" in prove(chain(), primal={"x": "1/2"}, dual=DUAL).statement


@pytest.mark.parametrize(
    "extra",
    [
        lambda x: (Sum(x[i], (i, 1, n)) <= 1000,),
        slow(lambda x: (x[i] <= 2 - i / 10**6, (i, 1, n))),
        lambda x: (x[i] <= Piecewise((0, sympy.Eq(i, 200)), (1, True)), (i, 1, n)),
        lambda x: (x[n] <= 2 - Rational(11, 10) ** n / 1000,),
        slow(lambda x: (x[n] <= 2 - Rational(1001, 1000) ** n / 1000,)),
    ],
)
def test_a_row_that_binds_only_far_beyond_the_samples_stops_the_proof(extra):
    assert "primal row extra" in prove(chain(extra), primal=PRIMAL, dual=DUAL | {"extra": "0"}).statement


def test_an_infinite_lp_with_a_duality_gap_is_not_proved():
    """x_i = 2^i c is feasible for every c, yet the multipliers 2^-i seem to prove c <= 0."""
    lp = Family("gap")
    x = lp.variables("x", (i, 0, oo))
    lp.maximize(x[0])
    lp.require("double", 2 * x[i] <= x[i + 1], (i, 0, oo))
    assert "bounded" in prove(lp, primal={"x": "0"}, dual={"double": "2^(-i-1)"}).statement


@pytest.mark.parametrize("name", ["l-greedy", slow("min-index-design")])
def test_what_it_cannot_decide_is_not_proved(name):
    outcome = cli("prove", name, "--json")
    assert (outcome.status, outcome.json["proved"], outcome.json["value"]) == (1, False, None)


def test_two_open_parameters_get_advice():
    assert "fix all but one" in prove("l-greedy").statement


@pytest.mark.parametrize(
    "text", ["__import__('os').mkdir('x')", "n.real", "9^9^9^9", "m + 1", "1 +", "(" * 999]
)
def test_a_formula_is_never_run(text):
    with pytest.raises(InputError):
        prove(chain(), text)


def test_the_forest_lp_in_eps():
    outcome = cli(
        "sweep", "min-index-forest", "-p", "eps=0..2", "--piecewise", "--plot", "p.png", "--json"
    ).json
    assert [piece["value"] for piece in outcome["pieces"]] == ["8*eps/9 + 5/9", "1"]
    assert outcome["breakpoints"] == ["1/2"]
    assert prove("min-index-forest") and not prove("min-index-forest", "5/9 + 8*eps/9")


def test_the_ocs_lp_in_gamma():
    result = boundlab.piecewise("ocs", "gamma", parameters={"kmax": 4})
    assert not result.unsettled and result.pieces[-1].value is None
    for gamma in (Rational(k, 17) for k in range(1, 17)):
        (piece,) = (piece for piece in result.pieces if piece.low < gamma < piece.high)
        value = None if piece.value is None else piece.value.subs(result.parameter, gamma)
        assert value == boundlab.solve("ocs", {"kmax": 4, "gamma": gamma}).value


def test_a_parameter_in_the_matrix_gives_a_rational_function():
    lp = Family("matrix")
    t, x = lp.parameter("t", at_least=0, integer=False), lp.variable("x", upper=1)
    lp.maximize(x)
    lp.require("r", t**2 * x <= 2)
    result = boundlab.piecewise(lp, "t")
    assert result.breakpoints == [sympy.sqrt(2)] and result.pieces[1].value == 2 / t**2


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_the_latex_compiles():
    lp = boundlab.LP()
    lp.maximize(sum(lp.variable(name) for name in ("<b>", "a_b%", "[red]", "=1+1", "\\input{x}", "$^#&~")))
    boundlab.export(lp, "names.tex")
    boundlab.export("min-index-design", "dual.tex", dual=True)
    write("proof.tex", prove(chain(), primal=PRIMAL, dual=DUAL).latex())
    for name in ("names", "dual", "proof"):
        assert (
            subprocess.run(["pdflatex", "-interaction=batchmode", name], capture_output=True).returncode == 0
        )


def test_a_sum_within_a_coefficient_keeps_its_own_index():
    j, lp = sympy.Symbol("j"), Family("capture")
    x = lp.variables("x", (j, 1, 2), upper=1)
    lp.maximize(Sum(Sum(61 - i, (j, 61, lp.parameter("n", at_least=1))) * x[i], (i, 1, 2)))
    assert boundlab.solve(lp.dual(), {"n": 61}).value == boundlab.solve(lp, {"n": 61}).value == 119
    assert not prove(lp)


def test_a_sum_over_a_bent_index_is_not_taken_for_a_straight_one():
    lp = Family("bent")
    x = lp.variables("x", (i, -1, 0), upper=1)
    lp.maximize(x[-1])
    lp.require("late", Sum(x[sympy.Max(i, -1)], (i, 60 - lp.parameter("n", at_least=1), -2)) <= 5)
    assert boundlab.solve(lp, {"n": 100}).value < 1 and not prove(lp)


def test_a_continuous_parameter_is_never_assumed_to_be_generic():
    lp = Family("jump")
    t, x = lp.parameter("t", at_least=0, at_most=1, integer=False), lp.variable("x")
    lp.maximize(x)
    lp.require("r", (1 + t) * x <= 1)
    assert prove(lp, "1/(1 + t)") and not prove(lp, "(t^2 - t)/((t^3 - t))")
    lp.require("s", x <= Piecewise((5, sympy.Ne(t, 0)), (0, True)))
    assert not prove(lp)


def test_ranges_that_grow_faster_than_the_parameter():
    def squares(limit):
        lp = Family("squares")
        x = lp.variables("x", (i, 0, 2 * lp.parameter("n", at_least=0) + 1))
        lp.maximize(Sum(x[i], (i, 0, 2 * n + 1)))
        lp.require("square", x[i] <= i**2, (i, 0, 2 * n + 1))
        lp.require("other", x[i] <= limit, (i, 0, 2 * n + 1))
        return prove(lp, "(2*n + 1)*(n + 1)*(4*n + 3)/3", primal={"x": "i^2"}, dual={"square": 1, "other": 0})

    assert squares(i**2 + 1)
    assert not any(squares(Piecewise((0, sympy.Eq(i, k)), (i**2, True))) for k in (150, 151))
