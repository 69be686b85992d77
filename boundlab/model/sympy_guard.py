"""Keep SymPy from changing what an expression means while the user builds it, before boundlab can read it.

Importing this file changes SymPy in two ways, and in neither does SymPy lose a result that was right.
It withdraws a few rules that are false, which leaves those expressions as they were written. And it notes
what SymPy simplifies around a symbol with a declared sign or parity, since that declaration may be false.
"""

from __future__ import annotations

import inspect
import traceback
from collections.abc import Callable
from typing import Any, NamedTuple

import sympy
from sympy import Dummy, Symbol
from sympy.concrete import expr_with_limits
from sympy.core.cache import clear_cache
from sympy.functions.elementary import piecewise

from .functions import FUNCTIONS

_FOLDS = sympy.Sum, sympy.Product


class Simplification(NamedTuple):
    """SymPy was asked for `function(*arguments)`, and gave `result`."""

    function: type
    arguments: tuple[Any, ...]
    result: Any

    def fails_at(self, symbol: Symbol, value: Any) -> bool:
        try:
            written = self.function(
                *(sympy.sympify(x, strict=True).subs(symbol, value) for x in self.arguments)
            )
            return written is not sympy.nan and written != self.result.subs(symbol, value)
        except (ArithmeticError, TypeError, ValueError):
            return False

    def __str__(self) -> str:
        return f"turned {self.function(*self.arguments, evaluate=False)} into {self.result}"


#: For each symbol, the simplifications that no family has asked about yet.
_unclaimed: dict[Symbol, dict[Simplification, None]] = {}


def claim_simplifications(symbol: Symbol) -> list[Simplification]:
    """Those since the last call. They are taken to be part of the caller's family."""
    return list(_unclaimed.pop(symbol, {}))


def _declares_more_than_its_kind(symbol: Symbol) -> bool:
    signs = symbol.is_positive, symbol.is_negative, symbol.is_zero, symbol.is_even
    return not isinstance(symbol, Dummy) and any(fact is not None for fact in signs)


def _is_a_side_question() -> bool:
    """Whether SymPy is only asking itself something, on its way to a result that is noted in any case."""
    callers = [frame.f_code.co_name for frame, _ in traceback.walk_stack(inspect.currentframe())]
    return "_ask" in callers or callers.count("noting") > 1


def _note(change: Simplification) -> None:
    symbols = {x for part in change.arguments if isinstance(part, sympy.Expr) for x in part.atoms(Symbol)}
    declared = list(filter(_declares_more_than_its_kind, symbols))
    if declared and not _is_a_side_question():
        for symbol in declared:
            _unclaimed.setdefault(symbol, {})[change] = None


def _watch(function: Any) -> None:
    construct = function.__new__

    def noting(kind: type, *arguments: Any, **options: Any) -> Any:
        result: Any = construct(kind, *arguments, **options)
        if getattr(result, "func", None) is not kind or result.args != arguments:
            _note(Simplification(kind, arguments, result))
        return result

    function.__new__ = staticmethod(noting)


def _doubt(function: Any, fact: str, is_unfounded: Callable[[Any, bool], bool]) -> None:
    """Where SymPy's answer to `is_<fact>` is unfounded, it becomes "not known"."""
    if (answer_for := function._prop_handler.get(fact)) is None:
        return

    def careful(expression: Any) -> bool | None:
        answer = answer_for(expression)
        return None if answer is None or is_unfounded(expression, answer) else answer

    function._prop_handler[fact] = careful


def _leave_as_written(function: Any, is_misjudged: Callable[..., bool]) -> None:
    simplify = function.eval

    def careful(kind: type, first: Any, second: Any) -> Any:
        return None if is_misjudged(first, second) else simplify(first, second)

    function.eval = classmethod(careful)


def _is_misjudged_remainder(dividend: Any, divisor: Any) -> bool:
    """In Mod(4*Mod(i, 3), 10) the inner remainder is squared, and Mod(-i, 2*i) gets the wrong sign."""
    if dividend.is_Mul and any(isinstance(factor, sympy.Mod) for factor in dividend.args):
        return True
    ratio = dividend / divisor
    return bool(not divisor.is_number and ratio.is_number and not ratio.is_integer)


def _has_cases_in_its_index(fold: Any) -> bool:
    conditions = (when for cases in fold.function.atoms(sympy.Piecewise) for _, when in cases.args)
    return any(not when.free_symbols.isdisjoint(fold.variables) for when in conditions)


def _keep_cases_within_their_sums() -> None:
    """SymPy moves each Piecewise to the top, even out of a sum on whose index its condition depends."""
    move_to_the_top = piecewise.piecewise_fold

    def careful(expression: Any, evaluate: bool | None = True) -> Any:
        folds = expression.atoms(*_FOLDS) if isinstance(expression, sympy.Basic) else ()
        masks = {fold: Dummy() for fold in folds if _has_cases_in_its_index(fold)}
        if not masks:
            return move_to_the_top(expression, evaluate)
        moved = move_to_the_top(expression.xreplace(masks), evaluate)
        return moved.xreplace({mask: fold for fold, mask in masks.items()})

    piecewise.piecewise_fold = expr_with_limits.piecewise_fold = careful


def _install() -> None:
    # binomial(i, 3) is taken for negative.
    _doubt(sympy.binomial, "nonnegative", lambda binomial, answer: not answer)
    # rf(1/2, i) is taken for no integer, but is 1 at i = 0.
    for factorial in (sympy.rf, sympy.ff):
        _doubt(factorial, "integer", lambda factorial, answer: not answer)
    # A product of zeros is taken for 0, but an empty one is 1.
    _doubt(sympy.Product, "zero", lambda product, answer: answer and product.has_empty_sequence is not False)
    # binomial(-2, i) is taken for infinite, unless i is declared an integer.
    _leave_as_written(sympy.binomial, lambda n, k: bool(n.is_negative and k.is_integer is None))
    _leave_as_written(sympy.Mod, _is_misjudged_remainder)
    _keep_cases_within_their_sums()
    deciding = [getattr(sympy, name) for name, own in FUNCTIONS.items() if own.counts != (0,)]
    for function in (*deciding, sympy.Pow, sympy.Eq, sympy.Ne, sympy.Lt, sympy.Le, sympy.Gt, sympy.Ge):
        _watch(function)
    clear_cache()


_install()
