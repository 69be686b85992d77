"""Read a formula from text by walking its syntax tree. Nothing in the text is ever run."""

import ast
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from typing import Any

import sympy
from sympy import Expr, Symbol

from ..errors import InputError, quote, unknown
from ..model.evaluate import with_number
from ..model.expression import (
    FALSE,
    HALF,
    TRUE,
    ZERO,
    Call,
    Cases,
    Constant,
    Expression,
    Fold,
    Loop,
    Member,
    Name,
    choice,
    divide,
    power,
)
from ..model.functions import FUNCTIONS, call
from ..model.numbers import exact
from ..model.reading import Reader, UnknownSymbol
from ..model.symbolic import symbolic, to_sympy
from .growth import require_modest

MAX_LENGTH = 10_000

_RELATIONS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}
_OTHER_NAMES = {
    "F": "fibonacci",
    "H": "harmonic",
    "max": "Max",
    "min": "Min",
    "abs": "Abs",
    "phi": "GoldenRatio",
    "RisingFactorial": "rf",
    "FallingFactorial": "ff",
}
_OWN_SYNTAX = ("sqrt", "Rational", "S", "Sum", "Product", "Piecewise")


def _settled(expression: Expression) -> Expression:
    """A part is held to the limits before it is worked out, and again after."""
    return require_modest(with_number(require_modest(expression)))


@dataclass(frozen=True)
class _Parser:
    """Turns the syntax tree of the text into our expressions, node for node."""

    text: str
    #: The parameters, and the indices of the sums around the node.
    names: tuple[str, ...]
    sequences: Collection[str]

    def number(self, node: ast.expr) -> Expression:
        return _settled(self._number(node))

    def _number(self, node: ast.expr) -> Expression:
        match node:
            case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
                return Constant(exact(ast.get_source_segment(self.text, node)))
            case ast.Name(id=name) if name in self.names:
                return Name(name)
            case ast.Name(id=name):
                if (own := _OTHER_NAMES.get(name, name)) in FUNCTIONS and FUNCTIONS[own].counts == (0,):
                    return call(own)
                raise unknown("symbol", name, [*self.names, "phi"])
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign):
                return -self.number(node.operand) if isinstance(sign, ast.USub) else self.number(node.operand)
            case ast.BinOp(
                op=ast.Add() | ast.Sub() | ast.Mult() | ast.Div() | ast.FloorDiv() | ast.Mod() | ast.Pow()
            ):
                return _applied(node.op, self.number(node.left), self.number(node.right))
            case ast.IfExp():
                return choice(self.condition(node.test), self.number(node.body), self.number(node.orelse))
            case ast.Call(func=ast.Name(id=name), args=[position], keywords=[]) if name in self.sequences:
                return Member(name, self.number(position))
            case ast.Call(func=ast.Name(id="Sum" | "Product" as kind), args=[body, *ranges], keywords=[]) if (
                ranges
            ):
                return self._fold(kind, body, ranges)
            case ast.Call(func=ast.Name(id="Piecewise"), args=[_, *_], keywords=[]):
                return Cases(tuple(map(self._piece, node.args)))
            case ast.Call(func=ast.Name(id=name), keywords=[]):
                return self._call(name, [self.number(argument) for argument in node.args])
        raise InputError(
            f"{quote(ast.get_source_segment(self.text, node))} cannot stand for a number in a formula"
        )

    def _call(self, name: str, arguments: list[Expression]) -> Expression:
        match name, arguments:
            case _ if name in self.sequences:
                raise InputError(f"the sequence {name} takes 1 argument")
            case "sqrt", [square]:
                return power(square, HALF)
            case "Rational", [top, bottom]:
                return divide(top, bottom)
            case "Rational" | "S", [value]:
                return value
            case "log", [value, base]:
                return divide(call("log", value), call("log", base))
            case _ if name in _OWN_SYNTAX:
                raise InputError(f"{name} does not take {len(arguments)} arguments")
        if (own := _OTHER_NAMES.get(name, name)) not in FUNCTIONS:
            raise unknown("function", name, [*FUNCTIONS, *_OTHER_NAMES, *_OWN_SYNTAX, *self.sequences])
        return call(own, *arguments)

    def _piece(self, node: ast.expr) -> tuple[Expression, Expression]:
        if not isinstance(node, ast.Tuple) or len(node.elts) != 2:
            raise InputError("each piece of a Piecewise is written (value, condition)")
        return self.number(node.elts[0]), self.condition(node.elts[1])

    def _fold(self, kind: str, body: ast.expr, ranges: list[ast.expr]) -> Expression:
        """As in SymPy, the outermost range comes last."""
        match ranges[-1]:
            case ast.Tuple(elts=[ast.Name(id=name), first, last]):
                if name in self.names:
                    raise InputError(f"the index {name} of a {kind} has the name of another symbol")
                inside = replace(self, names=(*self.names, name))
                own = inside._fold(kind, body, ranges[:-1]) if ranges[:-1] else inside.number(body)
                return Fold(kind, Loop(name, self.number(first), self.number(last)), own)
        raise InputError(f"the range of a {kind} is written (index, first, last)")

    def condition(self, node: ast.expr) -> Expression:
        match node:
            case ast.Constant(value=bool(truth)):
                return TRUE if truth else FALSE
            case ast.Name():
                return Call("!=", (self.number(node), ZERO))
            case ast.Compare(ops=[relation], left=left, comparators=[right]) if type(relation) in _RELATIONS:
                return _settled(Call(_RELATIONS[type(relation)], (self.number(left), self.number(right))))
            case ast.Call(func=ast.Name(id="Eq" | "Ne" as name), args=[left, right], keywords=[]):
                return _settled(Call("==" if name == "Eq" else "!=", (self.number(left), self.number(right))))
            case ast.BinOp(op=ast.BitAnd() | ast.BitOr()):
                parts = self.condition(node.left), self.condition(node.right)
                return Call("and" if isinstance(node.op, ast.BitAnd) else "or", parts)
            case ast.Call(func=ast.Name(id="And" | "Or" as name), keywords=[]):
                return Call(name.lower(), tuple(map(self.condition, node.args)))
        raise InputError(
            f"{quote(ast.get_source_segment(self.text, node))} cannot stand for a condition in a formula"
        )


def _applied(operator: ast.operator, left: Expression, right: Expression) -> Expression:
    match operator:
        case ast.Add():
            return left + right
        case ast.Sub():
            return left - right
        case ast.Mult():
            return left * right
        case ast.Div():
            return divide(left, right)
        case ast.FloorDiv():
            return call("floor", divide(left, right))
        case ast.Mod():
            return call("Mod", left, right)
    return power(left, right)


def read_formula(
    source: Any, meanings: Iterable[tuple[Symbol, str]], sequences: Collection[str] = ()
) -> Expression:
    """Our expression for a text, a number or a SymPy expression. `meanings` names each known symbol."""
    meanings = tuple(meanings)
    names = tuple(dict.fromkeys(name for _, name in meanings))
    if not isinstance(source, str):
        try:
            return Reader(meanings)(source)
        except UnknownSymbol as stray:
            raise unknown("symbol", stray.name, names) from None
    if len(source) > MAX_LENGTH:
        raise InputError(f"a formula may have at most {MAX_LENGTH:,} characters")
    text = source.strip().replace("^", "**")
    try:
        return _Parser(text, names, sequences).number(ast.parse(text, mode="eval").body)
    except (RecursionError, MemoryError):
        cause = "it is nested too deeply, or has too many terms in a row"
    except SyntaxError as error:
        cause = error.msg
    except ValueError as error:
        cause = str(error)
    raise InputError(f"the formula {quote(source)} cannot be read: {cause}")


def formula(source: Any, *known: Symbol, functions: Collection[str] = ()) -> Expr:
    """A SymPy expression in these symbols, from text such as `1 - 2^-n`, a number or an expression."""
    symbols = {symbol.name: symbol for symbol in known}
    if not isinstance(source, str):
        expression = symbolic(source)
        for name in sorted({symbol.name for symbol in expression.free_symbols} - symbols.keys()):
            raise unknown("symbol", name, symbols)
        folds = expression.atoms(sympy.Sum, sympy.Product)
        if any(index.name in symbols for fold in folds for index in fold.variables):
            # Our own expressions keep a sum's index apart from a known symbol of the same name.
            return to_sympy(read_formula(expression, zip(known, symbols)), symbols, evaluate=True)
        return expression.xreplace({symbol: symbols[symbol.name] for symbol in expression.free_symbols})
    own = read_formula(source, ((symbol, name) for name, symbol in symbols.items()), functions)
    try:
        return to_sympy(own, symbols, evaluate=True)
    except (TypeError, ValueError, ArithmeticError, NotImplementedError, RecursionError) as error:
        raise InputError(f"the formula {quote(source)} cannot be read: {error}") from None
