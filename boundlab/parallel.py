"""Independent tasks on this machine's cores, or on a Dask cluster."""

import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from .errors import InputError
from .shipping import SIBLINGS, packed, run_packed

Task = TypeVar("Task")
Result = TypeVar("Result")
Progress = Callable[[str], None]


def unordered_map(
    function: Callable[[Task], Result], tasks: Sequence[Task], jobs: int | None, scheduler: str | None = None
) -> Iterator[Result]:
    """The results as they finish. `jobs=None` uses every core."""
    _require_jobs(jobs)
    if not scheduler and (jobs == 1 or len(tasks) < 2):
        yield from map(function, tasks)
        return
    work, parcels = partial(run_packed, dict(SIBLINGS), packed(function)), [packed(task) for task in tasks]
    if scheduler:
        yield from _on_cluster(work, parcels, scheduler)
    else:
        from joblib import Parallel, delayed

        with _interrupts_ignored():
            results = Parallel(jobs or -1, return_as="generator_unordered")(map(delayed(work), parcels))
        yield from results


@contextmanager
def _interrupts_ignored() -> Iterator[None]:
    """Workers that start now inherit this, so Ctrl-C reaches only their parent, which ends them quietly."""
    handler = signal.getsignal(signal.SIGINT)
    if handler is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def worker_count(jobs: int | None, scheduler: str | None = None) -> int:
    """How many tasks run at once. On a cluster, `jobs` may ask for fewer than it has threads."""
    _require_jobs(jobs)
    if scheduler:
        with _connected(scheduler) as client:
            threads: int = sum(client.nthreads().values())
        if not threads:
            raise InputError(f"the Dask cluster at {scheduler} has no workers")
        return min(threads, jobs or threads)
    from joblib import cpu_count

    return jobs or int(cpu_count())


def _require_jobs(jobs: int | None) -> None:
    if jobs is not None and jobs < 1:
        raise InputError("the number of jobs must be at least 1")


def _connected(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs the dask extra: pip install ".[dask]" in a clone') from None
    try:
        return Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None


def _on_cluster(function: Callable[[Task], Result], tasks: Sequence[Task], address: str) -> Iterator[Result]:
    with _connected(address) as client:
        from distributed import as_completed

        for future in as_completed(client.map(function, tasks, pure=False), loop=client.loop):
            yield future.result()
