"""Numbers in an edge list that are no part of the graph: the labels of a data frame's rows, and counts."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..errors import InputError, quote
from ..instance import Edge
from .cells import NUMBER, Cells, Row
from .edge_header import names_the_ends


class Labelled(NamedTuple):
    """A table whose first column labels its rows."""

    #: The headings of the other columns, if the first row holds them.
    header: list[str] | None


def _is_whole(cell: str) -> bool:
    return cell.isascii() and cell.isdigit() and len(cell) < 19


def _count_up(labels: list[str]) -> bool:
    return any(labels == [str(start + k) for k in range(len(labels))] for start in (0, 1))


def row_labels(rows: list[Row], table: Cells, warn: Callable[[int, str], None]) -> Labelled | None:
    """R and pandas leave the heading of their labels empty, or leave it out. R puts the labels in quotes."""

    def starts_with_quote(row: Row) -> bool:
        return table.lines[row[0] - 1].lstrip().startswith('"')

    def quoted_cells(row: Row) -> int:
        return table.lines[row[0] - 1].count('"') // 2

    def only_label_is_text(row: Row) -> bool:
        return quoted_cells(row) == 1 and all(map(NUMBER.fullmatch, row[1][1:]))

    if not rows:
        return None
    (line, first), below = rows[0], rows[1:]
    labels = [cells[0] for _, cells in below]
    distinct = bool(below) and all(labels) and len(set(labels)) == len(labels)
    if len(first) > 2 and not first[0] and all(first[1:]) and distinct:
        return Labelled(first[1:])
    if below and len(first) > 2 and _count_up([first[0], *labels]) and all(map(starts_with_quote, rows)):
        # R fills every row, and leaves only numbers without quotes.
        as_r_writes = all(len(cells) == len(first) for _, cells in rows)
        if as_r_writes and (all(map(only_label_is_text, rows)) or not NUMBER.fullmatch(first[2])):
            warn(line, "the first column was read as the numbers of the rows, since R writes them so")
            return Labelled(None)
    if len(first) < 2 or not distinct or any(len(cells) != len(first) + 1 for _, cells in below):
        return None
    numbered = all(map(_is_whole, labels))
    # A file with tabs may have been split at any white space, which loses the empty heading.
    if numbered and table.lines[line - 1][:1] == "\t" != table.lines[below[0][0] - 1][:1]:
        return Labelled(first)
    if any(map(NUMBER.fullmatch, first)):
        return None
    # Without the labels, rows such as `1 a b` would be no edges at all.
    weights = len(first) == 2 and all(NUMBER.fullmatch(cells[2]) for _, cells in below)
    in_quotes = all(map(starts_with_quote, rows)) and (numbered or names_the_ends(first))
    if in_quotes and (not weights or (quoted_cells(rows[0]) == 2 and all(map(only_label_is_text, below)))):
        return Labelled(first)
    if not (numbered or in_quotes) or any(cells[-1].startswith(("{", "#")) for _, cells in below):
        return None
    if not weights:
        return Labelled(first) if len(first) == 2 or table.separator != "," else None  # a decimal comma?
    doubt = f"{quote(' '.join(first))} heads two columns of three, so the first could number the rows"
    settle = "head all three, as `row from to` or `from to weight`"
    # Names beside numbers are seldom the two ends of an edge.
    ends_alike = all(NUMBER.fullmatch(cells[1]) for _, cells in below)
    if len(labels) > 1 and _count_up(labels) and (ends_alike or in_quotes):
        raise InputError(f"line {line}: {doubt}; {settle}")
    warn(line, f"{doubt}, but the third was read as the weights; {settle}")
    return None


def could_be_counts(first: list[str], edges: Sequence[Edge]) -> bool:
    """Whether a first row could give the numbers of the vertices and of the edges that follow it.

    It may count the two sides of a bipartite graph apart, and may count vertices that have no edge.
    """
    if not edges or not all(map(_is_whole, first)):
        return False
    numbers = list(map(int, first))
    if len(numbers) == 3:
        sizes = [numbers[0] + numbers[1]] if numbers[2] == len(edges) and all(numbers) else []
    else:
        # Some files list each edge in both directions.
        sizes = [n for n, m in (numbers, numbers[::-1]) if m == len(edges)]
        sizes += [numbers[0]] if 2 * numbers[1] == len(edges) and _is_symmetric(edges) else []
    if not sizes:
        return False
    names = {name for edge in edges for name in edge[:2]}
    largest = max((int(name) for name in names if _is_whole(name)), default=0)
    return any(size == len(names) > 2 or size >= max(len(names), largest) for size in sizes)


def _is_symmetric(edges: Sequence[Edge]) -> bool:
    return {(u, v) for u, v, _ in edges} == {(v, u) for u, v, _ in edges}
