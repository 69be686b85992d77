"""Generate an adversary's sequences lazily, for classes too large to list.

Each round solves the LP of a pool of sequences in doubles. Sequences that the dual uses stay. New
rows come from finishing a history with the leaves that hurt the current algorithm most, and new
columns from short random extensions. Doubles only choose the sequences; the bound is solved exactly.
"""

import random
import time
from dataclasses import replace

from ..check.files import collector_paused
from ..instance import OFFLINE, ONLINE, Edge
from ..online.offline import best_matching
from ..online.sequences import Move, Moves, Space
from ..parallel import Progress
from ..solvers import solve_in_floats
from .program import ROOT, Arrival, Node, Program

_POOL_NODES = 5000
_NEW_CUTS = 120
_NEW_BRANCHES = 25
_PRECISION = 10**7


def arrival_of(move: Move, arrivals: str) -> Arrival:
    first, second = (ONLINE, OFFLINE) if arrivals == "vertex" else ("", "")
    return tuple(Edge(f"{first}{u}", f"{second}{v}", weight) for u, v, weight in move)


def _finished(
    space: Space, moves: Moves, x: list[float], c: float, generator: random.Random
) -> tuple[float, Moves]:
    """The history with leaves added, and by how much any continuation of x then falls short of c OPT."""
    pairs = [move[0][:2] for move in moves]
    count = 1 + max(map(max, pairs))
    loads, degrees = [0.0] * count, [0] * count
    for (u, v), value in zip(pairs, x):
        degrees[u], degrees[v] = degrees[u] + 1, degrees[v] + 1
        # Under disposal an edge can be lost only once, so it counts at one end.
        for end in (generator.choice((u, v)),) if space.kind.arrivals == "free-disposal" else (u, v):
            loads[end] += value
    options = [Edge(str(u), str(v), round(c * _PRECISION)) for u, v in pairs]
    for v in range(count):
        if degrees[v] != space.kind.max_degree and (gain := c - 1 + loads[v]) > 0:
            options.append(Edge(str(v), f"leaf{v}", round(gain * _PRECISION)))
    chosen = best_matching(options)
    ends = sorted(int(edge.u) for edge in chosen if edge.v.startswith("leaf"))
    shortfall = sum(edge.weight for edge in chosen) / _PRECISION - sum(x)
    return float(shortfall), (*moves, *(((v, count + k, 1),) for k, v in enumerate(ends)))


def _branches(space: Space, moves: Moves, generator: random.Random) -> list[Moves]:
    """Short extensions of a prefix. They come with their siblings, since the algorithm must fear each."""
    grown = [moves[: generator.randint(0, len(moves))]]
    for _ in range(generator.randint(1, 3)):
        # Hard instances mostly go on where they last grew.
        parents, grown = generator.sample(grown, min(len(grown), 2)), []
        for parent in parents:
            options = sorted(space.moves_after(parent), key=lambda move: -move[0][0])
            options = options[: generator.choice((3, 4, len(options)))]
            grown += [(*parent, move) for move in generator.sample(options, min(len(options), 3))] or [parent]
    return grown


def _solved(space: Space, pool: dict[Moves, int]) -> tuple[dict[Moves, Node], dict[str, float], list[Moves]]:
    """The pool's nodes, the best algorithm against them, and the sequences that its dual uses."""
    program = Program(space.kind.arrivals, lazy_disposal=True)
    nodes: dict[Moves, Node] = {(): ROOT}
    for moves in sorted(pool, key=pool.__getitem__, reverse=True):
        if len(nodes) > _POOL_NODES and pool[moves] < max(pool.values()):
            del pool[moves]
            continue
        for length in range(1, len(moves) + 1):
            if moves[:length] not in nodes:
                step = arrival_of(moves[length - 1], space.kind.arrivals)
                nodes[moves[:length]] = program.extend(nodes[moves[: length - 1]], step)
    solution = solve_in_floats(program.lp, "highs")
    moves_of = {node: moves for moves, node in nodes.items()}
    used = [moves_of[node] for row, node in program.stops.items() if solution.dual[row] > 1e-10]
    return nodes, solution.primal, used


def promising_sequences(space: Space, seconds: float, seed: int, say: Progress) -> list[Moves]:
    generator, deadline = random.Random(seed), time.monotonic() + seconds
    pool = dict.fromkeys(replace(space, edges=min(space.edges, 4)).walk(), 0)
    rounds = 0
    while True:
        with collector_paused():
            nodes, primal, used = _solved(space, pool)
        used, rounds, c = used or list(pool)[:1], rounds + 1, primal["c"]
        say(f"round {rounds}: about {c:.6f}, from {len(used)} sequences of up to {max(map(len, used))} edges")
        if time.monotonic() > deadline:
            return used
        cuts = []
        for moves in generator.sample(list(nodes)[1:], min(len(nodes) - 1, 2000)):
            shortfall, finished = _finished(space, moves, [primal[x] for x in nodes[moves].x], c, generator)
            if shortfall > 1e-5 and len(finished) <= space.edges and finished not in nodes:
                cuts.append((len(moves) + generator.uniform(0, 6), finished))
        fresh = [finished for _, finished in sorted(cuts)[:_NEW_CUTS]]
        for _ in range(_NEW_BRANCHES):
            fresh += _branches(space, generator.choice(used), generator)
        pool |= dict.fromkeys([*used, *fresh], rounds)
