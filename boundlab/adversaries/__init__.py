"""Hardness LPs, derived mechanically from arrival sequences."""

from .bound import Bound
from .classes import adversary_for_class
from .given import adversary
from .layers import min_index_lp

__all__ = ["Bound", "adversary", "adversary_for_class", "min_index_lp"]
