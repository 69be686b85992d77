"""The bound from given sequences."""

from typing import Any

from ..errors import InputError
from ..parallel import Progress
from ..solvers.control import Control
from .bound import Bound, certified_bound
from .shrink import shrunk
from .sources import sources_of


def adversary(
    sequences: Any,
    arrivals: str | None = None,
    *,
    ordinal: bool = False,
    shrink: bool = False,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Bound:
    """The best ratio of a fractional algorithm against these sequences, their prefixes and all renamings.

    A `Bound`, or a file with a certificate or an edge list, stands for its sequences. `arrivals` is by
    default that of the certificates, or else "edge". An `ordinal` algorithm sees only the order of the
    weights. `shrink` keeps fewer and shorter sequences, with a bound that is no larger. If `time_limit`
    seconds pass first, TimeLimit is raised, or the bound is returned as it was before shrinking.

    >>> adversary([[("b", "c"), ("a", "b"), ("c", "d")]]).value
    Fraction(2, 3)
    """
    control, sources = Control(time_limit, progress), sources_of(sequences)
    if arrivals is None:
        models = {source.arrivals: source.name for source in sources if source.arrivals}
        if len(models) > 1:
            listed = ", ".join(f"{name} is for {model}" for model, name in models.items())
            raise InputError(f"the certificates' arrivals differ ({listed}); choose with --arrivals")
        arrivals = next(iter(models), "edge")
    instances = [instance for source in sources for instance in source.instances]
    ordinal = ordinal or any(source.ordinal for source in sources)
    with control.interrupting():
        bound = certified_bound(instances, arrivals, ordinal, control)
    return shrunk(bound, control) if shrink else bound
