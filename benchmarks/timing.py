"""Time whole processes."""

import os
import subprocess
import sys
import time
from typing import NamedTuple

BOUNDLAB = [sys.executable, "-m", "boundlab"]


class Timed(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def timed(command: list[object], repeats: int = 1, status: int = 0) -> Timed:
    """The fastest of several runs, with its peak memory and its standard output."""
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        assert process.stdout is not None
        output = process.stdout.read().decode()
        _, outcome, usage = os.wait4(process.pid, 0)
        if os.waitstatus_to_exitcode(outcome) != status:
            raise SystemExit(f"failed: {' '.join(map(str, command))}")
        runs.append(Timed(time.perf_counter() - start, usage.ru_maxrss / 1024, output))
    return min(runs)
