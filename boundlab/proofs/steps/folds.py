"""Work out a sum or a product, from its last stretch of like terms back to its first."""

import math
from dataclasses import dataclass
from functools import reduce
from operator import add, mul

from ..failure import NotProved
from .algebra import Ratio
from .linear import Absurd
from .scope import Residue, Scope, Split
from .telescoping import antidifference, antiquotient, rising_start, shifted, standard_fold
from .text import Term, multiply, replaced, subtract

_MAX_LENGTH, _SHORT = 20_000, 3


@dataclass
class _Fold:
    scope: Scope
    name: str
    first: Ratio
    last: Ratio
    rest: tuple[Term, ...]

    def __post_init__(self) -> None:
        kind, (_, self.index, *free), self.body, _ = self.scope.tactics.functions[self.name]
        self.operator, self.unit = ("+", 0) if kind == "Sum" else ("*", 1)
        self.bound, self.m = dict(zip(free, self.rest)), self.scope.fresh("m")

    def up_to(self, last: Term) -> Term:
        return self.name, self.first.term, last, *self.rest

    def summand(self, position: Term) -> Term:
        return replaced(self.body, self.bound | {self.index: position})

    def step(self, scope: Scope, position: Ratio) -> Term:
        begun = "*", -1, scope.require(position - self.first)
        return f"{self.name}_step", self.first.term, position.term, *self.rest, begun

    def unrolled(self, length: int) -> Ratio:
        if length > _MAX_LENGTH:
            raise NotProved(f"a sum has more than {_MAX_LENGTH:,} terms")
        parts = (self.scope.value(self.summand((self.first + k).term)) for k in range(length))
        return reduce(add if self.operator == "+" else mul, parts, self.scope.number(self.unit))

    def empty(self) -> Ratio:
        before = self.scope.require(self.first - self.last, True)
        witness = f"{self.name}_empty", self.first.term, self.last.term, *self.rest, before
        return self.scope.rewrite(self.up_to(self.last.term), self.unit, witness)

    def without_last(self) -> Ratio:
        if self.scope.at_least(self.last - self.first) is None:
            return self.empty()
        new = self.operator, self.up_to((self.last - 1).term), self.summand(self.last.term)
        return self.scope.rewrite(self.up_to(self.last.term), new, self.step(self.scope, self.last))

    def from_next(self) -> Ratio:
        """Through the fold that has one more term."""
        longer, summand = self.up_to((self.last + 1).term), self.summand((self.last + 1).term)
        if self.scope.at_least(self.last + 1 - self.first) is None:
            return self.empty()
        step = "*", -1, self.step(self.scope, self.last + 1)
        if self.operator == "+":
            return self.scope.rewrite(self.up_to(self.last.term), subtract(longer, summand), step)
        inverse = "^", summand, -1
        return self.scope.rewrite(
            self.up_to(self.last.term), ("*", longer, inverse), ("*", step, ("any", inverse))
        )

    def within(self, start: Ratio, label: str, recording: bool) -> Scope:
        inner = self.scope.child(self.m, recording=recording)
        inner.assume(f"{label}_first", ("<", (start - 1).term, self.m))
        return inner.assume(f"{label}_last", ("<=", self.m, self.last.term)).settle(substitute=False)

    def opaque(self) -> Ratio:
        """Folds with no closed form whose ends differ by a number are written through the first one met."""
        scope, key = self.scope, ("fold", self.up_to(0))
        # n! reads better than (n + 1)!, so the end without its constant is met first wherever it can be.
        plain = self.last - (constant := self.last.top.terms.get(0, 0))
        slopes = (plain - self.first + 1).affine()
        is_new = all((self.last - known).names for known in scope.memo.get(key, ()))
        if is_new and 0 < constant < 10 and slopes and scope.system.witness(slopes, False) is not None:
            scope.value(self.up_to(plain.term))
        for known in scope.memo.get(key, ()):
            if (distance := (self.last - known).rational()) and abs(distance) < 100:
                return self.without_last() if distance > 0 else self.from_next()
        if scope.at_least(self.last - self.first + 1) is None:
            return self.empty()
        inner = scope.child(" index", recording=False, careful=False)
        inner.assume("", ("<=", self.first.term, " index")).settle(substitute=False)
        try:
            summand = inner.value(self.summand(" index"))
        except (Split, Residue):
            raise NotProved("a sum with no closed form has terms of several kinds") from None
        scope.memo[key] = [*scope.memo.get(key, ()), self.last]
        scope.memo["open folds"] = [*scope.memo.get("open folds", ()), (self.operator, key[1], summand)]
        detail = sum if self.operator == "+" else math.prod, summand, " index", self.first, self.last
        return Ratio(scope.ring.atom("call", self.up_to(self.last.term), detail))

    def is_standard(self) -> bool:
        if self.name == standard_fold(self.scope, "rf"):
            start = self.scope.value(self.rest[0])
            return not self.scope.is_integer(start * 2) and not rising_start(self.scope, start)[1]
        return self.name in (standard_fold(self.scope, "harmonic"), standard_fold(self.scope, "factorial"))

    def _breakpoint(self, split: Split) -> Ratio:
        """The first index of the upper one of the two cases."""
        slopes = split.value.affine()
        if slopes is None or slopes.keys() & self.scope.system.reals:
            raise NotProved("a condition that is not affine in the integers changes within a sum")
        fact = self.scope.system.tightened(slopes, split.fact[0] == ">", 0)
        slope = fact.slopes()[self.m]
        root = self.scope.value(self.m) - self.scope.value(fact.term()) / slope
        return (
            -self.scope.value(("floor", (-root).term))
            if slope > 0
            else self.scope.value(("floor", root.term)) + 1
        )

    def _is_short(self, start: Ratio) -> bool:
        spare = (start - self.last + _SHORT - 1).affine()
        return spare is not None and self.scope.system.witness(spare, False) is not None

    def _through_another(self, inner: Scope, summand: Ratio) -> Term | None:
        """A multiple of an earlier fold with no closed form, if that has the same terms."""
        for operator, (name, first, _, *rest), theirs in self.scope.memo.get("open folds", ()):
            if operator == self.operator and (name, first, 0, *rest) != self.up_to(0):
                # The index may also stand within a power or a call, so the term is worked out afresh.
                share = summand / inner.child(careful=False).at(theirs.term, {" index": self.m})
                if share == 1 or (operator == "+" and self.m not in share.names):
                    return multiply([share.term, (name, first, subtract(self.m, 1), *rest)])
        return None

    def _last_stretch(self) -> tuple[Ratio, Term | None]:
        """Where the last stretch starts, and a closed form that telescopes on it, if there is one."""
        scope, start = self.scope, self.first
        while not self._is_short(start):
            try:
                inner = self.within(start, "", False)
                summand = inner.value(self.summand(self.m))
                if self.operator == "*" and not summand:
                    break
                primitive = (antidifference if self.operator == "+" else antiquotient)(inner, summand, self.m)
                primitive = self._through_another(inner, summand) if primitive is None else primitive
                if primitive is not None:
                    inner.value(primitive), inner.at(primitive, {self.m: ("+", self.m, 1)})
                elif start != self.first:
                    raise NotProved("a part of a sum has no closed form")
                return start, () if primitive is None else primitive
            except Absurd:
                break
            except Residue as need:
                if need.name == self.m:
                    raise NotProved("a summand depends on a residue of its index") from None
                raise
            except Split as split:
                if self.m not in split.value.names:
                    raise
                point = self._breakpoint(split)
                if point == start or None in (
                    scope.at_least(point - start),
                    scope.at_least(self.last + 1 - point),
                ):
                    raise NotProved("a condition within a sum cannot be placed") from None
                start = point
        return start, None

    def _telescoped(self, start: Ratio, primitive: Term) -> Ratio:
        scope, m, label = self.scope, self.m, self.scope.tactics.label()
        earlier, low = self.up_to((start - 1).term), shifted(primitive, m, start)

        def closed(position: Ratio) -> Term:
            high = shifted(primitive, m, position + 1)
            return (
                self.operator,
                earlier,
                subtract(high, low) if self.operator == "+" else ("*", high, ("^", low, -1)),
            )

        scope.value(closed(start - 1)), scope.value(closed(self.last))
        if scope.recording:
            inner = self.within(start, label, True)
            position = inner.value(m)
            for term in (self.summand(m), closed(position), closed(position - 1)):
                inner.value(term)
            before: Term = label, subtract(m, 1), ("*", -1, inner.require(position - start)), -1
            before = before if self.operator == "+" else ("*", before, ("any", self.summand(m)))
            later = "by", ("+", self.step(inner, position), before)
            claim = "==", self.up_to(m), closed(position)
            scope.emit(
                "induct",
                label,
                m,
                (start - 1).term,
                self.last.term,
                claim,
                [("by", 0)],
                [*inner.steps, later],
            )
        reached = "*", -1, scope.require(self.last + 1 - start)
        return scope.rewrite(
            self.up_to(self.last.term), closed(self.last), (label, self.last.term, reached, 0)
        )

    def value(self) -> Ratio:
        scope, length = self.scope, self.last - self.first + 1
        if (count := length.rational()) is not None:
            return self.unrolled(int(count))
        if self.is_standard():
            return self.opaque()
        slopes = (-length).affine()
        if (slopes and scope.system.witness(slopes, False) is not None) or scope.at_least(length) is None:
            return self.empty()
        start, primitive = self._last_stretch()
        if primitive is None:
            return self.without_last()
        return self.opaque() if primitive == () else self._telescoped(start, primitive)


def fold(scope: Scope, term: Term) -> Ratio:
    first, last = scope.value(term[1]), scope.value(term[2])
    if not (scope.is_integer(first) and scope.is_integer(last)):
        raise NotProved("a limit of a sum is not plainly an integer")
    return _Fold(scope, term[0], first, last, term[3:]).value()
