"""A proposed solution, as pasted from a paper or saved from a spreadsheet.

Either lines `name value`, or a header over lines `index value value ...`, where the column headed
beta holds beta_0, beta_1 and so on. The two may be mixed, and the header may put the index in any column.
"""

import csv
import io
import re
import unicodedata
import warnings
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from fractions import Fraction
from itertools import takewhile

from ..check.numbers import Number
from ..check.text import FilePath, opened, read_all
from ..errors import InputError, quote, unknown
from ..markup import fixed_point, latex_text, spreadsheet_text
from .cells import NUMBER, SPACES, Row, words
from .dialect import table_cells
from .suffixes import suffix

_RULES = re.compile(
    r"\\\\|\\(?:hline|toprule|midrule|bottomrule)|\\(?:begin|end)\{\w+\}(?:\{[^}]*\})?|^[-|:+= ]+$", re.M
)
_ROWS_A_PAGE = 45
_INDEX = re.compile(r"\d{1,9}(\.0*)?")
_INDEX_HEADING = re.compile(r"(?:overline|bar|hat)?[a-z]|ell|index|idx|step|round|level", re.IGNORECASE)


def _plain(heading: str) -> str:
    """A heading without its LaTeX, with Greek letters spelled out and an index as _3."""

    def spelled(letter: str) -> str:
        words = unicodedata.name(letter, "").split()
        if words[:1] != ["GREEK"]:
            return letter
        return words[-1].title() if "CAPITAL" in words else words[-1].lower()

    text = re.sub(r"[$\\{}\s]|^'", "", "".join(map(spelled, heading)))
    return re.sub(r"[(\[](\d+)[)\]]$", r"_\1", text)


def _matching(heading: str, names: Collection[str]) -> str | None:
    plain = _plain(heading)
    for candidate in (heading, plain, re.sub(r"(?i)^delta_?(?=.)", "", plain)):
        same = [candidate] if candidate in names else [n for n in names if n.lower() == candidate.lower()]
        if len(same) == 1:
            return same[0]
    return None


def _columns(cells: list[str], blocks: Collection[str]) -> list[str | None]:
    return [
        _matching(cell, blocks) or _matching(re.sub(r"\(\w\)|\[\w\]|_\w$", "", _plain(cell)), blocks)
        for cell in cells
    ]


def _is_header(layout: list[str | None], below: list[Row]) -> bool:
    """A caption may begin with a variable's name too, but it has no row of numbers right below it."""
    return any(layout[1:]) or any(layout[0] and NUMBER.fullmatch(cells[0]) for _, cells in below)


def _index_column(header: list[str], layout: list[str | None], below: list[Row]) -> int:
    """Of the columns that name no variable, the one that holds distinct whole numbers."""
    rows = [cells for _, cells in takewhile(lambda row: any(map(NUMBER.fullmatch, row[1])), below)]
    rows = [cells for cells in rows if sum(1 for cell in cells if NUMBER.fullmatch(cell)) > 1]
    free = [k for k, block in enumerate(layout) if not block]
    if not free:
        raise InputError("every column names a variable; add one that holds the index")
    columns = {k: [cells[k] if k < len(cells) else "" for cells in rows] for k in free}
    whole = [
        k
        for k, cells in columns.items()
        if all(map(_INDEX.fullmatch, cells)) and len(set(cells)) == len(cells)
    ]
    found = [k for k in whole if _INDEX_HEADING.fullmatch(_plain(header[k]))] or whole or free[:1]
    if found[0] and any(columns[k] != columns[found[0]] for k in found):
        choices = " or ".join(quote(header[k]) for k in found)
        raise InputError(f"the index could be {choices}; move it to the first column")
    return found[0]


def parse_table(text: str, variables: Collection[str], columns: list[str] | None = None) -> dict[str, Number]:
    """`columns` names the block of each column after the index, or is - for one to ignore."""
    blocks = {match[1] for name in variables if (match := re.fullmatch(r"(.+)_\d+", name))}
    for name in set(columns or ()) - blocks - {"-"}:
        raise unknown("indexed variable", name, blocks)
    layout = None if columns is None else [None, *(None if name == "-" else name for name in columns)]
    text = text.replace("\u00a0", " ").replace("\u2212", "-")
    text = re.sub(r"\$[^$\n]*\$", lambda m: re.sub(r"[ $]", "", m[0]), _RULES.sub("", text))
    table = table_cells(re.sub(r"(?m)^ *\|", "", text).replace(" = ", " "))
    values: dict[str, Number] = {}
    spaced, at = table.separator == SPACES, 0
    # A line `name value` may stand below a table that has another separator.
    rows = [(line, (len(cells) == 1 and not spaced and words(cells[0])) or cells) for line, cells in table]
    as_written = {spreadsheet_text(name): name for name in variables}
    for position, (line, cells) in enumerate(rows):
        try:
            entries: list[tuple[str, str]] = []
            if (
                len(cells) == 2
                and (named := as_written.get(cells[0]) or _matching(cells[0], variables))
                and re.match(r"[-+.,\d]", cells[1])
            ):
                entries = [(named, cells[1])]
            elif at < len(cells) and _INDEX.fullmatch(cells[at]):
                if layout is None:
                    raise InputError("no header above this row names a variable; add one, or use --columns")
                if len(cells) > len(layout) or (len(cells) < len(layout) and spaced):
                    raise InputError(f"the row has {len(cells)} cells, but the header has {len(layout)}")
                index = int(cells[at].partition(".")[0])
                entries = [(f"{block}_{index}", cell) for block, cell in zip(layout, cells) if block and cell]
            elif layout and len(cells) > 1 and all(NUMBER.fullmatch(cell) for cell in cells if cell):
                raise InputError(f"column {at + 1} must hold the index, a whole number")
            elif (
                len(cells) == 2 and re.fullmatch(r"[-+.,/\deE]*\d", cells[1]) and (values or "_" in cells[0])
            ):
                raise unknown("variable", cells[0], variables)
            elif (
                columns is None
                and 1 < len(cells) <= 12
                and _is_header(found := _columns(cells, blocks), rows[position + 1 : position + 2])
            ):
                layout, at = found, _index_column(cells, found, rows[position + 1 : position + 200])
                for cell in (cell for k, cell in enumerate(cells) if k != at and not found[k]):
                    warnings.warn(f"the column {quote(cell)} names no variable and is ignored", stacklevel=1)
            elif (
                len(cells) == 2
                and cells[1] != "value"
                and get_close_matches(_plain(cells[0]), variables, cutoff=0.8)
            ):
                raise InputError(f"expected a variable and a number, found {quote(' '.join(cells))}")
            elif values or (layout and sum(1 for cell in cells if NUMBER.fullmatch(cell)) > 1):
                warnings.warn(f"line {line}, {quote(' '.join(cells))}, was read as a caption", stacklevel=1)
            for name, cell in entries:
                if name not in variables:
                    raise unknown("variable", name, variables)
                if name in values:
                    raise InputError(f"{quote(name)} is given twice")
                values[name] = table.number(cell)
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None
    if not values:
        raise InputError("the table gives no variable a value")
    return values


def read_table(
    path: FilePath, variables: Collection[str], columns: list[str] | None = None
) -> dict[str, Number]:
    with opened(path) as file:
        return parse_table(read_all(file), variables, columns)


def _table_latex(values: Mapping[str, Fraction], decimals: int, caption: str) -> str:
    """The body of a document. A tabular cannot break across pages, so a long table is written as several."""
    rows = [
        rf"{{{latex_text(name)}}} & ${fixed_point(value, decimals)}$ \\" for name, value in values.items()
    ]
    parts = [latex_text(caption)]
    for start in range(0, len(rows), _ROWS_A_PAGE):
        lines = [
            r"\begin{tabular}{lr}",
            r"variable & value \\",
            r"\hline",
            *rows[start : start + _ROWS_A_PAGE],
        ]
        parts.append("\n".join([*lines, r"\end{tabular}"]))
    return "\n\n".join(parts)


def table_text(path: FilePath, values: Mapping[str, Fraction], decimals: int, caption: str) -> str:
    """A LaTeX document if the file's name asks for one, and otherwise CSV, which has no caption."""
    if suffix(path) != ".tex":
        return table_csv(values, decimals)
    from ..model.latex import document

    return document(_table_latex(values, decimals, caption))


def table_csv(values: Mapping[str, Fraction], decimals: int) -> str:
    text = io.StringIO()
    rows = [(spreadsheet_text(name), fixed_point(value, decimals)) for name, value in values.items()]
    csv.writer(text, lineterminator="\n").writerows([("variable", "value"), *rows])
    return text.getvalue()
