"""A concrete LP: named variables and rows with exact numbers."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from ..check.numbers import Number
from ..errors import InputError, quote, unknown
from .linear import Constraint, Linear, as_linear
from .names import Sense, fresh_name
from .numbers import exact

Bounds = tuple[Number | None, Number | None]


def exact_bounds(lower: Any, upper: Any) -> Bounds:
    """A pair of bounds in which None and the matching infinity both mean no bound."""
    return (
        None if lower is None or lower == -math.inf else exact(lower),
        None if upper is None or upper == math.inf else exact(upper),
    )


class FullRows(NamedTuple):
    """How to build a compact LP's rows without its sums, and about how many entries they then have."""

    build: Callable[[], dict[str, Constraint]]
    entries: int


class LP:
    """A linear program, built with plain loops and operators.

    >>> lp = LP()
    >>> x, y = lp.variable("x"), lp.variable("y", upper=1)
    >>> lp.maximize(x + y)
    >>> lp.require("share", 3 * x + y <= 2)
    >>> lp
    <LP 'lp': max over 2 variables, 1 rows>
    """

    def __init__(self, name: str = "lp") -> None:
        self.name = name
        self.sense: Sense = "max"
        self.objective: dict[str, Number] = {}
        self.constant: Number = 0
        self.bounds: dict[str, Bounds] = {}
        #: Names for sums that many rows share. Each is a combination of variables and earlier sums.
        self.sums: dict[str, dict[str, Number]] = {}
        #: The rows as they are stored, which may use those names.
        self.compact_rows: dict[str, Constraint] = {}
        self.full_rows: FullRows | None = None
        #: The parameters at which a family gave this LP, if one did.
        self.built_at: dict[str, Number] = {}

    @property
    def rows(self) -> dict[str, Constraint]:
        """The rows over the variables alone. Asking for them writes out the shared sums, for good."""
        if self.full_rows:
            self.rows = self.compact_rows | self.full_rows.build()
        return self.compact_rows

    @rows.setter
    def rows(self, rows: dict[str, Constraint]) -> None:
        self.compact_rows, self.sums, self.full_rows = rows, {}, None

    def variable(self, name: str, *, lower: Any = 0, upper: Any = None) -> Linear:
        """A new variable, nonnegative unless `lower` says otherwise; None is no bound."""
        if not isinstance(name, str) or name in self.bounds or name in self.sums:
            raise InputError(f"the variable name {quote(name)} is repeated, or is not a string")
        self.bounds[name] = exact_bounds(lower, upper)
        return Linear({name: 1})

    def variables(
        self, name: str, indices: Iterable[Any], *, lower: Any = 0, upper: Any = None
    ) -> dict[Any, Linear]:
        """A variable name_index for each index, keyed by the index."""
        return {
            index: self.variable(
                "_".join(map(str, (name, *index) if isinstance(index, tuple) else (name, index))),
                lower=lower,
                upper=upper,
            )
            for index in indices
        }

    def maximize(self, objective: Any) -> None:
        self._set_objective("max", objective)

    def minimize(self, objective: Any) -> None:
        self._set_objective("min", objective)

    def require(self, name: str, constraint: Constraint | bool) -> None:
        """Add a row. One that Python has already reduced to True or False is kept as such."""
        if isinstance(constraint, bool):
            constraint = Constraint({}, None, 0 if constraint else -1)
        if not isinstance(constraint, Constraint):
            raise InputError(f"row {quote(name)} is not a linear constraint; use <=, >= or ==")
        if not isinstance(name, str) or name in self.compact_rows:
            raise InputError(f"the row name {quote(name)} is repeated, or is not a string")
        self._require_known(constraint.terms)
        self.compact_rows[name] = constraint

    def copy(self) -> LP:
        twin = LP(self.name)
        twin.sense, twin.objective, twin.constant = self.sense, dict(self.objective), self.constant
        twin.bounds, twin.compact_rows = dict(self.bounds), dict(self.compact_rows)
        twin.sums, twin.full_rows = self.sums, self.full_rows
        twin.built_at = self.built_at
        return twin

    def dual(self) -> LP:
        """The dual, with a variable for each row (its rate of change) and a row for each variable.

        A row with two different sides gets a variable for each, and so does a bound other than 0.
        """
        dual = LP(f"{self.name}-dual")
        dual.sense, dual.constant = "min" if self.sense == "max" else "max", self.constant
        at_upper: Bounds = (0, None) if self.sense == "max" else (None, 0)
        columns: dict[str, dict[str, Number]] = {name: {} for name in self.bounds}

        def price(name: str, terms: dict[str, Number], side: Number, sign: Bounds) -> None:
            dual.bounds[name] = sign
            if side:
                dual.objective[name] = side
            for variable, a in terms.items():
                columns[variable][name] = a

        def price_sides(name: str, row: Constraint, keep_name: bool) -> None:
            for label, side, sign in (("lower", row.lower, at_upper[::-1]), ("upper", row.upper, at_upper)):
                if side is not None:
                    own = name if keep_name else fresh_name(f"{name}_{label}", taken)
                    taken.add(own)
                    price(own, row.terms, side, sign)

        taken = set(self.rows)
        for name, row in self.rows.items():
            if row.lower is not None and row.lower == row.upper:
                price(name, row.terms, row.lower, (None, None))
            else:
                price_sides(name, row, keep_name=row.lower is None or row.upper is None)
        for name, (lower, upper) in self.bounds.items():
            cost = self.objective.get(name, 0)
            sides: Bounds = (cost, cost)
            if lower == 0:
                sides, lower = ((cost, None) if self.sense == "max" else (None, cost)), None
            elif upper == 0:
                sides, upper = ((None, cost) if self.sense == "max" else (cost, None)), None
            price_sides(name, Constraint({name: 1}, lower, upper), keep_name=False)
            dual.rows[name] = Constraint(columns[name], *sides)
        return dual

    def to_dict(self, compact: bool = False) -> dict[str, Any]:
        """The `lp` part of a certificate, with its numbers still exact Python numbers.

        With `compact`, shared sums keep their names, and are listed under `sums`.
        """
        rows = self.compact_rows if compact else self.rows
        return {
            "sense": self.sense,
            "objective": self.objective,
            "constant": self.constant,
            "variables": self.bounds,
            **({"sums": self.sums} if self.sums else {}),
            "rows": [
                {"name": name, "terms": row.terms, "lower": row.lower, "upper": row.upper}
                for name, row in rows.items()
            ],
        }

    def __repr__(self) -> str:
        size = f"{len(self.bounds)} variables, {len(self.compact_rows)} rows"
        return f"<LP {self.name!r}: {self.sense} over {size}>"

    def _set_objective(self, sense: Sense, objective: Any) -> None:
        expression = as_linear(objective)
        self._require_known(expression.terms)
        self.sense, self.objective, self.constant = sense, dict(expression.terms), exact(expression.constant)

    def _require_known(self, terms: dict[str, Number]) -> None:
        if not terms.keys() <= self.bounds.keys():
            raise unknown("variable", next(name for name in terms if name not in self.bounds), self.bounds)
