"""Choose one move for each arrival that can occur, so that the states stay in a closed set and are few."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .game import Array, Ends, Game


class Loan(NamedTuple):
    """An edge with a spare part, and the duals that its ends had when it came."""

    fraction: int
    spare: int
    duals: tuple[int, int]


class Vertex(NamedTuple):
    level: int = 0
    load: int = 0
    dual: int = 0
    loan: Loan | None = None
    #: Which end of the loan's edge this is.
    end: int = 0

    @property
    def debt(self) -> int:
        return self.loan.spare if self.loan else 0

    def released(self) -> "Vertex":
        return Vertex(self.level, self.load, self.dual)


class Choice(NamedTuple):
    fraction: int
    spare: int
    #: Whether each end disposes of the spare part of its older edge.
    settles: tuple[bool, bool]
    to: tuple[Vertex, Vertex]


class Strategy(NamedTuple):
    game: Game
    #: The number of each state. A fresh vertex has 0.
    states: dict[Vertex, int]
    choices: dict[tuple[Vertex, Vertex], Choice]


def _ends(vertex: Vertex) -> Ends:
    return Ends.of([vertex.level, vertex.load, vertex.debt, vertex.dual])


def _choices(game: Game, least: Array, first: Vertex, second: Vertex) -> Iterator[Choice]:
    """The legal moves that raise the duals no more than they must."""
    pair = first, second
    for moves in game.moves(least, *map(_ends, pair)):
        settles = bool(first.loan) and not moves.keeps[0], bool(second.loan) and not moves.keeps[1]
        for fraction in np.flatnonzero(moves.slack[0] >= 0).tolist():
            spare = int(moves.spare[0, fraction]) if game.disposal else 0
            one, other = (int(needs[0, fraction]) for needs in moves.needs)
            lack = max(game.cover - spare - one - other, 0)
            for share in range(lack * moves.keeps[1], lack * (not moves.keeps[0]) + 1):
                duals = one + share, other + lack - share
                loan = Loan(fraction, spare, duals) if spare else None
                to = [
                    Vertex(
                        min(own.level + 1, game.top),
                        own.load + fraction,
                        duals[end],
                        *(own[3:] if moves.keeps[end] else (loan, end if loan else 0)),
                    )
                    for end, own in enumerate(pair)
                ]
                yield Choice(fraction, spare, settles, (to[0], to[1]))


def _choose(game: Game, least: Array, pair: tuple[Vertex, Vertex], known: dict[Vertex, int]) -> Choice:
    if all(own.level for own in pair) and pair[0].dual + pair[1].dual >= game.cover:
        return Choice(0, 0, (False, False), pair)

    rated: list[tuple[int, int, int, Choice]] = []
    for choice in _choices(game, least, *pair):
        unknown = {own for own in choice.to if own not in known and own.level != game.last_level}
        if not unknown:
            return choice
        # States on the thresholds are the likeliest to serve again.
        above = sum(own.dual - int(least[own.level, own.load, own.debt]) for own in unknown)
        rated.append((len(unknown), above, len(rated), choice))
    return min(rated)[-1]


def strategy_within(game: Game, least: Array) -> Strategy:
    fresh = Vertex()
    states, ready = {fresh: 0}, [fresh]
    choices: dict[tuple[Vertex, Vertex], Choice] = {}
    for count, newest in enumerate(ready):
        pairs = [(newest, fresh)]
        if not game.growing:
            pairs += [pair for other in ready[1 : count + 1] for pair in ((newest, other), (other, newest))]
        for pair in dict.fromkeys(pairs):
            if (twin := choices.get((pair[1], pair[0]))) and not twin.spare:
                choices[pair] = Choice(twin.fraction, 0, twin.settles[::-1], twin.to[::-1])
                continue
            choices[pair] = _choose(game, least, pair, states)
            for own in choices[pair].to:
                for state in (own, own.released()):
                    if state not in states:
                        states[state] = len(states)
                        ready += [state] * (state.level != game.last_level)
    return Strategy(game, states, choices)
