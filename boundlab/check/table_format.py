"""Read a table of states and moves. Every number in the result names something that exists."""

from typing import Any, NamedTuple

from .errors import InputError, quote, unknown
from .numbers import Number, parse
from .text import field, refuse_misspellings, require_version

TABLE = "boundlab-table"
MAX_PORTS = 64
_MOST = 10**6

#: An edge's kind, and which of its ends this is: 0 for the older or the online one.
Port = tuple[int, int]


class Kind(NamedTuple):
    fraction: Number
    tracked: bool
    #: Whether the floors of its ends cover it, as they must if it is not tracked.
    settled: bool


class State(NamedTuple):
    load: Number
    dual: Number
    floor: Number
    degree: int
    ports: tuple[Port, ...]
    online: bool


class Message(NamedTuple):
    #: The sender's port.
    port: Port
    becomes: int
    #: The far end's next state, by its state and the position of the edge among its ports.
    reactions: dict[tuple[int, int], int]


class Move(NamedTuple):
    #: The kind of the edge from the first end to each other one.
    edges: tuple[int, ...]
    to: tuple[int, ...]
    #: For each end, the message that it sends at each position among its ports.
    sends: tuple[dict[int, int], ...]


class Table(NamedTuple):
    arrivals: str
    graphs: str
    max_degree: int | None
    online_degree: int | None
    ratio: Number
    surplus: Number
    kinds: list[Kind]
    states: list[State]
    messages: list[Message]
    moves: dict[tuple[int, ...], Move]


def _number(entry: Any, name: str, default: Any = None) -> Number:
    text = field(entry, name, object, default)
    try:
        return parse(text)
    except InputError as error:
        raise InputError(f"in the field {quote(name)}, {error}") from None


def _below(value: Any, limit: int, what: str) -> int:
    if type(number := parse(value)) is not int or not 0 <= number < limit:
        raise InputError(f"{quote(value)} is not {what}, which is a whole number below {limit:,}")
    return number


def _entries(value: Any, count: int, shape: str) -> Any:
    if not isinstance(value, list | tuple) or len(value) != count:
        raise InputError(f"expected {shape}, found {quote(value)}")
    return value


def _put(found: dict[Any, Any], key: Any, value: Any, what: str) -> None:
    if key in found:
        raise InputError(f"there are two {what} {key}")
    found[key] = value


def _choice(document: Any, name: str, known: tuple[str, ...]) -> str:
    if (value := field(document, name, str)) not in known:
        raise unknown(f"value of {name}", value, known)
    return str(value)


def read_table(document: Any) -> Table:
    require_version(document, TABLE)
    refuse_misspellings(document, {"max_degree", "online_degree", "surplus", "messages"})
    arrivals = _choice(document, "arrivals", ("edge", "free-disposal", "vertex"))
    graphs = _choice(document, "graphs", ("any", "bipartite", "forest", "growing-tree"))
    most, online = (
        None if document.get(name) is None else _below(document[name], _MOST, "a degree")
        for name in ("max_degree", "online_degree")
    )
    if 0 in (most, online) or (
        not (most or online) or graphs == "growing-tree" if arrivals == "vertex" else online
    ):
        raise InputError(
            "a degree is at least 1; vertex arrivals need a limit on it, and only they an online one"
        )
    kinds = []
    for own in field(document, "kinds", list):
        tracked, settled = (field(own, name, bool, False) for name in ("tracked", "settled"))
        kinds.append(Kind(_number(own, "fraction"), tracked, settled or not tracked))

    def port(value: Any) -> Port:
        kind, end = _entries(value, 2, "a port [kind, end]")
        return _below(kind, len(kinds), "a kind"), _below(end, 2, "an end")

    states = []
    for own in field(document, "states", list):
        load, dual, floor = (_number(own, name) for name in ("load", "dual", "floor"))
        degree, ports = _below(own.get("degree", 0), _MOST, "a degree"), field(own, "ports", list, [])
        if len(ports) > MAX_PORTS:
            raise InputError(f"a state has more than the limit of {MAX_PORTS} ports")
        states.append(
            State(load, dual, floor, degree, tuple(map(port, ports)), field(own, "online", bool, False))
        )
    if not states:
        raise InputError("a table needs a state 0")

    def state(value: Any) -> int:
        return _below(value, len(states), "a state")

    messages = []
    for own in field(document, "messages", list, []):
        reactions: dict[tuple[int, int], int] = {}
        for entry in field(own, "reactions", list):
            s, position, t = _entries(entry, 3, "a reaction [state, position, state]")
            _put(reactions, (state(s), _below(position, MAX_PORTS, "a position")), state(t), "reactions at")
        becomes = _below(field(own, "becomes", object), len(kinds), "a kind")
        messages.append(Message(port(field(own, "port", object)), becomes, reactions))
    moves: dict[tuple[int, ...], Move] = {}
    for own in field(document, "moves", list):
        ends = tuple(map(state, field(own, "from", list)))
        to = tuple(map(state, _entries(own.get("to"), len(ends), "a state for each end")))
        edges = _entries(own.get("edges"), len(ends) - 1, "a kind for each new edge")
        sends: tuple[dict[int, int], ...] = tuple({} for _ in ends)
        for entry in field(own, "sends", list, []):
            end, position, message = _entries(entry, 3, "[end, position, message]")
            end = _below(end, len(ends), "an end")
            position = _below(position, len(states[ends[end]].ports), "a position")
            _put(sends[end], position, _below(message, len(messages), "a message"), "messages at position")
        _put(
            moves, ends, Move(tuple(_below(k, len(kinds), "a kind") for k in edges), to, sends), "moves from"
        )
    ratio, surplus = _number(document, "ratio"), _number(document, "surplus", 0)
    return Table(arrivals, graphs, most, online, ratio, surplus, kinds, states, messages, moves)
