"""The table that ends an audit."""

from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal

from ..check.errors import printable
from ..check.numbers import Number, brief
from .comparison import AuditedSolve

_MOST_LISTED = 20
_HEADER = ("where", "library", "size", "reported", "exact", "error", "point", "verdict")


def _verdict(solve: AuditedSolve) -> str:
    if solve.status in ("skipped", "uncertified"):
        return solve.status
    return {True: "agrees", False: "WRONG", None: "not compared"}[solve.agrees]


def _small(number: Number | None) -> str:
    # Decimal, because the number may lie beyond the range of a float.
    if not number:
        return "" if number is None else "0"
    return f"{Decimal(number.numerator) / Decimal(number.denominator):.1e}"


def _point(violation: Number | None) -> str:
    return "" if violation is None else f"off by {_small(violation)}" if violation else "feasible"


def _row(solve: AuditedSolve) -> tuple[str, ...]:
    size = "" if solve.rows is None else f"{solve.rows} x {solve.variables}"
    status = "" if solve.status in ("skipped", "uncertified") else solve.status
    exact = status if solve.value is None else brief(solve.value)
    reported = "" if solve.reported is None else str(solve.reported)
    checks = (_small(solve.error), _point(solve.violation), _verdict(solve))
    return solve.where, solve.library, size, reported, exact, *checks


def _tally(solves: Sequence[AuditedSolve]) -> str:
    counts = Counter(map(_verdict, solves))
    words = {"agrees": "in agreement"}
    return ", ".join(f"{number:,} {words.get(verdict, verdict)}" for verdict, number in counts.items())


def _places(solves: Sequence[AuditedSolve]) -> Iterator[tuple[str, ...]]:
    yield "where", "library", "solves", "largest error", "worst point", "verdicts"
    groups: dict[tuple[str, str], list[AuditedSolve]] = {}
    for solve in solves:
        groups.setdefault((solve.where, solve.library), []).append(solve)
    for place, group in groups.items():
        error = max((solve.error for solve in group if solve.error is not None), default=None)
        violation = max((solve.violation for solve in group if solve.violation is not None), default=None)
        yield *place, f"{len(group):,}", _small(error), _point(violation), _tally(group)


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def summary(solves: Sequence[AuditedSolve]) -> list[str]:
    """A line for each solve or, if there are many, for each place in the code; then the reasons."""
    if not solves:
        return [
            "No LP was solved with PuLP, SciPy, highspy, CVXPY, gurobipy or cvxopt, so nothing was certified."
        ]
    many = len(solves) > _MOST_LISTED
    lines = _aligned(list(_places(solves)) if many else [_HEADER, *map(_row, solves)])
    reasons: dict[tuple[str, str, str], list[int]] = {}
    for number, solve in sorted(enumerate(solves, 1), key=lambda pair: pair[1].agrees is not False):
        if solve.reason:
            reasons.setdefault((_verdict(solve), solve.where, solve.reason), []).append(number)
    for (verdict, where, reason), numbers in list(reasons.items())[:_MOST_LISTED]:
        others = f" and {len(numbers) - 1:,} more" if numbers[1:] else ""
        lines.append(f"{verdict}: solve {numbers[0]}{others}, at {where}: {reason}.")
    if len(reasons) > _MOST_LISTED:
        lines.append(f"There are {len(reasons) - _MOST_LISTED:,} more such findings; --json prints them all.")
    lines.append(f"{len(solves):,} solve{'s' * (len(solves) > 1)}: {_tally(solves)}.")
    return list(map(printable, lines))
