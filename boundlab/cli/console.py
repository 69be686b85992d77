"""One command's output: results on standard output; progress, warnings and errors on standard error."""

import io
import json
import os
import re
import shutil
import sys
import textwrap
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from pathlib import Path
from typing import IO, Any, TypeVar

import typer

from ..check.errors import printable
from ..check.numbers import decimal, outward, show
from ..errors import InputError, Rejected, SolverError
from ..markup import cell
from ..output import in_command, reopened, unused_name
from ..settings import Settings, settings_text
from ..stops import Interrupted, Waiting, WorkerLost, shortage
from .signals import Signals

Result = TypeVar("Result")

_LONGEST_EXACT = 200


def exact_text(value: Any) -> Any:
    """For JSON: exact numbers become strings such as "5/9"; everything else stays."""
    if isinstance(value, dict):
        return {name: exact_text(entry) for name, entry in value.items()}
    if isinstance(value, list | tuple):
        return list(map(exact_text, value))
    return show(value) if type(value) in (int, Fraction) else value


def number(value: Any, side: str | None = None) -> str:
    """An exact number with its decimal beside it. That of a "lower" or "upper" bound is still one."""
    text, digits = show(value), outward(value, side, 12) if side else decimal(value)
    if len(text) > _LONGEST_EXACT:
        return f"about {digits} (exactly {len(text):,} characters; --json prints them)"
    return text if value.denominator == 1 else f"{text} ({digits})"


def tell(text: str, end: str = "\n") -> None:
    """Write to standard error. If that is full, or its terminal has closed, the work must still be kept."""
    with suppress(OSError):
        print(text, end=end, file=sys.stderr, flush=True)


def give_up_printing(error: OSError) -> int:
    """The exit status when standard output takes no more. What waits for it is dropped."""
    if sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.__stdout__.fileno())
    if isinstance(error, BrokenPipeError):
        return 141
    tell(f"error: standard output cannot be written: {error.strerror or error}")
    return 2


class Console:
    """What a command prints, and how it ends."""

    def __init__(self, as_json: bool) -> None:
        self.as_json, self.signals = as_json, Signals()
        self._stdout: IO[str] = sys.stdout
        self._message, self._started = "working", time.monotonic()
        #: What cut the work short, if the command goes on to keep the result so far.
        self.stop: KeyboardInterrupt | WorkerLost | None = None
        #: Why standard output failed. The command still writes its files.
        self.print_error: OSError | None = None
        #: What has been decided so far. It stays in the JSON document if a later part of the command fails.
        self.decided: dict[str, Any] = {}
        self._finished = threading.Event()
        self._ticker = threading.Thread(target=self._tick, name="boundlab progress", daemon=True)
        self._ticker.start()

    def progress(self, message: str) -> None:
        self._message = message

    def note(self, message: str) -> None:
        """Progress that is shown even if the command is quick."""
        tell(printable(message))

    def warn(self, message: Any, category: type[Warning], *place: Any, **more: Any) -> None:
        if issubclass(category, Waiting):
            self.progress(str(message))
        self.note(f"warning: {message}")

    @property
    def _out(self) -> IO[str]:
        self._stdout = reopened(self._stdout, 1)
        return self._stdout

    def _print(self, text: str) -> None:
        try:
            if self._out and not self.print_error:
                typer.echo(text, self._out)
        except OSError as error:
            self.print_error = error

    def _is_terminal(self) -> bool:
        return bool(self._out and self._out.isatty())

    def preface(self, text: str) -> None:
        """A line ahead of the result, after which progress goes on. With JSON it goes to standard error."""
        if sys.stderr.isatty():
            tell("\r\033[K", end="")
        (tell if self.as_json else self._print)(printable(text))

    def _tick(self) -> None:
        """Quick commands stay silent. A terminal gets one changing line, a log one every few seconds."""
        live, shown = sys.stderr.isatty(), False
        while not self._finished.wait(0.25 if live and shown else 1 if live else 3):
            line, shown = printable(f"[{time.monotonic() - self._started:.0f} s] {self._message}"), True
            width = shutil.get_terminal_size().columns - 1
            tell(f"\r\033[K{line[:width]}" if live else line, end="" if live else "\n")
        if live and shown:
            tell("\r\033[K", end="")

    def quiet(self) -> None:
        self._finished.set()
        self._ticker.join()

    def say(self, text: str = "", lead: str = "", colour: str | None = None, indent: int = 0) -> None:
        """A line of the result, unless JSON was asked for."""
        if not self.as_json:
            self.quiet()
            if indent:
                width = shutil.get_terminal_size().columns if self._is_terminal() else 10_000
                text = textwrap.fill(
                    text, width, initial_indent=" " * indent, subsequent_indent=" " * (indent + 2)
                )
            self._print((typer.style(lead, fg=colour, bold=True) if lead else "") + printable(text))

    def table(self, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        if self.as_json:
            return
        from rich.console import Console as Screen
        from rich.table import Table
        from rich.text import Text

        self.quiet()
        table = Table(box=None, pad_edge=False, show_header=any(header))
        for title in header:
            table.add_column(Text(printable(title)), overflow="fold")
        for row in rows:
            table.add_row(*(Text(cell(value)) for value in row))
        # Lines are wrapped only for a terminal, so that a pipe gets each value whole.
        text, live = io.StringIO(), self._is_terminal()
        Screen(file=text, force_terminal=live, width=None if live else 10_000).print(table)
        self._print("\n".join(line.rstrip() for line in text.getvalue().splitlines()))

    def conditions(self, model: str, settings: Settings) -> dict[str, Any]:
        """Say which values of a model's parameters the result is for, and give the same for JSON."""
        if settings:
            self.say(f"for {settings_text(settings)}")
        return {"conditions": {"model": model, "parameters": settings}}

    def keeping(self, work: Callable[..., Result], *arguments: Any, **keywords: Any) -> Result:
        """The work's result or, if a signal or a lost worker ends it early, what it had found by then."""
        try:
            return work(*arguments, **keywords)
        except (Interrupted, WorkerLost) as stop:
            if stop.found is None:
                raise
            self.stop = stop
            found: Result = stop.found
            return found

    def place_for(self, path: str, replaceable: Callable[[], bool] = lambda: False) -> str:
        """A result that was cut short goes beside an earlier file, unless that is known to be no better."""
        if not self.stop or not Path(path).is_file() or replaceable():
            return path
        other = unused_name(path)
        self.note(f"{path} is kept, since this result was cut short; it goes to {other}")
        return str(other)

    def result(self, document: dict[str, Any], failed: bool = False, kept: str = "") -> None:
        """End the command: print the document if JSON was asked for, and exit 1 if a check failed.

        If the work was cut short, one line says why, and what is `kept`.
        """
        self.quiet()
        if self.stop:
            lost = isinstance(self.stop, WorkerLost)
            self.note(
                f"{f'error: {self.stop}' if lost else 'interrupted'}; {kept or 'the best so far is kept'}"
            )
            document = document | {"interrupted": True} | ({"error": str(self.stop)} if lost else {})
        if self.as_json:
            self._print(json.dumps(document))
        if self.stop:
            raise typer.Exit(1 if isinstance(self.stop, WorkerLost) else self.signals.exit_status)
        if failed:
            raise typer.Exit(1)


@contextmanager
def command(as_json: bool = False, **on_error: Any) -> Iterator[Console]:
    """Turn signals, and the errors that are raised on purpose, into one line and an exit status."""
    console = Console(as_json)
    try:
        with console.signals, warnings.catch_warnings(), in_command():
            warnings.showwarning = console.warn
            try:
                yield console
            finally:
                console.quiet()
    except typer.Exit:
        raise
    except BrokenPipeError as error:
        raise typer.Exit(give_up_printing(error)) from None
    except (KeyboardInterrupt, Exception) as error:
        # An interrupt within a library's import can come out as any error.
        if isinstance(error, KeyboardInterrupt) or (console.signals.received and not console.stop):
            tell("interrupted")
            raise typer.Exit(console.signals.exit_status) from None
        if not isinstance(error, InputError | SolverError | Rejected | MemoryError):
            raise
        cause = shortage(error) if isinstance(error, MemoryError) else str(error)
        message, console.stop = re.sub(r"(\S{200})\S{200,}(\S{50})", r"\1...\2", cause), None
        console.note(f"error: {message}")
        console.result(on_error | console.decided | {"error": message, "problems": [message]})
        raise typer.Exit(2 if isinstance(error, InputError) else 1) from None
    finally:
        if console.print_error and not console.signals.received:
            raise typer.Exit(give_up_printing(console.print_error))
