"""Read a table's file."""

from ..check.table_format import read_table
from ..check.text import FilePath, load_document, opened, read_all
from .document import Document


def read_document(path: FilePath) -> Document:
    """The table as it is written. It is well formed, but has not been checked."""
    with opened(path) as file:
        document: Document = load_document(read_all(file))
        read_table(document)
    return document
