"""Wrap a library's functions, and put everything back afterwards."""

import inspect
from collections.abc import Callable
from contextlib import ExitStack
from functools import update_wrapper
from types import FunctionType, ModuleType
from typing import Any


def _forward(*arguments: Any, _boundlab_target: Any, **keywords: Any) -> Any:
    return _boundlab_target(*arguments, **keywords)


def wrap(owner: Any, name: str, wrapper: Callable[[Any], Any], undo: ExitStack) -> None:
    """Make calls of `owner.name` go to `wrapper(original)` until `undo` is closed."""
    original = getattr(owner, name)
    if not (isinstance(owner, ModuleType) and isinstance(original, FunctionType)) or original.__closure__:
        undo.callback(setattr, owner, name, vars(owner)[name])
        setattr(owner, name, update_wrapper(wrapper(original), original))
        return
    # The function itself is changed, since `from scipy.optimize import linprog` may already have run.
    twin = FunctionType(original.__code__, original.__globals__, name, original.__defaults__)
    twin.__kwdefaults__ = original.__kwdefaults__
    changes = {
        "__signature__": inspect.signature(original),
        "__kwdefaults__": {"_boundlab_target": wrapper(twin)},
        "__code__": _forward.__code__,
    }
    for attribute, value in changes.items():
        undo.callback(setattr, original, attribute, getattr(original, attribute, None))
        setattr(original, attribute, value)
