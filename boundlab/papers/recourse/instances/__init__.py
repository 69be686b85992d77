"""The paper's fixed constructions, and the instance that contradicts its Theorem 2."""

from fractions import Fraction

from boundlab import Instance, whole_number

from ..algorithms import RecourseGreedy
from ..algorithms.parameters import MAX_BUDGET, even_budget, rational, usual_length
from .board import Path, Sketch
from .strings import play_strings


def two_way_path(n: int = 30) -> Instance:
    """A path that grows at both ends to 2n - 1 edges, so that its perfect matching keeps changing."""
    sketch = Sketch()
    ends = sketch.lone_edge()
    for _ in range(whole_number("n", n, 1, 2000) - 1):
        ends = [sketch.pendant(end) for end in ends]
    return sketch.instance(f"recourse-path-n{n}")


def greedy_trap(k: int = 4, n: int = 2) -> Instance:
    """Proposition 4: Greedy keeps 2n + k edges, of 3n + k if k is even and of 4n + k + 1 if it is odd."""
    whole_number("k", k, 1, MAX_BUDGET)
    sketch = Sketch()
    worn = [sketch.lone_edge() for _ in range(2 * whole_number("n", n, 1, 1000) + 1)]
    path = sketch.chain(worn)
    for _ in range(k - 1):
        path = sketch.extend(path)
    for edge in worn if k % 2 else worn[::2]:
        sketch.extend(edge)
    return sketch.instance(f"recourse-greedy-trap-k{k}-n{n}")


def _wear_down(sketch: Sketch, k: int, L: int) -> tuple[list[Path], list[Path]]:
    """Bring a path of 2L - 2 vertices to the types k - 1, k, ..., k - 1 by paths that L-Greedy applies.

    Returns its L - 1 matched edges, and the k - 2 matched edges of type 1 that are left beside it.
    """
    if L == 1:
        return [], [sketch.lone_edge() for _ in range(k - 2)]
    inner = [sketch.lone_edge() for _ in range(L - 2)]
    path = sketch.extend(sketch.chain(inner)) if inner else sketch.lone_edge()
    spare = []
    for _ in range(k // 2 - 1):
        longer = sketch.extend(sketch.extend(path))
        spare += [[longer[1], longer[0]], longer[-2:]]
    return [path[index : index + 2] for index in range(0, len(path), 2)], spare


def l_greedy_blocked(k: int = 14, L: int | None = None, copies: int = 1) -> Instance:
    """Lemmas 5 and 6: for L >= 3, L-Greedy keeps L + k - 3 edges of a copy and misses floor((L - 1)/2)."""
    even_budget(k)
    L = whole_number("L", usual_length(k) if L is None else L, 3, MAX_BUDGET)
    sketch = Sketch()
    for _ in range(whole_number("copies", copies, 1, 100)):
        worn, _ = _wear_down(sketch, k, L)
        for index, edge in enumerate(worn):
            sketch.pendant(edge[index % 2])
    return sketch.instance(f"l-greedy-blocked-k{k}-L{L}" + (f"-x{copies}" if copies > 1 else ""))


def l_greedy_counterexample(k: int = 14, L: int | None = None) -> Instance:
    """Against Theorem 2: L-Greedy keeps 2L + k - 4 edges and misses L - 1 + floor((k - 2)/(L + 1))."""
    even_budget(k)
    L = whole_number("L", usual_length(k) if L is None else L, 1, MAX_BUDGET)
    sketch = Sketch()
    worn, spare = _wear_down(sketch, k, L)
    for edge in worn:
        sketch.extend(sketch.extend(edge))  # ends with the types 0, 1, k, 1, 0
    for first in range(0, len(spare) - L, L + 1):
        sketch.extend(sketch.chain(spare[first : first + L + 1]))  # 2L + 3 edges: too long to apply
    return sketch.instance(f"l-greedy-counterexample-k{k}-L{L}")


def string_game(k: int = 4, eps: Fraction = Fraction(1, 10)) -> Instance:
    """Theorems 4 and 5: the arrivals and departures of the string game, as it goes against Greedy."""
    whole_number("k", even_budget(k), 4, 30)
    least = Fraction(k * k, 10_000)  # the game takes about 3k²/eps steps
    return play_strings(RecourseGreedy(k), k, rational("eps", eps, least, 1)).instance
