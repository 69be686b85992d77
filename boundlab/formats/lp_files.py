"""Read and write LP and MPS files, chosen by the file's name."""

import re
import warnings
from pathlib import Path

from ..check.files import collector_paused
from ..check.text import FilePath, opened, read_all
from ..errors import InputError
from ..model.lp import LP
from ..output import atomic_text
from .lp_reader import read_lp
from .lp_writers import Numbers, lp_lines, mps_lines
from .mps_reader import read_mps


def suffix(path: FilePath) -> str:
    """The name's ending in lower case, after any .gz."""
    return Path(str(path).lower().removesuffix(".gz")).suffix


def read(path: FilePath, *, relax: bool = False) -> LP:
    """The LP in a .lp or .mps file, gzipped or not. `relax` drops integrality, which is otherwise refused."""
    with opened(path) as file, collector_paused():
        text = read_all(file).replace("\u00a0", " ")
        if not text.strip():
            raise InputError("the file is empty")
        is_mps = suffix(path) == ".mps" or suffix(path) != ".lp" and re.search(r"(?im)^ROWS\s*$", text)
        lp = (read_mps if is_mps else read_lp)(text, relax)
    lp.name = Path(path).name.partition(".")[0]
    return lp


def write(lp: LP, path: FilePath, *, decimals: bool = False) -> None:
    """Write exact numbers or, with `decimals`, ones that floating solvers read; rounding gives a warning."""
    if suffix(path) not in (".lp", ".mps"):
        raise InputError(f"{path}: the name must end in .lp, .mps or .tex")
    numbers = Numbers(decimals)
    with atomic_text(path) as file:
        file.writelines(
            line + "\n" for line in (lp_lines if suffix(path) == ".lp" else mps_lines)(lp, numbers)
        )
    if numbers.rounded:
        warnings.warn(f"{path}: {numbers.rounded:,} numbers were rounded to doubles", stacklevel=2)
