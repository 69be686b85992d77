"""The outcome of an attempt to prove a family's optimum."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from sympy import Expr

from ..errors import InputError
from ..markup import latex_text
from ..model.family import Family
from ..model.latex import document, math


@dataclass(frozen=True, repr=False)
class Proof:
    """If `proved` is False, `statement` says what was not shown; the statement may still be true."""

    family: Family
    proved: bool
    statement: str
    value: Expr | None = None
    #: The value's limit as the parameter grows, if it has a finite one.
    limit: Expr | None = None
    #: The parameters at which the certificate checker also confirmed the proof.
    instances: list[dict[str, Any]] = field(default_factory=list)
    body: str = ""

    def latex(self) -> str:
        """The whole proof as a LaTeX document."""
        if not self.proved:
            raise InputError(f"there is no proof to write: {self.statement}")
        return document(self.body)

    def __bool__(self) -> bool:
        return self.proved

    def __repr__(self) -> str:
        return f"<{'proved' if self.proved else 'not proved'}: {self.statement}>"

    def _repr_latex_(self) -> str | None:
        if not self.proved:
            return None
        limit = "" if self.limit is None else rf" \longrightarrow {math(self.limit)}"
        words = f"proved: the optimum of {latex_text(self.family.name)} is "
        return rf"$$\text{{{words}}} {math(self.value)}{limit}$$"
