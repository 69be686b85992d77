"""Run, sample and attack an algorithm."""

from __future__ import annotations

import copy
import inspect
import os
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from .. import lookup
from ..check.text import FilePath
from ..errors import InputError, unknown
from ..limits import MAX_SEQUENCES
from ..lookup import Parameters
from ..output import atomic_text, require_outputs
from ..parallel import Progress
from ..settings import arguments_of
from ..stops import Interrupted, WorkerLost

if TYPE_CHECKING:
    from ..instance import Instance
    from ..online.algorithm import Algorithm
    from ..online.attack import AttackResult
    from ..online.randomized import Distribution, Sample
    from ..online.runner import RunResult
    from ..tabular.result import Verification

Result = TypeVar("Result", "RunResult", "AttackResult", "Distribution", "Sample", "Verification")


@dataclass(frozen=True)
class Recipe:
    """Calling it gives a fresh algorithm. It keeps the name and the parameters that the user gave."""

    build: Callable[[], Algorithm]
    title: str | None = None
    parameters: dict[str, Any] = field(default_factory=dict)
    instance_parameters: dict[str, Any] = field(default_factory=dict)

    def __call__(self) -> Algorithm:
        return self.build()

    def stamped(self, result: Result) -> Result:
        """The result with that name and those parameters in its conditions."""
        assert result.conditions is not None
        conditions = result.conditions.named(self.title, self.parameters, self.instance_parameters)
        return replace(result, conditions=conditions)


def _named_algorithm(algorithm: Any) -> Any:
    """A table's file, or a result that holds a table, stands for the algorithm that plays it."""
    from ..tabular.files import read_table_file
    from ..tabular.player import TablePlayer
    from ..tabular.result import Verification

    if lookup.is_file("algorithms", algorithm):
        return TablePlayer(read_table_file(algorithm)[1])
    return (
        algorithm.algorithm()
        if isinstance(algorithm, Verification)
        else lookup.named("algorithms", algorithm)
    )


def _title(algorithm: Any) -> str | None:
    named = isinstance(algorithm, str | os.PathLike) or hasattr(algorithm, "__name__")
    return lookup.title(algorithm) if named else None


def factory_for(algorithm: Any, parameters: dict[str, Any]) -> Recipe:
    return _factory(_named_algorithm(algorithm), _title(algorithm), parameters)


def _factory(found: Any, name: str | None, parameters: dict[str, Any]) -> Recipe:
    from ..online.algorithm import Algorithm

    title = name or "the algorithm"
    if isinstance(found, Algorithm):
        if parameters:
            raise InputError(f"{title} is already built, so it takes no parameters")
        return Recipe(partial(copy.deepcopy, found), name)
    if not callable(found) or not isinstance(lookup.build(title, found, parameters), Algorithm):
        raise InputError(f"{title} is not a subclass of boundlab.Algorithm")
    return Recipe(partial(found, **parameters), name, arguments_of(found) | parameters)


def resolve_run(algorithm: Any, instance: Any, parameters: Parameters) -> tuple[Algorithm, Instance]:
    """A fresh algorithm and its instance."""
    recipe, edges = prepare_run(algorithm, instance, parameters)
    return recipe(), edges


def prepare_run(algorithm: Any, instance: Any, parameters: Parameters) -> tuple[Recipe, Instance]:
    """The algorithm and the instance each take the parameters that they know."""
    from ..instance import Instance
    from ..online.algorithm import class_of

    if isinstance(algorithm, Recipe):
        return algorithm, instance
    given, title = dict(parameters or {}), lookup.title(instance)
    maker = _named_algorithm(algorithm)
    own = lookup.accepted(maker, given) if callable(maker) else {}
    source = (
        read_instance(instance)
        if lookup.is_file("instances", instance)
        else lookup.named("instances", instance)
    )
    shared = lookup.accepted(source, given) if callable(source) else {}
    for name in given.keys() - own.keys() - shared.keys():
        known = [p for f in (maker, source) if callable(f) for p in inspect.signature(f).parameters]
        raise unknown("parameter", name, known)
    recipe, settings = _factory(maker, _title(algorithm), own), {}
    if callable(source):
        if title == "random":
            built = recipe()
            kind = vars(class_of(built)) | {"graphs": built.designed_for or built.graphs}
            shared = lookup.accepted(source, kind | {"max_weight": 10 if built.weighted else 1}) | shared
        settings = arguments_of(source) | shared
        source = lookup.build(title, source, shared)
    edges = source if isinstance(source, Instance) else Instance(source)
    return replace(recipe, instance_parameters=settings), edges


def read_instance(path: FilePath) -> Instance:
    """The arrival sequence in an edge list file."""
    from ..formats.edge_list import read_edge_list

    return read_edge_list(path)


def run(
    algorithm: Any,
    instance: Any,
    parameters: Parameters = None,
    *,
    trace: FilePath | None = None,
    history: bool = False,
) -> RunResult:
    """Run an algorithm on edges, a graph, a file or a named instance, and check the run.

    `trace` is a file for the run, which `check_file` replays. `history` keeps what `plot` needs.

    >>> run("greedy", [("b", "c"), ("a", "b"), ("c", "d")]).ratio
    Fraction(1, 2)
    """
    from ..online.runner import run_algorithm

    require_outputs(trace, inputs=lookup.files_of(algorithm, instance))
    recipe, edges = prepare_run(algorithm, instance, parameters)
    with ExitStack() as stack:
        file = stack.enter_context(atomic_text(trace)) if trace else None
        return recipe.stamped(run_algorithm(recipe(), edges, file, history))


def distribution(algorithm: Any, instance: Any, parameters: Parameters = None) -> Distribution:
    """The exact distribution of the randomized algorithm's matching, on a small instance."""
    from ..online.randomized import exact_distribution, require_only_coins

    recipe, edges = prepare_run(algorithm, instance, parameters)
    require_only_coins(recipe, edges, exactly=True)
    return recipe.stamped(exact_distribution(recipe(), edges))


def sample(
    algorithm: Any, instance: Any, parameters: Parameters = None, *, samples: int = 1000, seed: int = 0
) -> Sample:
    """Seeded samples of the randomized algorithm, with a confidence interval for its expected value."""
    from ..online.randomized import require_only_coins, sample_runs

    recipe, edges = prepare_run(algorithm, instance, parameters)
    require_only_coins(recipe, edges, exactly=False)
    return recipe.stamped(sample_runs(recipe(), edges, samples, seed))


def attack(
    algorithm: Any,
    edges: int,
    parameters: Parameters = None,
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
    """Look for the worst ratio and for a failing run, among the sequences of up to `edges` edges.

    `graphs`, `max_degree`, `online_degree` and `weights` choose the class, which is by default the
    algorithm's own. If it has more than `limit` sequences, only the short ones are enumerated, and
    `samples` random ones are drawn from `seed`. `jobs` and `scheduler` are those of `sweep`.
    """
    from ..online.attack import attack_algorithm

    recipe = factory_for(algorithm, parameters or {})
    try:
        result = attack_algorithm(
            recipe, edges, graphs=graphs, max_degree=max_degree,
            online_degree=online_degree, weights=weights, limit=limit, samples=samples, seed=seed, jobs=jobs,
            scheduler=scheduler, progress=progress,
        )  # fmt: skip
    except (Interrupted, WorkerLost) as stop:
        if stop.found is not None:
            stop.found = recipe.stamped(stop.found)
        raise
    return recipe.stamped(result)
