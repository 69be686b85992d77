"""Opening text as people save it, and reading JSON without losing a digit."""

import codecs
import gzip
import io
import json
import os
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import IO, Any

from .errors import InputError, quote, unknown

FilePath = str | os.PathLike[str]

MAX_CHARACTERS = 500_000_000


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    warnings.warn("the file is not UTF-8; its accented letters were read as Windows-1252", stacklevel=1)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error("boundlab-1252", _as_windows_1252)


def _encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a workbook or an archive, not text; save it as CSV")
    if b"\0" in start[:2]:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return "utf-8-sig"


@contextmanager
def opened(path: FilePath) -> Iterator[IO[str]]:
    """The file as text, whatever its compression, encoding and line ends. Errors name the file."""
    try:
        with open(path, "rb") as raw:
            data: Any = gzip.GzipFile(fileobj=raw) if raw.peek(2)[:2] == b"\x1f\x8b" else raw
            encoding = _encoding(data.peek(4)[:4])
            errors = "boundlab-1252" if encoding == "utf-8-sig" else "strict"
            with io.TextIOWrapper(data, encoding, errors) as text:
                yield text
    except InputError as error:
        separator = ", " if str(error).startswith(("line ", "step ")) else ": "
        raise InputError(f"{path}{separator}{error}") from None
    except (EOFError, zlib.error, UnicodeError) as error:
        raise InputError(f"{path}: the file is damaged or cut off ({error})") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from None


def read_all(file: IO[str]) -> str:
    text = file.read(MAX_CHARACTERS + 1)
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"the file is longer than the limit of {MAX_CHARACTERS:,} characters")
    if "\0" in text:
        raise InputError(f"line {text.count(chr(10), 0, text.index(chr(0))) + 1}: this is not a text file")
    return text.removesuffix("\x1a")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        seen = set()
        for name, _ in pairs:
            if name in seen:
                raise InputError(f"the name {quote(name)} is repeated")
            seen.add(name)
    return result


_DECODER = json.JSONDecoder(
    object_pairs_hook=_without_repeats, parse_int=str, parse_float=str, parse_constant=str
)


def load_json(text: str) -> Any:
    """JSON in which every number stays the text it was written as."""
    try:
        return _DECODER.decode(text)
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None


def load_document(text: str) -> Any:
    """The same for the text of a whole file, so that an error can name its line."""
    try:
        return load_json(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: this is not valid JSON, or is cut off: {error.msg}") from None


def field(document: Any, name: str, kind: type, default: Any = None) -> Any:
    """A field of a JSON object, which must be of this kind; required unless it has a default."""
    if not isinstance(document, dict):
        raise InputError(f"expected an object with the field {quote(name)}, found {quote(document)}")
    value = document.get(name, default)
    if value is None:
        raise InputError(f"the field {quote(name)} is missing")
    if not isinstance(value, kind):
        raise InputError(f"the field {quote(name)} should be a {kind.__name__}, not {quote(value)}")
    return value


def refuse_misspellings(document: dict[str, Any], known: set[str]) -> None:
    """Extra fields are the user's own, unless one looks like a field that would then be missed."""
    for name in document.keys() - known:
        if get_close_matches(name[:50].lower(), known - document.keys(), cutoff=0.8):
            raise unknown("field", name, known)


def require_version(document: Any, expected_format: str) -> None:
    if field(document, "format", str) != expected_format:
        raise InputError(f"the format is {quote(document['format'])}, not {quote(expected_format)}")
    version = field(document, "version", object)
    if str(version) not in ("1", "1.0"):
        raise InputError(f"this release reads version 1 of {expected_format}, not version {quote(version)}")
