"""An algorithm's labels: the dicts and sets that start empty, and in which it marks vertices or edges.

A label's value is frozen into a state. A vertex or an edge within it is replaced by its role there.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, MutableMapping, MutableSet
from enum import Enum
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn

from ..errors import quote
from ..instance import Edge
from ..online.algorithm import Algorithm
from .refusals import Name, NotLocal

Frozen = tuple[tuple[str, Hashable], ...]  # each label's name and value

_PLAIN = (int, float, str, bytes, Fraction, Enum, type(None))
DELETED = object()


class Role(NamedTuple):
    """The thing itself ("self"), a port's "edge" or "far" end by its position, or an edge's "end"."""

    part: str
    position: int = 0


#: A vertex or an edge that is no longer part of the local state.
GONE_VERTEX, GONE_EDGE = Role("gone vertex"), Role("gone edge")


class _Group(NamedTuple):
    kind: Any
    items: Any


def label_names(algorithm: Algorithm) -> list[str]:
    return sorted(
        name for name, value in vars(algorithm).items() if isinstance(value, dict | set) and not value
    )


def frozen(value: Any, roles: dict[Any, Role]) -> Hashable:
    if isinstance(value, Edge | Name):
        return roles.get(value, GONE_EDGE if isinstance(value, Edge) else GONE_VERTEX)
    if isinstance(value, _PLAIN):
        return value
    if isinstance(value, tuple | list | set | frozenset | dict):
        items = (frozen(item, roles) for item in (value.items() if isinstance(value, dict) else value))
        return _Group(type(value), frozenset(items) if isinstance(value, set | frozenset) else tuple(items))
    raise NotLocal(
        f"keeps a {type(value).__name__} in a label, which may hold only numbers, text, vertices and edges"
    )


def thawed(value: Any, meanings: Callable[[Role], Any]) -> Any:
    if isinstance(value, Role):
        return meanings(value)
    if not isinstance(value, _Group):
        return value
    items = [thawed(item, meanings) for item in value.items]
    if issubclass(value.kind, dict):
        return Counter(dict(items)) if value.kind is Counter else dict(items)
    return value.kind(*items) if hasattr(value.kind, "_fields") else value.kind(items)


def described(value: Any) -> str:
    if isinstance(value, Role):
        return (
            f"<{value.part} {value.position}>" if value.part in ("edge", "far", "end") else f"<{value.part}>"
        )
    return f"[{', '.join(sorted(map(described, value.items)))}]" if isinstance(value, _Group) else str(value)


class LabelView(MutableMapping[Any, Any]):
    """One label around one arrival. A far vertex's entry can be set or deleted, but not read."""

    def __init__(self, name: str, original: Any, near: set[Any], far: dict[Any, Any]) -> None:
        self._name, self._near, self._far = name, near, far
        self._default = getattr(original, "default_factory", None)
        self._counts = isinstance(original, Counter)
        self.known: dict[Any, Any] = {}
        #: What was written for each far vertex: a value, or DELETED.
        self.written: dict[Any, Any] = {}

    def _require_near(self, key: Any) -> None:
        if key in self._far:
            raise NotLocal(f"reads its attribute {quote(self._name)} at a neighbour of the arrival's ends")
        if key not in self._near:
            raise NotLocal(
                f"uses its attribute {quote(self._name)} with a key that is no end of the arrival and no "
                "Edge at one. A label's keys are the vertices and the Edge objects themselves"
            )

    def __contains__(self, key: Any) -> bool:
        self._require_near(key)
        return key in self.known

    def get(self, key: Any, default: Any = None) -> Any:
        return self.known[key] if key in self else default

    def setdefault(self, key: Any, default: Any = None) -> Any:
        self._require_near(key)
        return self.known.setdefault(key, default)

    def pop(self, key: Any, *default: Any) -> Any:
        if key in self._far:
            self.written[key] = DELETED
            return None
        self._require_near(key)
        return self.known.pop(key, *default)

    def __getitem__(self, key: Any) -> Any:
        if key not in self and self._default:
            self.known[key] = self._default()
        return self.known.get(key, 0) if self._counts else self.known[key]

    def __setitem__(self, key: Any, value: Any) -> None:
        if key in self._far:
            self.written[key] = value
        else:
            self._require_near(key)
            self.known[key] = value

    def __delitem__(self, key: Any) -> None:
        self.pop(key)

    def update(self, other: Any = (), /, **more: Any) -> None:
        if not self._counts:
            super().update(other, **more)
        for key, count in Counter(other).items() if self._counts else ():
            self[key] += count

    def __getattr__(self, name: str) -> NoReturn:
        raise NotLocal(
            f"calls {name} on its attribute {quote(self._name)}, which may reach beyond the arrival"
        )

    def __iter__(self) -> NoReturn:
        raise NotLocal(f"goes through all of its attribute {quote(self._name)}, or counts it")

    __len__ = __iter__


def require_unshared(views: Iterable[LabelView]) -> None:
    """A list that two vertices share would let one arrival change the state of both."""
    seen, values = (
        set(),
        [value for view in views for own in (view.known, view.written) for value in own.values()],
    )
    for value in values:
        if isinstance(value, list | set | dict):
            if id(value) in seen:
                raise NotLocal(f"keeps one {type(value).__name__} in the labels of several vertices or edges")
            seen.add(id(value))
        if isinstance(value, list | dict) or type(value) is tuple:
            values += value.values() if isinstance(value, dict) else value


class SetView(MutableSet[Any]):
    def __init__(self, view: LabelView) -> None:
        self._view = view

    @classmethod
    def _from_iterable(cls, items: Any) -> Any:
        return set(items)

    def __contains__(self, key: Any) -> bool:
        return key in self._view

    def add(self, value: Any) -> None:
        self._view[value] = True

    def update(self, *groups: Any) -> None:
        for group in groups:
            for value in group:
                self.add(value)

    def intersection(self, others: Any) -> set[Any]:
        return {value for value in others if value in self}

    def issuperset(self, others: Any) -> bool:
        return all(value in self for value in others)

    def __getattr__(self, name: str) -> NoReturn:
        self._view.__getattr__(name)

    def discard(self, value: Any) -> None:
        self._view.pop(value, None)

    def remove(self, value: Any) -> None:
        del self._view[value]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._view)

    def __len__(self) -> int:
        return len(self._view)
