"""The bound from every sequence of a class."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ..check.files import collector_paused
from ..errors import InputError, SolverError
from ..instance import OFFLINE, ONLINE, Edge
from ..model.numbers import exact
from ..online.classes import GraphClass
from ..online.sequences import Move, Space
from ..parallel import Progress
from ..solvers import Control, solve_within
from .bound import Bound, certified_bound, instance_at, require_model
from .program import ROOT, Arrival, Program
from .shrink import shrunk

MAX_HISTORIES = 100_000


def _arrival_of(move: Move, arrivals: str) -> Arrival:
    first, second = (ONLINE, OFFLINE) if arrivals == "vertex" else ("", "")
    return tuple(Edge(f"{first}{u}", f"{second}{v}", weight) for u, v, weight in move)


def _needed_sequences(space: Space, ordinal: bool, control: Control) -> tuple[Any, Any]:
    """The exact value against the whole space, and the sequences that its dual uses."""
    arrivals = space.kind.arrivals
    program, path = Program(arrivals, ordinal, lazy_disposal=True), [ROOT]
    with collector_paused():
        for moves in space.walk():
            path[len(moves) :] = [program.extend(path[len(moves) - 1], _arrival_of(moves[-1], arrivals))]
        control.report(f"{len(program.first) - 1:,} histories, {len(program.lp.rows):,} rows")
        solution = solve_within(program.lp, control)
    needed = [node for row, node in program.stops.items() if solution.dual[row]] or [path[1]]
    return solution.value, [instance_at(node, arrivals, "sequence") for node in needed]


def adversary_for_class(
    graphs: str,
    edges: int,
    arrivals: str = "edge",
    *,
    max_degree: int | None = None,
    online_degree: int | None = None,
    weights: Iterable[Any] = (1,),
    ordinal: bool = False,
    search: float | None = None,
    start: Any = (),
    shrink: bool = False,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    max_histories: int = MAX_HISTORIES,
    time_limit: float | None = None,
    progress: Progress | None = None,
    announce: Progress | None = None,
) -> Bound:
    """The best ratio against every sequence of the class with at most `edges` edges.

    With `search`, a number of seconds, rows and columns are generated lazily in doubles for that long.
    The bound is then just as exact and certified, but a longer search may lower it. It is never above that
    of `start`: sequences, a `Bound`, or files with certificates or edge lists. The search runs on `jobs`
    processes or on the Dask cluster at `scheduler`. An interrupt ends it early, with `interrupted` set.

    Without `search`, `announce` is told how large the LP will be, before it is built.
    `shrink` keeps fewer and shorter sequences, with a bound that is no larger.
    `time_limit` covers all of the work, except that what a search has found is always certified.
    """
    require_model(arrivals)
    control, say = Control(time_limit, progress), progress or (lambda message: None)
    space = Space(GraphClass(arrivals, graphs, max_degree, online_degree), edges, tuple(map(exact, weights)))
    if search is not None:
        if arrivals == "vertex" or space.weights != (1,) or not search > 0:
            raise InputError("--search takes a positive number of seconds, and unweighted edge arrivals")
        from .search import searched_bound

        return searched_bound(
            space, search, start or (), control, shrink=shrink, seed=seed, jobs=jobs, scheduler=scheduler,
            say=say,
        )  # fmt: skip
    if start or scheduler:
        raise InputError("--start and --scheduler are for a search; add --search SECONDS")
    with control.interrupting():
        size = space.estimate()
    if size > max_histories:
        raise InputError(
            f"the class has about {size:,} histories, past the limit of {max_histories:,}. Lower --edges or "
            "--max-degree, raise --max-histories, or generate only promising ones with --search SECONDS"
        )
    (announce or say)(f"building an LP of about {size:,} histories and {3 * size:,} rows")
    with control.interrupting():
        value, needed = _needed_sequences(space, ordinal, control)
        bound = replace(certified_bound(needed, arrivals, ordinal, control), exhaustive=True, space=space)
    if bound.value != value:
        raise SolverError(f"the extracted sequences give {bound.value} and not {value}, which is a bug")
    return shrunk(bound, control) if shrink else bound
