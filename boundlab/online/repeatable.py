"""Refuse an algorithm that draws random numbers of its own, where one run of it would stand for all."""

import os
import random
import secrets
import sys
from collections.abc import Callable
from typing import Any

from ..errors import InputError
from .algorithm import Algorithm
from .places import own_places

#: A short run is repeated more often, since its few choices may agree by chance.
_MOST_RUNS, _STEPS_REPEATED = 16, 200
_ADVICE = "Keep `arrive` deterministic, and make each random choice in `draw`, with its `coins`"


def _generator(value: Any) -> Any:
    """The source of random numbers that the value is or gives access to, or None."""
    numpy_random = sys.modules.get("numpy.random")
    if value is random:
        value = random.random
    elif numpy_random and (value is numpy_random or value is sys.modules["numpy"]):
        value = numpy_random.random_sample
    if any(value is own for own in (secrets, os.urandom, random.SystemRandom)):
        return random.SystemRandom()
    if callable(value):
        value = getattr(value, "__self__", None)
    kinds = (random.Random, *((numpy_random.Generator, numpy_random.RandomState) if numpy_random else ()))
    return value if isinstance(value, kinds) else None


def _state(generator: Any) -> object:
    if isinstance(generator, random.SystemRandom):
        return object()  # it has no state to read, so it never counts as unused
    if isinstance(generator, random.Random):
        return generator.getstate()
    state = (
        generator.bit_generator.state if hasattr(generator, "bit_generator") else generator.get_state(False)
    )
    return {name: _listed(part) for name, part in state.items()}


def _listed(part: Any) -> object:
    if isinstance(part, dict):
        return {name: _listed(inner) for name, inner in part.items()}
    return part.tolist() if hasattr(part, "tolist") else part


def _generators(algorithm: Algorithm) -> list[tuple[str, Any]]:
    """Only those that its code can name, since other threads may be using the rest."""
    found = ((place, _generator(value)) for place, value in own_places(algorithm))
    return [(place, generator) for place, generator in found if generator is not None]


def _refusal(algorithm: Algorithm, sign: str) -> InputError:
    return InputError(f"{type(algorithm).__name__} uses randomness of its own: {sign}. {_ADVICE}")


def require_repeatable(
    factory: Callable[[], Algorithm], play: Callable[[Algorithm], object], steps: int, seeded: bool = False
) -> None:
    """`play` runs an algorithm for that many steps, and gives what it did.

    A generator that is used shows even a rare choice, and repeating shows any other source. With `seeded`,
    a generator may be used if it is in the same state after every run.
    """
    first: tuple[object, list[object]] | None = None
    for _ in range(max(2, min(_MOST_RUNS, _STEPS_REPEATED // max(steps, 1)))):
        algorithm = factory()
        if type(algorithm).__module__.startswith("boundlab."):
            return  # the built-in ones use only their coins, and claims ask for thousands of their runs
        generators = _generators(algorithm)
        before = [_state(generator) for _, generator in generators]
        outcome = play(algorithm)
        after = [_state(generator) for _, generator in generators]
        first = first or (outcome, after)
        for (place, _), start, end, end_of_first in zip(generators, before, after, first[1]):
            if end != end_of_first or (end != start and not seeded):
                raise _refusal(algorithm, f"it draws from {place}")
        if outcome != first[0]:
            raise _refusal(algorithm, "two runs on one instance differ (or it remembers earlier runs)")
