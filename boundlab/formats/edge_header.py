"""Tell an edge list's title and header from its first edge."""

import re
from collections.abc import Callable
from itertools import permutations
from typing import NamedTuple

from ..errors import InputError, quote
from .cells import NUMBER, Row

_ENDS = r"source target|from to|tail head|src dst|src dest|online offline|parent child|start end|left right"
_NUMBERED = r"(?:node|vertex|end|endpoint)[ _]?(?:1|a|u) (?:node|vertex|end|endpoint)[ _]?(?:2|b|v)"
_HEADER = re.compile(rf"{_ENDS}|{_NUMBERED}", re.IGNORECASE)
_WEIGHT = re.compile(r"w|wt|(?:edge[ _]?)?weights?|value|cost", re.IGNORECASE)
_HEADING_WORD = re.compile(
    r"(?:source|target|from|to|node|vertex|vertices|edge|graph|table|instance|example|list|worker|job|task|user"
    r"|item|agent|buyer|seller|advertiser|query|machine|origin|destination|name|id)s?(?:[ _]?id)?",
    re.IGNORECASE,
)
_TWINS = re.compile(r"([nuv]|\D{2,})1 (?:\1)2|i j")
_OTHER_FORMATS = {
    "DIMACS": re.compile(r"p [a-z]+ \d+ \d+"),
    "Pajek": re.compile(r"\*vertices \d.*", re.IGNORECASE),
    "DOT": re.compile(r"(?:strict )?(?:di)?graph(?: \S+)? ?\{"),
}
_SETTLE = "start the line with `# ` if it is a heading, or give it the weight 1 if it is an edge"

#: How many rows decide what the first ones are.
LOOKAHEAD = 1000


class Preamble(NamedTuple):
    #: How many rows come before the first edge.
    rows: int = 0
    #: The header's cells, if there is one.
    header: list[str] | None = None
    #: The columns of u, v and perhaps the weight, unless they simply come in that order.
    order: list[int] | None = None


def is_edge(cells: list[str]) -> bool:
    """Whether a row has the shape of an edge."""
    if len(cells) > 2 and cells[0] == "-":
        cells = cells[1:]
    if len(cells) < 3:
        return len(cells) == 2 and all(cells)
    weighted = len(cells) == 3 and NUMBER.fullmatch(cells[2].partition("#")[0].strip())
    return all(cells[:2]) and bool(weighted or cells[2].startswith(("{", "#")))


def names_the_ends(cells: list[str]) -> bool:
    return _ends(cells) is not None


def _ends(cells: list[str]) -> list[int] | None:
    for u, v in permutations(range(min(len(cells), 30)), 2):
        if (pair := f"{cells[u]} {cells[v]}").lower() == "u v" or _HEADER.fullmatch(pair):
            return [u, v]
    return None


def _column_order(cells: list[str], separated: bool) -> list[int] | None:
    """Where u, v and the weight are, if this is a header of three columns or more."""
    if len(cells) < 3 or is_edge(cells) or any(NUMBER.fullmatch(cell) for cell in cells):
        return None
    weight = [k for k, cell in enumerate(cells) if _WEIGHT.fullmatch(cell)][-1:]
    ends = _ends(cells)
    if len(cells) == 3 and weight and (ends or separated or weight == [2]):
        return (ends or [k for k in range(3) if k not in weight]) + weight
    return ends + weight if separated and ends else None


def _shape(name: str) -> str:
    return re.sub(r"\d+", "0", name.lower())


def _two_cells(cells: list[str], following: list[list[str]], separated: bool) -> str:
    """Whether a first row of two cells is a `header`, `likely` or `possibly` one, `unclear` or an `edge`."""
    # Files that were joined repeat their header, which does not make its words vertices.
    others = (row[1:3] if row[0] == "-" and len(row) > 2 else row[:2] for row in following if row != cells)
    names = {name for row in others for name in row}
    shapes, ends = set(map(_shape, names)), [cell.lower() for cell in cells]
    fresh = [cell for cell in cells if _shape(cell) not in shapes]
    if ends in (["source", "target"], ["from", "to"], ["target", "source"]):
        return "header" if names and len(fresh) == 2 else "likely" if separated else "possibly"
    if not names:
        return "edge"
    if len(fresh) < 2:
        # A title such as "Graph 1" shares its number with the vertices.
        return "possibly" if fresh == cells[:1] and cells[1].isdigit() and len(cells[0]) > 3 else "edge"
    numbered = all(re.search(r"\d", name) for name in names)
    if not separated and sorted(ends) == ["u", "v"] and {name.lower() for name in names} & set("wxyz"):
        return "possibly"  # the vertices of a textbook's example
    if names_the_ends(cells) or cells in (["V1", "V2"], ["X1", "X2"]):
        return "likely"
    if all(name.lstrip("- ").isdigit() for name in names):
        if separated:
            return "likely"
        return "unclear" if len(following) > 1 and min(map(len, cells)) > 2 else "possibly"
    wordy = any(map(_HEADING_WORD.fullmatch, cells)) or (_TWINS.fullmatch(" ".join(cells)) and not numbered)
    if numbered and not any(re.search(r"\d", cell) for cell in cells):
        return "likely" if separated and wordy else "possibly"
    longer = min(map(len, cells)) > 1 and (separated or max(map(len, names)) < max(map(len, cells)) - 1)
    return "possibly" if wordy or longer or (separated and ends == ["0", "1"]) else "edge"


def could_be_heading(cells: list[str], following: list[list[str]]) -> bool:
    """Whether a first edge with no weight, in a file with spaces, would be doubted."""
    # Words above rows that all have three cells would pass for the header of a table with numbered rows.
    short = {len(row) for row in following} == {3} and not any(map(NUMBER.fullmatch, cells))
    return short or _two_cells(cells, following, False) != "edge"


def refuse_other_format(line: int, text: str) -> None:
    """The lines of these formats would pass for edges of another graph."""
    for title, pattern in _OTHER_FORMATS.items():
        if pattern.fullmatch(" ".join(text.split())):
            raise InputError(f"line {line}: this is a {title} file; write one edge a line, as `u v`")


def known_header(line: int, cells: list[str], warn: Callable[[int, str], None]) -> Preamble:
    """For a first row that is certainly a header, whatever its words."""
    if len(cells) == 2:
        return Preamble(1, cells, [1, 0, 2] if _ends(cells) == [1, 0] else None)
    if (order := _column_order(cells, True)) is None:
        warn(line, f"the column {quote(cells[2])} was read as the weights; head it `weight` if it holds them")
        return Preamble(1, cells)
    if ignored := [cell for j, cell in enumerate(cells) if j not in order]:
        hint = "" if len(order) == 3 else "; a column of weights must be headed `weight`"
        warn(line, f"the columns {quote(', '.join(ignored))} are ignored{hint}")
    return Preamble(1, cells, None if order == [0, 1, 2] and not ignored else order)


def preamble(rows: list[Row], separated: bool, warn: Callable[[int, str], None]) -> Preamble:
    """The title and the header among the first rows. Only an unmistakable header goes unmentioned."""

    def titles(count: int) -> None:
        for line, cells in rows[:count]:
            third = ", and the third column as the weights" if len(cells) == 3 == len(rows[-1][1]) else ""
            warn(line, f"{quote(' '.join(cells))} was read as a heading{third}; start a heading with `# `")

    count = 0
    for k, (line, cells) in enumerate(rows[:4]):
        text = quote(" ".join(cells))
        # With spaces, a title such as `edges from to` is no header, unless the rows are as long.
        fits = len(rows) > k + 1 and len(rows[k + 1][1]) == len(cells) and names_the_ends(cells)
        if _column_order(cells, separated or fits):
            titles(k)
            return known_header(line, cells, warn)._replace(rows=k + 1)
        if is_edge(cells):
            following = [row for _, row in rows[k + 1 :]]
            kind = _two_cells(cells, following, separated) if len(cells) == 2 else "edge"
            if kind == "unclear":
                raise InputError(f"line {line}: {text} may be a title or an edge; {_SETTLE}")
            if kind in ("header", "likely"):
                titles(k)
                if kind == "likely":
                    warn(line, f"{text} was read as a heading, but it could be an edge; {_SETTLE}")
                return known_header(line, cells, warn)._replace(rows=k + 1)
            if kind == "possibly":
                warn(line, f"{text} was read as an edge, but it could be a heading; {_SETTLE}")
            break
        wordy = re.search(r"[^\W\d]{3}", cells[0]) and not re.match(r"[-+.\d]", cells[-1])
        if k == 0 and len(rows) > 1 and (wordy or len(cells) > 4):
            count = 1
    titles(count)
    return Preamble(count)
