"""Split expressions into linear terms. A convex Max, Min or Abs of variables becomes a variable and rows."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count

from ..errors import InputError
from .conditions import guards_for
from .expression import (
    ONE,
    TRUE,
    UNDEFINED,
    ZERO,
    Call,
    Cases,
    Constant,
    Expression,
    Fold,
    Loop,
    Variable,
    has_variable,
    multiply,
    negated,
    operands,
)
from .program import Program
from .signs import Signs
from .terms import Row, Term, Variables, indices_of
from .text import expression_text

#: The shape that an expression needs: convex if it is kept small, concave if it is kept large.
CONVEX, CONCAVE, LINEAR = 1, -1, 0
SHAPE_OF_LEFT = {"<=": CONVEX, ">=": CONCAVE, "==": LINEAR}


@dataclass(frozen=True)
class Place:
    """Where a part stands: in the ranges of a row and of sums, under guards, and times a factor."""

    shape: int
    outer: tuple[Loop, ...] = ()
    guards: tuple[Expression, ...] = ()
    loops: tuple[Loop, ...] = ()
    factor: Expression = ONE


def _has_sum(part: Expression) -> bool:
    return any(isinstance(inner, Fold) and inner.kind == "Sum" for inner in part.walk())


class Splitter:
    """Splits the sides of one row, or the objective, and collects the variables and rows that they need."""

    def __init__(self, program: Program, owner: str) -> None:
        self.program, self.owner = program, owner
        self.unknowns: dict[str, Variables] = {}
        self.rows: dict[str, Row] = {}

    def __call__(self, part: Expression, place: Place) -> tuple[Term, ...]:
        return tuple(self._split(part, place))

    def _split(self, part: Expression, place: Place) -> Iterator[Term]:
        varies = has_variable(part)
        match part:
            case Constant(0):
                return
            case _ if not varies and not _has_sum(part):
                yield from self._term(replace(place, factor=place.factor * part))
            case Variable(name, indices) if not any(map(has_variable, indices)):
                yield from self._variable(name, indices, place)
            case Call("+", summands):
                for summand in summands:
                    yield from self._split(summand, place)
            case Fold("Sum", loop, body) if not has_variable(loop.first) and not has_variable(loop.last):
                # The reader gave the index a name that nothing around it has, so it captures nothing.
                yield from self._split(body, replace(place, loops=(*place.loops, loop)))
            case Call("*", factors) if sum(map(has_variable, factors)) < 2:
                carrier = list(map(has_variable if varies else _has_sum, factors)).index(True)
                rest = multiply(place.factor, *factors[:carrier], *factors[carrier + 1 :])
                yield from self._split(factors[carrier], replace(place, factor=rest))
            case _ if not varies:
                yield from self._term(replace(place, factor=place.factor * part))
            case Cases():
                yield from self._cases(part, place)
            case Call("Max" | "Min" | "Abs"):
                yield from self._extremum(part, place)
            case _:
                raise _not_linear(part)

    def _term(
        self, place: Place, name: str | None = None, indices: tuple[Expression, ...] = ()
    ) -> Iterator[Term]:
        fixed = [guard.value for guard in place.guards if isinstance(guard, Constant)]
        guards = tuple(guard for guard in dict.fromkeys(place.guards) if not isinstance(guard, Constant))
        if (name or place.factor != ZERO) and all(value >= 0 for value in fixed):
            yield Term(place.factor, name, indices, place.loops, guards)

    def _variable(self, name: str, indices: tuple[Expression, ...], place: Place) -> Iterator[Term]:
        block = self.program.unknowns[name]
        if len(indices) != len(block.loops):
            raise InputError(f"{name} takes {len(block.loops)} indices, not {len(indices)}")
        at = {loop.name: index for loop, index in zip(block.loops, indices)}
        exists = tuple(guard.substituted(at) for guard in block.guards)
        yield from self._term(replace(place, guards=place.guards + exists), name, indices)

    def _cases(self, part: Cases, place: Place) -> Iterator[Term]:
        guards, reals = place.guards, self.program.reals
        for value, when in part.pieces:
            if has_variable(when):
                raise InputError(
                    f"the condition {expression_text(when)} depends on a variable, which is not linear; "
                    "use Max, Min or Abs"
                )
            if value != UNDEFINED:
                yield from self._split(value, replace(place, guards=guards + guards_for(when, reals)))
            guards += guards_for(negated(when), reals)
        # Where no piece applies, this constant has no value, so the family is refused there.
        defined = tuple((value if value == UNDEFINED else ZERO, when) for value, when in part.pieces)
        if defined[-1] != (ZERO, TRUE) or any(value == UNDEFINED for value, _ in defined):
            yield from self._term(replace(place, factor=Cases(defined)))

    def _extremum(self, part: Call, place: Place) -> Iterator[Term]:
        """A variable on the safe side of each argument. Nothing is gained by moving it further away."""
        kind, loops = part.function.lower(), place.outer + place.loops
        shape = CONCAVE if kind == "min" else CONVEX
        self._require_shape(part, shape, place)
        arguments = (part.arguments[0], -part.arguments[0]) if kind == "abs" else part.arguments
        sign = ZERO if kind == "abs" or ZERO in arguments else None
        lower, upper, relation = (sign, None, ">=") if shape == CONVEX else (None, sign, "<=")
        name, indices = self._fresh(f"{self.owner}_{kind}"), indices_of(loops)
        self.unknowns[name] = Variables(name, loops, lower, upper, place.guards, stands_for=kind)
        inside = Place(shape, loops, place.guards)
        for number, argument in enumerate(argument for argument in arguments if argument != ZERO):
            left, right = tuple(self._term(inside, name, indices)), self(argument, inside)
            title = self._fresh(f"{name}_{chr(ord('a') + number % 26)}")
            self.rows[title] = Row(title, left, relation, right, loops, place.guards, defines=name)
        yield from self._term(place, name, indices)

    def _require_shape(self, part: Expression, shape: int, place: Place) -> None:
        written = expression_text(part)
        if place.shape == LINEAR:
            raise InputError(
                f"{written} is not linear, and an equation with it is not convex. If one direction of the "
                "equation is enough, write that with <= or >="
            )
        signs = Signs.of(self.program.parameters.values()).within(place.outer + place.loops, place.guards)
        if signs.nonnegative(needed := place.factor * Constant(shape * place.shape)):
            return
        if signs.nonnegative(-needed):
            side = (
                "smaller side of a row, or be minimized"
                if shape == CONVEX
                else "larger side of a row, or be maximized"
            )
            raise InputError(
                f"{written} is not linear, and here it does not give a convex problem. With a positive "
                f"coefficient it may only stand on the {side}. Solve one LP for each case that it can take"
            )
        raise InputError(
            f"{written} gives a convex problem only if its coefficient {expression_text(place.factor)} is "
            f"never {'negative' if shape == place.shape else 'positive'}, and boundlab cannot show that. "
            "Give the parameters at_least or at_most, narrow the range, or write the coefficient with Abs"
        )

    def _fresh(self, name: str) -> str:
        """A number is added without an underscore, since x_2 is the name of x[2]."""
        taken = {*self.program.names(), *self.unknowns, *self.rows}
        return next(new for k in count(1) if (new := name + str(k) * (k > 1)) not in taken)


def _not_linear(part: Expression) -> InputError:
    message = f"{expression_text(part)} is not linear in the variables"
    for factor in operands(part, "*"):
        match factor:
            case Call("^", (base, Constant(exponent))) if exponent < 0 and has_variable(base):
                return InputError(
                    f"{message}. Only a whole objective may be a ratio, of two linear expressions; in a "
                    "row, multiply both sides by the denominator"
                )
    return InputError(message)
