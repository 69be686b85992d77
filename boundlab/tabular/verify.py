"""Find the table behind an algorithm's code, and hand it to the checker."""

import copy
from dataclasses import replace
from fractions import Fraction
from functools import partial

from ..errors import InputError, Rejected
from ..instance import Instance
from ..limits import MAX_MOVES
from ..online.algorithm import Algorithm, as_fraction, class_of
from ..online.attack import Factory, failure, shrunk
from ..online.classes import GraphClass
from ..online.conditions import Conditions
from ..parallel import Progress
from . import samples
from .closure import BadMove, Closure, NotClosed
from .document import completed
from .labels import Frozen
from .memory import Memory
from .refusals import NeedsDegree, NotLocal
from .result import Verification
from .scene import View

MOST_COUNTED = 12
_WORTH_SHRINKING = 120


class _Fails(Exception):
    def __init__(self, instance: Instance) -> None:
        self.instance = instance


class _NoTable(Exception):
    """Why this view of the states gives no table. Unless it is `final`, a finer view may."""

    def __init__(self, reason: str, final: bool = False) -> None:
        self.reason, self.final = reason, final


def _out_of_reach(algorithm: Algorithm) -> str | None:
    if algorithm.dual_at == "end":
        return 'its duals hold only at the end of a run, and a table needs dual_at = "step"'
    if algorithm.ratio is None or algorithm.dual_at is None:
        return "it claims no ratio, or sets no duals to prove one"
    if algorithm.weighted or algorithm.arrivals == "recourse":
        return "a table has no weights and no recourse"
    if algorithm.arrivals == "vertex" and not (algorithm.online_degree or algorithm.max_degree):
        return "under vertex arrivals a table needs a limit on the online degree"
    return None


def _require_unchanged(memory: Memory) -> None:
    if place := memory.changed():
        raise _NoTable(
            f"the code changes {place}, which is no part of a local state. To keep a label for each "
            "vertex or edge, make an empty dict or set in __init__",
            final=True,
        )


class _Search:
    def __init__(self, factory: Factory, max_moves: int, say: Progress) -> None:
        self.factory, self.max_moves, self.say = factory, max_moves, say
        self.algorithm = factory()
        self.instances: list[Instance] = []
        self.revisited: set[samples.Sort] = set()

    def sample(self, thorough: bool) -> None:
        for instance in samples.instances(class_of(self.algorithm), thorough):
            self.say("running the code on sample instances")
            self.instances.append(instance)
            if failing := samples.failing_prefix(self.factory(), instance, self.revisited):
                raise _Fails(failing)

    def require_no_memory(self) -> None:
        for instance in (self.instances[0], *self.instances[-3:]):
            memory = Memory(algorithm := self.factory())
            samples.failing_prefix(algorithm, instance, set())
            _require_unchanged(memory)

    def table(self, view: View) -> Verification:
        try:
            memory = Memory(algorithm := self.factory())
            document = completed(Closure(algorithm, view, self.max_moves, self.say).draft())
            _require_unchanged(memory)
            self.say("checking the table")
            found = Verification.of(document)
        except NeedsDegree:
            if view.degrees >= (self.algorithm.max_degree or MOST_COUNTED):
                raise _NoTable(f"the code depends on degrees beyond {view.degrees}", final=True) from None
            return self.table(view._replace(degrees=view.degrees + 1))
        except NotLocal as deed:
            raise _NoTable(f"the code {deed}") from None
        except NotClosed as reason:
            raise _NoTable(str(reason), final=True) from None
        except BadMove as fault:
            if fault.witness and failure(self.factory, fault.witness):
                raise _Fails(fault.witness) from None
            raise _NoTable(str(fault)) from None
        except Rejected as fault:
            raise _NoTable(f"the checker rejects its table: {fault}") from None
        self.say("comparing the code with the table")
        player = found.algorithm()
        for instance in self.instances:
            if where := samples.difference(self.factory(), copy.deepcopy(player), instance):
                raise _NoTable(f"the code differs from its table {where}, so it is not local")
        agreement = (
            f"the code made each of the table's {len(document['moves']):,} moves, and agreed with it at "
            f"every step of {len(self.instances):,} runs of up to {max(map(len, self.instances))} edges"
        )
        return replace(found, agreement=agreement)

    def prove(self) -> Verification:
        """Begin with states that remember only the edges that the code was seen to come back to."""
        self.require_no_memory()

        def revisited(x: Fraction, labels: Frozen) -> bool:
            return bool(self.revisited) and (x, tuple(name for name, _ in labels)) in self.revisited

        try:
            return self.table(View(revisited))
        except _NoTable as failed:
            first, known = failed, len(self.revisited)
        self.sample(thorough=True)
        views = [View(revisited)] * (len(self.revisited) > known) + [View(revisited, True)] * bool(known)
        views += [View(lambda x, labels: x > 0, True), View(lambda x, labels: True, True)]
        self.max_moves = max(self.max_moves // 10, 100)  # finer views that do not close are slow to give up
        if first.final:
            raise first
        for view in views:
            try:
                return self.table(view)
            except _NoTable as failed:
                if failed.final:
                    break
        raise first


def _restricted(factory: Factory, kind: GraphClass) -> Algorithm:
    algorithm = factory()
    algorithm.graphs, algorithm.max_degree = kind.graphs, kind.max_degree
    algorithm.online_degree = kind.online_degree
    return algorithm


def verify_algorithm(
    factory: Factory,
    graphs: str | None = None,
    max_degree: int | None = None,
    online_degree: int | None = None,
    max_moves: int = MAX_MOVES,
    progress: Progress | None = None,
) -> Verification:
    """The table's theorem or, if there is none, a failing instance or the reason."""
    if max_moves < 100:
        raise InputError("the limit on moves must be at least 100")
    if (kind := (own := class_of(factory())).narrowed(graphs, max_degree, online_degree)) != own:
        factory = partial(_restricted, factory, kind)
    search = _Search(factory, max_moves, progress or (lambda message: None))
    return replace(_outcome(search), conditions=Conditions.of(search.algorithm))


def _outcome(search: _Search) -> Verification:
    factory = search.factory
    claimed = None if search.algorithm.ratio is None else as_fraction(search.algorithm.ratio)
    if reason := _out_of_reach(search.algorithm):
        return Verification(False, claimed, reason)
    try:
        search.sample(thorough=False)
        return search.prove()
    except _NoTable as failed:
        return Verification(False, claimed, failed.reason)
    except _Fails as found:
        instance = found.instance
    if not failure(factory, instance):
        return Verification(
            False, claimed, "a run failed once and passed when repeated, so the code has a memory"
        )
    instance = shrunk(factory, instance) if len(instance) <= _WORTH_SHRINKING else instance
    if failure(factory, plain := samples.renamed(instance)):
        instance = plain
    return Verification(False, claimed, f"a run fails at {failure(factory, instance)}", failing=instance)
