"""Keep SymPy from changing what an expression means while the user builds it, before boundlab can read it.

Importing this file withdraws a few of SymPy's rules that are false, for the whole process. The expressions
to which they would apply stay as they were written. The tests against plain twins are what finds such rules.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import sympy
from sympy import Dummy, Symbol
from sympy.concrete import expr_with_limits
from sympy.core.cache import clear_cache
from sympy.functions.elementary import piecewise

from .simplifications import watch_simplifications
from .symbols import is_same_parameter

_FOLDS = sympy.Sum, sympy.Product
_EXTREMES = sympy.Max, sympy.Min


def _doubt(function: Any, fact: str, is_unfounded: Callable[[Any, bool], bool]) -> None:
    """Where SymPy's answer to `is_<fact>` is unfounded, it becomes "not known"."""
    if (answer_for := function._prop_handler.get(fact)) is None:
        return

    def careful(expression: Any) -> bool | None:
        answer = answer_for(expression)
        return None if answer is None or is_unfounded(expression, answer) else answer

    function._prop_handler[fact] = careful


def _leave_as_written(function: Any, is_misjudged: Callable[[Any, Any], bool]) -> None:
    simplify = function.eval

    def careful(kind: type, first: Any, second: Any) -> Any:
        return None if is_misjudged(first, second) else simplify(first, second)

    function.eval = classmethod(careful)


def _is_misjudged_remainder(dividend: Any, divisor: Any) -> bool:
    """In Mod(4*Mod(i, 3), 10) the inner remainder is squared, and Mod(-i, 2*i) gets the wrong sign."""
    if divisor.is_zero:
        return False
    ratio, has_a_sign = dividend / divisor, divisor.is_positive or divisor.is_negative
    # SymPy rounds the ratio in floating point, which fails for a sum that is whole, and for a large number.
    if ratio.is_number and not ratio.is_Number and (ratio.has(*_FOLDS) or (abs(ratio) - 10**12).is_positive):
        return True
    if dividend.is_Mul and any(isinstance(factor, sympy.Mod) for factor in dividend.args):
        return True
    return bool(not has_a_sign and ratio.is_number and ratio.is_negative and not ratio.is_integer)


def _keep_deeply_nested_extremes(function: Any) -> None:
    """In Min(4, Max(2, i), Max(n, Min(1, i))), the innermost 1 is taken for a bound on the whole."""
    collapse = function._collapse_arguments

    def careful(kind: type, arguments: Any, **options: Any) -> Any:
        inner = (part for argument in arguments if isinstance(argument, _EXTREMES) for part in argument.args)
        return (
            arguments
            if any(isinstance(part, _EXTREMES) for part in inner)
            else collapse(arguments, **options)
        )

    function._collapse_arguments = classmethod(careful)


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


def _may_count_backwards(fold: Any) -> bool:
    """For a sum or a product of numbers. A range within it is tried at the ends of the outer one."""
    *inner, (index, first, last) = fold.limits
    if (length := last - first + 1).is_extended_positive is not True:
        return length.is_zero is not True
    body = fold.func(fold.function, *inner) if inner else fold.function
    if not body.has(*_FOLDS):
        return False
    for end in (first, last):
        at_the_end = body.subs(index, end if end.is_finite else sympy.sign(end) * 1000)
        if any(_may_count_backwards(own) for own in at_the_end.atoms(*_FOLDS) if not own.free_symbols):
            return True
    return False


def _allow_for_empty_ranges(function: Any, empty_value: Any) -> None:
    """A range that ends before it starts is empty here. SymPy counts it backwards, or forgets that case.

    It takes an empty product for nonpositive, and a product of zeros for 0 even if it is empty.
    """

    def fails_if_empty(fact: str, fold: Any, answer: bool) -> bool:
        return fold.has_reversed_limits is not False and answer != getattr(empty_value, f"is_{fact}")

    def is_number(fold: Any) -> bool:
        """What SymPy takes for a number, it rounds and compares at once."""
        return not fold.free_symbols and not _may_count_backwards(fold)

    for fact in list(function._prop_handler):
        _doubt(function, fact, partial(fails_if_empty, fact))
    function.is_number = property(is_number)


def _substitute_parameters_by_name() -> None:
    """A parameter's symbol and any other of its name stand for each other in `subs`, in a sum's body too."""
    in_symbol, in_fold = Symbol._eval_subs, expr_with_limits.ExprWithLimits._eval_subs

    def for_symbol(symbol: Symbol, old: Any, new: Any) -> Any:
        return new if is_same_parameter(symbol, old) else in_symbol(symbol, old, new)

    def for_fold(fold: Any, old: Any, new: Any) -> Any:
        if not any(is_same_parameter(symbol, old) for symbol in fold.atoms(Symbol)):
            return in_fold(fold, old, new)
        if not (meant := [x for x in fold.free_symbols if x == old or is_same_parameter(x, old)]):
            return fold
        if any(index.name == old.name for index in fold.variables):
            fold = fold.as_dummy()
        # SymPy enters the body only for a symbol that is free in it.
        return in_fold(fold, old if old in meant else meant[0], new)

    Symbol._eval_subs = for_symbol
    expr_with_limits.ExprWithLimits._eval_subs = for_fold


def _install() -> None:
    # binomial(i, 3) is taken for negative.
    _doubt(sympy.binomial, "nonnegative", lambda binomial, answer: not answer)
    # rf(1/2, i) is taken for no integer, but is 1 at i = 0.
    for factorial in (sympy.rf, sympy.ff):
        _doubt(factorial, "integer", lambda factorial, answer: not answer)
    # binomial(-2, i) is taken for infinite, unless i is declared an integer.
    _leave_as_written(sympy.binomial, lambda n, k: bool(n.is_negative and k.is_integer is None))
    _leave_as_written(sympy.Mod, _is_misjudged_remainder)
    for extreme in _EXTREMES:
        _keep_deeply_nested_extremes(extreme)
    _allow_for_empty_ranges(sympy.Sum, sympy.S.Zero)
    _allow_for_empty_ranges(sympy.Product, sympy.S.One)
    _keep_cases_within_their_sums()
    _substitute_parameters_by_name()
    watch_simplifications()
    clear_cache()


_install()
