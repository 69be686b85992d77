"""What Python still runs after a program's last line. It may solve LPs, so the audit must wait for it."""

import atexit
import multiprocessing
import os
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack
from multiprocessing.process import BaseProcess
from typing import Any, NamedTuple, NoReturn
from weakref import WeakSet

from ..errors import InputError
from .patching import wrap
from .unseen import is_users

_LOOK_EVERY = 0.01  # seconds


class _Handler(NamedTuple):
    """What `atexit.register` was given."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    keywords: dict[str, Any]


class Ending:
    """Keeps track of the work that a program leaves behind, until `undo` is closed.

    What a library registers or starts for its own ends is left to Python's real exit.
    """

    def __init__(self, undo: ExitStack) -> None:
        self._process, self._earlier_threads = os.getpid(), set(threading.enumerate())
        self._tasks: set[Future[Any]] = set()
        self._children: WeakSet[BaseProcess] = WeakSet()
        self._handlers: list[_Handler] = []
        wrap(ThreadPoolExecutor, "submit", self._submitting, undo)
        wrap(ProcessPoolExecutor, "submit", self._submitting, undo)
        wrap(BaseProcess, "start", self._starting, undo)
        wrap(atexit, "register", self._registering, undo)
        wrap(atexit, "unregister", self._unregistering, undo)
        wrap(os, "_exit", self._exiting, undo)
        wrap(os, "execv", self._replacing, undo)  # the other exec functions end in these two
        wrap(os, "execve", self._replacing, undo)

    @property
    def is_forked(self) -> bool:
        """Whether this process is a child of the one in which the program began."""
        return os.getpid() != self._process

    def finish(self) -> None:
        """In Python's order: threads and the tasks of pools, exit handlers, and child processes."""
        while self._threads() or self._tasks:  # each may start more
            time.sleep(_LOOK_EVERY)
        handlers, self._handlers = self._handlers, []
        for function, arguments, keywords in reversed(handlers):
            atexit.unregister(function)
            function(*arguments, **keywords)
        for child in multiprocessing.active_children():
            if child in self._children and not child.daemon:
                child.join()

    def _threads(self) -> list[threading.Thread]:
        return list(filter(_will_end, set(threading.enumerate()) - self._earlier_threads))

    def _submitting(self, original: Any) -> Callable[..., Any]:
        def submit(*arguments: Any, **keywords: Any) -> Any:
            task = original(*arguments, **keywords)
            self._tasks.add(task)
            task.add_done_callback(self._tasks.discard)
            return task

        return submit

    def _starting(self, original: Any) -> Callable[..., Any]:
        def start(child: BaseProcess) -> None:
            original(child)
            if _is_called_by_user():
                self._children.add(child)

        return start

    def _registering(self, original: Any) -> Callable[..., Any]:
        def register(function: Any, /, *arguments: Any, **keywords: Any) -> Any:
            if _is_called_by_user():
                self._handlers.append(_Handler(function, arguments, keywords))
            return original(function, *arguments, **keywords)

        return register

    def _unregistering(self, original: Any) -> Callable[..., Any]:
        def unregister(function: Any) -> None:
            self._handlers = [handler for handler in self._handlers if handler.function != function]
            original(function)

        return unregister

    def _exiting(self, original: Callable[[int], NoReturn]) -> Callable[..., Any]:
        def _exit(status: int) -> NoReturn:
            """There is no time for a verdict, so the status must not say that the audit passed."""
            if not self.is_forked:
                os.write(2, b"error: the program called os._exit, so the audit did not finish\n")
                status = 2
            original(status)

        return _exit

    def _replacing(self, original: Any) -> Callable[..., Any]:
        def execute(*arguments: Any, **keywords: Any) -> Any:
            if not self.is_forked:
                raise InputError("os.exec would put another program in the audit's place; audit that one")
            return original(*arguments, **keywords)

        return execute


def _is_called_by_user() -> bool:
    """Whether the user's own code called the function that asks."""
    return is_users(sys._getframe(2).f_globals)


def _will_end(thread: threading.Thread) -> bool:
    """False for a daemon, and for a thread of a pool, which idles until Python exits."""
    home = str(getattr(getattr(thread, "_target", None) or type(thread), "__module__", ""))
    return not thread.daemon and not home.startswith(("concurrent.", "joblib."))
