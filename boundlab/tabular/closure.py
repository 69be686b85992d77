"""Explore an algorithm's local states until no arrival and no message leads to another."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import count, product
from typing import Any

from ..check.numbers import brief
from ..check.table_format import MAX_PORTS
from ..errors import InputError, describe
from ..instance import Instance
from ..model.numbers import exact
from ..online.algorithm import Algorithm, class_of
from ..parallel import Progress
from .document import Document
from .labels import Frozen, described
from .refusals import NotLocal
from .scene import EdgeKind, Local, Outcome, Scene, Signal, View

Ends = tuple[int, ...]

MAX_BITS = 2000
_LONGEST_WITNESS = 2000
_CROWD = 5000


class NotClosed(Exception):
    """The states keep growing in number."""


class BadMove(Exception):
    """A move breaks a rule of the model. It comes with an instance that should show this."""

    def __init__(self, message: str, witness: Instance | None) -> None:
        super().__init__(message)
        self.witness = witness


def _note(labels: Frozen | None) -> dict[str, str]:
    return {"note": ", ".join(f"{name}: {described(value)}" for name, value in labels)} if labels else {}


class Closure:
    def __init__(self, algorithm: Algorithm, view: View, max_moves: int, say: Progress) -> None:
        self.scene, self._class, self._ratio = (
            Scene(algorithm, view),
            class_of(algorithm),
            exact(algorithm.ratio),
        )
        self._view, self._max_moves, self._say = view, max_moves, say
        self._probed: set[tuple[int, int, tuple[bool, ...]]] = set()
        self._states, self._numbers = [Local()], {Local(): 0}
        #: The fewest edges with which each state was reached, and the arrival and the end that did so.
        self._degrees = [0]
        self._origins: dict[int, tuple[Ends, int]] = {}
        self._later: list[set[tuple[int, int]]] = [set()]
        self._kinds: dict[EdgeKind, int] = {}
        self._signals: dict[Signal, tuple[int, dict[tuple[int, int], int]]] = {}
        self._moves: dict[Ends, dict[str, Any]] = {}

    def draft(self) -> Document:
        size = None
        while size != (size := (len(self._moves), len(list(self._ready())))):
            for ends in self._arrivals():
                if ends not in self._moves:
                    self._play(ends)
            self._react()
        kind = self._class
        return {
            "arrivals": kind.arrivals, "graphs": kind.graphs, "max_degree": kind.max_degree,
            "online_degree": kind.online_degree if kind.arrivals == "vertex" else None, "ratio": self._ratio,
            "kinds": list(map(self._written_kind, self._kinds)),
            "states": list(map(self._written_state, self._states)),
            "messages": [self._written_message(signal) for signal in self._signals],
            "moves": list(self._moves.values()),
        }  # fmt: skip

    def _written_kind(self, kind: EdgeKind) -> Document:
        written = {"fraction": kind.fraction, "tracked": kind.labels is not None, **_note(kind.labels)}
        only_read = kind.labels is not None and all(signal.port[0] != kind for signal in self._signals)
        return written | ({"settled": True} if only_read else {})

    def _written_state(self, state: Local) -> Document:
        ports = {"ports": [[self._kinds[kind], end] for kind, end in state.ports]} if state.ports else {}
        return {"load": state.load, "dual": state.dual, **ports, **_note(state.labels)} | (
            {"online": True} if state.online else {}
        )

    def _written_message(self, signal: Signal) -> Document:
        (kind, end), reactions = signal.port, [[*at, to] for at, to in self._signals[signal][1].items()]
        return {
            "port": [self._kinds[kind], end],
            "becomes": self._kinds[signal.becomes],
            "reactions": reactions,
        }

    def _ready(self) -> Iterator[int]:
        most = self._class.max_degree or math.inf
        return (s for s, own in enumerate(self._states) if not own.online and self._degrees[s] < most)

    def _sizes(self) -> range:
        """How many ends of an arrival can have a history."""
        kind = self._class
        if kind.arrivals == "vertex":
            return range(1, min(filter(None, (kind.online_degree, kind.max_degree))) + 1)
        return range(1, 2) if kind.graphs == "growing-tree" else range(2, 3)

    def _arrivals(self) -> Iterator[Ends]:
        ready = list(self._ready())
        if len(ready) ** min(self._sizes()[-1], 64) > self._max_moves:
            raise self._too_many()
        if self._class.arrivals == "vertex":
            return (ends for size in self._sizes() for ends in product([0], *[ready] * size))
        if self._class.graphs == "growing-tree":
            return ((s, 0) for s in self._ready())  # it takes in the states that are found meanwhile
        return ((s, t) for s, t in product(ready, ready) if s or not t)

    def _too_many(self) -> NotClosed:
        last = self._states[-1]
        labels = f", and the labels {_note(last.labels)['note'][:200]}" if last.labels else ""
        return NotClosed(
            f"the states do not close within the limit of {self._max_moves:,} moves and "
            f"{self._max_moves // 100:,} states. The last of {len(self._states):,} has the load "
            f"{brief(last.load)}, the dual {brief(last.dual)} and {len(last.ports)} tracked edges{labels}"
        )

    def _number(self, state: Local, source: int, added: int) -> int:
        if (number := self._numbers.setdefault(state, len(self._states))) == len(self._states):
            self._states.append(state)
            self._degrees.append(self._degrees[source] + added)
            self._later.append(set())
            bits = max(state.load.denominator, state.dual.denominator).bit_length()
            if number > self._max_moves // 100 or len(state.ports) > MAX_PORTS or bits > MAX_BITS:
                raise self._too_many()
        if (number, added) not in self._later[source]:
            self._later[source].add((number, added))
            lowered = [source]
            for s in lowered:
                for t, more in self._later[s]:
                    if self._degrees[s] + more < self._degrees[t]:
                        self._degrees[t] = self._degrees[s] + more
                        lowered.append(t)
        return number

    def _described(self, ends: Ends) -> str:
        states = (f"load {brief(self._states[s].load)} and dual {brief(self._states[s].dual)}" for s in ends)
        return f"the move between ends with {', and with '.join(states)}"

    def _kind(self, kind: EdgeKind) -> int:
        return self._kinds.setdefault(kind, len(self._kinds))

    def _play(self, ends: Ends) -> None:
        if not len(self._moves) % 1000:
            self._say(f"exploring: {len(self._states):,} states, {len(self._moves):,} moves")
        try:
            edges, to, sends = outcome = self.scene.move(tuple(self._states[s] for s in ends))
            if self.scene.listed:
                self._require_indifference(ends, outcome)
        except InputError:
            raise
        except Exception as error:
            raise BadMove(
                f"between two local states it stops with {describe(error)}", self._witness(ends)
            ) from None
        if any(state.load > 1 or state.dual < 0 for state in to) or any(k.fraction < 0 for k in edges):
            raise BadMove(
                f"{self._described(ends)} overfills a vertex, or makes a number negative", self._witness(ends)
            )
        if any(to[0].dual + state.dual < self._ratio for state in to[1:]):
            raise BadMove(f"{self._described(ends)} leaves its new edge uncovered", self._witness(ends))
        numbers = []
        for end, (s, state) in enumerate(zip(ends, to)):
            before = self._degrees[self._numbers[state]] if state in self._numbers else None
            numbers.append(number := self._number(state, s, 1 if end else len(edges)))
            if before != self._degrees[number]:
                self._origins[number] = ends, end
        move = self._moves[ends] = {"from": list(ends), "edges": list(map(self._kind, edges)), "to": numbers}
        for end, position, signal in sends:
            self._kind(signal.becomes)
            message, _ = self._signals.setdefault(signal, (len(self._signals), {}))
            move.setdefault("sends", []).append([end, position, message])

    def _require_indifference(self, ends: Ends, outcome: Outcome) -> None:
        """The code listed a vertex's edges. Once for each state, show it those too that are not tracked."""
        others = tuple(map(bool, ends))
        if (cases := {(s, end, others) for end, s in enumerate(ends) if s}) <= self._probed:
            return
        self._probed |= cases
        hidden, crowded = [], "all" in self.scene.listed and not self._view.tracks(Fraction(0), ())
        for s, end, _ in cases:
            state = self._states[s]
            rest = state.load - sum(kind.fraction for kind, _ in state.ports)
            own = sorted(x for x, labels in self._kinds if labels is None and 0 < x <= rest)[-1:]
            room = (self._class.max_degree or _CROWD) - 1 - len(state.ports) - len(own)
            hidden += [(end, x) for x in (*own, *[Fraction(0)] * (room * crowded))]
        states = tuple(self._states[s] for s in ends)
        for older in (False, True) if hidden else ():
            if self.scene.move(states, ((end, x, older) for end, x in hidden)) != outcome:
                raise NotLocal("depends on edges that a finite state cannot keep, such as the unmatched ones")

    def _react(self) -> None:
        for s, state in enumerate(self._states):
            for position, (kind, end) in enumerate(state.ports):
                for signal, (_, reactions) in self._signals.items():
                    if (s, position) not in reactions and signal.port == (kind, 1 - end):
                        after = self.scene.reaction(state, position, signal)
                        reactions[s, position] = self._number(after, s, 0)

    def _witness(self, ends: Ends) -> Instance | None:
        """Grow each end's history on vertices of its own. None if it needs a message, or is too long."""
        edges: list[tuple[str, str]] = []
        names = map(str, count())

        def grown(ends: Ends, depth: int) -> list[str]:
            if depth > 200 or len(edges) > _LONGEST_WITNESS:
                raise LookupError
            old = [grown(self._origins[s][0], depth + 1)[self._origins[s][1]] if s else None for s in ends]
            vertices = [vertex or next(names) for vertex in old]
            edges.extend((vertices[0], other) for other in vertices[1:])
            return vertices

        try:
            grown(ends, 0)
        except LookupError:
            return None
        return Instance(edges, "failing")
