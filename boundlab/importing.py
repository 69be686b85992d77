"""Act on a library as soon as a program imports it, without importing it ourselves."""

import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any


class _Loader:
    """Stands in for a module's loader until the module runs."""

    def __init__(self, loader: Any, then: Callable[[ModuleType], None]) -> None:
        self._loader, self._then = loader, then

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: Any) -> None:
        if module.__spec__.loader is self:  # another stand-in may be wrapped around this one
            module.__loader__ = module.__spec__.loader = self._loader
        self._loader.exec_module(module)
        self._then(module)


class _Finder:
    """Lets the other finders find one module, and gives it a `_Loader`."""

    def __init__(self, name: str, then: Callable[[ModuleType], None]) -> None:
        self._name, self._then, self._thread = name, then, threading.local()

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        # Another finder, such as Pyomo's, may in turn ask all the others, and so this one.
        if name != self._name or getattr(self._thread, "asking", False):
            return None
        self._thread.asking = True
        try:
            finders = [finder for finder in sys.meta_path if hasattr(finder, "find_spec")]
            spec = next(filter(None, (finder.find_spec(name, path, target) for finder in finders)), None)
        finally:
            self._thread.asking = False
        if spec and spec.loader:
            spec.loader = _Loader(spec.loader, self._then)  # type: ignore[assignment]
        return spec


def when_imported(name: str, then: Callable[[ModuleType], None], undo: ExitStack | None = None) -> None:
    """Call `then` with the module, now or as soon as something else imports it."""
    if module := sys.modules.get(name):
        then(module)
    else:
        finder = _Finder(name, then)
        sys.meta_path.insert(0, finder)
        if undo is not None:
            undo.callback(sys.meta_path.remove, finder)
