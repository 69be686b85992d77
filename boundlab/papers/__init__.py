"""The five papers. Each folder lists what it offers by name, so that nothing loads until it is used."""

from importlib import import_module
from typing import Any

KEYS = ("edge-arrival", "degree-two", "free-disposal", "recourse", "ocs")


def paper(key: str, part: str = "") -> Any:
    """A paper's package, or one of its modules."""
    return import_module(f".{key.replace('-', '_')}{part and '.' + part}", __name__)


def offered(part: str) -> dict[str, str]:
    """The paper that offers each name among its programs, algorithms or instances."""
    return {name: key for key in KEYS for name in getattr(paper(key), part.upper())}


def find(part: str, name: str) -> Any:
    key = offered(part)[name]
    return getattr(paper(key, part), getattr(paper(key), part.upper())[name])
