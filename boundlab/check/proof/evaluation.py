"""Work out a term's value from what a proof has established so far. Nothing is searched for."""

import math
from collections.abc import Mapping
from functools import partial, reduce
from typing import Any

from ..errors import InputError, Rejected
from .terms import SIGNS, Fact, Language, Term
from .values import Value, size

MAX_WORK, MAX_LENGTH = 30_000_000, 20_000
Bindings = Mapping[str, Value]


class Evaluator:
    """The values of terms, under the rewrites and signs that have been shown."""

    def __init__(self, language: Language) -> None:
        self.language = language
        #: Shared by all branches of a proof: each atom's number, and the work done so far.
        self.atoms: dict[Any, int] = {}
        self.work = [0]
        #: The variables, and the atoms of those that are integers.
        self.variables: set[str] = set()
        self.integers: set[int] = set()
        #: What was shown of a variable, of a call, and of a value's sign.
        self.aliases: dict[str, Term] = {}
        self.calls: dict[Any, Value] = {}
        self.signs: dict[Any, set[int]] = {}

    def atom_number(self, key: Any) -> int:
        return self.atoms.setdefault(key, len(self.atoms))

    def holds(self, fact: Fact, bound: Bindings) -> bool:
        signs = self.signs_of(self.value(fact[1], bound) - self.value(fact[2], bound))
        if not signs <= SIGNS[fact[0]] and signs & SIGNS[fact[0]]:
            raise Rejected("a condition is used before it is settled")
        return signs <= SIGNS[fact[0]]

    def signs_of(self, value: Value) -> set[int]:
        if (number := value.number()) is not None:
            return {(number > 0) - (number < 0)}
        return self.signs.get(value.key(), {-1, 0, 1})

    def whole(self, value: Value) -> int | None:
        """The value must be an integer. If it is a fixed one, this is it."""
        if not value.is_integer(self.integers):
            raise Rejected("an index, a limit or an exponent is not shown to be an integer")
        return None if (number := value.number()) is None else int(number)

    def _combined(self, operator: str, left: Value, right: Value) -> Value:
        self.work[0] += 10 + size(left.top) + size(right.top)
        if self.work[0] > MAX_WORK:
            raise InputError(f"the proof takes more than {MAX_WORK:,} operations")
        return left + right if operator in ("+", "Sum") else left * right

    def value(self, term: Term, bound: Bindings) -> Value:
        match term:
            case int():
                return Value.of(term)
            case str() if term in bound:
                return bound[term]
            case str() if term in self.aliases:
                return self.value(self.aliases[term], {})
            case str():
                return Value.atom(self.atom_number(term))
            case "+", left, right:
                return self._combined("+", self.value(left, bound), self.value(right, bound))
            case "*", left, right:
                factor = self.value(left, bound)
                return self._combined("*", factor, self.value(right, bound)) if factor.top else factor
            case "if", condition, then, otherwise:
                return self.value(then if self.holds(condition, bound) else otherwise, bound)
        return self.call(term[0], [self.value(part, bound) for part in term[1:]])

    def call(self, name: str, arguments: list[Value]) -> Value:
        key = name, *(argument.key() for argument in arguments)
        if key not in self.calls:
            self.calls[key] = self._work_out(name, arguments, key)
        return self.calls[key]

    def _work_out(self, name: str, arguments: list[Value], key: Any) -> Value:
        first = arguments[0].number() if arguments else None
        if name == "^":
            if (exponent := self.whole(arguments[1])) is None:
                return Value.atom(self.atom_number(key), 1 if first == -1 else None)
            if exponent < 0 and 0 in self.signs_of(arguments[0]):
                raise Rejected("it divides by a term that is not shown to differ from 0")
            return arguments[0] ** exponent
        if name == "sqrt":
            if first is None or first < 0 or first.denominator != 1:
                raise Rejected("only a whole number has a square root here")
            return Value.atom(self.atom_number(key), int(first))
        if name == "floor":
            own = arguments[0] if first is None else Value.of(math.floor(first))
            return own if own.is_integer(self.integers) else Value.atom(self.atom_number(key))
        kind, names, body, initial = self.language.functions[name]
        bound = dict(zip(names, arguments))
        if kind == "formula":
            return self.value(body, bound)
        start = self.whole(arguments[0])
        if (last := start if kind == "sequence" else self.whole(arguments[1] - arguments[0])) is None:
            return Value.atom(self.atom_number(key))
        if last > MAX_LENGTH:
            raise InputError(f"the proof works out more than {MAX_LENGTH:,} terms of a sum or a sequence")
        if kind != "sequence":
            at = (arguments[0] + Value.of(k) for k in range(last + 1))
            parts = (self.value(body, bound | {names[1]: position}) for position in at)
            return reduce(partial(self._combined, kind), parts, Value.of(0 if kind == "Sum" else 1))
        # Filling in the earlier values from the bottom keeps the recursion shallow.
        if (name, Value.of(last - 1).key()) not in self.calls:
            for position in range(last):
                self.call(name, [Value.of(position)])
        return self.value(0 if last < 0 else initial[last] if last < len(initial) else body, bound)
