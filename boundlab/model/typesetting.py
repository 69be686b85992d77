"""Typeset one expression as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from sympy import Expr
from sympy.printing.conventions import split_super_sub
from sympy.printing.latex import LatexPrinter, translate

from ..check.numbers import show
from ..markup import latex_letter, latex_text
from .expression import (
    INFINITY,
    TRUE,
    Call,
    Cases,
    Constant,
    Expression,
    Fold,
    Loop,
    Member,
    Name,
    Variable,
    multiply,
    operands,
    power,
    split_number,
)
from .functions import FUNCTIONS
from .numbers import exact
from .symbolic import symbolic

RELATIONS = {"<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\neq", "<": "<", ">": ">"}
#: How tightly each kind of expression binds.
_CONDITION, _SUM, _PRODUCT, _POWER, _ATOM = range(5)


def name_latex(name: str, indices: Iterable[str] = ()) -> str:
    """A letter or a Greek name as mathematics; any other name as the text that it is."""
    below = list(indices)
    if re.fullmatch(r"([A-Za-z]+|[^\W\d_])(_?[0-9]+)*", name) and len(name) < 100:
        name, _, digits = split_super_sub(name)
        below = digits + below
    known = re.fullmatch(r"[A-Za-z]|\\[A-Za-z]+", translate(name)) and name.isalpha()
    head = translate(name) if known else latex_letter(name) or rf"\text{{{latex_text(name)}}}"
    return f"{head}_{{{','.join(below)}}}" if below else head


def is_negated(expression: Expression) -> bool:
    """Whether it is written with a minus in front, of itself or of each of its summands."""
    return all(split_number(summand)[0] < 0 for summand in operands(expression, "+"))


def sum_latex(kind: str, loop: Loop) -> str:
    symbol = r"\sum" if kind == "Sum" else r"\prod"
    return f"{symbol}_{{{name_latex(loop.name)}={math(loop.first)}}}^{{{math(loop.last)}}}"


def factor_latex(expression: Expression) -> str:
    """With brackets if it needs them as a factor."""
    return _latex(expression, _PRODUCT)


def _sum(summands: tuple[Expression, ...]) -> str:
    ordered = sorted(
        summands, key=lambda x: (isinstance(x, Constant), factor_latex(multiply(*split_number(x)[1])))
    )
    if is_negated(ordered[0]) and (lead := next((x for x in ordered if not is_negated(x)), None)):
        ordered.insert(0, ordered.pop(ordered.index(lead)))
    parts = [f"- {factor_latex(-x)}" if is_negated(x) else f"+ {factor_latex(x)}" for x in ordered]
    return " ".join(parts).removeprefix("+ ")


def _factors(number: int, factors: list[Expression]) -> str:
    if number == 1 and len(factors) == 1:
        return math(factors[0])
    text = show(number) if number != 1 or not factors else ""
    for factor in sorted(factors, key=lambda factor: (not isinstance(factor, Name), math(factor))):
        own = _latex(factor, _POWER)
        text += (r" \cdot " if own.lstrip("{")[0].isdigit() else " ") * bool(text) + own
    return text


def _product(product: Expression) -> tuple[str, int]:
    number, factors = split_number(product)
    above, below = list[Expression](), list[Expression]()
    for factor in factors:
        match factor:
            case Call("^", (base, Constant(exponent))) if exponent < 0:
                below.append(base if exponent == -1 else power(base, Constant(-exponent)))
            case _:
                above.append(factor)
    if below or number.denominator > 1:
        text = rf"\frac{{{_factors(abs(number.numerator), above)}}}{{{_factors(number.denominator, below)}}}"
    elif abs(number) == 1 and len(above) == 1:
        text = factor_latex(above[0])
    else:
        text = _factors(abs(number.numerator), above)
    return (f"- {text}", _SUM) if number < 0 else (text, _PRODUCT)


def _function(name: str, arguments: tuple[Expression, ...]) -> tuple[str, int]:
    template = FUNCTIONS[name].latex or rf"\operatorname{{{name}}}\left(#0\right)"

    def argument(match: re.Match[str]) -> str:
        if (place := int(match[1])) == 0:
            return ", ".join(map(math, arguments))
        # An argument that stands beside an operator, and not within braces or bars, may need brackets.
        bare = name in ("Mod", "factorial") or (name in ("rf", "ff") and place == 1)
        return _latex(arguments[place - 1], _ATOM if bare else _SUM)

    return re.sub(r"#(\d)", argument, template), _POWER if name in ("factorial", "rf", "ff", "exp") else _ATOM


# Terms are sorted by their text, which would otherwise double the work at each level of nesting.
@lru_cache(maxsize=1024)
def _typeset(expression: Expression) -> tuple[str, int]:
    """The LaTeX, and how tightly it binds."""
    match expression:
        case Constant(value) if value >= 0 and value.denominator == 1:
            return show(value), _ATOM
        case Name(name):
            return name_latex(name), _ATOM
        case Member(name, position):
            return name_latex(name, [math(position)]), _ATOM
        case Variable(name, indices):
            return name_latex(name, map(math, indices)), _ATOM
        case Fold(kind, loop, body):
            return f"{sum_latex(kind, loop)} {factor_latex(body)}", _SUM
        case Cases(pieces):
            lines = (
                math(value) + (r" & \text{otherwise}" if when == TRUE else rf" & \text{{if }} {math(when)}")
                for value, when in pieces
            )
            rows = r" \\ ".join(lines) or r"\text{undefined}"
            return rf"\begin{{cases}} {rows} \end{{cases}}", _SUM
        case Call("+", _):
            return _sum(operands(expression, "+")), _SUM
        case Call("^", (_, Constant(exponent))) if exponent < 0:
            return _product(expression)
        case Constant() | Call("*", _):
            return _product(expression)
        case Call("^", (base, Constant(exponent))) if 2 * exponent == 1:
            return rf"\sqrt{{{math(base)}}}", _POWER
        case Call("^", (base, exponent)):
            return f"{_latex(base, _ATOM)}^{{{math(exponent)}}}", _POWER
        case Call(relation, (left, right)) if relation in RELATIONS:
            return f"{math(left)} {RELATIONS[relation]} {math(right)}", _SUM
        case Call("and" | "or" as connective, parts):
            joined = (r" \wedge " if connective == "and" else r" \vee ").join(_latex(x, _SUM) for x in parts)
            return joined or rf"\text{{{'true' if connective == 'and' else 'false'}}}", _CONDITION
    assert isinstance(expression, Call)
    return (
        (r"\infty", _ATOM) if expression == INFINITY else _function(expression.function, expression.arguments)
    )


def _latex(expression: Expression, binding: int) -> str:
    """`binding` is how tightly the operator around the expression binds."""
    text, own = _typeset(expression)
    return rf"\left({text}\right)" if own < binding else text


class _SympyPrinter(LatexPrinter):
    """Writes what the search has found in the same notation."""

    def _print_Symbol(self, symbol: Expr, style: str = "plain") -> str:
        return name_latex(symbol.name)

    _print_Dummy = _print_Symbol

    def _print_Rational(self, number: Expr) -> str:
        try:
            return str(super()._print_Rational(number))
        except ValueError:  # it is too long for Python to print
            return math(Constant(exact(number)))

    def _print_harmonic(self, call: Expr, exp: str | None = None) -> str:
        text = f"H_{{{','.join(map(self._print, call.args))}}}"
        return f"{text}^{{{exp}}}" if exp else text

    def _print_AppliedUndef(self, call: Expr, exp: str | None = None) -> str:
        text = name_latex(call.name, map(self._print, call.args))
        return f"{text}^{{{exp}}}" if exp else text


def math(expression: Any) -> str:
    """One of our expressions, one of SymPy's, or a number."""
    if isinstance(expression, Expression):
        return _latex(expression, _CONDITION)
    return str(_SympyPrinter().doprint(symbolic(expression)))
