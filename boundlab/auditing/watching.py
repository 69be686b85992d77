"""Notice each solve that a program asks of a library, and tell the audits that are open."""

import os
import sys
import threading
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from types import FrameType
from typing import Any, NamedTuple

from ..importing import when_imported
from ..model.lp import LP
from ..process_state import SharedChange
from .libraries import LIBRARIES
from .libraries.common import Answer, Caveat, Entry
from .patching import wrap
from .unseen import INSTALLED, OWN, note_what_comes, note_what_is_there


class Call(NamedTuple):
    """One solve. Where no LP could be taken, `refusal` is the error that says why."""

    library: str
    where: str
    lp: LP | None
    answer: Answer
    refusal: Exception | None


class Listener(NamedTuple):
    """An open audit. It is told of each solve, and given a note on each thing that cannot be seen."""

    solved: Callable[[Call], None]
    note: Callable[[str], None]


_listeners: list[Listener] = []
_OURS = "boundlab itself"
_thread = threading.local()


def _callers(frame: FrameType | None) -> Iterator[tuple[str, str, int]]:
    """The package, file and line of each caller, from the nearest, without the libraries and this package."""
    for caller, line in traceback.walk_stack(frame):
        module = str(caller.f_globals.get("__name__"))
        package = module.partition(".")[0]
        if package not in LIBRARIES and not module.startswith(__package__):
            yield package, caller.f_code.co_filename, line


def _place(frame: FrameType, start: str) -> str | None:
    """The line of the user's code that asked for this solve, or None if boundlab asked for it."""
    if next(_callers(frame), ("", "", 0))[1].startswith(OWN):
        return None
    # A library may solve in a thread of its own, while the script waits in the main one.
    for top in (frame, sys._current_frames().get(threading.main_thread().ident or 0)):
        for package, file, line in _callers(top):
            if package == "__main__" or not file.startswith((OWN, *INSTALLED)):
                return f"{file.removeprefix(start)}:{line}"
    return "an installed package"


def _observe(library: str, where: str, take: Callable[[], Any], solve: Callable[[], Any]) -> Any:
    """Solve as the program asked. Nothing that goes wrong in taking the LP reaches the program."""
    lp, read_answer, refusal, answer = None, None, None, Answer("no answer")
    try:
        lp, read_answer = take()
    except Exception as error:
        refusal = error
    try:
        result = solve()
    except Exception:
        # A solver may give up on a good LP. If it could not be read either, the library's error says why.
        if lp is not None:
            _tell(Call(library, where, lp, answer, None))
        raise
    try:
        answer = read_answer(result) if read_answer else answer
    except Exception as error:
        refusal = RuntimeError(f"the solver's answer could not be read: {error}")
    _tell(Call(library, where, lp, answer, refusal))
    return result


def _tell(call: Call) -> None:
    for listener in list(_listeners):
        listener.solved(call)


def _note(text: str) -> None:
    if not getattr(_thread, "solving", None):  # what a watched solve starts or imports is part of it
        for listener in list(_listeners):
            listener.note(text)


def _watched(library: str, entry: Entry, start: str, original: Any) -> Any:
    def watched(*arguments: Any, **keywords: Any) -> Any:
        solve = partial(original, *arguments, **keywords)
        outer = getattr(_thread, "solving", None)
        if not _listeners or outer == _OURS:
            return solve()
        where = _place(sys._getframe(), start)
        # When CVXPY calls highspy, both come from one line and count once. A callback has a line of its own.
        if outer and where in (None, outer):
            return solve()
        _thread.solving = where or _OURS
        try:
            take = partial(entry.take, *arguments, **keywords)
            return solve() if where is None else _observe(library, where, take, solve)
        finally:
            _thread.solving = outer

    return watched


def _noted(caveat: Caveat, start: str, original: Any) -> Any:
    def noted(*arguments: Any, **keywords: Any) -> Any:
        if _place(sys._getframe(), start):
            _note(caveat.note)
        return original(*arguments, **keywords)

    return noted


def _patch(
    library: str, entries: Callable[[Any], Iterable[Entry | Caveat]], start: str, undo: ExitStack, module: Any
) -> None:
    try:
        for entry in entries(module):
            if isinstance(entry, Caveat):
                wrap(entry.owner, entry.name, partial(_noted, entry, start), undo)
            else:
                wrap(entry.owner, entry.name, partial(_watched, library, entry, start), undo)
    except (AttributeError, KeyError, RuntimeError, TypeError) as error:
        refusal = RuntimeError(f"this version of {library} cannot be watched: {error}")
        _tell(Call(library, f"import {module.__name__}", None, Answer("no answer"), refusal))


@contextmanager
def _patched() -> Iterator[None]:
    with ExitStack() as undo:
        note_what_comes(_note, undo)
        for name, library in LIBRARIES.items():
            for module, entries in library.MODULES.items():
                when_imported(module, partial(_patch, name, entries, os.getcwd() + os.sep, undo), undo)
        yield


_PATCHED = SharedChange(_patched)


@contextmanager
def watching(listener: Listener) -> Iterator[None]:
    """Hand every solve inside the block to the listener, just after it ends."""
    _listeners.append(listener)
    try:
        with _PATCHED:
            note_what_is_there(listener.note)
            yield
    finally:
        _listeners.remove(listener)
