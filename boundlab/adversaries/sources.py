"""Arrival sequences from edge lists and from adversaries' certificates."""

import os
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from ..check import check_certificate
from ..check.numbers import parse
from ..check.text import FilePath, field, load_document, opened, read_all
from ..errors import InputError, quote
from ..formats.edge_list import read_edge_list
from ..instance import OFFLINE, ONLINE, Instance
from .bound import Bound


class Source(NamedTuple):
    instances: list[Instance]
    #: A certificate also says which algorithms it is about. An edge list does not.
    arrivals: str | None = None
    ordinal: bool = False
    name: str = "a sequence"


def sources_of(items: Any) -> list[Source]:
    """Each item is a `Bound`, a file with a certificate or an edge list, or a sequence. One file will do."""
    listed: Iterable[Any] = [items] if isinstance(items, str | os.PathLike | Bound | Instance) else items
    return [_source(item) for item in listed]


def _source(item: Any) -> Source:
    if isinstance(item, Source):
        return item
    if isinstance(item, Bound):
        return _from_witnesses(item.witnesses, "the bound")
    if not isinstance(item, str | os.PathLike):
        return Source([item if isinstance(item, Instance) else Instance(item)])
    if (document := _certificate_in(item)) is None:
        return Source([read_edge_list(item)], name=str(item))
    try:
        if "adversary" not in document:
            raise InputError("this is not an adversary's certificate, so it holds no sequences")
        return _from_witnesses(field(document, "adversary", dict), str(item))
    except InputError as error:
        raise InputError(f"{item}: {error}") from None


def _certificate_in(path: FilePath) -> dict[str, Any] | None:
    # A pipe can be read only once, so it is left to the reader of edge lists.
    if not os.path.isfile(path):
        return None
    with opened(path) as file:
        if not (start := file.read(1000)).lstrip().startswith("{") or '"' not in start:
            return None
        return dict(load_document(start + read_all(file)))


def _from_witnesses(witnesses: dict[str, Any], name: str) -> Source:
    arrivals, instances = field(witnesses, "arrivals", str), []
    first, second = (ONLINE, OFFLINE) if arrivals == "vertex" else ("", "")
    for number, sequence in enumerate(field(witnesses, "sequences", list), 1):
        edges = []
        for entry in (
            entry for step in field(sequence, "steps", list) for entry in field(step, "edges", list)
        ):
            if not isinstance(entry, list) or len(entry) != 3:
                raise InputError(f"sequence {number}: expected [u, v, weight], found {quote(entry)}")
            u, v, weight = entry
            edges.append((str(u).removeprefix(first), str(v).removeprefix(second), parse(weight)))
        instances.append(Instance(edges, f"{name}, sequence {number}"))
    if not instances:
        raise InputError("the adversary has no sequences")
    return Source(instances, arrivals, field(witnesses, "ordinal", bool, False), name)


def certified_value(path: FilePath) -> Fraction | None:
    """The bound that the file proves, if it is a valid certificate of an adversary."""
    try:
        document = _certificate_in(path)
        if document and "adversary" in document and check_certificate(document):
            return Fraction(parse(document["value"]))
    except InputError:
        pass
    return None
