"""Split a table into cells, as editors and spreadsheets save it."""

import csv
import re
from collections.abc import Iterator

from ..check.numbers import Number, parse
from ..errors import InputError, quote

_COMMENT = re.compile(r'("[^"]*")|#.*')
_SPREADSHEET_ERROR = re.compile(r"[^#]*(#N/A|#DIV/0!|#NAME\?|#(?:VALUE|REF|NUM|NULL)!)")
_DECIMAL_COMMA = re.compile(r"[+-]?[0-9]*,[0-9]+(?:[eE][+-]?[0-9]+)?")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")


def _without_comment(line: str) -> str:
    return _COMMENT.sub(lambda match: match[1] or "", line) if "#" in line else line


def _separator(lines: list[str]) -> str | None:
    """The one that most of the last lines have: a title or a comment may hold any."""
    sample = [line for line in map(_without_comment, lines[-200:]) if line.strip()]
    bare = [re.sub(r'"[^"]*"|\{.*\}|\([^()]*\)', "x", line).strip(" ") for line in sample]
    for separator in "\t;|&,":
        having = [line for line in bare if separator in line.strip("\t")]
        if having and 2 * len(having) >= len(bare):
            # In "a b<TAB>2" the tab is only more space.
            if separator == "\t" and all(re.fullmatch(r"\S+ +\S+\t+[-+.,/\d]+\s*", line) for line in having):
                return None
            if separator != ",":
                return separator
            # In "a b 0,5" the comma is a decimal mark.
            if not all(
                len(words := line.split()) > 2 and "," not in words[0] + words[1][0] for line in having
            ):
                return separator
    return None


class Cells:
    """The rows of a table with their line numbers, without comments, blank rows and trailing empty cells."""

    def __init__(self, text: str) -> None:
        self._lines = text.replace("\u00a0", " ").replace("\u2212", "-").rstrip().split("\n")
        if declared := re.fullmatch(r'"?sep=(.)"?', self._lines[0]):
            self._lines[0] = ""
        self.separator = declared[1] if declared else _separator(self._lines)

    def __iter__(self) -> Iterator[tuple[int, list[str]]]:
        for number, line in enumerate(self._lines, 1):
            if "#" in line and (broken := _SPREADSHEET_ERROR.match(line)):
                raise InputError(f"line {number}: {broken[1]} is a spreadsheet's error, not a value")
            line = _without_comment(line)
            separator = self.separator if self.separator and self.separator in line else None
            if '"' in line:
                try:
                    cells = next(
                        csv.reader([line.strip(" ")], delimiter=separator or " ", skipinitialspace=True)
                    )
                except csv.Error as error:
                    raise InputError(f"line {number}: {error}") from None
            else:
                cells = line.split(separator)
            if separator or '"' in line:
                cells = [cell.strip() for cell in cells]
                while cells and not cells[-1]:
                    cells.pop()
            if cells and not cells[0].startswith("# "):
                yield number, cells

    def number(self, text: str) -> Number:
        """A cell's exact number. A comma is a decimal mark, unless it could as well group thousands."""
        if "," in text and _DECIMAL_COMMA.fullmatch(text):
            if self.separator != ";" and _THOUSANDS.fullmatch(text):
                raise InputError(
                    f"{quote(text)} is ambiguous: write {text.replace(',', '.')} or {text.replace(',', '')}"
                )
            text = text.replace(",", ".")
        return parse(text)
