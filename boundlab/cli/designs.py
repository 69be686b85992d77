"""The command that designs an algorithm."""

from contextlib import suppress
from fractions import Fraction
from typing import Annotated

import typer

from ..api import designs
from ..check import check_file
from ..errors import InputError
from ..output import require_outputs
from . import options as o
from .console import command, exact_text, number
from .runs import conditions

_GRID = (
    f"Amounts are multiples of 1/N. The limit is {designs.MAX_GRID}, "
    f"or {designs.MAX_GROWING_GRID} on growing trees without disposal."
)
_TIME = f"Stop the search after this long, by default {designs.DEFAULT_SECONDS}, and keep the best table."


def _holds_no_better_table(path: str, ratio: Fraction | None) -> bool:
    with suppress(InputError):
        return (check_file(path).certified or 0) <= (ratio or 0)
    return True


def design(
    graphs: Annotated[str, typer.Option(metavar="CLASS", help="any, bipartite, forest or growing-tree.")],
    grid: Annotated[int, typer.Option(metavar="N", help=_GRID)],
    arrivals: Annotated[str, typer.Option(metavar="MODEL", help="edge or free-disposal.")] = "edge",
    max_degree: o.MaxDegree = None,
    time_limit: Annotated[float | None, typer.Option(metavar="SECONDS", help=_TIME)] = None,
    cert: Annotated[
        str | None, typer.Option("--cert", metavar="FILE", help="Write the table, to check or to run.")
    ] = None,
    as_json: o.Json = False,
) -> None:
    """Find the best table-driven algorithm on a grid, and prove its ratio."""
    with command(as_json, proved=False) as console:
        require_outputs(cert)
        found = console.keeping(
            designs.design, graphs, grid, arrivals, max_degree=max_degree, time_limit=time_limit,
            progress=console.progress,
        )  # fmt: skip
        if cert:
            with console.signals.held():
                found.save(console.place_for(cert, lambda: _holds_no_better_table(cert, found.ratio)))
        console.say(f" {number(found.ratio, 'lower')}: {found.statement}", "proved", "green")
        for line in found.rule:
            console.say(line)
        names = ("proved", "ratio", "statement", "lossless", "rule")
        console.result(exact_text({name: getattr(found, name) for name in names}) | conditions(found))
