"""Prove the optimum for every value of one integer parameter, or of an infinite LP."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import Any

import sympy
from sympy import Expr

from ..check.numbers import Number
from ..errors import InputError, quote, unknown
from ..formats.formula import formula
from ..model.evaluate import Compiler
from ..model.family import Family, Parameter
from ..model.instantiate import instantiate
from ..model.terms import symbolic
from ..parallel import Progress
from ..solvers import solve_lp
from .cases import Case, Split
from .discovery import ENDS, Discovery, settings_at
from .display import quotient_expression, real_expression
from .feasibility import ClosedForm, Domain, Point, Verifier, evaluate
from .fitting import fit_recurrence
from .infinite import is_infinite, require_weak_duality
from .instances import check_first_rows, check_instance
from .normal import Form
from .proof import Proof
from .surds import NotProved
from .writing import proof_body

_WITNESS_SEARCH = 300


def _with_sequences(family: Family, fixed: Mapping[str, Number]) -> Case:
    """Guess each named sequence's closed form, and prove it by induction: first values, then the rule."""
    case, k = Case({name: Form.of(Fraction(value)) for name, value in fixed.items()}), Form.basic("b")
    for name, sequence in family.sequences.items():
        if any(
            s.name not in fixed
            for e in (*sequence.initial, sequence.rule)
            for s in e.free_symbols - {sequence.index}
        ):
            raise NotProved(f"the sequence {name} depends on the open parameter")
        compile, call = Compiler(family.sequences, dict(fixed)), sympy.Function(name)
        values = [Fraction(compile(call(n))({})) for n in range(len(sequence.initial) + 24)]
        if (form := fit_recurrence(values, 0, "k")) is None:
            raise NotProved(f"no closed form was found for the sequence {name}")
        case = replace(case, sequences={**case.sequences, name: form})
        own = sympy.Symbol("(position)")
        later = case.where(own, k + len(sequence.initial))
        looks_back = all(
            (gap := sequence.index - used.args[0]).is_Integer and gap > 0
            for used in sequence.rule.atoms(call)
        )
        difference = later.value((sequence.rule - call(sequence.index)).xreplace({sequence.index: own}))
        if not looks_back or difference.whole():
            raise NotProved(f"the closed form found for the sequence {name} does not satisfy its rule")
    return case


def _given_point(family: Family, texts: Mapping[str, Any]) -> dict[str, ClosedForm]:
    """Closed forms from entries such as {"x": "1 - 2**-i", "x[1]": 1, "x[n]": 0}."""
    symbols = [parameter.symbol for parameter in family.parameters.values()]
    point: dict[str, ClosedForm] = {}
    for key, text in texts.items():
        name, _, position = (part.strip() for part in key.strip().removesuffix("]").partition("["))
        if name not in family.unknowns:
            raise unknown("variable or row", name, family.unknowns)
        index = {loop[0].name: loop[0] for loop in family.unknowns[name].loops}
        form = point.get(name, ClosedForm(sympy.S.Zero))
        if not position or position in index:
            point[name] = replace(
                form, general=formula(text, *symbols, *index.values(), functions=family.sequences)
            )
        elif not index:
            raise InputError(f"{quote(name)} has no index")
        else:
            exception = formula(position, *symbols), formula(text, *symbols, functions=family.sequences)
            point[name] = replace(form, exceptions=(*form.exceptions, exception))
    return point


class _Attempt:
    def __init__(
        self, family: Family, parameter: Parameter | None, fixed: Mapping[str, Number], say: Progress
    ) -> None:
        for name, loops in family.ranges():
            if len(loops) > 1:
                raise NotProved(f"{name} has more than one index")
        self.family, self.dual, self.say = family, family.dual(), say
        self.infinite = is_infinite(family)
        self.domain = Domain(_with_sequences(family, fixed))
        self.small = range(0)
        conditions = [f"{name} = {value}" for name, value in fixed.items()]
        if parameter is not None:
            if parameter.at_least is None or self.infinite:
                raise NotProved("the parameter needs a least value, and the LP must be finite at each value")
            step, least = (
                parameter.multiple_of,
                math.ceil(parameter.at_least / Fraction(parameter.multiple_of)),
            )
            # Below this the exceptions at the two ends of a range can meet; certificates cover those sizes.
            self.small = range(least, max(least, 0) + 2 * ENDS + 2)
            self.domain = Domain(self.domain.base, parameter.symbol, step, self.small.stop)
            divisible = f" divisible by {step}" if step > 1 else ""
            conditions.insert(0, f"all {parameter.symbol} >= {least * step}{divisible}")
        self.claim = "For " + " and ".join(conditions) if conditions else "As it stands"
        self.discovery = Discovery(self.domain)
        self.verifier = Verifier(self.domain, replace(self.domain, least=self.small.start))

    def _candidates(self, family: Family, given: dict[str, ClosedForm]) -> Iterator[Point]:
        if given.keys() == family.unknowns.keys():
            yield given
        else:
            yield from ({**found, **given} for found in islice(self.discovery.points(family), 3))

    def feasible_point(self, family: Family, given: dict[str, ClosedForm], side: str) -> Point | None:
        """The first candidate that is proved feasible; None if there was no candidate at all."""
        failure = None
        self.say(f"looking for closed forms of the {side} solution")
        for point in self._candidates(family, given):
            self.say(f"proving the {side} feasible")
            done = len(self.verifier.obligations)
            try:
                self.verifier.feasible(family, point, side)
                return point
            except NotProved as reason:
                failure = failure or reason
                del self.verifier.obligations[done:]
        if failure:
            raise failure
        return None

    def points(self, primal: Mapping[str, Any], dual: Mapping[str, Any]) -> tuple[Point, Point]:
        sides = {
            "primal": (self.family, _given_point(self.family, primal)),
            "dual": (self.dual, _given_point(self.dual, dual)),
        }
        found: dict[str, Point | None] = {}
        # A denominator met on one side often unlocks the other, so the primal gets a second try.
        for side in ("primal", "dual", "primal"):
            if found.get(side) is None:
                found[side] = self.feasible_point(*sides[side], side)
        for side, point in found.items():
            if point is None:
                raise NotProved(
                    f"no closed form in polynomials and powers was found for the {side} solution; "
                    f"if it has one, give it with --{side}"
                )
        return found["primal"] or {}, found["dual"] or {}

    def objective(self, point: Point) -> Expr:
        """The primal's value, as an expression that is itself verified later."""
        t, domain = Form.basic("t"), self.domain
        value = evaluate(self.family.objective, self.family, point, domain.at(t + domain.least + 100))
        top, bottom = (form.substituted("t", t - domain.least - 100) for form in (value.top, value.bottom))
        symbols = {"t": domain.parameter / domain.step} if domain.parameter else {}
        return quotient_expression(type(value)(top, bottom), symbols)

    def small_optima(self) -> dict[int, Fraction]:
        optima = {}
        for t in self.small:
            solution = solve_lp(instantiate(self.family, settings_at(self.domain, t)))
            if solution.value is None:
                raise NotProved(
                    f"the LP is {solution.status} at {self.domain.parameter} = {t * self.domain.step}"
                )
            optima[t] = solution.value
        return optima

    def differs(self, value: Expr, t: int, optimum: Any) -> bool:
        try:
            return bool(self.domain.at(t).value(value).number() != optimum)
        except NotProved:
            return True

    def refusal(self, wanted: Expr, found: Expr, optima: dict[int, Fraction], reason: NotProved) -> NotProved:
        """The first parameter at which the wanted value is wrong, if one is near."""
        for t in range(self.small.start, self.small.stop + _WITNESS_SEARCH) if self.small else (0,):
            optimum = real_expression(optima[t] if t in optima else self.domain.at(t).value(found).number())
            settings = settings_at(self.domain, t)
            try:
                claimed = wanted.subs({s: symbolic(settings[s.name]) for s in wanted.free_symbols}).doit()
            except (ArithmeticError, TypeError, ValueError):
                claimed = sympy.nan
            if (claimed.is_Rational or claimed.has(sympy.zoo, sympy.nan)) and claimed != optimum:
                where = f"at {self.domain.parameter} = {t * self.domain.step} " if self.small else ""
                shown = claimed if claimed.is_Rational else "undefined"
                return NotProved(f"{where}the optimum is {optimum}, but the given value is {shown}")
        return NotProved(f"{reason}; the optimum is {found}")


def prove_for_integers(
    family: Family, parameter: Parameter | None, fixed: Mapping[str, Number], wanted: Expr | None,
    primal: Mapping[str, Any], dual: Mapping[str, Any], say: Progress,
) -> Proof:  # fmt: skip
    try:
        return _prove(_Attempt(family, parameter, fixed, say), wanted, primal, dual)
    except Split:
        raise NotProved("a condition changes at too large an index") from None


def _prove(
    attempt: _Attempt, wanted: Expr | None, primal: Mapping[str, Any], dual: Mapping[str, Any]
) -> Proof:
    family, domain, verifier = attempt.family, attempt.domain, attempt.verifier
    points = attempt.points(primal, dual)
    value = found = attempt.objective(points[0])
    for side, own, point in (("primal", family, points[0]), ("dual", attempt.dual, points[1])):

        def gap(case: Case, own: Family = own, point: Point = point) -> Any:
            return evaluate(own.objective, own, point, case) - case.value(found)

        verifier.show(f"{side} objective", (), gap, zero=True)
    optima = attempt.small_optima()
    if wanted is not None:
        try:
            verifier.show(
                "the given value", (), lambda case: case.value(wanted) - case.value(found), zero=True
            )
            if any(attempt.differs(wanted, t, optimum) for t, optimum in optima.items()):
                raise NotProved("the given value is wrong or undefined at a small parameter")
        except NotProved as reason:
            raise attempt.refusal(wanted, found, optima, reason) from None
        value = wanted
    elif odd := [t for t, optimum in optima.items() if attempt.differs(found, t, optimum)]:
        pieces = [(symbolic(optima[t]), sympy.Eq(domain.parameter, t * domain.step)) for t in odd]
        value = sympy.Piecewise(*pieces, (found, True))

    attempt.say("passing instances through the checker")
    sizes, limit = [domain.least, domain.least + 1, domain.least + 45] if domain.parameter else [0], None
    if attempt.infinite:
        why = require_weak_duality(family, attempt.dual, points[1], domain.base)
        rows, sizes = check_first_rows(family, points[0], domain), []
        remarks = [f"Weak duality holds because its double sum converges absolutely: {why}."]
        remarks.append(f"The certificate checker confirmed the primal solution on its first {rows} rows.")
    else:
        for t in sizes:
            check_instance(family, attempt.dual, points, found, domain, t)
        remarks = ["The certificate checker confirmed both solutions."]
    if domain.parameter:
        name, step = domain.parameter, domain.step
        remarks = [
            f"The argument above covers at least {name} >= {domain.least * step}. Each smaller {name} was "
            "solved exactly, and its certificate passed the checker. The checker also confirmed the two "
            f"closed forms at {name} = {', '.join(str(t * step) for t in sizes)}."
        ]
        tends_to = domain.at(Form.basic("t")).value(found).limit()
        limit = None if tends_to is None else real_expression(tends_to)
    statement = f"{attempt.claim[0].lower()}{attempt.claim[1:]}, the optimum of {family.name} is {value}"
    body = proof_body(family, attempt.dual, points, verifier, attempt.claim, value, remarks)
    return Proof(
        family, True, statement, value, limit, [settings_at(domain, t) for t in (*optima, *sizes)], body
    )
