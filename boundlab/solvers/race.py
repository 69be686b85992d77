"""Run several of HiGHS's sessions on one problem, two at a time, and keep the first that has an answer."""

import os
from collections.abc import Collection
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import Any

from .session import Session, Status

_LOOK_EVERY = 0.2  # seconds; on Windows, Ctrl-C cannot end a wait that has no timeout
_NO_OPTIMUM = (Status.kInfeasible, Status.kUnbounded, Status.kUnboundedOrInfeasible)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def winner(runners: dict[Session, float], doubted: Collection[Session] = ()) -> tuple[Session, Any] | None:
    """Each runs for at most its seconds. A doubted one wins only with an optimum."""
    running: dict[Any, Session] = {}
    with ThreadPoolExecutor(min(cores(), 2)) as pool:
        try:
            running |= {pool.submit(session.run, seconds): session for session, seconds in runners.items()}
            while running:
                for finished in wait(running, _LOOK_EVERY, FIRST_COMPLETED).done:
                    status, session = finished.result(), running.pop(finished)
                    if status == Status.kOptimal or (status in _NO_OPTIMUM and session not in doubted):
                        return session, status
        finally:
            for future in [future for future in running if not future.cancel()]:
                while not wait([future], 0.01).done:
                    running[future].stop()
    return None
