"""Output that can be relied on: files appear whole, and a user's code cannot print into a result."""

import gzip
import io
import os
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path
from typing import IO

from .check.text import FilePath
from .errors import InputError


@contextmanager
def atomic_bytes(path: FilePath) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only once it is complete."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A device or a pipe must be written to, never replaced.
            with open(path, "wb") as file:
                yield file
            return
        target = Path(path).resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{uuid.uuid4().hex}.part")
        try:
            with open(draft, "wb") as file:
                yield file
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None


@contextmanager
def atomic_text(path: FilePath) -> Iterator[IO[str]]:
    """The same for UTF-8 text, compressed if the name ends in .gz."""
    with atomic_bytes(path) as raw:
        data = gzip.GzipFile("", "wb", 6, raw, mtime=0) if str(path).lower().endswith(".gz") else raw
        with io.TextIOWrapper(data, "utf-8", "backslashreplace", newline="\n") as file:
            yield file


def write_text(path: FilePath, text: str) -> None:
    with atomic_text(path) as file:
        file.write(text)


def _flush() -> None:
    """Also C's own buffers, in which a solver's log may wait."""
    import ctypes

    for stream in filter(None, (sys.stdout, sys.__stdout__)):
        with suppress(ValueError):  # it is closed
            stream.flush()
    with suppress(OSError, TypeError, AttributeError):
        ctypes.CDLL(None).fflush(None)


@contextmanager
def printing_to(stream: IO[str], descriptor: int) -> Iterator[None]:
    """What Python prints in the block goes to the stream, and what C or a child prints to the descriptor."""
    _flush()
    saved = os.dup(1)
    os.dup2(descriptor, 1)
    try:
        with redirect_stdout(stream):
            yield
    finally:
        _flush()
        os.dup2(saved, 1)
        os.close(saved)
