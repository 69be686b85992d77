"""The SymPy symbols that stand for parameters."""

from typing import Any

from sympy import Symbol


class ParameterSymbol(Symbol):
    """The symbol that stands for a parameter. It assumes nothing, so SymPy has nothing to reason from.

    In `subs`, any symbol of its name stands for it, whatever that was declared to be.
    """

    __slots__ = ()

    def _eval_subs(self, old: Any, new: Any) -> Any:
        return new if self.answers_to(old) else super()._eval_subs(old, new)

    def answers_to(self, other: Any) -> bool:
        return isinstance(other, Symbol) and not other.is_Dummy and other.name == self.name

    @classmethod
    def class_key(cls) -> Any:
        """It is printed in the place where a plain symbol of its name would be."""
        return Symbol.class_key()
