"""The adversary command."""

import os
from pathlib import Path
from typing import Annotated, Any

import typer

from .. import api
from ..check.numbers import brief
from ..errors import InputError, unknown
from ..output import write_text
from . import options as o
from .console import Console, command, exact_text, number
from .runs import counted, inline, say_what_was_read

_SHOWN = 30


def _bound_document(bound: Any) -> dict[str, Any]:
    document: dict[str, Any] = exact_text({
        "status": "optimal", "value": bound.value, "exact": True, "exhaustive": bound.exhaustive,
        "interrupted": bound.interrupted,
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


def _size(sequences: list[Any]) -> str:
    return f"{counted(len(sequences), 'sequence')} of up to {counted(max(map(len, sequences)), 'edge')}"


def _refuse_bad_outputs(cert: str | None, plot: str | None, out: str | None) -> None:
    """A long search must not end in a file that cannot be written."""
    if plot:
        from ..report.canvas import FORMATS

        if (kind := Path(plot).suffix[1:].lower()) not in FORMATS:
            raise InputError(f"{plot}: {unknown('image format', kind, FORMATS)}")
    for path in filter(None, (cert, plot, out and os.path.join(out, "sequence-1.txt"))):
        if os.path.isdir(path):
            raise InputError(f"{path}: cannot be written: it is a folder")
        folder = next(folder for folder in Path(path).absolute().parents if os.path.exists(folder))
        if not os.path.exists(path) and not (folder.is_dir() and os.access(folder, os.W_OK)):
            raise InputError(f"{path}: cannot be written: {folder} is not a folder that takes new files")


def _save(console: Console, bound: Any, cert: str) -> None:
    """A search that was cut short never replaces a better certificate."""
    from ..adversaries.sources import certified_value

    path = Path(cert)
    if bound.interrupted and (earlier := certified_value(cert)) is not None and earlier < bound.value:
        path = path.with_name(f"interrupted-{path.name}")
        console.note(f"{cert} has a better bound and is kept; this result goes to {path}")
    bound.save(path)


def adversary(
    files: Annotated[
        list[str] | None, typer.Argument(metavar="[FILE]...", help="Edge lists, or certificates.")
    ] = None,
    arrivals: Annotated[
        str | None, typer.Option(metavar="MODEL", help="edge (the default), free-disposal or vertex.")
    ] = None,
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
    start: Annotated[
        list[str] | None, typer.Option(metavar="FILE", help="Search from this certificate or edge list.")
    ] = None,
    shrink: Annotated[bool, typer.Option("--shrink", help="Keep fewer and shorter sequences.")] = False,
    plot: o.Plot = None,
    max_histories: Annotated[int, typer.Option(metavar="N", help="Refuse a larger class.")] = 100_000,
    seed: o.Seed = 0,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    time_limit: o.TimeLimit = None,
    as_json: o.Json = False,
) -> None:
    """The best ratio that any fractional algorithm has against some sequences, or a whole class."""
    from .. import adversaries
    from ..adversaries.sources import sources_of
    from ..formats.edge_list import edge_list_text

    with command(as_json) as console:
        for_class = (graphs, edges, max_degree, online_degree, weights, search, start, scheduler)
        if any(x is not None for x in for_class) if files else graphs is None or edges is None:
            raise InputError("give either edge list files, or --graphs CLASS with --edges N and its options")
        _refuse_bad_outputs(cert, plot, out)
        sources = sources_of(files or start or ())
        for source in sources:
            if source.arrivals:
                console.preface(f"read {_size(source.instances)} from {source.name}")
            else:
                say_what_was_read(console, source.instances[0], arrivals or "edge")
        if min_index:
            models = {arrivals, *(source.arrivals for source in sources)} - {None, "edge"}
            if not files or models or ordinal or out or shrink or plot:
                raise InputError(
                    "--min-index takes edge list files under edge arrivals, and only --cert besides"
                )
            instances = [instance for source in sources for instance in source.instances]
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
                graphs, edges, arrivals or "edge", max_degree=max_degree, online_degree=online_degree,
                weights=o.numbers(weights) or (1,), ordinal=ordinal, search=search, seed=seed,
                max_histories=max_histories, time_limit=time_limit, progress=console.progress,
                announce=console.note, start=sources, shrink=shrink, jobs=jobs, scheduler=scheduler,
            )  # fmt: skip
        else:
            bound = adversaries.adversary(
                sources,
                arrivals,
                ordinal=ordinal,
                shrink=shrink,
                time_limit=time_limit,
                progress=console.progress,
            )
        if cert:
            _save(console, bound, cert)
        if plot:
            api.plot(bound, plot)
        for weight, instance in bound.mixture if out else ():
            write_text(
                Path(out or "") / f"{instance.name}.txt",
                edge_list_text(instance, f"probability {brief(weight)}"),
            )
        if shrink and not bound.interrupted:
            console.say(f"shrunk to {_size(bound.sequences)}")
        _show_bound(console, bound)
        console.result(_bound_document(bound) if as_json else {})
        if bound.interrupted:
            raise KeyboardInterrupt
