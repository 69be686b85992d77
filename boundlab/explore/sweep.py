"""Exact values over a grid of parameters."""

from __future__ import annotations

import csv
import hashlib
import io
import json
import math
import threading
import warnings
from collections.abc import Callable, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..check.numbers import Number, decimal, parse, show
from ..check.text import FilePath
from ..errors import InputError, SolverError
from ..markup import html_table, spreadsheet_text
from ..model.lp import LP
from ..model.numbers import exact
from ..parallel import Progress, unordered_map
from ..process_state import Warned, recorded_warnings
from ..settings import Settings, with_settings
from ..solvers import Control, solve_within
from ..stops import STOPS, shortage, with_found

if TYPE_CHECKING:
    from ..proofs.conjecture import Limit

MAX_POINTS = 100_000
# mpmath has one precision for the whole process.
_GUESSING = threading.RLock()

Build = Callable[[dict[str, Any]], tuple[LP, Settings]]
Entry = list[Any]  # the point's position, the digest of its LP, its status, and its value or its error


@dataclass(frozen=True)
class Point:
    """`status` is optimal, infeasible, unbounded or, with its `error`, failed."""

    parameters: dict[str, Any]
    status: str
    value: Fraction | None = None
    error: str | None = None


def _text(value: Any) -> str:
    if type(value) in (int, Fraction):
        return show(value)
    return "" if value is None else spreadsheet_text(str(value))


@dataclass(frozen=True)
class Sweep:
    """The answer at each point of a grid. It is false if any point failed."""

    name: str
    points: list[Point]
    #: The parameters that take more than one value.
    axes: list[str]
    #: The published optimum as a SymPy expression, if the family has one.
    known_form: Any = None
    #: Whether every point failed for a fault in the input, and none for lack of time or memory.
    all_refused: bool = False
    #: The parameters that have one value at all points, defaults included.
    fixed: Settings = field(default_factory=dict, compare=False)

    def __bool__(self) -> bool:
        return all(point.status != "failed" for point in self.points)

    def guess(self) -> Any:
        """A conjecture: a SymPy expression that gives every value, some of which were not used to fit it."""
        from ..proofs.conjecture import conjecture

        with _GUESSING:
            return conjecture(self._along_axis(), self.axes[0])

    def limit(
        self, formula: Any = None, solve: Callable[[int], Fraction | None] | None = None
    ) -> Limit | None:
        """A conjecture: where the values tend. It is the limit of `formula`, if that was guessed for them.

        If the points are far apart, `solve` gives the optimum between them, to show that it is smooth there.
        """
        from ..proofs.conjecture import conjectured_limit

        with _GUESSING:
            return conjectured_limit(self._along_axis(), formula, solve)

    def _along_axis(self) -> dict[Number, Fraction]:
        if len(self.axes) != 1:
            raise InputError("a closed form is guessed along one parameter; give the others a single value")
        if any(point.status in ("infeasible", "unbounded") for point in self.points):
            return {}
        return {exact(p.parameters[self.axes[0]]): p.value for p in self.points if p.value is not None}

    def rows(self) -> tuple[list[str], list[list[Any]]]:
        """A header and a row for each point."""
        rows = [
            [
                *p.parameters.values(),
                p.status,
                p.value,
                p.error or ("" if p.value is None else decimal(p.value)),
            ]
            for p in self.points
        ]
        return [*self.points[0].parameters, "status", "value", "decimal"], rows

    def csv(self) -> str:
        header, rows = self.rows()
        text = io.StringIO()
        lines = [
            [*map(_text, row[:-1]), _text(row[-1]) if p.error else row[-1]]
            for row, p in zip(rows, self.points)
        ]
        csv.writer(text, lineterminator="\n").writerows([list(map(_text, header)), *lines])
        return text.getvalue()

    def _repr_html_(self) -> str:
        return html_table(with_settings(self.name, self.fixed), *self.rows())


def axes_of(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Each parameter's values: a list, a tuple or a range is several, and anything else is one."""
    axes = {name: v if isinstance(v, list | tuple | range) else [v] for name, v in parameters.items()}
    if not 0 < math.prod(map(len, axes.values())) <= MAX_POINTS:
        raise InputError(f"a sweep has from 1 to {MAX_POINTS:,} points")
    return axes


def _digest(lp: LP) -> str:
    digest = hashlib.sha256()
    parts: list[tuple[Any, Any]] = [
        (lp.sense, (lp.constant,)),
        (list(lp.objective), lp.objective.values()),
        *lp.bounds.items(),
    ]
    parts += [((name, *terms), terms.values()) for name, terms in lp.sums.items()]
    parts += [(list(r.terms), (*r.terms.values(), r.lower, r.upper)) for r in lp.compact_rows.values()]
    for names, numbers in parts:
        digest.update(repr((names, [x and f"{x.numerator:x}/{x.denominator:x}" for x in numbers])).encode())
    return digest.hexdigest()


def _solve_point(
    build: Build, time_limit: float | None, task: tuple[int, Any, Entry | None]
) -> tuple[Entry, Settings | None]:
    position, parameters, earlier = task
    try:
        with (control := Control(time_limit)).interrupting():
            lp, settings = build(parameters)
            digest = _digest(lp)
        # An earlier answer counts only for the very same LP, so editing a script cannot revive a stale one.
        if earlier and earlier[1] == digest:
            return earlier, settings
        solution = solve_within(lp, control)
    except InputError as error:
        return [position, "", "refused", str(error)], None
    except SolverError as error:
        return [position, "", "failed", str(error)], None
    except MemoryError as error:
        return [position, "", "failed", shortage(error)], None
    value = None if solution.value is None else show(solution.value)
    return [position, digest, solution.status, value], settings


def _with_warnings(solve: Callable[[Any], Any], task: Any) -> tuple[Any, list[Warned]]:
    """A worker's warnings, such as those of restored fractions, go back to the user with its answer."""
    with recorded_warnings() as warned:
        return solve(task), warned


def _held_fixed(used: list[Settings], varying: list[str]) -> Settings:
    """Of the settings at the solved points, those that all have in common."""
    first = used[0] if used else {}
    return {
        name: value
        for name, value in first.items()
        if name not in varying and all(settings.get(name) == value for settings in used)
    }


def _read_journal(path: Path) -> dict[int, Entry]:
    entries = {}
    with suppress(OSError):
        for line in path.read_bytes().splitlines():
            # An interrupt can leave half a line.
            with suppress(ValueError, TypeError):
                position, _, _, _ = entry = json.loads(line)
                entries[position] = entry
    return entries


def _appended(journal: FilePath, entry: Entry) -> bool:
    """A full disk costs the sweep its journal, and not its answers."""
    try:
        Path(journal).parent.mkdir(parents=True, exist_ok=True)
        with open(journal, "a", encoding="utf-8") as file:
            file.write("\n" + json.dumps(entry))
    except OSError as error:
        warnings.warn(f"{journal}: {error.strerror}, so this sweep cannot be resumed", stacklevel=1)
        return False
    return True


def run_sweep(
    name: str,
    build: Build,
    axes: dict[str, Any],
    known_form: Any,
    defaults: Settings,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    time_limit: float | None = None,
    journal: FilePath | None = None,
    keep_journal: bool = False,
    progress: Progress | None = None,
) -> Sweep:
    """Each answer goes to the `journal` at once. A rerun resumes from it, and deletes it at the end.

    `defaults` are those of a function that gave the model before the sweep.
    """
    Control(time_limit)  # a bad limit is refused once, and not at every point
    grid = [dict(zip(axes, values)) for values in product(*axes.values())]
    earlier = _read_journal(Path(journal)) if journal else {}
    tasks = [(position, parameters, earlier.get(position)) for position, parameters in enumerate(grid)]
    points: dict[int, Point] = {}
    solve = partial(_with_warnings, partial(_solve_point, build, time_limit))
    varying = [axis for axis, values in axes.items() if len(values) > 1]
    shown: set[Warned] = set()
    used: list[Settings] = []
    refused = 0

    def so_far() -> Sweep:
        in_order, fixed = [points[k] for k in sorted(points)], defaults | _held_fixed(used, varying)
        return Sweep(name, in_order, varying, known_form, refused == len(grid), fixed)

    try:
        with closing(unordered_map(solve, tasks, jobs, scheduler)) as answers:
            for (entry, settings), warned in answers:
                if settings is not None:
                    used.append(settings)
                position, _, status, detail = entry
                refused += status == "refused"
                if status in ("refused", "failed"):
                    points[position] = Point(grid[position], "failed", error=detail)
                else:
                    value = Fraction(parse(detail)) if status == "optimal" else None
                    points[position] = Point(grid[position], status, value)
                    if journal and not _appended(journal, entry):
                        journal = None
                for warning in warned:
                    if warning not in shown:
                        shown.add(warning)
                        warnings.warn(*warning, stacklevel=3)
                if progress:
                    resuming = f", resuming {len(earlier)}" if earlier else ""
                    progress(f"{len(points)} of {len(grid)} points{resuming}")
    except STOPS as stop:
        raise with_found(stop, so_far() if points else None) from stop.__cause__
    if journal and not keep_journal:
        Path(journal).unlink(missing_ok=True)
    return so_far()
