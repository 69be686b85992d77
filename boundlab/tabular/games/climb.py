"""Raise the ratio step by step, until the game is lost or the time is up."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from ...solvers.control import Control
from .backtracking import search
from .game import Array, Game

_FIRST_STEPS = 100


class Won(NamedTuple):
    game: Game
    least: Array

    @property
    def ratio(self) -> Fraction:
        return Fraction(self.game.cover, self.game.grid)


def _simpler_first(goal: Game) -> Iterator[Game]:
    """Games whose tables also serve for this one. They are quicker to solve, and their tables are smaller."""
    for grid in range(1, goal.grid + 1):
        if goal.grid % grid == 0:
            yield from dict.fromkeys([replace(goal, grid=grid, disposal=False), replace(goal, grid=grid)])


def _next_step(shape: Game, best: Won, stride: int = 1) -> list[Game]:
    """The games of this shape that would beat the best, with the likeliest surplus first."""
    cover = best.ratio * shape.grid // 1 + stride
    if cover > shape.grid:
        return []
    likely = Fraction(best.game.surplus * shape.grid, best.game.grid)
    # The first edge of a tree pays for its cover and for the surplus.
    surpluses = range(shape.grid - cover + 1 if shape.graphs == "forest" else 1)
    return [replace(shape, cover=cover, surplus=s) for s in sorted(surpluses, key=lambda s: abs(s - likely))]


def _first_won(games: list[Game], attempt: int, lost: set[Game], control: Control) -> Won | None:
    """Each attempt has its own seed and more steps, so the outcome does not depend on the clock."""
    for game in games:
        if game not in lost:
            for step, least in enumerate(search(game, attempt, control)):
                if least is not None:
                    return Won(game, least)
                if step == _FIRST_STEPS << attempt:
                    break
            else:
                lost.add(game)
    return None


def climb(goal: Game, control: Control) -> Iterator[Won]:
    """The games won, with ratios that rise from 1/2. It ends when the next step is known to be lost."""
    lost: set[Game] = set()
    best = _first_won([Game(2, 1, goal.graphs, False, None)], 0, lost, Control())
    assert best, "the greedy algorithm is a strategy in this game"
    yield best
    for attempt in count():
        for shape in _simpler_first(goal):
            # A hopeless game is lost quickly, and an easy one leaves so much choice that it is slow.
            for stride in (16, 4, 1) if shape.growing or shape.disposal else (1,):
                control.report(f"reached {best.ratio}; searching the grid of {shape.grid}")
                while better := _first_won(_next_step(shape, best, stride), attempt, lost, control):
                    yield (best := better)
        if lost.issuperset(_next_step(goal, best)):
            return
