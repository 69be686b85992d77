"""SymPy. Importing it says nothing about LPs, so it gets a note only when its LP solver is called."""

from collections.abc import Iterator
from typing import Any

from .common import Caveat

CLASS = None


def _entries(simplex: Any) -> Iterator[Caveat]:
    for name in ("linprog", "lpmin", "lpmax"):
        yield Caveat(simplex, name, f"The {name} of sympy is not watched, so its solves were not audited.")


MODULES = {"sympy.solvers.simplex": _entries}
