"""The layouts in which solvers write a solution. Row activities and reduced costs are passed over."""

import json
import re
from collections.abc import Callable, Iterator
from typing import Any

from ..check.text import field, load_document, refuse_misspellings
from ..errors import InputError, quote

PRIMAL, DUAL = "primal", "dual"
#: The line (0 in JSON), the side ("" if not stated), a name and its number. No name: the side is present.
Entry = tuple[int, str, str | None, Any]
#: The sides on which the model has a name.
Sides = Callable[[str], list[str]]

_HEAD = 4000
_GUROBI_FAILURES = {"3": "infeasible", "4": "infeasible or unbounded", "5": "unbounded"}
_UNREAD = {
    "GLPK's format": r"^(?:c )?Problem: .*\s+(?:c )?Rows: |^s (?:bas|ipt|mip) \d+ \d+ ",
    "XML, such as CPLEX writes": r"^\s*<(?:\?xml|CPLEXSolution)",
    "lp_solve's report": r"^Actual values of the constraints|^Value of objective function",
    "a basis": r"\AHiGHS(?:_basis_file)? v\d|^ [XU][LU] +\S+ +\S+\s+(?:ENDATA| [XUL][LU] )",
    "JSON with other text before it": r'^\{\s*"',
    "a model": r"^(?:ROWS|(?i:subject to)) *$",
    "a VIPR certificate": r"^VER 1\.\d\s+VAR ",
}


def line_of(text: str, *keys: str) -> int:
    """The line of JSON on which the last of these nested keys stands."""
    at = 0
    for key in keys:
        at = max(at, *(text.find(json.dumps(key, ensure_ascii=plain), at) for plain in (True, False)))
    return text.count("\n", 0, at) + 1


def refuse_failure(line: int, status: str) -> None:
    if re.search("infeasible|unbounded", status, re.IGNORECASE):
        raise InputError(f"line {line}: the status is {quote(status.strip())}, so there is no optimum to use")


def json_entries(text: str) -> Iterator[Entry]:
    document = load_document(text)
    if not isinstance(document, dict):
        raise InputError("line 1: a JSON list is not read; write an object that maps names to numbers")
    refuse_failure(line_of(text, "status"), str(document.get("status")))
    if "SolutionInfo" in document:
        status = field(document["SolutionInfo"], "Status", str)
        refuse_failure(line_of(text, "Status"), _GUROBI_FAILURES.get(status, ""))
        if "ObjVal" in document["SolutionInfo"]:
            yield 0, PRIMAL, None, None
        for side, part, name, tag, value in (
            (PRIMAL, "Vars", "VarName", "VTag", "X"),
            (DUAL, "Constrs", "ConstrName", "CTag", "Pi"),
        ):
            for item in field(document, part, list, []):
                label = field(item, name, str, next(iter(field(item, tag, list, [])), None))
                if value in item:
                    yield 0, side, label, item[value]
    elif any(isinstance(document.get(side), dict | list) for side in (PRIMAL, DUAL)):
        refuse_misspellings(document, {PRIMAL, DUAL})
        for side in (side for side in (PRIMAL, DUAL) if document.get(side) is not None):
            yield 0, side, None, None
            yield from ((0, side, name, value) for name, value in field(document, side, dict).items())
    elif "format" in document and "version" in document:
        raise InputError(f"line 1: this {quote(document['format'])} file holds no primal or dual values")
    else:
        yield from ((0, "", name, value) for name, value in document.items())


def _rows(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    return ((line, cells) for line, cells in enumerate(map(str.split, lines), 1) if cells)


def _unexpected(line: int, cells: list[str], expected: str) -> InputError:
    return InputError(f"line {line}: expected {expected}, found {quote(' '.join(cells))}")


def _highs_raw(lines: list[str], sides: Sides) -> Iterator[Entry]:
    rows, part = _rows(lines), ""
    for line, cells in rows:
        words = [cell.lower() for cell in cells]
        if words == ["model", "status"]:
            line, cells = next(rows, (line, []))
            refuse_failure(line, " ".join(cells))
        elif words[:2] in (["#", PRIMAL], ["#", DUAL], ["#", "basis"]):
            part = words[1]
        elif (part, *words[:2]) in ((PRIMAL, "#", "columns"), (DUAL, "#", "rows")):
            # A negative count announces the sparse style, which adds each column's index.
            if not (count := re.fullmatch(r"(-?)(\d{1,12})", "".join(cells[2:3]))):
                raise _unexpected(line, cells, "a count")
            yield line, part, None, None
            for _ in range(int(count[2])):
                at, cells = next(rows, (0, ["#"]))
                if cells[0] == "#":
                    raise InputError(f"line {line}: fewer than the {count[2]} values announced here follow")
                if len(cells) != 2 + len(count[1]):
                    raise _unexpected(at, cells, "a name and a number")
                yield at, part, cells[0], cells[1]


def _highs_pretty(lines: list[str], sides: Sides) -> Iterator[Entry]:
    for line, text in enumerate(lines, 1):
        if text.startswith("Model status:"):
            refuse_failure(line, text.partition(":")[2])
    side = PRIMAL
    for line, cells in _rows(lines):
        if cells == ["Rows"]:
            side = DUAL
        elif cells[0].isdigit():
            # The basis status and the type are optional words around lower, upper, primal and dual.
            numbers = [cell for cell in cells[1:-1] if not cell[0].isupper()]
            yield from ((line, side, cells[-1], value) for value in numbers[2 + (side == DUAL) :][:1])


def _cbc(lines: list[str], sides: Sides) -> Iterator[Entry]:
    rows: list[tuple[int, int, str, str, str]] = []
    started = False
    for line, cells in _rows(lines):
        # Two stars mark a value outside its bounds.
        cells = " ".join(cells).removeprefix("**").split()
        if not started:
            status, found, _ = " ".join(cells).lower().partition(" objective value")
            if started := bool(found):
                refuse_failure(line, status[:-1])
                yield line, PRIMAL, None, None
        elif len(cells) == 4 and cells[0].isdecimal() and len(cells[0]) < 12:
            rows.append((line, int(cells[0]), cells[1], cells[2], cells[3]))
        elif not "".join(cells).startswith("#"):
            raise _unexpected(line, cells, "an index, a name and two numbers")
    # Rows, if any, come first, with no heading. The index need not fall after them if zeros are left out.
    first_column = next((k for k in range(1, len(rows)) if rows[k][1] <= rows[k - 1][1]), 0) or next(
        (k for k in range(len(rows), 0, -1) if sides(rows[k - 1][2]) == [DUAL]), 0
    )
    yield from ((line, DUAL, name, dual) for line, _, name, _, dual in rows[:first_column])
    yield from ((line, PRIMAL, name, value) for line, _, name, value, _ in rows[first_column:])


def _gurobi_attributes(lines: list[str], sides: Sides) -> Iterator[Entry]:
    side = None
    for line, cells in _rows(lines):
        if cells[0] == "SECTION":
            side = {"SOLUTION": PRIMAL, "PI": DUAL}.get(cells[-1])
        elif side and cells[0][0] != "#":
            yield line, side, cells[0], " ".join(cells[1:])


_LAYOUTS = {
    r"^\s*# +Primal +solution +values\s+(?:None|(?:In)?feasible)\b": _highs_raw,
    r"^\s*Index +Status +Lower +Upper +Primal +Dual": _highs_pretty,
    r"^[^#\n]* [-\u2013\u2014] +objective +value.*\s*(?:\Z|^[ \t*]*\d+\s+\S+\s+\S+\s+\S)": _cbc,
    r"^GRB_ATTR_FILE_VERSION": _gurobi_attributes,
}


def solver_entries(text: str, sides: Sides) -> Iterator[Entry] | None:
    """The entries, or None if the text is in no solver's own layout."""
    head = text[:_HEAD].replace("\t", " ").replace("\u00a0", " ")
    for pattern, entries in _LAYOUTS.items():
        if re.search(pattern, head, re.MULTILINE | re.IGNORECASE):
            return entries(text.split("\n"), sides)
    for kind, pattern in _UNREAD.items():
        if found := re.search(pattern, head, re.MULTILINE):
            line = head.count("\n", 0, found.start()) + 1
            raise InputError(f"line {line}: this is {kind}, which is not read; give lines `name value`")
    return None
