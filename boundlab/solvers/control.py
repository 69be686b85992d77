"""The time limit and the progress messages of one solve."""

import math
import time

from ..errors import InputError, TimeLimit
from ..parallel import Progress


class Control:
    def __init__(self, time_limit: float | None = None, progress: Progress | None = None) -> None:
        if time_limit is not None and not time_limit > 0:
            raise InputError("the time limit must be a positive number of seconds")
        self._limit, self._progress = time_limit, progress
        self._deadline = math.inf if time_limit is None else time.monotonic() + time_limit

    def remaining(self) -> float:
        """The seconds left. Raises TimeLimit when there are none."""
        seconds = self._deadline - time.monotonic()
        if seconds <= 0:
            raise self.expired()
        return seconds

    def expired(self) -> TimeLimit:
        return TimeLimit(f"no answer within the time limit of {self._limit:g} s")

    def report(self, message: str) -> None:
        self.remaining()
        if self._progress:
            self._progress(message)
