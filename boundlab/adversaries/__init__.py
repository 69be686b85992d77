"""Hardness LPs, derived mechanically from arrival sequences."""

from .bound import Bound, adversary
from .classes import adversary_for_class
from .layers import min_index_lp

__all__ = ["Bound", "adversary", "adversary_for_class", "min_index_lp"]
