"""Search a class for an algorithm's worst ratio, and for runs that fail their check."""

import inspect
import io
import random
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any

from ..check.numbers import Number, brief
from ..errors import InputError
from ..instance import Instance
from ..limits import MAX_SEQUENCES
from ..markup import html_table
from ..model.numbers import exact
from ..parallel import Progress, unordered_map
from ..stops import STOPS, with_found
from .algorithm import Algorithm, class_of
from .conditions import Conditions
from .offline import best_weight
from .repeatable import require_repeatable
from .runner import Play, ratio_of, run_algorithm
from .sequences import Moves, Space, instance_of

Factory = Callable[[], Algorithm]
Task = Callable[[], Iterable[Moves]]

MAX_EDGES = 200
_PARTS, _PROBES = 30, 4
_WORTH_SPLITTING = 15_000


@dataclass
class _Findings:
    """Ties go to the shortest and then the least sequence, so that the order of the work does not matter."""

    tried: int = 0
    failures: int = 0
    worst: tuple[Fraction, int, Moves] | None = None
    failing: tuple[int, Moves] | None = None

    def add(self, other: "_Findings") -> None:
        self.tried, self.failures = self.tried + other.tried, self.failures + other.failures
        self.worst = min(filter(None, (self.worst, other.worst)), default=None)
        self.failing = min(filter(None, (self.failing, other.failing)), default=None)


def _judge_all(factory: Factory, sequences: Iterable[Moves]) -> _Findings:
    """Each sequence is judged once. A run goes on into one that extends it, and is replayed otherwise."""
    findings = _Findings()
    play: Play | None = None
    played: Moves = ()
    failed: Moves = ()
    for moves in sequences:
        if failed and moves[: len(failed)] == failed:
            continue
        if play is None or moves[:-1] != played or play.algorithm.dual_at == "end":
            play = Play(factory())
        for step in islice(instance_of(moves).steps(play.algorithm.arrivals), play.steps, None):
            play.step(step)
        play.finish()
        played, size = moves, sum(map(len, moves))
        if 0 < play.failed_at < len(moves) and play.algorithm.dual_at != "end":
            failed = moves[: play.failed_at]  # another task has counted that prefix
            continue
        value = play.run.value if play.problem else play.checker.value
        optimum = best_weight(play.run.edges)
        play.require_ratio(value, optimum)
        found = _Findings(1, 0, (ratio_of(value, optimum), size, moves))
        if play.problem:
            found.failures, found.failing = 1, (size, moves)
            failed = () if play.algorithm.dual_at == "end" else moves
        findings.add(found)
    return findings


def _descents(space: Space, seed: str, count: int) -> Iterator[Moves]:
    generator = random.Random(seed)
    for _ in range(count):
        moves: Moves = ()
        # Joins of old vertices outnumber all other moves, so each descent has its own taste for new ones.
        appetite, seen = generator.choice((0.3, 0.6, 0.8)), -1
        while options := space.moves_after(moves):
            growing = [move for move in options if move[-1][1] > seen]
            move = generator.choice(growing if growing and generator.random() < appetite else options)
            seen = max(seen, *(edge[1] for edge in move))
            yield (moves := (*moves, move))


def _probes(space: Space) -> list[Moves]:
    """A few of the longest sequences."""
    return [max(_descents(space, f"probe/{k}", 1), key=len) for k in range(_PROBES)]


def _require_deterministic(factory: Factory, sequences: list[Moves]) -> None:
    """One outcome of an algorithm's own coins would pass for its worst ratio."""

    def play(moves: Moves, algorithm: Algorithm) -> object:
        trace = io.StringIO()
        result = run_algorithm(algorithm, instance_of(moves), trace)
        return result.valid, trace.getvalue()

    for moves in sequences:
        require_repeatable(factory, partial(play, moves), len(moves) * len(sequences), seeded=True)


def _work(factory: Factory, task: Task) -> _Findings:
    return _judge_all(factory, task())


def _subtrees(space: Space) -> list[Task]:
    """Tasks that together cover the space: the shortest sequences, and the extensions of the longest."""
    short: list[Moves] = []
    frontier: list[Moves] = [()]
    while 0 < len(frontier) < _PARTS:
        frontier = [(*prefix, move) for prefix in frontier for move in space.moves_after(prefix)]
        short += frontier
    return [partial(sorted, short), *(partial(space.walk, p) for p in frontier if space.moves_after(p))]


def _promises_symmetry(algorithm: Algorithm) -> bool:
    """A promise does not pass to a subclass that changes any method."""
    for owner in (algorithm, *type(algorithm).__mro__):
        if "symmetric" in vars(owner):
            return bool(vars(owner)["symmetric"])
        if any(map(inspect.isfunction, vars(owner).values())):
            break
    return False


def failure(factory: Factory, instance: Instance) -> str | None:
    try:
        return next(iter(run_algorithm(factory(), instance).problems), None)
    except InputError:  # dropping an edge can leave the algorithm's class
        return None


def shrunk(factory: Factory, instance: Instance) -> Instance:
    while True:
        edges = instance.edges
        smaller = (Instance(edges[:k] + edges[k + 1 :], instance.name) for k in reversed(range(len(edges))))
        if (found := next((trial for trial in smaller if failure(factory, trial)), None)) is None:
            return instance
        instance = found


@dataclass(frozen=True)
class AttackResult:
    """False if a run failed. `exhaustive` means that every sequence was run, or extends one that failed."""

    worst_ratio: Fraction
    failures: int
    exhaustive: bool
    tried: int
    #: Every sequence of up to this many edges was run.
    complete_to: int
    #: Why the failing instance fails.
    problem: str | None
    worst: Instance = field(repr=False)
    failing: Instance | None = field(repr=False)
    conditions: Conditions | None = field(default=None, compare=False)

    def __bool__(self) -> bool:
        return not self.failures

    @property
    def witness(self) -> Instance:
        """A shrunk instance on which the run fails or, if there is none, one with the worst ratio."""
        return self.failing or self.worst

    def summary(self) -> dict[str, Any]:
        names = ("worst_ratio", "failures", "exhaustive", "tried", "complete_to", "problem")
        return {name: getattr(self, name) for name in names}

    def _repr_html_(self) -> str:
        return html_table("Attack", ("", ""), [("for", self.conditions), *self.summary().items()])


def attack_algorithm(
    factory: Factory,
    edges: int,
    *,
    graphs: str | None = None,
    max_degree: int | None = None,
    online_degree: int | None = None,
    weights: Iterable[Any] | None = None,
    limit: int = MAX_SEQUENCES,
    samples: int = 4000,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> AttackResult:
    """Enumerate if there are at most `limit` sequences; else only the short ones, then `samples` random."""
    if edges < 1:
        raise InputError(f"the number of edges must be from 1 to {MAX_EDGES}")
    if edges > MAX_EDGES:
        raise InputError(f"attack takes at most {MAX_EDGES} edges; run the algorithm on a random instance")
    algorithm, samples = factory(), max(samples, 0)
    own = class_of(algorithm)
    kind = own.narrowed(graphs or algorithm.designed_for, max_degree, online_degree)
    chosen: tuple[Number, ...] = tuple(map(exact, weights or ((1, 2, 5) if own.weighted else (1,))))
    if not own.weighted and set(chosen) - {1}:
        raise InputError("the algorithm accepts only unweighted graphs, so it cannot meet these weights")
    whole = listed = Space(kind, edges, chosen, _promises_symmetry(algorithm))
    if (size := whole.estimate()) > limit or whole.narrowed() != whole:
        listed = replace(whole, edges=1)
        while (wider := replace(whole, edges=listed.edges + 1)).estimate() <= limit // 20:
            if wider.narrowed() != wider:
                break
            listed = wider
        size = listed.estimate() + samples * edges
    _require_deterministic(factory, _probes(listed))
    tasks = _subtrees(listed)
    if listed != whole:
        batches = range(0, samples, 100)
        tasks += [partial(_descents, whole.narrowed(), f"{seed}/{k}", min(100, samples - k)) for k in batches]
    findings = _Findings()
    jobs = 1 if jobs is None and size < _WORTH_SPLITTING else jobs
    shown = ",".join(map(brief, chosen)) if own.weighted else None
    conditions = replace(Conditions.of(algorithm), kind=kind, max_edges=edges, weights=shown)
    try:
        with closing(unordered_map(partial(_work, factory), tasks, jobs, scheduler)) as parts:
            for done, found in enumerate(parts, 1):
                findings.add(found)
                if progress:
                    counts = f"{findings.tried:,} sequences, {findings.failures:,} failed"
                    progress(f"part {done} of {len(tasks)}: {counts}")
    except STOPS as stop:
        if findings.worst is None:
            raise
        raise with_found(stop, _result(factory, findings, conditions, False, 0)) from None
    return _result(factory, findings, conditions, listed == whole, listed.edges)


def _result(
    factory: Factory, findings: _Findings, conditions: Conditions, exhaustive: bool, complete_to: int
) -> AttackResult:
    assert findings.worst is not None
    # A random choice that is rarely reached shows most in the extreme runs.
    _require_deterministic(factory, [found[-1] for found in (findings.worst, findings.failing) if found])
    failing = shrunk(factory, instance_of(findings.failing[1], "failing")) if findings.failing else None
    return AttackResult(
        findings.worst[0], findings.failures, exhaustive, findings.tried, complete_to,
        failure(factory, failing) if failing else None, instance_of(findings.worst[2], "worst"), failing,
        conditions,
    )  # fmt: skip
