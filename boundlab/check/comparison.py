"""Check that a certificate is about a given LP."""

from .certificate import Program, Vector
from .enclosure import Radii
from .errors import InputError, Rejected, quote
from .numbers import Number

MAX_SUBSTITUTIONS = 50_000_000


def _nonzero(terms: Vector) -> frozenset[tuple[str, Number]]:
    return frozenset(item for item in terms.items() if item[1])


def _written_out(lp: Program) -> Program:
    """The same LP, with each sum replaced by its definition."""
    sums: dict[str, Vector] = {}
    budget = MAX_SUBSTITUTIONS

    def substituted(terms: Vector) -> Vector:
        nonlocal budget
        result: dict[str, Number] = {}
        for name, factor in terms.items():
            parts = sums.get(name, {name: 1})
            if (budget := budget - len(parts)) < 0:
                raise InputError(
                    "the certificate and the model name different sums, and writing those out takes more "
                    f"than the limit of {MAX_SUBSTITUTIONS:,} entries"
                )
            for variable, a in parts.items():
                result[variable] = result.get(variable, 0) + factor * a
        return result

    if not lp.sums:
        return lp
    for name, terms in lp.sums.items():
        sums[name] = substituted(terms)
    return lp._replace(rows={name: substituted(terms) for name, terms in lp.rows.items()}, sums={})


def _frame(lp: Program) -> dict[object, str]:
    found: dict[object, str] = {(lp.sense, _nonzero(lp.objective), lp.constant): "objective"}
    return found | {item: f"variable {quote(item[0])}" for item in lp.variables.items()}


def _inequalities(lp: Program) -> dict[object, str]:
    found: dict[object, str] = {}
    for name in lp.rows:
        for sign, bound in zip((-1, 1), lp.sides[name]):
            if bound is not None:
                row = _nonzero({variable: sign * a for variable, a in lp.rows[name].items()})
                found[row, sign * bound] = f"row {quote(name)}"
    return found


def _require_same(ours: dict[object, str], theirs: dict[object, str]) -> None:
    for owner, first, second in (("certificate", ours, theirs), ("model", theirs, ours)):
        for key, part in first.items():
            if key not in second:
                raise Rejected(f"the certificate is about another LP: the {owner}'s {part} has no equal")


def require_same_program(stated: Program, wanted: Program, radii: tuple[Radii, Radii] | None = None) -> None:
    """The two have the same variables, objective and constraints; row names and order do not matter.

    Radii belong to rows by name, so with them the two must also be written alike.
    """
    _require_same(_frame(stated), _frame(wanted))
    alike = (stated.rows, stated.sides, stated.sums) == (wanted.rows, wanted.sides, wanted.sums)
    if radii and any(map(any, radii)) and not (alike and radii[0] == radii[1]):
        raise Rejected("the certificate is about another LP: its rows or its intervals are not the model's")
    if not alike:
        if stated.sums != wanted.sums:
            stated, wanted = _written_out(stated), _written_out(wanted)
        _require_same(_inequalities(stated), _inequalities(wanted))
