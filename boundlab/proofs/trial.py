"""Compare a claimed value with exact solves, and name the first counterexample."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import product
from typing import Any

from ..check.numbers import brief
from ..errors import InputError, TimeLimit
from ..model.evaluate import Compiler, worked_out
from ..model.expression import Constant, Expression
from ..model.irrational import DIVIDES_BY_ZERO
from ..solvers.control import Control
from .failure import NotProved, Refuted
from .guessing.surds import fraction_of
from .solutions.bench import Bench
from .solutions.choices import Formula, as_words
from .solutions.instances import Point, Region, values_of, words
from .steps.algebra import Ratio
from .steps.signs import constant_sign

_ALLOWED: dict[str, set[int]] = {"==": {0}, "<=": {-1, 0}, ">=": {0, 1}}
_SCANNED, _LARGEST, _SECONDS = 300, 1000, 10


@dataclass
class Trial:
    """A claim on a region, and the points at which it has been compared with an exact solve."""

    region: Region
    relation: str
    claimed: Formula | None
    solved: list[Point] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._bench = Bench(self.region)
        self._term = None if self.claimed is None else self._bench.term(self.claimed)

    def _fault(self, optimum: Fraction, point: Point) -> str | None:
        """The claimed value at this point, if it is wrong."""
        if self._term is None:
            return None
        if isinstance(self.claimed, Expression) and self._divides_by_zero(self.claimed, point):
            return "undefined"
        try:
            value: Ratio = self._bench.exact(self._term, point)
        except NotProved as reason:
            if "divides by zero" not in str(reason):
                raise NotProved(f"the given value cannot be worked out at {words(point)}: {reason}") from None
            return "undefined"
        if constant_sign((-value + optimum).top) in _ALLOWED[self.relation]:
            return None
        number = value.rational()
        return str(self._bench.expression(value)) if number is None else brief(fraction_of(number))

    def _divides_by_zero(self, claimed: Expression, point: Point) -> bool:
        """The search's own arithmetic takes 0/0 for 0."""
        values = self.region.fixed | point
        try:
            Compiler(self.region.family.sequences, values)(claimed)(values)
        except (InputError, ZeroDivisionError) as error:
            return isinstance(error, ZeroDivisionError) or DIVIDES_BY_ZERO in str(error)
        return False

    def with_fixed_values(self) -> Formula | None:
        """The claimed value with numbers for the fixed parameters, once it is known not to be enormous."""
        if not isinstance(self.claimed, Expression) or self.claimed.names.isdisjoint(self.region.fixed):
            return self.claimed
        self._bench.exact(self._term, self.region.small_points()[0])
        return worked_out(
            self.claimed.substituted({name: Constant(x) for name, x in self.region.fixed.items()})
        )

    def at(self, point: Point) -> None:
        optimum = self.region.optimum(point).value or Fraction(0)
        self.solved.append(self.region.fixed | point)
        if claimed := self._fault(optimum, point):
            where = f"at {words(point | self.region.fixed)} " if point or self.region.fixed else ""
            what = "value" if self.relation == "==" else "bound"
            message = f"{where}the optimum is {brief(optimum)}, but the given {what} is {claimed}"
            raise Refuted(message, self.region.fixed | point)

    def against(self, believed: Formula) -> None:
        """For an infinite LP, which has no instance to solve: compare with what the dual solution gives."""
        optimum = self._bench.exact(self._bench.term(believed), {}).rational()
        claimed = optimum is not None and self._fault(fraction_of(optimum), {})
        if claimed:
            found = as_words(believed, self.region.family)
            raise NotProved(f"the dual solution that was tried gives {found}, not {claimed}")

    def near(self, point: Point) -> None:
        """Try a point that the search ran into, unless its LP is large or slow."""
        quick = Control(min(_SECONDS, self.region.control.remaining()))
        try:
            if all(-_LARGEST <= value <= _LARGEST for value in point.values()):
                Trial(replace(self.region, control=quick), self.relation, self.claimed).at(point)
        except (NotProved, TimeLimit) as reason:
            if isinstance(reason, Refuted):
                raise

    def along(self, believed: Formula) -> None:
        """Follow a formula for the optimum to the first point at which the claim differs, and solve there."""
        opened = self.region.open
        if self._term is None or not all(parameter.integer for parameter in opened.values()):
            return
        term, count = self._bench.term(believed), round(_SCANNED ** (1 / max(len(opened), 1)))
        grid: list[Any] = list(product(*(values_of(p, count) for p in opened.values())))
        for values in sorted(grid, key=sum):
            try:
                wrong = self._fault(self._bench.rational(term, point := dict(zip(opened, values))), point)
            except NotProved:
                return
            if wrong:
                self.near(point)
                return
