"""The moves that the paper's constructions are made of."""

import copy
from collections import Counter
from itertools import count, pairwise

from boundlab import Algorithm, Instance, Play

from ..algorithms import edge_between

#: A path's vertices, in order.
Path = list[str]


class Sketch:
    """An instance under construction."""

    def __init__(self) -> None:
        self.moves: list[tuple[str, ...]] = []
        self._names = count(1)

    def vertices(self, number: int) -> Path:
        return [str(next(self._names)) for _ in range(number)]

    def arrive(self, u: str, v: str) -> None:
        self.moves.append((u, v))

    def lone_edge(self) -> Path:
        self.arrive(*(ends := self.vertices(2)))
        return ends

    def pendant(self, vertex: str) -> str:
        self.arrive(vertex, leaf := self.vertices(1)[0])
        return leaf

    def extend(self, path: Path) -> Path:
        """Append a new edge to each end."""
        return [self.pendant(path[0]), *path, self.pendant(path[-1])]

    def chain(self, pieces: list[Path]) -> Path:
        """Join the paths end to end by new edges."""
        for left, right in pairwise(pieces):
            self.arrive(left[-1], right[0])
        return [vertex for piece in pieces for vertex in piece]

    def instance(self, name: str) -> Instance:
        return Instance(self.moves, name)


class Board(Sketch):
    """An instance that an algorithm answers move by move. The board counts the edges' types itself."""

    def __init__(self, algorithm: Algorithm) -> None:
        super().__init__()
        self.play = Play(copy.deepcopy(algorithm))
        self._types: Counter[frozenset[str]] = Counter()

    def arrive(self, u: str, v: str) -> None:
        super().arrive(u, v)
        self.play.arrive(u, v)
        self._observe()

    def depart(self, u: str, v: str) -> None:
        self.moves.append(("-", u, v))
        self.play.depart(u, v)
        self._observe()
        del self._types[frozenset((u, v))]

    def _observe(self) -> None:
        run = self.play.run
        for edge, earlier in self.play.last[1].items():
            if edge in run.edges and run.fraction(edge) != earlier:
                self._types[frozenset(edge[:2])] += 1

    def matched(self, u: str, v: str) -> bool:
        return self.play.run.fraction(edge_between(u, v, self.play.run)) == 1

    def augmented(self, path: Path) -> bool:
        """Whether the algorithm has, legally, matched the path perfectly."""
        return self.play.problem is None and all(map(self.matched, path[::2], path[1::2]))

    def types(self, path: Path) -> tuple[int, ...]:
        return tuple(self._types[frozenset(pair)] for pair in pairwise(path))
