"""Choose one move for each arrival that can occur, so that the states stay in a closed set and are few."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .game import Array, Ends, Game

MAX_OPEN_STATES = 300


class Loan(NamedTuple):
    """An edge with a spare part, and the duals of its ends."""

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

    def owing(self, loan: Loan | None) -> "Vertex":
        return Vertex(self.level, self.load, self.dual, loan, self.end if loan else 0)


class Payment(NamedTuple):
    """One end disposes of some of a spare part."""

    loan: Loan
    end: int
    amount: int

    @property
    def rest(self) -> Loan | None:
        fraction, spare, (older, younger) = self.loan
        duals = (older, younger + self.amount) if self.end else (older + self.amount, younger)
        return Loan(fraction, spare - self.amount, duals) if self.amount < spare else None


class Choice(NamedTuple):
    fraction: int
    spare: int
    to: tuple[Vertex, Vertex]


class Strategy(NamedTuple):
    game: Game
    #: The number of each state. A fresh vertex has 0.
    states: dict[Vertex, int]
    choices: dict[tuple[Vertex, Vertex], Choice]


def payment(before: Vertex, dual: int) -> Payment | None:
    """What a vertex pays as its dual becomes this."""
    amount = min(dual - before.dual, before.debt)
    return Payment(before.loan, before.end, amount) if before.loan and amount else None


def _after(game: Game, before: Vertex, fraction: int, dual: int) -> Vertex:
    paid = payment(before, dual)
    grown = Vertex(min(before.level + 1, game.top), before.load + fraction, dual, before.loan, before.end)
    return grown.owing(paid.rest) if paid else grown


def _choices(game: Game, goal: Array, first: Vertex, second: Vertex) -> Iterator[Choice]:
    """The legal moves, those with small fractions and duals first."""
    moves = game.moves(goal, *(Ends.of([own.level, own.load, own.debt, own.dual]) for own in (first, second)))
    for fraction in np.flatnonzero(moves.slack[0] >= 0).tolist():
        spare = int(moves.spare[0, fraction]) if game.disposal else 0
        one, other = (int(needs[0, fraction]) for needs in moves.needs)
        funds = one + other + int(moves.slack[0, fraction])
        for total in range(max(game.cover - spare, one + other), funds + 1):
            for dual in range(max(one, total - game.cover), min(total - other, game.cover) + 1):
                to = _after(game, first, fraction, dual), _after(game, second, fraction, total - dual)
                rooms = [game.grid - own.load - own.debt + fraction for own in to]
                if spare:
                    loan = Loan(fraction, spare, (dual, total - dual))
                    to = to[0]._replace(loan=loan), to[1]._replace(loan=loan, end=1)
                if game.graphs != "forest" or (fraction + spare) * game.grid <= rooms[0] * rooms[1]:
                    yield Choice(fraction, spare, to)


def _choose(game: Game, goal: Array, pair: tuple[Vertex, Vertex], known: dict[Vertex, int]) -> Choice:
    if all(own.level for own in pair) and pair[0].dual + pair[1].dual >= game.cover:
        return Choice(0, 0, pair)
    rated: list[tuple[tuple[int, ...], Choice]] = []
    for choice in _choices(game, goal, *pair):
        unknown = {own for own in choice.to if own not in known and own.level != game.last_level}
        if not unknown:
            return choice
        # Debtors multiply the states, and states on the thresholds are the likeliest to serve again.
        debtors = sum(bool(own.loan) for own in unknown)
        above = sum(own.dual - int(goal[0, own.level, own.load, own.debt]) for own in unknown)
        rated.append(((choice.spare, debtors, len(unknown), above), choice))
    return min(rated, key=lambda entry: entry[0])[1]


class _Reached:
    """The states so far, closed under the payments that the far ends of their edges make."""

    def __init__(self, game: Game) -> None:
        self.last_level = game.last_level
        self.states, self.ready = {Vertex(): 0}, [Vertex()]
        self.holders: dict[tuple[Loan | None, int], list[Vertex]] = defaultdict(list)
        self.rests: dict[tuple[Loan | None, int], list[Loan | None]] = defaultdict(list)

    def add(self, state: Vertex) -> None:
        if state not in self.states:
            self.states[state] = len(self.states)
            self.ready += [state] * (state.level != self.last_level)
            self.holders[state.loan, state.end].append(state)
            for rest in self.rests[state.loan, state.end]:
                self.add(state.owing(rest))

    def add_payment(self, paid: Payment) -> None:
        if paid.rest not in self.rests[far := (paid.loan, 1 - paid.end)]:
            self.rests[far].append(paid.rest)
            for state in self.holders[far]:
                self.add(state.owing(paid.rest))


def strategy_within(game: Game, least: Array) -> Strategy | None:
    """A strategy, or None if it has too many states. A table has a move for every two of them."""
    goal, reached = game.as_goal(least), _Reached(game)
    choices: dict[tuple[Vertex, Vertex], Choice] = {}
    for count, newest in enumerate(reached.ready):
        if len(reached.ready) > MAX_OPEN_STATES and not game.growing:
            return None
        others = [] if game.growing else reached.ready[1 : count + 1]
        for pair in [
            (newest, Vertex()),
            *(p for other in others for p in ((newest, other), (other, newest))),
        ]:
            twin = choices.get((pair[1], pair[0]))
            if twin and not twin.spare and pair[0] != pair[1]:
                choices[pair] = Choice(twin.fraction, 0, twin.to[::-1])
            elif pair not in choices:
                choices[pair] = _choose(game, goal, pair, reached.states)
                for before, after in zip(pair, choices[pair].to):
                    reached.add(after)
                    if paid := payment(before, after.dual):
                        reached.add_payment(paid)
    return Strategy(game, reached.states, choices)
