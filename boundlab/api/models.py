"""Load, solve and export an LP."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, overload

from .. import lookup
from ..check.certificate import COMPACT
from ..check.enclosure import ENCLOSURE
from ..check.text import FilePath
from ..errors import InputError, Rejected, quote
from ..formats import lp_files
from ..formats.suffixes import suffix
from ..lookup import Parameters
from ..markup import latex_text
from ..model.lp import LP
from ..output import require_outputs, write_text
from ..parallel import Progress
from ..settings import Settings, arguments_of, as_settings, settings_text

if TYPE_CHECKING:
    from ..model.family import Family
    from ..solvers import Control, FloatSolution, Solution


def find_model(model: Any, relax: bool) -> Any:
    is_file = lookup.is_file("programs", model)
    return lp_files.read(model, relax=relax) if is_file else lookup.named("programs", model)


def resolve_model(
    model: Any, parameters: Parameters, relax: bool = False
) -> tuple[Family | LP, dict[str, Any]]:
    """A Family with the parameters that are left for it, or an LP."""
    return built_model(find_model(model, relax), lookup.title(model), parameters, relax)


def built_model(
    found: Any, title: str, parameters: Parameters, relax: bool = False
) -> tuple[Family | LP, dict[str, Any]]:
    """The same, from what `find_model` gives."""
    left = dict(parameters or {})
    if inspect.isfunction(found) or isinstance(found, partial):
        function, taken = found, lookup.accepted(found, left)
        found = lookup.build(title, function, taken)
        left = {name: value for name, value in left.items() if name not in taken}
        if left and not _is_family(found):
            lookup.build(title, function, left | taken)
    if _is_family(found):
        return found, left
    if not isinstance(found, LP):
        from ..auditing.libraries import read_model

        found = read_model(found, title, relax)
    for name in left:
        raise InputError(f"{title} has no parameters, so {quote(name)} cannot be set")
    return found, {}


def function_settings(source: Any, parameters: Parameters) -> Settings:
    """The arguments with which `built_model` calls a function, defaults included."""
    if not (inspect.isfunction(source) or isinstance(source, partial)):
        return {}
    return as_settings(arguments_of(source) | lookup.accepted(source, dict(parameters or {})))


def stated_model(
    model: Any, parameters: Parameters, relax: bool = False
) -> tuple[Family | LP, dict[str, Any], Settings]:
    """What `resolve_model` gives, and the value of every parameter, whether given or left at its default."""
    source = find_model(model, relax)
    found, left = built_model(source, lookup.title(model), parameters, relax)
    of_family = as_settings(found.built_at if isinstance(found, LP) else found.settings(left))
    return found, left, function_settings(source, parameters) | of_family


def load_stated(
    model: Any, parameters: Parameters, *, relax: bool = False, restore_fractions: bool = False
) -> tuple[LP, Settings]:
    """What `load` gives, and the value of every parameter."""
    found, left, settings = stated_model(model, parameters, relax)
    return load(found, left, restore_fractions=restore_fractions), settings


def _is_family(model: Any) -> bool:
    # Asking isinstance would import SymPy, which solving a file does without.
    return any(kind.__module__ == "boundlab.model.family" for kind in type(model).__mro__)


def load(
    model: Any, parameters: Parameters = None, *, relax: bool = False, restore_fractions: bool = False
) -> LP:
    """The concrete LP of a Family, an LP, a library's model, a function that returns one, a name or a file.

    The libraries are PuLP, highspy, CVXPY and gurobipy.

    `relax` drops integrality, which is otherwise an error.
    `restore_fractions` replaces numbers such as 0.3333333333333333 and warns of each change.
    """
    found, left = resolve_model(model, parameters, relax)
    lp = found if isinstance(found, LP) else found.at(**left)
    if restore_fractions:
        from ..model.rounded import restored

        return restored(lp)
    return lp


def load_with_radii(
    model: Any, parameters: Parameters, relax: bool, restore_fractions: bool
) -> tuple[LP, dict[str, Any], Settings]:
    """As `load_stated`, but a Family's irrational numbers become decimals, each with a bound on its error."""
    found: Any = None
    try:
        found, left, settings = stated_model(model, parameters, relax)
        return load(found, left, restore_fractions=restore_fractions), {}, settings
    except InputError as error:
        from ..model.evaluate import Irrational
        from ..model.irrational import enclosed

        if isinstance(error.__cause__, Irrational):
            raise InputError(f"{error}. For that it needs the Family itself, not what `at` returns") from None
        if found is None or not isinstance(error, Irrational):
            raise
    return *enclosed(partial(found._built, left, irrational=True)), settings


def model_part(
    model: Any, parameters: Parameters, relax: bool, restore_fractions: bool
) -> Callable[[Any], Any]:
    """For `check --model`: the part that a certificate or a proof must have if it is about this model."""
    found, left = resolve_model(model, parameters, relax)

    def part(document: Any) -> Any:
        if (kind := document.get("format") if isinstance(document, dict) else None) == ENCLOSURE:
            lp, radii, _ = load_with_radii(found, left, relax, restore_fractions)
            return lp.to_dict(compact=True) | {"radii": radii}
        if kind != "boundlab-proof":
            return load(found, left, restore_fractions=restore_fractions).to_dict(compact=kind == COMPACT)
        if isinstance(found, LP):
            raise InputError(f"this is a proof about a family, and {lookup.title(model)} is a concrete LP")
        from ..proofs.equivalence import statement_for

        return statement_for(found, left, document)

    return part


@overload
def solve(
    model: Any,
    parameters: Parameters = None,
    *,
    solver: Literal["exact"] = "exact",
    time_limit: float | None = None,
    progress: Progress | None = None,
    relax: bool = False,
    restore_fractions: bool = False,
) -> Solution: ...
@overload
def solve(
    model: Any,
    parameters: Parameters = None,
    *,
    solver: str,
    time_limit: float | None = None,
    progress: Progress | None = None,
    relax: bool = False,
    restore_fractions: bool = False,
) -> Solution | FloatSolution: ...
def solve(
    model: Any,
    parameters: Parameters = None,
    *,
    solver: str = "exact",
    time_limit: float | None = None,
    progress: Progress | None = None,
    relax: bool = False,
    restore_fractions: bool = False,
) -> Solution | FloatSolution:
    """Solve what `load` gives for the model. The exact answer has passed the checker.

    The solvers "highs", "scipy", "pulp" and "pulp:NAME" give an unchecked answer in floats instead.
    After `time_limit` seconds, building included, TimeLimit is raised. `progress` is called with a line of
    text now and then.

    >>> solve("fibonacci", {"m": 6}).value
    Fraction(3, 5)
    """
    from ..solvers import solve_in_floats, solve_within

    lp, control, settings = load_in_time(model, parameters, time_limit, progress, relax, restore_fractions)
    if solver == "exact":
        return replace(solve_within(lp, control), parameters=settings)
    return replace(solve_in_floats(lp, solver, control), parameters=settings)


def load_in_time(
    model: Any,
    parameters: Parameters,
    time_limit: float | None,
    progress: Progress | None,
    relax: bool,
    restore_fractions: bool,
) -> tuple[LP, Control, Settings]:
    """The LP to solve, what is left of the time, and the value of every parameter."""
    from ..model.rounded import warn_if_rounded
    from ..solvers import Control

    control = Control(time_limit, progress)
    control.report("building the LP")
    with control.interrupting():
        lp, settings = load_stated(model, parameters, relax=relax, restore_fractions=restore_fractions)
        warn_if_rounded(lp)
    return lp, control, settings


def _export_coq(proof: Any, path: FilePath) -> None:
    from ..coq import checked_proof, require_coq_name, write_coq

    if hasattr(proof, "coq"):
        return write_coq(path, proof.certificate())
    if not isinstance(proof, str | os.PathLike) or not (suffix(proof) == ".json" or os.path.exists(proof)):
        raise InputError(f"{path}: Coq needs a proof or a proof file; for a family, use `prove --coq`")
    require_coq_name(path, proof)
    result, document = checked_proof(proof)
    if not result:
        raise Rejected(result.problems[0])
    write_coq(path, document)


def export(
    model: Any,
    path: FilePath,
    parameters: Parameters = None,
    *,
    dual: bool = False,
    decimals: bool = False,
    minimize: bool = False,
    relax: bool = False,
    restore_fractions: bool = False,
) -> None:
    """Write .lp, .mps or .tex. A Family is typeset with its parameters open, unless they are given.

    A path that ends in .v takes a proof, or the name of a proof file, and gets its translation for Coq.
    `dual` writes the dual instead. `decimals` writes for floating solvers, and warns when that rounds.
    `minimize` negates a maximisation, and writes the plain MPS that CBC, glpsol and PuLP read.
    `relax` and `restore_fractions` are those of `load`.
    """
    if not os.fspath(path):
        raise InputError("the name of the file to write is empty")
    require_outputs(path, inputs=lookup.files_of(model))
    if suffix(path) == ".v":
        if parameters or dual or decimals or minimize or relax or restore_fractions:
            raise InputError(
                f"{path}: a proof is exported to Coq as it stands, with no parameters or options"
            )
        return _export_coq(model, path)
    if suffix(path) not in (".lp", ".mps", ".tex"):
        raise InputError(f"{path}: the name must end in .lp, .mps or .tex")
    if suffix(path) != ".tex":
        lp = load(model, parameters, relax=relax, restore_fractions=restore_fractions)
        lp_files.write(lp.dual() if dual else lp, path, decimals=decimals, minimize=minimize)
        return
    if minimize:
        raise InputError(f"{path}: --minimize applies only to .lp and .mps files")
    from ..model.latex import document, program_latex

    source = find_model(model, relax)
    found, left = built_model(source, lookup.title(model), parameters, relax)
    settings = function_settings(source, parameters)
    if left and not isinstance(found, LP):
        settings |= as_settings(found.settings(left))
    if left or isinstance(found, LP):
        found = load(found, left, relax=relax, restore_fractions=restore_fractions)
    heading = latex_text(f"For {settings_text(settings)}:") + "\n" if settings else ""
    write_text(path, document(heading + program_latex(found.dual() if dual else found)))
