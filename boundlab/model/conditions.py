"""Conditions on indices, as guards: expressions that are nonnegative just where the condition holds."""

from __future__ import annotations

from collections.abc import Collection

from .expression import ONE, TRUE, ZERO, Call, Cases, Expression, choice, operands
from .polynomial import Polynomial, expanded


def _is_whole(comparison: Call, reals: Collection[str]) -> bool:
    """Whether the difference of its sides is surely an integer, and so has a value at every index."""
    left, right = comparison.arguments
    return Polynomial.of(left - right).is_whole(reals)


def guards_for(condition: Expression, reals: Collection[str]) -> tuple[Expression, ...]:
    """A comparison of integers gives a difference, which the dual can turn into the end of a range."""
    guards: list[Expression] = []
    for part in operands(condition, "and"):
        assert isinstance(part, Call)
        if part.function in (">=", ">", "<=", "<", "==") and _is_whole(part, reals):
            gap = part.arguments[0] - part.arguments[1]
            ways = {">=": [gap], ">": [gap - ONE], "<=": [-gap], "<": [-gap - ONE], "==": [gap, -gap]}
            guards += map(expanded, ways[part.function])
        else:
            guards.append(choice(part, ZERO, -ONE))
    return tuple(guards)


def is_indicator(guard: Expression) -> bool:
    """Whether the guard holds a condition whole. That may have no value where an earlier guard fails."""
    return isinstance(guard, Cases) and guard.pieces[1:] == ((-ONE, TRUE),) and guard.pieces[0][0] == ZERO


def condition_of(guard: Expression) -> Expression:
    return guard.parts[1] if is_indicator(guard) else Call(">=", (guard, ZERO))
