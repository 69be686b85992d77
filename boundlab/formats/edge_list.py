"""Edge lists: plain text, CSV, TSV and NetworkX's."""

import re
import warnings
from collections.abc import Iterator
from itertools import chain, islice

from ..check.files import collector_paused
from ..check.numbers import Number, show
from ..check.text import FilePath, opened, read_all
from ..errors import InputError, quote
from ..instance import Edge, Instance
from . import edge_names
from .cells import NUMBER, SPACES, Row, in_quotes, words
from .dialect import edge_cells
from .edge_header import (
    LOOKAHEAD,
    Preamble,
    could_be_heading,
    is_edge,
    known_header,
    names_the_ends,
    preamble,
    refuse_other_format,
)
from .edge_labels import could_be_counts, row_labels

_NETWORKX_WEIGHT = re.compile(
    r"""[{,]\s*+['"]weight['"]\s*:\s*+"""
    r"""(?:Fraction\((-?\d+), (\d+)\)|(?:np\.\w+\(|Decimal\()?['"]?([^\s,)}'"]++)['"]?\)?)\s*[,}]"""
)
_INNER_DICTIONARY = re.compile(r"(?<=.)\{[^{}]*+\}")
_QUOTE_IT = "put it in double quotes if it is a name"


def _networkx_weight(attributes: str) -> str:
    if attributes.endswith("}") and attributes.count("{") == attributes.count("}"):
        if "weight" not in attributes.lower():
            return "1"
        outer = _INNER_DICTIONARY.sub("", attributes) if "{" in attributes[1:] else attributes
        if "{" not in outer[1:] and len(found := _NETWORKX_WEIGHT.findall(outer)) == 1:
            top, bottom, plain = found[0]
            return str(plain) or f"{top}/{bottom}"
    raise InputError(f"no weight can be read from {quote(attributes)}")


class _Reader:
    def __init__(self, text: str, name: str) -> None:
        self.instance, self.table = Instance(name=name), edge_cells(text, name)
        self.spaced = self.table.separator == SPACES
        # Each spelling is examined once, which is also what keeps a large file quick.
        self._names: dict[str, str] = {}
        self._weights: dict[str, Number] = {}
        self._warned: set[str] = set()

    def _warn(self, line: int, message: str, kind: str = "") -> None:
        """Only the first doubt of each kind is reported."""
        if kind not in self._warned:
            warnings.warn(f"{self.instance.name}, line {line}: {message}", stacklevel=1)
        if kind:
            self._warned.add(kind)

    def _rows(self) -> Iterator[Row]:
        for row in self.table:
            if row[1][0][:1] in "%/" and self._is_remark(row[0]):
                continue
            yield row

    def _is_remark(self, line: int) -> bool:
        """Whether the line is a comment as other programs write them."""
        text = self.table.lines[line - 1].lstrip()
        if text.startswith("%%MatrixMarket"):
            raise InputError(f"line {line}: this is a Matrix Market file; write one edge a line, as `u v`")
        if remark := text.startswith(("%", "//")):
            message = f"{quote(text)} and lines like it were read as comments; start a comment with #"
            self._warn(line, f"{message}, and put a name like this in double quotes", "remark")
        return remark

    def _name(self, line: int, cells: list[str], cell: str) -> str:
        name = cell
        if "\n" in cell:
            raise InputError(f"the name {quote(cell)} holds a line break; remove it, or close the quotation")
        if not (cell.isalnum() and cell.isascii() and cell[0] not in "Nn"):
            quoted = self.table.is_quoted(line, cell)
            name = cell if quoted and self.spaced else edge_names.normal(cell)
            if not name:
                raise self._malformed(line, cells, "a name is empty")
            if not quoted and edge_names.is_punctuation(name, self.spaced):
                raise self._malformed(line, cells, f"{quote(name)} looks like punctuation, so {_QUOTE_IT}")
            if not quoted and (doubt := edge_names.doubt(name, self.spaced)):
                self._warn(line, f"{quote(name)} was read as a vertex, but {doubt}; {_QUOTE_IT}", doubt)
        self._names[cell] = name
        return name

    def _weight(self, cell: str) -> Number:
        # In a spreadsheet a comment may fill the cell after an edge.
        text = _networkx_weight(cell) if cell[:1] == "{" else "1" if re.match(r"#(?!\d)", cell) else cell
        weight = self.table.number(text)
        if len(self._weights) < 10_000:
            self._weights[cell] = weight
        return weight

    def _malformed(self, line: int, cells: list[str], cause: str = "") -> InputError:
        text = self.table.lines[line - 1].strip()
        if not cause and "#" in text:
            cause = "a # after a space starts a comment, unless the name is in double quotes"
        elif not cause and not self.spaced:
            cause = f"the cells of this file are separated by {quote(self.table.separator)}"
        elif not cause and len(cells) > 3:
            cause = "a name with a space needs double quotes"
        return InputError(f"expected `u v` or `u v weight`, found {quote(text)}" + (cause and f"; {cause}"))

    def _departure(self, line: int, cells: list[str]) -> list[str] | None:
        """The cells without the departure's mark, if they have one."""
        if self.spaced and self.table.lines[line - 1].lstrip().startswith('"'):
            return None
        if cells[0] in ("-", "\u2212"):
            return cells[1:]
        if cells[0][1:2].isspace():
            return words(cells[0][1:]) if len(cells) == 1 else [cells[0][1:].strip(), *cells[1:]]
        return None

    def _arranged(self, cells: list[str], header: list[str], order: list[int]) -> list[str]:
        if len(cells) > max(len(header), len(order)):
            raise InputError(f"the row has {len(cells)} cells, but the header has {len(header)}")
        cells = [cells[k] if k < len(cells) else "" for k in order]
        return cells if cells[-1] else cells[:2]

    def _shortened(self, line: int, cells: list[str]) -> list[str]:
        """A row that is neither a pair nor a triple, if a dictionary or a comment accounts for the rest."""
        if len(cells) > 3 and cells[2][:1] in ("{", "#"):
            return [*cells[:2], ", ".join(cells[2:])]
        if len(cells) > 3 and (cells[3][:1] == "#" or "#" in cells[2]) and cells[2]:
            return cells[:3]
        raise self._malformed(line, cells)

    def _add(self, rows: Iterator[Row], start: Preamble) -> None:
        instance, names, weights = self.instance, self._names, self._weights
        header, order = start.header, start.order
        weighted = header is not None and len(header) > 2 and len(order or header) == 3
        for line, cells in rows:
            try:
                if cells == header:
                    raise InputError("the header is repeated; remove it, or start the line with #")
                if (
                    cells[0][:1] in "-\u2212"
                    and cells[0]
                    and (rest := self._departure(line, cells)) is not None
                ):
                    instance.departures.add(len(instance))
                    cells = rest
                if order and header:
                    cells = self._arranged(cells, header, order)
                if len(cells) not in (2, 3):
                    cells = self._shortened(line, cells)
                u = names.get(cells[0]) or self._name(line, cells, cells[0])
                v = names.get(cells[1]) or self._name(line, cells, cells[1])
                if len(cells) == 3:
                    weight = weights.get(cells[2]) or self._weight(cells[2])
                else:
                    weight = 1
                    if weighted and len(instance) not in instance.departures:
                        self._warn(line, "the weight is missing and was taken as 1; write it out", "weight")
                    if u[0] == "(" and self.spaced:
                        self._doubt_tuple(line, u, v)
            except InputError as error:
                raise InputError(f"line {line}: {error}") from None
            instance.edges.append(Edge(u, v, weight))
            instance.lines.append(line)

    def _doubt_tuple(self, line: int, u: str, v: str) -> None:
        if "," in u and NUMBER.fullmatch(v) and not self.table.is_quoted(line, u):
            message = f"{quote(u)} was read as a vertex, but it could be an edge of weight {quote(v)}"
            self._warn(line, f"{message}; write `u v weight`, or {_QUOTE_IT}", "tuple")

    def _doubt_counts(self, line: int, cells: list[str]) -> None:
        # The weight 1, or quotes, mark a first row as an edge.
        marked = cells[2:] == ["1"] or self.table.is_quoted(line, cells[0])
        if not marked and len(cells) <= 3 and could_be_counts(cells, self.instance.edges[1:]):
            self._warn(
                line,
                f"{quote(' '.join(cells))} was read as an edge, but it could be a heading that counts the "
                "vertices and the edges; start the line with `# ` if so, or else put its first name in "
                "double quotes",
            )

    def _doubt_comments(self) -> None:
        """In CSV, `job #1` and `#1` are as likely to be names as to hold comments."""
        separator = self.table.separator
        for line, before, comment in self.table.tight_comments:
            if before.strip():
                if (
                    separator not in comment
                    and before.count(separator) == 2
                    and is_edge(before.split(separator))
                ):
                    continue
                if comment[1].isdigit():
                    raise InputError(
                        f"line {line}: {quote(comment)} may be a comment or part of a name; "
                        "put a space after the # of a comment, or put the name in double quotes"
                    )
            elif separator not in comment or (
                comment[1] != separator and names_the_ends(comment[1:].split(separator))
            ):
                continue
            message = f"{quote(comment)} was read as a comment, but it could be part of a row"
            self._warn(line, f"{message}; put a space after the #, or put the name in double quotes", "#")

    def _doubt_spellings(self) -> None:
        """A spreadsheet or a data frame may turn some of a file's 1s into 1.0, or pad them with zeros."""
        twins = {
            cell: plain
            for cell in self._names
            if "0" <= cell < ":" and (cell[0] == "0" or not cell.isdigit())
            if (plain := edge_names.plain_number(cell)) in self._names
        }
        for line, edge in zip(self.instance.lines, self.instance.edges) if twins else ():
            for cell in edge[:2]:
                if cell in twins and not (self.spaced and self.table.is_quoted(line, cell)):
                    message = f"{quote(cell)} and {quote(twins[cell])} were read as two vertices"
                    return self._warn(line, f"{message}; spell them alike if they are one")

    def read(self) -> Instance:
        rows = self._rows()
        first = list(islice(rows, LOOKAHEAD))
        for line, _ in first[:50]:
            refuse_other_format(line, self.table.lines[line - 1])
        if labelled := row_labels(first, self.table, self._warn):
            start = known_header(first[0][0], labelled.header, self._warn) if labelled.header else Preamble()
            self._add(((line, cells[1:] or [""]) for line, cells in chain(first[start.rows :], rows)), start)
        else:
            start = preamble(first, not self.spaced, self._warn)
            self._add(chain(first[start.rows :], rows), start)
            if self.instance and not start.header:
                self._doubt_counts(*first[start.rows])
        self._doubt_comments()
        self._doubt_spellings()
        if not self.instance:
            raise InputError("the file has no edges")
        return self.instance


def parse_edge_list(text: str, name: str) -> Instance:
    return _Reader(text, name).read()


def read_edge_list(path: FilePath) -> Instance:
    with opened(path) as file, collector_paused():
        return parse_edge_list(read_all(file), str(path))


def edge_list_text(instance: Instance, comment: str = "") -> str:
    """The text of a file that reads back as this instance."""
    spelled = {
        name: edge_names.written(name) for name in {end for edge in instance.edges for end in edge[:2]}
    }
    first = [
        ["-"] * (position in instance.departures) + [u, v] + [show(weight)] * (weight != 1)
        for position, (u, v, weight) in enumerate(instance.edges[:LOOKAHEAD])
    ]
    # An explicit weight keeps a first edge such as `source target` from being taken for a header.
    doubted = bool(first) and len(first[0]) == 2 and could_be_heading(first[0], first[1:])
    counts = bool(first) and len(first[0]) <= 3 and could_be_counts(first[0], instance.edges[1:])
    lines = [f"# {line}" for line in comment.splitlines()]
    for position, (u, v, weight) in enumerate(instance.edges):
        start = "- " if position in instance.departures else ""
        end = f" {show(weight)}" if weight != 1 or (doubted and position == 0) else ""
        name = in_quotes(u) if counts and position == 0 else spelled[u]
        lines.append(f"{start}{name} {spelled[v]}{end}")
    return "\n".join(lines) + "\n"
