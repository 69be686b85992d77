"""Find what a user names: something of a paper's, a file, or `script.py:name`."""

import inspect
import os
import re
import sys
import threading
from collections.abc import Callable
from contextlib import chdir, suppress
from fractions import Fraction
from functools import partial, wraps
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any

from . import papers
from .check.text import opened, read_all
from .errors import InputError, SolverError, describe, quote, unknown
from .output import printing_aside
from .process_state import FOLDER_RESTORED, working_folder
from .shipping import SIBLINGS, siblings_of

Parameters = dict[str, Any] | None

_SCRIPT = re.compile(r"(.+\.py)(?::(.*))?", re.IGNORECASE)
# A script gets the process's arguments, modules and working folder to itself.
_SCRIPT_RUNS = threading.RLock()


def call(what: str, function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    """Call a user's code. What it prints goes to standard error, and what it raises names its line."""
    try:
        with printing_aside(), FOLDER_RESTORED:
            return function(*arguments, **keywords)
    except (SolverError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        advice = ""
        if _has_pulp_4() and re.search(r"Lp[A-Z]|PULP_|pulp", describe(error)):
            advice = '. This may be written for PuLP 3, which PuLP 4 no longer runs: pip install "pulp<4"'
        raise InputError(f"{what}: {describe(error)}{advice}") from error


def _has_pulp_4() -> bool:
    return not str(getattr(sys.modules.get("pulp"), "__version__", "3")).startswith(("2", "3"))


def script(path: str) -> ModuleType:
    """Run a user's script as an import would, so that its `__main__` block stays out."""
    with _SCRIPT_RUNS:
        with opened(path) as file:
            source = read_all(file)
        module = ModuleType(f"boundlab_script_{Path(path).stem}")
        module.__file__ = path
        if (folder := str(Path(path).resolve().parent)) not in sys.path:
            sys.path.append(folder)
        # Dataclasses look their module up while they are made. It leaves again, so workers get it by value.
        sys.modules[module.__name__] = module
        arguments, sys.argv = sys.argv, [path]
        try:
            call(path, _execute, source, path, module)
        finally:
            sys.argv = arguments
            del sys.modules[module.__name__]
        SIBLINGS.update(siblings_of(source, Path(folder)))
    return module


def _execute(source: str, path: str, module: ModuleType) -> None:
    before = working_folder()
    exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    if working_folder() != before:
        vars(module)["__folder__"] = working_folder()


def _within(folder: str, function: Callable[..., Any]) -> Callable[..., Any]:
    """A function of a script that changed folder, and so expects to find its files from there."""

    @wraps(function)
    def moved(*arguments: Any, **keywords: Any) -> Any:
        with chdir(folder):
            return function(*arguments, **keywords)

    return moved


def catalogue(part: str) -> dict[str, Callable[[], Any]]:
    """A loader for each built-in name among the programs, algorithms or instances."""
    found: dict[str, Callable[[], Any]] = {
        name: partial(papers.find, part, name) for name in papers.offered(part)
    }
    return {"algorithms": {"greedy": _greedy}, "instances": {"random": _random}}.get(part, {}) | found


def _greedy() -> Any:
    from .online.algorithm import Greedy

    return Greedy


def _random() -> Any:
    from .online.random_graphs import random_instance

    return random_instance


def title(name: Any) -> str:
    """What a message calls it."""
    return os.fspath(name) if isinstance(name, str | os.PathLike) else getattr(name, "__name__", "the model")


def is_file(part: str, name: Any) -> bool:
    """Whether the name means a data file. A built-in name wins over a file of that name."""
    if isinstance(name, os.PathLike):
        name = os.fspath(name)
    if not isinstance(name, str) or name in catalogue(part) or _SCRIPT.fullmatch(name):
        return False
    if notebook := re.fullmatch(r"(.+\.ipynb)(:.*)?", name, re.IGNORECASE):
        raise InputError(
            f"{notebook[1]} is a notebook, which has no names to take; `boundlab audit {notebook[1]}` runs "
            "it, and certifies each LP that it solves"
        )
    return os.path.exists(name) or bool(re.search(r"[./\\]", name))


def files_of(*names: Any) -> list[str]:
    """The files that these names stand for, with the modules that a script imports from its folder."""
    built_in = {name for part in ("programs", "algorithms", "instances") for name in catalogue(part)}
    files = []
    for name in (os.fspath(name) for name in names if isinstance(name, str | os.PathLike)):
        if match := _SCRIPT.fullmatch(name):
            files += [match[1], *_imported_files(Path(match[1]))]
        elif name not in built_in:
            files.append(name)
    return files


def _imported_files(script: Path) -> list[str]:
    # A script that cannot be read fails when it is run, with a better message. A pipe can be read only once.
    with suppress(OSError, SyntaxError, ValueError):
        if script.is_file():
            modules = siblings_of(decode_source(script.read_bytes()), script.resolve().parent)
            return [path for path, _ in modules.values()]
    return []


def named(part: str, name: Any) -> Any:
    """The object behind a built-in name or `script.py:name`. Anything but text is returned as it is."""
    if not isinstance(name, str | os.PathLike):
        return name
    if match := _SCRIPT.fullmatch(name := os.fspath(name)):
        if not match[2]:
            raise InputError(f"say what to take from the script, as in {match[1]}:name")
        contents = vars(script(match[1]))
        if match[2] not in contents:
            own = (key for key, value in contents.items() if key[0] != "_" and not inspect.ismodule(value))
            missing = unknown(f"name in {match[1]}", match[2], own)
            advice = (
                ". Names within functions or under `if __name__ == '__main__'` are out of reach; "
                f"`boundlab audit {match[1]}` runs the whole script, and certifies each LP that it solves"
            )
            raise InputError(f"{missing}{advice if part == 'programs' else ''}")
        found, folder = contents[match[2]], contents.get("__folder__")
        return _within(folder, found) if folder and inspect.isfunction(found) else found
    if name not in (loaders := catalogue(part)):
        raise unknown({"programs": "model"}.get(part, part[:-1]), name, loaders)
    return loaders[name]()


def accepted(function: Callable[..., Any], parameters: dict[str, Any]) -> dict[str, Any]:
    """Those of the parameters that the function takes."""
    signature = inspect.signature(function).parameters
    if any(parameter.kind == parameter.VAR_KEYWORD for parameter in signature.values()):
        return parameters
    return {name: value for name, value in parameters.items() if name in signature}


def build(what: str, function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    """Call a function of parameters, with a clear error for one that is unknown or missing."""
    signature = inspect.signature(function).parameters
    for name in parameters.keys() - accepted(function, parameters).keys():
        raise unknown(f"parameter of {what}", name, signature)
    for name, parameter in signature.items():
        variadic = parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
        if parameter.default is parameter.empty and not variadic and name not in parameters:
            raise InputError(f"{what} needs a value for its parameter {quote(name)}")
    try:
        return call(what, function, **parameters)
    except InputError as error:
        fractions = {name: float(x) for name, x in parameters.items() if isinstance(x, Fraction)}
        if not (fractions and _has_pulp_4() and isinstance(error.__cause__, TypeError)):
            raise
    # PuLP 4 holds only floats, and refuses a Fraction.
    return call(what, function, **parameters | fractions)
