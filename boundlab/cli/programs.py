"""The commands on one LP: solve, export, check and table."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Annotated, Any

import typer

from .. import api, lookup
from ..api.models import load_in_time, load_stated
from ..check import check_file
from ..check.numbers import brief, decimal
from ..errors import InputError, SolverError
from ..formats.certificate import refuse_vipr
from ..limits import memory_watched
from ..markup import fixed_point
from ..output import require_outputs, write_text
from ..settings import with_settings
from . import options as o
from .console import Console, command, exact_text, number
from .signals import abandonable

_VALUES_SHOWN = 24


def _solution_document(solution: Any) -> dict[str, Any]:
    names = ["status", "value", "exact", "primal", "dual"] + ["ray"] * (solution.status == "unbounded")
    document: dict[str, Any] = exact_text({name: getattr(solution, name, {}) for name in names})
    return document


def _show_optimum(console: Console, solution: Any) -> None:
    write = number if solution.exact else repr
    console.say("" if solution.value is None else f" {write(solution.value)}", solution.status)
    console.say("exact; its certificate passed the checker" if solution.exact else "in doubles; not checked")


def _show_values(console: Console, solution: Any) -> None:
    for part in ("primal", "dual", "ray"):
        nonzero = {name: value for name, value in getattr(solution, part, {}).items() if value}
        if nonzero:
            console.say(f"{part}:")
        for name, value in islice(nonzero.items(), _VALUES_SHOWN):
            console.say(f"  {name} = {brief(value) if solution.exact else value}")
        if len(nonzero) > _VALUES_SHOWN:
            console.say(f"  and {len(nonzero) - _VALUES_SHOWN:,} more that are not 0; --json prints all")


def _show_enclosure(console: Console, model: str, enclosure: Any, cert: str | None) -> None:
    if cert and enclosure.document:
        console.progress("writing the certificate")
        with console.signals.held():
            enclosure.save(console.place_for(cert))
    if enclosure.document:
        console.say(f": {enclosure.statement}", enclosure.status)
        console.say("its certificate passed the checker")
    if enclosure.document and "radii" in enclosure.document["lp"]:
        console.say("the intervals around the irrational numbers come from Arb, which the checker trusts")
    for note in enclosure.notes:
        console.say(note)
    if cert and not enclosure.document:
        console.note(f"{cert} was not written, since nothing was certified")
    fields = ("status", "lower", "upper", "primal", "dual", "notes") if console.as_json else ()
    document = exact_text({name: getattr(enclosure, name) for name in fields})
    document |= console.conditions(model, enclosure.parameters)
    console.result(document | {"value": None, "exact": False}, failed=not enclosure)


def _error_text(gap: Fraction) -> str:
    fits_a_double = not gap or 1e-300 < gap < 1e300
    return f"{float(gap):.1e}" if fits_a_double else decimal(gap)


def _in_floats(lp: Any, control: Any, solver: str) -> Any:
    from ..solvers import solve_in_floats

    work = partial(solve_in_floats, lp, solver, control)
    return abandonable(work) if solver == "scipy" else work()  # nothing can stop SciPy while it solves


def _compare(console: Console, exact: Any, time_limit: float | None) -> list[dict[str, Any]]:
    from ..solvers import FLOATING, Control

    entries: list[dict[str, Any]] = []
    for name in FLOATING:
        console.progress(f"solving with {name}")
        try:
            found = _in_floats(exact.lp, Control(time_limit), name)
        except SolverError as error:
            entries.append({"solver": name, "status": f"failed: {error}", "value": None, "error": None})
            continue
        gap = None if found.value is None or exact.value is None else abs(Fraction(found.value) - exact.value)
        text = None if gap is None else _error_text(gap)
        entries.append({"solver": name, "status": found.status, "value": found.value, "error": text})
    first = ("exact", exact.status, None if exact.value is None else number(exact.value), None)
    console.table(("solver", "status", "value", "error"), [first, *(tuple(e.values()) for e in entries)])
    return entries


def solve(
    model: o.Model,
    parameter: o.Parameters = None,
    solver: Annotated[
        str, typer.Option(metavar="NAME", help="exact, highs, scipy, pulp, pulp:SOLVER or all.")
    ] = "exact",
    cert: o.Certificate = None,
    relax: o.Relax = False,
    restore_fractions: o.Restore = False,
    time_limit: o.TimeLimit = None,
    as_json: o.Json = False,
    enclose: Annotated[
        bool, typer.Option("--enclose", help="Certify bounds instead, also for irrational coefficients.")
    ] = False,
    side: Annotated[
        str | None, typer.Option(metavar="lower|upper", help="Enclose on this side only.")
    ] = None,
    start: Annotated[
        str | None, typer.Option("--from", metavar="FILE", help="Enclose from another solver's solution.")
    ] = None,
    tolerance: Annotated[
        float | None, typer.Option(metavar="T", help="Enclose from a rough solve, for the largest LPs.")
    ] = None,
) -> None:
    """Solve an LP, exactly by default."""
    with command(as_json) as console:
        require_outputs(cert, inputs=[*lookup.files_of(model), start])
        if cert and solver not in ("exact", "all"):
            raise InputError("only the exact solver writes a certificate")
        if (side or start or tolerance is not None) and not enclose:
            raise InputError("--side, --from and --tolerance belong to --enclose, which is missing")
        given, limits = o.parameters(parameter), {"time_limit": time_limit, "progress": console.progress}
        common: dict[str, Any] = {"relax": relax, "restore_fractions": restore_fractions} | limits
        if enclose:
            if solver != "exact":
                raise InputError("--enclose takes no --solver; give that solver's solution with --from FILE")
            if cert:
                refuse_vipr(cert)  # now, and not after a long solve
            bounds = console.keeping(
                api.enclose, model, given, side=side, start=start, tolerance=tolerance, **common
            )
            _show_enclosure(console, model, bounds, cert)
            return
        if solver in ("exact", "all"):
            solution: Any = api.solve(model, given, **common)
        else:
            lp, control, settings = load_in_time(model, given, **common)
            solution = replace(_in_floats(lp, control, solver), parameters=settings)
        if cert:
            console.progress("writing the certificate")
            with console.signals.held(), memory_watched():
                solution.save(cert)
        with memory_watched():
            document = _solution_document(solution) if as_json else {}
        if solver == "all":
            document["solvers"] = _compare(console, solution, time_limit)
        else:
            _show_optimum(console, solution)
        document |= console.conditions(model, solution.parameters)
        if solver != "all":
            _show_values(console, solution)
        console.result(document)


def export(
    model: o.Model,
    to: Annotated[
        str, typer.Option(metavar="FILE", help="Ends in .lp, .mps or .tex, with or without .gz, or in .v.")
    ],
    parameter: o.Parameters = None,
    dual: Annotated[bool, typer.Option("--dual", help="Write the dual instead.")] = False,
    decimals: Annotated[
        bool, typer.Option("--decimals", help="Write for floating solvers, without p/q.")
    ] = False,
    minimize: Annotated[
        bool,
        typer.Option("--minimize", help="Negate a maximisation, for MPS that CBC, glpsol and PuLP read."),
    ] = False,
    relax: o.Relax = False,
    restore_fractions: o.Restore = False,
    as_json: o.Json = False,
) -> None:
    """Write an LP, or its dual, as LP, MPS or LaTeX; or write a proof file for Coq."""
    with command(as_json) as console:
        given = o.parameters(parameter)
        api.export(
            model,
            to,
            given,
            dual=dual,
            decimals=decimals,
            minimize=minimize,
            relax=relax,
            restore_fractions=restore_fractions,
        )
        console.say(f"wrote {to}")
        console.result({"file": to})


def check(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A certificate, an enclosure, a proof, a table or a run.")
    ],
    model: Annotated[
        str | None, typer.Option("--model", metavar="MODEL", help="The LP or family that it must be about.")
    ] = None,
    parameter: o.Parameters = None,
    relax: o.Relax = False,
    restore_fractions: o.Restore = False,
    coq: o.Coq = None,
    as_json: o.Json = False,
) -> None:
    """Check a certificate, a proof, a table or a run."""
    with command(as_json, valid=False) as console:
        if parameter and not model:
            raise InputError("-p sets a parameter of --model, which is missing")
        require_outputs(coq, inputs=[file, *lookup.files_of(model)])
        console.progress("checking")
        part = model and api.model_part(model, o.parameters(parameter), relax, restore_fractions)
        if coq is None:
            result = check_file(file, part or None)
        else:
            from ..coq import checked_proof, require_coq_name, write_coq

            require_coq_name(coq, file)
            result, document = checked_proof(file, part or None)
        if result:
            console.say(f": {result.statement}", "valid", "green")
        if result and coq:
            console.decided = {"valid": True, "statement": result.statement}
            write_coq(coq, document)
            console.say(f"wrote {coq}")
        for problem in result.problems:
            console.say(f": {problem}", "rejected", "red")
        console.result(exact_text(vars(result)), failed=not result)


def table(
    model: o.Model,
    file: Annotated[
        str | None, typer.Argument(metavar="[FILE]", help="A proposed solution to judge.")
    ] = None,
    parameter: o.Parameters = None,
    columns: Annotated[
        str | None,
        typer.Option(metavar="A,B", help="The variable of each column after the index; - skips one."),
    ] = None,
    decimals: Annotated[int | None, typer.Option(metavar="N", help="Find an exactly feasible table.")] = None,
    to: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write that table: LaTeX for .tex, else CSV.")
    ] = None,
    cert: o.Certificate = None,
    as_json: o.Json = False,
) -> None:
    """Show which rows a printed table breaks, or find one that breaks none."""
    from ..explore.tables import check_table, round_table
    from ..formats.table import read_table, table_text

    with command(as_json) as console:
        if decimals is None and (to or cert or not file):
            raise InputError("give a FILE to judge, or --decimals N for a table to print, write or certify")
        require_outputs(to, cert, inputs=[*lookup.files_of(model), file])
        lp, settings = load_stated(model, o.parameters(parameter))
        subject = with_settings(model, settings)
        document: dict[str, Any] = {"conditions": {"model": model, "parameters": settings}}
        judged = (
            check_table(lp, read_table(file, lp.bounds, columns.split(",") if columns else None))
            if file
            else None
        )
        side = "lower" if lp.sense == "max" else "upper"  # a feasible point bounds the optimum there
        rounded = None if decimals is None else round_table(lp, decimals)
        if judged is not None:
            document |= (
                {"feasible": not judged.violations} | vars(judged) | {"violations": dict(judged.violations)}
            )
            for name, value in judged.filled.items():
                console.say(f"{name} is not in the table; it was taken as {number(value)}")
            verdict = f"breaks {len(judged.violations)} rows" if judged.violations else "is exactly feasible"
            console.say(f"{file} {verdict}, with objective {number(judged.value, side)}, for {subject}")
            if judged.violations:
                console.table(
                    ("row", "broken by", ""), [(row, by, decimal(by)) for row, by in judged.violations]
                )
        if rounded and decimals is not None:
            document["rounded"] = {"value": rounded.value, "values": rounded.values}
            if to:
                caption = (
                    f"An exactly feasible table for {subject}, with objective {brief(rounded.value, side)}."
                )
                write_text(to, table_text(to, rounded.values, decimals, caption))
            if cert:
                rounded.solution.save(cert)
            console.say(
                f"an exactly feasible table, with objective {number(rounded.value, side)}, for {subject}:"
            )
            console.table(
                ("variable", "value"), [(x, fixed_point(v, decimals)) for x, v in rounded.values.items()]
            )
        console.result(exact_text(document), failed=judged is not None and not judged)
