"""One worker's stretch of a search: propose, solve and prune, until its time is up."""

import random
from typing import NamedTuple

from ...limits import Deadline
from ...online.sequences import Space
from .histories import Pairs
from .pool import Pool
from .proposals import Proposer

_PASSES, _NEW_HISTORIES, _ATTEMPTS = 4, 250, 300
# On a plateau, idle histories stay a few rounds, since it may take several at once to get off it.
_PATIENCE = 2
_NOISE = 1e-9


class Found(NamedTuple):
    ratio: float
    sequences: list[Pairs]


class Stretch(NamedTuple):
    space: Space
    start: list[Pairs]
    seconds: float
    seed: int
    #: The most histories that outlast a round for their share of the dual.
    size: int


def descend(stretch: Stretch) -> Found:
    generator, deadline = random.Random(stretch.seed), Deadline(stretch.seconds)
    pool, best = Pool(stretch.space, generator), Found(1.0, stretch.start)
    pool.add_sequences(stretch.start)
    while True:
        if pool.solve(_PASSES, deadline):
            gained = pool.ratio < best.ratio - _NOISE
            if gained:
                best = Found(pool.ratio, pool.needed_sequences())
            pool.prune(stretch.size, patience=0 if gained else _PATIENCE)
        if deadline.has_passed():
            return best
        Proposer(pool, generator).propose(_NEW_HISTORIES, _ATTEMPTS)
