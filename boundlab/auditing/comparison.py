"""Compare what a solver reported with the exact answer."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from ..check.numbers import Number, brief, show
from ..model.linear import Constraint
from ..model.lp import LP, Bounds
from ..model.numbers import exact
from ..model.violations import violations
from ..solvers import Solution, solve_lp
from .libraries.common import EITHER, Answer

_ALLOWED = {name: {name} for name in ("optimal", "infeasible", "unbounded")} | {
    EITHER: {"infeasible", "unbounded"}
}


@dataclass(frozen=True)
class AuditedSolve:
    """One solve by the audited code.

    `status` is the certified one, or `skipped` for a model that is not an LP, or `uncertified`.
    `agrees` is None where there is nothing to compare, and `feasible` where the point is not known in full.
    """

    library: str
    where: str
    status: str
    reason: str | None = None
    variables: int | None = None
    rows: int | None = None
    value: Fraction | None = None
    reported_status: str | None = None
    reported_value: float | None = None
    agrees: bool | None = None
    error: Number | None = None
    violation: Number | None = None
    certificate: str | None = None

    @property
    def failed(self) -> bool:
        """Whether this solve fails the audit: it is wrong, or its LP could not be certified."""
        return self.agrees is False or self.status == "uncertified"

    @property
    def reported(self) -> float | str | None:
        """What the solver said: its optimum, or its status where it gave none."""
        return self.reported_status if self.reported_value is None else self.reported_value

    @property
    def feasible(self) -> bool | None:
        """Whether the reported point meets every row and bound exactly."""
        return None if self.violation is None else not self.violation

    def to_dict(self) -> dict[str, Any]:
        """The fields for JSON, with exact numbers as text."""
        fields = vars(self) | {"reported": self.reported, "feasible": self.feasible}
        numbers = {name: getattr(self, name) for name in ("value", "error", "violation")}
        return fields | {name: show(number) for name, number in numbers.items() if number is not None}


def _worst_violation(lp: LP, point: dict[str, float] | None) -> Number | None:
    """The most by which the point breaks a row or a bound, or None if it lacks a variable."""
    if point is None or not all(math.isfinite(point.get(name, math.nan)) for name in lp.bounds):
        return None
    broken = violations(lp, {name: exact(point[name]) for name in lp.bounds})
    return max((amount for _, amount in broken), default=0)


def _has_improving_ray(lp: LP, time_limit: float | None) -> bool:
    """With every side at 0 the origin is feasible, so that LP is unbounded just if there is such a ray."""

    def at_zero(lower: Number | None, upper: Number | None) -> Bounds:
        return None if lower is None else 0, None if upper is None else 0

    cone = lp.copy()
    cone.bounds = {name: at_zero(*pair) for name, pair in lp.bounds.items()}
    cone.rows = {name: Constraint(row.terms, *at_zero(row.lower, row.upper)) for name, row in lp.rows.items()}
    return solve_lp(cone, time_limit).status == "unbounded"


def compared(
    solve: AuditedSolve, answer: Answer, solution: Solution, tolerance: Number, time_limit: float | None
) -> AuditedSolve:
    """The record with the exact answer in it, and with what that says about the solver's."""
    solve = replace(
        solve,
        status=solution.status,
        value=solution.value,
        violation=_worst_violation(solution.lp, answer.point),
    )
    if answer.status not in _ALLOWED:
        return replace(solve, reason="the solver gave no answer to compare")
    ray_at_issue = answer.ray_only and (answer.status, solution.status) == ("unbounded", "infeasible")
    if ray_at_issue and _has_improving_ray(solution.lp, time_limit):
        reason = "by unbounded the solver means an improving ray, which exists, though no point is feasible"
        return replace(solve, agrees=True, reason=reason)
    if solution.status not in _ALLOWED[answer.status]:
        truth = (
            solution.status if solution.value is None else f"solvable, with optimum {brief(solution.value)}"
        )
        return replace(solve, agrees=False, reason=f"the solver said {answer.status}, but the LP is {truth}")
    if solution.value is None:
        return replace(solve, agrees=True)
    if solve.reported_value is None:
        return replace(solve, reason="the solver gave no value to compare")
    error = abs(exact(solve.reported_value) - solution.value)
    if error <= tolerance * max(Fraction(1), abs(solution.value)):
        return replace(solve, agrees=True, error=error)
    reason = f"the solver said {solve.reported_value!r}, but the optimum is {brief(solution.value)}"
    return replace(solve, agrees=False, error=error, reason=reason)
