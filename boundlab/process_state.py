"""Change a setting of the whole process for a while, although other threads may do the same."""

import os
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress

Warned = tuple[str, type[Warning]]


class SharedChange:
    """The first thread that enters makes the change, and the last one that leaves undoes it."""

    def __init__(self, change: Callable[[], AbstractContextManager[object]]) -> None:
        self._change, self._lock = change, threading.Lock()
        self._users, self._undo = 0, ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._undo.enter_context(self._change())
            self._users += 1

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._undo.close()


_this_thread = threading.local()


@contextmanager
def _warnings_by_thread() -> Iterator[None]:
    show = warnings.showwarning

    def record_or_show(message: Warning | str, category: type[Warning], *place: object) -> None:
        if (record := getattr(_this_thread, "warnings", None)) is None:
            show(message, category, *place)  # type: ignore[arg-type]
        else:
            record.append((str(message), category))

    with warnings.catch_warnings():
        warnings.showwarning = record_or_show  # type: ignore[assignment]
        yield


#: Threads that use `warnings.catch_warnings` at once leave each other's filters behind, unless within this.
WARNINGS_RESTORED = SharedChange(_warnings_by_thread)


@contextmanager
def recorded_warnings() -> Iterator[list[Warned]]:
    """This thread's warnings go to the list. Those of other threads are shown as usual."""
    earlier = getattr(_this_thread, "warnings", None)
    try:
        with WARNINGS_RESTORED:
            _this_thread.warnings = []
            yield _this_thread.warnings
    finally:
        _this_thread.warnings = earlier


def working_folder() -> str | None:
    """None if it has been deleted."""
    with suppress(OSError):
        return os.getcwd()
    return None


@contextmanager
def _returning_to_folder() -> Iterator[None]:
    before = working_folder()
    try:
        yield
    finally:
        if before and working_folder() != before:
            os.chdir(before)


#: A user's code may change the working folder, and a relative path would then name another file.
FOLDER_RESTORED = SharedChange(_returning_to_folder)
