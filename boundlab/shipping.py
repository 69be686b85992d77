"""Send a user's code to other processes whole, with its caches and the modules beside its script."""

import ast
import functools
import io
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any

from .errors import InputError

Sources = dict[str, tuple[str, str]]  # each module's path and text, by its name

#: The modules that the scripts of this process import from their own folders.
SIBLINGS: Sources = {}


def siblings_of(source: str, folder: Path, seen: set[str] | None = None) -> Sources:
    """Also those that are imported within a function, which a worker may be the first to call."""
    seen, nodes = {"boundlab"} if seen is None else seen, list(ast.walk(ast.parse(source)))
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom) and not node.level]
    found: Sources = {}
    for top in {name.partition(".")[0] for name in names} - seen:
        seen.add(top)
        for path in (folder / f"{top}.py", *sorted((folder / top).rglob("*.py"))):
            # A file that cannot be read fails where it is imported, with a better message.
            with suppress(OSError, SyntaxError, ValueError):
                text, parts = decode_source(path.read_bytes()), path.relative_to(folder).with_suffix("").parts
                for depth in range(1, len(parts)):
                    found.setdefault(
                        ".".join(parts[:depth]), (str(folder.joinpath(*parts[:depth], "__init__.py")), "")
                    )
                found[".".join(parts).removesuffix(".__init__")] = str(path), text
                found |= siblings_of(text, folder, seen)
    return found


class _Finder(MetaPathFinder, Loader):
    """Imports shipped modules on a worker that cannot find them itself."""

    def __init__(self) -> None:
        self.sources: Sources = {}

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name not in self.sources:
            return None
        return ModuleSpec(name, self, is_package=self.sources[name][0].endswith("__init__.py"))

    def exec_module(self, module: ModuleType) -> None:
        module.__file__, text = self.sources[module.__name__]
        exec(compile(text, module.__file__, "exec", dont_inherit=True), vars(module))

    def offer(self, sources: Sources) -> None:
        if self not in sys.meta_path:
            sys.meta_path.append(self)
        # A worker outlives a command, and the user may have edited a module since.
        if any(self.sources.get(name, source) != source for name, source in sources.items()):
            for name in self.sources.keys() & sys.modules.keys():
                if getattr(sys.modules[name], "__file__", None) == self.sources[name][0]:
                    del sys.modules[name]
        self.sources |= sources


_FINDER = _Finder()


def _cached(function: Callable[..., Any], settings: dict[str, Any]) -> Any:
    return functools.lru_cache(**settings)(function)


def packed(value: Any) -> bytes:
    from cloudpickle import Pickler

    class WithCaches(Pickler):
        def reducer_override(self, part: Any) -> Any:
            # A cached function is otherwise sent by name, and no worker knows a script's names.
            is_cached = isinstance(part, functools._lru_cache_wrapper)
            if is_cached and (part.__module__ == "__main__" or part.__module__ not in sys.modules):
                return _cached, (part.__wrapped__, part.cache_parameters())
            return super().reducer_override(part)

    try:
        WithCaches(file := io.BytesIO()).dump(value)
    except (pickle.PicklingError, TypeError, AttributeError) as error:
        raise InputError(f"the code cannot be sent to other processes ({error}); use --jobs 1") from None
    return file.getvalue()


def run_packed(siblings: Sources, function: bytes, task: bytes) -> Any:
    _FINDER.offer(siblings)
    return pickle.loads(function)(pickle.loads(task))
