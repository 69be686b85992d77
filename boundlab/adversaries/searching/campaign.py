"""Share a search among workers: heats between fresh starts, and then one descent that all work on."""

import random
import time
from dataclasses import dataclass, replace
from itertools import cycle, islice

from ...online.classes import GRAPHS
from ...online.sequences import Space
from ...parallel import Progress, Workers
from .descent import Found, Stretch, descend
from .histories import ONE_EDGE, Pairs

# An interrupt loses the stretches under way, so they are short.
_SHORTEST_STRETCH, _LONGEST_STRETCH = 1.0, 10.0
# The first arrivals are settled early and decide much, so several openings compete for these shares of time.
_HEATS, _SEMIFINALS = 0.25, 0.15
_LONGEST_SHARED = 1500.0
_MOST_POOLED = 3
_STALL = 1e-6
# More histories give a lower bound, but slower rounds and a larger certificate.
# So their number grows only when a stretch has gained nothing.
_HEAT_SIZE, _FINAL_SIZE, _LARGEST_SIZE, _GROWTH = 250, 450, 750, 25


@dataclass
class _Lane:
    space: Space
    found: Found


def _subclasses(space: Space) -> list[Space]:
    """The class and some within it, widest first. Those have fewer moves to try, and so descend sooner."""
    kind = space.kind
    degrees = [kind.max_degree, *(d for d in (6, 5, 4) if d < (kind.max_degree or space.edges))]
    steps = sorted(
        (i + j, i, j) for i in range(GRAPHS.index(kind.graphs), len(GRAPHS)) for j in range(len(degrees))
    )
    return [replace(space, kind=replace(kind, graphs=GRAPHS[i], max_degree=degrees[j])) for _, i, j in steps]


def _descend_in_lane(task: tuple[int, Stretch]) -> tuple[int, Found]:
    return task[0], descend(task[1])


def _pooled(lanes: list[_Lane]) -> list[Pairs]:
    leaders = sorted(lane.found for lane in lanes)[:_MOST_POOLED]
    return list(dict.fromkeys(edges for found in leaders for edges in found.sequences))


class Campaign:
    """`best` is always the best that a worker has reported, so it may be read after an interrupt."""

    def __init__(self, space: Space, start: list[Pairs], seed: int, say: Progress) -> None:
        self.best = Found(1.0, start)
        self._space, self._random, self._say = space, random.Random(seed), say

    def run(self, seconds: float, workers: Workers) -> None:
        self._map, self._workers = workers.map, workers.count()
        began, start, size = time.monotonic(), self.best.sequences, _FINAL_SIZE
        self._say("searching")
        if start == ONE_EDGE and _HEATS * seconds >= _SHORTEST_STRETCH:
            start = _pooled(self._heats(began, min(seconds, _LONGEST_SHARED)))
        while (elapsed := time.monotonic() - began) < seconds:
            length = min(max(elapsed / 2, _SHORTEST_STRETCH), _LONGEST_STRETCH, seconds - elapsed)
            lanes = [_Lane(self._space, Found(1.0, start)) for _ in range(self._workers)]
            before = self.best.ratio
            self._advance(lanes, length, size)
            size = min(size + _GROWTH * (self.best.ratio > before - _STALL), _LARGEST_SIZE)
            start = _pooled(lanes)

    def _heats(self, began: float, seconds: float) -> list[_Lane]:
        length = min(max(_HEATS * seconds / 10, _SHORTEST_STRETCH), _LONGEST_STRETCH)
        if length > 2 * _SHORTEST_STRETCH:  # or an early interrupt would find nothing to keep
            self._advance([_Lane(self._space, Found(1.0, ONE_EDGE))], _SHORTEST_STRETCH, _HEAT_SIZE)
        spaces = cycle(space for narrower in _subclasses(self._space) for space in (self._space, narrower))
        next(spaces)
        lanes: list[_Lane] = []
        while not lanes or time.monotonic() < began + _HEATS * seconds:
            fresh = [_Lane(space, Found(1.0, ONE_EDGE)) for space in islice(spaces, self._workers)]
            self._advance(fresh, length, _HEAT_SIZE)
            lanes = sorted(lanes + fresh, key=lambda lane: lane.found)[: max(self._workers, 4)]
        turns = cycle(lanes)
        while time.monotonic() < began + (_HEATS + _SEMIFINALS) * seconds:
            self._advance(list(islice(turns, self._workers)), length, _HEAT_SIZE)
        return lanes

    def _advance(self, lanes: list[_Lane], seconds: float, size: int) -> None:
        tasks = [
            (k, Stretch(lane.space, lane.found.sequences, seconds, self._random.getrandbits(64), size))
            for k, lane in enumerate(lanes)
        ]
        for k, found in self._map(_descend_in_lane, tasks):
            lanes[k].found, self.best = min(lanes[k].found, found), min(self.best, found)
            self._say(f"searching: about {self.best.ratio:.6f}, from {len(self.best.sequences):,} sequences")
