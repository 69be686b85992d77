"""End a command in the same way on Ctrl-C, on a request to terminate, and when its terminal closes."""

import math
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from types import FrameType
from typing import Any, Self, TypeVar

Result = TypeVar("Result")

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP")
# `timeout` and a closing terminal each send their signal twice, which must not count as a second request.
_ECHO_SECONDS = 0.3
_ABANDONABLE = "boundlab solver"


class Signals:
    """Within the block, each of the three signals raises KeyboardInterrupt."""

    def __init__(self) -> None:
        #: The first that came.
        self.received: int | None = None
        self._latest, self._holding, self._process = -math.inf, False, os.getpid()
        self._earlier: dict[int, Any] = {}

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            for number in (getattr(signal, name) for name in _NAMES if hasattr(signal, name)):
                # One that is ignored, as under nohup, stays so.
                if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                    self._earlier[number] = signal.signal(number, self._on_signal)
        return self

    def __exit__(self, *error: object) -> None:
        for number, handler in self._earlier.items():
            signal.signal(number, handler)

    @property
    def exit_status(self) -> int:
        """As a shell reports the signal: 130 for Ctrl-C."""
        return 128 + (self.received or signal.SIGINT)

    @contextmanager
    def held(self) -> Iterator[None]:
        """A first signal waits for the end of the block, so that a finished result is still written."""
        before, self._holding = self.received, True
        try:
            yield
        finally:
            self._holding = False
        if self.received != before:
            raise KeyboardInterrupt

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        if os.getpid() != self._process:  # a user's code has forked, and its child expects the usual
            signal.signal(number, self._earlier[number])
            signal.raise_signal(number)
            return
        if time.monotonic() < self._latest + _ECHO_SECONDS:
            return
        is_first, self._latest = self.received is None, time.monotonic()
        self.received = self.received or number
        if not (is_first and self._holding):
            raise KeyboardInterrupt


def abandonable(work: Callable[[], Result]) -> Result:
    """Work in a second thread, since Python sees no signal while its first is in a library's C code."""
    outcome = Future[Result]()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, name=_ABANDONABLE, daemon=True).start()
    while not outcome.done():
        wait([outcome], 0.2)
    return outcome.result()


def descendants() -> set[Any]:
    """The processes that this one has started, and those that they have."""
    if sys.platform == "linux":
        try:
            os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
        except ChildProcessError:
            return set()  # the usual case, which spares a quick command the import
    import psutil

    return set(psutil.Process().children(recursive=True))


def leave_nothing_running(status: int, spared: set[Any]) -> None:
    """After a signal, which may have reached this process alone, and not a solver that PuLP has started."""
    import psutil

    for process in descendants() - spared:
        with suppress(psutil.Error):
            process.terminate()
    if any(thread.name == _ABANDONABLE for thread in threading.enumerate()):
        os._exit(status)  # an orderly exit would abort in that thread's C code
