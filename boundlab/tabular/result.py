"""What `verify` and `design` return."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction

from ..check.numbers import brief
from ..check.table import verify_table
from ..check.table_format import read_table
from ..check.text import FilePath
from ..errors import SolverError
from ..instance import Instance
from ..markup import html_table
from ..online.algorithm import class_of
from ..online.conditions import Conditions
from ..output import write_text
from .document import Document, table_text
from .player import TablePlayer


@dataclass(frozen=True, repr=False)
class Verification:
    """If `proved`, the table has passed the checker, and `statement` is its theorem; else it says why not.

    It is false unless `proved`.
    """

    proved: bool
    ratio: Fraction | None
    statement: str
    #: Whether the theorem includes that rounding loses nothing.
    lossless: bool = False
    #: How far the code was seen to act as the table does. This is evidence, and no part of the theorem.
    agreement: str = ""
    #: An instance on which the algorithm's run fails its check, if one was found.
    failing: Instance | None = None
    #: A designed algorithm's rule, in lines for a reader.
    rule: tuple[str, ...] = ()
    document: Document | None = field(default=None)
    conditions: Conditions | None = field(default=None, compare=False)

    @staticmethod
    def of(document: Document) -> Verification:
        """The checker's verdict on a table. A fault raises Rejected."""
        statement, lossless = verify_table(table := read_table(document))
        conditions = Conditions("the table", {}, class_of(TablePlayer(table)))
        return Verification(
            True, Fraction(table.ratio), statement, lossless, document=document, conditions=conditions
        )

    def certificate(self) -> Document:
        """The table as a dict whose numbers are still exact Python numbers."""
        if self.document is None:
            raise SolverError(f"there is no table, since nothing was proved: {self.statement}")
        return self.document

    def text(self) -> str:
        return table_text(self.certificate())

    def save(self, path: FilePath) -> None:
        """Write the table, which `check` rechecks and `run` plays."""
        write_text(path, self.text())

    def algorithm(self) -> TablePlayer:
        """The table as an `Algorithm`."""
        return TablePlayer(read_table(self.certificate()))

    def __bool__(self) -> bool:
        return self.proved

    def _verdict(self) -> str:
        verdict = (
            f"proved {brief(self.ratio, 'lower')}" if self.proved and self.ratio is not None else "not proved"
        )
        return f"{verdict} for {self.conditions}" if self.conditions else verdict

    def __repr__(self) -> str:
        return f"<Verification: {self._verdict()}{'' if self.proved else f'; {self.statement}'}>"

    def _repr_html_(self) -> str:
        rows = [("statement", self.statement), *(("rule", line) for line in self.rule)]
        if self.agreement:
            rows.append(("evidence that the code is this table", self.agreement))
        return html_table(self._verdict(), ("", ""), rows)
