"""Names that another program's format can carry."""

import re
from collections.abc import Iterable

from ..model.lp import fresh_name

_KEYWORDS = {
    *("max", "maximize", "maximise", "maximum", "min", "minimize", "minimise", "minimum", "subject", "such"),
    *("st", "s.t.", "st.", "bound", "bounds", "end", "free", "inf", "infinity", "problem", "sos"),
    *(
        "bin",
        "binary",
        "binaries",
        "gen",
        "general",
        "generals",
        "int",
        "integer",
        "integers",
        "semi",
        "semis",
    ),
}
_LONGEST = 200


def portable_names(names: Iterable[str]) -> dict[str, str]:
    """Each name itself if LP, MPS and VIPR readers all take it, and otherwise a near one that they do."""

    def portable(name: str) -> str:
        plain = re.sub(r"[^A-Za-z0-9_.]", "_", name)[:_LONGEST]
        return plain if re.match(r"[A-Za-z_]", plain) and plain.lower() not in _KEYWORDS else "_" + plain

    result = {name: portable(name) for name in names}
    taken = {name for name, new in result.items() if name == new}
    for name, new in result.items():
        if name != new:
            result[name] = fresh_name(new, taken)
            taken.add(result[name])
    return result
