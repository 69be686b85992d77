"""What ends long work early through no fault of its own, and how the result so far gets to the caller."""

from typing import Any

from .errors import SolverError


class WorkerLost(SolverError):
    """A worker process died, or a Dask scheduler stopped. `found` is the result so far, if there is one."""

    found: Any = None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended the work early. `found` is the result so far."""

    found: Any = None


class Waiting(UserWarning):
    """The work cannot go on until the user does something."""


STOPS = (KeyboardInterrupt, WorkerLost)


def with_found(stop: BaseException, found: Any) -> Interrupted | WorkerLost:
    """One of the STOPS, to be raised again with the result so far."""
    carrier = stop if isinstance(stop, WorkerLost) else Interrupted()
    carrier.found = found
    return carrier


def shortage(error: MemoryError) -> str:
    """One wording, whichever library ran out."""
    return "out of memory" + (f" ({error})" if str(error) else "")
