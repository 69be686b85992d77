"""Remove the states from which the arrivals win."""

import numpy as np

from ...solvers.control import Control
from .game import FRESH, NEVER, Array, Ends, Game


def without(game: Game, least: Array, states: Ends) -> Array:
    """The set without these states, and without all that are worse off."""
    least = least.copy()
    raised = np.where(states.dual + states.debt < game.cover, states.dual + 1, NEVER)
    np.maximum.at(least, states[:3], raised)
    least = np.maximum.accumulate(np.maximum.accumulate(least, axis=1), axis=2)
    return np.maximum.accumulate(least[::-1], axis=0)[::-1]


def _losing(game: Game, least: Array, states: Ends, opponents: Ends) -> Array:
    """Which states have no move into the set against some opponent, or against their like."""
    own, other = np.indices((len(states.dual), len(opponents.dual))).reshape(2, -1)
    lost = np.zeros(len(states.dual), bool)
    lost[own[game.slack(least, states.at(own), opponents.at(other)) < 0]] = True
    return lost if game.growing else lost | (game.slack(least, states, states) < 0)


def safe_part(game: Game, least: Array, required: Array, control: Control) -> Array | None:
    """The largest subset that holds out against the `required` states, or None if that lacks one of them.

    In a growing tree the only opponent is a fresh vertex, so this solves the game.
    """
    opponents = FRESH if game.growing else game.corners(required)
    while not (least > required).any():
        control.remaining()
        states = game.corners(least)
        lost = _losing(game, least, states, opponents)
        if lost[0]:
            return None
        if not lost.any():
            return least
        least = without(game, least, states.at(lost))
    return None
