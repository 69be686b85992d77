"""The functions behind the commands. Each takes objects, or names as the command line does."""

from __future__ import annotations

import copy
import inspect
import os
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, overload

from . import lookup, papers
from .check.text import FilePath
from .errors import InputError, SolverError, quote, unknown
from .formats import lp_files
from .model.lp import LP
from .output import atomic_text, write_text
from .parallel import Progress, unordered_map

if TYPE_CHECKING:
    from .claims import Claim, Decision
    from .explore.sweep import Sweep
    from .instance import Instance
    from .model.family import Family
    from .online.algorithm import Algorithm
    from .online.attack import AttackResult
    from .online.randomized import Distribution, Sample
    from .online.runner import RunResult
    from .proofs import Pieces, Proof
    from .solvers import FloatSolution, Solution

Parameters = dict[str, Any] | None


def _title(name: Any) -> str:
    return os.fspath(name) if isinstance(name, str | os.PathLike) else getattr(name, "__name__", "the model")


def resolve_model(
    model: Any, parameters: Parameters, relax: bool = False
) -> tuple[Family | LP, dict[str, Any]]:
    """A Family with the parameters that are left for it, or an LP."""
    left, title = dict(parameters or {}), _title(model)
    found = (
        lp_files.read(model, relax=relax)
        if lookup.is_file("programs", model)
        else lookup.named("programs", model)
    )
    if inspect.isfunction(found) or isinstance(found, partial):
        function, taken = found, lookup.accepted(found, left)
        found = lookup.build(title, function, taken)
        left = {name: value for name, value in left.items() if name not in taken}
        if left and not _is_family(found):
            lookup.build(title, function, left | taken)
    if _is_family(found):
        return found, left
    if not isinstance(found, LP):
        from .formats.pulp_problem import from_pulp

        found = from_pulp(found, title, relax)
    for name in left:
        raise InputError(f"{title} has no parameters, so {quote(name)} cannot be set")
    return found, {}


def _is_family(model: Any) -> bool:
    # Asking isinstance would import SymPy, which solving a file does without.
    return any(kind.__module__ == "boundlab.model.family" for kind in type(model).__mro__)


def load(
    model: Any, parameters: Parameters = None, *, relax: bool = False, restore_fractions: bool = False
) -> LP:
    """The concrete LP of a Family, an LP, a PuLP problem, a function that returns one, a name or a file.

    `restore_fractions` replaces numbers such as 0.3333333333333333 and warns of each change.
    """
    found, left = resolve_model(model, parameters, relax)
    lp = found if isinstance(found, LP) else found.at(**left)
    if restore_fractions:
        from .model.rounded import restored

        return restored(lp)
    return lp


@overload
def solve(
    model: Any, parameters: Parameters = None, *, solver: Literal["exact"] = "exact", **options: Any
) -> Solution: ...
@overload
def solve(
    model: Any, parameters: Parameters = None, *, solver: str, **options: Any
) -> Solution | FloatSolution: ...
def solve(
    model: Any,
    parameters: Parameters = None,
    *,
    solver: str = "exact",
    time_limit: float | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Solution | FloatSolution:
    """Solve what `load` gives for the model and the options. The exact answer has passed the checker.

    >>> solve("fibonacci", {"m": 6}).value
    Fraction(3, 5)
    """
    from .model.rounded import warn_if_rounded
    from .solvers import solve_in_floats, solve_lp

    lp = load(model, parameters, **options)
    warn_if_rounded(lp)
    return (
        solve_lp(lp, time_limit, progress) if solver == "exact" else solve_in_floats(lp, solver, time_limit)
    )


def export(
    model: Any,
    path: FilePath,
    parameters: Parameters = None,
    *,
    dual: bool = False,
    decimals: bool = False,
    **options: Any,
) -> None:
    """Write .lp, .mps or .tex. A Family is typeset with its parameters open, unless they are given."""
    if lp_files.suffix(path) != ".tex":
        lp = load(model, parameters, **options)
        lp_files.write(lp.dual() if dual else lp, path, decimals=decimals)
        return
    from .model.latex import document, program_latex

    found, left = resolve_model(model, parameters, options.get("relax", False))
    if left or isinstance(found, LP):
        found = load(found, left, **options)
    write_text(path, document(program_latex(found.dual() if dual else found)))


def _factory(algorithm: Any, parameters: dict[str, Any]) -> Callable[[], Algorithm]:
    from .online.algorithm import Algorithm

    found, title = lookup.named("algorithms", algorithm), _title(algorithm)
    if isinstance(found, Algorithm) and not parameters:
        return partial(copy.deepcopy, found)
    if not callable(found) or not isinstance(lookup.build(title, found, parameters), Algorithm):
        raise InputError(f"{title} is not a subclass of boundlab.Algorithm")
    return partial(found, **parameters)


def resolve_run(algorithm: Any, instance: Any, parameters: Parameters) -> tuple[Algorithm, Instance]:
    """A fresh algorithm and its instance. Each takes the parameters that it knows."""
    from .instance import Instance
    from .online.algorithm import class_of

    given, title = dict(parameters or {}), _title(instance)
    maker = lookup.named("algorithms", algorithm)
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
    built = _factory(maker, own)()
    if callable(source):
        if title == "random":
            kind = vars(class_of(built)) | {"graphs": built.designed_for or built.graphs}
            shared = lookup.accepted(source, kind | {"max_weight": 10 if built.weighted else 1}) | shared
        source = lookup.build(title, source, shared)
    return built, source if isinstance(source, Instance) else Instance(source)


def read_instance(path: FilePath) -> Instance:
    """The arrival sequence in an edge list file."""
    from .formats.edge_list import read_edge_list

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

    >>> run("greedy", [("b", "c"), ("a", "b"), ("c", "d")]).ratio
    Fraction(1, 2)
    """
    from .online.runner import run_algorithm

    built, edges = resolve_run(algorithm, instance, parameters)
    with ExitStack() as stack:
        return run_algorithm(
            built, edges, stack.enter_context(atomic_text(trace)) if trace else None, history
        )


def distribution(algorithm: Any, instance: Any, parameters: Parameters = None) -> Distribution:
    """The exact distribution of the randomized algorithm's matching, on a small instance."""
    from .online.randomized import exact_distribution

    return exact_distribution(*resolve_run(algorithm, instance, parameters))


def sample(
    algorithm: Any, instance: Any, parameters: Parameters = None, *, samples: int = 1000, seed: int = 0
) -> Sample:
    """Seeded samples of the randomized algorithm, with a confidence interval for its expected value."""
    from .online.randomized import sample_runs

    return sample_runs(*resolve_run(algorithm, instance, parameters), samples, seed)


def attack(algorithm: Any, edges: int, parameters: Parameters = None, **options: Any) -> AttackResult:
    """Look for the worst ratio and for a failing run. The options are those of `boundlab attack`."""
    from .online.attack import attack_algorithm

    return attack_algorithm(_factory(algorithm, parameters or {}), edges, **options)


def claims_named(names: Iterable[Any]) -> list[Claim]:
    """The claims of papers, of scripts, or by id; all the papers' if there are no names."""
    from .claims import Claim

    def within(module: Any) -> list[Claim]:
        return [value for value in vars(module).values() if isinstance(value, Claim)]

    found: list[Claim] = []
    for name in list(names) or papers.KEYS:
        if isinstance(name, Claim):
            found.append(name)
        elif (name := os.fspath(name)) in papers.KEYS:
            found += within(papers.paper(name, "claims"))
        elif name.lower().endswith(".py"):
            found += (own := within(lookup.script(name)))
            if not own:
                raise InputError(f"{name} defines no claims; mark a function with @boundlab.claim")
        else:
            paper = name.partition("/")[0]
            known = {claim.id: claim for claim in claims_named([paper] if paper in papers.KEYS else [])}
            if name not in known:
                raise unknown("paper or claim", name, [*papers.KEYS, *known])
            found.append(known[name])
    by_id: dict[str, Claim] = {}
    for claim in found:
        if by_id.setdefault(claim.id, claim) is not claim:
            raise InputError(f"two claims have the id {quote(claim.id)}")
    return list(by_id.values())


def reproduce(
    *names: Any,
    thorough: bool = False,
    out: FilePath | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> list[Decision]:
    """Decide claims. `out` is a folder for their certificates, their witnesses and index.html."""
    from .claims import decide

    claims, decided = claims_named(names), {}
    jobs = 1 if jobs is None and len(claims) < 12 else jobs
    for decision in unordered_map(partial(decide, thorough=thorough), claims, jobs):
        decided[decision.id] = decision
        if progress:
            progress(f"{len(decided)} of {len(claims)}: {decision.id} is {decision.verdict}")
    decisions = [decided[claim.id] for claim in claims]
    if out is not None:
        from .report.html import write_report

        if progress:
            progress("writing the report")
        write_report(decisions, out)
    return decisions


def _family(model: Any, parameters: Parameters) -> tuple[Family, dict[str, Any]]:
    found, left = resolve_model(model, parameters)
    if isinstance(found, LP):
        raise InputError(f"{_title(model)} is a concrete LP; this needs a Family, whose rows are indexed")
    return found, left


def prove(model: Any, value: Any = None, parameters: Parameters = None, **options: Any) -> Proof:
    """Prove a Family's optimum, or that it is `value`, for every value of the parameter that is left open.

    The options `primal` and `dual` give closed forms where none are found.

    >>> prove("min-index-degree", "2^(d-1)/(2^d - 1)").limit
    1/2
    """
    from .proofs import prove_family

    family, left = _family(model, parameters)
    return prove_family(family, value, left, **options)


def piecewise(
    model: Any, name: str, low: Any = None, high: Any = None, parameters: Parameters = None
) -> Pieces:
    """A Family's exact optimum as a piecewise rational function of its continuous parameter `name`."""
    from .proofs import NotProved, piecewise_optimum

    family, left = _family(model, parameters)
    continuous = {key: parameter for key, parameter in family.parameters.items() if not parameter.integer}
    if name not in continuous:
        raise unknown("continuous parameter", name, continuous)
    own = continuous[name]
    ends = [
        limit if end is None else own.checked(end)
        for end, limit in ((low, own.at_least), (high, own.at_most))
    ]
    try:
        return piecewise_optimum(family, name, family.settings(left, leaving_open=name), *ends)
    except NotProved as reason:
        raise SolverError(f"no piecewise form: {reason}") from None


def sweep(model: Any, parameters: dict[str, Any], *, relax: bool = False, **options: Any) -> Sweep:
    """Exact values over a grid: each parameter is one value, or a list or range of them.

    >>> [str(point.value) for point in sweep("min-index-degree", {"d": range(1, 4)}).points]
    ['1', '2/3', '4/7']
    """
    from .explore.sweep import axes_of, run_sweep

    source = (
        lp_files.read(model, relax=relax)
        if lookup.is_file("programs", model)
        else lookup.named("programs", model)
    )
    axes = axes_of(parameters)
    if callable(source):
        taken = lookup.accepted(source, axes)
        if not taken:
            source = resolve_model(source, None, relax)[0]
    known = (
        set(inspect.signature(source).parameters)
        if callable(source)
        else set(getattr(source, "parameters", ()))
    )
    if not callable(source):
        for name in axes.keys() - known:
            raise unknown(f"parameter of {_title(model)}", name, known)
    closed_form = getattr(source, "closed_form", None)
    return run_sweep(_title(model), partial(load, source, relax=relax), axes, closed_form, **options)


def plot(result: Any, path: FilePath | None = None) -> Any:
    """A Matplotlib figure of a sweep, a piecewise optimum or a run with `history`, saved if asked."""
    from .report import plots

    figure = plots.figure_of(result)
    if path is not None:
        plots.save(figure, path)
    return figure
