"""Design an algorithm."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from ..errors import InputError, TimeLimit, quote
from ..parallel import Progress
from ..stops import with_found

if TYPE_CHECKING:
    from ..tabular.games.climb import Won
    from ..tabular.result import Verification

MAX_GRID, MAX_GROWING_GRID = 120, 300
MAX_COUNTED_DEGREE = 8
DEFAULT_SECONDS = 20

_ARRIVALS = ("edge", "free-disposal")


def _require_class(graphs: str, grid: int, arrivals: str, max_degree: int | None) -> None:
    from ..online.classes import GraphClass

    GraphClass(graphs=graphs)  # it refuses an unknown name
    if arrivals not in _ARRIVALS:
        raise InputError(f"a design is for edge or free-disposal arrivals, not {quote(arrivals)}")
    limit = MAX_GROWING_GRID if (graphs, arrivals) == ("growing-tree", "edge") else MAX_GRID
    if type(grid) is not int or not 1 <= grid <= limit:
        raise InputError(f"the grid must be a whole number from 1 to the limit of {limit}, not {quote(grid)}")
    if max_degree is not None and (type(max_degree) is not int or not 1 <= max_degree < 10**6):
        raise InputError(f"the degree must be a whole number from 1 to 999,999, not {quote(max_degree)}")


def design(
    graphs: str,
    grid: int,
    arrivals: str = "edge",
    *,
    max_degree: int | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Verification:
    """Search for the best table whose amounts are multiples of 1/grid, and hand it to the checker.

    The search stops after `time_limit` seconds, by default 20, with the best table so far. The result's
    `rule` describes the algorithm, and its last line says whether the search was complete. After Ctrl-C,
    the KeyboardInterrupt has the best table so far as `found`.

    >>> design("growing-tree", 16).ratio
    Fraction(9, 16)
    """
    from ..solvers.control import Control
    from ..tabular.games.climb import climb
    from ..tabular.games.game import Game

    _require_class(graphs, grid, arrivals, max_degree)
    counted = max_degree if max_degree and max_degree <= MAX_COUNTED_DEGREE else None
    control = Control(DEFAULT_SECONDS if time_limit is None else time_limit, progress)
    scope: dict[str, object] = {"arrivals": arrivals, "graphs": graphs, "max_degree": max_degree}
    wins: list[Won] = []
    cut_by = None
    try:
        try:
            for won in climb(Game(grid, 0, graphs, arrivals == "free-disposal", counted), control):
                wins.append(won)
        except TimeLimit:
            cut_by = "the time ran out"
        return _best_table(wins, grid, scope, cut_by, progress)
    except KeyboardInterrupt as stop:
        found = _best_table(wins, grid, scope, "the search was interrupted", progress) if wins else None
        raise with_found(stop, found) from None


def _best_table(
    wins: list[Won], grid: int, scope: dict[str, object], cut_by: str | None, progress: Progress | None
) -> Verification:
    from ..tabular.document import completed
    from ..tabular.games.draft import draft_of
    from ..tabular.games.rule import rule_of
    from ..tabular.games.strategy import MAX_OPEN_STATES, strategy_within
    from ..tabular.result import Verification

    for best in reversed(wins):
        if progress:
            progress(f"writing and checking the table for {best.ratio}")
        if strategy := strategy_within(best.game, best.least):
            break
    assert strategy, "the greedy algorithm's table is small"
    verification = Verification.of(completed(scope | draft_of(strategy)))
    step = Fraction(best.ratio * grid // 1 + 1, grid)
    if best is not wins[-1]:
        verdict = (
            f"This is only the best that fits: the search reached {wins[-1].ratio}, unchecked, but its table "
            f"is past the limit of {MAX_OPEN_STATES} states that can get another edge."
        )
    elif not cut_by:
        verdict = f"This is the best for these states on the grid of {grid}: no such table reaches {step}."
    else:
        verdict = f"This is only the best found: {cut_by} before {step} was reached or ruled out."
    conditions = verification.conditions and verification.conditions.named(None, {"grid": grid}, {})
    return replace(verification, rule=(*rule_of(strategy, best.least), verdict), conditions=conditions)
