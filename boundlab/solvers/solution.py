"""What a solve returns."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ..check.numbers import brief
from ..check.text import FilePath
from ..formats.certificate import write_certificate
from ..markup import html_table
from ..model.lp import LP


@dataclass(frozen=True, repr=False)
class Solution:
    """An exact answer. One that `solve` returns has passed the checker.

    `dual` holds each row's rate of change, or Farkas multipliers if the LP is infeasible.
    """

    lp: LP
    status: str
    value: Fraction | None = None
    primal: dict[str, Fraction] = field(default_factory=dict)
    dual: dict[str, Fraction] = field(default_factory=dict)
    ray: dict[str, Fraction] = field(default_factory=dict)
    exact = True

    def certificate(self) -> dict[str, Any]:
        """The certificate as a dict whose numbers are still exact Python numbers."""
        document = {"format": "boundlab-certificate", "version": 1, "lp": self.lp.to_dict()}
        document |= {"status": self.status} | ({} if self.value is None else {"value": self.value})
        parts = {"optimal": ("primal", "dual"), "infeasible": ("dual",), "unbounded": ("primal", "ray")}
        for part in parts[self.status]:
            document[part] = {name: value for name, value in getattr(self, part).items() if value}
        return document

    def save(self, path: FilePath) -> None:
        """Write the certificate: JSON, or VIPR if the name ends in .vipr."""
        write_certificate(self.certificate(), path)

    def __repr__(self) -> str:
        value = "" if self.value is None else f" {brief(self.value)}"
        return f"<Solution of {self.lp.name!r}: {self.status}{value}, checked>"

    def _repr_html_(self) -> str:
        rows = [("variable", name, x) for name, x in self.primal.items() if x]
        rows += [("dual of row", name, y) for name, y in self.dual.items() if y]
        return html_table(repr(self)[1:-1], ("", "name", "value"), rows)


@dataclass(frozen=True)
class FloatSolution:
    """What a floating-point back end reported. Nothing in it has been checked."""

    solver: str
    status: str
    value: float | None = None
    primal: dict[str, float] = field(default_factory=dict, repr=False)
    dual: dict[str, float] = field(default_factory=dict, repr=False)
    exact = False
