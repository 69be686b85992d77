"""Pass instances of a proof through the certificate checker, which knows nothing of how it was found."""

from fractions import Fraction

import sympy
from sympy import Expr

from ..check import check_certificate
from ..model.dual import multiplier_sign
from ..model.family import Family
from ..model.instantiate import indexed_name, instantiate
from ..model.terms import Term
from ..solvers import Solution
from .discovery import indices_of, settings_at
from .feasibility import Domain, Point, evaluate
from .surds import NotProved, Real

HORIZON = 30


def _rational(value: Real) -> Fraction:
    if not isinstance(value, Fraction):
        raise NotProved("a closed form has an irrational value, which no certificate can hold")
    return value


def _values(family: Family, point: Point, domain: Domain, t: int) -> dict[tuple[str, str], Fraction]:
    """Each variable's value, by the name of its block and its own."""
    return {
        (name, indexed_name(name, k)): _rational(
            evaluate(
                (Term(sympy.S.One, name, tuple(map(sympy.Integer, k))),), family, point, domain.at(t)
            ).number()
        )
        for name, block in family.unknowns.items()
        for k in indices_of(block, domain, t, HORIZON)
    }


def _require_valid(solution: Solution) -> None:
    if not (result := check_certificate(solution.certificate())):
        raise NotProved(f"the checker rejects an instance of the closed forms: {result.problems[0]}")


def check_instance(
    family: Family, dual: Family, points: tuple[Point, Point], value: Expr, domain: Domain, t: int
) -> None:
    primal = {name: x for (_, name), x in _values(family, points[0], domain, t).items()}
    multipliers = {
        name: multiplier_sign(family, family.rows[row]) * y
        for (row, name), y in _values(dual, points[1], domain, t).items()
        if row in family.rows
    }
    lp = instantiate(family, settings_at(domain, t))
    _require_valid(
        Solution(lp, "optimal", _rational(domain.at(t).value(value).number()), primal, multipliers)
    )


def check_first_rows(family: Family, point: Point, domain: Domain) -> int:
    """For an infinite LP: the primal satisfies the rows that a cut at the horizon leaves whole."""
    lp, longer = (instantiate(family, settings_at(domain, 0), horizon) for horizon in (HORIZON, 3 * HORIZON))
    lp.rows = {name: row for name, row in lp.rows.items() if row == longer.rows[name]}
    lp.objective, lp.constant = {}, 0
    primal = {name: x for (_, name), x in _values(family, point, domain, 0).items()}
    _require_valid(Solution(lp, "optimal", Fraction(0), primal))
    return len(lp.rows)
