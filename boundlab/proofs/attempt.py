"""From a request to a Proof: try small sizes, find the solutions, find the steps, and ask the checker."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..errors import InputError, TimeLimit, unknown
from ..formats.formula import read_formula
from ..limits import deep_recursion
from ..model.expression import Call, Constant, Expression
from ..model.family import Family
from ..model.numbers import exact
from ..model.rounded import warn_if_any_is_rounded
from ..model.symbolic import symbolic
from ..parallel import Progress
from ..solvers.control import Control
from .display import expression
from .document import Unclosed, carry_out
from .failure import NotProved, Refuted
from .planning import limit_of, make_plan
from .proof import Proof
from .solutions.bench import Bench
from .solutions.choices import Formula, Solution, as_words
from .solutions.hints import given_solution
from .solutions.infinite import is_infinite
from .solutions.instances import Region, values_of
from .statement import require_stateable
from .steps.scope import Residue, Split
from .steps.search import Exhausted
from .steps.signs import Unshown
from .trial import Trial
from .values import in_declared_symbols, redeclared, value_for_users
from .wording import case_of, plain, point_in, symbols_of
from .writing import certificate_body, claim_words, proof_body

#: With no parameter open, an LP with more rows and variables than this gets an ordinary certificate.
LARGEST_TABLE = 150
#: A value with one of these is compared with the solution first, since its cases may be slow to go through.
_WITH_CASES = "floor", "ceiling", "Mod"


def _open_names(family: Family, given: Mapping[str, Any], chosen: Iterable[str] | None) -> list[str]:
    """Unless some are chosen: the integer parameter that is not given or, failing that, a continuous one."""
    if chosen is not None:
        names = [name.strip() for name in (chosen.split(",") if isinstance(chosen, str) else chosen)]
        for name in names:
            if name not in family.parameters:
                raise unknown(f"parameter of {family.name}", name, family.parameters)
            if name in given:
                raise InputError(f"the parameter {name} is given a value, so it cannot also be left open")
        return names
    left = [name for name in family.parameters if name not in given]
    names = [name for name in left if family.parameters[name].integer] or (
        [] if is_infinite(family) else left
    )
    if len(names) > 1:
        raise NotProved(
            f"{' and '.join(names)} are all open; fix all but one with -p, or ask for all of them with "
            f"--for {','.join(names)}"
        )
    return names


def _region(family: Family, given: dict[str, Any], chosen: Iterable[str] | None, control: Control) -> Region:
    names = _open_names(family, given, chosen)
    stand_ins = Region(family, {n: 0 for n in family.parameters if n not in names}, control).small_points()[0]
    # A range that holds one value leaves nothing open.
    single = {n for n in names if (p := family.parameters[n]).at_least == p.at_most and p.at_most is not None}
    values = family.settings(given | stand_ins)
    return Region(family, {n: value for n, value in values.items() if n not in names or n in single}, control)


def _scope_words(region: Region) -> str:
    parts = []
    for name, p in region.open.items():
        low = values_of(p, 1)[0] if p.integer else p.at_least
        span = name if p.at_most is None else f"{name} <= {p.at_most}"
        span = (
            span
            if low is None
            else f"{name} >= {low}"
            if p.at_most is None and p.integer
            else f"{low} <= {span}"
        )
        parts.append(
            f"all {span}" + (f" divisible by {p.multiple_of}" if p.integer and p.multiple_of > 1 else "")
        )
    parts += [f"{name} = {value}" for name, value in region.fixed.items()]
    return f"for {' and '.join(parts)}" if parts else "as it stands"


def _explained(failure: Unclosed, region: Region, trial: Trial, believed: Formula | None) -> NotProved:
    """Raises Refuted if a counterexample is near, and otherwise says which row and which case is left."""
    finite, reason = not is_infinite(region.family), failure.reason
    if finite and believed is not None:
        trial.along(believed)
    if not isinstance(reason, Unshown):
        return failure
    case = " and ".join(map(plain, case_of(region.family, failure.goal, reason.scope)))
    place = None if reason.point is None else point_in(reason.scope, reason.point)
    symbols = symbols_of(region.family, reason.scope)
    names = Bench(region).names
    if finite and place is not None:
        near = {name: exact(str(place[names[name]])) for name in region.open if names[name] in place}
        trial.near(region.small_points()[0] | near)
    title, side = failure.goal.title, failure.goal.title.split()[0]
    message = f"{title}, where {case}: " if case else f"{title}: "
    if place is not None:
        at = ", ".join(f"{symbols[name]} = {x}" for name, x in place.items() if symbols[name].is_Symbol)
        message += f"it fails at {at}" if at else "it fails"
    else:
        left = str(expression(reason.value, symbols))[:300]
        message += f"it holds at every point that was tried, but nothing shows that {left} >= 0"
    if title.endswith("objective") and believed is not None:
        message += f"; the solution that was tried gives {as_words(believed, region.family)}"
    if side in ("primal", "dual"):
        message += f". If you know a better solution, give it with --{side}"
    return NotProved(message)


def _by_certificate(region: Region, relation: str, wanted: Expression | None) -> Proof:
    solved = region.solve(region.family.at(**region.fixed))
    if solved.value is None:
        raise NotProved(f"{region.family.name} is {solved.status}")
    value = symbolic(solved.value)
    if wanted is not None:
        empty = Family(region.family.name)
        empty.parameters, empty.sequences = region.family.parameters, region.family.sequences
        empty.maximize(solved.value)
        Trial(Region(empty, region.fixed, region.control), relation, wanted).at({})
    scope = _scope_words(region)
    statement = f"{scope}, the optimum of {region.family.name} is {value}"
    body = certificate_body(region.family, scope, value)
    return Proof(
        region.family,
        proved=True,
        statement=statement,
        value=value,
        instances=[region.fixed],
        body=body,
        _checked=solved.certificate(),
        scope=scope,
    )


def _has_cases(value: Expression) -> bool:
    return any(isinstance(part, Call) and part.function in _WITH_CASES for part in value.walk())


def _prove(
    region: Region, relation: str, wanted: Expression | None, primal: Solution, dual: Solution
) -> Proof:
    family, trial = region.family, Trial(region, relation, wanted)
    region.control.report("solving small sizes")
    for point in [] if is_infinite(family) else region.small_points():
        trial.at(point)
    plan, believed = make_plan(region, relation, trial.with_fixed_values(), primal, dual)
    if believed is not None and wanted is not None and _has_cases(wanted) and not is_infinite(family):
        trial.along(believed)
    if believed is not None and is_infinite(family):
        Trial(region, relation, plan.value).against(believed)
    limit = None
    with suppress(NotProved):
        limit = limit_of(plan)
    try:
        checked = carry_out(plan)
    except Unclosed as failure:
        raise _explained(failure, region, trial, believed) from None
    solved_outright = not region.open and relation == "==" and believed is not None
    value, scope = believed if solved_outright else plan.value, _scope_words(region)
    claim = claim_words(family, relation, family.name)
    return Proof(
        family,
        proved=True,
        statement=f"{scope}, {claim} {as_words(value, family)}",
        value=value_for_users(value, family),
        limit=limit if limit is not None and limit.is_finite else None,
        instances=trial.solved,
        body=proof_body(plan, checked, scope, limit),
        relation=relation,
        tends_to=limit,
        limit_checked="limit" in checked.document["claim"],
        _checked=checked.document,
        scope=scope,
    )


def prove_family(
    family: Family,
    value: Any = None,
    parameters: Mapping[str, Any] | None = None,
    *,
    at_most: Any = None,
    at_least: Any = None,
    for_all: Iterable[str] | None = None,
    primal: Mapping[str, Any] | None = None,
    dual: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Proof:
    """Prove the optimum, or a statement on it, for all values of the open parameters."""
    claims = {r: text for r, text in (("==", value), ("<=", at_most), (">=", at_least)) if text is not None}
    if len(claims) > 1:
        raise InputError("give only one of a value, an upper bound and a lower bound")
    relation = next(iter(claims), "==")
    written = set(re.findall(r"\w+", claims[relation])) if isinstance(claims.get(relation), str) else set()
    if written & ({"e", "E", "exp"} - {*family.parameters, *family.sequences}):
        raise InputError(
            "a proof cannot speak of e; prove the exact value, which gives the limit, or a rational bound"
        )
    wanted = read_formula(claims[relation], family.meanings(), family.sequences) if claims else None
    hints = given_solution(family, primal or {}), given_solution(family.dual(), dual) if dual else {}
    warn_if_any_is_rounded(part.value for part in family.all_parts() if isinstance(part, Constant))
    control = Control(time_limit, progress)
    try:
        with deep_recursion(), control.interrupting():
            require_stateable([wanted] if wanted else [], family.sequences)
            region = _region(family, dict(parameters or {}), for_all, control)
            if region.open or is_infinite(family):
                proof = _prove(region, relation, wanted, *hints)
                own = redeclared(family, *claims.values())
                return replace(proof, value=in_declared_symbols(proof.value, family, own))
            if len((lp := region.program({})).rows) + len(lp.bounds) <= LARGEST_TABLE:
                try:
                    return _prove(region, relation, wanted, *hints)
                except NotProved as reason:
                    # A certificate needs no symbolic steps, so it reaches LPs that a proof cannot state.
                    if isinstance(reason, Refuted) or any(hints):
                        raise
            return _by_certificate(region, relation, wanted)
    except Refuted as reason:
        return Proof(family, False, str(reason), counterexample=reason.parameters)
    except NotProved as reason:
        return Proof(family, False, str(reason))
    except TimeLimit:
        return Proof(family, False, f"no proof was found within the time limit of {time_limit:g} s")
    except (Split, Residue, Exhausted, RecursionError):
        return Proof(
            family, False, "the proof would need more cases, or deeper ones, than the search handles"
        )
