"""How a check ends when it does not pass."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """The input cannot be understood, so nothing was decided about it."""


class Rejected(Exception):
    """The input was understood, and what it claims does not hold."""


def quote(name: object) -> str:
    """A user's text, short and free of control characters, for a message."""
    text = str(name)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the nearest one that does."""
    choices = list(known)
    by_lower_case = {choice.lower(): choice for choice in choices[:5000]}
    close = difflib.get_close_matches(str(name)[:100].lower(), by_lower_case, n=1)
    if close:
        return InputError(f"unknown {kind} {quote(name)}; did you mean {quote(by_lower_case[close[0]])}?")
    listing = f"; the choices are {', '.join(choices)}" if 0 < len(choices) <= 20 else ""
    return InputError(f"unknown {kind} {quote(name)}{listing}")


def printable(text: str) -> str:
    """The text with control characters spelled out, so that it cannot steer a terminal."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)
