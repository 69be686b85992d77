"""The randomized integral algorithm behind a fractional run: its exact distribution, or samples of it."""

import random
import statistics
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any

from ..check import Rejected
from ..check.numbers import Number
from ..errors import InputError, describe
from ..instance import Edge, Instance
from .algorithm import Algorithm
from .chance import Change, Coins, World
from .chance import lossless_rounding as lossless_rounding  # released under this module too
from .conditions import Conditions
from .places import picture
from .repeatable import require_repeatable
from .runner import Play

MAX_WORLDS = 200_000


def _changes(algorithm: Algorithm, instance: Instance) -> list[Change]:
    play, changes = Play(algorithm), []
    for step in instance.steps(algorithm.arrivals):
        play.step(step, instance)
        (edges, before), run = play.last, play.run
        after = {edge: run.fraction(edge) if edge in run.edges else 0 for edge in before}
        changes.append(Change(edges, before, after, {v: run.load(v) for e in edges for v in e[:2]}, run.note))
    if play.crashed:
        raise Rejected(play.problem)
    return changes


@dataclass(frozen=True)
class Distribution:
    """The exact probability of each final matching, and the expected weight after each step."""

    matchings: dict[frozenset[Edge], Fraction] = field(repr=False)
    expected_by_step: list[Fraction]
    conditions: Conditions | None = field(default=None, compare=False)

    @property
    def expected(self) -> Fraction:
        return self.expected_by_step[-1]

    def chance(self, part: Edge | str) -> Fraction:
        """The probability that this edge, or this vertex, is matched at the end."""

        def holds(matching: frozenset[Edge]) -> bool:
            return part in matching if isinstance(part, tuple) else any(part in edge[:2] for edge in matching)

        return sum((p for matching, p in self.matchings.items() if holds(matching)), Fraction(0))


def _weight(matching: frozenset[Edge]) -> Number:
    return sum(edge.weight for edge in matching)


def _draw(algorithm: Algorithm, change: Change, world: World, coins: Coins) -> None:
    try:
        algorithm.draw(change, world, coins)
    except (InputError, Rejected):
        raise
    except Exception as error:
        raise Rejected(f"the randomized algorithm stopped with {describe(error)}") from error


def _drawn(algorithm: Algorithm, change: Change, state: Any, coins: Coins) -> Any:
    world = World(*state)
    _draw(algorithm, change, world, coins)
    return world.matching, frozenset(world.notes.items())


def require_only_coins(factory: Callable[[], Algorithm], instance: Instance, exactly: bool) -> None:
    """The fractional run is made once, so the coins must be all that is random.

    An exact distribution may be that of one fixed seed in `arrive`, while samples would pass for the mean
    over all seeds. Every sample calls `draw` anew, so only an exact distribution needs `draw` to repeat.
    """

    def arrivals(algorithm: Algorithm) -> object:
        return [(change.after, picture(change.note)) for change in _changes(algorithm, instance)]

    def draws(algorithm: Algorithm) -> object:
        world, coins = World(), Coins(random.Random(0))
        for change in changes:
            _draw(algorithm, change, world, coins)
        return world.matching

    require_repeatable(factory, arrivals, len(instance), seeded=exactly)
    if exactly:
        changes = _changes(played := factory(), instance)
        require_repeatable(lambda: played, draws, len(instance))


def exact_distribution(algorithm: Algorithm, instance: Instance) -> Distribution:
    states: dict[Any, Fraction] = {(frozenset(), frozenset()): Fraction(1)}
    expected = []
    for change in _changes(algorithm, instance):
        following: dict[Any, Fraction] = {}
        for state, chance in states.items():
            for outcome, share in Coins.outcomes(partial(_drawn, algorithm, change, state)):
                following[outcome] = following.get(outcome, 0) + chance * share
            if len(following) > MAX_WORLDS:
                raise InputError(f"{instance.name} has more than {MAX_WORLDS:,} outcomes; sample it instead")
        states = following
        expected.append(sum((p * _weight(matching) for (matching, _), p in states.items()), Fraction(0)))
    matchings: dict[frozenset[Edge], Fraction] = {}
    for (matching, _), chance in states.items():
        matchings[matching] = matchings.get(matching, 0) + chance
    return Distribution(matchings, expected, Conditions.of(algorithm, instance.name))


@dataclass(frozen=True)
class Sample:
    """An estimate, never a proof: the mean weight and its 95% interval by the normal approximation."""

    samples: int
    mean: float
    interval: tuple[float, float]
    frequency: dict[Edge, float] = field(repr=False)
    conditions: Conditions | None = field(default=None, compare=False)


def sample_runs(algorithm: Algorithm, instance: Instance, samples: int, seed: int) -> Sample:
    if samples < 2:
        raise InputError("an interval needs at least 2 samples")
    changes, coins = _changes(algorithm, instance), Coins(random.Random(seed))
    counts: Counter[Edge] = Counter()
    weights = []
    for _ in range(samples):
        world = World()
        for change in changes:
            _draw(algorithm, change, world, coins)
        counts.update(matching := world.matching)
        weights.append(float(_weight(matching)))
    mean, margin = statistics.fmean(weights), 1.96 * statistics.stdev(weights) / samples**0.5
    frequency = {edge: count / samples for edge, count in counts.items()}
    return Sample(
        samples, mean, (mean - margin, mean + margin), frequency, Conditions.of(algorithm, instance.name)
    )
