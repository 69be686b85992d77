"""A search of a class that is too large to list: from its start to a certified bound."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..errors import InputError
from ..instance import Instance
from ..online.classes import Guard
from ..online.sequences import Space
from ..parallel import Progress, Workers
from ..solvers.control import Control
from ..stops import WorkerLost, with_found
from .bound import Bound, certified_bound, without_prefixes
from .searching.campaign import Campaign
from .searching.histories import ONE_EDGE, Pairs, numbered
from .shrink import shrunk
from .sources import sources_of


def _starting_sequences(start: Any, space: Space) -> Iterator[Pairs]:
    for source in sources_of(start):
        if source.arrivals == "vertex":
            raise InputError(f"{source.name}: its vertices arrive, but a search is for edge arrivals")
        for instance in source.instances:
            if not 1 <= len(instance) <= space.edges:
                raise InputError(
                    f"{instance.name}: it has {len(instance):,} edges, but a start must have from 1 to "
                    f"{space.edges:,}, the limit of --edges"
                )
            guard = Guard(space.kind)
            try:
                yield numbered(guard.admit(step, instance)[0] for step in instance.steps("edge"))
            except InputError as error:
                raise InputError(f"{error}; a start must lie in the class that is searched") from None


def _certified(sequences: list[Pairs], space: Space, say: Progress) -> Bound:
    instances = without_prefixes([Instance(edges) for edges in sorted(set(sequences))])
    bound = certified_bound(instances, space.kind.arrivals, False, Control(progress=say))
    return replace(bound, exhaustive=False, space=space)


def searched_bound(
    space: Space,
    seconds: float,
    start: Any,
    control: Control,
    *,
    shrink: bool,
    seed: int,
    jobs: int | None,
    scheduler: str | None,
    say: Progress,
) -> Bound:
    """The first interrupt ends the search, whose best result is still certified. A second one is raised."""
    given = list(_starting_sequences(start, space)) or ONE_EDGE
    campaign, bounds = Campaign(space, given, seed, say), list[Bound]()

    def best() -> Bound:
        # Only exact values decide between the start and what the doubles preferred to it.
        for sequences in (given, campaign.best.sequences)[len(bounds) :]:
            repeated = bounds and sequences is given
            bounds.append(bounds[0] if repeated else _certified(sequences, space, say))
        return min(bounds, key=lambda bound: bound.value)

    try:
        with Workers(jobs, scheduler) as workers:
            campaign.run(min(seconds, control.left()), workers)
        return shrunk(best(), control) if shrink else best()
    except KeyboardInterrupt:
        say("certifying the best result so far; interrupt again to give it up")
        return replace(best(), interrupted=True)
    except WorkerLost as stop:
        raise with_found(stop, replace(best(), interrupted=True)) from stop.__cause__
