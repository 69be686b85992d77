"""Prove a family's optimum for every value of a parameter."""

from collections.abc import Mapping
from typing import Any

import sympy
from sympy import Expr, Symbol

from ..formats.formula import formula
from ..model.family import Family, Parameter
from ..model.latex import math, program_latex
from ..model.terms import symbolic
from ..parallel import Progress
from ..solvers import solve_lp
from .infinite import is_infinite
from .integer import prove_for_integers
from .parametric import Piece, Pieces, piecewise_optimum
from .proof import Proof
from .surds import NotProved
from .writing import sentence

__all__ = ["NotProved", "Pieces", "Proof", "piecewise_optimum", "prove_family"]


def _open_parameter(family: Family, given: Mapping[str, Any]) -> Parameter | None:
    """The integer parameter that is not given or, failing that, a continuous one."""
    left = [parameter for name, parameter in family.parameters.items() if name not in given]
    candidates = [p for p in left if p.integer] or ([] if is_infinite(family) else left)
    if len(candidates) > 1:
        raise NotProved(
            f"{' and '.join(str(p.symbol) for p in candidates)} are all open; fix all but one with -p"
        )
    return candidates[0] if candidates else None


def _short_proof(family: Family, fixed: Mapping[str, Any], scope: list[str], value: Expr, how: str) -> Proof:
    conditions = " and ".join([*scope, *(f"{name} = {number}" for name, number in fixed.items())])
    claim = f"for {conditions}" if conditions else "as it stands"
    body = f"{sentence(claim[0].upper() + claim[1:])}, the optimum of\n{program_latex(family)}\n"
    body += f"is \\[{math(value)}.\\]\n{how}"
    return Proof(family, True, f"{claim}, the optimum of {family.name} is {value}", value, body=body)


def _gives(wanted: Expr, piece: Piece, symbol: Symbol) -> bool:
    """Whether a rational function is the piece's value, and is defined all over the piece."""
    if not wanted.is_rational_function(symbol) or sympy.cancel(wanted - piece.value) != 0:
        return False
    divisors = (sympy.fraction(sympy.together(p.base))[0] for p in wanted.atoms(sympy.Pow) if p.exp < 0)
    roots = [root for divisor in divisors for root in sympy.Poly(divisor, symbol).real_roots()]
    return not any(piece.low <= root <= piece.high for root in roots)


def _prove_piecewise(
    family: Family, parameter: Parameter, fixed: Mapping[str, Any], wanted: Expr | None
) -> Proof:
    symbol, low, high = parameter.symbol, parameter.at_least, parameter.at_most
    result = piecewise_optimum(family, symbol.name, fixed, low, high)
    for piece in result.pieces:
        if piece.value is None:
            raise NotProved(f"the LP is infeasible for {symbol} between {piece.low} and {piece.high}")
    for piece, following in zip(result.pieces, result.pieces[1:]):
        jump = sympy.together(piece.value - following.value)  # type: ignore[operator]
        top, bottom = (sympy.Poly(part, symbol) for part in sympy.fraction(jump))
        if piece.high not in top.real_roots() or piece.high in bottom.real_roots():
            result.unsettled.append(piece.high)
    if result.unsettled:
        raise NotProved(f"the optimum at the breakpoint {symbol} = {result.unsettled[0]} is not settled")
    *earlier, last = result.pieces
    value = sympy.Piecewise(*((piece.value, symbol <= piece.high) for piece in earlier), (last.value, True))
    if wanted is not None and wanted != value and not all(_gives(wanted, p, symbol) for p in result.pieces):
        raise NotProved(f"the given value was not shown to be the optimum, which is {value}")
    scope = f"all {'' if low is None else f'{low} <= '}{symbol}{'' if high is None else f' <= {high}'}"
    how = (
        "On each piece one basis was solved over the rational functions. Its slacks and reduced costs "
        "have the right signs at one rational point, where the value agrees with a checked certificate, and "
        "no sign changes within the piece. The proof trusts SymPy's arithmetic on rational functions and "
        "its isolation of real roots."
    )
    return _short_proof(family, fixed, [scope], value, how)


def _prove_instance(family: Family, fixed: Mapping[str, Any], wanted: Expr | None) -> Proof:
    solution = solve_lp(family.at(**fixed))
    if solution.value is None:
        raise NotProved(f"the LP is {solution.status}")
    if wanted is not None and sympy.expand(wanted) != symbolic(solution.value):
        raise NotProved(f"the optimum is {symbolic(solution.value)}, but the given value is {wanted}")
    how = "It was solved exactly, and its certificate passed the checker."
    return _short_proof(family, fixed, [], symbolic(solution.value), how)


def prove_family(
    family: Family,
    value: Any = None,
    parameters: Mapping[str, Any] | None = None,
    *,
    primal: Mapping[str, Any] | None = None,
    dual: Mapping[str, Any] | None = None,
    progress: Progress | None = None,
) -> Proof:
    """Prove the optimum, or that it is `value`, for all values of the parameter that is left open.

    `primal` and `dual` give closed forms where none are found: {"x": general, "x[1]": exception}.
    """
    given = dict(parameters or {})
    symbols = {name: parameter.symbol for name, parameter in family.parameters.items()}
    wanted = None if value is None else formula(value, *symbols.values(), functions=family.sequences)
    try:
        parameter = _open_parameter(family, given)
        fixed = family.settings(given, leaving_open=parameter.symbol.name if parameter else None)
        if wanted is not None:
            wanted = wanted.subs({symbols[name]: symbolic(number) for name, number in fixed.items()})
        if parameter is not None and not parameter.integer:
            return _prove_piecewise(family, parameter, fixed, wanted)
        if parameter is None and not is_infinite(family):
            return _prove_instance(family, fixed, wanted)
        say = progress or (lambda message: None)
        return prove_for_integers(family, parameter, fixed, wanted, primal or {}, dual or {}, say)
    except NotProved as reason:
        return Proof(family, False, str(reason))
