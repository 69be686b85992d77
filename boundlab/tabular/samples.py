"""Real runs of the code: to find one that fails, to see which edges it revisits, and to compare a table."""

import random
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from ..instance import Edge, Instance
from ..online.algorithm import Algorithm, Run
from ..online.classes import GraphClass
from ..online.random_graphs import random_instance
from ..online.runner import Play
from ..online.sequences import Space, instance_of
from .labels import label_names

LONGEST = 400
THOROUGH_RUNS = 400

#: An edge's fraction, and the names of its labels.
Sort = tuple[Fraction, tuple[str, ...]]


def renamed(instance: Instance, seed: int | None = None) -> Instance:
    """With numbers for names: in the order of arrival or, given a seed, at random."""
    names = list(dict.fromkeys(end for edge in instance.edges for end in edge[:2]))
    numbers = range(10 * len(names))
    new = dict(zip(names, numbers if seed is None else random.Random(seed).sample(numbers, len(names))))
    return Instance([(new[u], new[v]) for u, v, _ in instance.edges], "failing")


def instances(kind: GraphClass, thorough: bool) -> Iterator[Instance]:
    """Every short sequence, random ones, and a few long ones: a random one, a path and a star."""
    yield from (instance_of(moves, "failing") for moves in Space(kind, 5 if thorough else 3).walk())
    if kind.max_degree == 1:
        return
    limits: Any = {
        "arrivals": kind.arrivals,
        "max_degree": kind.max_degree,
        "online_degree": kind.online_degree,
    }
    for seed, size in enumerate([40] * THOROUGH_RUNS if thorough else [*[30] * 20, LONGEST]):
        yield renamed(random_instance(kind.graphs, size, seed + 100 * thorough, **limits), seed)
    if kind.arrivals != "vertex":
        yield Instance([(k, k + 1) for k in range(LONGEST // 4)], "failing")
    if not kind.max_degree:
        yield Instance(
            [(k, 0) if kind.arrivals == "vertex" else (0, k) for k in range(1, LONGEST)], "failing"
        )


def failing_prefix(algorithm: Algorithm, instance: Instance, revisited: set[Sort]) -> Instance | None:
    """Check a run of the code. Add to `revisited` each sort of edge that it changes or acts across."""
    play = Play(algorithm)
    run, kinds, count = play.run, dict[Edge, Sort](), 0
    labels = {name: getattr(algorithm, name) for name in label_names(algorithm)}
    for step in instance.steps(algorithm.arrivals):
        play.step(step, instance)
        (new, changed), count = play.last, count + len(step.edges)
        if play.problem:
            return Instance(instance.edges[:count], "failing")
        ends = {end for edge in new for end in edge[:2]}
        across = [e for far in play.last_duals.keys() - ends for e in run._edges[far] if e.other(far) in ends]
        revisited.update(kinds[edge] for edge in (*changed, *across) if edge in kinds)
        relabelled = (edge for end in ends for edge in run._edges[end][-8:]) if labels else ()
        for edge in (*new, *changed, *relabelled):
            kinds[edge] = run.fraction(edge), tuple(name for name, own in labels.items() if edge in own)
    return None


def difference(algorithm: Algorithm, player: Algorithm, instance: Instance) -> str | None:
    """The first step at which the code and the table set different fractions or duals."""
    play, shadow = Play(algorithm), Run()
    for number, step in enumerate(instance.steps(algorithm.arrivals), 1):
        play.step(step, instance)
        new, changed = play.last
        for edge in new:
            shadow._add(edge)
        player.arrive(new if algorithm.arrivals == "vertex" else new[0], shadow)
        edges, duals = shadow._take_changes()
        if any(play.run.fraction(edge) != shadow.fraction(edge) for edge in (*changed, *edges)) or any(
            play.run.dual(vertex) != shadow.dual(vertex) for vertex in (*play.last_duals, *duals)
        ):
            return f"at step {number} of a run of {len(instance)} edges"
    return None
