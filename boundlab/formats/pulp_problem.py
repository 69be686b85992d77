"""The LP in a PuLP problem, from PuLP 3.x or 4.x."""

from typing import Any

from ..errors import InputError, quote
from ..model.linear import Constraint, exact
from ..model.lp import LP, fresh_name
from .columns import integer_refusal

_PLACEHOLDER = "__dummy"  # what PuLP 3 puts in an empty objective when it solves


def _terms(expression: Any) -> dict[str, Any]:
    return {x.name: exact(a) for x, a in expression.items() if a != 0 and x.name != _PLACEHOLDER}


def from_pulp(problem: Any, title: str, relax: bool = False) -> LP:
    if not any(kind.__name__ == "LpProblem" for kind in type(problem).__mro__):
        kind = "nothing" if problem is None else f"a {type(problem).__name__}"
        raise InputError(f"{title} gives {kind}, not a Family, an LP or a PuLP problem")
    if (
        getattr(problem, "sos1", None)
        or getattr(problem, "sos2", None)
        or getattr(problem, "has_sos", bool)()
    ):
        raise InputError(f"{title} has special ordered sets, so it is not an LP")
    lp = LP(problem.name)
    try:
        for x in problem.variables():
            if x.cat != "Continuous" and not relax:
                raise integer_refusal(x.name)
            if x.name != _PLACEHOLDER:
                lp.variable(x.name, lower=x.lowBound, upper=x.upBound)
        lp.sense = "max" if problem.sense == -1 else "min"
        if problem.objective is not None:
            lp.objective, lp.constant = _terms(problem.objective), exact(problem.objective.constant)
        for number, row in enumerate(problem.constraints(), 1):
            side, name = -exact(row.constant), fresh_name(row.name or f"_C{number}", lp.rows)
            lp.require(
                name,
                Constraint(_terms(row), None if row.sense < 0 else side, None if row.sense > 0 else side),
            )
    except InputError as error:
        raise InputError(f"{title}, problem {quote(problem.name)}: {error}") from None
    return lp
