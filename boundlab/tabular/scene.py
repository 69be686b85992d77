"""Show an algorithm's own `arrive` one arrival between local states, and read off what it does."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn, cast

from ..errors import quote
from ..instance import OFFLINE, ONLINE, Edge
from ..online.algorithm import Algorithm, Run, as_fraction
from .labels import (
    DELETED,
    GONE_EDGE,
    Frozen,
    LabelView,
    Role,
    SetView,
    frozen,
    label_names,
    require_unshared,
    thawed,
)
from .refusals import LATEST, AtLeast, Name, NotLocal, SomeEdges

_ZERO = Fraction(0)


class EdgeKind(NamedTuple):
    fraction: Fraction
    #: None if the edge is not tracked.
    labels: Frozen | None


class Local(NamedTuple):
    """A vertex's state."""

    load: Fraction = _ZERO
    dual: Fraction = _ZERO
    #: Counted only as far as the view asks.
    degree: int = 0
    labels: Frozen = ()
    ports: tuple[tuple[EdgeKind, int], ...] = ()
    online: bool = False


class Signal(NamedTuple):
    """What one end does to an older edge and to its far end. Labels are seen from that far end."""

    port: tuple[EdgeKind, int]
    becomes: EdgeKind
    #: The far dual is first set to this, if it is not None, and then raised by `rise`.
    dual: Fraction | None
    rise: Fraction
    labels: Frozen


class Outcome(NamedTuple):
    edges: tuple[EdgeKind, ...]
    to: tuple[Local, ...]
    sends: tuple[tuple[int, int, Signal], ...]


class View(NamedTuple):
    """How much a state remembers."""

    tracks: Callable[[Fraction, Frozen], bool]
    #: Whether it remembers the order in which its tracked edges arrived.
    ordered: bool = False
    #: A degree is counted up to this.
    degrees: int = 1


class _LocalRun:
    """Stands in for a `Run`. It is no subclass, so that the code can reach only what it offers."""

    def __init__(self) -> None:
        self.note = None
        #: Edges that no state tracks, shown only to see that they make no difference.
        self._hidden: dict[Edge, Fraction] = {}
        self._listed: set[str] = set()
        self._lists: list[tuple[str, SomeEdges]] = []
        self._x: dict[Edge, Fraction] = {}
        self._loads: dict[str, Fraction] = {}
        self._duals: dict[str, Fraction] = {}
        self._degrees: dict[str, Any] = {}
        self._edges: dict[str, list[Edge]] = {}
        #: For each far vertex, the value that its dual was set to, if any, and what was added since.
        self._far: dict[str, tuple[Fraction | None, Fraction]] = {}

    def __getattr__(self, name: str) -> NoReturn:
        raise NotLocal(f"uses run.{name}, which is no part of a local state")

    def _near(self, values: dict[Any, Any], key: Any, what: str) -> Any:
        if key not in values:
            raise NotLocal(f"uses {what} beyond the arriving edge's ends")
        return values[key]

    def fraction(self, edge: Edge) -> Any:
        return (
            self._hidden[edge]
            if self._hidden and edge in self._hidden
            else self._near(self._x, edge, "an edge")
        )

    def load(self, vertex: str) -> Any:
        return self._near(self._loads, vertex, "a load")

    def dual(self, vertex: str) -> Any:
        return self._near(self._duals, vertex, "a dual")

    def degree(self, vertex: str) -> Any:
        return self._near(self._degrees, vertex, "a degree")

    def edges_at(self, vertex: str) -> list[Edge]:
        self._listed.add("all")
        self._lists.append((vertex, edges := SomeEdges(self._all_at(vertex))))
        return edges

    def _all_at(self, vertex: str) -> list[Edge]:
        shown = self._near(self._edges, vertex, "the edges at a vertex")
        return [*(edge for edge in self._hidden if vertex is edge.u or vertex is edge.v), *shown]

    def matched_at(self, vertex: str) -> list[Edge]:
        self._listed.add("matched")
        return [edge for edge in self._all_at(vertex) if self.fraction(edge)]

    def match(self, edge: Edge, fraction: Any) -> None:
        new = as_fraction(fraction)
        if edge in self._hidden and new == self._hidden[edge]:
            return
        gain, self._x[edge] = new - self._near(self._x, edge, "an edge"), new
        for vertex in edge[:2]:
            if vertex in self._loads:
                self._loads[vertex] += gain

    def set_dual(self, vertex: str, value: Any) -> None:
        if vertex in self._far:
            self._far[vertex] = as_fraction(value), _ZERO
        else:
            self.dual(vertex)
            self._duals[vertex] = as_fraction(value)

    def add_dual(self, vertex: str, amount: Any) -> None:
        if vertex in self._far:
            self._far[vertex] = self._far[vertex][0], self._far[vertex][1] + as_fraction(amount)
        else:
            self._duals[vertex] = self.dual(vertex) + as_fraction(amount)


def _edge_labels(edge: Edge, labels: dict[str, dict[Any, Any]]) -> Frozen:
    if not (names := [name for name, own in labels.items() if edge in own]):
        return ()
    roles = {edge: Role("self"), edge.u: Role("end", 0), edge.v: Role("end", 1)}
    return tuple((name, frozen(labels[name][edge], roles)) for name in names)


class Scene:
    """It takes over an algorithm that has not yet run, and swaps its labels for views."""

    def __init__(self, algorithm: Algorithm, view: View) -> None:
        self.rule, self._view = algorithm, view
        self._originals = {name: getattr(algorithm, name) for name in label_names(algorithm)}
        self._sided = algorithm.arrivals == "vertex"
        self._counted = view.degrees if view.degrees < (algorithm.max_degree or view.degrees + 1) else None
        self._ranks: dict[EdgeKind, int] = {}

    def _start(self) -> None:
        self._run, self._near, self._count = _LocalRun(), set[Any](), 0
        self._labels = {
            name: LabelView(name, own, self._near, self._run._far) for name, own in self._originals.items()
        }
        self._known = {name: view.known for name, view in self._labels.items()}

    def _vertex(self, online: bool = False) -> Name:
        self._count += 1
        return Name(f"{(ONLINE if online else OFFLINE) * self._sided}{self._count}")

    def _meaning(self, role: Role, itself: Any, edges: list[Edge]) -> Any:
        if role.part in ("edge", "far"):
            return edges[role.position] if role.part == "edge" else edges[role.position].other(itself)
        if role.part in ("self", "end"):
            return itself if role.part == "self" else itself[role.position]
        return Edge(self._vertex(), self._vertex()) if role == GONE_EDGE else self._vertex()

    def _label(self, key: Any, labels: Frozen, edges: list[Edge]) -> None:
        self._near.add(key)
        for name, value in labels:
            if value is DELETED:
                self._known[name].pop(key, None)
            else:
                self._known[name][key] = thawed(value, lambda role: self._meaning(role, key, edges))

    def _place(self, state: Local, online: bool) -> Name:
        run, vertex, edges = self._run, self._vertex(online), []
        for kind, end in state.ports:
            far = self._vertex(not online)
            edges.append(edge := Edge(far, vertex) if end else Edge(vertex, far))
            run._x[edge], run._far[far] = kind.fraction, (None, _ZERO)
            self._label(edge, kind.labels or (), [])
        run._loads[vertex], run._duals[vertex], run._edges[vertex] = state.load, state.dual, edges
        self._label(vertex, state.labels, edges)
        return vertex

    def _kind(self, edge: Edge) -> EdgeKind:
        x, labels = self._run._x[edge], _edge_labels(edge, self._known)
        return EdgeKind(x, labels if self._view.tracks(x, labels) else None)

    def _state(self, vertex: str, kinds: dict[Edge, EdgeKind], degree: int, online: bool) -> Local:
        edges = [edge for edge in self._run._edges[vertex] if kinds[edge].labels is not None]
        if not self._view.ordered and len(edges) > 1:
            edges.sort(key=lambda e: (self._ranks.setdefault(kinds[e], len(self._ranks)), e.v == vertex))
        labels: list[tuple[str, Hashable]] = []
        for name, known in self._known.items():
            if vertex in known:
                roles: dict[Any, Role] = {vertex: Role("self")}
                for k, edge in enumerate(edges):
                    roles |= {edge: Role("edge", k), edge.other(vertex): Role("far", k)}
                labels.append((name, frozen(known[vertex], roles)))
        ports = tuple((kinds[edge], int(edge.v == vertex)) for edge in edges)
        return Local(self._run._loads[vertex], self._run._duals[vertex], degree, tuple(labels), ports, online)

    @property
    def listed(self) -> set[str]:
        """Whether the last move listed "all" the edges at an end, or the "matched" ones."""
        return self._run._listed

    def move(self, ends: tuple[Local, ...], hidden: Iterable[tuple[int, Fraction, bool]] = ()) -> Outcome:
        """`hidden` has more edges within the ends' loads: the end, the fraction, and if it is older."""
        self._start()
        run, rule = self._run, self.rule
        vertices = [self._place(state, self._sided and not k) for k, state in enumerate(ends)]
        for end, x, older in hidden:
            near, far = vertices[end], self._vertex(True)
            run._hidden[Edge(near, far) if older and not self._sided else Edge(far, near)] = x
        new = tuple(Edge(vertices[0], other) for other in vertices[1:])
        for edge in new:
            run._x[edge] = _ZERO
            self._near.add(edge)
            for vertex in edge[:2]:
                run._edges[vertex].append(edge)
        degrees = [state.degree + (1 if k else len(new)) for k, state in enumerate(ends)]
        for vertex, state, degree in zip(vertices, ends, degrees):
            run._degrees[vertex] = AtLeast(degree) if state.degree == self._counted else degree
        shown = {n: SetView(v) if isinstance(self._originals[n], set) else v for n, v in self._labels.items()}
        vars(rule).update(shown)
        LATEST.set(None)
        rule.arrive(new if self._sided else new[0], cast(Run, run))
        if caught := LATEST.get():
            raise caught
        for vertex, edges in () if self._view.tracks(_ZERO, ()) else run._lists:
            if edges.counted and not edges.walked and ends[vertices.index(cast(Name, vertex))].degree:
                raise NotLocal(
                    "counts all the edges at a vertex; run.degree does that in finitely many states"
                )
        require_unshared(self._labels.values())
        for name in (name for name, view in shown.items() if vars(rule).get(name) is not view):
            raise NotLocal(f"replaces its attribute {quote(name)}")
        kinds = {edge: self._kind(edge) for edge in run._x}
        sends = [
            (k, position, signal)
            for k, (vertex, state) in enumerate(zip(vertices, ends))
            for position, (port, edge) in enumerate(zip(state.ports, run._edges[vertex]))
            if (signal := self._signal(vertex, edge, port, kinds[edge]))
        ]
        to = tuple(
            self._state(vertex, kinds, min(degree, self._view.degrees), self._sided and not k)
            for k, (vertex, degree) in enumerate(zip(vertices, degrees))
        )
        return Outcome(tuple(kinds[edge] for edge in new), to, tuple(sends))

    def _signal(self, vertex: str, edge: Edge, port: tuple[EdgeKind, int], kind: EdgeKind) -> Signal | None:
        far = edge.other(vertex)
        roles = {far: Role("self"), edge: Role("edge"), vertex: Role("far")}
        written = ((name, view.written[far]) for name, view in self._labels.items() if far in view.written)
        labels = tuple((name, x if x is DELETED else frozen(x, roles)) for name, x in written)
        dual, rise = self._run._far[far]
        return (
            Signal(port, kind, dual, rise, labels)
            if labels or rise or dual is not None or kind != port[0]
            else None
        )

    def reaction(self, state: Local, position: int, signal: Signal) -> Local:
        """The far end's next state."""
        self._start()
        run, vertex = self._run, self._place(state, state.online)
        edge = run._edges[vertex][position]
        run.match(edge, signal.becomes.fraction)
        run.set_dual(vertex, (state.dual if signal.dual is None else signal.dual) + signal.rise)
        self._label(vertex, signal.labels, [edge])
        kinds = {own: kind for own, (kind, _) in zip(run._edges[vertex], state.ports)} | {
            edge: signal.becomes
        }
        return self._state(vertex, kinds, state.degree, state.online)
