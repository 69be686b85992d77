"""The limits and the progress messages of one solve."""

import math

from ..errors import InputError
from ..limits import Deadline
from ..parallel import Progress

LONGEST = 50_000
DIGITS_PER_ROW = 50
LONG_PIVOT = 5_000
LONG_PIVOTS_IN_ALL = 250_000
_TRY_ANYWAY = "to try anyway, give a time limit with --time-limit"


class Control(Deadline):
    """A deadline, with the limits on digits that apply without one, and the place where progress goes."""

    def __init__(self, time_limit: float | None = None, progress: Progress | None = None) -> None:
        super().__init__(time_limit)
        self._progress, self._pivot_digits = progress, 0.0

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

    def report(self, message: str) -> None:
        self.remaining()
        if self._progress:
            self._progress(message)
