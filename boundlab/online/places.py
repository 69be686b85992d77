"""The places in which an algorithm's code can keep something."""

import inspect
import random
import sysconfig
from collections import deque
from collections.abc import Collection, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from io import IOBase
from types import CodeType, ModuleType
from typing import Any

from .algorithm import Algorithm

_LIBRARIES = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
_DEEPEST = 6


def _names_in(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names_in(own) for own in code.co_consts if isinstance(own, CodeType)))


def _attributes(value: Any) -> dict[str, Any]:
    slots = (
        k for owner in type(value).__mro__ for k, x in vars(owner).items() if inspect.ismemberdescriptor(x)
    )
    return {name: getattr(value, name, None) for name in slots} | getattr(value, "__dict__", {})


def picture(value: Any, depth: int = 0) -> Any:
    """Something that compares equal for as long as the data in the value stays the same."""
    if inspect.isroutine(value):
        value = getattr(value, "__self__", None)
    if depth > _DEEPEST or isinstance(value, type | ModuleType | Algorithm | None):
        return None
    if isinstance(value, int | Fraction | str):
        return value
    if isinstance(value, random.Random):
        return value.getstate()
    if isinstance(value, dict):
        value = list(value.items())
    if isinstance(value, list | tuple | deque):
        return [picture(item, depth + 1) for item in value]
    if isinstance(value, Iterator) and not isinstance(value, IOBase):
        return object()  # its position cannot be read, so it never counts as unchanged
    return picture(own, depth + 1) if (own := _attributes(value)) else repr(value)


def _named_places(algorithm: Algorithm) -> Iterator[tuple[str, Any]]:
    """The attributes, class attributes and variables that the algorithm's own functions can name."""
    seen: dict[int, Any] = {}
    waiting: list[Any] = [type(algorithm), *vars(algorithm).values()]
    for value in waiting:
        if id(value) in seen:
            continue
        seen[id(value)], found = value, {}
        if isinstance(value, type) and value not in (Algorithm, object):
            waiting += value.__bases__
            found = {
                f"the class attribute {k!r}": x for k, x in vars(value).items() if not k.startswith("_abc")
            }
            found = {place: x for place, x in found.items() if "'__" not in place or inspect.isfunction(x)}
        elif inspect.isfunction(value) and not value.__code__.co_filename.startswith(_LIBRARIES):
            names = _names_in(value.__code__)
            own = {name: value.__globals__[name] for name in names & value.__globals__.keys()} | vars(value)
            for name, cell in zip(value.__code__.co_freevars, value.__closure__ or ()):
                with suppress(ValueError):
                    own[name] = cell.cell_contents
            for module in [x for x in own.values() if isinstance(x, ModuleType)]:
                if not getattr(module, "__file__", _LIBRARIES[0]).startswith(_LIBRARIES):
                    own |= {name: x for name, x in vars(module).items() if name in names}
            found = {f"the variable {name!r}": x for name, x in own.items()}
            found[f"a default argument of {value.__name__}"] = value.__defaults__, value.__kwdefaults__
        elif isinstance(value, staticmethod | classmethod | property | partial) or inspect.ismethod(value):
            waiting += [getattr(value, name, None) for name in ("__func__", "fget", "func")]
        yield from found.items()
        waiting += found.values()


def own_places(algorithm: Algorithm, but: Collection[str] = ()) -> Iterator[tuple[str, Any]]:
    """Each place in words, with its value. `but` names attributes to leave out."""
    for name, value in _attributes(algorithm).items():
        if name not in but:
            yield f"its attribute {name!r}", value
    yield from _named_places(algorithm)
