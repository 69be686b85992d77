"""The command that proves an algorithm's ratio on all instances."""

from typing import Annotated

import typer

from .. import api, lookup
from ..limits import MAX_MOVES
from ..output import require_outputs, write_text
from . import options as o
from .console import command, exact_text
from .runs import conditions, inline

_EDGES_SHOWN = 60


def verify(
    algorithm: o.Algorithm,
    parameter: o.Parameters = None,
    cert: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write the table of states and moves.")
    ] = None,
    witness: Annotated[str | None, typer.Option(metavar="FILE", help="Write the failing edge list.")] = None,
    graphs: o.Graphs = None,
    max_degree: o.MaxDegree = None,
    online_degree: o.OnlineDegree = None,
    limit: Annotated[int, typer.Option(metavar="N", help="Give up past so many moves.")] = MAX_MOVES,
    time_limit: o.TimeLimit = None,
    as_json: o.Json = False,
) -> None:
    """Prove a primal-dual algorithm's ratio on every instance of its class, or find one on which it fails."""
    from ..formats.edge_list import edge_list_text

    with command(as_json, proved=False) as console:
        require_outputs(cert, witness, inputs=lookup.files_of(algorithm))
        result = api.verify(
            algorithm, o.parameters(parameter), graphs=graphs, max_degree=max_degree,
            online_degree=online_degree, limit=limit, time_limit=time_limit, progress=console.progress,
        )  # fmt: skip
        if result.proved and cert:
            with console.signals.held():
                result.save(cert)
        if result.failing and witness:
            write_text(witness, edge_list_text(result.failing, result.statement))
        console.say(
            f": {result.statement}", *(("proved", "green") if result.proved else ("not proved", "red"))
        )
        if result.conditions:
            console.say(f"for {result.conditions}")
        if result.agreement:
            console.say(
                f"evidence that the code is this table, which the theorem does not cover: {result.agreement}"
            )
        edges = [list(edge[:2]) for edge in result.failing.edges] if result.failing else None
        if edges:
            shown = inline(result.failing) if len(edges) <= _EDGES_SHOWN else f"{len(edges):,} edges"
            replay = f"it is in {witness}" if witness else "--witness FILE writes it"
            console.say(f"the instance: {shown}; {replay}, for `boundlab run`")
        fields = ("proved", "statement", "lossless", "agreement")
        ratios = exact_text({"ratio": result.ratio if result.proved else None, "claimed": result.ratio})
        document = {name: getattr(result, name) for name in fields} | ratios | {"witness": edges}
        console.result(document | conditions(result), failed=not result.proved)
