"""One command's output: results on standard output; progress, warnings and errors on standard error."""

import json
import os
import re
import shutil
import sys
import textwrap
import threading
import time
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from fractions import Fraction
from typing import Any

import typer

from ..check.errors import printable
from ..check.numbers import decimal, show
from ..errors import InputError, Rejected, SolverError
from ..markup import cell

_LONGEST_EXACT = 200


def exact_text(value: Any) -> Any:
    """For JSON: exact numbers become strings such as "5/9"; everything else stays."""
    if isinstance(value, dict):
        return {name: exact_text(entry) for name, entry in value.items()}
    if isinstance(value, list | tuple):
        return list(map(exact_text, value))
    return show(value) if type(value) in (int, Fraction) else value


def number(value: Any) -> str:
    """An exact number with its decimal beside it."""
    text = show(value)
    if len(text) > _LONGEST_EXACT:
        return f"about {decimal(value)} (exactly {len(text):,} characters; --json prints them)"
    return text if value.denominator == 1 else f"{text} ({decimal(value)})"


class Console:
    def __init__(self, as_json: bool) -> None:
        self.as_json = as_json
        self._out, self._message, self._started = sys.stdout, "working", time.monotonic()
        #: What has been decided so far. It stays in the JSON document if a later part of the command fails.
        self.decided: dict[str, Any] = {}
        self._finished = threading.Event()
        self._ticker = threading.Thread(target=self._tick, daemon=True)
        self._ticker.start()

    def progress(self, message: str) -> None:
        self._message = message

    def note(self, message: str) -> None:
        """Progress that is shown even if the command is quick."""
        print(printable(message), file=sys.stderr)

    def preface(self, text: str) -> None:
        """A line ahead of the result, after which progress goes on. With JSON it goes to standard error."""
        if sys.stderr.isatty():
            print("\r\033[K", end="", file=sys.stderr, flush=True)
        print(printable(text), file=sys.stderr if self.as_json else self._out, flush=True)

    def _tick(self) -> None:
        """Quick commands stay silent. A terminal gets one changing line, a log one every few seconds."""
        live, shown = sys.stderr.isatty(), False
        while not self._finished.wait(0.25 if live and shown else 1 if live else 3):
            line, shown = printable(f"[{time.monotonic() - self._started:.0f} s] {self._message}"), True
            width = shutil.get_terminal_size().columns - 1
            print(
                f"\r\033[K{line[:width]}" if live else line,
                end="" if live else "\n",
                file=sys.stderr,
                flush=True,
            )
        if live and shown:
            print("\r\033[K", end="", file=sys.stderr, flush=True)

    def quiet(self) -> None:
        self._finished.set()
        self._ticker.join()

    def say(self, text: str = "", lead: str = "", colour: str | None = None, indent: int = 0) -> None:
        """A line of the result, unless JSON was asked for."""
        if not self.as_json:
            self.quiet()
            if indent:
                width = shutil.get_terminal_size().columns if self._out.isatty() else 10_000
                text = textwrap.fill(
                    text, width, initial_indent=" " * indent, subsequent_indent=" " * (indent + 2)
                )
            typer.echo((typer.style(lead, fg=colour, bold=True) if lead else "") + printable(text), self._out)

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
        screen = Screen(file=self._out, width=None if self._out.isatty() else 10_000)
        with screen.capture() as captured:
            screen.print(table)
        print("\n".join(line.rstrip() for line in captured.get().splitlines()), file=self._out)

    def result(self, document: dict[str, Any], failed: bool = False) -> None:
        """End the command: print the document if JSON was asked for, and exit 1 if a check failed."""
        if self.as_json:
            print(json.dumps(document), file=self._out)
        self._out.flush()
        if failed:
            raise typer.Exit(1)


def _warn(message: Any, *details: Any, **more: Any) -> None:
    print(printable(f"warning: {message}"), file=sys.stderr)


@contextmanager
def command(as_json: bool = False, **on_error: Any) -> Iterator[Console]:
    """Turn the errors that are raised on purpose into a message and an exit status."""
    console = Console(as_json)
    try:
        # A user's script may print, and must not spoil the JSON.
        with warnings.catch_warnings(), redirect_stdout(sys.stderr):
            warnings.showwarning = _warn
            try:
                yield console
            finally:
                console.quiet()
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        raise typer.Exit(130) from None
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise typer.Exit(141) from None
    except (InputError, SolverError, Rejected, MemoryError) as error:
        message = re.sub(r"(\S{200})\S{200,}(\S{50})", r"\1...\2", str(error)) or "out of memory"
        print(printable(f"error: {message}"), file=sys.stderr)
        console.result(on_error | console.decided | {"error": message, "problems": [message]})
        raise typer.Exit(2 if isinstance(error, InputError) else 1) from None
