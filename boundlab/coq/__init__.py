"""Export a proof as a Coq file that stands alone. Coq checks the proof, and a reader checks the statement."""

import os
import re
import warnings
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from ..check.files import CheckResult, check_certificate
from ..check.text import FilePath, field, load_document, opened, read_all
from ..errors import InputError, quote
from ..limits import deep_recursion
from ..output import write_text
from .export import Export
from .script import refusal

#: Past this many characters, or with such a number, coqc may need more than a minute.
_LONG, _LONG_NUMBER = 1_200_000, re.compile(r"\b\d{500}")
_ON_CERTIFICATES = (
    ". VIPR can check it: write it with `solve --cert FILE.vipr`. `prove` gives such a certificate if no "
    "parameter is open, and the LP is large or no symbolic proof is found"
)


def _require_proof(document: Any) -> None:
    if (kind := field(document, "format", str)) != "boundlab-proof":
        advice = _ON_CERTIFICATES if "certificate" in kind else ""
        raise refusal(f"it is a {quote(kind)[1:-1]}, not a proof file{advice}")


def coq_text(document: Any) -> str:
    """For a document that the checker has accepted."""
    _require_proof(document)
    try:
        with deep_recursion():
            return Export(document).text()
    except RecursionError:
        raise refusal("a term in it is nested too deeply, or a sum of fixed length is too long") from None


def checked_proof(path: FilePath, model: Any = None) -> tuple[CheckResult, Any]:
    """The checker's verdict on a proof file, and its document. Any other file is refused."""
    with opened(path) as file:
        start = (text := read_all(file)).lstrip().partition("\n")[0]
        if not start.startswith("{"):
            raise refusal("it is not a proof file, such as `prove --cert` writes")
        if re.search(r'"format"\s*:\s*"boundlab-run"', start):
            raise refusal("it is a run, not a proof file")
        _require_proof(document := load_document(text))
        result = check_certificate(document, model)
    return replace(result, problems=tuple(f"{path}: {problem}" for problem in result.problems)), document


def require_coq_name(path: FilePath, *others: FilePath | None) -> None:
    """This also keeps a slip from writing over one of the others, such as the proof file."""
    if any(other and os.path.realpath(other) == os.path.realpath(path) for other in others):
        raise InputError(f"{path} is named for two outputs, or is the proof file")
    if not str(path).endswith(".v"):
        raise InputError(f"the name of a Coq file must end in .v, and {quote(str(path))} does not")


def write_coq(path: FilePath, document: Any) -> None:
    require_coq_name(path)
    write_text(path, text := coq_text(document))
    if not re.fullmatch(r"[^\W\d][\w']*\.v", name := PurePath(path).name):
        advice = "Give it a name of letters, digits and underscores that begins with a letter"
        warnings.warn(f"coqc refuses a file named {quote(name)}. {advice}.", stacklevel=2)
    if len(text) > _LONG or _LONG_NUMBER.search(text):
        warnings.warn(f"{path} is long or has long numbers, and coqc may take minutes on it", stacklevel=2)
