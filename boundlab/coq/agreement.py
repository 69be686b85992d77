"""Tactics that show a part of the plain statement to equal its spelling in the checker's terms."""

from collections.abc import Iterable, Iterator

from ..check.proof.terms import Fact, Term
from ..check.proof.theorem import Loops
from .guards import with_premises
from .script import Piece, lemma, sentences
from .statement import Statement, identifier, sugared
from .terms import FOLDS, RELATIONS, applied, bound, function, holding, quantified, spelled, variable

_OPERATORS = {
    ("+", 2): "plus",
    ("-", 2): "minus",
    ("*", 2): "times",
    ("/", 2): "divide",
    ("-", 1): "negative",
}


def by(rule: str, *premises: str) -> str:
    return f"apply {rule}; [{' | '.join(premises)}]"


def parameter(name: str) -> str:
    """A parameter with the type that it has in the statement."""
    return f"p_{name}"


def conjunction(parts: Iterable[str]) -> str:
    """From tactics for equivalences, one for the equivalence of their conjunctions."""
    *earlier, text = [*parts] or ["reflexivity"]
    for part in reversed(earlier):
        text = by("and_same", part, text)
    return text


class Agreement:
    """It follows the Printer, case for case."""

    def __init__(self, statement: Statement, inside: str | None = None) -> None:
        self.printer, self.inside = statement.printer(inside), inside

    def real(self, term: Term) -> str:
        match sugared(term):
            case int() | str() | ("[]", _):
                return "reflexivity"
            case operator, *operands if (operator, len(operands)) in _OPERATORS:
                return by(f"{_OPERATORS[operator, len(operands)]}_same", *map(self.real, operands))
            case "^", base, int(exponent):
                rule = (
                    "pow_same" if exponent >= 0 else "inverse_same" if exponent == -1 else "inverse_pow_same"
                )
                return by(f"({rule} {-exponent})" if exponent < -1 else rule, self.real(base))
            case "^", base, exponent:
                return by("power_same", self.real(base), self.whole(exponent))
            case "if", (relation, *sides), *branches:
                return by(f"(choose_same {RELATIONS[relation]})", *map(self.real, sides + branches))
            case kind, body, ("..", _, first, last) if kind in FOLDS:
                return by(f"{kind}_same", self.real(first), self.real(last), f"intro; {self.real(body)}")
            case "[]", name, *earlier, last:
                return by("applied_same", self.real(("[]", name, *earlier)), self.whole(last))
            case "floor", inner:
                return by("(Logic.f_equal IZR)", by("(Logic.f_equal floor)", self.real(inner)))
            case "sqrt", inner:
                return by("(Logic.f_equal sqrt)", self.real(inner))
            case name, _ if name == self.inside:
                return "apply Earlier"
            case name, index if self.printer.is_sequence(name):
                return by(f"same_{name}", self.whole(index))
        return by(f"same_{term[0]}", *map(self.real, term[1:]))

    def whole(self, term: Term) -> str:
        if self.printer.is_whole(term):
            return by("whole_same", self._arithmetic(term))
        return by("(Logic.f_equal floor)", self.real(term))

    def _arithmetic(self, term: Term) -> str:
        match sugared(term):
            case operator, *operands if (operator, len(operands)) in _OPERATORS:
                return by(
                    f"whole_{_OPERATORS[operator, len(operands)]}_same", *map(self._arithmetic, operands)
                )
        return self.real(term)

    def through(self, term: Term) -> str:
        """Close a goal whose left side is this term in the statement, and whose right side unfolds to it."""
        plain = self.printer.statement.plain(term)
        return f"transitivity {spelled(plain)}; [{self.real(plain)} | reflexivity]"

    def fact(self, fact: Fact) -> str:
        return by(f"(holds_same {RELATIONS[fact[0]]})", self.real(fact[1]), self.real(fact[2]))

    def row(self, loops: Loops, row: Fact) -> str:
        premises, row = with_premises(row)
        text = self.fact(row)
        for premise in reversed(premises):
            text = by("implies_same", self.fact(premise), text)
        for _, first, last in reversed(loops):
            ends = map(self.real, [first] if last == "oo" else [first, last])
            text = by("each_from_same" if last == "oo" else "each_same", *ends, f"intro; {text}")
        return text


def parameter_lemmas(statement: Statement) -> Iterator[Piece]:
    """That the statement's conditions and its value are the checker's."""
    agreement, parameters = Agreement(statement), [*map(parameter, statement.parameters)]
    facts = map(holding, statement.conditions)
    claim = f"{applied('LP.allowed', *parameters)} <-> " + (" /\\ ".join(facts) or "True")
    same = conjunction(map(agreement.fact, statement.conditions))
    yield lemma("allowed_same", claim, sentences("unfold LP.allowed", same))
    claim = f"{applied('LP.value', *parameters)} = {spelled(statement.value)}"
    yield lemma("value_same", claim, sentences("unfold LP.value", agreement.real(statement.value)))


def function_pieces(statement: Statement) -> Iterator[Piece]:
    """Every function of the proof, and its agreement with the statement's, if that has it too."""
    functions = statement.language.functions
    for name, (kind, arguments, body, _) in functions.items():
        if kind == "sequence":
            k = variable(arguments[0])
            text = f"Definition {function(name)} ({k} : R) : R := {_plain(statement, name)} (floor {k})."
            yield Piece((function(name),), text)
        else:
            fold = (kind, body, ("..", arguments[1], *arguments[:2])) if kind in FOLDS else None
            yield from _definitions(name, arguments, fold or body)
    # These come last, since the sums in a sequence's rule are defined after the sequence.
    for name in statement.functions:
        if functions[name].kind == "sequence":
            yield from _sequence(statement, name)
        else:
            yield _formula(statement, name)


def _plain(statement: Statement, name: str) -> str:
    return applied(f"LP.{identifier(name)}", *map(parameter, statement.functions[name]))


def _definitions(name: str, arguments: tuple[str, ...], body: Term) -> Iterator[Piece]:
    """Each nested choice is a function of its own, so that Coq can take one turn without reading the rest."""
    if isinstance(body, tuple) and body[0] == "if":
        branches = []
        for turn, branch in zip("ab", body[2:]):
            if isinstance(branch, tuple) and branch[0] == "if":
                yield from _definitions(f"{name}'{turn}", arguments, branch)
                branch = f"{name}'{turn}", *arguments
            branches.append(branch)
        body = *body[:2], *branches
    binders = "".join(f" ({variable(argument)} : R)" for argument in arguments)
    yield Piece((function(name),), f"Definition {function(name)}{binders} : R := {spelled(body)}.")


def _formula(statement: Statement, name: str) -> Piece:
    _, arguments, body, _ = statement.language.functions[name]
    ours, theirs = [f"plain{argument}" for argument in arguments], [*map(variable, arguments)]
    both, plain = " ".join(ours + theirs), f"LP.{identifier(name)}"
    equal = "".join(f"{a} = {b} -> " for a, b in zip(ours, theirs))
    claim = f"forall {both} : R, {equal}{applied(plain, *ours)} = {spelled((name, *arguments))}"
    opening = f"intros {both}{' ->' * len(arguments)}"
    proof = sentences(opening, f"unfold {plain}", Agreement(statement, name).through(body))
    return lemma(f"same_{name}", claim, proof)


def _sequence(statement: Statement, name: str) -> Iterator[Piece]:
    """The proof's sequence is the statement's. Its rule and its first values are then lemmas."""
    _, (index,), body, initial = statement.language.functions[name]
    own, k, agreement = function(name), variable(index), Agreement(statement, name)
    unfold = f"unfold {own} at 1; unfold LP.{identifier(name)} at 1"
    same = f"forall z a, z = floor a -> {_plain(statement, name)} z = {own} a"
    yield lemma(f"same_{name}", same, sentences("intros z a ->", "reflexivity"))
    negative = f"forall p, {own} (IZR (Zneg p)) = 0"
    yield lemma(f"before_start_{name}", negative, sentences(unfold, "apply recurrence_negative"))
    for place, value in enumerate(initial):
        rule = f"eapply (recurrence_initial _ _ {place}); [reflexivity|]"
        proof = sentences(unfold, rule, agreement.through(value))
        yield lemma(f"initial_{place}_{name}", f"{own} {place} = {spelled(value)}", proof)
    step = quantified([index], [(">=", index, len(initial))], ("==", (name, index), body))
    proof = sentences(
        f"intros {k} Whole Late",
        unfold,
        f"apply (recurrence_step _ _ {bound(index, spelled(body))}); [|exact Whole|exact Late]",
        f"clear {k} Whole Late",
        f"intros ? k Earlier; pose ({k} := IZR k)",
        agreement.through(body),
    )
    yield lemma(f"step_{name}", step, proof)
