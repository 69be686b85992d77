"""Run an algorithm, and hand each step to the checker exactly as it is written to the trace."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import IO, Any

from ..check import Rejected, RunChecker
from ..check.files import collector_paused
from ..check.numbers import Number, brief, show
from ..errors import InputError, describe, unknown
from ..instance import Edge, Instance, Step
from ..markup import html_table
from ..model.numbers import exact
from .algorithm import Algorithm, Run, class_of
from .classes import Guard
from .conditions import Conditions
from .offline import Matching, best_weight

Line = dict[str, Any]


class Play:
    """A run in progress, for adversaries that choose each arrival after seeing the last decision.

    >>> from boundlab.online.algorithm import Greedy
    >>> play = Play(Greedy())
    >>> edge = play.arrive("a", "b")
    >>> play.run.fraction(edge), play.problem
    (Fraction(1, 1), None)
    """

    def __init__(self, algorithm: Algorithm, trace: IO[str] | None = None) -> None:
        if algorithm.dual_at not in ("step", "end", None):
            raise unknown("dual_at", algorithm.dual_at, ["step", "end"])
        self.algorithm, self.run, self.guard = algorithm, Run(), Guard(class_of(algorithm))
        #: The first thing that went wrong, with its step.
        self.problem: str | None = None
        self.failed_at = 0
        self.crashed = False
        self.steps = 0
        #: The edges of the last step, and the earlier fractions of those that it changed.
        self.last: tuple[tuple[Edge, ...], dict[Edge, Number]] = ((), {})
        #: The vertices whose duals the last step set.
        self.last_duals: dict[str, str] = {}
        self._trace = trace
        # With dual fitting the ratio, and so the header, is known only at the end.
        self._held: list[Line] | None = [] if algorithm.dual_at == "end" else None
        self.checker = self._start(write=self._held is None)

    def arrive(self, u: object, v: object, weight: Any = 1) -> Edge:
        """Give the algorithm one edge, and return it with its ends in the order that the algorithm saw."""
        self.step(Step((Edge(str(u), str(v), exact(weight)),), False, self.steps))
        return self.last[0][0]

    def depart(self, u: object, v: object) -> None:
        """Take an edge away, under recourse."""
        self.step(Step((Edge(str(u), str(v)),), True, self.steps))

    def step(self, step: Step, instance: Instance | None = None) -> None:
        edges, run, algorithm = self.guard.admit(step, instance), self.run, self.algorithm
        self.steps += 1
        run.note = None
        line: Line
        if step.departs:
            run._remove(edges[0])
            line = {"edges": [], "depart": [list(edges[0][:2])]}
            self._call(algorithm.depart, edges[0], run)
        else:
            for edge in edges:
                run._add(edge)
            line = {"edges": [[u, v] if w == 1 else [u, v, show(w)] for u, v, w in edges]}
            self._call(algorithm.arrive, edges if algorithm.arrivals == "vertex" else edges[0], run)
        self.last = edges, self._add_changes(line)
        self.last_duals = line.get("dual", {})
        if self._held is None:
            self._record(line)
        else:
            self._held.append(line)

    def finish(self) -> None:
        """End the run, and make the checks that wait for its end."""
        if self._held:
            self._call(self.algorithm.finish, self.run)
            closing: Line = {"edges": []}
            self._add_changes(closing)
            if "x" in closing:
                self._fail(self.steps, "the algorithm changed the matching after the last arrival")
            self._held[-1]["dual"] = self._held[-1].get("dual", {}) | closing.get("dual", {})
            self.checker = self._start(write=True)
            for line in self._held:
                self._record(line)
        self._judge(self.checker.finish)

    def _start(self, write: bool) -> RunChecker:
        algorithm = self.algorithm
        header: Line = {"format": "boundlab-run", "version": 1, "arrivals": algorithm.arrivals}
        if algorithm.ratio is not None and algorithm.dual_at:
            header["ratio"] = show(exact(algorithm.ratio))
        if algorithm.dual_at == "end":
            header["dual_at"] = "end"
        if algorithm.budget is not None:
            header["budget"] = algorithm.budget
        if write and self._trace:
            self._trace.write(json.dumps(header) + "\n")
        return RunChecker(header)

    def _call(self, method: Callable[..., None], *arguments: Any) -> None:
        try:
            if not self.crashed:
                method(*arguments)
        except InputError:
            raise
        except Exception as error:
            self.crashed = True
            self._fail(self.steps, f"the algorithm stopped with {describe(error)}")

    def _add_changes(self, line: Line) -> dict[Edge, Number]:
        before, duals = self.run._take_changes()
        x = self.run._x
        if values := [[e.u, e.v, show(x[e])] for e, old in before.items() if x.get(e, old) != old]:
            line["x"] = values
        if duals:
            line["dual"] = duals
        return before

    def _record(self, line: Line) -> None:
        if self._trace:
            self._trace.write(json.dumps(line) + "\n")
        self._judge(self.checker.step, line)

    def _judge(self, method: Callable[..., None], *arguments: Any) -> None:
        try:
            if self.problem is None:
                method(*arguments)
        except Rejected as fault:
            self._fail(self.checker.steps, str(fault))

    def _fail(self, step: int, cause: str) -> None:
        if self.problem is None:
            self.problem, self.failed_at = f"step {step}: {cause}", step

    def require_ratio(self, value: Number, optimum: Number) -> None:
        """A claimed ratio is also compared with the true optimum, whether or not duals back it."""
        if self.algorithm.ratio is not None and value < (ratio := exact(self.algorithm.ratio)) * optimum:
            self._fail(self.steps, f"the value {brief(value)} is below {brief(ratio)} of {brief(optimum)}")


def ratio_of(value: Number, optimum: Number) -> Fraction:
    return Fraction(value, optimum) if optimum else Fraction(1)


@dataclass(frozen=True)
class RunResult:
    """A checked run, which is false if it was rejected. `certified` is the ratio that its duals prove."""

    value: Number
    optimum: Number
    certified: Fraction | None
    problems: tuple[str, ...]
    #: The least ratio after any step, where each step was compared with the optimum; else the final one.
    worst_ratio: Fraction
    state: Run = field(repr=False)
    #: The matching's value, the duals' sum and the optimum after each step, if they were asked for.
    history: list[tuple[Number, Number, Number]] = field(repr=False)
    conditions: Conditions | None = field(default=None, compare=False)

    def __bool__(self) -> bool:
        return self.valid

    @property
    def valid(self) -> bool:
        return not self.problems

    @property
    def ratio(self) -> Fraction:
        return ratio_of(self.value, self.optimum)

    def summary(self) -> dict[str, Any]:
        names = ("value", "optimum", "ratio", "worst_ratio", "certified", "valid")
        return {name: getattr(self, name) for name in names}

    def _repr_html_(self) -> str:
        caption = f"Rejected at {self.problems[0]}" if self.problems else "A valid run"
        return html_table(caption, ("", ""), [("for", self.conditions), *self.summary().items()])


def run_algorithm(
    algorithm: Algorithm, instance: Instance, trace: IO[str] | None = None, history: bool = False
) -> RunResult:
    """Under recourse, or with `history`, the optimum is found after every step; otherwise at the end."""
    if not instance:
        raise InputError(f"{instance.name} has no edges")
    play, reference = Play(algorithm, trace), Matching()
    conditions = Conditions.of(algorithm, instance.name)
    run, stepwise = play.run, history or algorithm.arrivals == "recourse"
    points: list[tuple[Number, Number, Number]] = []
    value: Number = 0

    with collector_paused():
        for step in instance.steps(algorithm.arrivals):
            play.step(step, instance)
            if stepwise:
                edges, before = play.last
                value += sum((run._x.get(e, 0) - old) * e.weight for e, old in before.items())
                for edge in () if algorithm.weighted else edges:
                    (reference.remove if step.departs else reference.add)(edge.u, edge.v)
                optimum = best_weight(run.edges) if algorithm.weighted else len(reference)
                points.append((value, sum(run._duals.values()) if history else 0, optimum))
                if algorithm.dual_at != "end":
                    play.require_ratio(value, optimum)
        play.finish()
        certified, value = play.checker.certified, run.value if play.problem else play.checker.value
        # On a huge graph these are half of the memory, which the optimum is about to need.
        del play.checker, play.guard
        optimum = best_weight(run.edges)
    play.require_ratio(value, optimum)
    if history:
        points[-1] = value, sum(run._duals.values()), optimum
    worst = min((ratio_of(x, y) for x, _, y in points), default=ratio_of(value, optimum))
    problems = (play.problem,) if play.problem else ()
    return RunResult(
        value,
        optimum,
        None if problems else certified,
        problems,
        worst,
        run,
        points if history else [],
        conditions,
    )
