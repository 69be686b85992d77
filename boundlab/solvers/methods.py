"""Choose HiGHS's method for an LP in doubles. A tall one gets its rows as they are needed.

On any other large one the methods race, since no rule on its shape picks the winner. The interior point
method takes a few dozen dear steps on anything, and can be three times as fast on the dual as on the primal.
The simplex method takes an instant on some LPs, and hours on others of the same size.
"""

import math
from typing import Any

from . import race
from .control import Control
from .generation import is_tall, optimal_basis
from .session import Model, Session, Status
from .system import LARGE

_SIMPLEX_SECONDS = 10.0
_SQUARISH = 3


def fastest(model: Model, control: Control, **options: Any) -> tuple[Session, Any]:
    """A session that has run the model, and its status."""
    simplex, columns, rows = Session(control, **options), len(model[0]), len(model[3]) - 1
    if not simplex.load(*model):
        return simplex, Status.kLoadError
    if columns + rows < LARGE:
        return simplex, simplex.run(watched=True)
    if is_tall(model) and (basis := optimal_basis(model, control, **options)):
        simplex.highs.setBasis(basis)
        return simplex, simplex.run()
    # The simplex method seldom wins late, so it soon leaves its core to the less promising form.
    runners = {simplex: _SIMPLEX_SECONDS if race.cores() > 1 else _SIMPLEX_SECONDS / 10}
    both = race.cores() > 1 and max(rows, columns) < _SQUARISH * min(rows, columns)
    for on_the_dual in (rows > columns, rows <= columns)[: 1 + both]:
        interior = Session(control, solver="ipm", ipx_dualize_strategy=int(on_the_dual), **options)
        interior.load(*model)
        runners[interior] = math.inf
    # The simplex method also sees no optimum when its numbers overflow.
    return race.winner(runners, doubted=[simplex]) or (simplex, simplex.run())
