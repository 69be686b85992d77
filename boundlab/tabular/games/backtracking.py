"""Search for a closed set of states where both ends of an edge have a history.

A larger set offers more moves, but also more opponents, so there is no greatest one. The search keeps the
states that are still possible and those that are required, and branches on whether one more is required.
"""

from collections.abc import Iterator

import numpy as np

from ...solvers.control import Control
from .game import Array, Ends, Game
from .safety import safe_part, without


def _with(required: Array, state: Ends) -> Array:
    """The set with this state, and with all that are better off."""
    level, load, debt, dual = (int(part[0]) for part in state)
    required = required.copy()
    better = required[level:, : load + 1, : debt + 1]
    np.minimum(better, dual, out=better)
    return required


def _wanted(game: Game, possible: Array, required: Array, chance: np.random.Generator) -> Ends | None:
    """A state that the tightest pair without a move could go to, or None if the required set is closed."""
    corners = game.corners(required)
    first, second = map(corners.at, np.triu_indices(len(corners.dual)))
    stuck = game.slack(required, first, second) < 0
    if not stuck.any():
        return None
    first, second = first.at(stuck), second.at(stuck)
    slack = game.slack(possible, first, second)
    tightest = [np.argmin(slack + chance.random(len(slack)))]
    ends = first.at(tightest), second.at(tightest)
    moves = game.moves(game.as_goal(possible), *ends)
    fraction = int(np.argmax(moves.slack[0] + chance.random(game.grid + 1)))
    spare, slack = int(moves.spare[0, fraction]) if game.disposal else 0, int(moves.slack[0, fraction])
    wishes = []
    for end, needs in zip(ends, moves.needs):
        level, load, debt, old = (int(part[0]) for part in end)
        # A state that is given half of the slack is the smaller commitment, so it is tried first.
        for modest, extra in enumerate((0, (slack + int(chance.integers(2))) // 2)):
            dual = min(int(needs[0, fraction]) + extra, game.cover - spare)
            cell = min(level + 1, game.top), load + fraction, spare or max(old + debt - dual, 0)
            if required[cell] > dual:
                wishes.append((modest, int(required[cell]) - dual, *cell, dual))
    return Ends.of(max(wishes)[2:])


def search(game: Game, seed: int, control: Control) -> Iterator[Array | None]:
    """Yields None after each step, and at last a closed set. It ends without one only if there is none."""
    chance, waiting = np.random.default_rng(seed), [game.bounds()]
    while waiting:
        candidates, required = waiting.pop()
        if (possible := safe_part(game, candidates, required, control)) is not None:
            if game.growing:
                yield possible
                return
            if (state := _wanted(game, possible, required, chance)) is None:
                yield required
                return
            waiting += (without(game, possible, state), required), (possible, _with(required, state))
        yield None
