"""Complete a draft of a table with the invariants that its checker asks for, and write it."""

import json
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from ..check.numbers import Number, show
from ..check.table_format import TABLE, Table, read_table

Document = dict[str, Any]

_NUMBERS = ("ratio", "surplus", "fraction", "load", "dual", "floor")


def _transitions(table: Table) -> Iterator[tuple[int, int, int]]:
    """Each state before and after a change, with the number of edges that the change adds there."""
    for ends, move in table.moves.items():
        for end, (s, t) in enumerate(zip(ends, move.to)):
            yield s, t, 1 if end else len(move.edges)
    for message in table.messages:
        yield from ((s, t, 0) for (s, _), t in message.reactions.items())


def _surplus(table: Table) -> Number:
    """As much as the first edge of a tree leaves over, which is the most that a merge could then spend."""
    if table.graphs != "forest":
        return 0
    left = (
        sum(table.kinds[k].fraction for k in move.edges) - sum(table.states[t].dual for t in move.to)
        for ends, move in table.moves.items()
        if not any(ends)
    )
    return max(min(left, default=0), 0)


def completed(draft: Document) -> Document:
    """The draft, with its format, the best floors, the least degrees and the largest surplus."""
    states = [own | {"floor": own["dual"], "degree": 0} for own in draft["states"]]
    document = {"format": TABLE, "version": 1, **draft, "states": states}
    table = read_table(document)
    earlier, later = defaultdict(set), defaultdict(set)
    for s, t, added in _transitions(table):
        earlier[t].add(s)
        later[s].add((t, added))
    settled: set[int] = set()
    for lowest in sorted(range(len(states)), key=lambda s: table.states[s].dual):
        reached = [lowest]
        for s in reached:
            if s not in settled:
                settled.add(s)
                states[s]["floor"] = table.states[lowest].dual
                reached += earlier[s]
    degrees, waiting = {0: 0}, [0]
    for s in waiting:
        for t, added in later[s]:
            if t not in degrees or degrees[s] + added < degrees[t]:
                degrees[t] = states[t]["degree"] = degrees[s] + added
                waiting.append(t)
    return {"surplus": _surplus(table)} | document


def _written(part: Document) -> str:
    return json.dumps(
        {name: show(x) if name in _NUMBERS and not isinstance(x, str) else x for name, x in part.items()}
    )


def table_text(document: Document) -> str:
    """JSON with one kind, state, message or move a line."""
    lists = {name: own for name, own in document.items() if isinstance(own, list)}
    head = {"format": TABLE, "version": 1} | {name: x for name, x in document.items() if name not in lists}
    parts = [
        f'"{name}": [' + ",".join(f"\n  {_written(x)}" for x in own) + "]" for name, own in lists.items()
    ]
    return ",\n ".join([_written(head)[:-1], *parts]) + "}\n"
