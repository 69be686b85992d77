"""Read a Jupyter notebook's cells, and run them without IPython if they are plain Python."""

import __future__

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from types import CodeType, ModuleType
from typing import NamedTuple

from ..errors import InputError, quote

# IPython's syntax that changes only what is shown. `%time` leaves its statement, and the others nothing.
_TIMED = re.compile(r"(\s*(?:[\w.,\s]+=\s*)?)%time\s+(?=[\w(])(.*)")
_COSMETIC = re.compile(r"(\s*)(%%time|%matplotlib(\s+\w+)?|%config\s+InlineBackend\..*)\s*")


class Cell(NamedTuple):
    """A code cell. Its label stands for a file's name, and numbers the cells of every kind from 1."""

    label: str
    source: str


def code_cells(text: str, path: str) -> list[Cell]:
    """The cells that have any code."""
    try:
        notebook = json.loads(text)
        language = notebook.get("metadata", {}).get("kernelspec", {}).get("language", "python").lower()
        sources = [(cell["cell_type"], "".join(cell["source"])) for cell in notebook["cells"]]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{path}: this is not a Jupyter notebook of format 4") from None
    if not language.startswith("python"):
        raise InputError(f"{path}: the notebook is in {quote(language)}, and only Python can be audited")
    for number, (kind, _) in enumerate(sources, 1):
        if kind not in ("code", "markdown", "raw"):
            raise InputError(f"{path}[{number}]: a cell of the unknown type {quote(str(kind))} cannot be run")
    return [
        Cell(f"{path}[{number}]", source)
        for number, (kind, source) in enumerate(sources, 1)
        if kind == "code" and source.strip()
    ]


@contextmanager
def no_early_exit(label: str, is_last: bool) -> Iterator[None]:
    """An exit that leaves cells unrun is a failure, whatever its status."""
    try:
        yield
    except SystemExit as stop:
        if is_last or stop.code not in (None, 0):
            raise
        raise InputError(f"it exited in {label}, so the later cells were not run") from None


def _plain_line(line: str) -> str | None:
    if match := _TIMED.fullmatch(line):
        return match[1] + match[2]
    if match := _COSMETIC.fullmatch(line):
        return f"{match[1]}pass"
    return None


def _compiled_cell(cell: Cell, flags: int) -> CodeType:
    lines = cell.source.split("\n")
    # Only a line that Python refuses is a magic, so a % in a string or a continued line is left alone.
    while True:
        try:
            return compile("\n".join(lines), cell.label, "exec", flags, dont_inherit=True)
        except SyntaxError as error:
            number = min(error.lineno or 1, len(lines))
            if (plain := _plain_line(lines[number - 1])) is None:
                raise InputError(
                    f"{cell.label}, line {number}: {quote(lines[number - 1].strip())} is not plain Python "
                    f"({error.msg}); for IPython's own syntax, run `pip install ipython`"
                ) from None
            lines[number - 1] = plain
        except ValueError as error:  # a null byte
            raise InputError(f"{cell.label}: {error}") from None


def compiled(cells: Sequence[Cell]) -> list[CodeType]:
    """All cells as plain Python, so that a notebook that needs IPython is refused before any of it runs."""
    codes, flags = [], 0
    for cell in cells:
        codes.append(_compiled_cell(cell, flags))
        flags |= codes[-1].co_flags & __future__.annotations.compiler_flag  # it holds in the later cells
    return codes


def run_plain(codes: Sequence[CodeType], module: ModuleType) -> None:
    vars(module)["display"] = print
    for code in codes:
        with no_early_exit(code.co_filename, code is codes[-1]):
            exec(code, vars(module))
