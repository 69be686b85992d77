"""The paper's hard instances, and a forest on which its Algorithm 4 fails."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import product
from typing import Any

from boundlab import InputError, Instance, exact, whole_number

MAX_LEVELS = 5_000_000
# The steep weights are powers, whose digits grow with the level.
MAX_STEEP_BITS = 10_000


def _levels(n: Any, most: int = MAX_LEVELS) -> int:
    return whole_number("n", n, 1, most)


def _above(name: str, value: Any, floor: int) -> Any:
    if type(value) not in (int, Fraction) or value <= floor:
        raise InputError(f"parameter {name} must be an exact number above {floor}, not {value}")
    return exact(value)


def _weighted(n: int, weight: Callable[[int], Any], name: str) -> Instance:
    def edges() -> Iterator[tuple[str, str, Any]]:
        for i in range(1, n + 1):
            yield f"u{i}", f"v{i}", weight(i - 1)
            yield f"u{i}", f"u{i + 1}", weight(i)

    return Instance(edges(), f"{name}-{n}")


def caterpillar(n: int = 10) -> Instance:
    """T_n of Section 4.2: each of n spine vertices gets a leaf, and then the next spine vertex."""
    return _weighted(_levels(n), lambda i: 1, "caterpillar")


def flat_caterpillar(n: int = 10, eps: Any = Fraction(1, 1000)) -> Instance:
    """T_n with the weights 1 + i eps: the first instance of Section 6.2."""
    step = _above("eps", eps, 0)
    return _weighted(_levels(n), lambda i: 1 + i * step, "caterpillar-flat")


def steep_caterpillar(n: int = 10, C: Any = 1000) -> Instance:
    """T_n with the weights C^i, in the same order as the flat ones: the second instance of Section 6.2."""
    base = _above("C", C, 1)
    most = max(1, MAX_STEEP_BITS // base.numerator.bit_length())
    return _weighted(_levels(n, most), lambda i: base**i, "caterpillar-steep")


def leaf_merge() -> Instance:
    """Eight edges on which `forest` with repair=false overfills a leaf that was merged at fraction 0."""
    return Instance([(0, 1), (2, 3), (4, 5), (0, 6), (2, 7), (4, 2), (5, 0), (5, 8)], "leaf-merge")


def adaptive_caterpillars(n: int) -> Iterator[Instance]:
    """Every T_n that an adversary can build by growing on either child of each spine vertex."""
    for choices in product("ab", repeat=_levels(n, 12) - 1):
        spine = ["root", *(f"{child}{i}" for i, child in enumerate(choices, 1))]
        edges = [(parent, f"{child}{i}") for i, parent in enumerate(spine, 1) for child in "ab"]
        yield Instance(edges, "caterpillar-" + "".join(choices))


def two_sided_path(rounds: int) -> Instance:
    """Buchbinder, Segev and Tkach's growing tree: a path grows at both ends, and then gets leaves.

    It is edge-arrival's `fibonacci-path`, written again because no paper imports from another.
    """
    edges = [("l1", "r1")]
    edges += [(f"{side}{i - 1}", f"{side}{i}") for i in range(2, _levels(rounds) + 1) for side in "lr"]
    edges += [(f"{side}{i}", f"leaf-{side}{i}") for i in range(1, rounds - 1) for side in "lr"]
    return Instance(edges, f"two-sided-path-{rounds}")
