"""The names that concrete and indexed LPs share."""

from collections.abc import Container
from typing import Literal

Sense = Literal["max", "min"]


def fresh_name(name: str, taken: Container[str]) -> str:
    """The name itself or, if it is taken, the first of name_2, name_3, ... that is not."""
    candidate, count = name, 1
    while candidate in taken:
        count += 1
        candidate = f"{name}_{count}"
    return candidate
