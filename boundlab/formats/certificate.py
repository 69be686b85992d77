"""Write a certificate as JSON, one row a line, or as VIPR."""

import json
from typing import Any

from ..check.certificate import CERTIFICATE
from ..check.numbers import MAX_DIGITS, Number, show
from ..check.text import FilePath
from ..errors import InputError
from ..output import write_text
from .suffixes import suffix
from .vipr import vipr_text


def _number(value: Number | None) -> str | None:
    text = None if value is None else show(value)
    if text and len(text) > MAX_DIGITS:
        raise InputError(
            f"the certificate has a number of more than {MAX_DIGITS:,} digits, the format's limit"
        )
    return text


def _exact_texts(part: Any) -> Any:
    return {name: _exact_texts(x) for name, x in part.items()} if isinstance(part, dict) else _number(part)


def _vector(values: dict[str, Number]) -> dict[str, str | None]:
    return {name: _number(value) for name, value in values.items()}


def _lines(entries: Any) -> str:
    return ",".join(f"\n  {json.dumps(entry)}" for entry in entries)


def certificate_text(document: dict[str, Any]) -> str:
    lp = document["lp"]
    rows = (
        {"name": row["name"], "terms": _vector(row["terms"])}
        | {s: _number(row[s]) for s in ("lower", "upper")}
        for row in lp["rows"]
    )
    head = {"sense": lp["sense"], "objective": _vector(lp["objective"]), "constant": _number(lp["constant"])}
    variables = {name: list(map(_number, pair)) for name, pair in lp["variables"].items()}
    more = "".join(f',\n  "{p}": {json.dumps(_exact_texts(lp[p]))}' for p in ("sums", "radii") if p in lp)
    parts = [
        f'"format": "{document["format"]}", "version": {document["version"]}',
        f'"lp": {json.dumps(head)[:-1]},\n  "variables": {json.dumps(variables)}{more}',
        f' "rows": [{_lines(rows)}]}}',
    ]
    if "status" in document:
        parts.append(f'"status": "{document["status"]}"')
    parts += [
        f'"{p}": {json.dumps(_number(document[p]))}' for p in ("value", "lower", "upper") if p in document
    ]
    parts += [
        f'"{p}": {json.dumps(_vector(document[p]))}' for p in ("primal", "dual", "ray") if p in document
    ]
    if "adversary" in document:
        rest = dict(document["adversary"])
        sequences = _lines(rest.pop("sequences"))
        parts.append(f'"adversary": {json.dumps(rest)[:-1]}, "sequences": [{sequences}]}}')
    return "{" + ",\n ".join(parts) + "}\n"


def is_vipr(path: FilePath) -> bool:
    return suffix(path) == ".vipr"


def refuse_vipr(path: FilePath) -> None:
    """For what that format cannot state: an enclosure, or a compact certificate."""
    if is_vipr(path):
        raise InputError(f"{path}: VIPR is written only for an exact solve; end the name in .json")


def write_certificate(document: dict[str, Any], path: FilePath) -> None:
    if document["format"] != CERTIFICATE:
        refuse_vipr(path)
    write_text(path, vipr_text(document) if is_vipr(path) else certificate_text(document))
