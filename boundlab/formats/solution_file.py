"""A floating solution from another solver, matched to the model's variables and rows."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import cached_property

from ..check.text import FilePath, opened, read_all
from ..errors import InputError, quote, unknown
from .cells import NUMBER, SPACES, Cells
from .names import RESERVED_IN_LP, RESERVED_IN_MPS, portable_names
from .solver_output import DUAL, PRIMAL, Entry, json_entries, line_of, refuse_failure, solver_entries

_SAMPLED = 100
_JSON = re.compile(r'\s*(?:\{|\[\s*[-\[\]{"\d])')
_HALF_OF_RANGE = re.compile(r"(.+)_(?:lower|upper)(?:_\d+)?")
#: What `export` adds: a variable for the objective's constant, and a row for an LP that has none.
_ADDED = {PRIMAL: re.compile(r"one(?:_\d+)?"), DUAL: re.compile("none")}
_LABEL = r"(?:name|var|variable|column|row|constraint)s?"
_HEADING = re.compile(
    rf"(?:{_LABEL} )*(?:(?P<primal>primal)|value|solution"
    r"|(?P<dual>dual|pi|shadow price|multiplier|marginal))s?(?: solution)?(?: values?)?"
)
_OTHER_HEADING = re.compile(r"\b(?:activity|activities|slacks?|reduced costs?|rc)(?: levels?| values?)?$")
_SUMMARY = re.compile(r"\W*(?:obj|objective|optimal|(?:solution |model )?status)(?![\w\[(])", re.IGNORECASE)
_STATUS = re.compile(r"[\W_]*(?:(?:\w+ )?status\W+(.*)|(infeasible|unbounded)\W*)", re.IGNORECASE)
_OF_VARIABLES = re.compile(r"^\W*(?:solution for model|objective value|variable\b)", re.I | re.M)


class _Names:
    """One side's names. The tables of other spellings are built only if the file needs them."""

    def __init__(self, side: str, names: Collection[str]) -> None:
        self._side, self.known = side, dict.fromkeys(names)

    @cached_property
    def _exported(self) -> dict[str, str]:
        rules = (RESERVED_IN_MPS, RESERVED_IN_LP)
        differ = any(any(map(rule.match, self.known)) for rule in rules)
        renamings = [portable_names(self.known, rule) for rule in (rules if differ else rules[:1])]
        return {new: name for renaming in renamings for name, new in renaming.items()}

    @cached_property
    def _by_lower_case(self) -> dict[str, str]:
        counts = Counter(name.lower() for name in self.known)
        spellings = self._exported | {name: name for name in self.known}
        return {new.lower(): name for new, name in spellings.items() if counts[name.lower()] == 1}

    def find(self, name: str, any_case: bool = True) -> str | None:
        """The model's name for this one, or "" for something that `export` added."""
        if name in self.known:
            return name
        if name in self._exported:
            return self._exported[name]
        if self._side == DUAL and (half := _HALF_OF_RANGE.fullmatch(name)) and half[1] in self._exported:
            return self._exported[half[1]]
        if _ADDED[self._side].fullmatch(name):
            return ""
        return self._by_lower_case.get(name.lower()) if any_case else None


def _finite(value: object, table: Cells) -> float:
    if not isinstance(value, str):
        raise InputError(f"{quote(value)} is not a number")
    try:
        # Only three digits after a comma leave a doubt whether it is a decimal mark.
        number = float(value if value[-4:-3] == "," else value.replace(",", "."))
    except ValueError:
        exact = table.number(value)
        number = float(exact) if -1e308 < exact < 1e308 else math.inf
    if not math.isfinite(number):
        raise InputError(f"{quote(value)} is not a finite double")
    return number


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text.lower()))


def _columns(header: list[str]) -> list[int]:
    """Where a header puts the name and the number, unless that is plainly first and last."""
    labels = [k for k, cell in enumerate(header) if re.fullmatch(rf"(?:{_LABEL} ?)+", _words(cell))]
    numbers = [k for k, cell in enumerate(header) if _HEADING.fullmatch(_words(cell))]
    plain = labels + numbers == list(range(len(header)))
    return labels + numbers if len(labels) == len(numbers) == 1 and not plain else []


def _not_a_pair(line: int, lines: list[str]) -> InputError:
    return InputError(f"line {line}: expected a name and a number, found {quote(lines[line - 1])}")


class _Reader:
    def __init__(self, text: str, variables: Collection[str], rows: Collection[str]) -> None:
        self._text, self._table = text, Cells([], SPACES)
        self._names = {PRIMAL: _Names(PRIMAL, variables), DUAL: _Names(DUAL, rows)}
        self._primal_first = False
        self.values: dict[str, dict[str, float]] = {}
        self._halves: dict[str, float] = {}

    def _sides(self, name: str) -> list[str]:
        """Where the model has this name; a closer spelling hides a looser one."""
        if self._primal_first and self._names[PRIMAL].find(name, any_case=False) is not None:
            return [PRIMAL]
        both = self._names.items()
        return (
            [side for side, names in both if name in names.known]
            or [side for side, names in both if names.find(name, any_case=False) is not None]
            or [side for side, names in both if names.find(name) is not None]
        )

    def _fit(self, lines: list[str], separator: str) -> int:
        """How well a separator splits these lines into a name and a number."""
        score = 0
        for line in lines:
            with suppress(InputError):
                for _, cells in Cells([line], separator):
                    if len(cells) > 1 and any(map(NUMBER.fullmatch, cells)):
                        score += 3 if self._sides(separator.join(cells[:-1]).strip(separator)) else 1
        return score

    def _pairs(self) -> Iterator[Entry]:
        lines = re.sub(r"\(obj:[^)\n]*\)", "", self._text.replace("\u00a0", " ")).split("\n")
        for line, title in enumerate(lines[:_SAMPLED], 1):
            if status := _STATUS.fullmatch(title):
                refuse_failure(line, status[1] or status[2] or "")
        self._primal_first = bool(_OF_VARIABLES.search("\n".join(lines[:5])))
        # The names decide, since one such as x[1,2] holds a separator itself.
        sample = lines[:_SAMPLED] + lines[_SAMPLED:][-_SAMPLED:]
        self._table = Cells(lines, max(" \t;,=:|", key=lambda separator: self._fit(sample, separator)))
        side, started, stray = "", False, 0
        columns: list[int] = []
        for line, row in self._table:
            cells = [row[k] for k in columns] if columns and max(columns) < len(row) else row
            cells = list(filter(None, cells)) or row[-1:]
            name, value = self._table.separator.join(cells[:-1]), cells[-1]
            sides = self._sides(name)
            if not (sides and value[-1].isdigit()):
                if _OTHER_HEADING.search(words := _words(" ".join(row))):
                    raise InputError(f"line {line}: {quote(words)} heads neither primal values nor duals")
                found = _columns(row) if self._table.separator != SPACES or len(row) == 2 else []
                if heading := _HEADING.fullmatch(_words(row[found[1]]) if found else words):
                    side, columns = heading.lastgroup or side, found
                    continue
            if sides:
                started = True
                yield line, side or ("" if sides[1:] else sides[0]), name, value
            elif not words or _SUMMARY.match(lines[line - 1]) or cells[0].startswith(("%", "//")):
                continue
            elif len(cells) == 2 and NUMBER.fullmatch(value):
                yield line, side, name, value
            elif started or self._sides(cells[0]) and (len(cells) == 1 or any(map(NUMBER.fullmatch, cells))):
                raise _not_a_pair(line, lines)
            elif re.search(r"\d", words):
                stray = line
        if stray and not started:
            raise _not_a_pair(stray, lines)

    def _store(self, side: str, name: str, value: object) -> None:
        names = self._names[side]
        if (found := names.find(name)) is None:
            raise unknown("variable" if side == PRIMAL else "row", name, names.known)
        number, values = _finite(value, self._table), self.values.setdefault(side, {})
        if name != found and (half := _HALF_OF_RANGE.fullmatch(name)) and names.find(half[1]) == found:
            # The dual of a range that `export` split is the sum of its two rows' duals.
            if (earlier := self._halves.get(name)) is None:
                earlier = self._halves[name] = number
                values[found] = values.get(found, 0.0) + number
        else:
            earlier = values.setdefault(found, number) if found else number
        if earlier != number:
            raise InputError(f"{quote(name)} is given twice, as {earlier} and as {number}")

    def _add(self, entry: Entry, undecided: list[Entry] | None) -> None:
        line, side, name, value = entry
        if name is None:
            self.values.setdefault(side, {})
            return
        try:
            sides = [side] if side else self._sides(name)
            if not sides:
                raise unknown("name", name, self._names[PRIMAL].known | self._names[DUAL].known)
            if len(sides) == 1:
                self._store(sides[0], name, value)
            elif undecided is not None:
                undecided.append(entry)
            else:
                raise InputError(
                    f"{quote(name)} is both a variable and a row; "
                    "put the values under the headings `primal` and `dual`"
                )
        except InputError as error:
            raise InputError(f"line {line or line_of(self._text, side, name)}: {error}") from None

    def read(self) -> None:
        text = self._text
        entries = json_entries(text) if _JSON.match(text) else solver_entries(text, self._sides)
        undecided: list[Entry] = []
        for entry in entries or self._pairs():
            self._add(entry, undecided)
        # A name of both kinds goes with the rest of the file, if that is all on one side.
        side = next(iter(self.values)) if len(self.values) == 1 else ""
        for line, _, name, value in undecided:
            self._add((line, side, name, value), None)
        if not self.values:
            raise InputError("the file holds neither primal values nor duals; give lines `name value`")


def read_solution(
    path: FilePath, variables: Collection[str], rows: Collection[str]
) -> tuple[dict[str, float] | None, dict[str, float] | None]:
    """The primal values and the duals, signed as written; None for a side that the file does not hold.

    The names must come in the model's order, on which `export` bases its renaming.
    """
    with opened(path) as file:
        reader = _Reader(read_all(file), variables, rows)
        reader.read()
    return reader.values.get(PRIMAL), reader.values.get(DUAL)
