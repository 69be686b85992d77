"""The bound from every sequence of a class."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ..check.files import collector_paused
from ..errors import InputError, SolverError
from ..model.linear import exact
from ..online.classes import GraphClass
from ..online.sequences import Space, instance_of
from ..parallel import Progress
from ..solvers import solve_lp
from .bound import Bound, adversary, instance_at, require_model
from .program import ROOT, Program
from .search import arrival_of, promising_sequences

MAX_HISTORIES = 100_000


def _needed_sequences(
    space: Space, ordinal: bool, time_limit: float | None, say: Progress
) -> tuple[Any, Any]:
    """The exact value against the whole space, and the sequences that its dual uses."""
    arrivals = space.kind.arrivals
    program, path = Program(arrivals, ordinal, lazy_disposal=True), [ROOT]
    with collector_paused():
        for moves in space.walk():
            path[len(moves) :] = [program.extend(path[len(moves) - 1], arrival_of(moves[-1], arrivals))]
        say(f"{len(program.first) - 1:,} histories, {len(program.lp.rows):,} rows")
        solution = solve_lp(program.lp, time_limit, say)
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
    seed: int = 0,
    max_histories: int = MAX_HISTORIES,
    time_limit: float | None = None,
    progress: Progress | None = None,
    announce: Progress | None = None,
) -> Bound:
    """The best ratio against every sequence of the class with at most `edges` edges.

    With `search`, a number of seconds, rows and columns are generated lazily in doubles for that long.
    The bound is then just as exact and certified, but a longer search may lower it. Otherwise
    `announce` is told how large the LP will be, before it is built.
    """
    require_model(arrivals)
    say = progress or (lambda message: None)
    space = Space(GraphClass(arrivals, graphs, max_degree, online_degree), edges, tuple(map(exact, weights)))
    if search is not None:
        if arrivals == "vertex" or space.weights != (1,) or not search > 0:
            raise InputError("--search takes a positive number of seconds, and unweighted edge arrivals")
        found = promising_sequences(space, search, seed, say)
        return replace(adversary(map(instance_of, found), arrivals, progress=progress), exhaustive=False)
    size = space.estimate()
    if size > max_histories:
        raise InputError(
            f"the class has about {size:,} histories, past the limit of {max_histories:,}. Lower --edges or "
            "--max-degree, raise --max-histories, or generate only promising ones with --search SECONDS"
        )
    (announce or say)(f"building an LP of about {size:,} histories and {3 * size:,} rows")
    value, needed = _needed_sequences(space, ordinal, time_limit, say)
    bound = adversary(needed, arrivals, ordinal=ordinal, time_limit=time_limit)
    if bound.value != value:
        raise SolverError(f"the extracted sequences give {bound.value} and not {value}, which is a bug")
    return replace(bound, exhaustive=True)
