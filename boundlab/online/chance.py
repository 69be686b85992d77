"""What an algorithm's `draw` works with, and the rounding that loses nothing on forests."""

import random
from collections.abc import Callable, Hashable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from ..check import Rejected
from ..check.numbers import Number, brief
from ..instance import Edge

T = TypeVar("T")


class Change(NamedTuple):
    """One step of the fractional run."""

    edges: tuple[Edge, ...]
    #: The fractions before and after the step, of the edges that it changed.
    before: dict[Edge, Number]
    after: dict[Edge, Number]
    #: The loads after the step, at the ends of its edges.
    loads: dict[str, Number]
    #: What the algorithm left in `run.note`.
    note: Any


class World:
    """One outcome of the coins so far: a matching, and `notes` for any further state (hashable values)."""

    def __init__(self, edges: Any = (), notes: Any = ()) -> None:
        self._at: dict[str, Edge] = {vertex: edge for edge in edges for vertex in edge[:2]}
        self.notes: dict[Hashable, Hashable] = dict(notes)

    @property
    def matching(self) -> frozenset[Edge]:
        """The edges that are matched in this outcome."""
        return frozenset(self._at.values())

    def is_free(self, vertex: str) -> bool:
        """Whether no matched edge meets the vertex."""
        return vertex not in self._at

    def has(self, edge: Edge) -> bool:
        """Whether the edge is matched."""
        return self._at.get(edge.u) == edge

    def match(self, edge: Edge) -> None:
        """Match the edge. If another matched edge meets it, the run is rejected."""
        if not self.has(edge) and not (self.is_free(edge.u) and self.is_free(edge.v)):
            raise Rejected(f"the randomized algorithm matches ({edge.u}, {edge.v}) beside a matched edge")
        self._at[edge.u] = self._at[edge.v] = edge

    def drop(self, edge: Edge) -> None:
        """Unmatch the edge, if it is matched."""
        if self.has(edge):
            del self._at[edge.u], self._at[edge.v]


class Coins:
    """The only randomness that `draw` may use, so that its outcomes can be both sampled and enumerated."""

    def __init__(self, generator: random.Random | None = None, script: tuple[bool, ...] = ()) -> None:
        self._generator, self._script = generator, script
        self._flips: list[bool] = []
        self._chance = Fraction(1)

    @staticmethod
    def outcomes(experiment: Callable[["Coins"], T]) -> Iterator[tuple[T, Fraction]]:
        """The experiment's result under each sequence of flips, with that sequence's probability."""
        scripts: list[tuple[bool, ...]] = [()]
        while scripts:
            coins = Coins(script=(script := scripts.pop()))
            yield experiment(coins), coins._chance
            scripts += [(*coins._flips[:k], True) for k in range(len(script), len(coins._flips))]

    def flip(self, chance: Number = Fraction(1, 2)) -> bool:
        """True with exactly this probability."""
        if not 0 <= chance <= 1:
            raise Rejected(f"the randomized algorithm needs an event of probability {brief(chance)}")
        if chance in (0, 1):
            return chance == 1
        if self._generator:
            return self._generator.randrange(chance.denominator) < chance.numerator
        outcome = len(self._flips) < len(self._script) and self._script[len(self._flips)]
        self._flips.append(outcome)
        self._chance *= chance if outcome else 1 - chance
        return outcome

    def choose(self, options: Sequence[T], chances: Sequence[Number] | None = None) -> T:
        """One of the options: uniformly, or with these probabilities, which sum to 1."""
        chances = [Fraction(1, len(options))] * len(options) if chances is None else chances
        if sum(chances) != 1:
            raise Rejected(f"the probabilities of a choice sum to {brief(sum(chances))}")
        left = Fraction(1)
        for option, chance in zip(options[:-1], chances):
            if self.flip(chance / left):
                return option
            left -= chance
        return options[-1]


def lossless_rounding(change: Change, world: World, coins: Coins) -> None:
    """A `draw` for forests under free disposal that matches each edge with exactly its fraction.

    An edge that was matched for certain beside the new one is settled last, as if it arrived after it.
    """
    (new,) = change.edges
    share = change.after.get(new, 0)
    certain = [edge for edge, old in change.before.items() if old == 1 and set(edge[:2]) & set(new[:2])]
    for edge, old in change.before.items():
        if edge in certain or (old and world.has(edge) and not coins.flip(Fraction(change.after[edge], old))):
            world.drop(edge)
    room: Number = 1
    for end in new[:2]:
        room *= 1 - change.loads[end] + share + sum(change.after[e] for e in certain if end in e[:2])
    if share and world.is_free(new.u) and world.is_free(new.v) and coins.flip(Fraction(share, room)):
        world.match(new)
        return
    for edge in certain:
        if coins.flip(Fraction(change.after[edge], 1 - share)):
            world.match(edge)
