"""Edge lists: plain text, CSV, TSV and NetworkX's."""

import re
import sys
import unicodedata
import warnings
from itertools import chain, islice, permutations

from ..check.files import collector_paused
from ..check.numbers import show
from ..check.text import FilePath, opened, read_all
from ..errors import InputError, quote
from ..instance import Edge, Instance
from .cells import Cells

_ENDS = r"source target|from to|tail head|src dst|src dest|online offline|parent child|start end|left right"
_NUMBERED = r"(?:node|vertex|end|endpoint)[ _]?(?:1|a|u) (?:node|vertex|end|endpoint)[ _]?(?:2|b|v)"
_HEADER = re.compile(rf"{_ENDS}|{_NUMBERED}", re.IGNORECASE)
_WEIGHT_HEADER = re.compile(r"w|wt|weights?|value|cost", re.IGNORECASE)
_NETWORKX_WEIGHT = re.compile(r"""['"]weight['"]:\s*(?:np\.\w+\()?([^\s,)}]+)""")
_TUPLE = re.compile(r"\([^()]*, [^()]*\),?")


def _is_header(cells: list[str], following: list[list[str]], separated: bool) -> bool:
    if len(cells) not in (2, 3) or (len(cells) == 3 and not _WEIGHT_HEADER.fullmatch(cells[2])):
        return False
    if len(cells) == 3:
        return True
    names = {name.lower() for row in following for name in row}
    ends = [cell.lower() for cell in cells]
    if not following or names & set(ends):
        return False
    if _HEADER.fullmatch(" ".join(cells)):
        return True
    # "u v" may well be an edge: it is a header only above names of another kind, or in a spreadsheet's file.
    return ends == ["u", "v"] and (separated or all(name[-1:].isdigit() or name == "-" for name in names))


def _column_order(cells: list[str]) -> list[int] | None:
    """Where u, v and the weight are, if a header names them among other columns or in another order."""
    pairs = (list(pair) for pair in permutations(range(min(len(cells), 30)), 2))
    ends = next(
        (p for p in pairs if re.fullmatch(f"u v|{_HEADER.pattern}", f"{cells[p[0]]} {cells[p[1]]}", re.I)),
        None,
    )
    if ends is None or len(cells) < 3 or any(re.fullmatch(r"[-+.,/\deE]*\d", cell) for cell in cells):
        return None
    order = ends + [k for k, cell in enumerate(cells) if _WEIGHT_HEADER.fullmatch(cell)][:1]
    if ignored := [cell for k, cell in enumerate(cells) if k not in order]:
        warnings.warn(f"the columns {quote(', '.join(ignored))} are ignored", stacklevel=1)
    return None if order == [0, 1, 2] and not ignored else order


def _entry(cells: list[str], table: Cells) -> tuple[Edge, bool]:
    if departs := cells[0] == "-" or cells[0].startswith("- "):
        cells = cells[1:] if cells[0] == "-" else [cells[0][1:].strip(), *cells[1:]]
    if len(cells) > 2 and cells[2].startswith("{"):
        attributes = " ".join(cells[2:])
        found = _NETWORKX_WEIGHT.search(attributes)
        if not attributes.endswith("}") or (not found and "weight" in attributes.lower()):
            raise InputError(f"no weight can be read from {quote(attributes)}")
        cells = [*cells[:2], found[1]] if found else cells[:2]
    if len(cells) not in (2, 3) or not all(cells[:2]) or _TUPLE.fullmatch(f"{cells[0]} {cells[-1]}"):
        raise InputError(f"expected `u v` or `u v weight`, found {quote(' '.join(cells))}")
    weight = table.number(cells[2]) if len(cells) == 3 else 1
    u, v = (sys.intern(name if name.isascii() else unicodedata.normalize("NFC", name)) for name in cells[:2])
    return Edge(u, v, weight), departs


def _is_edge(cells: list[str], table: Cells) -> bool:
    try:
        _entry(cells, table)
    except InputError:
        return False
    return True


def _skip_preamble(rows: list[tuple[int, list[str]]], table: Cells, name: str) -> int:
    """How many of the first rows are a title or a header. Only an unmistakable header goes unmentioned."""

    def skipped(count: int, mentioned: int) -> int:
        for line, cells in rows[:mentioned]:
            warnings.warn(
                f"{name}, line {line}: {quote(' '.join(cells))} was read as a heading", stacklevel=1
            )
        return count

    for k, (_, cells) in enumerate(rows[:4]):
        if _is_header(cells, [row for _, row in rows[k + 1 :]], table.separator is not None):
            return skipped(k + 1, k + (len(cells) == 2 and cells[0].lower() not in ("source", "from")))
        if _is_edge(cells, table):
            break
    if len(rows) < 2:
        return 0
    line, cells = rows[0]
    if not _is_edge(cells, table):
        wordy = re.search(r"[^\W\d]{3}", cells[0]) and not re.match(r"[-+.\d]", cells[-1])
        return skipped(1, 1) if wordy or len(cells) > 4 else 0
    numbered = all(cell.lstrip("- ").isdigit() for _, row in rows[1:] for cell in row[:2] if cell != "-")
    if numbered and not any(cell.isdigit() for cell in cells):
        if table.separator:
            return skipped(1, 1)
        if len(rows) > 2 and all(len(cell) > 2 for cell in cells):
            raise InputError(
                f"line {line}: {quote(' '.join(cells))} may be a title or an edge; start a title with #"
            )
    return 0


def parse_edge_list(text: str, name: str) -> Instance:
    instance, table = Instance(name=name), Cells(text)
    rows = iter(table)
    first = list(islice(rows, 1000))
    order = _column_order(first[0][1]) if first and table.separator else None
    for line, cells in chain(first[1 if order else _skip_preamble(first, table, name) :], rows):
        try:
            if order:
                cells = [cells[k] for k in order if k < len(cells) and (cells[k] or k not in order[2:])]
            edge, departs = _entry(cells, table)
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None
        if departs:
            instance.departures.add(len(instance))
        instance.edges.append(edge)
        instance.lines.append(line)
    if not instance:
        raise InputError("the file has no edges")
    return instance


def read_edge_list(path: FilePath) -> Instance:
    with opened(path) as file, collector_paused():
        return parse_edge_list(read_all(file), str(path))


def edge_list_text(instance: Instance, comment: str = "") -> str:
    def written(name: str) -> str:
        return name if re.fullmatch(r'[^\s"#,;|&{]+', name) else '"' + name.replace('"', '""') + '"'

    lines = [f"# {line}" for line in comment.splitlines()]
    for position, (u, v, weight) in enumerate(instance.edges):
        start = "- " if position in instance.departures else ""
        lines.append(f"{start}{written(u)} {written(v)}" + ("" if weight == 1 else f" {show(weight)}"))
    return "\n".join(lines) + "\n"
