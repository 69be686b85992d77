"""Explore and prove over a model's parameters."""

from __future__ import annotations

import inspect
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from .. import lookup
from ..check.text import FilePath
from ..errors import InputError, SolverError, unknown
from ..limits import Deadline
from ..lookup import Parameters
from ..model.lp import LP
from ..output import require_outputs
from ..parallel import Progress
from ..settings import as_settings, settings_text
from .models import built_model, find_model, function_settings, load_stated, resolve_model

if TYPE_CHECKING:
    from ..explore.sweep import Sweep
    from ..model.family import Family
    from ..proofs import Pieces, Proof

# A short limit ends in a result that is not proved, and for that the Family must have been loaded.
_LOADING_SECONDS = 5


def _built_family(source: Any, title: str, parameters: Parameters) -> tuple[Family, dict[str, Any]]:
    found, left = built_model(source, title, parameters)
    if isinstance(found, LP):
        raise InputError(f"{title} is a concrete LP; this needs a Family, whose rows are indexed")
    return found, left


def prove(
    model: Any,
    value: Any = None,
    parameters: Parameters = None,
    *,
    at_most: Any = None,
    at_least: Any = None,
    for_all: Iterable[str] | None = None,
    primal: Mapping[str, Any] | None = None,
    dual: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Proof:
    """Prove a Family's optimum, or that it is `value`, for every value of the parameter that is left open.

    `at_most` or `at_least` asks for one side only, and `for_all` names several parameters to leave open.
    `primal` and `dual` give closed forms where none are found. `time_limit` is in seconds.
    Finding no proof is not an error: the result's `proved` is then false, and its `statement` says why.

    >>> prove("min-index-degree", "2^(d-1)/(2^d - 1)").limit
    1/2
    """
    from ..proofs import prove_family
    from ..proofs.values import in_declared_symbols

    with Deadline(time_limit and max(time_limit, _LOADING_SECONDS)).interrupting():
        source = find_model(model, relax=False)
        family, left = _built_family(source, lookup.title(model), parameters)
    proof = prove_family(
        family, value, left, at_most=at_most, at_least=at_least, for_all=for_all, primal=primal, dual=dual,
        time_limit=time_limit, progress=progress,
    )  # fmt: skip
    if arguments := settings_text(function_settings(source, parameters)):
        proof = proof.built_with(arguments)
    if proof and model is not family:
        # Whoever only names a family has none of the symbols that it gave out.
        return replace(proof, value=in_declared_symbols(proof.value, family, family.parameters))
    return proof


def piecewise(
    model: Any,
    name: str,
    low: Any = None,
    high: Any = None,
    parameters: Parameters = None,
    *,
    time_limit: float | None = None,
) -> Pieces:
    """A Family's exact optimum as a piecewise rational function of its continuous parameter `name`.

    `low` and `high` default to the ends of the parameter's own range. After `time_limit` seconds, TimeLimit
    is raised.
    """
    with Deadline(time_limit).interrupting():
        source, title = find_model(model, relax=False), lookup.title(model)
        own = inspect.signature(source).parameters.get(name) if callable(source) else None
        if own and own.default is own.empty:
            raise InputError(
                f"{title} is a function of {name}, which gives one LP at a time; this needs a Family that "
                f"declares {name} as its parameter"
            )
        family, left = _built_family(source, title, parameters)
        pieces = _pieces(family, left, name, low, high)
    fixed = function_settings(source, parameters) | as_settings(family.settings(left, leaving_open=name))
    return replace(pieces, fixed=fixed)


def _pieces(family: Family, left: dict[str, Any], name: str, low: Any, high: Any) -> Pieces:
    from ..proofs import NotProved, piecewise_optimum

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


def sweep(
    model: Any,
    parameters: Mapping[str, Any],
    *,
    relax: bool = False,
    restore_fractions: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    time_limit: float | None = None,
    journal: FilePath | None = None,
    keep_journal: bool = False,
    progress: Progress | None = None,
) -> Sweep:
    """Exact values over a grid: each parameter is one value, or a list or range of them.

    `relax` and `restore_fractions` are those of `load`. The points are shared among `jobs` processes, or
    among the workers of the Dask `scheduler` at that address. `time_limit` is in seconds for each point.
    An interrupted sweep resumes from the file `journal`, which is deleted at the end, unless `keep_journal`.

    >>> [str(point.value) for point in sweep("min-index-degree", {"d": range(1, 4)}).points]
    ['1', '2/3', '4/7']
    """
    from ..explore.sweep import axes_of, run_sweep

    require_outputs(journal, inputs=lookup.files_of(model))
    source, axes, title = find_model(model, relax), axes_of(parameters), lookup.title(model)
    defaults = {}
    if callable(source) and not lookup.accepted(source, axes):
        defaults, source = function_settings(source, None), resolve_model(source, None, relax)[0]
    if not callable(source):
        known = getattr(source, "parameters", {})
        for name in axes.keys() - known.keys():
            raise unknown(f"parameter of {title}", name, known)
    if (closed_form := getattr(source, "closed_form", None)) is not None:
        from ..formats.formula import formula

        symbols = (parameter.symbol for parameter in source.parameters.values())
        closed_form = formula(closed_form, *symbols, functions=source.sequences)
    build = partial(load_stated, source, relax=relax, restore_fractions=restore_fractions)
    return run_sweep(
        title, build, axes, closed_form, defaults, jobs=jobs, scheduler=scheduler, time_limit=time_limit,
        journal=journal, keep_journal=keep_journal, progress=progress,
    )  # fmt: skip
