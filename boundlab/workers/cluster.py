"""The workers of a Dask cluster that the user has started."""

import asyncio
import logging
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Self, TypeVar

from ..errors import InputError
from ..limits import Deadline
from ..stops import Waiting, WorkerLost

Result = TypeVar("Result")

_LOOK_EVERY, _ASK_EVERY = 0.02, 1.0  # seconds
_CONNECTING_SECONDS, _ANSWERING_SECONDS, _CLOSING_SECONDS = 10, 60, 5


class Cluster:
    """A connection to its scheduler. Closing it withdraws the tasks that have not begun."""

    def __init__(self, address: str) -> None:
        self._address = address

    def __enter__(self) -> Self:
        try:
            from distributed import Client
        except ImportError:
            raise InputError('--scheduler needs the dask extra: pip install ".[dask]" in a clone') from None
        try:
            self._client = Client(self._address, timeout=_CONNECTING_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {self._address}: {error}") from None
        return self

    def __exit__(self, *error: object) -> None:
        def is_worth_showing(record: logging.LogRecord) -> bool:
            return False

        # A client that is trying to reach a lost scheduler logs a traceback when it is closed.
        (log := logging.getLogger("distributed.client")).addFilter(is_worth_showing)
        try:
            with suppress(OSError):
                self._client.close(timeout=_CLOSING_SECONDS)
        finally:
            log.removeFilter(is_worth_showing)

    def size(self) -> int:
        if not (threads := self._threads()):
            raise InputError(f"the Dask cluster at {self._address} has no workers")
        return threads

    def results(self, work: Callable[[bytes], Result], parcels: list[bytes]) -> Iterator[Result]:
        from distributed import KilledWorker, as_completed

        with self._noticing_loss():
            futures = as_completed(self._client.map(work, parcels, pure=False), loop=self._client.loop)
        for _ in parcels:
            self._wait_until(futures.has_ready)
            future = next(futures)
            if future.status != "error":
                with self._noticing_loss():
                    result = future.result()
                yield result
            elif isinstance(error := future.exception(), KilledWorker):
                raise WorkerLost(
                    f"a task died with each worker that took it, on the cluster at {self._address}"
                )
            else:
                raise error

    def _wait_until(self, is_ready: Callable[[], bool]) -> None:
        asked, had_workers = time.monotonic(), True
        while not is_ready():
            time.sleep(_LOOK_EVERY)
            if time.monotonic() > asked + _ASK_EVERY:
                asked, has_workers = time.monotonic(), self._threads() > 0
                if had_workers and not has_workers:
                    warnings.warn(
                        f"waiting for a worker to join the Dask cluster at {self._address}, which has none",
                        Waiting,
                        stacklevel=1,
                    )
                had_workers = has_workers

    def _threads(self) -> int:
        with self._noticing_loss():
            return int(sum(self._client.sync(self._threads_by_worker).values()))

    async def _threads_by_worker(self) -> dict[str, int]:
        """Dask's own `nthreads` would go on asking a scheduler that is known to be lost."""
        answer, deadline = (
            asyncio.ensure_future(self._client.scheduler.ncores()),
            Deadline(_ANSWERING_SECONDS),
        )
        while not answer.done():
            if self._client.status != "running" or deadline.has_passed():
                answer.cancel()
                raise ConnectionError
            await asyncio.wait([answer], timeout=_LOOK_EVERY)
        return dict(answer.result())

    @contextmanager
    def _noticing_loss(self) -> Iterator[None]:
        lost = WorkerLost(f"the Dask scheduler at {self._address} no longer answers")
        if self._client.status != "running":
            raise lost
        try:
            yield
        except Exception as error:
            # A client that has lost its scheduler fails in many ways, some of them a plain Exception.
            if isinstance(error, OSError | CancelledError) or self._client.status != "running":
                raise lost from error
            raise
