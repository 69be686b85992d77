"""Claims, the evidence for them, and the verdicts that follow."""

from .claim import Claim, Decision, claim, decide
from .evidence import Evidence

__all__ = ["Claim", "Decision", "Evidence", "claim", "decide"]
