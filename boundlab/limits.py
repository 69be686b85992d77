"""Limits that several parts share. They live here so that a command's help need not load those parts."""

import math
import mmap
import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

from .alarms import Alarm
from .errors import InputError, TimeLimit
from .process_state import SharedChange

#: By default, `verify` gives up past this many moves, and `attack` enumerates at most this many sequences.
MAX_MOVES = 500_000
MAX_SEQUENCES = 500_000

_SPARE_BYTES = 32 * 2**20
_MEMORY_IS_WATCHED = ContextVar("memory is watched", default=False)


class Deadline:
    """The moment at which a time limit ends. With None for its seconds, that never comes."""

    def __init__(self, seconds: float | None = None) -> None:
        if seconds is not None and not seconds > 0:
            raise InputError("the time limit must be a positive number of seconds")
        self._limit = seconds
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds

    def left(self) -> float:
        """The seconds left, or 0."""
        return max(self._deadline - time.monotonic(), 0)

    def has_passed(self) -> bool:
        return not self.left()

    def remaining(self) -> float:
        """The seconds left. Raises TimeLimit when there are none."""
        if not (seconds := self.left()):
            raise self.expired()
        return seconds

    def expired(self) -> TimeLimit:
        return TimeLimit(f"no answer within the time limit of {float(self._limit or 0):g} s")

    @contextmanager
    def interrupting(self) -> Iterator[None]:
        """Raise TimeLimit from a block whose code never asks for the time, such as a user's script."""
        self.remaining()
        with memory_watched(), nullcontext() if self._limit is None else Alarm(self.has_passed, self.expired):
            yield
        self.remaining()


@contextmanager
def memory_watched() -> Iterator[None]:
    """Under a cap on memory, raise MemoryError a little before the cap is reached.

    At the cap itself Python may spin for ever, since passing an error on takes memory too.
    """
    if _MEMORY_IS_WATCHED.get() or not memory_is_capped():
        yield
        return
    token = _MEMORY_IS_WATCHED.set(True)
    try:
        with Alarm(_memory_is_short, MemoryError):
            yield
    finally:
        _MEMORY_IS_WATCHED.reset(token)


def memory_is_capped() -> bool:
    """As by `ulimit -v`, or by a batch system."""
    if sys.platform == "win32":
        return False
    import resource

    caps = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return any(cap != resource.RLIM_INFINITY for cap in caps)


def _memory_is_short() -> bool:
    try:
        mmap.mmap(-1, _SPARE_BYTES, mmap.MAP_PRIVATE).close()
    except (OSError, MemoryError):
        return True
    return False


@contextmanager
def _raised_recursion_limit() -> Iterator[None]:
    old = sys.getrecursionlimit()
    sys.setrecursionlimit(max(old, 6000))
    try:
        yield
    finally:
        sys.setrecursionlimit(old)


_DEEP_RECURSION = SharedChange(_raised_recursion_limit)


def deep_recursion() -> AbstractContextManager[None]:
    """Searching for a proof and translating one both recurse for each nested lemma."""
    return _DEEP_RECURSION
