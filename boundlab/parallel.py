"""Independent tasks on this machine's cores, or on a Dask cluster."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from typing import Protocol, Self, TypeVar

from .errors import InputError
from .shipping import SIBLINGS, packed, run_packed

Task = TypeVar("Task")
Result = TypeVar("Result")
Progress = Callable[[str], None]


class _Place(Protocol):
    """Where tasks run: `workers.local.Processes` or `workers.cluster.Cluster`."""

    def size(self) -> int: ...
    def results(self, work: Callable[[bytes], Result], parcels: list[bytes]) -> Iterator[Result]: ...


class Workers:
    """`jobs` processes, by default one for each core, or the Dask cluster at `scheduler`.

    No process outlives the block. If a worker dies or the cluster is lost, `map` raises WorkerLost.
    """

    def __init__(self, jobs: int | None, scheduler: str | None = None) -> None:
        _require_jobs(jobs)
        self._jobs, self._scheduler = jobs, scheduler
        self._place: _Place | None = None
        self._stack = ExitStack()

    def __enter__(self) -> Self:
        from .workers import cluster, local

        if self._scheduler:
            self._place = self._stack.enter_context(cluster.Cluster(self._scheduler))
        elif (count := local.process_count(self._jobs)) > 1:
            self._place = self._stack.enter_context(local.Processes(count))
        return self

    def __exit__(self, *error: object) -> None:
        self._stack.__exit__(*error)  # type: ignore[arg-type]

    def count(self) -> int:
        """How many tasks run at once. On a cluster, `jobs` may ask for fewer than it has threads."""
        size = self._place.size() if self._place else 1
        return min(size, self._jobs or size)

    def map(self, function: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[Result]:
        """The results as they finish."""
        if self._place is None:
            return map(function, tasks)
        work = partial(run_packed, dict(SIBLINGS), packed(function))
        return self._place.results(work, [packed(task) for task in tasks])


def unordered_map(
    function: Callable[[Task], Result], tasks: Sequence[Task], jobs: int | None, scheduler: str | None = None
) -> Generator[Result, None, None]:
    """The results as they finish, from workers that end when this iterator is exhausted or closed."""
    _require_jobs(jobs)
    with Workers(1 if len(tasks) < 2 else jobs, scheduler) as workers:
        yield from workers.map(function, tasks)


def _require_jobs(jobs: int | None) -> None:
    if jobs is not None and jobs < 1:
        raise InputError("the number of jobs must be at least 1")
