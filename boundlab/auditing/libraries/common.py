"""What the libraries' files share: how a solve is described, and an LP from a matrix of doubles."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple

from ...check.numbers import Number
from ...errors import InputError
from ...model.linear import Constraint
from ...model.lp import LP, Bounds
from ...model.numbers import exact

EITHER = "infeasible or unbounded"
_HUGE = 10**20


class Answer(NamedTuple):
    """What a solver said. A status other than optimal, infeasible, unbounded or EITHER claims nothing."""

    status: str
    value: float | None = None
    point: dict[str, float] | None = None
    #: By "unbounded" this solver means that an improving ray exists, and claims no feasible point.
    ray_only: bool = False


# The LP as it is just before a solve, and a function from the call's result to the solver's answer.
Taken = tuple[LP, Callable[[Any], Answer]]


class Entry(NamedTuple):
    """A function or method that solves. `take` gets the same arguments, before it is called."""

    owner: Any
    name: str
    take: Callable[..., Taken]


class Caveat(NamedTuple):
    """A function or method whose solve is not certified as the user stated it. A call adds the note."""

    owner: Any
    name: str
    note: str


class Unreadable(InputError):
    """The model may well be an LP, but that cannot be told. An audit fails on it, where it skips a non-LP."""


def not_an_lp(feature: str) -> InputError:
    return InputError(f"it has {feature}, so it is not an LP")


def drop_huge_bounds(lp: LP) -> None:
    """To HiGHS and Gurobi, a bound of 1e20 or more on a variable or a row is no bound."""

    def sides(lower: Number | None, upper: Number | None) -> Bounds:
        return None if lower and lower <= -_HUGE else lower, None if upper and upper >= _HUGE else upper

    lp.bounds = {name: sides(*pair) for name, pair in lp.bounds.items()}
    lp.rows = {name: Constraint(row.terms, *sides(row.lower, row.upper)) for name, row in lp.rows.items()}


def ignores_huge_bounds(solver: object) -> bool:
    """Whether a solver's name in PuLP or CVXPY stands for HiGHS or Gurobi."""
    return str(solver).upper().startswith(("HIGHS", "GUROBI", "SCIPY"))


def usable_names(given: Sequence[str], count: int, stem: str) -> list[str]:
    """The library's own names if they tell all apart, and numbered ones otherwise."""
    return list(given) if len(set(given) - {""}) == count else [f"{stem}_{i}" for i in range(count)]


def compressed(starts: Sequence[int], indices: Sequence[int], values: Sequence[float]) -> Iterable[Any]:
    """The (line, index, value) entries of a matrix that is stored line by line."""
    for line, (first, last) in enumerate(zip(starts, starts[1:])):
        for place in range(first, last):
            yield line, indices[place], values[place]


def sparse_entries(matrix: Any, first_row: int = 0) -> Iterable[tuple[int, int, float]]:
    """The (row, column, value) entries of a SciPy sparse matrix."""
    entries = matrix.tocoo()
    return zip((entries.row + first_row).tolist(), entries.col.tolist(), entries.data.tolist())


def matrix_lp(
    name: str,
    columns: Iterable[tuple[str, float, float, float]],
    rows: Iterable[tuple[str, float, float]],
    entries: Iterable[tuple[int, int, float]],
    *,
    maximize: bool = False,
    constant: float = 0,
) -> LP:
    """Columns are (name, cost, lower, upper), and rows (name, lower, upper). Repeated entries add up."""
    number = cache(lambda value: exact(float(value)))  # an LP has few distinct numbers

    def sides(lower: float, upper: float) -> Any:
        return None if lower == -math.inf else number(lower), None if upper == math.inf else number(upper)

    lp = LP(name)
    lp.sense, lp.constant = "max" if maximize else "min", number(constant)
    for column, cost, lower, upper in columns:
        lp.bounds[column] = sides(lower, upper)
        if cost:
            lp.objective[column] = number(cost)
    lp.rows = {row: Constraint({}, *sides(lower, upper)) for row, lower, upper in rows}
    names, terms = list(lp.bounds), [row.terms for row in lp.rows.values()]
    for i, j, value in entries:
        row_terms, column, a = terms[i], names[j], number(value)
        if column in row_terms:
            a = exact(a + row_terms.pop(column))
        if a:
            row_terms[column] = a
    return lp
