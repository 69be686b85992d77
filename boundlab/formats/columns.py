"""The variables of an LP or MPS file, whose bounds may be stated anywhere in it or not at all."""

import warnings
from collections.abc import Iterable
from typing import Any

from ..check.numbers import Number
from ..errors import InputError, quote
from ..model.lp import Bounds


def integer_refusal(name: str) -> InputError:
    return InputError(f"{quote(name)} is an integer variable; --relax solves the LP without integrality")


class Columns:
    def __init__(self, relax: bool) -> None:
        self._relax = relax
        self.names: dict[str, Any] = {}
        self._stated: dict[str, dict[str, Number | None]] = {}
        self._binary: set[str] = set()

    def mention(self, names: Iterable[str]) -> None:
        self.names.update(dict.fromkeys(names))

    def bound(self, name: str, **sides: Number | None) -> None:
        self.names[name] = None
        self._stated.setdefault(name, {}).update(sides)

    def integer(self, name: str, binary: bool = False) -> None:
        if not self._relax:
            raise integer_refusal(name)
        self.bound(name)
        if binary:
            self._binary.add(name)

    def finished(self, free_below_negative_upper: bool) -> dict[str, Bounds]:
        bounds: dict[str, Bounds] = dict.fromkeys(self.names, (0, None))
        for name, sides in self._stated.items():
            lower, upper = sides.get("lower", 0), sides.get("upper")
            if name in self._binary:
                lower, upper = max(lower or 0, 0), 1 if upper is None else min(upper, 1)
            elif upper is not None and upper < 0 and "lower" not in sides:
                lower = None if free_below_negative_upper else 0
                outcome = "taken as -infinity" if lower is None else "0, which leaves it no value"
                warnings.warn(
                    f"{quote(name)} has a negative upper bound; its lower is {outcome}", stacklevel=1
                )
            bounds[name] = lower, upper
        return bounds
