"""The command `sweep`."""

import hashlib
import math
import os
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from .. import api, lookup
from ..check.numbers import brief, parse
from ..errors import InputError, SolverError
from ..output import require_outputs, write_text
from . import options as o
from .console import Console, command, exact_text


def _journal(*identity: Any) -> Path | None:
    """Where this sweep keeps its answers until it ends, so that the same command resumes it."""
    with suppress(OSError, RuntimeError):
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "boundlab"
        folder.mkdir(parents=True, exist_ok=True)
        path = (
            folder / f"sweep-{hashlib.sha256(repr((os.getcwd(), identity)).encode()).hexdigest()[:20]}.jsonl"
        )
        if os.access(folder, os.W_OK):
            return path
    return None


def _piecewise(
    console: Console, model: str, texts: dict[str, str], plot: str | None, time_limit: float | None
) -> None:
    ranges = [name for name, text in texts.items() if ".." in text]
    if len(ranges) != 1:
        raise InputError("--piecewise takes one range, as in -p eps=0..1")
    low, high = map(parse, texts.pop(ranges[0]).split("..", 1))
    fixed = {name: o.value(text) for name, text in texts.items()}
    result = api.piecewise(model, ranges[0], low, high, fixed, time_limit=time_limit)
    if plot:
        api.plot(result, plot)
    pieces = [
        {key: None if x is None else str(x) for key, x in vars(piece).items()} for piece in result.pieces
    ]
    console.table(
        ("from", "to", "optimum"), [(p["low"], p["high"], p["value"] or "infeasible") for p in pieces]
    )
    for point in result.breakpoints:
        console.say(f"breakpoint at {result.parameter} = {point}, about {float(point):.10g}")
    for point in result.unsettled:
        console.say(f"neither neighbouring formula is known to hold at {point}")
    points = {name: list(map(str, getattr(result, name))) for name in ("breakpoints", "unsettled")}
    console.result({"pieces": pieces} | points | console.conditions(model, result.fixed))


def _guess(console: Console, result: Any, document: dict[str, Any], again: Any) -> tuple[Any, Any]:
    def solve(n: int) -> Any:
        return again(result.points[-1].parameters | {result.axes[0]: n}).points[0].value

    formula = result.guess()
    limit = result.limit(formula, solve)
    found = f"conjecture: {formula}\nIt also gives values that it was not fitted to."
    console.say("no closed form fits; more points may help" if formula is None else found)
    document |= {"closed_form": None if formula is None else str(formula), "limit": None}
    if limit is None:
        console.say("no limit is offered; the values are too few, or do not converge smoothly")
        return formula, None
    constant = None if limit.closed_form is None else str(limit.closed_form)
    document["limit"] = {
        "estimate": f"{limit.estimate:f}",
        "error": f"{limit.error:f}",
        "closed_form": constant,
    }
    digits = f"{limit.estimate:f} +/- {limit.error:.1e}"
    if constant is None:
        console.say(f"conjectured limit: {digits}; these digits justify no simple constant")
    else:
        console.say(f"conjectured limit: {constant}" + (f" ({digits})" if limit.error else ""))
    return formula, limit


def _claimed(value: str, model: str, texts: dict[str, str], relax: bool) -> Any:
    from ..api.models import find_model
    from ..explore.comparison import Claimed
    from ..model.family import Family

    source = find_model(model, relax)
    return Claimed(value, texts, source if isinstance(source, Family) else None)


def _compare(console: Console, result: Any, claimed: Any, document: dict[str, Any]) -> bool:
    """Say whether the formula gives every value. Returns True if it differs somewhere."""
    compared = [point for point in result.points if not point.error]
    for point in compared:
        if point.value is None:
            fault = f"the LP is {point.status}, so no formula gives its optimum"
        elif (other := claimed.fault(point.parameters, point.value)) is not None:
            fault = f"the optimum is {brief(point.value)}, but the formula is {other}"
        else:
            continue
        where = " and ".join(f"{name} = {x}" for name, x in exact_text(point.parameters).items())
        console.say(f": first at {where}, where {fault}", "differs", "red")
        document |= {"agrees": False, "counterexample": exact_text(point.parameters)}
        return True
    count = "the one point" if len(compared) == 1 else f"all {len(compared)} points"
    console.say(f": the formula gives the exact optimum at {count} solved", "agrees", "green")
    document |= {"agrees": True, "counterexample": None}
    return False


def sweep(
    model: o.Model,
    parameter: Annotated[
        list[str] | None,
        typer.Option("-p", "--parameter", metavar="NAME=VALUES", help="a..b, a..b:step or a,b,c."),
    ] = None,
    csv: Annotated[str | None, typer.Option(metavar="FILE", help="Write the values as CSV.")] = None,
    plot: o.Plot = None,
    guess: Annotated[bool, typer.Option("--guess", help="Conjecture a closed form and a limit.")] = False,
    value: Annotated[
        str | None, typer.Option(metavar="EXPR", help="Compare this formula with the exact values.")
    ] = None,
    piecewise: Annotated[bool, typer.Option("--piecewise", help="Treat the range as continuous.")] = False,
    relax: o.Relax = False,
    restore_fractions: o.Restore = False,
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="The time for each point, or for all of --piecewise."),
    ] = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    as_json: o.Json = False,
) -> None:
    """Solve exactly over ranges of parameters. After an interrupt, the same command resumes."""
    with command(as_json) as console:
        require_outputs(csv, plot, inputs=lookup.files_of(model))
        o.require_image_name(plot)
        texts = o.assignments(parameter)
        if piecewise:
            if csv or guess or value is not None:
                raise InputError(
                    "--piecewise gives formulas, so it takes neither --csv nor --guess nor --value"
                )
            if restore_fractions:
                raise InputError("--piecewise reads a Family's formulas, so it takes no --restore-fractions")
            return _piecewise(console, model, texts, plot, time_limit)
        if not texts:
            raise InputError("say what to sweep, as in -p m=4..60")
        # A mistake in the formula is reported before anything is solved.
        claimed = None if value is None else _claimed(value, model, texts, relax)
        solve = partial(
            api.sweep, model, relax=relax, restore_fractions=restore_fractions, time_limit=time_limit
        )
        axes, journal = {name: o.swept_values(text) for name, text in texts.items()}, _journal(model, texts)
        result = console.keeping(
            solve, axes, jobs=jobs, scheduler=scheduler, journal=journal, keep_journal=True,
            progress=console.progress,
        )  # fmt: skip
        failures = [point.error for point in result.points if point.error]
        if result.all_refused:
            raise InputError(f"every point failed; the first: {failures[0]}")
        if csv:
            with console.signals.held():
                write_text(console.place_for(csv), result.csv())
        document: dict[str, Any] = {"points": [exact_text(vars(point)) for point in result.points]}
        console.table(*result.rows())
        document |= console.conditions(model, result.fixed)
        if console.stop:
            solved, total = len(result.points) - len(failures), math.prod(map(len, axes.values()))
            resuming = ", and the same command resumes from them" * bool(journal)
            return console.result(document, kept=f"{solved:,} of {total:,} points are solved{resuming}")
        if len(failures) == len(result.points):
            console.decided = document
            raise SolverError(f"every point failed; the first: {failures[0]}")
        again = partial(solve, jobs=1)
        formula, limit = _guess(console, result, document, again) if guess else (None, None)
        differs = claimed is not None and _compare(console, result, claimed, document)
        if plot:
            from ..report import canvas, plots

            canvas.save(plots.sweep_figure(result, formula, limit), plot)
        try:
            console.result(document, failed=bool(failures) or differs)
        finally:
            if journal and not console.print_error:  # only now has every answer reached the user
                journal.unlink(missing_ok=True)
