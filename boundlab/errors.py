"""The errors that boundlab raises on purpose."""

from .check.errors import InputError, quote, unknown

__all__ = ["InputError", "SolverError", "TimeLimit", "quote", "unknown"]


class SolverError(RuntimeError):
    """A solver gave no answer, or one that the checker rejected."""


class TimeLimit(SolverError):
    """The time limit passed before there was an answer."""
