"""Prove an algorithm's ratio on every instance of its class."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .. import lookup
from ..errors import InputError, Rejected
from ..limits import MAX_MOVES
from ..lookup import Parameters
from ..parallel import Progress
from .runs import factory_for

if TYPE_CHECKING:
    from ..tabular.result import Verification


def verify(
    algorithm: Any,
    parameters: Parameters = None,
    *,
    graphs: str | None = None,
    max_degree: int | None = None,
    online_degree: int | None = None,
    limit: int = MAX_MOVES,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Verification:
    """Find the table of local states and moves behind a primal-dual algorithm, and have it checked.

    If that fails, the result has a `failing` instance, or a `statement` that says why nothing is proved.
    `graphs`, `max_degree` and `online_degree` narrow the algorithm's class. `limit` is the most moves.
    A table's file, or a result that holds a table, goes to the checker as it is.

    >>> verify("growing-tree")
    <Verification: proved 2/3 for growing-tree in the free-disposal model, on unweighted growing trees>
    """
    from ..solvers import Control
    from ..tabular.files import read_table_file
    from ..tabular.result import Verification
    from ..tabular.verify import verify_algorithm

    control = Control(time_limit, progress)
    with control.interrupting():
        if (is_result := isinstance(algorithm, Verification)) or lookup.is_file("algorithms", algorithm):
            if parameters or any(own is not None for own in (graphs, max_degree, online_degree)):
                raise InputError("a table has no parameters, and states its own class")
            try:
                return Verification.of(
                    algorithm.certificate() if is_result else read_table_file(algorithm)[0]
                )
            except Rejected as fault:
                return Verification(False, None, f"the checker rejects the table: {fault}")
        recipe = factory_for(algorithm, parameters or {})
        return recipe.stamped(
            verify_algorithm(recipe, graphs, max_degree, online_degree, limit, control.report)
        )
