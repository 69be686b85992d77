"""Read a table's file."""

import json

from ..check.table_format import read_table
from ..check.text import FilePath, load_json, opened, read_all
from ..errors import InputError
from .document import Document


def read_document(path: FilePath) -> Document:
    """The table as it is written. It is well formed, but has not been checked."""
    with opened(path) as file:
        try:
            document: Document = load_json(read_all(file))
        except json.JSONDecodeError as error:
            raise InputError(
                f"line {error.lineno}: not an algorithm's table, or cut off: {error.msg}"
            ) from None
        read_table(document)
    return document
