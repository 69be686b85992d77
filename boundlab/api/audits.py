"""Audit the LPs that a block of code solves."""

from __future__ import annotations

from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

from ..check.text import FilePath

if TYPE_CHECKING:
    from ..auditing.record import Audit


def audit(
    out: FilePath | None = None,
    *,
    tolerance: float = 1e-6,
    time_limit: float | None = None,
    restore_fractions: bool = False,
    quiet: bool = False,
) -> AbstractContextManager[Audit]:
    """Certify every LP that the block solves with PuLP, SciPy, highspy, CVXPY, gurobipy or cvxopt.

    The block goes on with its own solver's answers. When it ends, a table is printed unless `quiet` is set.
    A wrong answer raises nothing; it makes the audit false. `out` is a folder for the certificates.
    A value agrees if it is within `tolerance * max(1, |optimum|)`. `time_limit` is in seconds for each LP.

    >>> from scipy.optimize import linprog
    >>> with audit(quiet=True) as found:
    ...     result = linprog([-1], A_ub=[[3]], b_ub=[1])
    >>> bool(found), found.solves[0].value
    (True, Fraction(-1, 3))
    """
    from ..auditing.record import Audit

    return Audit(out, tolerance, time_limit, restore_fractions)._recording(quiet)
