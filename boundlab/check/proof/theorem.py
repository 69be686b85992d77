"""Read a proof file's theorem, say it in words, and demand that every part of it is defined."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, NamedTuple

from ..errors import InputError, quote
from ..text import field
from .terms import NEGATION, Fact, Language, Term, minus, names_in, parse, substituted

Loops = list[tuple[str, Term, Term]]
Replacement = Callable[[str, list[Term]], Term]
_RELATIONS = "==", "<=", ">="
#: By the sense and the relation. Weak duality alone does not show that the LP has a feasible point.
_CLAIMS = {
    ("max", "=="): "the optimum of {} is {}",
    ("min", "=="): "the optimum of {} is {}",
    ("max", "<="): "no feasible point of {} is above {}",
    ("min", ">="): "no feasible point of {} is below {}",
    ("max", ">="): "the optimum of {} is at least {} (some feasible point reaches that; it may be unbounded)",
    ("min", "<="): "the optimum of {} is at most {} (some feasible point reaches that; it may be unbounded)",
}


class Goal(NamedTuple):
    """The claim, for all of these integers at which the given facts hold."""

    title: str
    integers: tuple[str, ...]
    given: tuple[Fact, ...]
    claim: Fact


def written(text: Any) -> Term:
    """A part of the theorem. Names that begin with an underscore belong to the proof."""
    term = parse(text)
    if any(name.startswith("_") for name in names_in(term)):
        raise InputError(f"a name in {quote(text)} begins with an underscore")
    return term


def only_fields(entry: dict[str, Any], fields: str) -> None:
    if extra := entry.keys() - fields.split():
        raise InputError(f"the theorem has the unknown field {quote(min(extra))}")


def integer_field(entry: Any, name: str) -> int:
    if not isinstance(number := parse(field(entry, name, str)), int):
        raise InputError(f"the field {name!r} must be an integer")
    return number


def plus(left: Term, right: Term) -> Term:
    return right if left == 0 else left if right == 0 else ("+", left, right)


def limits(loops: Loops) -> list[Fact]:
    return [f for i, a, b in loops for f in ((">=", i, a), ("<=", i, b)) if f != ("<=", i, "oo")]


def guarded(conditions: list[Fact], term: Term, otherwise: Term) -> Term:
    return reduce(lambda inner, condition: ("if", condition, inner, otherwise), conditions[::-1], term)


class Theorem:
    """The LP and the claim, with the `lines` that state them and the `goals` that must be proved."""

    def __init__(self, family: Any, claim: Any) -> None:
        self.language, self.goals, self.lines = Language(), list[Goal](), list[str]()
        only_fields(family, "name parameters conditions sequences sense objective variables rows")
        only_fields(claim, "conditions relation value limit")
        self.kinds: dict[str, str] = field(family, "parameters", dict)
        for name in self.kinds:
            self.language.parameters.add(written(self.language.fresh(name)))
        self.conditions: list[str] = field(family, "conditions", list) + field(claim, "conditions", list)
        self.given = [self.language.fact(written(text), ()) for text in self.conditions]
        sense, objective = field(family, "sense", str), field(family, "objective", str)
        self.relation, value = field(claim, "relation", str), field(claim, "value", str)
        kinds_known = all(kind in ("integer", "real") for kind in self.kinds.values())
        if not kinds_known or (sense, self.relation) not in _CLAIMS:
            raise InputError("a parameter is integer or real, a sense max or min, a relation ==, <= or >=")
        scope = "".join(f"for every {kind} {name} " for name, kind in self.kinds.items())
        scope += f"such that {' and '.join(self.conditions)}, " if self.conditions else ""
        title = quote(field(family, "name", str))
        self.lines += [scope + _CLAIMS[sense, self.relation].format(title, value)]
        self.lines += [f"{sense}imize {objective}"]
        for name, entry in field(family, "sequences", dict).items():
            self._read_sequence(name, field(entry, "index", str), field(entry, "initial", list), entry)
        self.better, self.objective = ">=" if sense == "max" else "<=", written(objective)
        self.value = self.language.lift(written(value), ())
        for title, term in [("the value", self.value), *(("a condition", fact) for fact in self.given)]:
            self.defined(Goal(title, (), (), ("==", term, 0)))
        #: Each variable's ranges; the rows and then the bounds; the relation of a variable to a bound of 0.
        self.blocks: dict[str, Loops] = {}
        self.rows: list[tuple[str, Loops, Fact]] = []
        self.signs: dict[str, str] = {}
        for name, entry in field(family, "rows", dict).items():
            self._read_row(f"row {name}", field(entry, "row", str), self._loops(entry), entry)
            only_fields(entry, "for row")
        for name, entry in field(family, "variables", dict).items():
            self._read_variable(name, self._loops(entry), entry)
        for title, loops, row in [("the objective", [], ("", self.objective, 0)), *self.rows]:
            used = self.linear(minus(*row[1:]), lambda name, at: (f"_exists_{name}", *at))
            self.defined(self.goal(title, loops, ("==", used, 0)))
        if any(loop[0] in self.blocks for _, loops, _ in self.rows for loop in loops):
            raise InputError("an index has the name of a variable")

    def _read_sequence(self, name: str, index: str, initial: list[Any], entry: Any) -> None:
        rule, name, index = field(entry, "rule", str), self.language.fresh(name), self.language.fresh(index)
        only_fields(entry, "index initial rule")
        self.language.define_sequence(written(name), written(index), [*map(written, initial)], written(rule))
        own = self.language.functions[name]
        self.defined(self.goal(f"sequence {name}", [], ("==", reduce(plus, own.initial, 0), 0)))
        self.defined(self.goal(f"sequence {name}", [(index, len(initial), "oo")], ("==", own.body, 0)))
        start = "".join(f"{name}({k}) = {text}, " for k, text in enumerate(initial))
        self.lines.append(f"with {start}and from there on {name}({index}) = {rule}")

    def _loops(self, entry: Any) -> Loops:
        loops: Loops = []
        for text in field(entry, "for", list):
            if not isinstance(loop := written(text), tuple) or loop[0] != "..":
                raise InputError(f"the range {quote(text)} is not written (index, first, last)")
            self.language.fresh(loop[1], [outer[0] for outer in loops])
            for end in loop[2:3] if loop[3] == "oo" else loop[2:]:
                # A limit must be an integer, as an exponent must.
                self.defined(self.goal(f"the range {text}", loops, ("==", ("^", 1, end), 1)))
            loops.append(loop[1:])
        return loops

    def _read_row(self, title: str, text: str, loops: Loops, entry: Any) -> None:
        if not isinstance(row := written(text), tuple) or row[0] not in _RELATIONS:
            raise InputError(f"{quote(title)} is not written with <=, >= or ==")
        self.rows.append((title, loops, row))
        self.lines.append(f"subject to {text}" + "".join(f" for {loop}" for loop in entry["for"]))

    def _read_variable(self, name: str, loops: Loops, entry: Any) -> None:
        self.blocks[written(self.language.fresh(name))], indices = loops, [loop[0] for loop in loops]
        only_fields(entry, "for lower upper")
        itself = f"{name}[{', '.join(indices)}]" if loops else name
        self.lines.append(f"with a real variable {itself}" + "".join(f" for {loop}" for loop in entry["for"]))
        for side, relation in (("lower", ">="), ("upper", "<=")):
            if side in entry:
                self._read_row(f"{side} bound on {name}", f"{itself} {relation} {entry[side]}", loops, entry)
                if self.rows[-1][2] == (relation, parse(itself), 0):
                    self.signs.setdefault(name, relation)
        inside = [*(("==", ("floor", i), i) for i in indices), *limits(loops)]
        self.language.define(f"_exists_{name}", indices, guarded(inside, 0, ("^", 0, -1)))

    def goal(self, title: str, loops: Loops, claim: Fact) -> Goal:
        indices = tuple(loop[0] for loop in loops)
        *given, claim = (self.language.fact(fact, indices) for fact in (*limits(loops), claim))
        return Goal(title, indices, tuple(given), claim)

    def linear(self, term: Term, at: Replacement, constants: bool = True) -> Term:
        """The term with `at` for each variable. One in any other place stays, and `lift` then refuses it."""
        if not names_in(term) & self.blocks.keys():
            return term if constants else 0
        match term:
            case str() if not self.blocks[term]:
                return at(term, [])
            case "[]", name, *indices if name in self.blocks and len(indices) == len(self.blocks[name]):
                return at(name, indices)
            case "+", left, right:
                return plus(self.linear(left, at, constants), self.linear(right, at, constants))
            case "*", left, right:
                carrier, factor = (left, right) if names_in(left) & self.blocks.keys() else (right, left)
                return (inner := self.linear(carrier, at, constants)) and ("*", inner, factor)
            case "Sum", summand, ("..", index, _, _) as loop if index not in self.blocks:
                return (inner := self.linear(summand, at, constants)) and ("Sum", inner, loop)
            case "if", condition, *branches:
                parts = [self.linear(branch, at, constants) for branch in branches]
                return ("if", condition, *parts) if any(parts) else 0
        raise InputError(f"{quote(term)} is not linear, or a variable in it has the wrong indices")

    def defined(self, goal: Goal, done: Sequence[Term] = ()) -> None:
        """Demand that the left side of the goal's claim has a value without a convention such as 1/0 = 0."""
        if not isinstance(term := goal.claim[1], tuple) or term in done:
            return

        def visit(part: Term, *more: Fact, index: tuple[str, ...] = (), done: Sequence[Term] = done) -> None:
            self.defined(Goal(goal.title, goal.integers + index, goal.given + more, ("", part, 0)), done)

        def demand(claim: Fact, *more: Fact) -> None:
            self.goals.append(Goal(f"{goal.title} is defined", goal.integers, goal.given + more, claim))

        name, *parts = term
        kind, names, body, _ = self.language.functions.get(name, (name, (), 0, ()))
        for part in parts[:1] if kind == "if" else parts:
            visit(part)
        whole = {"^": parts[1:], "sqrt": parts, "sequence": parts, "Sum": parts[:2], "Product": parts[:2]}
        for part in whole.get(kind, ()):
            if not isinstance(part, int) and part not in goal.integers:
                demand(("==", ("floor", part), part))
        if kind == "if":
            visit(parts[1], parts[0])
            visit(parts[2], (NEGATION[parts[0][0]], parts[0][1], parts[0][2]))
        elif kind == "^" and not (isinstance(parts[0], int) and parts[0]):
            demand(("!=", parts[0], 0), ("<", parts[1], 0))
        elif kind in ("sqrt", "sequence"):
            demand((">=", parts[0], 0))
        elif kind == "formula":
            visit(substituted(body, dict(zip(names, parts))), done=[*done, *parts])
        elif kind in ("Sum", "Product"):
            k = f"_index{len(goal.integers)}"
            summand = substituted(body, dict(zip(names, parts)) | {names[1]: k})
            visit(summand, (">=", k, parts[0]), ("<=", k, parts[1]), index=(k,))
