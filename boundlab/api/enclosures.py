"""Certified bounds on an optimum."""

from __future__ import annotations

import math
import os
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..errors import InputError, quote, unknown
from ..lookup import Parameters
from ..model.lp import LP
from ..model.numbers import exact
from ..parallel import Progress
from ..stops import Interrupted
from .models import load_with_radii

if TYPE_CHECKING:
    from ..solvers import Enclosure

Values = dict[str, float] | None


def _floats(values: Any, names: Collection[str], kind: str) -> Values:
    if values is None:
        return None
    if not isinstance(values, Mapping):
        raise InputError(f"a solution gives a value for each {kind} by name, which {quote(values)} does not")
    floats = {}
    for name, value in values.items():
        if name not in names:
            raise unknown(kind, name, names)
        try:
            floats[name] = value if isinstance(value, float) else float(exact(value))
        except OverflowError:
            floats[name] = math.inf
        if not math.isfinite(floats[name]):
            raise InputError(f"the value of the {kind} {quote(name)} is not a finite double")
    return floats


def _starting_points(start: Any, lp: LP) -> tuple[Values, Values]:
    if start is None:
        return None, None
    if isinstance(start, str | os.PathLike):
        from ..formats.solution_file import read_solution

        return read_solution(start, lp.bounds, lp.compact_rows)
    if isinstance(start, Mapping):
        primal, dual = start.get("primal"), start.get("dual")
    else:
        primal, dual = (getattr(start, part, None) or None for part in ("primal", "dual"))
    if primal is None and dual is None:
        raise InputError('`start` must be a file, a solution, or a dict with "primal" or "dual"')
    return _floats(primal, lp.bounds, "variable"), _floats(dual, lp.compact_rows, "row")


def enclose(
    model: Any,
    parameters: Parameters = None,
    *,
    side: str | None = None,
    start: Any = None,
    tolerance: float | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
    relax: bool = False,
    restore_fractions: bool = False,
) -> Enclosure:
    """Lower and upper bounds on the optimum, which have passed the checker. Coefficients may be irrational.

    `side` is "lower" or "upper", if only that is wanted. `start` is a floating solution to repair in place
    of ours: a solver's file, what `solve` returns, or a dict with "primal" or "dual". With a
    `tolerance`, such as 1e-5, a first-order method solves only that accurately, which reaches larger LPs.

    If the time limit passes once a bound is certified, that bound is returned. The other arguments are
    those of `solve`.

    >>> bounds = enclose("fibonacci", {"m": 6})
    >>> bounds.lower, bounds.upper
    (Fraction(3, 5), Fraction(3, 5))
    """
    from ..model.rounded import warn_if_rounded
    from ..solvers import Control
    from ..solvers.enclose import enclose_lp

    if side is not None and (side := str(side).lower()) not in ("lower", "upper"):
        raise unknown("side", side, ["lower", "upper"])
    if tolerance is not None and not 1e-10 <= (tolerance := float(exact(tolerance))) < 1:
        raise InputError("the tolerance must be at least 1e-10 and below 1")
    if tolerance is not None and start is not None:
        raise InputError("a tolerance is for a solve of ours, so it cannot go with a given solution")
    control = Control(time_limit, progress)
    control.report("building the LP")
    with control.interrupting():
        lp, radii, settings = load_with_radii(model, parameters, relax, restore_fractions)
        warn_if_rounded(lp)
        vectors = zip(("primal", "dual"), _starting_points(start, lp))
    given: dict[str, Mapping[str, float]] = {part: x for part, x in vectors if x is not None}
    try:
        return replace(enclose_lp(lp, radii, control, side, given, tolerance), parameters=settings)
    except Interrupted as stop:
        if stop.found is not None:
            stop.found = replace(stop.found, parameters=settings)
        raise
