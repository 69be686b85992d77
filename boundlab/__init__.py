"""Exact, certified LP bounds and primal-dual run checking for online matching.

Names load on first use, so that the checker starts with nothing installed.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "adversaries": ("Bound", "adversary", "adversary_for_class", "min_index_lp"),
    "api": (
        "attack",
        "distribution",
        "export",
        "load",
        "piecewise",
        "plot",
        "prove",
        "read_instance",
        "reproduce",
        "run",
        "sample",
        "solve",
        "sweep",
    ),
    "check": ("check_certificate", "check_file"),
    "claims": ("Claim", "Evidence", "claim", "decide"),
    "errors": ("InputError", "Rejected", "SolverError", "TimeLimit"),
    "explore.tables": ("check_table", "round_table"),
    "formats.arrays": ("from_arrays",),
    "formats.formula": ("formula",),
    "markup": ("fixed_point",),
    "model.family": ("Family",),
    "model.linear": ("exact", "total", "whole_number"),
    "model.lp": ("LP",),
    "online.algorithm": ("Algorithm", "Run"),
    "instance": ("Edge", "Instance"),
    "online.offline": ("Matching", "optimum"),
    "online.random_graphs": ("random_instance",),
    "online.randomized": ("Change", "Coins", "World", "lossless_rounding"),
    "online.runner": ("Play",),
    "online.sequences": ("all_instances",),
}
_MODULE_OF = {name: module for module, names in _HOMES.items() for name in names}
__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'boundlab' has no attribute {name!r}")
    return getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
