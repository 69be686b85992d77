"""Prove that a Form is nonnegative, or positive, for all integers n >= 0 in each of its variables."""

from dataclasses import dataclass
from itertools import product

from .normal import Form
from .surds import Real

_STEPS = 4000
_MAX_DEPTH = 200
_PROBES = (0, 1, 2, 5, 12, 40)


@dataclass(frozen=True)
class Argument:
    """Why a form has its sign. The rules, for its variable n:

    terms      every coefficient and base is positive
    parity     the parts are f(2n) and f(2n + 1)
    first      the parts are f(0) and f(n + 1)
    induction  the parts are f(0) and f(n + 1) - rate f(n), with a positive rate
    """

    form: Form
    strict: bool
    rule: str
    variable: str = ""
    rate: Real | None = None
    parts: tuple["Argument", ...] = ()


class _GaveUp(Exception):
    pass


class _Search:
    def __init__(self) -> None:
        self._steps = 0

    def argue(self, form: Form, strict: bool, depth: int = 0) -> Argument | None:
        self._steps += 1
        if self._steps > _STEPS or depth > _MAX_DEPTH:
            raise _GaveUp
        names = form.variables()
        if all(a > 0 and all(base > 0 for _, _, base in key) for key, a in form.terms.items()):
            # Such a form is 0 only where a factor n^p vanishes in every term, as it then does at the origin.
            return (
                Argument(form, strict, "terms")
                if not strict or form.at(dict.fromkeys(names, 0)) > 0
                else None
            )
        # Probes only ever abandon a goal.
        for point in product(_PROBES, repeat=len(names)):
            if (value := form.at(dict(zip(names, point)))) < 0 or (strict and value == 0):
                return None

        def by(rule: str, name: str, rate: Real | None, *goals: tuple[Form, bool]) -> Argument | None:
            parts = []
            for goal in goals:
                if (part := self.argue(*goal, depth + 1)) is None:
                    return None
                parts.append(part)
            return Argument(form, strict, rule, name, rate, tuple(parts))

        for name in names:
            if min(form.bases(name)) < 0:
                even, odd = (form.substituted(name, Form.basic(name) * 2 + k) for k in (0, 1))
                return by("parity", name, None, (even, strict), (odd, strict))
        splits = {
            name: (form.substituted(name, 0), form.substituted(name, Form.basic(name) + 1)) for name in names
        }
        for name, (start, shifted) in splits.items():
            # The smallest base as the rate cancels the slowest term, so the dominant one is left in the end.
            rate = min(form.bases(name))
            if found := by("induction", name, rate, (start, strict), (shifted - form * rate, False)):
                return found
        start, shifted = splits[name := names[depth % len(names)]]
        return by("first", name, None, (start, strict), (shifted, strict))


def argue_sign(form: Form, strict: bool = False) -> Argument | None:
    try:
        return _Search().argue(form, strict)
    except _GaveUp:
        return None
