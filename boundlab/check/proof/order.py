"""Find the order of a proof file's entries for which its steps were written.

The goals and the names of sums follow the order of the sequences, the rows and the variables, and a lemma
takes a witness for each condition in turn. JSON promises no order of keys. Any order states the same theorem
and the same lemmas, so a wrong one can only make a proof fail.
"""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import islice, pairwise, product
from typing import Any

from ..errors import InputError
from ..text import field

MAX_ORDERS = 60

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


def _arrangements(entries: dict[str, Any], earlier: dict[str, set[str]]) -> Iterator[list[str]]:
    """The orders that put each name after its earlier ones. The order as written is first, if it is one."""
    try:
        TopologicalSorter(earlier).prepare()
    except CycleError:
        return
    written = {name: place for place, name in enumerate(entries)}
    if all(written[other] < written[name] for name in entries for other in earlier[name]):
        yield list(entries)
    # An entry with no range in it makes no sum, so that one place for it is as good as another.
    plain = {name for name, entry in entries.items() if "," not in "".join(map(str, entry.values()))}
    waiting: list[list[str]] = [[]]
    while waiting:
        done = set(start := waiting.pop())
        ready = [name for name in entries if name not in done and earlier[name] <= done]
        if len(start) == len(entries) and start != list(entries):
            yield start
        choices = [name for name in ready if name in plain and "rule" not in entries[name]][:1] or ready
        waiting += [[*start, name] for name in reversed(choices)]


def orders(document: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """The document in the order of its field `order` or, without one, in some that fit its goals' titles."""
    family, stated = field(document, "family", dict), field(document, "order", dict, {})
    goals = [field(proof, "goal", str, "") for proof in field(document, "proofs", list)]
    options = []
    for part, kinds in _TITLES.items():
        entries = {name: field(family[part], name, dict) for name in field(family, part, dict)}
        names = field(stated, part, list, list(entries))
        if not all(isinstance(name, str) for name in names) or sorted(names) != sorted(entries):
            raise InputError(f"the field 'order' must name each of the {part} once")
        if stated or not any(goals):
            options.append([names])
        else:
            fitting = _arrangements(entries, _earlier(names, kinds, goals))
            options.append(list(islice(fitting, MAX_ORDERS)) or [names])
    for choice in islice(product(*options), MAX_ORDERS):
        order = dict(zip(_TITLES, choice))
        parts = {part: {name: family[part][name] for name in names} for part, names in order.items()}
        yield document | {"family": family | parts, "order": order}


def conditions_in_order(given: dict[str, Any]) -> list[tuple[str, Any]]:
    """A lemma's conditions by their numbers, if they have names such as h9 and h10, or else as written."""
    if len({name.rstrip("0123456789") for name in given}) == 1:
        return sorted(given.items(), key=lambda entry: (len(entry[0]), entry[0]))
    return list(given.items())
