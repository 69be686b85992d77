"""Output that can be relied on: files appear whole, and a user's code cannot print into a result."""

import gzip
import io
import os
import sys
import tempfile
import threading
import uuid
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, redirect_stdout, suppress
from itertools import chain, count
from pathlib import Path
from typing import IO

from .check.text import FilePath
from .errors import InputError


def require_outputs(
    *files: FilePath | None, folder: FilePath | None = None, inputs: Iterable[FilePath | None] = ()
) -> None:
    """Before any work, refuse an output that cannot be written, or that would replace an input or an output.

    `files` will be written, and `folder` will get new files. One that is None was not asked for.
    `lookup.files_of` gives the `inputs` behind a name such as `script.py:name`.
    """
    kept = [(path, f"the input {path}") for path in inputs if path]
    if folder:
        _require_writable(folder, is_folder=True)
    earlier = [folder] if folder else []
    for path in filter(None, files):
        if _is_stream(path):
            continue
        _require_writable(path, is_folder=False)
        for other, title in kept:
            if same_file(path, other):
                raise InputError(f"{path}: cannot be written: it would overwrite {title}")
        if _takes_what_is_printed(path):
            raise InputError(f"{path}: cannot be written: standard output already goes to it")
        for other in earlier:
            if _lies_in(other, path) or (other is not folder and _lies_in(path, other)):
                raise InputError(
                    f"{path} and {other} cannot both be written: one name is a file and a folder"
                )
        kept.append((path, f"{path}, which is named for two outputs"))
        earlier.append(path)


def same_file(first: FilePath, second: FilePath) -> bool:
    """Whether two names lead to one file, through any links. It need not exist yet."""
    with suppress(OSError, ValueError):
        first, second = os.path.realpath(first), os.path.realpath(second)
        return os.path.normcase(first) == os.path.normcase(second) or os.path.samefile(first, second)
    return False


def _takes_what_is_printed(path: FilePath) -> bool:
    """As after `> path`. A name such as /dev/stdout asks for just that."""
    with suppress(OSError):
        is_device = os.path.abspath(path).startswith(("/dev/", "/proc/"))
        return not is_device and os.path.samestat(os.stat(path), os.fstat(1))
    return False


def _lies_in(path: FilePath, folder: FilePath) -> bool:
    return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))


def _is_stream(path: FilePath) -> bool:
    """A device or a pipe, which is written to and never replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _require_writable(path: FilePath, is_folder: bool) -> None:
    """Try it out in a scratch folder, since permissions do not show all that a file system refuses."""
    try:
        target = Path(os.path.realpath(path))
        with suppress(FileNotFoundError, NotADirectoryError):
            target.stat()  # it fails on links that form a loop
        if is_folder and target.exists() and not target.is_dir():
            raise OSError("it is a file, and a folder is needed")
        if not is_folder and (target.is_dir() or os.path.basename(path) in ("", ".", "..")):
            raise OSError("it is a folder, and a file is needed")
        file = target / "file" if is_folder else target
        home = next(parent for parent in file.parents if parent.exists())
        if not home.is_dir():
            raise OSError(f"{home} is not a folder")
        with tempfile.TemporaryDirectory(prefix=".", dir=home) as scratch:
            Path(scratch, file.relative_to(home)).mkdir(parents=True)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be written: {getattr(error, 'strerror', None) or error}") from None


@contextmanager
def atomic_bytes(path: FilePath) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only once it is complete."""
    try:
        if _is_stream(path):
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
        with suppress(ValueError, OSError):  # it is closed or full
            stream.flush()
    with suppress(OSError, TypeError, AttributeError):
        ctypes.CDLL(None).fflush(None)


def reopened(stream: IO[str], descriptor: int) -> IO[str]:
    """A standard stream, or a new one if a user's code has closed it, as wrapping its buffer anew does."""
    with suppress(ValueError):  # its buffer is detached
        if not getattr(stream, "closed", False):
            return stream
    return open(descriptor, "w", buffering=1, errors="backslashreplace", closefd=False)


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
        if sys.stdout is sys.stderr:
            sys.stdout = sys.stderr = reopened(sys.stderr, 2)
        else:
            sys.stderr = reopened(sys.stderr, 2)


_IN_COMMAND = threading.Event()


@contextmanager
def in_command() -> Iterator[None]:
    """A command prints its result alone on standard output, whatever threads there are."""
    _IN_COMMAND.set()
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        _IN_COMMAND.clear()


def printing_aside() -> AbstractContextManager[None]:
    """What the block prints goes to standard error, unless that would take another thread's output along."""
    main = threading.main_thread()
    alone = all(thread is main or thread.name.startswith("boundlab") for thread in threading.enumerate())
    if threading.current_thread() is main and (alone or _IN_COMMAND.is_set()) and sys.__stdout__:
        return printing_to(sys.stderr, 2)
    return nullcontext()


def unused_name(path: FilePath) -> Path:
    """Where a result that was cut short goes, if it must not replace what the path holds."""
    path = Path(path)
    prefixes = chain(["interrupted"], (f"interrupted-{number}" for number in count(2)))
    names = (path.with_name(f"{prefix}-{path.name}") for prefix in prefixes)
    return next(name for name in names if not os.path.lexists(name))
