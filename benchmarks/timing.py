"""Time whole processes."""

import compileall
import os
import subprocess
import sys
import time
from typing import NamedTuple

import boundlab

BOUNDLAB = [sys.executable, "-m", "boundlab"]

# An installed package has its bytecode; an editable one might compile it again in every process.
compileall.compile_dir(boundlab.__path__[0], quiet=1)


class Timed(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def timed(command: list[object], status: int = 0) -> Timed:
    """The wall time, the peak memory and the standard output of a command that must exit with this status."""
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    assert process.stdout is not None
    output = process.stdout.read().decode()
    _, outcome, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(outcome) != status:
        raise SystemExit(f"failed: {' '.join(map(str, command))}")
    return Timed(time.perf_counter() - start, usage.ru_maxrss / 1024, output)
