"""The commands on arrival sequences: run and attack."""

from typing import Annotated, Any

import typer

from .. import api, lookup
from ..api.runs import prepare_run
from ..check.numbers import brief
from ..limits import MAX_SEQUENCES
from ..output import require_outputs, write_text
from . import options as o
from .console import Console, command, exact_text, number


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def inline(instance: Any) -> str:
    return ", ".join(f"{u} {v}" + ("" if w == 1 else f" {brief(w)}") for u, v, w in instance.edges)


def conditions(result: Any) -> dict[str, Any]:
    """The part of a JSON document that says what the result holds for."""
    return {"conditions": result.conditions and result.conditions.summary()}


def say_what_was_read(console: Console, instance: Any, arrivals: str) -> None:
    """The counts show at a glance whether a file was read as it was meant."""
    online, offline = {edge.u for edge in instance.edges}, {edge.v for edge in instance.edges}
    vertices = len(online) + len(offline) if arrivals == "vertex" else len(online | offline)
    departures = len(instance.departures)
    edges = len(instance) - departures
    text = f"read {counted(edges, 'edge')} on {counted(vertices, 'vertex', 'vertices')}"
    if departures:
        text += f", and {counted(departures, 'departure')},"
    console.preface(f"{text} from {instance.name}")


def _randomized(
    console: Console, inputs: tuple[Any, Any], exactly: bool, samples: int | None, seed: int
) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if exactly:
        law = api.distribution(*inputs)
        edges = sorted({edge for matching in law.matchings for edge in matching})
        found["distribution"] = exact_text(
            {"expected": law.expected, "edges": [[*e[:2], law.chance(e)] for e in edges]}
        )
        console.say(f"randomized: expects {number(law.expected)} over {len(law.matchings):,} matchings")
        console.table(("u", "v", "probability"), found["distribution"]["edges"])
    if samples is not None:
        estimate = api.sample(*inputs, samples=samples, seed=seed)
        found["sample"] = {"samples": samples, "mean": estimate.mean, "interval": estimate.interval}
        low, high = estimate.interval
        console.say(
            f"sampled:    mean {estimate.mean:.4f} of {samples:,}, 95% interval {low:.4f} to {high:.4f}"
        )
    return found


def run(
    algorithm: o.Algorithm,
    instance: Annotated[
        str, typer.Argument(metavar="INSTANCE", help="An edge list file, or an instance's name.")
    ],
    parameter: o.Parameters = None,
    trace: Annotated[str | None, typer.Option(metavar="FILE", help="Write the run as JSON Lines.")] = None,
    plot: o.Plot = None,
    distribution: Annotated[
        bool, typer.Option("--distribution", help="Also give the randomized algorithm's exact distribution.")
    ] = False,
    samples: Annotated[
        int | None, typer.Option(metavar="N", help="Also sample the randomized algorithm.")
    ] = None,
    seed: o.Seed = 0,
    as_json: o.Json = False,
) -> None:
    """Run an algorithm, check the run, and compare it with the offline optimum."""
    with command(as_json, valid=False) as console:
        require_outputs(trace, plot, inputs=lookup.files_of(algorithm, instance))
        o.require_image_name(plot)
        console.progress("reading the instance")
        inputs = prepare_run(algorithm, instance, o.parameters(parameter))
        if inputs[1].lines:
            say_what_was_read(console, inputs[1], inputs[0]().arrivals)
        console.progress(f"running and checking {len(inputs[1]):,} edges")
        result = api.run(*inputs, trace=trace, history=bool(plot))
        if plot:
            api.plot(result, plot)
        console.say(f"value:      {number(result.value)}\noptimum:    {number(result.optimum)}")
        console.say(f"ratio:      {number(result.ratio)}")
        if result.worst_ratio != result.ratio:
            console.say(f"worst step: {number(result.worst_ratio)}")
        if result.certified is not None:
            console.say(f"certified:  {number(result.certified, 'lower')}")
        console.say(f"for:        {result.conditions}")
        if result.valid:
            console.say(": every step passed the checker", "valid", "green")
        for problem in result.problems:
            console.say(f": {problem}", "rejected", "red")
        document = exact_text(result.summary()) | {"problems": result.problems} | conditions(result)
        console.result(
            document | _randomized(console, inputs, distribution, samples, seed), failed=not result.valid
        )


def attack(
    algorithm: o.Algorithm,
    edges: Annotated[int, typer.Option(metavar="N", help="The largest number of edges.")],
    parameter: o.Parameters = None,
    witness: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write the failing or worst edge list.")
    ] = None,
    graphs: o.Graphs = None,
    max_degree: o.MaxDegree = None,
    online_degree: o.OnlineDegree = None,
    weights: o.Weights = None,
    limit: Annotated[
        int, typer.Option(metavar="N", help="Enumerate if there are at most so many.")
    ] = MAX_SEQUENCES,
    samples: Annotated[int, typer.Option(metavar="N", help="Otherwise add so many random sequences.")] = 4000,
    seed: o.Seed = 0,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    as_json: o.Json = False,
) -> None:
    """Look for an algorithm's worst ratio, and for a run that fails its check."""
    from ..formats.edge_list import edge_list_text

    with command(as_json) as console:
        require_outputs(witness, inputs=lookup.files_of(algorithm))
        result = console.keeping(
            api.attack, algorithm, edges, o.parameters(parameter), graphs=graphs, max_degree=max_degree,
            online_degree=online_degree, weights=o.numbers(weights), limit=limit, samples=samples, seed=seed,
            jobs=jobs, scheduler=scheduler, progress=console.progress,
        )  # fmt: skip
        if witness:
            remark = result.problem or f"ratio {brief(result.worst_ratio, 'upper')}"
            with console.signals.held():
                write_text(console.place_for(witness), edge_list_text(result.witness, remark))
        random = "" if result.exhaustive or not samples else f", and random ones of up to {edges}"
        listed = f"all of up to {counted(result.complete_to, 'arriving edge')}{random}"
        console.say(f"ran {counted(result.tried, 'sequence')}: {'cut short' if console.stop else listed}")
        console.say(f"for {result.conditions}")
        console.say(f"worst ratio {number(result.worst_ratio, 'upper')} on: {inline(result.worst)}")
        if result.failing:
            console.say(
                f": {result.failures:,} runs; the shortest: {inline(result.failing)}", "failed", "red"
            )
            console.say(f"  {result.problem}")
        else:
            console.say(": every run passed its check", "passed", "green")
        document = result.summary() | exact_text(
            {"worst_ratio": result.worst_ratio, "witness": result.witness.edges}
        )
        console.result(document | conditions(result), failed=not result)
