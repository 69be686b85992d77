"""A claim, and the verdict that its evidence gives."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..errors import InputError, Rejected, SolverError, describe, quote, unknown
from ..markup import html_table
from .evidence import Evidence
from .memory import ProofMemory

MEANINGS = {
    "proved": "exact evidence covers the whole statement",
    "checked": "it holds exactly on the finite range that its scope names; the statement says more",
    "gap": "the printed argument fails at a shown step; the statement itself is not refuted",
    "refuted": "a witness contradicts the statement",
}


@dataclass(frozen=True)
class Claim:
    """A published statement, and the function that gathers evidence on it."""

    id: str
    statement: str
    source: str
    published: Any
    gather: Callable[[Evidence], object]
    #: The verdict on record. None accepts either `proved` or `checked`.
    expected: str | None = None
    summary: str = ""
    headline: str = ""
    proves: str = ""


def claim(
    id: str,
    *,
    published: Any,
    source: str = "",
    expected: str | None = None,
    summary: str = "",
    headline: str = "",
    proves: str = "",
) -> Callable[[Callable[[Evidence], object]], Claim]:
    """Make a function of an `Evidence` into a Claim. Its docstring is the statement.

    `summary` is the statement in a few words, with each formula between backticks. `headline` names the
    claim's row in the table of headline bounds. `proves` names a family that it proves: such claims start
    first, and those that name the same family run together and share equal proofs.
    """
    if expected is not None and expected not in MEANINGS:
        raise unknown("verdict", expected, MEANINGS)

    def make(gather: Callable[[Evidence], object]) -> Claim:
        statement = " ".join((inspect.getdoc(gather) or "").split())
        return Claim(id, statement, source, published, gather, expected, summary, headline, proves)

    return make


@dataclass(frozen=True)
class Decision:
    """A claim's verdict, with everything that it rests on. It is true only if `proved` or `checked`."""

    id: str
    statement: str
    source: str
    verdict: str
    expected: str | None
    published: str
    evidence: Evidence
    summary: str = ""
    headline: str = ""

    def __bool__(self) -> bool:
        return self.verdict in ("proved", "checked")

    @property
    def as_expected(self) -> bool:
        if any(finding.kind == "support" and not finding.holds for finding in self.evidence.findings):
            return False
        return self.verdict == self.expected if self.expected else bool(self)

    @property
    def computed(self) -> str:
        return self.evidence.computed_text

    @property
    def scope(self) -> str:
        return self.evidence.scope_text

    def __repr__(self) -> str:
        values = f"published {self.published}, computed {self.computed}"
        return f"<{self.id}: {self.verdict}; {values}{self.scope and f'; scope: {self.scope}'}>"

    def _repr_html_(self) -> str:
        names = ("source", "statement", "published", "computed", "scope")
        rows = [(name, getattr(self, name)) for name in names]
        rows += [("fails", finding.text) for finding in self.evidence.findings if not finding.holds]
        return html_table(f"{self.id}: {self.verdict}", ("", ""), rows)


class Decisions(list[Decision]):
    """What `reproduce` gives. Like the command, it fails unless each claim has the verdict on record."""

    def __bool__(self) -> bool:
        return len(self) > 0 and all(decision.as_expected for decision in self)


def decide(claim: Claim, *, thorough: bool = False) -> Decision:
    """Gather the claim's evidence. The verdict follows from it alone, never from `expected`."""
    return decide_with(claim, thorough, ProofMemory())


def decide_with(claim: Claim, thorough: bool, memory: ProofMemory) -> Decision:
    evidence = Evidence(claim.published, thorough, memory)
    try:
        claim.gather(evidence)
    except Rejected as fault:
        evidence.supports(False, str(fault))
    except SolverError:
        raise
    except Exception as error:
        raise InputError(f"claim {quote(claim.id)}: {describe(error)}") from error
    failed = {finding.kind for finding in evidence.findings if not finding.holds}
    if failed:
        verdict = "refuted" if "statement" in failed and "support" not in failed else "gap"
    elif not evidence.findings or not evidence.scope_text:
        raise InputError(f"claim {quote(claim.id)} must check something with `holds`, and state its `scope`")
    else:
        verdict = "proved" if evidence.complete else "checked"
    published = str(claim.published)
    summary = claim.summary or claim.statement or f"published {published}; computed {evidence.computed_text}"
    return Decision(
        claim.id, claim.statement, claim.source, verdict, claim.expected, published, evidence,
        summary, claim.headline,
    )  # fmt: skip
