"""The states and the moves of the game. Every amount is a whole number of grid steps.

A vertex has a level, which counts its edges, a load, a dual and a debt. Under free disposal an edge may have
a spare part, whose value covers what the duals of its ends leave open. That is the debt of both ends: an
end that raises its dual disposes of as much of the spare part. Loads and duals leave the spare part out.

A set of states is given by thresholds: `least[level, load, debt]` is the least dual that a member has.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

#: More than any dual, and small enough that sums of a few fit in 16 bits.
NEVER = 4000
_ENTRIES_AT_ONCE = 2_000_000


class Ends(NamedTuple):
    """Several states, as parallel arrays."""

    level: Array
    load: Array
    debt: Array
    dual: Array

    @staticmethod
    def of(states: Any) -> "Ends":
        return Ends(*np.array(states, np.int16).reshape(-1, 4).T)

    def at(self, index: Any) -> "Ends":
        return Ends(*(part[index] for part in self))


FRESH = Ends.of([0, 0, 0, 0])


class Moves(NamedTuple):
    """Arrays whose last axis is the lasting fraction of the new edge."""

    spare: Array
    #: The least dual that each end must get.
    needs: tuple[Array, Array]
    #: What is left when both have it. The move is legal unless this is negative.
    slack: Array


@dataclass(frozen=True)
class Game:
    grid: int
    #: What the duals must give to each edge, so the ratio is cover/grid.
    cover: int
    graphs: str
    disposal: bool
    #: The level at which a vertex gets no more edges. With None, all vertices with an edge have level 1.
    last_level: int | None
    #: What the first edge of a tree leaves over, and a merge of two trees may spend.
    surplus: int = 0

    @property
    def growing(self) -> bool:
        return self.graphs == "growing-tree"

    @property
    def top(self) -> int:
        return self.last_level or 1

    def bounds(self) -> tuple[Array, Array]:
        """The thresholds of all states, and of those that are safe whatever comes."""
        shape = self.top + 1, self.grid + 1, self.cover + 1 if self.disposal else 1
        level, load, debt = np.indices(shape, np.int16)
        exists = (level > 0) & (load + debt <= self.grid)
        finished = level == self.last_level
        lowest = np.where(exists, 0, NEVER).astype(np.int16)
        highest = np.where(exists & finished, 0, np.where(exists & (debt == 0), self.cover, NEVER))
        return lowest, highest.astype(np.int16)

    def members(self, least: Array) -> Ends:
        """The states on the thresholds that can get another edge."""
        open_levels = least[: self.last_level]
        cells = np.nonzero(open_levels < NEVER)
        return Ends.of(np.column_stack([*cells, open_levels[cells]]))

    def corners(self, least: Array) -> Ends:
        """A fresh vertex, and the members than which no other is worse off."""
        worst = least < NEVER
        worst[:, :-1] &= least[:, 1:] > least[:, :-1]
        worst[:, :, :-1] &= least[:, :, 1:] > least[:, :, :-1]
        worst[1:] &= least[:-1] > least[1:]
        return Ends(*map(np.concatenate, zip(FRESH, self.members(np.where(worst, least, NEVER)))))

    def passes(self, first: Ends, second: Ends) -> Array:
        """Whether the edge is covered as it comes, so that both ends can stay as they are."""
        return np.asarray((first.level > 0) & (second.level > 0) & (first.dual + second.dual >= self.cover))

    def as_goal(self, least: Array) -> Array:
        """The least duals by debt, and by the dual that would pay off the debt. Loads may be too large."""
        by_target = np.full_like(least, NEVER)
        if self.disposal:
            level, load, debt = np.nonzero(least < NEVER)
            duals, steps = least[level, load, debt], np.arange(least.shape[2])
            most_debt = np.full_like(least, -NEVER)
            np.maximum.at(most_debt, (level, load, duals), debt)
            targets = np.maximum.accumulate(most_debt, axis=2) + steps
            level, load, dual = np.nonzero(targets >= 0)
            np.minimum.at(by_target, (level, load, np.minimum(targets[level, load, dual], self.cover)), dual)
            by_target = np.minimum.accumulate(by_target[..., ::-1], axis=2)[..., ::-1]
        both = np.stack([least, by_target])
        return np.concatenate([both, np.full_like(both, NEVER)], axis=2)

    def _most_room(self, ends: tuple[Ends, Ends], needs: list[Array], slack: Array) -> Array:
        """The greatest chance that both ends are free, once the slack has paid off some of their debts."""
        full = [self.grid - end.load.astype(np.int32) for end in ends]
        if not self.disposal:
            return np.asarray(full[0] * full[1] // self.grid)
        rooms = [own - np.maximum(end.dual + end.debt - need, 0) for own, end, need in zip(full, ends, needs)]
        total = np.minimum(rooms[0] + rooms[1] + slack, full[0] + full[1])
        one = np.clip(
            total // 2, np.maximum(rooms[0], total - full[1]), np.minimum(full[0], total - rooms[1])
        )
        return np.asarray(one * (total - one) // self.grid)

    def moves(self, goal: Array, first: Ends, second: Ends) -> Moves:
        """The moves for pairs of ends, into the set that `as_goal` was given."""
        ends = first.at((..., None)), second.at((..., None))
        fraction = np.arange(self.grid + 1, dtype=np.int16)
        trees = (ends[0].level > 0).astype(np.int16) + (ends[1].level > 0)
        funds = ends[0].dual + ends[1].dual + self.surplus * (trees - 1) + fraction
        short = np.maximum(self.cover - funds, 0)
        spare = np.minimum(short, self.cover) if self.disposal else np.zeros(1, np.int16)
        needs = []
        for end in ends:
            row = np.minimum(end.level + 1, self.top).astype(np.int32) * goal.shape[2] + end.load + fraction
            target, start = end.dual + end.debt, row * goal.shape[3]
            need = np.maximum(goal[0].take(start + spare), target)
            if self.disposal:
                # A vertex owes to one edge at a time, so only a new debt makes it pay all of the old one.
                need = np.where(spare > 0, need, np.maximum(goal[1].take(start + target), end.dual))
            needs.append(need)
        slack, legal = funds - needs[0] - needs[1], short <= spare
        if self.graphs == "forest":
            # Rounding can match the edge only when both ends are free, which they are independently.
            legal &= fraction + spare <= self._most_room(ends, needs, slack)
        return Moves(spare, (needs[0], needs[1]), np.where(legal, slack, -NEVER))

    def slack(self, least: Array, first: Ends, second: Ends) -> Array:
        """The most slack of any move into the set, for each pair in two equally long lists."""
        best, goal = np.full(len(first.dual), NEVER, np.int16), self.as_goal(least)
        waiting, step = np.flatnonzero(~self.passes(first, second)), _ENTRIES_AT_ONCE // self.grid
        for start in range(0, len(waiting), step):
            part = waiting[start : start + step]
            best[part] = self.moves(goal, first.at(part), second.at(part)).slack.max(axis=-1)
        return best
