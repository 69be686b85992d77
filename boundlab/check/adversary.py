"""Check that a certificate's LP is the one that its arrival sequences force on every algorithm.

Averaging an algorithm over all renamings of the vertices keeps its ratio, so it may be taken to
give equal values to edges that an isomorphism of histories maps to each other. Let x{h}_{k} be its
value on edge k of history h, as that history first occurs. Every row rebuilt here holds for those
values with c its ratio, so the LP's maximum bounds the ratio of any fractional algorithm.
"""

from collections import Counter
from typing import Any

from .certificate import Bounds, Program, Vector, read_program
from .comparison import require_same_program
from .errors import InputError, Rejected, quote, unknown
from .graphs import Arrival, describe
from .numbers import Number, brief, parse
from .text import field


def _extended(history: list[Arrival], step: int, entries: list[Any], arrivals: str) -> list[Arrival]:
    new = []
    for entry in entries:
        if not isinstance(entry, list) or len(entry) != 3 or not all(isinstance(v, str) for v in entry[:2]):
            raise InputError(f"expected [u, v, weight], found {quote(entry)}")
        new.append((step, entry[0], entry[1], parse(entry[2])))
    edges = history + new
    pairs = {frozenset(edge[1:3]) for edge in edges}
    if not new or len(pairs) < len(edges) or any(u == v or weight < 0 for _, u, v, weight in new):
        raise Rejected("the step is empty, or has a loop, a repeated edge or a negative weight")
    if arrivals != "vertex" and len(new) > 1:
        raise Rejected("edges arrive one at a time")
    if arrivals == "vertex":
        online = {u for _, u, _, _ in edges}
        if len(online) != step or len({e[1] for e in new}) > 1 or any(e[2] in online for e in edges):
            raise Rejected("a step's edges must join one new online vertex to offline vertices")
        if any(edge[1] == new[0][1] for edge in history):
            raise Rejected("the online vertex is not new")
    return edges


def _isomorphism(
    source: list[Arrival], target: list[Arrival], renaming: dict[str, Any], ordinal: bool, sided: bool
) -> list[int]:
    """Where each edge goes, if the renaming makes one history look like the other to the algorithm."""

    def seen(edges: list[Arrival], names: dict[str, Any]) -> list[object]:
        rank = {weight: k for k, weight in enumerate(sorted({edge[3] for edge in edges}))}
        ends = tuple if sided else frozenset
        return [
            (step, ends((names.get(u, u), names.get(v, v))), rank[weight] if ordinal else weight)
            for step, u, v, weight in edges
        ]

    vertices = {v for edge in source for v in edge[1:3]}
    if not all(isinstance(name, str) for name in renaming.values()):
        raise InputError("a renaming maps vertex names to vertex names")
    renamed, position = seen(source, renaming), {edge: k for k, edge in enumerate(seen(target, {}))}
    if len({renaming.get(v, v) for v in vertices}) < len(vertices) or set(renamed) != position.keys():
        raise Rejected("a renaming does not map one history onto the other")
    return [position[edge] for edge in renamed]


def _matching_weight(edges: list[Arrival], indices: list[Any]) -> Number:
    by_index = {str(k): edge for k, edge in enumerate(edges)}
    chosen = [by_index.get(str(index)) for index in indices]
    ends = [v for edge in chosen if edge for v in edge[1:3]]
    if len(set(ends)) < 2 * len(chosen):
        raise Rejected("the witness for the optimum is not a matching of the edges so far")
    return sum(edge[3] for edge in chosen if edge)


def _rebuild(document: Any) -> tuple[Program, list[list[Arrival]]]:
    """The LP that the sequences force, and the edges of each sequence that has any."""
    arrivals, ordinal = field(document, "arrivals", str), field(document, "ordinal", bool, False)
    if arrivals not in ("edge", "free-disposal", "vertex"):
        raise unknown("arrival model", arrivals, ["edge", "free-disposal", "vertex"])
    first: dict[str, list[Arrival]] = {}
    played: list[list[Arrival]] = []
    variables: dict[str, Bounds] = {"c": (0, 1)}
    rows: dict[str, Vector] = {}
    sides: dict[str, Bounds] = {}

    def require(terms: list[tuple[str, Number]], lower: int | None, upper: int) -> None:
        total: Counter[str] = Counter()
        for name, coefficient in terms:
            total[name] += coefficient  # type: ignore[assignment]
        rows[name := f"rebuilt_{len(rows)}"], sides[name] = total, (lower, upper)

    for number, sequence in enumerate(field(document, "sequences", list), 1):
        edges: list[Arrival] = []
        x: list[str] = []
        for step, line in enumerate(field(sequence, "steps", list), 1):
            try:
                edges = _extended(edges, step, field(line, "edges", list), arrivals)
                history = str(field(line, "history", object))
                target = first.setdefault(history, edges)
                sided = arrivals == "vertex"
                places = _isomorphism(edges, target, field(line, "renaming", dict, {}), ordinal, sided)
                swaps = [field({"swap": swap}, "swap", dict) for swap in field(line, "symmetries", list, [])]
                images = [_isomorphism(edges, edges, swap, ordinal, sided) for swap in swaps]
                optimum = _matching_weight(edges, field(line, "matching", list))
            except Rejected as fault:
                raise Rejected(f"sequence {number}, step {step}: {fault}") from None
            before, x = x, [f"x{history}_{place}" for place in places]
            if arrivals == "free-disposal":
                for old, new in zip(before, x):
                    require([(new, 1), (old, -1)], None, 0)
            else:
                x[: len(before)] = before
            variables |= dict.fromkeys(x, (0, None))
            for image in images:
                for k in range(len(before), len(edges)):
                    if image[k] != k:
                        require([(x[k], 1), (x[image[k]], -1)], 0, 0)
            for vertex in {v for edge in edges[len(before) :] for v in edge[1:3]}:
                require([(name, 1) for name, edge in zip(x, edges) if vertex in edge[1:3]], None, 1)
            require([("c", optimum), *((name, -edge[3]) for name, edge in zip(x, edges))], None, 0)
        played += [edges] if edges else []
    return Program("max", {"c": 1}, 0, variables, rows, sides), played


def verify_adversary(document: Any) -> str:
    """The statement about matching, for a certificate whose LP part has been verified."""
    adversary = field(document, "adversary", dict)
    program, played = _rebuild(adversary)
    require_same_program(read_program(document["lp"]), program)
    if not played:
        raise InputError("no edge arrives in the adversary's sequences")
    arrivals = adversary["arrivals"]
    kind = "ordinal " if adversary.get("ordinal") else ""
    sequences = f"{len(played):,} sequences and their" if len(played) > 1 else "sequence and its"
    value = brief(parse(document.get("value")), "upper")
    return (
        f"no fractional {kind}algorithm in the {arrivals} model has a ratio above "
        f"{value} on every prefix of the certificate's {sequences} renamings; "
        f"{describe(played, online_first=arrivals == 'vertex')}"
    )
