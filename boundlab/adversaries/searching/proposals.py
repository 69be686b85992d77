"""Extensions of the current adversary that may beat the current algorithm.

Past the pool, the algorithm is taken to be frugal: it gives each edge the least that survives every ending.
An extension that even this algorithm survives cannot lower the bound, and never reaches the LP.
"""

import heapq
import random
from itertools import accumulate

from .endings import TOLERANCE, Ending, worst_ending
from .histories import History, Pair
from .pool import Pool

_GRAFT_SHARE, _MOTIF_SIZE, _EXPLORED_EDGES = 0.35, 60, 40
# A history is extended with a chance that grows slowly with its share of the dual, and is never 0.
_MASS_FLOOR, _MASS_POWERS = 3e-8, (0.4, 0.7)


class Proposer:
    """Serves one round, since it reads the pool's solution when it is made."""

    def __init__(self, pool: Pool, generator: random.Random) -> None:
        self._pool, self._space, self._random = pool, pool.space, generator
        power = generator.choice(_MASS_POWERS)
        self._chances = list(accumulate((h.mass + _MASS_FLOOR) ** power for h in pool.histories))
        self._tried: dict[History, list[Ending]] = {}

    def propose(self, wanted: int, attempts: int) -> None:
        """Add about so many histories to the pool."""
        goal = len(self._pool.histories) + wanted
        for _ in range(attempts):
            self._tried = {}
            for history in self._graft() if self._random.random() < _GRAFT_SHARE else self._explore():
                self._pool.add(history)
            for history, endings in self._tried.items():
                for ending in endings if history.columns else ():
                    self._pool.add_ending(history, ending)
            if len(self._pool.histories) >= goal:
                return

    def _pick(self) -> History:
        count = len(self._chances)
        return self._pool.histories[self._random.choices(range(count), cum_weights=self._chances)[0]]

    def _play(self, parent: History, edge: Pair) -> tuple[History, bool]:
        """The next history with frugal fractions, and whether they survive."""
        if edge in parent.children:
            return parent.children[edge], True
        history, ratio = History(parent, edge), self._pool.ratio
        x = history.fractions = [*parent.fractions, 0.0]
        endings = self._tried[history] = []
        while ending := worst_ending(history, ratio, self._space, self._random):
            endings.append(ending)
            if ending.shares[-1] <= 0 or len(endings) > 3:
                return history, False
            x[-1] += ending.shortfall(x, ratio)
            for vertex in edge:
                beside = [k for k, other in enumerate(parent.edges) if vertex in other]
                held = sum([x[k] for k in beside])
                if held + x[-1] > 1 + TOLERANCE:
                    if self._space.kind.arrivals != "free-disposal" or x[-1] > 1:
                        x[-1] = max(1 - held, 0.0)
                        return history, False
                    for k in beside:
                        x[k] *= (1 - x[-1]) / held
        return history, True

    def _random_edge(self, history: History, joining: float, reach: float) -> Pair | None:
        """Hard instances mostly go on where they last grew."""
        count = len(history.degrees)

        def recent() -> int:
            v = count - 1 - int(self._random.expovariate(1 / reach)) % count
            return v - history.is_upper_twin(v)

        for _ in range(8):
            draw = self._random.random()
            if not count or draw < joining / 5:
                u, v = count, count + 1
            else:
                u, v = sorted((recent(), recent() if draw < joining else count))
            if history.allows(u, v, self._space):
                return u, v
        return None

    def _style(self) -> tuple[float, float]:
        """How often an edge is not a leaf, and about how many vertices back it reaches."""
        joining = 0.0 if self._space.kind.graphs == "growing-tree" else self._random.choice((0.0, 0.3, 0.6))
        return joining, self._random.choice((1.5, 3.0, 6.0))

    def _explore(self) -> list[History]:
        """Play on from a history, more often where the algorithm had to pay, until it fails."""
        style, start = self._style(), self._pick()
        seen, frontier = set(), [start]
        for _ in range(_EXPLORED_EDGES):
            back = int(self._random.expovariate(0.7)) % len(frontier)
            parent = frontier[-1 - back]
            edge = self._random_edge(parent, *style)
            if edge is None or (parent, edge) in seen:
                continue
            seen.add((parent, edge))
            history, survives = self._play(parent, edge)
            if not survives:
                return [history]
            if self._random.random() < 0.1 + 3 * history.fractions[-1]:
                frontier.append(history)
        return []

    def _graft(self) -> list[History]:
        """Repeat what the adversary does after one history after another, at vertices that look alike."""
        generator, source = self._random, self._pick()
        while not source.mass and source.parent:
            source = source.parent
        target = source if generator.random() < 0.5 else self._pick()
        steps = generator.randint(0, 3)
        if target is source:
            for _ in range(generator.randint(0 if steps else 1, 3)):
                target = target.parent or target
        style, survives = self._style(), True
        for _ in range(steps):
            if edge := self._random_edge(target, *style):
                target, lives = self._play(target, edge)
                survives &= lives
        motif = _heaviest_after(source, int(_MOTIF_SIZE ** generator.uniform(0.4, 1.1)))
        copies = {source: (target, self._likeness(source, target, motif))}
        for original in motif:
            if original.parent not in copies:
                continue
            parent, names = copies[original.parent]
            renamed = dict(names)
            edge = parent.place(original.edges[-1], renamed)
            if parent.allows(*edge, self._space):
                history, lives = self._play(parent, edge)
                copies[original], survives = (history, renamed), survives and lives
            else:
                copies[original] = parent, names
        return [] if survives else [history for history, _ in copies.values()]

    def _likeness(self, source: History, target: History, motif: list[History]) -> dict[int, int]:
        """For each vertex of the source that the motif touches, one of the target."""
        ours, theirs = source.loads(), target.loads()
        shift, by_age = len(theirs) - len(ours), self._random.choice((0.01, 0.05, 0.3))
        noise = self._random.choice((0.02, 0.1, 0.3))
        free = [v for v, degree in enumerate(target.degrees) if degree != self._space.kind.max_degree]
        names: dict[int, int] = {}
        for v in dict.fromkeys(v for history in motif for v in history.edges[-1] if v < len(ours)):
            if free:
                distances = [
                    abs(ours[v] - theirs[w]) + 0.1 * abs(source.degrees[v] - target.degrees[w])
                    + by_age * min(abs(v + shift - w), 5) + noise * self._random.random()
                    for w in free
                ]  # fmt: skip
                names[v] = free.pop(distances.index(min(distances)))
        return names


def _heaviest_after(source: History, count: int) -> list[History]:
    """The extensions that carry most of the dual, each after its parent."""
    found, waiting = list[History](), [(0.0, source.edges, source)]
    while waiting and len(found) <= count:
        found.append(history := heapq.heappop(waiting)[2])
        for child in history.children.values():
            if child.mass:
                heapq.heappush(waiting, (-child.mass, child.edges, child))
    return found[1:]
