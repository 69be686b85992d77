from fractions import Fraction
from itertools import product

import pytest
import sympy
from coefficients import COEFFICIENTS, with_coefficient
from proof_reader import concrete_lp, evaluate, scope_of
from random_families import SEEDS, SHAPES, random_family, sizes
from support import seeds, slow
from sympy import Rational, Sum

from boundlab import Family, check_certificate, lookup, prove, solve
from boundlab.api.models import resolve_model
from boundlab.model.instantiate import instantiate
from boundlab.proofs.failure import NotProved
from boundlab.proofs.solutions.choices import choose, mapped
from boundlab.proofs.solutions.discovery import Discovery
from boundlab.proofs.solutions.infinite import is_infinite
from boundlab.proofs.solutions.integers import Side
from boundlab.proofs.statement import family_statement
from boundlab.proofs.steps.search import Search
from boundlab.proofs.trial import Trial

i, j = sympy.symbols("i j")
n = sympy.Symbol("n", integer=True)


@pytest.mark.parametrize("seed", seeds(len(SHAPES), len(SEEDS)))
def test_a_random_family_is_proved_rightly_or_not_at_all(seed, each_proof_once):
    proof, family = prove(random_family(seed)), random_family(seed)
    if not proof.proved:
        assert proof.counterexample is None and "the checker does not accept" not in proof.statement
        return
    document, ((name, parameter),) = proof.certificate(), family.parameters.items()
    assert check_certificate(document, family_statement(family)).valid
    claim = document["claim"]
    assert claim["relation"] == "==" and not claim["conditions"]
    for size in sizes(family):
        optimum = solve(family.at(**{name: size})).value
        scope = scope_of(document["family"], [size])
        assert evaluate(claim["value"], scope) == pytest.approx(optimum, rel=1e-9, abs=0), size
        if "sqrt" not in claim["value"]:
            assert evaluate(claim["value"], scope) == optimum, size
        if not proof.value.atoms(sympy.core.function.AppliedUndef):
            assert sympy.expand(proof.value.subs(parameter.symbol, size).doit()) == optimum, size


@pytest.mark.parametrize("count", [len(SHAPES), slow(len(SEEDS))])
def test_most_random_families_are_proved(count, each_proof_once):
    assert sum(prove(random_family(seed)).proved for seed in range(count)) >= 0.75 * count


def nameless(lp):
    """The LP with each variable and each row known by its place."""
    places = {name: k for k, name in enumerate(lp.bounds)}

    def terms(own):
        return {places[name]: a for name, a in own.items() if a}

    rows = [(terms(row.terms), row.lower, row.upper) for row in lp.rows.values()]
    return lp.sense, terms(lp.objective), lp.constant, list(lp.bounds.values()), rows


def assert_same_lp(family, **given):
    values = family.settings(given)
    stated = concrete_lp(family_statement(family), values.values())
    assert nameless(stated) == nameless(family.at(**values)), (family, values)


@pytest.mark.parametrize("shape", range(len(SHAPES)))
def test_the_statement_of_a_random_family_gives_its_lps(shape):
    for seed in range(shape, 70, len(SHAPES)):
        family = random_family(seed)
        (name,) = family.parameters
        for own, size in product((family, family.dual()), sizes(family)[:7:2]):
            assert_same_lp(own, **{name: size})


@pytest.mark.parametrize(
    "limits",
    [
        {},
        {"at_least": -2},
        {"at_most": 0},
        {"at_least": -3, "at_most": 7, "multiple_of": 3},
        {"at_least": "1/2", "at_most": "7/2"},
        {"at_least": "-1/2", "at_most": "3/2", "integer": False},
    ],
)
def test_the_statement_allows_the_same_parameters(limits):
    family = Family("range")
    family.parameter("n", **limits)
    statement = family_statement(family)
    for value in (Fraction(k, 2) for k in range(-12, 20)):
        stated = all(evaluate(fact, {"n": value}) for fact in statement["conditions"])
        if stated and (value.denominator == 1 or statement["parameters"]["n"] == "real"):
            assert family.settings({"n": value}) == {"n": value}
        else:
            with pytest.raises(ValueError, match="must be"):
                family.settings({"n": value})


def test_the_statement_of_every_built_in_family_gives_its_lps():
    models = [resolve_model(name, {})[0] for name in lookup.catalogue("programs")]
    families = [model for model in models if isinstance(model, Family)]
    assert len(families) >= 10
    for family in families:
        if is_infinite(family):
            values = family.settings({})
            stated = concrete_lp(family_statement(family), values.values(), horizon=6)
            assert nameless(stated) == nameless(instantiate(family, values, 6))
            continue
        assert_same_lp(family)
        for name, own in family.parameters.items():
            others = [own.default + own.multiple_of] if own.integer else [own.default + Fraction(1, 100)]
            for value in others + [own.at_least] * (own.integer and own.at_least is not None):
                assert_same_lp(family, **{name: value})


@pytest.mark.parametrize("coefficient", COEFFICIENTS, ids=str)
def test_the_statement_gives_every_function_its_meaning(coefficient):
    family = with_coefficient(coefficient)
    for size in (0, 1, 4):
        assert_same_lp(family, n=size)


@pytest.mark.parametrize(
    "function, arguments",
    [
        (sympy.Mod, product((-7, Rational(1, 2), 6), (-3, Rational(2, 3), 3))),
        (sympy.binomial, product(range(-3, 4), range(-3, 5))),
        (sympy.ceiling, [(Rational(k, 2),) for k in range(-3, 4)]),
        (sympy.fibonacci, product(range(-5, 6))),
        (sympy.lucas, product(range(-5, 6))),
        (sympy.harmonic, product(range(5))),
        (sympy.factorial, product(range(5))),
    ],
)
def test_the_checker_gives_the_functions_the_values_that_sympy_does(function, arguments):
    nothing = Family("nothing")
    nothing.maximize(0)
    document = prove(nothing).certificate()
    for own in arguments:
        call, value = f"{function.__name__}({', '.join(map(str, own))})", function(*own)
        for claimed in (value, value + 1):
            document["lemmas"] = [["have", "value", [], {}, f"{call} == {claimed}", [["by", "0"]]]]
            assert check_certificate(document).valid == (claimed == value), call


def stairs(top=1, sense=1, late=None):
    """The optimum is sense * top * n(n + 1)/2, until the row that starts at `late` has an index."""
    family = Family("stairs")
    x = family.variables("x", (i, 1, family.parameter("n", at_least=1)))
    family.require("first", x[1] <= top)
    family.require("step", x[i] <= x[i - 1] + top, (i, 2, n))
    if late:
        family.require("late", x[i] <= 1, (i, late, n))
    (family.maximize if sense > 0 else family.minimize)(sense * Sum(x[i], (i, 1, n)))
    return family


TRUE = n * (n + 1) / 2


@pytest.fixture
def unguarded(monkeypatch):
    """Nothing is compared with solved instances any more."""
    monkeypatch.setattr(Side, "fault", lambda *_: None)
    monkeypatch.setattr(Side, "_is_right", lambda *_: (True, True))
    for name in ("at", "near", "along"):
        monkeypatch.setattr(Trial, name, lambda *_: None)


@pytest.fixture(params=["honest", "any", "zero"])
def liar(request, monkeypatch):
    """Whether the search makes up a witness for each sign that it cannot show."""
    honest = Search._signed

    def signed(self, scope, relation, value):
        try:
            return honest(self, scope, relation, value)
        except NotProved:
            return {"any": ("any", value.term), "zero": 0}[request.param]

    if request.param != "honest":
        monkeypatch.setattr(Search, "_signed", signed)
    return request.param != "honest"


def assert_not_proved(proof, by_the_checker):
    assert not proof.proved, proof.statement
    assert ("the checker does not accept" in proof.statement) == by_the_checker, proof.statement
    with pytest.raises(ValueError, match="no proof"):
        proof.certificate()


def test_a_true_value_is_still_proved_without_the_guards(unguarded, liar):
    assert sympy.expand(prove(stairs()).value - TRUE) == 0


SPOILERS = {
    "zero": lambda formula: sympy.S.Zero,
    "halved": lambda formula: mapped(formula, lambda e: e / 2 if isinstance(e, sympy.Expr) else e),
    "doubled": lambda formula: mapped(formula, lambda e: 2 * e if isinstance(e, sympy.Expr) else e),
    "wrong at far sizes": lambda formula: choose(n >= 5000, sympy.S.Zero, formula),
}


def spoil(monkeypatch, name):
    """The primal and the dual are spoiled alike, so that their objectives still agree."""
    honest = Discovery.solution

    def solution(*arguments):
        return {block: SPOILERS[name](formula) for block, formula in honest(*arguments).items()}

    monkeypatch.setattr(Discovery, "solution", solution)


@pytest.mark.parametrize("name", SPOILERS)
def test_a_sabotaged_guesser_proves_nothing(name, monkeypatch):
    spoil(monkeypatch, name)
    assert_not_proved(prove(stairs()), by_the_checker=False)


@pytest.mark.parametrize("name", SPOILERS)
def test_a_sabotaged_guesser_proves_nothing_without_the_guards(name, monkeypatch, unguarded, liar):
    spoil(monkeypatch, name)
    assert_not_proved(prove(stairs()), liar)


@pytest.mark.parametrize("sense", [1, -1])
def test_a_sabotaged_dual_proves_no_false_bound(sense, monkeypatch, unguarded, liar):
    wrong = stairs(top=Rational(1, 2), sense=sense).dual()
    monkeypatch.setattr(Family, "dual", lambda self: wrong)
    bound = {"at_most": "n*(n + 1)/4"} if sense > 0 else {"at_least": "-n*(n + 1)/4"}
    assert_not_proved(prove(stairs(sense=sense), **bound), liar)


def test_the_dual_of_another_objective_proves_nothing(monkeypatch, unguarded, liar):
    other = stairs()
    other.maximize(Sum(sympy.IndexedBase("x")[i] / 2, (i, 1, n)))
    wrong = other.dual()
    monkeypatch.setattr(Family, "dual", lambda self: wrong)
    assert_not_proved(prove(stairs(), at_most="n*(n + 1)/4"), liar)
    assert_not_proved(prove(stairs()), liar)


@pytest.mark.parametrize(
    "family, claim",
    [
        (stairs(), {"value": "n*(n + 1)/2 + Max(0, n - 5000)"}),
        (stairs(), {"at_most": "5000*n"}),
        (stairs(), {"at_least": "n**3/5000"}),
        (stairs(late=5000), {}),
    ],
)
def test_what_is_false_only_at_far_sizes_is_not_proved(family, claim, unguarded, liar):
    assert_not_proved(prove(family, **claim), liar)
