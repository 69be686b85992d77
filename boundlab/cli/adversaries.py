"""The adversary command."""

import os
import re
from pathlib import Path
from typing import Annotated, Any

import typer

from .. import api
from ..check.graphs import describe
from ..check.numbers import brief
from ..errors import InputError
from ..output import require_outputs, unused_name, write_text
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
    conditions = {"arrivals": bound.arrivals, "ordinal": bound.ordinal, "class": None}
    if space := bound.space:
        limits = {name: getattr(space.kind, name) for name in ("graphs", "max_degree", "online_degree")}
        conditions["class"] = limits | {"edges": space.edges, "weights": exact_text(space.weights)}
    return document | {"statement": bound.statement, "scope": bound.scope} | conditions


def _show_bound(console: Console, bound: Any) -> None:
    console.say(f" {number(bound.value, 'upper')}", "bound")
    console.say(f"exact and certified; it is the best ratio against {bound.scope}")
    console.say(bound.statement)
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


def _require_outputs(cert: str | None, plot: str | None, out: str | None, inputs: list[str]) -> None:
    o.require_image_name(plot)
    require_outputs(cert, plot, folder=out, inputs=inputs)
    if out:
        # How many sequences there will be is not yet known, so each name that one could take is tried.
        names = {Path(os.path.realpath(path)).name for path in (cert, plot) if path}
        names |= set(os.listdir(out) if os.path.isdir(out) else ())
        taken = [Path(out, name) for name in sorted(names) if re.fullmatch(r"sequence-[1-9]\d*\.txt", name)]
        for path in taken:
            require_outputs(cert, plot, path, inputs=inputs)


def _save(console: Console, bound: Any, cert: str | None, plot: str | None, out: str | None) -> None:
    """A search that was cut short never replaces the files of a better bound."""
    from ..adversaries.sources import certified_value
    from ..formats.edge_list import edge_list_text

    earlier = certified_value(cert) if cert and console.stop else None
    is_no_worse = earlier is not None and bound.value <= earlier
    if cert:
        bound.save(console.place_for(cert, lambda: earlier is None or is_no_worse))
    if out and console.stop and not is_no_worse and os.path.exists(Path(out, "sequence-1.txt")):
        out = str(unused_name(Path(out, "sequences")))
        console.note(f"the earlier sequences are kept, since this result was cut short; it goes to {out}")
    if out:
        for weight, instance in bound.mixture:
            text = edge_list_text(instance, f"probability {brief(weight)}")
            write_text(Path(out, f"{instance.name}.txt"), text)
    if plot:
        api.plot(bound, console.place_for(plot, lambda: is_no_worse))


def _min_index(console: Console, instances: list[Any], cert: str | None, time_limit: float | None) -> None:
    from ..adversaries import min_index_lp
    from ..solvers import Control, solve_within

    with (control := Control(time_limit)).interrupting():
        lp = min_index_lp(instances, prefixes=True)
    solution = solve_within(lp, control)
    assert solution.value is not None
    if cert:
        solution.save(cert)
    played = [[(k, u, v, w) for k, (u, v, w) in enumerate(instance.edges)] for instance in instances]
    statement = (
        f"no Min-Index algorithm in the edge model has a ratio above {brief(solution.value, 'upper')} on "
        f"every prefix of the given sequences; {describe(played, online_first=False)}"
    )
    console.say(f" {number(solution.value, 'upper')}", "bound")
    console.table(("probability", "value"), [item for item in solution.primal.items() if item[0] != "c"])
    console.say(statement)
    document = {"status": "optimal", "value": solution.value, "exact": True, "primal": solution.primal}
    console.result(exact_text(document) | {"statement": statement, "arrivals": "edge"})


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

    with command(as_json) as console:
        for_class = (graphs, edges, max_degree, online_degree, weights, search, start, scheduler)
        if any(x is not None for x in for_class) if files else graphs is None or edges is None:
            raise InputError("give either edge list files, or --graphs CLASS with --edges N and its options")
        _require_outputs(cert, plot, out, files or start or [])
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
            return _min_index(console, instances, cert, time_limit)
        if graphs and edges is not None:
            bound = console.keeping(
                adversaries.adversary_for_class,
                graphs, edges, arrivals or "edge", max_degree=max_degree, online_degree=online_degree,
                weights=o.numbers(weights) or (1,), ordinal=ordinal, search=search, seed=seed,
                max_histories=max_histories, time_limit=time_limit, progress=console.progress,
                announce=console.note, start=sources, shrink=shrink, jobs=jobs, scheduler=scheduler,
            )  # fmt: skip
        else:
            bound = console.keeping(
                adversaries.adversary, sources, arrivals, ordinal=ordinal, shrink=shrink,
                time_limit=time_limit, progress=console.progress,
            )  # fmt: skip
        if bound.interrupted and not console.stop:
            console.stop = KeyboardInterrupt()
        with console.signals.held():
            _save(console, bound, cert, plot, out)
        if shrink and not bound.interrupted:
            console.say(f"shrunk to {_size(bound.sequences)}")
        _show_bound(console, bound)
        console.result(_bound_document(bound) if as_json else {})
