"""Note what SymPy simplifies around a symbol with a declared sign or parity, since that may be false."""

from __future__ import annotations

import inspect
import traceback
from functools import wraps
from itertools import islice
from typing import Any, NamedTuple

import sympy
from sympy import Symbol

from .functions import FUNCTIONS

_MOST_NOTES = 1000  # for one symbol
_DIRECT_CALL = 6  # frames from here to a user's `i > 0`


class Simplification(NamedTuple):
    """SymPy was asked for `function(*arguments)`, and gave `result`."""

    function: type
    arguments: tuple[Any, ...]
    result: Any

    def fails_at(self, symbol: Symbol, value: Any) -> bool:
        try:
            written = self.function(
                *(sympy.sympify(x, strict=True).subs(symbol, value) for x in self.arguments)
            )
            return written is not sympy.nan and written != self.result.subs(symbol, value)
        except (ArithmeticError, TypeError, ValueError):
            return False

    def __str__(self) -> str:
        return f"turned {self.function(*self.arguments, evaluate=False)} into {self.result}"


#: For each symbol, its simplifications in order. Nothing tells which family an expression is meant for.
NOTES: dict[Symbol, dict[Simplification, None]] = {}


def _declares_more_than_its_kind(symbol: Symbol) -> bool:
    return any(
        fact is not None for fact in (symbol.is_positive, symbol.is_negative, symbol.is_zero, symbol.is_even)
    )


def _is_sympys_own_business(symbol: Symbol) -> bool:
    """Whether this is a step on the way to a result that is noted in any case, or a Dummy of SymPy's own."""
    frames = (frame for frame, _ in traceback.walk_stack(inspect.currentframe()))
    if symbol.is_Dummy:
        packages = {
            frame.f_globals.get("__name__", "").partition(".")[0] for frame in islice(frames, _DIRECT_CALL)
        }
        return packages <= {"sympy", "boundlab"}
    callers = [frame.f_code.co_name for frame in frames]
    return "_ask" in callers or callers.count("noting") > 1


def _note(change: Simplification) -> None:
    for symbol in {
        x for part in change.arguments if isinstance(part, sympy.Expr) for x in part.atoms(Symbol)
    }:
        known = NOTES.get(symbol, ())
        is_new = len(known) < _MOST_NOTES and _declares_more_than_its_kind(symbol) and change not in known
        if is_new and not _is_sympys_own_business(symbol):
            NOTES.setdefault(symbol, {})[change] = None


def _watch(function: Any) -> None:
    construct = function.__new__

    @wraps(construct)
    def noting(kind: type, *arguments: Any, **options: Any) -> Any:
        result: Any = construct(kind, *arguments, **options)
        is_first_power = kind is sympy.Pow and arguments[1:2] == (1,)
        if not is_first_power and (getattr(result, "func", None) is not kind or result.args != arguments):
            _note(Simplification(kind, arguments, result))
        return result

    function.__new__ = staticmethod(noting)


def watch_simplifications() -> None:
    functions = [getattr(sympy, name) for name, own in FUNCTIONS.items() if own.counts != (0,)]
    for function in (*functions, sympy.Pow, sympy.Eq, sympy.Ne, sympy.Lt, sympy.Le, sympy.Gt, sympy.Ge):
        _watch(function)
