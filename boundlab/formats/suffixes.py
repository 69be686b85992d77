"""The ending by which a file's name says what it holds."""

from pathlib import PurePath

from ..check.text import FilePath


def suffix(path: FilePath) -> str:
    """The name's ending in lower case, before any .gz."""
    return PurePath(str(path).lower().removesuffix(".gz")).suffix
