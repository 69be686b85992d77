"""The outcome of an attempt to prove a family's optimum, or a bound on it."""

from __future__ import annotations

import copy
from dataclasses import dataclass, field, replace
from typing import Any

from sympy import Expr

from ..check.text import FilePath
from ..errors import InputError
from ..formats.certificate import certificate_text
from ..markup import latex_text, with_unicode
from ..model.family import Family
from ..model.latex import document
from ..model.typesetting import math
from ..output import write_text
from .document import proof_text
from .writing import claim_words


@dataclass(frozen=True, repr=False)
class Proof:
    """If `proved` is False, `statement` says what was not shown; the statement may still be true."""

    family: Family
    proved: bool
    statement: str
    value: Expr | None = None
    #: The value's limit as the parameter grows, if it has a finite one. For a bound, it is the bound's.
    limit: Expr | None = None
    #: The parameters at which the LP was also solved exactly.
    instances: list[dict[str, Any]] = field(default_factory=list)
    body: str = ""
    #: How the optimum compares with the value: ==, <= or >=.
    relation: str = "=="
    #: The limit even if it is infinite, and whether the proof that the checker accepted includes it.
    tends_to: Expr | None = None
    limit_checked: bool = False
    #: Parameters at which an exact solve shows that the statement is false.
    counterexample: dict[str, Any] | None = None
    _checked: dict[str, Any] | None = None
    #: The parameters' values that the proof covers, in words.
    scope: str = ""

    @property
    def subject(self) -> str:
        """What `value` is, and so what has the limit: "optimum" or "bound"."""
        return "optimum" if self.relation == "==" else "bound"

    def built_with(self, arguments: str) -> Proof:
        """The same result, saying with which arguments a function made the family."""
        scope = f"with {arguments}, {self.scope}" if self.scope else ""
        body = latex_text(f"The family is built with {arguments}.") + f"\n{self.body}"
        return replace(self, statement=f"with {arguments}, {self.statement}", scope=scope, body=body)

    def _require(self) -> dict[str, Any]:
        if not self.proved or self._checked is None:
            raise InputError(f"there is no proof to write: {self.statement}")
        return self._checked

    def latex(self) -> str:
        """The proof as a LaTeX document."""
        if not self.proved:
            self._require()
        return document(self.body)

    def certificate(self) -> dict[str, Any]:
        """What the checker accepted, for `check_certificate`."""
        return copy.deepcopy(self._require())

    def text(self) -> str:
        """The same as the text of a file."""
        own = self._require()
        return proof_text(own) if own["format"] == "boundlab-proof" else certificate_text(own)

    def coq(self) -> str:
        """The theorem and its proof as a Coq file, which needs only Coq's standard library."""
        from ..coq import coq_text

        return coq_text(self._require())

    def save(self, path: FilePath) -> None:
        """Write the file that `boundlab check` rechecks."""
        write_text(path, self.text())

    def __bool__(self) -> bool:
        return self.proved

    def __repr__(self) -> str:
        return f"<{'proved' if self.proved else 'not proved'}: {self.statement}>"

    def _repr_latex_(self) -> str | None:
        if not self.proved:
            return None
        claim = latex_text(claim_words(self.family, self.relation, self.family.name))
        scope = latex_text(self.scope).replace(r"\textgreater{}=", "≥").replace(r"\textless{}=", "≤")
        text = rf"\text{{proved: {scope}, {claim} }} {math(self.value)}"
        if self.limit is not None:
            doubt = "" if self.limit_checked else r"\text{ (not covered by the checker)}"
            text += rf"\text{{; this {self.subject} tends to }} {math(self.limit)}{doubt}"
        return f"$${with_unicode(text)}$$"
