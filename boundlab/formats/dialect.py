"""Settle on one separator for a whole file."""

import re
import warnings
from collections.abc import Callable
from itertools import islice

from ..errors import InputError, quote
from .cells import ATTRIBUTES, NUMBER, SPACES, Cells, words
from .edge_header import is_edge, names_the_ends
from .suffixes import suffix

# Between readings that fit equally well, the earlier wins: names hold & more often than they hold a tab.
_NAMES = {"\t": "tabs", ";": "semicolons", ",": "commas", SPACES: "spaces", "|": "bars", "&": "ampersands"}
_BY_SUFFIX = {".csv": ",;", ".tsv": "\t"}
_ENCLOSED = re.compile(rf'"[^"]*+"|{ATTRIBUTES}.*|\([^()]*+\)')
_COMMENT = re.compile(r"(?:^| )#.*|\t# .*|^\s*+(?:%|//).*")
_SAMPLED, _LONGEST = 150, 5000

#: The cells of each sampled line that makes sense with one separator.
Reading = dict[int, list[str]]


def _lines(text: str) -> tuple[list[str], str | None]:
    """The lines, and the separator if the first declares one as Excel does."""
    lines = text.rstrip().split("\n")
    if declared := re.fullmatch(r'"?sep=([^\w"#]|space|tab)"?[,; \t]*', lines[0]):
        lines[0] = ""
        return lines, {"space": SPACES, "tab": "\t"}.get(declared[1], declared[1])
    return lines, None


def _sample(lines: list[str]) -> dict[int, str]:
    """Lines from both ends, less the comments and the enclosed text, where a separator means nothing."""
    sample: dict[int, str] = {}
    for order in (range(len(lines)), range(len(lines) - 1, -1, -1)):
        wanted = len(sample) + _SAMPLED
        for k in order:
            bare = _COMMENT.sub("", _ENCLOSED.sub("x", lines[k][:_LONGEST])).strip(" ")
            if bare.strip(" \t,;"):
                sample[k] = bare
            if len(sample) >= wanted:
                break
    return dict(sorted(sample.items()))


def _common(sample: dict[int, str]) -> list[str]:
    """The separators that at least half of the lines have: a title may hold any."""
    counts = {mark: sum(mark in line.strip("\t") for line in sample.values()) for mark in _NAMES}
    return [mark for mark, count in counts.items() if mark != SPACES and 2 * count >= len(sample) > 0]


def _only_in_last_number(mark: str, sample: dict[int, str]) -> bool:
    """Whether lines such as `a b 0,5` and `a b<TAB>2` account for every use of this separator."""
    pattern = re.compile(
        r"(?:- )?(?:[^\s,]++\s++){2}[-+]?\d*+,\d++(?:[eE][-+]?\d+)?\s*"
        if mark == ","
        else r"(?:- )?\S++ ++\S++\t++[-+.,/\d]++\s*"
    )
    return mark in ",\t" and all(pattern.fullmatch(line) for line in sample.values() if mark in line)


def table_cells(text: str) -> Cells:
    """The cells of a table of numbers, in which a wrong separator cannot pass unnoticed."""
    lines, declared = _lines(text)
    sample = _sample(lines)
    for mark in [] if declared else sorted(_common(sample), key="\t;|&,".index):
        spaced = (words(line) for line in sample.values() if mark in line)
        if mark == "," and all(len(row) > 1 and "," not in row[0] + row[1][:1] for row in spaced):
            break
        return Cells(lines, SPACES if mark == "\t" and _only_in_last_number(mark, sample) else mark)
    return Cells(lines, declared or SPACES)


def _reading(
    lines: list[str], sample: dict[int, str], mark: str, fits: Callable[[list[str]], bool]
) -> Reading:
    reading: Reading = {}
    table = Cells([], mark)
    for k in (k for k, bare in sample.items() if mark == SPACES or mark in bare):
        table.lines = [lines[k][:_LONGEST]]
        try:
            reading.update((k, cells) for _, cells in table if fits(cells))
        except InputError:
            continue
    return reading


def _strays(cells: list[str], mark: str) -> list[str]:
    """The names that hold what is more often a separator."""
    marks = {"\t": "", ";": "\t,", ",": "\t;"}.get(mark, "\t;,")
    return [cell for cell in cells[:2] if any(other in cell for other in marks)]


def edge_cells(text: str, name: str) -> Cells:
    """The cells under the separator that makes most lines edges, with a warning if another is plausible."""
    lines, declared = _lines(text)
    if declared:
        return Cells(lines, declared)
    sample = _sample(lines)
    if not (common := _common(sample)):
        return Cells(lines, SPACES)
    for mark in common:
        # A header such as `source,target` shows the separator, whatever the names below it hold.
        if _reading(lines, dict(islice(sample.items(), 4)), mark, names_the_ends):
            return Cells(lines, mark)
    expected = _BY_SUFFIX.get(suffix(name), "")
    readings = {m: _reading(lines, sample, m, is_edge) for m in _NAMES if m == SPACES or m in common}
    # Where no reading fits, the commonest separator gives the most telling error.
    if not any(2 * len(reading) >= len(sample) for reading in readings.values()):
        return Cells(lines, max(common, key=lambda mark: sum(mark in line for line in sample.values())))
    in_numbers = {mark for mark in common if _only_in_last_number(mark, sample)} - set(expected.strip(",;"))

    def score(mark: str) -> float:
        rows = () if mark in in_numbers and readings[SPACES] else readings[mark].values()
        return sum(0.5 if _strays(cells, mark) else 1 for cells in rows)

    best = max(readings, key=score)
    for rival, reading in readings.items():
        if rival == best or (line := _doubt(best, readings[best], rival, reading, expected)) is None:
            continue
        if rival == "," and rival in in_numbers and rival not in expected:
            continue
        settings = [{SPACES: "space", "\t": "tab"}.get(mark, mark) for mark in (best, rival)]
        warnings.warn(
            f"{name}, line {line + 1}: {quote(lines[line])} was split at {_NAMES[best]}, but it could be "
            f"split at {_NAMES[rival]}; settle it with a first line "
            f"`sep={settings[0]}` or `sep={settings[1]}`",
            stacklevel=1,
        )
        break
    return Cells(lines, best)


def _doubt(best: str, chosen: Reading, rival: str, other: Reading, expected: str) -> int | None:
    """A line that a plausible rival reads in another way."""
    order = list(_NAMES)
    if order.index(rival) > order.index(best):
        if (
            len(other) < len(chosen)
            or (best in expected and rival not in expected)
            or (best, rival) == ("\t", SPACES)
        ):
            return None
    elif 2 * len(other) < len(chosen):
        return None
    for k, cells in chosen.items():
        if k not in other or other[k] == cells:
            continue
        # A decimal comma in a weight, or a separator with space beside it, is no sign of another reading.
        if best != SPACES and rival == "," and len(cells) == 3 and NUMBER.fullmatch(cells[2]):
            continue
        if not any(cell[:1] == best or cell[-1:] == best for cell in other[k]):
            return k
    return None
