"""Work out a family's rows and formulas, at numbers or for all large parameters, without proving anything."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, TypeVar

from gmpy2 import mpq
from sympy import Expr, Symbol

from ...check.proof.duality import read_theorem
from ...check.proof.terms import parse
from ...errors import InputError
from ...model.expression import Loop
from ...model.text import Names, names_of, with_index
from ..display import expression
from ..failure import NotProved
from ..guessing.surds import fraction_of
from ..limits import eventual_sign
from ..statement import family_statement, fixing
from ..steps.algebra import Ratio
from ..steps.linear import Absurd
from ..steps.probes import sign_at
from ..steps.scope import Residue, Scope, Split
from ..steps.search import Search
from ..steps.text import OPPOSITE, Term, numeral, replaced
from .choices import Formula, Solution, as_text
from .instances import Point, Region

Result = TypeVar("Result")


def conditions_of(region: Region) -> list[str]:
    names = names_of(region.family)
    fixed = [fixing(region.family, name, value) for name, value in region.fixed.items()]
    return fixed + [f"Mod({names[name]}, {d}) == {r}" for name, (d, r) in region.residues.items()]


def names_within(names: Names, loops: tuple[Loop, ...]) -> Names:
    for index, _, _ in loops:
        names = with_index(names, index)
    return names


class Bench:
    """A region's family in the checker's terms, with a search scope in which to work them out."""

    def __init__(self, region: Region) -> None:
        family, self.region = region.family, region
        statement, self.names = family_statement(family), names_of(family)
        claim = {
            "conditions": conditions_of(region),
            "relation": ">=" if family.sense == "max" else "<=",
            "value": "0",
        }
        try:
            self.theorem = read_theorem(
                {"family": statement, "claim": claim, "primal": dict.fromkeys(statement["variables"], "0")}
            )
        except InputError as error:
            raise NotProved(f"a proof cannot state this LP: {error}") from None
        self.functions = self.theorem.language.functions
        self.search = Search(self.functions, self.theorem.kinds, self.theorem.given, region.control.remaining)
        self.goals = {goal.title: goal for goal in self.theorem.goals}
        self._numbers: dict[Any, Scope] = {}

    def indices(self, loops: tuple[Loop, ...]) -> list[str]:
        names = names_within(self.names, loops)
        return [names[loop.name] for loop in loops]

    def term(self, formula: Formula, loops: tuple[Loop, ...] = ()) -> Term:
        written = as_text(formula, names_within(self.names, loops))
        try:
            return self.theorem.language.lift(parse(written), self.indices(loops))
        except InputError as error:
            raise NotProved(f"a proof cannot state a formula: {error}") from None

    def define(self, block: str, body: Term) -> None:
        """Make this the variable's value in every row."""
        name = f"_primal_{self.names[block, 'variable']}"
        self.functions[name] = self.functions[name]._replace(body=body)

    def named(self, point: Point) -> dict[str, Any]:
        return {self.names[name]: value for name, value in point.items()}

    def exact(self, term: Term, point: Point, indices: Mapping[str, int] | None = None) -> Ratio:
        """The constant that a term is at a point."""
        if (key := tuple(point.items())) not in self._numbers:
            self._numbers[key] = scope = Scope(self.search, (), ())
            scope.recording = False
            scope.aliases = {
                name: numeral(value) for name, value in self.named(self.region.fixed | point).items()
            }
        return self._numbers[key].at(term, indices or {})

    def rational(self, term: Term, point: Point, indices: Mapping[str, int] | None = None) -> Fraction:
        if (value := self.exact(term, point, indices).rational()) is None:
            raise NotProved("a formula has an irrational value")
        return fraction_of(value)

    def gap_constant(self, first: Formula, second: Formula, name: str, points: list[Point]) -> int:
        """A generous C such that the formulas differ by at most C/name at these points."""
        gap = "+", self.term(first), ("*", -1, self.term(second))
        return math.ceil(4 * max(abs(self.expression(self.exact(gap, at))) * at[name] for at in points))

    def far(
        self,
        work: Callable[[Scope], Result],
        point: Point,
        indices: Mapping[str, int] | None = None,
        eventually: bool = False,
    ) -> Result:
        """Do the work in the case of this point or, with `eventually`, in the case that holds in the end.

        Raises Residue if a parameter's residue matters.
        """
        scope = self.search.root.child(*(indices or ()), recording=False, careful=False)
        at = {name: mpq(value) for name, value in (self.named(point) | dict(indices or {})).items()}
        at |= {
            quotient: at[name] // modulus
            for (name, modulus), quotient in scope.quotients.items()
            if name in at
        }
        for _ in range(200):
            try:
                return work(scope.settle(substitute=False))
            except Split as split:
                if not split.value.names <= at.keys():
                    break
                relation, left, right = split.fact
                if (sign := eventual_sign(split.value) if eventually else sign_at(split.value, at)) is None:
                    break
                holds = sign >= (relation == ">")
                scope.assume("", (relation if holds else OPPOSITE[relation], left, right))
            except Residue as need:
                if need.name in (indices or ()):
                    raise NotProved("a row depends on a residue of its index") from None
                raise
            except Absurd:
                break
        raise NotProved("a formula has too many cases")

    def expression(self, value: Ratio, loops: tuple[Loop, ...] = ()) -> Expr:
        parameters = self.region.family.parameters
        symbols: dict[str, Expr] = {
            self.names[name]: parameter.symbol for name, parameter in parameters.items()
        }
        for (name, modulus), quotient in self.search.root.quotients.items():
            rest = self.search.root.value(name) - self.search.root.value(quotient) * modulus
            if (residue := rest.rational()) is not None:
                symbols[quotient] = (symbols[name] - int(residue)) / modulus
        return expression(
            value, symbols | dict(zip(self.indices(loops), (Symbol(loop.name) for loop in loops)))
        )

    def objective(self, solution: Solution) -> Expr:
        """The solution's objective for large parameters."""
        for name, block in self.region.family.unknowns.items():
            self.define(name, self.term(solution[name], block.loops))
        term = self.goals["primal objective"].claim[1]
        return self.expression(self.far(lambda scope: scope.value(term), self.region.far_point(0, 1000)))

    def slack(self, title: str, positions: list[Term]) -> Term:
        """A row's left side minus its right, at these indices."""
        goal = self.goals[f"primal {title}"]
        return replaced(("+", goal.claim[1], ("*", -1, goal.claim[2])), dict(zip(goal.integers, positions)))
