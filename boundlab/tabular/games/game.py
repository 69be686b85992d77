"""The states and the moves of the game. Every amount is a whole number of grid steps.

A vertex has a level, which counts its edges, a load, a dual and a debt. Under free disposal an edge may have
a spare part, whose value covers what the duals of its ends leave open. That is the debt of both ends: the
first to raise its dual by so much disposes of the spare part. Loads and duals leave the spare part out.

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

    #: Whether each end keeps its old debt, and so its dual.
    keeps: tuple[bool, bool]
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

    def moves(self, least: Array, first: Ends, second: Ends) -> list[Moves]:
        """The moves into the set `least`, for pairs of ends that are broadcast against each other."""
        ends = first.at((..., None)), second.at((..., None))
        fraction = np.arange(self.grid + 1, dtype=np.int16)
        trees = (ends[0].level > 0).astype(np.int16) + (ends[1].level > 0)
        funds = ends[0].dual + ends[1].dual + self.surplus * (trees - 1) + fraction
        short = np.maximum(self.cover - funds, 0)
        spare = np.minimum(short, self.cover) if self.disposal else np.zeros(1, np.int16)
        padded = np.concatenate([least, np.full_like(least, NEVER)], axis=1)

        def need(end: Ends, keeps: bool) -> Array:
            row = np.minimum(end.level + 1, self.top).astype(np.int32) * padded.shape[1] + end.load + fraction
            threshold = padded.take(row * padded.shape[2] + (end.debt if keeps else spare))
            if keeps:
                return np.where((threshold <= end.dual) & (spare == 0), end.dual, NEVER)
            return np.asarray(np.maximum(threshold, end.dual + end.debt))

        found, settling = [], [need(end, False) for end in ends]
        may_keep = self.disposal and not self.growing
        for keeps in ((False, False), (True, False), (False, True))[: 3 if may_keep else 1]:
            one, other = (need(end, True) if k else own for end, k, own in zip(ends, keeps, settling))
            legal = short <= spare
            if self.graphs == "forest":
                # Rounding can match the edge only when both ends are free, which they are independently.
                rooms = [self.grid - end.load.astype(np.int32) - k * end.debt for end, k in zip(ends, keeps)]
                legal &= fraction + spare <= rooms[0] * rooms[1] // self.grid
            found.append(Moves(keeps, spare, (one, other), np.where(legal, funds - one - other, -NEVER)))
        return found

    def slack(self, least: Array, first: Ends, second: Ends) -> Array:
        """The most slack of any move, for each pair in two equally long lists."""
        best = np.full(len(first.dual), NEVER, np.int16)
        waiting, step = np.flatnonzero(~self.passes(first, second)), _ENTRIES_AT_ONCE // self.grid
        for start in range(0, len(waiting), step):
            part = waiting[start : start + step]
            found = self.moves(least, first.at(part), second.at(part))
            best[part] = np.max([own.slack.max(axis=-1) for own in found], axis=0)
        return best
