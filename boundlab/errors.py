"""The errors that boundlab raises on purpose."""

import sysconfig
import traceback
from pathlib import Path

from .check.errors import InputError, Rejected, quote, unknown

__all__ = ["InputError", "Rejected", "SolverError", "TimeLimit", "describe", "quote", "unknown"]


class SolverError(RuntimeError):
    """A solver gave no answer, or one that the checker rejected."""


class TimeLimit(SolverError):
    """The time limit passed before there was an answer."""


def describe(error: BaseException) -> str:
    """An exception from a user's code in one line, with the last line of that code which it passed."""
    if isinstance(error, SyntaxError):
        return f"{error.msg} ({error.filename}, line {error.lineno})"
    libraries = (str(Path(__file__).parent), sysconfig.get_path("stdlib"), sysconfig.get_path("purelib"), "<")
    own = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith(libraries)
    ]
    cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return f"{cause} ({own[-1].filename}, line {own[-1].lineno})" if own else cause
