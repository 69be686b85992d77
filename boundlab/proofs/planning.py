"""Choose how to find the solutions, by the kind of the parameters that are open."""

from dataclasses import replace

from sympy import Expr, Rational, S

from ..model.symbolic import symbolic
from .document import Plan
from .failure import NotProved
from .limits import exact_limit, limit_by_sympy
from .solutions import infinite
from .solutions.bench import Bench
from .solutions.choices import Formula, Solution, as_text
from .solutions.continuous import along_the_range
from .solutions.instances import MAX_MODULUS, SMALL, Region, values_of
from .solutions.integers import Found, NoPattern, Side
from .steps.scope import Residue

_MOST_BITS = 10_000  # in a number of a limit; Python cannot print one that is much longer


def _side(name: str, region: Region, given: Solution, needs_value: bool, optimal: bool) -> Found:
    region.control.report(f"looking for closed forms of the {name} solution")
    try:
        return Side(name, given, needs_value, optimal).find(region)
    except NoPattern as missing:
        reason = str(missing)
        if given and given.keys() != region.family.unknowns.keys():
            # A paper usually names only those parts of a solution that are not 0.
            completed = dict.fromkeys(region.family.unknowns, S.Zero) | given
            try:
                return Side(name, completed, needs_value, optimal).find(region)
            except NotProved as fault:
                reason += f". With 0 for the rest, the given one fails: {fault}"
        example = next(iter(region.family.unknowns.values()), None)
        indices = f"[{', '.join(loop.name for loop in example.loops)}]" if example and example.loops else ""
        how = f'--{name} "{example.name}{indices}=..."' if example else f"--{name}"
        raise NotProved(
            f"no closed form was found for the {name} solution: {reason}. If you know one, give it for "
            f"{', '.join(region.family.unknowns)}, as in {how}"
        ) from None


def _infinite(plan: Plan, primal: Solution, dual: Solution, sides: tuple[bool, bool]) -> Formula | None:
    region, (short, cut) = plan.region, infinite.cut_off(plan.region)
    bound = infinite.bounding_dual(short, cut, dual) if sides[1] else None
    if sides[0]:
        complete = primal.keys() == region.family.unknowns.keys()
        plan.primal = primal if complete else infinite.primal_limit(short, cut) | primal
        plan.value = Bench(region).objective(plan.primal) if plan.value is None else plan.value
    if bound is None or bound.value is None:
        return None
    plan.dual, plan.horizon = (
        bound.solution,
        (cut.name, infinite.horizon(short, cut, bound.value, plan.value)),
    )
    return None if region.open else limit_of(Plan(short, "==", bound.value))


def make_plan(
    region: Region, relation: str, wanted: Formula | None, primal: Solution, dual: Solution
) -> tuple[Plan, Formula | None]:
    """The plan, and the formula that the optimum seems to have, if one came up."""
    better, opened = ">=" if region.family.sense == "max" else "<=", list(region.open.values())
    sides, plan = (relation in ("==", better), relation != better), Plan(region, relation, wanted)
    if infinite.is_infinite(region.family):
        return plan, _infinite(plan, primal, dual, sides)
    believed: Formula | None = None
    if not opened:
        found_primal, found_dual, optimum = region.solved_tables({})
        plan.primal, plan.dual, believed = found_primal | primal, found_dual | dual, symbolic(optimum)
    elif len(opened) == 1 and not opened[0].integer and not (primal or dual):
        plan.primal, plan.dual, believed = along_the_range(region)
    else:
        if sides[0]:
            found = _side("primal", region, primal, wanted is None, relation == "==")
            plan.primal, believed = found.solution, found.value
        if sides[1]:
            mirror = replace(region, family=region.family.dual())
            found = _side("dual", mirror, dual, False, relation == "==")
            plan.dual, believed = found.solution, found.value if believed is None else believed
    plan.primal, plan.dual = (own if needed else None for own, needed in zip((plan.primal, plan.dual), sides))
    plan.value = believed if wanted is None else wanted
    return plan, believed


def limit_of(plan: Plan) -> Expr | None:
    """The value's limit in its one open integer. If the checker could confirm it, the plan asks for that."""
    region = plan.region
    if len(region.open) != 1:
        return None
    ((name, parameter),) = region.open.items()
    if not parameter.integer or parameter.at_most is not None:
        return None
    step, limits = parameter.multiple_of, set()
    pending = [region]
    while pending:
        bench = Bench(own := pending.pop())
        term = bench.term(plan.value)
        try:
            value = bench.far(lambda scope: scope.value(term), own.far_point(0, 0), eventually=True)  # noqa: B023
        except Residue as need:
            old, rest = own.residues.get(name, (step, 0))
            if (modulus := old * need.modulus) > MAX_MODULUS:
                return None
            pending += [replace(region, residues={name: (modulus, r)}) for r in range(rest, modulus, old)]
            continue
        exact = exact_limit(value, next(iter(value.names), ""))
        limits.add(
            limit_by_sympy(bench.expression(value), parameter.symbol)
            if exact is None
            else bench.expression(exact)
        )
    if len(limits) > 1 or (limit := limits.pop()) is None:
        return None
    if any(max(abs(x.p), x.q).bit_length() > _MOST_BITS for x in limit.atoms(Rational)):
        return None
    if exact is not None:
        bench, sizes = Bench(region), [max(x, 1) for x in values_of(parameter, 60, SMALL)]
        constant = bench.gap_constant(plan.value, limit, name, [{name: n} for n in sizes[::7]])
        fields = bench.names[name], as_text(limit, bench.names), sizes[0], constant + 1
        plan.limit = dict(zip(("parameter", "value", "from", "constant"), map(str, fields)))
    return limit
