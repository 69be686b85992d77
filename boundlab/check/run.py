"""Check, step by step, that a run is legal and that its duals prove its ratio."""

from fractions import Fraction
from typing import Any

from .cover import Cover, Edge, Vertex
from .errors import InputError, Rejected, quote, unknown
from .numbers import Number, brief, parse, simplest
from .text import field, refuse_misspellings, require_version

ARRIVALS = ("edge", "free-disposal", "vertex", "recourse")
_HEADER_FIELDS = {"format", "version", "arrivals", "ratio", "dual_at", "budget"}
_STEP_FIELDS = {"edges", "x", "dual", "depart"}

# Values are held as multiples of 1/_ONE. The usual denominators divide it, so they are ints and
# fast; any other value is a Fraction in the same unit, and just as exact.
_ONE = 2**16 * 3**4 * 5**6 * 7 * 11 * 13 * 31


def _plain(value: Number) -> str:
    return brief(Fraction(value) / _ONE)


def _count(number: Number, noun: str) -> str:
    return f"{brief(number)} {noun}{'s' * (number != 1)}"


def _label(edge: Edge) -> str:
    return f"edge ({edge.u.name}, {edge.v.name})"


class RunChecker:
    """Takes the header, then `step` for each line, then `finish`. A fault raises Rejected."""

    def __init__(self, header: Any) -> None:
        require_version(header, "boundlab-run")
        refuse_misspellings(header, _HEADER_FIELDS)
        self.arrivals = field(header, "arrivals", str)
        if self.arrivals not in ARRIVALS:
            raise unknown("arrival model", self.arrivals, ARRIVALS)
        self.ratio = None if header.get("ratio") is None else parse(header["ratio"])
        dual_at = field(header, "dual_at", str, "step")
        if dual_at not in ("step", "end"):
            raise unknown("dual_at", dual_at, ["step", "end"])
        self.at_every_step = dual_at == "step"
        self.budget = parse(field(header, "budget", object)) if self.arrivals == "recourse" else 0
        if self.budget < 0 or self.budget.denominator != 1 or (self.ratio or 0) < 0:
            raise InputError("the budget must be a whole number, and neither it nor the ratio negative")
        self.steps = 0
        #: The most edges that arrived in one step.
        self.largest_arrival = 0
        self._departures = 0
        self._vertices: dict[str, Vertex] = {}
        self._edges: dict[tuple[str, str], Edge] = {}
        self._online: set[Vertex] = set()
        self._primal: Number = 0
        self._dual: Number = 0
        self._cover = Cover()
        self._needed = simplest((self.ratio or 0) * _ONE)
        self._tightest: tuple[Number, Number] | None = None  # (primal, dual) where primal/dual was least
        self._units: dict[str, Number] = {}

    @property
    def value(self) -> Fraction:
        return Fraction(self._primal) / _ONE

    @property
    def certified(self) -> Fraction | None:
        """The best ratio that the duals prove when all are scaled by one factor."""
        if self._cover.least is None or self._tightest is None:
            return None
        return Fraction(self._cover.least) * self._tightest[0] / (self._tightest[1] * _ONE)

    def step(self, line: Any) -> None:
        self.steps += 1
        if type(line) is not dict:
            raise InputError("a step should be a JSON object")
        if not line.keys() <= _STEP_FIELDS:
            refuse_misspellings(line, _STEP_FIELDS)
        departed = self._depart(field(line, "depart", list)) if "depart" in line else ()
        edges, values, duals = line.get("edges", []), line.get("x", []), line.get("dual", {})
        if type(edges) is not list or type(values) is not list or type(duals) is not dict:
            raise InputError("`edges` and `x` should be lists, and `dual` an object")
        arrived = self._arrive(edges)
        if len(arrived) > self.largest_arrival:
            self.largest_arrival = len(arrived)
        self._set_values(values, departed)
        fallen = self._set_duals(duals)
        if self.at_every_step:
            for edge in arrived:
                self._cover.look_at(edge)
            for vertex in fallen:
                self._cover.after_fall(vertex)
            self._require_dual_conditions()

    def finish(self) -> None:
        if not self.at_every_step:
            for edge in self._edges.values():
                self._cover.look_at(edge)
            self._require_dual_conditions()

    def statement(self) -> str:
        """What a finished run shows, with the rules under which it is legal."""
        if not self.largest_arrival:
            raise InputError("no edge arrives in this run")
        text = f"a legal run of {_count(self.steps, 'step')} in the {self.arrivals} model"
        if self.arrivals == "recourse":
            text += f", with a budget of {_count(self.budget, 'change')} for each arrival of an edge,"
            text += f" and {_count(self._departures, 'departure')}"
        text += f"; its value is {brief(self.value)}"
        if self.certified is not None:
            when = "after every step" if self.at_every_step else "at its end"
            text += f", and its duals prove the ratio {brief(self.certified, 'lower')} {when}"
        if self.largest_arrival > 1 and self.arrivals != "vertex":
            text += f"; up to {self.largest_arrival:,} edges arrive together, not one by one"
        return text

    def _unit(self, text: Any) -> Number:
        value = self._units.get(text) if type(text) is str else None
        if value is None:
            value = simplest(parse(text) * _ONE)
            if type(text) is str and len(self._units) < 10_000:
                self._units[text] = value
        return value

    def _key(self, entry: Any, lengths: tuple[int, ...], shape: str) -> tuple[str, str]:
        if type(entry) is not list or len(entry) not in lengths:
            raise InputError(f"expected {shape}, found {quote(entry)}")
        u, v = entry[0], entry[1]
        if type(u) is not str or type(v) is not str:
            raise InputError(f"a vertex is named by a string or a number, unlike those in {quote(entry)}")
        return (u, v) if u < v else (v, u)

    def _depart(self, entries: list[Any]) -> set[tuple[str, str]]:
        if entries and self.arrivals != "recourse":
            raise Rejected(f"edges do not depart in the {self.arrivals} model")
        keys = set()
        for entry in entries:
            key = self._key(entry, (2,), "[u, v]")
            if (edge := self._edges.pop(key, None)) is None:
                raise Rejected(f"edge ({entry[0]}, {entry[1]}) departs, but is not there")
            self._change(edge, 0)
            edge.present = False
            keys.add(key)
        self._departures += len(keys)
        return keys

    def _arrive(self, entries: list[Any]) -> list[Edge]:
        arrived: list[Edge] = []
        vertices = self._vertices
        for entry in entries:
            key = self._key(entry, (2, 3), "[u, v] or [u, v, weight]")
            u = vertices.get(entry[0]) or vertices.setdefault(entry[0], Vertex(entry[0]))
            v = vertices.get(entry[1]) or vertices.setdefault(entry[1], Vertex(entry[1]))
            edge = Edge(u, v, parse(entry[2]) if len(entry) == 3 else 1, self.steps)
            if u is v or edge.weight < 0:
                raise Rejected(f"{_label(edge)} {'is a loop' if u is v else 'has a negative weight'}")
            if self._edges.setdefault(key, edge) is not edge:
                raise Rejected(f"{_label(edge)} arrives a second time")
            if self.arrivals == "vertex":
                self._require_one_new_online_vertex(edge, arrived)
            u.scanned.append(edge)
            v.scanned.append(edge)
            arrived.append(edge)
        return arrived

    def _require_one_new_online_vertex(self, edge: Edge, earlier: list[Edge]) -> None:
        if earlier and edge.u is not earlier[0].u:
            raise Rejected(f"{_label(edge)} does not start at this step's online vertex {earlier[0].u.name}")
        if not earlier and (edge.u.scanned or edge.u.parked):
            raise Rejected(f"{_label(edge)}: the online vertex {edge.u.name} is not new")
        if edge.v in self._online:
            raise Rejected(f"{_label(edge)} joins two online vertices")
        self._online.add(edge.u)

    def _set_values(self, entries: list[Any], departed: Any) -> None:
        seen: set[tuple[str, str]] = set()
        raised: list[Vertex] = []
        for entry in entries:
            key = self._key(entry, (3,), "[u, v, value]")
            value, edge = self._unit(entry[2]), self._edges.get(key)
            if key in seen:
                raise Rejected(f"edge ({entry[0]}, {entry[1]}) is given two values in one step")
            seen.add(key)
            if edge is None:
                if value == 0 and key in departed:
                    continue
                raise Rejected(f"edge ({entry[0]}, {entry[1]}) has a value, but has not arrived or has left")
            if value != edge.x:
                self._require_allowed(edge, value)
                if value > edge.x:
                    raised += (edge.u, edge.v)
                self._change(edge, value)
        for vertex in raised:
            if vertex.load > _ONE:
                raise Rejected(
                    f"vertex {vertex.name} is overfull: its load is {_plain(vertex.load)}, "
                    f"over by {_plain(vertex.load - _ONE)}"
                )

    def _require_allowed(self, edge: Edge, value: Number) -> None:
        if value < 0:
            raise Rejected(f"{_label(edge)} has the negative value {_plain(value)}")
        if self.arrivals == "recourse":
            if value != 0 and value != _ONE:
                raise Rejected(f"{_label(edge)} has the value {_plain(value)}; recourse allows only 0 and 1")
            edge.changes += 1
            if edge.changes > self.budget:
                raise Rejected(f"{_label(edge)} changes {edge.changes} times; the budget is {self.budget}")
        elif edge.step != self.steps and (value > edge.x or self.arrivals != "free-disposal"):
            raise Rejected(
                f"{_label(edge)} {'rises' if value > edge.x else 'falls'} from {_plain(edge.x)} to "
                f"{_plain(value)} after its arrival, which the {self.arrivals} model forbids"
            )

    def _change(self, edge: Edge, value: Number) -> None:
        gain = value - edge.x
        edge.x = value
        edge.u.load += gain
        edge.v.load += gain
        self._primal += gain * edge.weight

    def _set_duals(self, entries: dict[str, Any]) -> list[Vertex]:
        fallen = []
        for name, text in entries.items():
            value = self._unit(text)
            if value < 0:
                raise Rejected(f"vertex {name} has the negative dual {_plain(value)}")
            vertex = self._vertices.get(name) or self._vertices.setdefault(name, Vertex(name))
            if value < vertex.dual:
                fallen.append(vertex)
            self._dual += value - vertex.dual
            vertex.dual = value
        return fallen

    def _require_dual_conditions(self) -> None:
        primal, dual, tightest = self._primal, self._dual, self._tightest
        if dual and (tightest is None or primal * tightest[1] < tightest[0] * dual):
            self._tightest = primal, dual
        if self.ratio is None:
            return
        if dual > primal:
            raise Rejected(
                f"the duals sum to {_plain(dual)}, above the matching's value {_plain(primal)} "
                f"by {_plain(dual - primal)}"
            )
        edge, least = self._cover.edge, self._cover.least
        if edge is not None and least is not None and least < self._needed:
            needed = self._needed * edge.weight
            raise Rejected(
                f"{_label(edge)} is not covered: {_plain(edge.u.dual)} + {_plain(edge.v.dual)} < "
                f"{_plain(needed)}, short by {_plain(needed - edge.u.dual - edge.v.dual)}"
            )
