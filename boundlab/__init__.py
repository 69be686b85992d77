"""Exact, certified LP bounds and primal-dual run checking for online matching.

The public names are listed in __init__.pyi. They load on first use, so that the checker starts with nothing
installed.
"""

import sys
from importlib import import_module

__version__ = "0.1.0"

# The loader can also read from a zipped package.
_STUB = __spec__.loader.get_data(f"{__path__[0]}/__init__.pyi").decode()
_MODULE_OF = {words[3]: words[1] for words in map(str.split, _STUB.splitlines()) if words[:1] == ["from"]}
__all__ = sorted(_MODULE_OF)

if "sympy" in sys.modules:
    # The program may build expressions before it first asks for a Family.
    import_module(".model.sympy_guard", __name__)


def __getattr__(name: str) -> object:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'boundlab' has no attribute {name!r}")
    return getattr(import_module(_MODULE_OF[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
