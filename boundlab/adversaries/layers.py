"""The LP of the Min-Index framework, recovered from arrival sequences by running it."""

from collections.abc import Iterable
from typing import Any

from ..errors import InputError
from ..instance import Instance
from ..model.linear import total
from ..model.lp import LP
from ..online.offline import best_weight
from .bound import arrivals_of


def min_index_lp(sequences: Iterable[Any], *, prefixes: bool = False) -> LP:
    """Maximise c over the probabilities p_1, p_2, ... of the matchings, with a row for each sequence.

    Each edge joins the first matching that it fits. Row k says c OPT <= sum of |M_i| p_i at the end of
    sequence k or, with `prefixes`, after each of its arrivals.
    """
    rows: dict[str, tuple[Any, dict[int, Any]]] = {}
    for number, item in enumerate(sequences, 1):
        edges = [
            step[0] for step in arrivals_of(item if isinstance(item, Instance) else Instance(item), "edge")
        ]
        used: set[tuple[str, int]] = set()
        sizes: dict[int, Any] = {}
        for count, (u, v, weight) in enumerate(edges, 1):
            index = next(i for i in range(1, count + 1) if (u, i) not in used and (v, i) not in used)
            used |= {(u, index), (v, index)}
            sizes[index] = sizes.get(index, 0) + weight
            if prefixes or count == len(edges):
                optimum = best_weight(edges[:count])
                rows[f"sequence_{number}" + (f"_{count}" if prefixes else "")] = optimum, dict(sizes)
    if not rows:
        raise InputError("the Min-Index LP needs at least one sequence")
    lp = LP("min-index")
    c, p = lp.variable("c"), lp.variables("p", range(1, max(max(sizes) for _, sizes in rows.values()) + 1))
    lp.maximize(c)
    for name, (optimum, sizes) in rows.items():
        lp.require(name, optimum * c <= total(sizes[i] * p[i] for i in sorted(sizes)))
    lp.require("total", total(p.values()) <= 1)
    return lp
