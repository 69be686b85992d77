"""Names that another program's format can carry."""

import re
from collections.abc import Iterable

from ..model.lp import fresh_name

_KEYWORDS = {
    "max", "maximize", "maximise", "maximum", "min", "minimize", "minimise", "minimum", "subject", "such",
    "st", "s.t.", "st.", "bound", "bounds", "end", "free", "inf", "infinity", "problem", "sos",
    "bin", "binary", "binaries", "gen", "general", "generals", "int", "integer", "integers", "semi", "semis",
}  # fmt: skip
_LONGEST = 200

# HiGHS 1.10 takes the start of `inflow` or `nano` for a number.
RESERVED_IN_LP = re.compile(r"inf|nan", re.IGNORECASE)
# Readers of free MPS take these for a heading or a marker, wherever they stand in the line.
RESERVED_IN_MPS = re.compile(
    r"(?:name|objsense|rows|columns|rhs|ranges|endata|marker|q(?:section|matrix|uadobj|cmatrix)|csection)$",
    re.IGNORECASE,
)


def portable_names(names: Iterable[str], reserved: re.Pattern[str] | None = None) -> dict[str, str]:
    """Each name itself if LP, MPS and VIPR readers all take it, and otherwise a near one that they do."""

    def portable(name: str) -> str:
        plain = re.sub(r"[^A-Za-z0-9_.]", "_", name)[:_LONGEST]
        if reserved and reserved.match(plain):
            return "_" + plain
        return plain if re.match(r"[A-Za-z_]", plain) and plain.lower() not in _KEYWORDS else "_" + plain

    result = {name: portable(name) for name in names}
    taken = {name for name, new in result.items() if name == new}
    for name, new in result.items():
        if name != new:
            result[name] = fresh_name(new, taken)
            taken.add(result[name])
    return result
