"""Read and write LP and MPS files, chosen by the file's name."""

import gzip
import os
import re
import warnings
from pathlib import Path
from typing import IO

from ..check.files import collector_paused
from ..check.text import FilePath, opened, read_all
from ..errors import InputError
from ..model.lp import LP
from ..output import atomic_text
from .lp_reader import read_lp
from .lp_writers import Numbers, lp_lines, mps_lines
from .mps_reader import read_mps
from .suffixes import suffix

MAX_UNPACKED = 100_000_000
MAX_RATIO = 200
_ALWAYS_UNPACKED = 5_000_000


def _refuse_swelling(file: IO[str]) -> None:
    """A small archive can hold more text than could be parsed in minutes, so measure it first."""
    packed = getattr(file, "buffer", None)
    if isinstance(packed, gzip.GzipFile) and (size := os.fstat(packed.fileno()).st_size):
        limit = min(MAX_UNPACKED, max(_ALWAYS_UNPACKED, MAX_RATIO * size))
        if packed.seek(limit + 1) > limit:
            raise InputError(
                f"it unpacks to more than {limit:,} bytes, the limit for a gzip file of its size; "
                "unpack it first if it really is an LP"
            )
        packed.seek(0)


def read(path: FilePath, *, relax: bool = False) -> LP:
    """The LP in a .lp or .mps file, gzipped or not. `relax` drops integrality, which is otherwise refused."""
    with opened(path) as file, collector_paused():
        _refuse_swelling(file)
        text = read_all(file).replace("\u00a0", " ")
        if not text.strip():
            raise InputError("the file is empty")
        is_mps = suffix(path) == ".mps" or suffix(path) != ".lp" and re.search(r"(?im)^ROWS\s*$", text)
        lp, doubts = (read_mps if is_mps else read_lp)(text, relax)
    doubts.warn(path)
    lp.name = Path(path).name.partition(".")[0]
    return lp


def _negated(lp: LP) -> LP:
    twin = lp.copy()
    twin.sense, twin.constant = "min", -lp.constant
    twin.objective = {name: -a for name, a in lp.objective.items()}
    return twin


def write(lp: LP, path: FilePath, *, decimals: bool = False, minimize: bool = False) -> None:
    """Write exact numbers or, with `decimals`, ones that floating solvers read; rounding gives a warning.

    `minimize` negates a maximisation, and writes MPS with neither OBJSENSE nor RANGES.
    """
    if suffix(path) not in (".lp", ".mps"):
        raise InputError(f"{path}: the name must end in .lp, .mps or .tex")
    numbers, is_mps, negate = Numbers(decimals), suffix(path) == ".mps", minimize and lp.sense == "max"
    lp = _negated(lp) if negate else lp
    lines = mps_lines(lp, numbers, split_ranges=minimize) if is_mps else lp_lines(lp, numbers)
    with atomic_text(path) as file:
        if negate:
            file.write(
                ("*" if is_mps else "\\") + " The objective is negated: the maximum is minus this minimum.\n"
            )
        file.writelines(line + "\n" for line in lines)
    if numbers.rounded:
        warnings.warn(f"{path}: {numbers.rounded:,} numbers were rounded to doubles", stacklevel=2)
    if negate:
        warnings.warn(f"{path}: the objective is negated, so the maximum is minus its optimum", stacklevel=2)
    elif is_mps and lp.sense == "max":
        warnings.warn(
            f"{path}: a maximisation in MPS needs OBJSENSE, which CBC ignores and glpsol and PuLP refuse; "
            "for them, use --minimize, which negates the objective, or write an .lp file",
            stacklevel=2,
        )
