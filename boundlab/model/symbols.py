"""The SymPy symbols that stand for parameters."""

from typing import Any

from sympy import Symbol


class ParameterSymbol(Symbol):
    """The symbol that stands for a parameter. It assumes nothing, so SymPy has nothing to reason from.

    In `subs`, any symbol of its name stands for it, as `sympy_guard` arranges.
    """

    __slots__ = ()

    @classmethod
    def class_key(cls) -> Any:
        """It is printed in the place where a plain symbol of its name would be."""
        return Symbol.class_key()


def is_same_parameter(symbol: Symbol, other: Any) -> bool:
    """Whether the two have the same name, and one of them was given out for a parameter."""
    if not isinstance(other, Symbol) or symbol.name != other.name or symbol.is_Dummy or other.is_Dummy:
        return False
    return isinstance(symbol, ParameterSymbol) or isinstance(other, ParameterSymbol)
