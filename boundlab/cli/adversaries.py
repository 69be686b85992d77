"""The adversary command."""

from pathlib import Path
from typing import Annotated, Any

import typer

from .. import api
from ..check.numbers import brief
from ..errors import InputError
from ..output import write_text
from . import options as o
from .console import Console, command, exact_text, number
from .runs import inline, say_what_was_read

_SHOWN = 30


def _bound_document(bound: Any) -> dict[str, Any]:
    document: dict[str, Any] = exact_text({
        "status": "optimal", "value": bound.value, "exact": True, "exhaustive": bound.exhaustive,
        "sequences": [{"weight": weight, "edges": instance.edges} for weight, instance in bound.mixture],
        "algorithm": [[[*edge[:2], x] for edge, x in decision.items()] for decision in bound.decisions],
    })  # fmt: skip
    return document


def _show_bound(console: Console, bound: Any) -> None:
    console.say(f" {number(bound.value)}", "bound")
    reach = {
        None: "these sequences and their prefixes",
        True: "the whole class",
        False: "the sequences found and their prefixes; a longer search may lower it",
    }
    console.say(f"exact and certified; it is the best ratio against {reach[bound.exhaustive]}")
    console.say("\nthe adversary:")
    console.table(("probability", "sequence"), [(p, inline(edges)) for p, edges in bound.mixture[:_SHOWN]])
    console.say("\nan algorithm that attains it, with its fractions after each history:")
    for decision in bound.decisions[:_SHOWN]:
        console.say("  " + ", ".join(f"{edge.u} {edge.v}: {brief(x)}" for edge, x in decision.items()))
    if len(bound.decisions) > _SHOWN:
        console.say(
            f"  of {len(bound.mixture)} sequences and {len(bound.decisions):,} histories; --json prints all"
        )


def adversary(
    files: Annotated[list[str] | None, typer.Argument(metavar="[FILE]...", help="Edge lists.")] = None,
    arrivals: Annotated[str, typer.Option(metavar="MODEL", help="edge, free-disposal or vertex.")] = "edge",
    ordinal: Annotated[
        bool, typer.Option("--ordinal", help="The algorithm sees only the weights' order.")
    ] = False,
    min_index: Annotated[
        bool, typer.Option("--min-index", help="Bound only the Min-Index framework.")
    ] = False,
    cert: o.Certificate = None,
    out: Annotated[str | None, typer.Option(metavar="DIR", help="Write the sequences that matter.")] = None,
    graphs: o.Graphs = None,
    edges: Annotated[int | None, typer.Option(metavar="N", help="With --graphs: the most edges.")] = None,
    max_degree: o.MaxDegree = None,
    online_degree: o.OnlineDegree = None,
    weights: o.Weights = None,
    search: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Generate sequences lazily.")
    ] = None,
    max_histories: Annotated[int, typer.Option(metavar="N", help="Refuse a larger class.")] = 100_000,
    seed: o.Seed = 0,
    time_limit: o.TimeLimit = None,
    as_json: o.Json = False,
) -> None:
    """The best ratio that any fractional algorithm has against some sequences, or a whole class."""
    from .. import adversaries
    from ..formats.edge_list import edge_list_text

    with command(as_json) as console:
        for_class = (graphs, edges, max_degree, online_degree, weights, search)
        if any(x is not None for x in for_class) if files else graphs is None or edges is None:
            raise InputError("give either edge list files, or --graphs CLASS with --edges N and its options")
        instances = [api.read_instance(file) for file in files or ()]
        for read in instances:
            say_what_was_read(console, read, arrivals)
        if min_index:
            if not files or arrivals != "edge" or ordinal or out:
                raise InputError(
                    "--min-index takes edge list files under edge arrivals, and only --cert besides"
                )
            solution = api.solve(adversaries.min_index_lp(instances, prefixes=True), time_limit=time_limit)
            if cert:
                solution.save(cert)
            console.say(f" {number(solution.value)}", "bound")
            console.table(
                ("probability", "value"), [item for item in solution.primal.items() if item[0] != "c"]
            )
            return console.result(
                exact_text(
                    {"status": "optimal", "value": solution.value, "exact": True, "primal": solution.primal}
                )
            )
        if graphs and edges is not None:
            bound = adversaries.adversary_for_class(
                graphs, edges, arrivals, max_degree=max_degree, online_degree=online_degree,
                weights=o.numbers(weights) or (1,), ordinal=ordinal, search=search, seed=seed,
                max_histories=max_histories, time_limit=time_limit, progress=console.progress,
                announce=console.note,
            )  # fmt: skip
        else:
            bound = adversaries.adversary(
                instances, arrivals, ordinal=ordinal, time_limit=time_limit, progress=console.progress
            )
        if cert:
            bound.save(cert)
        for weight, instance in bound.mixture if out else ():
            write_text(
                Path(out or "") / f"{instance.name}.txt",
                edge_list_text(instance, f"probability {brief(weight)}"),
            )
        _show_bound(console, bound)
        console.result(_bound_document(bound) if as_json else {})
