"""The command line: thin commands over the public API. Each imports what it needs only when it runs."""

import ctypes
import errno
import gc
import os
import sys
from contextlib import suppress
from typing import Annotated

import typer

from .. import __version__
from ..limits import memory_is_capped
from ..output import reopened
from . import adversaries, audits, designs, programs, prove, runs, sweep, verdicts, verifications
from .console import give_up_printing
from .signals import descendants, leave_nothing_running

_M_ARENA_MAX = -8

app = typer.Typer(
    help="Exact, certified LP bounds and primal-dual run checking for online matching.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"boundlab {__version__}", flush=True)
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    pass


for _command in (
    verdicts.reproduce, verdicts.list_, programs.solve, programs.export, programs.check, programs.table,
    runs.run, runs.attack, verifications.verify, designs.design, adversaries.adversary,
    sweep.sweep, prove.prove, audits.audit,
):  # fmt: skip
    app.command(_command.__name__.rstrip("_"))(_command)


def main() -> None:
    # No dense linear algebra is done, and starting its thread pool is a good part of NumPy's import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    # Imports make many objects and no garbage. Looking for some, now or at exit, only slows a quick command.
    gc.set_threshold(200_000)
    if sys.platform == "linux" and memory_is_capped():
        with suppress(AttributeError):  # glibc would set 64 MB of the cap aside for each thread
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
    inherited = descendants()  # such as the other end of a shell's >(...)
    try:
        app(prog_name="boundlab")
    except SystemExit as end:
        if isinstance(end.code, int) and end.code > 128:
            leave_nothing_running(end.code, spared=inherited)
        raise
    except OSError as error:
        if error.errno != errno.ENOSPC or error.filename:
            raise
        sys.exit(give_up_printing(error))  # the help or the version
    finally:
        sys.stdout = reopened(sys.stdout, 1)  # Python flushes it on exit
        gc.freeze()
