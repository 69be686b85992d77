"""What a solve returns."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ..check import check_certificate
from ..check.certificate import CERTIFICATE, COMPACT
from ..check.numbers import Number, brief, outward
from ..check.text import FilePath
from ..errors import SolverError
from ..formats.certificate import is_vipr, write_certificate
from ..markup import html_table
from ..model.lp import LP
from ..settings import Settings, with_settings

#: A certificate states its rows in full, unless they have more entries than this and can share sums.
FULL_UP_TO = 2_000_000


def require_valid(document: dict[str, Any], what: str) -> str:
    """What a certificate of our own making proves."""
    if not (result := check_certificate(document)):
        raise SolverError(f"the checker rejected {what}, which is a bug: {result.problems[0]}")
    return result.statement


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
    #: Whether the LP had shared sums when it was solved, so that the checker saw only its compact form.
    solved_with_sums: bool = field(default=False, compare=False)
    #: Those that the model was built with, defaults included.
    parameters: Settings = field(default_factory=dict, compare=False)
    exact = True

    def certificate(self, compact: bool | None = None) -> dict[str, Any]:
        """The certificate as a dict whose numbers are still exact Python numbers.

        A compact one names the sums that the rows share. By default only a very large LP's does.
        """
        if compact is None:
            compact = self.lp.full_rows is not None and self.lp.full_rows.entries > FULL_UP_TO
        lp = self.lp.to_dict(compact)
        document = {"format": COMPACT if "sums" in lp else CERTIFICATE, "version": 1, "lp": lp}
        document |= {"status": self.status} | ({} if self.value is None else {"value": self.value})
        parts = {"optimal": ("primal", "dual"), "infeasible": ("dual",), "unbounded": ("primal", "ray")}
        for part in parts[self.status]:
            document[part] = {name: value for name, value in getattr(self, part).items() if value}
        if self.solved_with_sums and "sums" not in lp:
            require_valid(document, "the certificate with its sums written out")
        return document

    def save(self, path: FilePath, compact: bool | None = None) -> None:
        """Write the certificate: JSON, or VIPR if the name ends in .vipr."""
        write_certificate(self.certificate(False if is_vipr(path) else compact), path)

    def __repr__(self) -> str:
        value = "" if self.value is None else f" {brief(self.value)}"
        subject = with_settings(repr(self.lp.name), self.parameters)
        return f"<Solution of {subject}: {self.status}{value}, checked>"

    def _repr_html_(self) -> str:
        rows = [("variable", name, x) for name, x in self.primal.items() if x]
        rows += [("dual of row", name, y) for name, y in self.dual.items() if y]
        return html_table(repr(self)[1:-1], ("", "name", "value"), rows)


@dataclass(frozen=True, repr=False)
class Enclosure:
    """Bounds on an optimum that have passed the checker. One that could not be certified is None.

    `primal` is exactly feasible, and `dual` holds the rows' multipliers; each gives one of the bounds.
    The status is "enclosed", or "infeasible" or "unbounded" with a certificate of that, or "unknown",
    and then the enclosure is false. `notes` say why a bound is missing.
    """

    name: str
    status: str
    document: dict[str, Any] | None = None
    statement: str = ""
    notes: tuple[str, ...] = ()
    parameters: Settings = field(default_factory=dict, compare=False)

    def __bool__(self) -> bool:
        return self.document is not None

    @property
    def lower(self) -> Number | None:
        return (self.document or {}).get("lower")

    @property
    def upper(self) -> Number | None:
        return (self.document or {}).get("upper")

    @property
    def primal(self) -> dict[str, Number]:
        return dict((self.document or {}).get("primal", {}))

    @property
    def dual(self) -> dict[str, Number]:
        return dict((self.document or {}).get("dual", {}))

    def certificate(self) -> dict[str, Any]:
        """The certificate as a dict whose numbers are still exact Python numbers."""
        if self.document is None:
            raise SolverError(f"no bound on {self.name} was certified, so there is no certificate")
        return self.document

    def save(self, path: FilePath) -> None:
        """Write the certificate as JSON."""
        write_certificate(self.certificate(), path)

    def __repr__(self) -> str:
        subject = with_settings(repr(self.name), self.parameters)
        if self.status != "enclosed":
            return f"<Enclosure of {subject}: {self.status}>"
        low = "?" if self.lower is None else outward(self.lower, "lower")
        high = "?" if self.upper is None else outward(self.upper, "upper")
        return f"<Enclosure of {subject}: from {low} to {high}, checked>"


@dataclass(frozen=True)
class FloatSolution:
    """What a floating-point back end reported. Nothing in it has been checked."""

    solver: str
    status: str
    value: float | None = None
    primal: dict[str, float] = field(default_factory=dict, repr=False)
    dual: dict[str, float] = field(default_factory=dict, repr=False)
    parameters: Settings = field(default_factory=dict, compare=False)
    exact = False
