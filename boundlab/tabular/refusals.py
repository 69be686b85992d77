"""Stand-ins that stop an algorithm's code when it asks for more than a local state holds."""

from collections.abc import Iterator
from contextvars import ContextVar
from fractions import Fraction
from typing import Any, NoReturn


class Refusal(BaseException):
    """It is also recorded, since the code may catch it."""

    def __init__(self, deed: str = "") -> None:
        super().__init__(deed)
        LATEST.set(self)


LATEST: ContextVar[Refusal | None] = ContextVar("refusal", default=None)


class NotLocal(Refusal):
    """Its message says what the code did."""


class NeedsDegree(Refusal):
    """The code depends on a degree beyond what its states count."""


class Name(str):
    """A vertex, which can only be told apart from other vertices."""

    __hash__ = str.__hash__

    def __eq__(self, other: Any) -> bool:
        if type(other) is str:
            self._read()
        return self is other

    def __ne__(self, other: Any) -> bool:
        return not self == other

    def __bool__(self) -> bool:
        return True

    def _read(self, *arguments: Any) -> NoReturn:
        raise NotLocal("reads or orders the names of vertices")

    __lt__ = __le__ = __gt__ = __ge__ = __int__ = __float__ = __len__ = __getitem__ = _read
    __iter__ = __contains__ = startswith = endswith = split = isdigit = _read  # type: ignore[assignment]


class AtLeast:
    """A degree of which only a lower bound is known. It answers what that bound settles."""

    def __init__(self, least: int) -> None:
        self._least = least

    def _settled(self, other: Any, slack: int, answer: bool) -> bool:
        if not isinstance(other, int | Fraction) or self._least < other + slack:
            raise NeedsDegree
        return answer

    def __eq__(self, other: Any) -> bool:
        return self._settled(other, 1, False)

    def __le__(self, other: Any) -> bool:
        return self._settled(other, 1, False)

    def __gt__(self, other: Any) -> bool:
        return self._settled(other, 1, True)

    def __lt__(self, other: Any) -> bool:
        return self._settled(other, 0, False)

    def __ge__(self, other: Any) -> bool:
        return self._settled(other, 0, True)

    def _unsettled(self, *arguments: Any) -> NoReturn:
        raise NeedsDegree

    __hash__ = __index__ = __neg__ = __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = _unsettled
    __truediv__ = __rtruediv__ = __floordiv__ = __rfloordiv__ = __mod__ = __pow__ = __rpow__ = _unsettled
    __lshift__ = __rlshift__ = __and__ = __format__ = _unsettled


class SomeEdges(list[Any]):
    """A vertex's edges, of which some may be missing. Copying a list also asks for its length."""

    counted = walked = False

    def __len__(self) -> int:
        self.counted = True
        return super().__len__()

    def __iter__(self) -> Iterator[Any]:
        self.walked = True
        return super().__iter__()

    def __bool__(self) -> bool:
        return super().__len__() > 0
