"""Limits that several parts share. They live here so that a command's help need not load those parts."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

#: By default, `verify` gives up past this many moves, and `attack` enumerates at most this many sequences.
MAX_MOVES = 500_000
MAX_SEQUENCES = 500_000


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Searching for a proof and translating one both recurse for each nested lemma."""
    old = sys.getrecursionlimit()
    sys.setrecursionlimit(max(old, 6000))
    try:
        yield
    finally:
        sys.setrecursionlimit(old)
