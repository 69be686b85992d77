"""Exact, certified LP bounds and primal-dual run checking for online matching.

The public names are listed in __init__.pyi. They load on first use, so that the checker starts with nothing
installed.
"""

import sys
from importlib import import_module

from .importing import when_imported as _when_imported

__version__ = "0.1.0"

# The loader can also read from a zipped package.
_STUB = __spec__.loader.get_data(f"{__path__[0]}/__init__.pyi").decode()
_MODULE_OF = {words[3]: words[1] for words in map(str.split, _STUB.splitlines()) if words[:1] == ["from"]}
__all__ = sorted(_MODULE_OF)


def _guard_sympy(sympy: object) -> None:
    """A program may build expressions before it first asks for a Family."""
    # The guard imports these two. If one of them is what imports SymPy, the guard comes with the Family.
    if sys.modules.keys().isdisjoint([f"{__name__}.model.symbols", f"{__name__}.model.simplifications"]):
        import_module(".model.sympy_guard", __name__)


_when_imported("sympy", _guard_sympy)


def __getattr__(name: str) -> object:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'boundlab' has no attribute {name!r}")
    return getattr(import_module(_MODULE_OF[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
