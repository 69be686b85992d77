"""An audit: certify each solve as it happens, and keep what was found."""

import json
import math
import os
import pickle
import tempfile
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import IO, Any, Self

from ..check.text import FilePath
from ..errors import InputError, SolverError, describe
from ..model.lp import LP
from ..model.numbers import exact
from ..model.rounded import restored
from ..output import require_outputs, same_file, write_text
from ..solvers import solve_lp
from ..solvers.control import Control
from .comparison import AuditedSolve, compared
from .libraries.common import Unreadable
from .summary import summary
from .watching import Call, Listener, watching

_INDEX = "audit.json"
_INDEX_SECONDS = 1.0  # a program may solve thousands of LPs, so the index is not written after each


def require_program_kept(program: FilePath, out: FilePath) -> None:
    """Refuse a folder in which the index or a certificate would take the program's place."""
    for path in (Path(out, _INDEX), *Path(out).glob("*solve-[0-9]*.json")):
        if same_file(path, program):
            require_outputs(path, inputs=[program])


def _with_fractions(lp: LP) -> tuple[LP, bool]:
    """The LP with its rounded fractions restored, and whether it had any."""
    with warnings.catch_warnings(record=True) as changes:
        warnings.simplefilter("always")
        return restored(lp), bool(changes)


class Audit:
    """What an audit found. It is true just if it is `ok`, and printing it shows the table.

    `solves` has a record for each solve, `notes` names what could not be watched, and `error` says why the
    audited code did not finish.
    """

    def __init__(
        self, out: FilePath | None, tolerance: float, time_limit: float | None, restore_fractions: bool
    ) -> None:
        if not 0 <= tolerance < math.inf:
            raise InputError("the tolerance must be a number that is not negative")
        Control(time_limit)  # refuses a bad limit before the program starts
        if out is not None:
            require_outputs(Path(out, _INDEX), folder=out)
        self.solves: list[AuditedSolve] = []
        self.notes: list[str] = []
        self.error: str | None = None
        # The program may change its working folder.
        self._out = None if out is None else Path(out).absolute()
        self._tolerance, self._time_limit, self._restore = exact(tolerance), time_limit, restore_fractions
        self._process, self._numbers = os.getpid(), count(1)
        self._index_lock, self._index_due, self._failure_written = threading.Lock(), 0.0, False

    @property
    def ok(self) -> bool:
        """Whether every LP was certified, no solver's answer was wrong, and the code did not fail."""
        return self.error is None and not any(solve.failed for solve in self.solves)

    def __bool__(self) -> bool:
        return self.ok

    def to_dict(self) -> dict[str, Any]:
        """The findings for JSON."""
        solves = [solve.to_dict() for solve in self.solves]
        return {"ok": self.ok, "solves": solves, "notes": self.notes, "error": self.error}

    def __repr__(self) -> str:
        failure = [f"failed: {self.error}"] if self.error else []
        return "\n".join([*summary(self.solves), *self.notes, *failure])

    @contextmanager
    def _recording(self, quiet: bool) -> Iterator[Self]:
        self._write_index(finished=False)  # in place of an earlier run's
        with tempfile.TemporaryFile("a+b", buffering=0) as spool:
            keep = partial(self._keep, spool)
            try:
                with watching(Listener(lambda call: keep(self._certify(call)), keep)):
                    yield self
            except BaseException as error:
                if not (isinstance(error, SystemExit) and error.code in (None, 0)):
                    self.error = describe(error)
                raise
            finally:
                if os.getpid() == self._process:
                    self._collect(spool)
                    self._write_index(finished=True)
                    if not quiet:
                        print(self)

    def _write_index(self, finished: bool) -> None:
        """An index is ok only if it is the last, since the process may be killed at any time."""
        if self._out:
            with self._index_lock:
                unfinished = {} if finished else {"ok": False, "error": "the audit has not finished"}
                write_text(self._out / _INDEX, json.dumps(self.to_dict() | unfinished, indent=1) + "\n")

    def _keep(self, spool: IO[bytes], found: AuditedSolve | str) -> None:
        """Keep a solve or a note."""
        if os.getpid() != self._process:
            spool.write(pickle.dumps(found))  # a forked worker shares this file, but not the lists
            return
        self._add(found)
        first_failure = isinstance(found, AuditedSolve) and found.failed and not self._failure_written
        if first_failure or time.monotonic() >= self._index_due:
            with suppress(InputError):  # the program must go on; the last write reports this
                self._write_index(finished=False)
            self._index_due = time.monotonic() + _INDEX_SECONDS
            self._failure_written |= first_failure

    def _add(self, found: AuditedSolve | str) -> None:
        if isinstance(found, AuditedSolve):
            self.solves.append(found)
        elif found not in self.notes:
            self.notes.append(found)

    def _collect(self, spool: IO[bytes]) -> None:
        end = spool.seek(0, os.SEEK_END)
        spool.seek(0)
        while spool.tell() < end:
            self._add(pickle.load(spool))

    def _certify(self, call: Call) -> AuditedSolve:
        number, lp, said = next(self._numbers), call.lp, call.answer
        solve = AuditedSolve(call.library, call.where, "uncertified")
        if isinstance(call.refusal, InputError) and not isinstance(call.refusal, Unreadable):
            # The advice that follows a semicolon is about `solve`.
            return replace(solve, status="skipped", reason=str(call.refusal).partition("; --")[0])
        if call.refusal or lp is None:
            return replace(solve, reason=f"the model could not be read: {call.refusal}")
        value = said.value if said.value is not None and math.isfinite(said.value) else None
        solve = replace(
            solve,
            variables=len(lp.bounds),
            rows=len(lp.rows),
            reported_status=said.status,
            reported_value=value,
        )
        try:
            solution = solve_lp(_with_fractions(lp)[0] if self._restore else lp, self._time_limit)
            found = compared(solve, said, solution, self._tolerance, self._time_limit)
            if found.agrees is False and not self._restore and _with_fractions(lp)[1]:
                hint = "Its numbers include rounded fractions, which --restore-fractions replaces"
                found = replace(found, reason=f"{found.reason}. {hint}")
            if self._out:
                worker = "" if os.getpid() == self._process else f"worker-{os.getpid()}-"
                found = replace(found, certificate=f"{worker}solve-{number:04}.json")
                solution.save(self._out / str(found.certificate))
        except Exception as error:  # the program must go on, whatever happens here
            known = isinstance(error, InputError | SolverError)
            return replace(solve, reason=str(error) if known else f"{type(error).__name__}: {error}")
        return found
