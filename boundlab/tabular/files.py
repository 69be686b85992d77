"""Read a table's file."""

from ..check.table_format import Table, read_table
from ..check.text import FilePath, load_document, opened, read_all
from .document import Document


def read_table_file(path: FilePath) -> tuple[Document, Table]:
    """The table as it is written, and as it is read. It is well formed, but has not been checked."""
    with opened(path) as file:
        document: Document = load_document(read_all(file))
        return document, read_table(document)
