"""A proposed solution, as pasted from a paper or saved from a spreadsheet.

Either lines `name value`, or a header over lines `index value value ...`, where the column headed
beta holds beta_0, beta_1 and so on. The two may be mixed.
"""

import csv
import io
import re
import unicodedata
import warnings
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from fractions import Fraction

from ..check.numbers import Number
from ..check.text import FilePath, opened, read_all
from ..errors import InputError, quote, unknown
from ..markup import fixed_point, spreadsheet_text
from .cells import Cells

_RULES = re.compile(
    r"\\\\|\\(?:hline|toprule|midrule|bottomrule)|\\(?:begin|end)\{\w+\}(?:\{[^}]*\})?|^[-|:+= ]+$", re.M
)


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
        for cell in cells[1:]
    ]


def parse_table(text: str, variables: Collection[str], columns: list[str] | None = None) -> dict[str, Number]:
    """`columns` names the block of each column after the index, or is - for one to ignore."""
    blocks = {match[1] for name in variables if (match := re.fullmatch(r"(.+)_\d+", name))}
    for name in set(columns or ()) - blocks - {"-"}:
        raise unknown("indexed variable", name, blocks)
    layout = None if columns is None else [None if name == "-" else name for name in columns]
    text = re.sub(r"\$[^$\n]*\$", lambda m: re.sub(r"[ $]", "", m[0]), _RULES.sub("", text))
    table = Cells(re.sub(r"(?m)^ *\|", "", text).replace(" = ", " "))
    values: dict[str, Number] = {}
    for line, cells in table:
        try:
            entries: list[tuple[str, str]] = []
            if (
                len(cells) == 2
                and (named := _matching(cells[0], variables))
                and re.match(r"[-+.,\d]", cells[1])
            ):
                entries = [(named, cells[1])]
            elif re.fullmatch(r"\d{1,9}(\.0*)?", cells[0]):
                if layout is None:
                    raise InputError("no header above this row names a variable; add one, or use --columns")
                if len(cells) - 1 > len(layout) or (len(cells) - 1 < len(layout) and table.separator is None):
                    raise InputError(f"the row has {len(cells)} cells, but the header has {len(layout) + 1}")
                index = int(cells[0].partition(".")[0])
                entries = [
                    (f"{block}_{index}", cell) for block, cell in zip(layout, cells[1:]) if block and cell
                ]
            elif (
                len(cells) == 2 and re.fullmatch(r"[-+.,/\deE]*\d", cells[1]) and (values or "_" in cells[0])
            ):
                raise unknown("variable", cells[0], variables)
            elif columns is None and any(found := _columns(cells, blocks)) and len(cells) <= 12:
                if _columns(["", cells[0]], blocks)[0]:
                    raise InputError("the first column must hold the index")
                layout = found
                for cell in (cell for cell, block in zip(cells[1:], layout) if not block):
                    warnings.warn(f"the column {quote(cell)} names no variable and is ignored", stacklevel=1)
            elif (
                len(cells) == 2
                and cells[1] != "value"
                and get_close_matches(_plain(cells[0]), variables, cutoff=0.8)
            ):
                raise InputError(f"expected a variable and a number, found {quote(' '.join(cells))}")
            elif values:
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


def table_csv(values: Mapping[str, Fraction], decimals: int) -> str:
    text = io.StringIO()
    rows = [(spreadsheet_text(name), fixed_point(value, decimals)) for name, value in values.items()]
    csv.writer(text, lineterminator="\n").writerows([("variable", "value"), *rows])
    return text.getvalue()
