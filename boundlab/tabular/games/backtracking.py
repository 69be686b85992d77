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
    moves = game.moves(possible, *ends)
    slacks = np.array([own.slack[0] for own in moves])
    option, fraction = divmod(int(np.argmax(slacks + chance.random(slacks.shape))), game.grid + 1)
    move, left = moves[option], int(slacks[option, fraction])
    spare = int(move.spare[0, fraction]) if game.disposal else 0
    wishes = []
    for end, keeps, needs in zip(ends, move.keeps, move.needs):
        cell = min(end.level[0] + 1, game.top), end.load[0] + fraction, end.debt[0] if keeps else spare
        dual = int(needs[0, fraction]) + (0 if keeps else (left + int(chance.integers(2))) // 2)
        wishes.append((int(required[cell]) - dual, int(needs[0, fraction]), cell, dual))
    missing, need, cell, dual = max(wishes)
    return Ends.of([*cell, min(dual if missing > 0 else need, required[cell] - 1)])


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
