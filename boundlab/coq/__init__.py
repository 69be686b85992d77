"""Export a proof as a Coq file that stands alone. Coq checks the proof, and a reader checks the statement."""

import re
import warnings
from pathlib import PurePath
from typing import Any

from ..check import check_certificate
from ..check.text import FilePath, load_document, opened, read_all
from ..errors import Rejected, quote
from ..limits import deep_recursion
from ..output import write_text
from .export import Export
from .script import refusal


def coq_text(document: Any) -> str:
    """For a document that the checker has accepted."""
    if (kind := document["format"]) != "boundlab-proof":
        advice = ". VIPR can check an LP of one size: write it with `solve --cert FILE.vipr`"
        raise refusal(f"it is a {kind}, not a proof file" + advice * ("certificate" in kind))
    try:
        with deep_recursion():
            return Export(document).text()
    except RecursionError:
        raise refusal("a term in it is nested too deeply, or a sum of fixed length is too long") from None


def stored_proof_text(path: FilePath) -> str:
    """Check a proof file, and translate it."""
    with opened(path) as file:
        if re.search(r'"format"\s*:\s*"boundlab-run"', (text := read_all(file)).lstrip().partition("\n")[0]):
            raise refusal("it is a run, not a proof file")
        if not (result := check_certificate(document := load_document(text))):
            raise Rejected(f"{path}: {result.problems[0]}")
        return coq_text(document)


def write_coq(path: FilePath, text: str) -> None:
    write_text(path, text)
    if not re.fullmatch(r"[^\W\d][\w']*\.v", name := PurePath(path).name):
        warnings.warn(
            f"coqc refuses a file named {quote(name)}. Give it a name of letters, digits and underscores, "
            "that begins with a letter and ends in .v",
            stacklevel=2,
        )
