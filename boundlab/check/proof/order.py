"""Put a proof file's entries back in the order for which its steps were written.

The goals and the names of sums follow the order of the sequences, the rows and the variables, and a lemma
takes a witness for each condition in turn. JSON promises no order of keys. Any order states the same theorem
and the same lemmas, so a wrong one can only make a proof fail.
"""

from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

from ..errors import InputError
from ..text import field

_ON_A_ROW = "{} is defined", "primal {}", "dual sign of {}"
#: The titles of the goals that the checker lists in the order of each part.
_TITLES = {
    "sequences": ["sequence {} is defined"],
    "rows": [title.format("row {}") for title in _ON_A_ROW],
    "variables": [
        "dual row {}",
        *(title.format(side + " bound on {}") for title in _ON_A_ROW for side in ("lower", "upper")),
    ],
}


def _by_titles(names: list[str], patterns: list[str], places: dict[str, int]) -> list[str]:
    """The names in an order that agrees with the places of their goals."""
    pairs: list[tuple[str, str]] = []
    for pattern in patterns:
        placed = sorted((places[title], name) for name in names if (title := pattern.format(name)) in places)
        pairs += pairwise(name for _, name in placed)
    written = {name: place for place, name in enumerate(names)}
    if all(written[earlier] < written[later] for earlier, later in pairs):
        return names
    sorter = TopologicalSorter[str](dict.fromkeys(names, ()))
    for earlier, later in pairs:
        sorter.add(later, earlier)
    with suppress(CycleError):
        return list(sorter.static_order())
    return names


def in_order(document: dict[str, Any]) -> dict[str, Any]:
    """An equal document, ordered by its field `order` or, without that, by the titles of its goals."""
    family, stated = dict(field(document, "family", dict)), field(document, "order", dict, {})
    titles = [field(proof, "goal", str, "") for proof in field(document, "proofs", list)]
    places = {title: place for place, title in enumerate(dict.fromkeys(titles))}
    for part, patterns in _TITLES.items():
        entries = field(family, part, dict)
        names = field(stated, part, list, []) or _by_titles(list(entries), patterns, places)
        if not all(isinstance(name, str) for name in names) or sorted(names) != sorted(entries):
            raise InputError(f"the field 'order' must name each of the {part} once")
        family[part] = {name: entries[name] for name in names}
    return document | {"family": family}


def conditions_in_order(given: dict[str, Any]) -> list[tuple[str, Any]]:
    """A lemma's conditions by their numbers, if they have names such as h9 and h10, or else as written."""
    if len({name.rstrip("0123456789") for name in given}) == 1:
        return sorted(given.items(), key=lambda entry: (len(entry[0]), entry[0]))
    return list(given.items())
