"""The command that audits a script or a notebook."""

import signal
import sys
from typing import Annotated

import typer

from .. import api
from ..output import printing_to
from . import options as o
from .console import command


def audit(
    program: Annotated[str, typer.Argument(metavar="SCRIPT", help="A Python script or a Jupyter notebook.")],
    arguments: Annotated[
        list[str] | None, typer.Argument(metavar="[-- ARGS]", help="The script's own arguments.")
    ] = None,
    out: Annotated[str | None, typer.Option(metavar="DIR", help="Keep the certificates here.")] = None,
    tolerance: Annotated[
        float, typer.Option(metavar="T", help="A value is wrong if it is off by over T * max(1, |optimum|).")
    ] = 1e-6,
    restore_fractions: Annotated[
        bool, typer.Option("--restore-fractions", help="Read 0.3333333333333333 as 1/3.")
    ] = False,
    time_limit: o.TimeLimit = None,
    as_json: o.Json = False,
) -> None:
    """Run a script or a notebook unchanged, and certify every LP that it solves."""
    from ..auditing.programs import read_program, run_program
    from ..auditing.record import require_program_kept

    # All of the program's output comes before the table, or stays away from the JSON.
    printing = printing_to(sys.stderr, 2) if as_json else printing_to(sys.stdout, 1)
    with command(as_json, ok=False, solves=[]) as console:
        console.quiet()  # the program shows its own progress
        run, interrupted = read_program(program), False
        if out:
            require_program_kept(program, out)
        auditing = api.audit(
            out, tolerance=tolerance, time_limit=time_limit, restore_fractions=restore_fractions, quiet=True
        )
        with auditing as found, printing:
            found.notes.clear()  # they are about what was there before the program
            try:
                found.error = run_program(program, run, arguments or ())
            except KeyboardInterrupt:
                interrupted = True
            # A program may mean to go on after Ctrl-C, but under `python` it would never see the others.
            if interrupted or console.signals.received not in (None, signal.SIGINT):
                found.error, interrupted = "it was interrupted", True
        if found.error:
            console.note(f"error: {program} did not finish: {found.error}")
        for line in str(found).splitlines():
            console.say(line)
        console.result(found.to_dict())
        if interrupted:
            raise typer.Exit(console.signals.exit_status)
        if not found:
            raise typer.Exit(1 if any(solve.failed for solve in found.solves) else 2)
