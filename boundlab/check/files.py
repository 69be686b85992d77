"""Tell certificates, proofs, tables and runs apart, and check each."""

import gc
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import IO, Any

from .adversary import verify_adversary
from .certificate import CERTIFICATE, COMPACT, read_program, verify_certificate
from .comparison import require_same_program
from .enclosure import ENCLOSURE, read_radii, verify_enclosure
from .errors import InputError, Rejected
from .proof import verify_proof
from .run import RunChecker
from .table import verify_table
from .table_format import TABLE, read_table
from .text import MAX_CHARACTERS, FilePath, field, load_document, load_json, opened, read_all, require_version


@dataclass(frozen=True)
class CheckResult:
    """What a file proves, or the first thing wrong with it."""

    valid: bool
    statement: str = ""
    problems: tuple[str, ...] = ()
    certified: Fraction | None = None

    def __bool__(self) -> bool:
        return self.valid


@contextmanager
def collector_paused() -> Iterator[None]:
    """Millions of objects that all stay alive make the cycle collector pure cost."""
    if was_on := gc.isenabled():  # if not, another thread may be about to turn it on again
        gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def check_certificate(document: Any, model: Any = None) -> CheckResult:
    """Check a certificate, an enclosure, a proof or a table given as a dict.

    `model` is the `lp` or the `family` part that it must be about, or a function that gives that part for it.
    """
    try:
        model = model(document) if callable(model) else model
        if (kind := field(document, "format", str)) == "boundlab-proof":
            return CheckResult(True, verify_proof(document, model))
        if kind == TABLE:
            if model is not None:
                raise InputError("this is an algorithm's table, which cannot be compared with a model")
            table = read_table(document)
            return CheckResult(True, verify_table(table)[0], certified=Fraction(table.ratio))
        statement = verify_enclosure(document) if kind == ENCLOSURE else verify_certificate(document)
        if "adversary" in document:
            require_version(document, CERTIFICATE)
            statement = verify_adversary(document)
        if model is not None:
            stated = read_program(document["lp"], with_sums=kind in (COMPACT, ENCLOSURE))
            wanted = read_program(model, with_sums=True)
            radii = read_radii(document["lp"] if kind == ENCLOSURE else {}, stated), read_radii(model, wanted)
            require_same_program(stated, wanted, radii)
    except Rejected as fault:
        return CheckResult(False, problems=(str(fault),))
    return CheckResult(True, statement)


def _check_run(header: Any, file: IO[str], line_number: int) -> CheckResult:
    checker = RunChecker(header)
    try:
        while line := file.readline(MAX_CHARACTERS):
            line_number += 1
            try:
                checker.step(load_json(line))
            except json.JSONDecodeError as error:
                if not line.strip(" \t\n\x1a"):
                    continue
                if read_all(file).strip():
                    raise InputError(f"step {checker.steps + 1} is not JSON: {error.msg}") from None
                checker.steps += 1
                raise Rejected("the run is cut off in mid-line") from None
        checker.finish()
    except InputError as error:
        raise InputError(f"line {line_number}: {error}") from None
    except Rejected as fault:
        return CheckResult(False, problems=(f"step {checker.steps}: {fault}",))
    return CheckResult(True, checker.statement(), certified=checker.certified)


def check_file(path: FilePath, model: Any = None) -> CheckResult:
    """Check a certificate, a proof, a table or a run. Any other file raises InputError."""
    with opened(path) as file, collector_paused():
        start, lines = "", 0
        while not start.strip() and (start := file.readline(MAX_CHARACTERS)):
            lines += 1
        if not start:
            raise InputError("the file is empty")
        try:
            header = load_json(start)
        except json.JSONDecodeError:
            header = None
        if isinstance(header, dict) and header.get("format") == "boundlab-run":
            if model is not None:
                raise InputError("this is a run; only a certificate or a proof can be compared with a model")
            result, separator = _check_run(header, file, lines), ", "
        else:
            rest = read_all(file)
            whole = header is not None and not rest.strip()
            document = header if whole else load_document("\n" * (lines - 1) + start + rest)
            result, separator = check_certificate(document, model), ": "
    if result.valid:
        return result
    return CheckResult(False, problems=tuple(f"{path}{separator}{problem}" for problem in result.problems))
