"""Notice the ways in which a program can solve an LP unseen: other libraries, and other processes."""

import builtins
import importlib
import multiprocessing
import os
import subprocess
import sys
import sysconfig
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from types import BuiltinFunctionType, FrameType, FunctionType, ModuleType
from typing import Any

from ..importing import when_imported
from .libraries import LIBRARIES
from .patching import wrap

Note = Callable[[str], None]

OWN = os.path.dirname(os.path.dirname(__file__)) + os.sep
INSTALLED = tuple(sysconfig.get_path(part) + os.sep for part in ("stdlib", "purelib", "platlib"))

# Packages that solve LPs, or model them for a solver, or send work to other machines.
_UNWATCHED = frozenset({
    "amplpy", "casadi", "cdd", "clarabel", "coptpy", "cplex", "cuopt", "cvxpylayers", "cylp", "distributed",
    "docplex", "ecos", "gams", "gamspy", "gekko", "glpk", "hexaly", "ipyparallel", "julia", "juliacall",
    "knitro", "linopy", "lp_solve", "lpsolve55", "lpsolvers", "mip", "mosek", "optlang", "ortools", "osqp",
    "picos", "piqp", "ppl", "proxsuite", "pydrake", "pymprog", "pyomo", "pyoptinterface", "pyscipopt",
    "qpsolvers", "qsoptex", "ray", "rsome", "sage", "scs", "swiglpk", "xpress", "z3",
})  # fmt: skip
# These import every solver that is installed, whether or not the program uses it.
_NOT_THE_PROGRAM = _UNWATCHED | LIBRARIES.keys() | {"boundlab"}
# Each has a class `Popen` that starts a worker afresh. A forked worker is watched.
_STARTERS = (
    "multiprocessing.popen_spawn_posix",
    "multiprocessing.popen_spawn_win32",
    "multiprocessing.popen_forkserver",
    "joblib.externals.loky.backend.popen_loky_posix",
    "joblib.externals.loky.backend.popen_loky_win32",
)
# The functions of `os` in which all its ways to run a program end. No system has them all.
_COMMAND_RUNNERS = {"system", "execv", "execve", "posix_spawn", "posix_spawnp", "spawnv", "spawnve"}
_WORKERS = "Workers were started afresh or before the audit, and their solves were not audited."
_COMMAND = "The program ran another program, and any solves in that were not audited."


def _library_note(package: str) -> str:
    return (
        f"The program imported {package}, which is not watched. Its solves were not audited, "
        "unless it passed them to a watched library."
    )


def _package(module: object) -> str:
    return module.partition(".")[0] if isinstance(module, str) else ""


def _callers() -> Iterator[FrameType]:
    """The calling frames, from the nearest, without this package's and the standard library's."""
    for frame, _ in traceback.walk_stack(sys._getframe()):
        module = frame.f_globals.get("__name__")
        if _package(module) not in sys.stdlib_module_names and not str(module).startswith(__package__):
            yield frame


def is_users(namespace: dict[str, Any]) -> bool:
    """Whether these are the globals of the user's own code, and not of an installed package."""
    file = namespace.get("__file__")
    is_local = isinstance(file, str) and not file.startswith((OWN, *INSTALLED))
    return is_local or namespace.get("__name__") == "__main__"


def _home(value: object) -> str:
    """The package that a value comes from. It asks no object of unknown type, which might run code."""
    kind = type(value)
    if kind is ModuleType:
        return _package(vars(value).get("__name__"))
    is_definition = issubclass(kind, type | FunctionType | BuiltinFunctionType)
    return _package(getattr(value if is_definition else kind, "__module__", None))


def note_what_is_there(note: Note) -> None:
    """Note the workers that are running, and the libraries that the user's code imported before the audit."""
    if multiprocessing.active_children():
        note(_WORKERS)
    if not _UNWATCHED.isdisjoint(sys.modules):
        modules = [vars(module) for module in list(sys.modules.values()) if type(module) is ModuleType]
        spaces = list(filter(is_users, modules))
        for frame in _callers():
            if is_users(frame.f_globals):
                spaces += [frame.f_globals, frame.f_locals]
        spaces = [space for space in spaces if _package(space.get("__name__")) not in _NOT_THE_PROGRAM]
        for package in sorted(_UNWATCHED & {_home(value) for space in spaces for value in [*space.values()]}):
            note(_library_note(package))


def _note_import(note: Note, package: str) -> None:
    """The importer is the nearest caller outside the package itself."""
    callers = (_package(frame.f_globals.get("__name__")) for frame in _callers())
    if next((caller for caller in callers if caller != package), "") not in _NOT_THE_PROGRAM:
        note(_library_note(package))


def _importing(note: Note, original: Any) -> Any:
    # A finder would not do, since Python asks none for a package that some library has already loaded.
    def noting_import(
        name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> Any:
        module = original(name, globals, locals, fromlist, level)
        if level == 0 and _package(name) in _UNWATCHED:
            _note_import(note, _package(name))
        return module

    return noting_import


def _importing_by_name(note: Note, original: Any) -> Any:
    def noting_import(name: str, package: str | None = None) -> Any:
        module = original(name, package)
        if _package(name) in _UNWATCHED:
            _note_import(note, _package(name))
        return module

    return noting_import


def _starting_worker(note: Note, original: Any) -> Any:
    def start(*arguments: Any, **keywords: Any) -> Any:
        note(_WORKERS)
        return original(*arguments, **keywords)

    return start


def _running_command(note: Note, original: Any) -> Any:
    def run(*arguments: Any, **keywords: Any) -> Any:
        # Libraries run commands for their own ends, such as to list fonts. IPython runs a notebook's.
        caller = next((frame.f_globals for frame in _callers()), {"__name__": "__main__"})
        if is_users(caller) or _package(caller.get("__name__")) == "IPython":
            note(_COMMAND)
        return original(*arguments, **keywords)

    return run


def note_what_comes(note: Note, undo: ExitStack) -> None:
    """Until `undo` is closed, note each import of an unwatched library, and each process that is started."""

    def watch_starter(module: ModuleType) -> None:
        wrap(module.Popen, "__init__", partial(_starting_worker, note), undo)

    wrap(builtins, "__import__", partial(_importing, note), undo)
    wrap(importlib, "import_module", partial(_importing_by_name, note), undo)
    wrap(subprocess.Popen, "__init__", partial(_running_command, note), undo)
    for name in vars(os).keys() & _COMMAND_RUNNERS:
        wrap(os, name, partial(_running_command, note), undo)
    for name in _STARTERS:
        when_imported(name, watch_starter, undo)
