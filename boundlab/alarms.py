"""Stop code that never asks whether it should, such as a user's script or SymPy, in any thread."""

import ctypes
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from types import FrameType, TracebackType

_LOOK_EVERY = 0.02  # seconds
_RING_EVERY = 0.25
#: Cutting these short could leave a package half imported, or a setting of the process changed.
_DELICATE = {"_find_and_load", "__enter__", "__exit__", "__del__"}
#: Until a new thread runs, Python 3.11 takes it for the one that starts it, and would stop the wrong one.
_STARTING_A_THREAD = threading.Thread.start.__code__


class _Ring(BaseException):
    """Not an Exception, so that nothing on its way out takes it for a fault of the code that it stops."""


class Alarm:
    """A block that ends with `error()` soon after `is_due()` becomes true, which a second thread watches.

    The main thread is stopped by a signal, which also wakes it from sleep. Any other thread, and the main one
    if that signal is not to be had, is stopped at its next Python instruction.
    """

    def __init__(self, is_due: Callable[[], bool], error: Callable[[], Exception]) -> None:
        self._is_due, self._error = is_due, error
        self._ended, self._has_rung = threading.Event(), False
        self._watcher = threading.Thread(target=self._watch, name="boundlab alarm", daemon=True)

    def __enter__(self) -> None:
        self._thread, self._callers = threading.get_ident(), set(_outwards(sys._getframe()))
        self._by_signal = _signal_is_free()
        self._watcher.start()
        if self._by_signal:
            self._earlier_handler = signal.signal(signal.SIGALRM, self._on_signal)

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        try:
            self._end_watch()
        except _Ring:  # the watcher looked just before the block ended, and rang just after
            self._end_watch()
        finally:
            if self._by_signal and signal.getsignal(signal.SIGALRM) == self._on_signal:
                signal.signal(signal.SIGALRM, self._earlier_handler)
            self._callers = set()
        # If the code caught the ring and went on, then what it made or raised cannot be trusted.
        if self._has_rung and not isinstance(error, KeyboardInterrupt):
            raise self._error() from None

    def _end_watch(self) -> None:
        self._ended.set()
        self._watcher.join()

    def _watch(self) -> None:
        pause = _LOOK_EVERY
        while not self._ended.wait(pause):
            if self._is_due() and self._can_stop(sys._current_frames().get(self._thread)):
                self._has_rung, pause = True, _RING_EVERY
                self._ring()

    def _ring(self) -> None:
        if self._by_signal and _is_ours(signal.getsignal(signal.SIGALRM)):
            signal.pthread_kill(self._thread, signal.SIGALRM)
        else:
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(self._thread), ctypes.py_object(_Ring))

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        if self._can_stop(frame):
            raise _Ring

    def _can_stop(self, frame: FrameType | None) -> bool:
        """Whether the thread, which is now in this frame, is at no delicate step within the block."""
        handled = sys._current_exceptions().get(self._thread)
        if isinstance(handled[1] if isinstance(handled, tuple) else handled, _Ring):  # a tuple before 3.12
            return False  # it is already on its way out, and cleaning up
        for outer in _outwards(frame):
            if outer.f_code.co_name in _DELICATE or outer.f_code is _STARTING_A_THREAD:
                return False
            if outer in self._callers:
                break
        return True


def _outwards(frame: FrameType | None) -> Iterator[FrameType]:
    while frame:
        yield frame
        frame = frame.f_back


def _is_ours(handler: object) -> bool:
    return isinstance(getattr(handler, "__self__", None), Alarm)


def _signal_is_free() -> bool:
    if not hasattr(signal, "SIGALRM") or threading.current_thread() is not threading.main_thread():
        return False
    handler = signal.getsignal(signal.SIGALRM)
    return handler == signal.SIG_DFL or _is_ours(handler)
