"""Closed forms guessed from values, and their limits."""

from collections.abc import Mapping
from fractions import Fraction

from sympy import Expr, Symbol

from ..check.numbers import Number
from .cases import Case, Split
from .display import quotient_expression, real_expression
from .fitting import fit_quotient
from .normal import Form
from .surds import NotProved


def conjecture(values: Mapping[Number, Fraction], name: str) -> Expr | None:
    found = fit_quotient(dict(sorted(values.items())), "t") if values else None
    return None if found is None else quotient_expression(found, {"t": Symbol(name)})


def limit_of(formula: Expr) -> Expr | None:
    """The finite limit of a formula in one integer, if its normal form shows one."""
    if len(formula.free_symbols) > 1:
        return None
    try:
        limit = Case({s.name: Form.basic("t") for s in formula.free_symbols}).value(formula).limit()
    except (NotProved, Split):
        return None
    return None if limit is None else real_expression(limit)
