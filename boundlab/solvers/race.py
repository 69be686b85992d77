"""Choose HiGHS's method for an LP in doubles. A tall one gets its rows as they are needed.

On any other large one two methods race, since no rule on its shape picks the winner. The interior point
method takes a few dozen dear steps on anything. The simplex method takes an instant on some LPs, and
hours on others of the same size.
"""

import math
import os
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import Any

from .control import Control
from .generation import is_tall, optimal_basis
from .session import Model, Session, Status
from .system import LARGE

_SIMPLEX_SECONDS = 10.0
_NO_OPTIMUM = (Status.kInfeasible, Status.kUnbounded, Status.kUnboundedOrInfeasible)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def fastest(model: Model, control: Control, **options: Any) -> tuple[Session, Any]:
    """A session that has run the model, and its status."""
    simplex = Session(control, **options)
    if not simplex.load(*model):
        return simplex, Status.kLoadError
    if len(model[0]) + len(model[3]) < LARGE:
        return simplex, simplex.run(watched=True)
    if is_tall(model) and (basis := optimal_basis(model, control, **options)):
        simplex.highs.setBasis(basis)
        return simplex, simplex.run()
    interior = Session(control, solver="ipm", **options)
    interior.load(*model)
    # The simplex method seldom wins late, and on shared cores it slows its rival. So it leaves early.
    runners = {simplex: _SIMPLEX_SECONDS if _cores() > 1 else 1.0, interior: math.inf}
    with ThreadPoolExecutor(min(_cores(), 2)) as pool:
        try:
            running = {pool.submit(session.run, seconds): session for session, seconds in runners.items()}
            while running:
                for finished in wait(running, return_when=FIRST_COMPLETED).done:
                    status, session = finished.result(), running.pop(finished)
                    # The simplex method also sees no optimum when its numbers overflow.
                    if status == Status.kOptimal or (session is interior and status in _NO_OPTIMUM):
                        return session, status
        finally:
            for future, session in running.items():
                while not future.cancel() and not wait([future], 0.01).done:
                    session.stop()
    return simplex, simplex.run()
