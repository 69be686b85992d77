"""Check that a table of local states and moves is an online algorithm with a ratio, on all of its class.

Every vertex is in a state, and starts in state 0. An arrival's move depends only on the states of its ends.
It fixes the new edges, and may send a message along an older edge that both of its ends still track. That
changes the edge, and the state at its far end.

By induction on the arrivals, each vertex has its state's load and dual, and at least its degree; its
tracked edges are the state's ports; and its dual never again falls below the state's floor. A settled edge
is covered by the floors of its ends, and any other whichever states hold its ports. The matching's value
exceeds the duals' sum by the surplus for each tree. Weak duality then gives the ratio after every arrival.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import product
from math import prod

from .errors import Rejected
from .numbers import Number, brief, outward
from .table_format import Message, Move, Port, Table


def _require(condition: bool, fault: str) -> None:
    if not condition:
        raise Rejected(fault)


def arrivals_to_cover(table: Table) -> Iterator[tuple[int, ...]]:
    """The states that an arrival's ends can have: the older or the online end comes first."""
    most = table.max_degree
    ready = [s for s, own in enumerate(table.states) if not own.online and (not most or own.degree < most)]
    if table.arrivals == "vertex":
        for count in range(1, min(filter(None, (table.online_degree, most))) + 1):
            yield from product([0], *[ready] * count)
    elif table.graphs == "growing-tree":
        yield from product(ready, [0])
    else:
        yield from ((s, t) for s, t in product(ready, ready) if s or not t)


def _check_states(table: Table) -> dict[Port, list[tuple[int, int]]]:
    """Returns the states that hold each port, each with the port's position."""
    _require(table.states[0] == (0, 0, 0, 0, (), False), "state 0 must be that of a vertex with no edge")
    holders: dict[Port, list[tuple[int, int]]] = {}
    for s, state in enumerate(table.states):
        _require(state.load <= 1, f"state {s} is overfull: its load is {brief(state.load)}")
        _require(0 <= state.floor <= state.dual, f"the dual of state {s} is negative, or below its floor")
        for position, port in enumerate(state.ports):
            holders.setdefault(port, []).append((s, position))
    for k, kind in enumerate(table.kinds):
        _require(kind.fraction >= 0, f"kind {k} has a negative fraction")
        duals = [[table.states[s].dual for s, _ in holders.get((k, end), ())] for end in (0, 1)]
        if all(duals) and not kind.settled:
            _require_cover(table, min(duals[0]), min(duals[1]), f"a tracked edge of kind {k}")
    return holders


def _require_cover(table: Table, first: Number, second: Number, edge: str) -> None:
    if first + second < table.ratio:
        raise Rejected(
            f"{edge} is not covered for good: {brief(first)} + {brief(second)} < {brief(table.ratio)}, "
            f"short by {brief(table.ratio - first - second)}"
        )


def _check_change(
    table: Table, s: int, t: int, changed: dict[int, int], new: list[Port], online: bool
) -> None:
    """A vertex goes from s to t, as the ports at some positions change their kinds and new edges come."""
    before, after, kinds = table.states[s], table.states[t], table.kinds
    load, ports = before.load, list(new)
    for kind, _ in new:
        load += kinds[kind].fraction
    for position, (kind, end) in enumerate(before.ports):
        if position in changed:
            load += kinds[changed[position]].fraction - kinds[kind].fraction
        ports.append((changed.get(position, kind), end))
    tracked = [port for port in ports if kinds[port[0]].tracked]
    for holds, fault in (
        (t != 0, "which is that of a vertex with no edge"),
        (after.load == load, "which has another load"),
        (not (tracked or after.ports) or Counter(after.ports) == Counter(tracked), "which has other ports"),
        (after.floor >= before.floor, "which has a lower floor"),
        (after.degree <= before.degree + len(new), "whose degree is too high"),
        (after.online == online, "which is on the other side"),
    ):
        if not holds:
            raise Rejected(f"state {s} leads to state {t}, {fault}")


def _check_message(table: Table, message: Message, holders: list[tuple[int, int]]) -> tuple[Number, Number]:
    """Returns the most that the far end's dual can rise, and the least floor that it can get."""
    old, new = (table.kinds[k].fraction for k in (message.port[0], message.becomes))
    _require(
        new == old or (new < old and table.arrivals == "free-disposal"), "it changes a fraction illegally"
    )
    _require(bool(holders), "no state holds the other end of its edge")
    rises, floors = [], []
    for s, position in holders:
        _require((s, position) in message.reactions, f"state {s} has no reaction at its port {position}")
        t = message.reactions[s, position]
        _check_change(table, s, t, {position: message.becomes}, [], table.states[s].online)
        rises.append(table.states[t].dual - table.states[s].dual)
        floors.append(table.states[t].floor)
    return max(rises), min(floors)


def _check_move(table: Table, ends: tuple[int, ...], move: Move, far: list[tuple[Number, Number]]) -> None:
    states, kinds = table.states, table.kinds
    left: Number = sum(kinds[kind].fraction for kind in move.edges)
    for end, (s, t) in enumerate(zip(ends, move.to, strict=True)):
        changed = {}
        for position, m in move.sends[end].items():
            message, (rise, floor) = table.messages[m], far[m]
            _require(states[s].ports[position] == message.port, f"message {m} is for another port")
            changed[position] = message.becomes
            left += kinds[message.becomes].fraction - kinds[message.port[0]].fraction - rise
            if kinds[message.becomes].settled:
                _require_cover(table, states[t].floor, floor, f"the edge that message {m} leaves")
        new = [(move.edges[end - 1], 1)] if end else [(kind, 0) for kind in move.edges]
        _check_change(table, s, t, changed, new, table.arrivals == "vertex" and not end)
        left -= states[t].dual - states[s].dual
    for kind, t in zip(move.edges, move.to[1:], strict=True):
        if kinds[kind].settled:
            _require_cover(table, states[move.to[0]].floor, states[t].floor, "a new edge")
    # In a forest, the ends that have edges are in different trees, which become one.
    if left < (needed := table.surplus * (1 - sum(s != 0 for s in ends))):
        raise Rejected(f"the duals rise by {brief(needed - left)} more than the matching pays for")


def _rounds_losslessly(table: Table, ends: tuple[int, ...], move: Move) -> bool:
    """Whether an integral algorithm on a forest can match the new edge with just its fraction's chance.

    It first drops each lowered edge with the right chance. The two ends are in different trees, so they are
    free independently. An edge that was matched for certain is settled afterwards, and so takes no room.
    """
    share, rooms = table.kinds[move.edges[0]].fraction, []
    for s, t, sends in zip(ends, move.to, move.sends):
        certain = any(table.kinds[table.states[s].ports[position][0]].fraction == 1 for position in sends)
        rooms.append(1 if certain else 1 - table.states[t].load + share)
    return share <= prod(rooms)


def verify_table(table: Table) -> tuple[str, bool]:
    """What the table proves, and whether rounding it loses nothing. A fault raises Rejected."""
    acyclic = table.graphs in ("forest", "growing-tree")
    _require(
        table.surplus == 0 or (acyclic and table.surplus > 0), "only trees can have a surplus, of at least 0"
    )
    holders, far, where = _check_states(table), [], ""
    lossless = acyclic and table.arrivals != "vertex"
    try:
        for m, message in enumerate(table.messages):
            where, (kind, end) = f"message {m}", message.port
            far.append(_check_message(table, message, holders.get((kind, 1 - end), [])))
        for ends in arrivals_to_cover(table):
            where = f"the arrival at states {ends}"
            _require(ends in table.moves, "it has no move, so the table is not closed")
            _check_move(table, ends, table.moves[ends], far)
            lossless = lossless and _rounds_losslessly(table, ends, table.moves[ends])
    except Rejected as fault:
        raise Rejected(f"{where}: {fault}") from None
    return _statement(table, lossless), lossless


def _statement(table: Table, lossless: bool) -> str:
    names = {
        "any": "graphs",
        "bipartite": "bipartite graphs",
        "forest": "forests",
        "growing-tree": "growing trees",
    }
    graphs, model = names[table.graphs], f"in the {table.arrivals} model"
    if table.arrivals == "vertex":
        graphs, model = (
            names["bipartite" if table.graphs == "any" else table.graphs],
            "for one-sided vertex arrivals",
        )
    limits = (("maximum degree", table.max_degree), ("online degree at most", table.online_degree))
    ratio = outward(table.ratio, "lower") if brief(table.ratio).startswith("~") else brief(table.ratio)
    return (
        f"the table of {len(table.states):,} states is a fractional algorithm {model} with a ratio of "
        f"at least {ratio} after every arrival, on all unweighted {graphs}"
        + "".join(f", of {words} {limit}" for words, limit in limits if limit)
        + ("; rounding it loses nothing, so a randomized integral algorithm has that ratio too" * lossless)
    )
