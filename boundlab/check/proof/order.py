"""Find the order of a proof file's entries for which its steps were written.

The goals and the names of sums follow the order of the sequences, the rows and the variables, and a lemma
takes a witness for each condition in turn. JSON promises no order of keys. Any order states the same theorem
and the same lemmas, so a wrong one can only make a proof fail.
"""

from collections.abc import Iterator
from itertools import islice, pairwise, product
from typing import Any

from ..errors import InputError
from ..text import field

#: How many other orders are tried, and the most entries that a part may have for that.
MAX_ORDERS, MAX_ENTRIES = 60, 200

_ON_A_ROW = "{} is defined", "primal {}", "dual sign of {}"
#: For each part, the kinds of goals that the checker lists in that part's order, each with its titles.
_TITLES = {
    "sequences": [["sequence {} is defined"]],
    "variables": [
        ["dual row {}"],
        *([title.format("lower bound on {}"), title.format("upper bound on {}")] for title in _ON_A_ROW),
    ],
    "rows": [[title.format("row {}")] for title in _ON_A_ROW],
}


def _earlier(names: list[str], kinds: list[list[str]], goals: list[str]) -> dict[str, set[str]]:
    """For each name, those that the places of their goals put right before it."""
    earlier = {name: set[str]() for name in names}
    for patterns in kinds:
        titles = {pattern.format(name): name for name in names for pattern in patterns}
        in_turn = dict.fromkeys(titles[title] for title in goals if title in titles)
        for first, second in pairwise(in_turn):
            earlier[second].add(first)
    return earlier


def _arrangements(entries: dict[str, Any], earlier: dict[str, set[str]]) -> list[list[str]]:
    """The first few orders that put each name after its earlier ones."""
    # A row or a variable with no comma has no range and no sum, so one place for it is as good as another.
    texts = {name: "".join(map(str, entry.values())) for name, entry in entries.items()}
    plain = {name for name, entry in entries.items() if "," not in texts[name] and "rule" not in entry}

    def next_names(done: set[str]) -> list[str]:
        ready = [name for name in entries if name not in done and earlier[name] <= done]
        return [name for name in ready if name in plain][:1] or ready

    starts: list[list[str]] = [[]]
    for _ in entries:
        longer = ([*start, name] for start in starts for name in next_names(set(start)))
        starts = list(islice(longer, MAX_ORDERS))
    return starts


def _in_order(document: dict[str, Any], order: dict[str, list[str]]) -> dict[str, Any]:
    family = document["family"]
    parts = {part: {name: family[part][name] for name in names} for part, names in order.items()}
    return document | {"family": family | parts, "order": order}


def orders(document: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """The document in the order of its field `order`, or else as written and then as its titles suggest."""
    family, stated = field(document, "family", dict), field(document, "order", dict, {})
    first = {part: field(stated, part, list, list(field(family, part, dict))) for part in _TITLES}
    for part, names in first.items():
        if not all(isinstance(name, str) for name in names) or sorted(names) != sorted(family[part]):
            raise InputError(f"the field 'order' must name each of the {part} once")
    yield _in_order(document, first)

    goals = [field(proof, "goal", str, "") for proof in field(document, "proofs", list)]
    if stated or not any(goals) or any(len(names) > MAX_ENTRIES for names in first.values()):
        return
    options = []
    for part, names in first.items():
        entries = {name: field(family[part], name, dict) for name in names}
        options.append(_arrangements(entries, _earlier(names, _TITLES[part], goals)))
    for choice in islice(product(*options), MAX_ORDERS):
        if (order := dict(zip(first, choice))) != first:
            yield _in_order(document, order)


def conditions_in_order(given: dict[str, Any]) -> list[tuple[str, Any]]:
    """A lemma's conditions by their numbers, if they have names such as h9 and h10, or else as written."""
    if len({name.rstrip("0123456789") for name in given}) == 1:
        return sorted(given.items(), key=lambda entry: (len(entry[0]), entry[0]))
    return list(given.items())
