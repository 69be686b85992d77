"""An LP with shared sums as a plain LP, in which each sum is a variable.

An equation ties a sum to its definition. Where the chains of sums are short, a sum that adds one new variable
to an earlier sum takes that variable's place instead, as in a model written by hand. That halves the interior
point method's time, but on a long chain it makes the simplex method's numbers overflow.
The LP's own rows keep their names and their duals.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from ..check.numbers import Number, simplest
from ..model.linear import Constraint
from ..model.lp import LP, fresh_name
from .solution import FloatSolution, Solution

Answer = TypeVar("Answer", Solution, FloatSolution)

_SHORT_CHAIN = 150


def _longest_chain(sums: dict[str, dict[str, Number]]) -> int:
    lengths: dict[str, int] = {}
    for name, terms in sums.items():
        lengths[name] = 1 + max((lengths.get(part, 0) for part in terms), default=0)
    return max(lengths.values())


class Widening:
    def __init__(self, original: LP, keep_variables: bool = False) -> None:
        self.original = self.lp = original
        #: Each replaced variable, as a combination of sums.
        self.replaced: dict[str, dict[str, Number]] = {}
        if not original.sums:
            return
        keep_variables = keep_variables or _longest_chain(original.sums) > _SHORT_CHAIN
        tied, uses = {}, Counter(part for terms in original.sums.values() for part in terms)
        for name, terms in original.sums.items():
            own = [part for part in terms if part in original.bounds]
            simple = own and len(terms) == 2 and all(uses[part] == 1 for part in own)
            if simple and not keep_variables and (sign := terms[own[0]]) in (1, -1):
                others = {part: -sign * a for part, a in terms.items() if part != own[0]}
                self.replaced[own[0]] = {name: sign} | others
            else:
                tied[name] = terms | {name: -1}
        self.lp = lp = LP(original.name)
        lp.sense, lp.constant = original.sense, original.constant
        lp.objective = self._substituted(original.objective)
        lp.bounds = {x: pair for x, pair in original.bounds.items() if x not in self.replaced}
        lp.bounds |= dict.fromkeys(original.sums, (None, None))
        lp.rows = rows = dict(original.compact_rows)
        for name, row in rows.items() if self.replaced else ():
            if (terms := self._substituted(row.terms)) is not row.terms:
                rows[name] = Constraint(terms, row.lower, row.upper)
        for name, terms in tied.items():
            rows[fresh_name(name, rows)] = Constraint(self._substituted(terms), 0, 0)
        for name, terms in self.replaced.items():
            if original.bounds[name] != (None, None):
                rows[fresh_name(name, rows)] = Constraint(terms, *original.bounds[name])

    def _substituted(self, terms: dict[str, Number]) -> dict[str, Number]:
        if self.replaced.keys().isdisjoint(terms):
            return terms
        result: dict[str, Number] = {}
        for name, factor in terms.items():
            for part, a in self.replaced.get(name, {name: 1}).items():
                step = factor if a == 1 else factor * a
                result[part] = simplest(result[part] + step) if part in result else step
        return {name: a for name, a in result.items() if a}

    def narrowed(self, answer: Answer) -> Answer:
        """The answer for the original LP, from that for the plain one."""
        if self.lp is self.original:
            return answer
        parts: dict[str, Any] = {"lp": self.original, "solved_with_sums": True} if answer.exact else {}
        for part in ("primal", "ray"):
            if values := getattr(answer, part, None):
                parts[part] = {x: self._value(x, values) for x in self.original.bounds}
        if answer.dual:
            parts["dual"] = {name: answer.dual[name] for name in self.original.compact_rows}
        return replace(answer, **parts)

    def _value(self, name: str, values: Mapping[str, Any]) -> Any:
        if name not in self.replaced:
            return values[name]
        (first, a), (second, b) = self.replaced[name].items()
        if a == -b and values[first] == values[second]:
            return 0 * values[first]  # most do not move, and a subtraction of long fractions is slow
        return a * values[first] + b * values[second]
