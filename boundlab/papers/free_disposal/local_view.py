"""Stand-ins for `Run` and `World` that show a rule one vertex, and notice if it asks for more."""

from typing import Any, NoReturn

from boundlab import Change, Edge, exact


class CaseFailure(Exception):
    """The case check does not go through."""


class Guarded:
    """Refuses every attribute that it does not define. A refusal is also logged, in case it is caught."""

    def __init__(self, log: list[str]) -> None:
        self._log = log

    def __getattr__(self, name: str) -> NoReturn:
        self._refuse(f"uses {name}, which is outside the local state")

    def _refuse(self, deed: str) -> NoReturn:
        self._log.append(f"the rule {deed}")
        raise CaseFailure(self._log[-1])


class Name(Guarded):
    """A vertex that can only be told apart from other vertices."""

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Name):
            self._refuse("compares a vertex's name with a constant")
        return self is other

    def __hash__(self) -> int:
        return id(self)

    def __repr__(self) -> NoReturn:
        self._refuse("reads a vertex's name")


class LocalRun(Guarded):
    """The arriving edge and the matched edges at its parent, in arrival order. Duals are write-only."""

    def __init__(self, log: list[str], new: Edge, matched: dict[Edge, Any]) -> None:
        super().__init__(log)
        self._new, self._x = new, matched | {new: 0}
        self._written: dict[Edge, Any] = {}
        self._gains: dict[Any, Any] = {end: 0 for edge in self._x for end in edge[:2]}

    def matched_at(self, vertex: Any) -> list[Edge]:
        if vertex != self._new.parent:
            self._refuse("looks at a vertex other than the parent")
        return [edge for edge, x in self._x.items() if x]

    def load(self, vertex: Any) -> Any:
        return sum(self._x[edge] for edge in self.matched_at(vertex))

    def fraction(self, edge: Edge) -> Any:
        if edge not in self._x:
            self._refuse("uses an edge that is not matched at the parent")
        return self._x[edge]

    def match(self, edge: Edge, fraction: Any) -> None:
        if exact(fraction) > self.fraction(edge) and edge != self._new:
            self._refuse("raises an old edge")
        if exact(fraction) != self._x[edge]:
            self._written.setdefault(edge, self._x[edge])
            self._x[edge] = exact(fraction)

    def add_dual(self, vertex: Any, amount: Any) -> None:
        if vertex not in self._gains:
            self._refuse("changes the dual of a distant vertex")
        self._gains[vertex] += exact(amount)

    def _outcome(self) -> tuple[dict[Edge, Any], dict[Any, Any], Change]:
        """The edges' fractions, the change in each dual, and the step as a real run gives it to `draw`."""
        new, x = self._new, self._x
        loads = {new.parent: self.load(new.parent), new.child: x[new]}
        return x, self._gains, Change((new,), self._written, {e: x[e] for e in self._written}, loads, None)


class LocalWorld(Guarded):
    """Which edge, if any, the random matching has at the parent. Only it or the new edge may be matched."""

    def __init__(self, log: list[str], new: Edge, held: Edge | None) -> None:
        super().__init__(log)
        self._new, self._first, self._held = new, held, held

    def is_free(self, vertex: Any) -> bool:
        if vertex not in self._new[:2]:
            self._refuse("asks whether a distant vertex is matched")
        return self._held is None or vertex not in self._held[:2]

    def has(self, edge: Edge) -> bool:
        if self._new.parent not in edge[:2]:
            self._refuse("uses a distant edge of the random matching")
        return self._held is not None and edge == self._held

    def match(self, edge: Edge) -> None:
        if not self.has(edge) and (self._held is not None or edge not in (self._new, self._first)):
            self._refuse("revives an edge of the random matching, or matches the parent twice")
        self._held = edge

    def drop(self, edge: Edge) -> None:
        if self.has(edge):
            self._held = None
