"""The options that several commands share, and the reading of `-p name=value`."""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

from ..check.numbers import parse, simplest
from ..errors import InputError, quote, unknown

Model = Annotated[
    str, typer.Argument(metavar="MODEL", help="A family's name, an .lp or .mps file, or script.py:name.")
]
Algorithm = Annotated[
    str, typer.Argument(metavar="ALGORITHM", help="An algorithm's name, script.py:name, or a table's file.")
]
Parameters = Annotated[
    list[str] | None,
    typer.Option("-p", "--parameter", metavar="NAME=VALUE", help="Set a parameter, exactly."),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
Relax = Annotated[bool, typer.Option("--relax", help="Drop integrality, which is otherwise refused.")]
Restore = Annotated[
    bool, typer.Option("--restore-fractions", help="Read 0.3333333333333333 as 1/3, and list each change.")
]
Coq = Annotated[
    str | None, typer.Option("--coq", metavar="FILE", help="Write the proof as a Coq file, NAME.v.")
]
Certificate = Annotated[
    str | None, typer.Option("--cert", metavar="FILE", help="Write the certificate: JSON, or VIPR for .vipr.")
]
Plot = Annotated[
    str | None, typer.Option("--plot", metavar="FILE", help="Draw to a .png, .svg or .pdf file.")
]
TimeLimit = Annotated[float | None, typer.Option(metavar="SECONDS", help="Stop after this long.")]
Jobs = Annotated[
    int | None, typer.Option(metavar="N", help="The number of processes; by default, all cores.")
]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
Seed = Annotated[int, typer.Option(metavar="N", help="The seed of all random choices.")]
Graphs = Annotated[str | None, typer.Option(metavar="CLASS", help="any, bipartite, forest or growing-tree.")]
MaxDegree = Annotated[int | None, typer.Option(metavar="D", help="The largest degree of any vertex.")]
OnlineDegree = Annotated[
    int | None, typer.Option(metavar="D", help="The largest degree of an online vertex.")
]
Weights = Annotated[str | None, typer.Option(metavar="A,B,C", help="The weights that an edge may have.")]


def require_image_name(plot: str | None) -> None:
    """Now, and not after the work."""
    if plot:
        from ..report.canvas import FORMATS

        if (kind := Path(plot).suffix[1:].lower()) not in FORMATS:
            raise InputError(f"{plot}: {unknown('image format', kind, FORMATS)}")


def assignments(items: list[str] | None) -> dict[str, str]:
    found: dict[str, str] = {}
    for item in items or ():
        name, equals, text = (part.strip() for part in item.partition("="))
        if not (name and equals and text):
            raise InputError(f"expected NAME=VALUE, found {quote(item)}")
        if found.setdefault(name, text) != text:
            raise InputError(f"{quote(name)} is given two values")
    return found


def _single(text: str) -> Any:
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    return parse(text) if re.match(r"[-+.\d]", text) else text


def value(text: str) -> Any:
    """A number, true or false, a word, or a tuple of those."""
    if ".." in text:
        raise InputError(f"{quote(text)} is a range, which only `boundlab sweep` takes")
    parts = tuple(_single(part.strip()) for part in text.strip("()[]").split(",") if part.strip())
    return parts if "," in text or not parts else parts[0]


def parameters(items: list[str] | None) -> dict[str, Any]:
    return {name: value(text) for name, text in assignments(items).items()}


def numbers(text: str | None) -> list[Any] | None:
    return None if text is None else [parse(part) for part in text.split(",")]


def swept_values(text: str) -> list[Any]:
    """The values of `a..b`, `a..b:step`, or a list of those and single values. `(a,b)` is one value."""
    from ..explore.sweep import MAX_POINTS

    if text.startswith(("(", "[")):
        return [value(text)]
    found = []
    for part in text.split(","):
        if not (match := re.fullmatch(r"(.+?)\.\.(.+?)(?::(.+))?", part)):
            found.append(value(part))
            continue
        first, last, step = map(parse, match.groups("1"))
        if step <= 0 or not 0 <= (last - first) // step < MAX_POINTS:
            raise InputError(f"the range {quote(part)} must rise, in at most {MAX_POINTS:,} positive steps")
        if not match[3] and (last - first).denominator != 1:
            raise InputError(f"the range {quote(part)} needs a step, as in 0..1/2:1/10, or --piecewise")
        found += [simplest(first + k * step) for k in range((last - first) // step + 1)]
    return list(dict.fromkeys(found))
