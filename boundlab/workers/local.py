"""Worker processes on this machine, from joblib's executor loky."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import contextmanager
from typing import Self, TypeVar

from ..stops import WorkerLost

Result = TypeVar("Result")

_LOOK_EVERY = 0.2  # seconds; on Windows, Ctrl-C cannot end a wait that has no timeout
#: A crash gets one line from the parent and no stack, and the workers already share out the cores.
_ENVIRONMENT = {"PYTHONFAULTHANDLER": "", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
_IS_WORKER = threading.Event()


def process_count(jobs: int | None) -> int:
    """A worker does its own tasks, and a daemon may have no children."""
    if jobs == 1 or _IS_WORKER.is_set() or multiprocessing.current_process().daemon:
        return 1
    from joblib import cpu_count

    return jobs or int(cpu_count())


class Processes:
    """They start with the first task, and are killed if the block ends in an error or an interrupt."""

    def __init__(self, count: int) -> None:
        self._count = count

    def __enter__(self) -> Self:
        from joblib.externals.loky import ProcessPoolExecutor

        environment = {name: os.environ.get(name, value) for name, value in _ENVIRONMENT.items()}
        with _terminal_signals_held():
            self._executor = ProcessPoolExecutor(
                self._count, initializer=_become_worker, initargs=(os.getpid(),), env=environment
            )
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        self._executor.shutdown(kill_workers=kind is not None)

    def size(self) -> int:
        return self._count

    def results(self, work: Callable[[bytes], Result], parcels: list[bytes]) -> Iterator[Result]:
        waiting, running = parcels[::-1], set[Future[Result]]()
        try:
            while waiting or running:
                finished, running = wait(running, _LOOK_EVERY, FIRST_COMPLETED)
                # What was finished before a worker died still counts.
                for future in sorted(finished, key=lambda future: future.exception() is not None):
                    yield future.result()
                while waiting and len(running) < 2 * self._count:
                    with _terminal_signals_held():
                        running.add(self._executor.submit(work, waiting.pop()))
        except BrokenExecutor as error:
            raise WorkerLost("a worker process died, perhaps for lack of memory") from error


@contextmanager
def _terminal_signals_held() -> Iterator[None]:
    """Processes that start now inherit this. So Ctrl-C reaches only their parent, which ends them quietly."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    held = {signal.SIGINT, signal.SIGHUP}
    earlier = signal.pthread_sigmask(signal.SIG_BLOCK, held)
    try:
        # loky would start this helper beside the first worker, and starting it lets SIGINT through again.
        resource_tracker.ensure_running()
        signal.pthread_sigmask(signal.SIG_BLOCK, held)
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, earlier)


def _become_worker(parent: int) -> None:
    _IS_WORKER.set()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # What a user's code prints must stay out of the parent's result.
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    if sys.platform != "win32":
        threading.Thread(target=_end_with, args=(parent,), name="boundlab orphan watch", daemon=True).start()


def _end_with(parent: int) -> None:
    """A parent that is killed outright has no time to end its workers."""
    while os.getppid() == parent:
        time.sleep(_LOOK_EVERY)
    os._exit(1)
