"""The limits and the progress messages of one solve."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from ..errors import InputError, TimeLimit
from ..parallel import Progress

LONGEST = 50_000
DIGITS_PER_ROW = 50
LONG_PIVOT = 5_000
LONG_PIVOTS_IN_ALL = 250_000
_LONGEST_ALARM = 10**8
_TRY_ANYWAY = "to try anyway, give a time limit with --time-limit"


class Control:
    def __init__(self, time_limit: float | None = None, progress: Progress | None = None) -> None:
        if time_limit is not None and not time_limit > 0:
            raise InputError("the time limit must be a positive number of seconds")
        self._limit, self._progress = time_limit, progress
        self._pivot_digits = 0.0
        self._deadline = math.inf if time_limit is None else time.monotonic() + time_limit

    def remaining(self) -> float:
        """The seconds left. Raises TimeLimit when there are none."""
        seconds = self._deadline - time.monotonic()
        if seconds <= 0:
            raise self.expired()
        return seconds

    @contextmanager
    def interrupting(self) -> Iterator[None]:
        """Raise TimeLimit within code that never asks for the time, such as a user's script.

        That takes the alarm signal. Where it is not to be had, the limit is noticed when the code ends.
        """

        def ring(number: int, frame: FrameType | None) -> None:
            while frame and not frame.f_code.co_filename.startswith("<frozen importlib"):
                frame = frame.f_back
            if not frame:  # an import that is cut short may leave its package broken
                signal.setitimer(signal.ITIMER_REAL, 0)
                raise self.expired()

        usable = (
            self._deadline - time.monotonic() < _LONGEST_ALARM
            and hasattr(signal, "setitimer")
            and threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGALRM) == signal.SIG_DFL
        )
        try:
            if usable:
                signal.signal(signal.SIGALRM, ring)
                signal.setitimer(signal.ITIMER_REAL, self.remaining(), 0.25)
            yield
        finally:
            if usable:
                signal.setitimer(signal.ITIMER_REAL, 0)
                signal.signal(signal.SIGALRM, signal.SIG_DFL)
        self.remaining()

    def allow(self, bits: int, rows: int) -> None:
        """Refuse numbers that would take minutes to work with, unless a time limit bounds the wait."""
        digits = max(LONGEST, DIGITS_PER_ROW * rows)
        if self._limit is None and bits * math.log10(2) > digits:
            raise InputError(
                f"solving this LP exactly needs numbers of more than {digits:,} digits, which is the limit; "
                + _TRY_ANYWAY
            )

    def allow_pivot(self, bits: int, rows: int) -> None:
        """Likewise refuse a long series of pivots on numbers that are out of proportion to the LP."""
        if (digits := bits * math.log10(2)) > max(LONG_PIVOT, DIGITS_PER_ROW * rows):
            self._pivot_digits += digits
        if self._limit is None and self._pivot_digits > LONG_PIVOTS_IN_ALL:
            raise InputError(
                f"solving this LP exactly needs many pivots on very long numbers, past the limit of "
                f"{LONG_PIVOTS_IN_ALL:,} digits in all; {_TRY_ANYWAY}"
            )

    def expired(self) -> TimeLimit:
        return TimeLimit(f"no answer within the time limit of {self._limit:g} s")

    def report(self, message: str) -> None:
        self.remaining()
        if self._progress:
            self._progress(message)
