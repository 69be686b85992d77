"""Take the conditions that guard every term of a row out in front of it, where a paper would have them."""

from ..check.proof.terms import Fact, Term, names_in


def _guards(term: Term) -> list[Fact] | None:
    """Conditions without which the term is 0. None stands for all conditions: the term is 0 as written."""
    match term:
        case 0:
            return None
        case "+", left, right:
            return _common(_guards(left), _guards(right))
        case "if", condition, then, otherwise:
            inner = _guards(then)
            return _common(None if inner is None else [condition, *inner], _guards(otherwise))
        case "Sum", body, ("..", index, _, _):
            inner = _guards(body)
            return inner and [condition for condition in inner if index not in names_in(condition)]
    return []


def _common(first: list[Fact] | None, second: list[Fact] | None) -> list[Fact] | None:
    if first is None or second is None:
        return second if first is None else first
    return [condition for condition in first if condition in second]


def _assuming(guards: list[Fact], term: Term) -> Term:
    match term:
        case "+", left, right:
            return "+", _assuming(guards, left), _assuming(guards, right)
        case "if", condition, then, _ if condition in guards:
            return _assuming(guards, then)
        case "if", condition, *branches:
            return "if", condition, *(_assuming(guards, branch) for branch in branches)
        case "Sum", body, ("..", index, _, _) as loop:
            return "Sum", _assuming([own for own in guards if index not in names_in(own)], body), loop
    return term


def with_premises(row: Fact) -> tuple[list[Fact], Fact]:
    """Premises and a row, which together say the same: where a premise fails, both sides were 0."""
    relation, left, right = row
    guards = list(dict.fromkeys(_common(_guards(left), _guards(right)) or ()))
    return guards, (relation, _assuming(guards, left), _assuming(guards, right))
