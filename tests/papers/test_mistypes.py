"""Every claim notices a constant or an LP that is mistyped, whether that makes it too good or too bad."""

import sys
from dataclasses import replace
from fractions import Fraction as F
from functools import cache
from types import SimpleNamespace

import pytest
import sympy
from support import slow

from boundlab import LP, Evidence, Family, decide, formula, papers, solve
from boundlab.api import claims_named
from boundlab.model.linear import Constraint
from boundlab.papers.recourse.claims.table_claims import TABLE_1, PrintedTable

CLAIMS = {claim.id: claim for claim in claims_named(())}
#: Two claims of each paper. The others are left to `make test-slow`.
QUICK = {
    *("edge-arrival/forest-upper", "edge-arrival/golden-limit"),
    *("degree-two/separation", "degree-two/eta-upper"),
    *("free-disposal/growing-lower", "free-disposal/growing-upper"),
    *("recourse/l-greedy-corrected", "recourse/greedy"),
    *("ocs/ratio", "ocs/table"),
}
ETA = ("0.717771", "0.717773")
GOLDEN = ("2/(3 + 1/phi^2), about 0.5913", "2/(3 + 1/phi^2) + 1/1000, about 0.5914")


def case(*values):
    """The last value names the claim."""
    return pytest.param(*values) if values[-1] in QUICK else slow(*values)


def test_each_paper_has_a_claim_among_the_quick_cases():
    assert CLAIMS.keys() >= QUICK and {name.partition("/")[0] for name in QUICK} == set(papers.KEYS)


def table_with(entry):
    return PrintedTable(TABLE_1 | {6: ("1.2", entry, "1.466667", "1.869186")})


# A lower and a higher value for the claims whose published value is not one fraction or formula.
NEIGHBOURS = {
    "edge-arrival/golden-limit": GOLDEN,
    "edge-arrival/general-upper": GOLDEN,
    "degree-two/yao-as-printed": ETA,
    "degree-two/eta-upper": ETA,
    "degree-two/eta-lower": ETA,
    "free-disposal/separation": ("0.5913", "0.5915"),
    "recourse/amp": ("2.64525, 2.59808", "2.64526, 2.59809"),
    "recourse/amp-expansion": ("1 + log(k)/k + O(1/k^2)", "1 + (log(k) + 2)/k + O(1/k^2)"),
    "recourse/greedy": ("2/3, 499/1000", "667/1000, 1/2"),
    "recourse/l-greedy-beats-amp": ("18", "22"),
    "recourse/table": (table_with("1.263148"), table_with("1.263168")),
    "ocs/correlation-infeasible": ("optimal", "unbounded"),
    "ocs/competitive": ("0.504", "0.506"),
    "ocs/ratio": ("0.504", "0.506"),
    "ocs/table": ("0.5050", "0.5052"),
}


def neighbours(claim):
    if claim.id in NEIGHBOURS:
        return NEIGHBOURS[claim.id]
    try:
        return [str(F(claim.published) + F(step, 1000)) for step in (-1, 1)]
    except ValueError:
        return [f"{claim.published} {sign} 1/1000" for sign in "-+"]


@pytest.fixture
def no_prover(monkeypatch):
    """The prover is slow. Its stand-in gives the true answers and catches nothing, so the claims must."""
    limits = {"fibonacci": 4 / (9 - sympy.sqrt(5)), "growing-trees": sympy.Rational(2, 3)}
    optima = {
        "ocs-infinite": sympy.Rational(49, 97),
        "departure": formula(CLAIMS["recourse/departure-lower"].published, sympy.Symbol("k")),
    }

    def prove(evidence, family, value=None, at_most=None):
        optimum = optima.get(family.name, family.closed_form)
        return SimpleNamespace(limit_checked=True, proved=True, value=optimum, limit=limits.get(family.name))

    monkeypatch.setattr(Evidence, "prove", prove)


@pytest.mark.parametrize("name", [case(name) for name, claim in CLAIMS.items() if claim.proves])
def test_the_stand_in_for_the_prover_changes_no_verdict(name, no_prover, each_table_once):
    assert decide(CLAIMS[name]).as_expected


@pytest.mark.parametrize("direction", [0, 1], ids=["lower", "higher"])
@pytest.mark.parametrize("name", [case(name) for name in CLAIMS])
def test_a_mistyped_constant_is_noticed(name, direction, no_prover, each_table_once):
    claim = CLAIMS[name]
    assert not decide(replace(claim, published=neighbours(claim)[direction])).as_expected


@pytest.fixture
def fresh_solves():
    """Nothing that a paper has cached may hide a mistype, or keep it for later tests."""
    modules = [module for name, module in sys.modules.items() if name.startswith("boundlab.papers.")]
    caches = {
        value for module in modules for value in vars(module).values() if type(value) is type(cache(id))
    }
    for cached in caches:
        cached.cache_clear()
    yield
    for cached in caches:
        cached.cache_clear()


def mistype(monkeypatch, program, factor):
    """Make the optimum of the programs with this name `factor` times as large."""
    require_of_family, require_of_lp = Family.require, LP.require
    families = set()

    def in_family(self, name, relation, *ranges):
        families.add(self.name)
        if self.name == program and name == "optimum":
            relation = sympy.Eq(relation.lhs, relation.rhs * sympy.Rational(factor))
        elif self.name == program:
            ratios = [symbol for symbol in relation.free_symbols if str(symbol) in ("c", "Gamma")]
            relation = relation.xreplace({symbol: symbol / sympy.Rational(factor) for symbol in ratios})
        return require_of_family(self, name, relation, *ranges)

    def in_lp(self, name, row):
        # A family's rows pass through here too, and are mistyped already.
        if self.name == program and program not in families:
            sides = (None if side is None else side * factor for side in (row.lower, row.upper))
            row = Constraint(row.terms, *sides)
        return require_of_lp(self, name, row)

    monkeypatch.setattr(Family, "require", in_family)
    monkeypatch.setattr(LP, "require", in_lp)


@pytest.mark.parametrize("factor", [F(9999, 10000), F(10001, 10000)], ids=["lower", "higher"])
@pytest.mark.parametrize(
    "program, name",
    [
        case("min-index-paths", "edge-arrival/paths-upper"),
        case("min-index-design", "edge-arrival/forest-lower"),
        case("min-index-forest", "edge-arrival/forest-upper"),
        case("min-index-degree", "edge-arrival/degree-program"),
        case("min-index-degree", "edge-arrival/degree-upper"),
        case("fibonacci", "edge-arrival/fibonacci"),
        case("fibonacci", "edge-arrival/golden-limit"),
        case("fibonacci", "edge-arrival/general-upper"),
        case("yao-game-2", "degree-two/separation"),
        case("yao-game-2", "degree-two/yao-as-printed"),
        case("yao-game-as-printed-2", "degree-two/yao-as-printed"),
        case("yao-game-shuffled-2", "degree-two/yao-as-printed"),
        case("yao-game-3", "degree-two/eta-upper"),
        case("half-half", "degree-two/eta-lower"),
        case("half-half-capped", "degree-two/eta-lower"),
        case("growing-trees", "free-disposal/growing-upper"),
        case("l-greedy", "recourse/l-greedy"),
        case("l-greedy", "recourse/l-greedy-corrected"),
        case("departure", "recourse/departure-lower"),
        case("ocs", "ocs/perfect-correlation"),
        case("ocs", "ocs/competitive"),
        case("ocs", "ocs/ratio"),
        case("ocs", "ocs/table"),
        case("ocs-correlation-3", "ocs/correlation-infeasible"),
    ],
)
def test_a_mistyped_lp_is_noticed(program, name, factor, monkeypatch, no_prover, fresh_solves):
    mistype(monkeypatch, program, factor)
    assert not decide(CLAIMS[name]).as_expected


@pytest.mark.slow
@pytest.mark.parametrize("factor", [F(9999, 10000), F(10001, 10000)], ids=["lower", "higher"])
def test_a_mistype_in_the_infinite_lp_alone_is_noticed(factor, monkeypatch):
    mistype(monkeypatch, "ocs-infinite", factor)
    decision = decide(CLAIMS["ocs/ratio"])
    assert decision.verdict == "gap" and str(F(49, 97) * factor) in decision.computed


def test_an_ocs_lp_that_gives_0_605_is_not_proved(monkeypatch, no_prover):
    mistype(monkeypatch, "ocs", F(605, 505))
    assert round(solve("ocs").value, 3) == F("0.605")
    decision = decide(CLAIMS["ocs/ratio"])
    failing = [finding.text for finding in decision.evidence.findings if not finding.holds]
    assert decision.verdict == "gap" and "it is 0.505 to the digits printed" in failing
